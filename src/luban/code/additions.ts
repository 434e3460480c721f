// What Luban's code does not have: asynchronous and lazy loading, and hot reload. No other file needs this one.
import { FEED_CLIENT } from '../../codegen/loader/csharp/feed.js';
import { JSON_NUMBERS } from '../../codegen/loader/csharp/json-numbers.js';
import { JSON_READER } from '../../codegen/loader/csharp/json-reader.js';
import { block, indented, literal, runtimeNamespace, spaced, stringArray } from '../../codegen/loader/csharp/text.js';
import { fullName } from '../model.js';
import { feedTablesOf } from './feed-tables.js';
import type { Code } from './reading.js';
import { GENERIC } from './types.js';

const TASK = 'global::System.Threading.Tasks.Task';

const CONNECTION = String.raw`
/// <summary>The last parameter of each added method, so that it never has the signature of a game's own method. Leave it out.</summary>
public sealed class Addition
{
    private Addition() { }
}

internal sealed class FeedTable
{
    public string Name, File;
    public string[] Fields;
}

/// <summary>Hot reload of one set of tables. Dispose it to stop; the tables stay usable.</summary>
public sealed class Connection : IDisposable
{
    private readonly FeedTable[] tables;
    private readonly bool isBinary;
    private readonly Action<FeedBuild> replace;
    private readonly FeedClient client;
    private FeedBuild current;

    /// <summary>All tables are new objects. The list has the full names of those whose files differ, and at first of all.</summary>
    public event Action<IReadOnlyList<string>> Reloaded;

    /// <summary>New data cannot be used for this reason, and the old data stays. Without a handler the reason is logged.</summary>
    public event Action<string> ReloadRefused;

    internal Connection(string url, string route, FeedTable[] tables, bool isBinary, Action<FeedBuild> replace)
    {
        this.tables = tables;
        this.isBinary = isBinary;
        this.replace = replace;
        client = new FeedClient(url, route, Prepare, Refuse);
    }

    /// <summary>Applies a hot reload that is waiting. Only a game without a SynchronizationContext has to call it.</summary>
    public void Poll() { client.Poll(); }

    public void Dispose() { client.Dispose(); }

    private Action Prepare(FeedBuild build)
    {
        foreach (var table in tables)
        {
            build.Require(table.Name, new string[0]);
            try { build.Require(table.Name, table.Fields); }
            catch (FormatException) when (isBinary)
            {
                throw new FormatException("The layout of the table \"" + table.Name + "\" has changed. Compile the game with the new code.");
            }
            build.Text(table.File);
        }
        return () => Apply(build);
    }

    /// <summary>The tables are read on the game's thread, because type mappers run the game's own code.</summary>
    private void Apply(FeedBuild build)
    {
        var changed = new List<string>();
        foreach (var table in tables)
            if (current == null || current.Text(table.File) != build.Text(table.File)) changed.Add(table.Name);
        if (changed.Count == 0) return;
        try { replace(build); }
        catch (Exception error)
        {
            Refuse(error.Message);
            return;
        }
        current = build;
        Reloaded?.Invoke(changed);
    }

    private void Refuse(string reason)
    {
        var handler = ReloadRefused;
        if (handler != null)
        {
            handler(reason);
            return;
        }
        string message = "xlsx2json: the tables were not reloaded. " + reason;
        var warn = Type.GetType("UnityEngine.Debug, UnityEngine")?.GetMethod("LogWarning", new[] { typeof(object) });
        if (warn != null) warn.Invoke(null, new object[] { message });
        else FeedClient.Log(message);
    }
}`;

/** The directives that start the file. The code's assembly may have no reference to the engine, so the feed must not use one. */
export const ADDITIONS_START = ['#undef UNITY_2018_1_OR_NEWER', '#undef GODOT', '#if !XLSX2JSON_NO_ADDITIONS'];

function methodsOf(code: Code): Record<string, string> {
  const { manager, source, input } = code;
  const helpers = code.generated(code.helpers);
  // Overload resolution prefers any method without `params`, also one that has optional parameters.
  const addition = `params ${helpers}.Addition[] _`;
  const pending = `${TASK}<${source.tableInput}>`;
  return {
    LoadAsync: `/// <summary>Asks for all files at once, and reads the tables when they have arrived.</summary>
public static async ${TASK}<${manager}> LoadAsync(global::System.Func<string, ${pending}> loader, ${addition})
{
    var files = new ${GENERIC}.List<${pending}>();
    foreach (string file in ${stringArray(input.tables.map(({ file }) => file))}) files.Add(loader(file));
    var inputs = await ${TASK}.WhenAll(files);
    int next = 0;
    return new ${manager}(new global::System.Func<string, ${source.tableInput}>(file => inputs[next++]));
}`,
    Lazy: `/// <summary>Reads each table when it is first used, together with the tables that its records refer to.</summary>
public static ${manager} Lazy(global::System.Func<string, ${source.tableInput}> loader, ${addition})
{
    if (loader == null) throw new global::System.ArgumentNullException("loader");
    return new ${manager}(_, loader, true);
}

private ${input.manager}(${helpers}.Addition[] _, global::System.Func<string, ${source.tableInput}> loader, bool isLazy) { __lazyLoader = loader; }`,
    Connect: `/// <summary>Starts hot reload. Call it on the game's thread, where the tables are then replaced and the events raised.</summary>
public ${helpers}.Connection Connect(string url = null, ${addition})
{
    return new ${helpers}.Connection(url, ${literal(input.route)}, __FeedTables(), ${input.format === 'cs-bin'}, build =>
    {
        var next = new ${manager}(new global::System.Func<string, ${source.tableInput}>(file => ${source.parse('build.Text(file)')}));
        lock (__tables) next.__tables.CopyTo(__tables, 0);
    });
}`,
  };
}

/** The manager's further members. A method is left out if a table has its name. */
export function additionsDeclaration(code: Code): string[] {
  const { manager, tables } = code.input;
  const taken = new Set([manager, ...tables.map(({ name }) => code.property(name))]);
  const methods = Object.entries(methodsOf(code)).flatMap(([name, text]) =>
    taken.has(name) ? [] : [text.split('\n')],
  );
  const type = code.generated(`${code.helpers}.FeedTable`);
  const entries = feedTablesOf(code.input).map(
    ({ name, file, fields }) =>
      `new ${type} { Name = ${literal(name)}, File = ${literal(file)}, Fields = ${stringArray(fields)} },`,
  );
  const feedTables = [`private static ${type}[] __FeedTables() => new ${type}[]`, '{', ...indented(entries), '};'];
  return block(`public partial class ${manager}`, spaced([...methods, feedTables]));
}

export const additionsRuntime = ({ input, helpers }: Code): string[] =>
  runtimeNamespace(fullName(input.topModule, helpers), [CONNECTION, JSON_READER, JSON_NUMBERS, FEED_CLIENT]);
