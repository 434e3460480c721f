// Times the generated C# loader beside Newtonsoft.Json with generated types, under Mono.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { workbook } from '../test/support/workbook.js';
import { CLI, median, put, runNode, RUNS } from './measure.js';
import { itemRows, nestedTable, SCHEMA } from './workloads.js';

const NEWTONSOFT = process.env.NEWTONSOFT_DLL ?? '/usr/lib/cli/Newtonsoft.Json-5.0/Newtonsoft.Json.dll';

/** It prints the time of the first load in the process, that of a second, and a hash of every value. */
const PROGRAM = `
using System; using System.Collections; using System.Collections.Generic; using System.Diagnostics; using System.Linq;
static class Program {
  static IEnumerable Load(string side, string text) {
    return side == "loader" ? (IEnumerable)Ours.Tables.Load(name => text).Items.All : WithNewtonsoft(text);
  }
  static IEnumerable WithNewtonsoft(string text) {
    return Newtonsoft.Json.JsonConvert.DeserializeObject<List<Theirs.ItemsRecord>>(text, Theirs.Converter.Settings);
  }
  static string Dump(object value) {
    if (value is double) return BitConverter.DoubleToInt64Bits((double)value).ToString();
    if (value is string || value is ValueType) return value.ToString();
    return string.Join("|", value.GetType().GetProperties().OrderBy(p => p.Name).Select(p => Dump(p.GetValue(value))));
  }
  static void Main(string[] args) {
    string text = System.IO.File.ReadAllText("items.json");
    IEnumerable records = null;
    for (int i = 0; i < 2; i++) {
      records = null;
      GC.Collect();
      var watch = Stopwatch.StartNew();
      records = Load(args[0], text);
      Console.WriteLine(watch.ElapsedMilliseconds);
    }
    if (args.Length == 1) return;
    var bytes = System.Text.Encoding.UTF8.GetBytes(string.Join("\\n", records.Cast<object>().Select(Dump)));
    Console.WriteLine(Convert.ToBase64String(System.Security.Cryptography.SHA256.Create().ComputeHash(bytes)));
  }
}`;

export function benchLoader(cwd: string, row: (...cells: string[]) => void) {
  const title = 'The C# loader under Mono, 50,000 records';
  if (spawnSync('mcs', ['--version']).status !== 0 || !existsSync(NEWTONSOFT))
    return row(title, 'not run: it needs Mono and Newtonsoft.Json', '', '');
  put(join(cwd, 'items.xlsx'), workbook({ Items: nestedTable(itemRows(50_000)) }));
  put(join(cwd, 'xlsx2json.config.json'), {
    tasks: [{ name: 'items', input: 'items.xlsx', layout: 'table', schema: SCHEMA, output: 'items.json' }],
    codegen: [
      { language: 'csharp', loader: true, output: 'Ours.cs', namespace: 'Ours' },
      { language: 'csharp', output: 'Theirs.cs', namespace: 'Theirs' },
    ],
  });
  runNode(cwd, [CLI, '--once']);
  put(join(cwd, 'Main.cs'), Buffer.from(PROGRAM));
  copyFileSync(NEWTONSOFT, join(cwd, 'Newtonsoft.Json.dll'));
  execFileSync('mcs', ['-optimize', '-r:Newtonsoft.Json.dll', 'Main.cs', 'Ours.cs', 'Theirs.cs'], { cwd });

  const run = (...args: string[]) => execFileSync('mono', ['Main.exe', ...args], { cwd, encoding: 'utf8' }).split('\n');
  const [ours, theirs] = ['loader', 'newtonsoft'].map((side) => run(side, 'hash')[2]);
  assert.ok(ours && ours === theirs, 'the values of Newtonsoft.Json differ');
  const rounds = Array.from({ length: RUNS }, () => [run('loader'), run('newtonsoft')]);
  for (const [line, measure] of [title, 'The same, loaded a second time'].entries()) {
    const [own, peer] = [0, 1].map((side) => median(rounds.map((round) => Number(round[side]![line]))));
    row(measure, `${own} ms`, `Newtonsoft.Json with generated types ${peer} ms`, `${(peer! / own!).toFixed(1)}×`);
  }
}
