// The members of a C# loader's `Tables` besides the tables, and what they need to know of languages.
import type { LoaderModel } from '../model.js';
import { READERS, RUNTIME } from './identifiers.js';
import { block, literal } from './text.js';
import { LIST } from './values.js';

const TASK = 'global::System.Threading.Tasks.Task';

const languageMembers = (codes: readonly string[]): string => `
/// <summary>The languages that can be loaded. The source language is first.</summary>
public static readonly ${LIST}<string> AllLanguages = global::System.Array.AsReadOnly(new[] { ${codes.join(', ')} });

/// <summary>The language that these tables were loaded in, and are reloaded in.</summary>
public string LoadedLanguage { get; }

private Tables(${RUNTIME}.TableSet tables, string language) { tableSet = tables; LoadedLanguage = language; }`;

export function entryMembers({ languages }: LoaderModel, route: string): string {
  const codes = languages.map(({ code }) => literal(code));
  const ifAny = (text: string, otherwise = ''): string => (codes.length > 0 ? text : otherwise);
  const specsIn = (code: string): string => ifAny(`${READERS}.SpecsIn(${code})`, `${READERS}.Specs`);
  const [parameter, language] = [ifAny(`, string language = ${codes[0]}`), ifAny(', language')];
  const query = ifAny(' + "?lang=" + global::System.Uri.EscapeDataString(LoadedLanguage)');
  return `
private volatile ${RUNTIME}.TableSet tableSet;
private ${RUNTIME}.FeedClient feedClient;
${ifAny(languageMembers(codes), `\nprivate Tables(${RUNTIME}.TableSet tables) { tableSet = tables; }`)}

/// <summary>Reads all tables. "read" is given a file's path without its extension, and returns the file's text.</summary>
public static Tables Load(global::System.Func<string, string> read${parameter}) => new Tables(new ${RUNTIME}.TableSet(${specsIn('language')}, read).LoadAll()${language});

/// <summary>Asks for all files at once, and reads the tables when they have arrived.</summary>
public static async ${TASK}<Tables> LoadAsync(global::System.Func<string, ${TASK}<string>> read${parameter})
{
    return new Tables(await ${RUNTIME}.TableSet.LoadAsync(${specsIn('language')}, read)${language});
}

/// <summary>Reads each table when it is first used.</summary>
public static Tables Lazy(global::System.Func<string, string> read${parameter}) => new Tables(new ${RUNTIME}.TableSet(${specsIn('language')}, read)${language});

/// <summary>A hot reload has replaced the tables. The list has an entry for each table that differs.</summary>
public event global::System.Action<${LIST}<${RUNTIME}.TableChange>> Reloaded;

/// <summary>New data cannot be used for this reason, and the old data stays. Without a handler the reason is logged.</summary>
public event global::System.Action<string> ReloadRefused;

/// <summary>Starts hot reload. Call it on the game's thread, where the tables are then replaced and the events raised.</summary>
public void Connect(string url = null)
{
    Disconnect();
    feedClient = new ${RUNTIME}.FeedClient(url, ${literal(route)}${query}, build =>
    {
        var next = ${RUNTIME}.TableSet.Of(${specsIn('LoadedLanguage')}, build);
        return () =>
        {
            var changes = tableSet.ChangesTo(next, build);
            if (changes.Count == 0) return;
            tableSet = next;
            Reloaded?.Invoke(changes);
        };
    }, reason =>
    {
        var handler = ReloadRefused;
        if (handler != null) handler(reason);
        else ${RUNTIME}.FeedClient.Log("xlsx2json: the tables were not reloaded. " + reason);
    });
}

/// <summary>Applies a hot reload that is waiting. Only a game without a SynchronizationContext has to call it.</summary>
public void Poll() { feedClient?.Poll(); }

/// <summary>Stops hot reload. The tables stay usable.</summary>
public void Disconnect()
{
    feedClient?.Dispose();
    feedClient = null;
}

/// <summary>The same as Disconnect.</summary>
public void Dispose() { Disconnect(); }`;
}

/** The method that gives each table its file in a language, if there are any. */
export function specsInLanguage({ languages }: LoaderModel): string[][] {
  if (languages.length === 0) return [];
  const cases = languages.map(
    ({ code, files }) =>
      `case ${literal(code)}: files = new string[] { ${files.map(({ file }) => literal(file)).join(', ')} }; break;`,
  );
  const known = literal(`". The languages are ${languages.map(({ code }) => code).join(', ')}.`);
  const refusal = `default: throw new global::System.ArgumentException("There is no language \\"" + language + ${known}, "language");`;
  return [
    block(`public static ${RUNTIME}.TableSpec[] SpecsIn(string language)`, [
      'string[] files;',
      ...block('switch (language)', [...cases, refusal]),
      `var specs = new ${RUNTIME}.TableSpec[files.Length];`,
      'for (int i = 0; i < specs.Length; i++) specs[i] = Specs[i].In(files[i]);',
      'return specs;',
    ]),
  ];
}
