// Compiles generated C# together with a test program.
import type { Folder } from '../support/folder.js';

/** `Check.Dump` writes any value as JSON, with a double as its bits. `Check.Fault` gives an action's error message. */
const CHECK = String.raw`
using System; using System.Collections; using System.Collections.Generic; using System.IO; using System.Linq; using System.Reflection;
static class Check {
  public static Func<string, string> Files(string folder) => name => File.ReadAllText(folder + "/" + name + ".json");
  public static string Fault(Func<object> action) { try { action(); return "no error"; } catch (Exception error) { return error.Message; } }
  public static void Say(params object[] values) { Console.WriteLine(Dump(values)); }
  static string Join(IEnumerable items, Func<object, string> text) => string.Join(",", items.Cast<object>().Select(text));
  public static string Dump(object value) {
    var culture = System.Globalization.CultureInfo.InvariantCulture;
    if (value == null) return "null";
    if (value is string) return "\"" + string.Concat(((string)value).Select(c => "\\u" + ((int)c).ToString("x4"))) + "\"";
    if (value is bool) return (bool)value ? "true" : "false";
    if (value is double) return "{\"bits\":\"" + BitConverter.DoubleToInt64Bits((double)value).ToString(culture) + "\"}";
    if (value is DateTime) return Dump(((DateTime)value).ToString("s").Replace("T00:00:00", ""));
    var type = value.GetType();
    if (type.IsEnum) {
      var textOf = type.Assembly.GetType(type.Namespace + ".TablesReaders").GetMethod("TextOf", new[] { type });
      return Dump(textOf == null ? Convert.ToInt64(value) : textOf.Invoke(null, new[] { value }));
    }
    if (type.IsPrimitive) return Convert.ToString(value, culture);
    var map = value as IDictionary;
    if (map != null) return "{" + Join(map.Keys, key => Dump(key is string ? key : Dump(key)) + ":" + Dump(map[key])) + "}";
    if (value is IEnumerable) return "[" + Join((IEnumerable)value, Dump) + "]";
    // Links are followed too, but only fields are written.
    var fields = type.GetProperties().Select(p => new { p, value = p.GetValue(value) })
      .Where(f => f.p.DeclaringType.GetField("<" + f.p.Name + ">k__BackingField", BindingFlags.Instance | BindingFlags.NonPublic) != null);
    return "{" + string.Join(",", fields.Select(f => Dump(f.p.Name) + ":" + Dump(f.value))) + "}";
  }
}`;

/** Makes game.exe. Any warning is an error. */
export async function compile(folder: Folder, body: string, sources: string[], classes = '') {
  folder.write('Check.cs', CHECK);
  folder.write(
    'Main.cs',
    `using System; using System.Linq; using System.Threading; using static Check;
    ${classes}
    static class Program { static void Main(string[] args) { ${body} } }`,
  );
  const flags = ['-warnaserror', '-warn:4', '-checked', '-langversion:6', '-doc:game.xml', '-out:game.exe'];
  await folder.must('mcs', ...flags, 'Main.cs', 'Check.cs', ...sources);
}

export const parseDump = (line: string) =>
  JSON.parse(line, (_, value) =>
    value?.bits ? new Float64Array(BigInt64Array.of(BigInt(value.bits)).buffer)[0] : value,
  );

/** Runs a program, and gives the values of each `Say`. */
export async function run(folder: Folder, body: string, sources: string[], classes = '') {
  await compile(folder, body, sources, classes);
  return (await folder.must('mono', 'game.exe')).trim().split('\n').map(parseDump);
}
