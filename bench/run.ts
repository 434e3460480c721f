// npm run bench [cold] [many] [luban] [project] [links] [scale] [loader] [locales] [idle]
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { workbook } from '../test/support/workbook.js';
import { benchLoader } from './loader.js';
import { benchLocales } from './locales.js';
import { CLI, type Figures, inTurns, median, put, runNode, RUNS, startDaemon } from './measure.js';
import { flatTable, itemRows, keyPathTable, nestedTable, projectBook, SCHEMA, smallTable, TYPES } from './workloads.js';

const root = mkdtempSync(join(tmpdir(), 'xlsx2json-bench-'));
const FAN_OUT = { tasks: [{ input: 'design/*.xlsx', layout: 'table', output: 'build/{book}/{sheet}.json' }] };

const ms = (value: number) => `${Math.round(value)} ms`;
const both = (figures: Figures) => `${ms(figures.ms)}, ${Math.round(figures.mib)} MiB`;
const times = (ratio: number) => `${ratio.toFixed(1)}×`;
const row = (...cells: string[]) => console.log(`| ${cells.join(' | ')} |`);
const read = (...path: string[]) => readFileSync(join(...path), 'utf8');

/** A run with no cache and no earlier output. */
function cold(cwd: string, config = 'xlsx2json.config.json', output = 'build', ...flags: string[]) {
  return () => {
    rmSync(join(cwd, output), { recursive: true, force: true });
    return runNode(cwd, [CLI, '--once', '--no-cache', '--config', config, ...flags]);
  };
}

function benchCold() {
  const cwd = join(root, 'cold');
  const rows = itemRows(50_000);
  for (const [name, table] of Object.entries({ flat: flatTable, nested: nestedTable, paths: keyPathTable }))
    put(join(cwd, `${name}.xlsx`), workbook({ Items: table(rows) }));
  put(join(cwd, 'flat.config.json'), { tasks: [{ input: 'flat.xlsx', layout: 'table', output: 'flat.json' }] });
  put(join(cwd, 'nested.config.json'), {
    tasks: [{ input: 'nested.xlsx', layout: 'table', schema: SCHEMA, output: 'nested.json' }],
  });
  put(join(cwd, 'paths.config.json'), [{ input: 'paths.xlsx', sheet: 'Items', output: 'paths.json' }]);
  const ours = (name: string) => cold(cwd, `${name}.config.json`, `${name}.json`);
  const peer =
    (name: string, input = 'flat.xlsx') =>
    () =>
      runNode(cwd, [join(import.meta.dirname, `peers/${name}.cjs`), input, `${name}.json`]);
  const PEERS = ['read-excel-file', 'sheetjs', 'exceljs'];
  const result = inTurns<string>({
    flat: ours('flat'),
    nested: ours('nested'),
    paths: ours('paths'),
    ...Object.fromEntries(PEERS.map((name) => [name, peer(name)])),
    csv: peer('xlsx-to-csv'),
    'xlsx-json': peer('xlsx-json', 'paths.xlsx'),
  });

  for (const name of PEERS)
    assert.ok(read(cwd, 'flat.json') === read(cwd, `${name}.json`), `the output of ${name} differs`);
  assert.ok(read(cwd, 'paths.json') === read(cwd, 'xlsx-json.json'), 'the output of xlsx-json differs');
  const flattened = JSON.parse(read(cwd, 'nested.json')).map(({ stats, use, ...rest }) => ({
    ...rest,
    ...stats,
    ...use,
  }));
  assert.deepEqual(flattened, JSON.parse(read(cwd, 'flat.json')));

  const { flat, nested, paths } = result as Record<'flat' | 'nested' | 'paths', Figures>;
  const [fastest] = PEERS.toSorted((a, b) => result[a]!.ms - result[b]!.ms);
  const [leanest] = [...PEERS, 'xlsx-json'].toSorted((a, b) => result[a]!.mib - result[b]!.mib);
  row(
    'One million cells, flat headers',
    both(flat),
    PEERS.map((name) => `${name} ${both(result[name]!)}`).join('; '),
    `${times(result[fastest!]!.ms / flat.ms)} the fastest`,
  );
  assert.equal(read(cwd, 'xlsx-to-csv.json').trimEnd().split('\n').length, rows.length + 1);
  row('The same', ms(flat.ms), `xlsx-to-csv ${ms(result.csv!.ms)}, to CSV`, times(result.csv!.ms / flat.ms));
  row(
    'The same in key paths',
    both(paths),
    `xlsx-json ${both(result['xlsx-json']!)}`,
    times(result['xlsx-json']!.ms / paths.ms),
  );
  row(
    'The same with nested headers and a schema',
    both(nested),
    `${fastest} ${ms(result[fastest!]!.ms)}`,
    times(result[fastest!]!.ms / nested.ms),
  );
  row(
    'Peak memory, flat headers',
    `${Math.round(flat.mib)} MiB`,
    `${leanest} ${Math.round(result[leanest!]!.mib)} MiB`,
    `${(flat.mib / result[leanest!]!.mib).toFixed(2)} of the leanest`,
  );
}

function benchMany() {
  const [cwd, typed] = [join(root, 'many'), join(root, 'typed')];
  const tasks = Array.from({ length: 300 }, (_, i) => {
    const { names, types, rows, schema } = smallTable(i);
    put(join(cwd, `design/t${i}.xlsx`), workbook({ Data: [names, ...rows] }));
    put(join(typed, `design/t${i}.xlsx`), workbook({ Data: [names, types, ...rows] }));
    put(join(cwd, `schemas/t${i}.json`), schema);
    return { input: `design/t${i}.xlsx`, layout: 'table', schema: `schemas/t${i}.json`, output: `build/t${i}.json` };
  });
  put(join(cwd, 'xlsx2json.config.json'), { tasks });
  put(join(typed, 'xlsx2json.config.json'), {
    tasks: [{ input: 'design/*.xlsx', layout: 'table', typeRow: 2, output: 'build/{book}.json' }],
  });
  const twin = join(root, 'many-built');
  cpSync(cwd, twin, { recursive: true });
  runNode(twin, [CLI, '--once']);
  const { schemas, typeRows, json, sheetjs, again, node } = inTurns({
    typeRows: cold(typed),
    schemas: cold(cwd),
    json: cold(cwd, undefined, undefined, '--json'),
    sheetjs: () => runNode(cwd, [join(import.meta.dirname, 'peers/sheetjs-loop.cjs'), 'design', 'peer']),
    again: () => runNode(twin, [CLI, '--once']),
    node: () => runNode(cwd, ['-e', '0']),
  });
  for (const { output } of tasks)
    for (const folder of [cwd, typed])
      assert.ok(read(folder, output) === read(cwd, output.replace('build', 'peer')), 'the output of SheetJS differs');
  const beside = `a SheetJS loop ${ms(sheetjs.ms)}`;
  row('300 small workbooks, each with a schema', ms(schemas.ms), beside, times(sheetjs.ms / schemas.ms));
  row('The same with type rows', ms(typeRows.ms), beside, times(sheetjs.ms / typeRows.ms));
  row('The same under `--json`', ms(json.ms), `without ${ms(schemas.ms)}`, `${times(json.ms / schemas.ms)} as long`);
  row(
    'The same, nothing changed',
    ms(again.ms),
    `\`node -e 0\` ${ms(node.ms)}`,
    `${times(again.ms / node.ms)} as long`,
  );
}

function benchLuban() {
  const [own, luban] = [join(root, 'own-layout'), join(root, 'luban')];
  const tables = Array.from({ length: 300 }, (_, i) => `t${i}`);
  for (const [i, table] of tables.entries()) {
    const { names, types, rows } = smallTable(i);
    const header = [
      ['##var', ...names],
      ['##type', ...types.map((type) => (type.startsWith('enum') ? 'Kind' : type))],
    ];
    put(join(own, `design/${table}.xlsx`), workbook({ Data: [names, types, ...rows] }));
    put(
      join(luban, `design/#${table}.xlsx`),
      workbook({ Data: [...header, ...rows.map((cells) => [null, ...cells])] }),
    );
  }
  put(join(own, 'xlsx2json.config.json'), {
    tasks: [{ input: 'design/*.xlsx', layout: 'table', typeRow: 2, output: 'build/{book}.json' }],
  });
  put(join(luban, 'xlsx2json.config.json'), {
    luban: { conf: 'luban.conf', outputs: [{ target: 'all', format: 'json', folder: 'build' }] },
  });
  put(join(luban, 'luban.conf'), {
    groups: [{ names: ['c'], default: true }],
    schemaFiles: [{ fileName: 'enums.xml', type: '' }],
    dataDir: 'design',
    targets: [{ name: 'all', groups: ['c'] }],
  });
  const items = TYPES.map((name) => `<var name="${name}"/>`).join('');
  put(join(luban, 'enums.xml'), Buffer.from(`<module name=""><enum name="Kind">${items}</enum></module>`));
  const result = inTurns({ own: cold(own), luban: cold(luban) });

  // Luban writes an enum's item as its number.
  const numbered = (_: string, value: string) => (TYPES.includes(value) ? TYPES.indexOf(value) : value);
  for (const table of tables)
    assert.deepEqual(
      JSON.parse(read(luban, `build/tb${table}.json`)),
      JSON.parse(read(own, `build/${table}.json`), numbered),
    );
  row(
    '300 small workbooks as a Luban project',
    ms(result.luban.ms),
    `in our own layout ${ms(result.own.ms)}`,
    `${(result.luban.ms / result.own.ms).toFixed(2)}× as long`,
  );
}

function makeProject(name: string, books: number) {
  const cwd = join(root, name);
  for (let i = 0; i < books; i++) put(join(cwd, `design/book${i}.xlsx`), workbook(projectBook(i)));
  put(join(cwd, 'xlsx2json.config.json'), FAN_OUT);
  return cwd;
}

function savedByLibreOffice(bytes: Buffer): Buffer {
  put(join(root, 'office/book.xlsx'), bytes);
  const profile = `-env:UserInstallation=${pathToFileURL(join(root, 'profile')).href}`;
  execFileSync('soffice', [profile, '--headless', '--convert-to', 'xlsx', '--outdir', 'out', 'book.xlsx'], {
    cwd: join(root, 'office'),
    stdio: 'ignore',
  });
  return readFileSync(join(root, 'office/out/book.xlsx'));
}

async function benchProject() {
  const cwd = makeProject('project', 20);
  const twin = join(root, 'twin');
  cpSync(cwd, twin, { recursive: true });
  runNode(cwd, [CLI, '--once']);
  const { fresh, again, node } = inTurns({
    fresh: cold(twin),
    again: () => runNode(cwd, [CLI, '--once']),
    node: () => runNode(cwd, ['-e', '0']),
  });
  row(
    '`--once`, nothing changed, 20 workbooks',
    ms(again.ms),
    `its cold build ${both(fresh)}; \`node -e 0\` ${ms(node.ms)}`,
    `${times(fresh.ms / again.ms)} its cold build; ${times(again.ms / node.ms)} Node's start`,
  );

  const saves = await startSaves(cwd);
  await saves.edit('Save to report, one number', 7, [111, 222]);
  if (spawnSync('soffice', ['--version']).status === 0)
    await saves.edit('Save to report, one text, saved by LibreOffice', 1, ['Old name', 'New name'], savedByLibreOffice);
  else row('Save to report, one text', 'not run: it needs LibreOffice', '', '');
  await saves.stop();
}

async function benchLinks() {
  const cwd = makeProject('links', 1);
  const ids = projectBook(0).Sheet2!.slice(1);
  for (let i = 0; i < 100; i++) {
    const rows = ids.slice(i * 10, i * 10 + 200).map(([id], at) => [at + 1, id]);
    put(join(cwd, `drops/d${i}.xlsx`), workbook({ Drops: [['id', 'item'], ['int', 'ref(Sheet2)'], ...rows] }));
  }
  put(join(cwd, 'xlsx2json.config.json'), {
    tasks: [
      { ...FAN_OUT.tasks[0], name: '{sheet}' },
      { input: 'drops/*.xlsx', layout: 'table', typeRow: 2, output: 'build/{book}.json' },
    ],
  });
  const saves = await startSaves(cwd);
  await saves.edit('Save to report, with 100 tables that link to it', 7, [111, 222]);
  await saves.stop();
}

/** Starts a daemon, and times saves of its first workbook beside SheetJS. */
async function startSaves(cwd: string) {
  const { convert } = createRequire(import.meta.url)('./peers/sheetjs.cjs');
  const daemon = await startDaemon(cwd);
  const target = join(cwd, 'design/book0.xlsx');
  const saveAndWait = async (bytes: Buffer) => {
    const next = daemon.next();
    const started = performance.now();
    put(join(cwd, 'design/A1B2C3D4'), bytes);
    renameSync(join(cwd, 'design/A1B2C3D4'), target);
    const report = await next;
    assert.ok(report.ok);
    return { elapsed: performance.now() - started, changes: report.outputs.flatMap((output) => output.changes).length };
  };
  const edit = async (
    title: string,
    column: number,
    values: (string | number)[],
    resave = (bytes: Buffer) => bytes,
  ) => {
    const versions = values.map((value) => {
      const sheets = projectBook(0);
      sheets.Sheet2![1000]![column] = value;
      return resave(workbook(sheets));
    });
    await saveAndWait(versions[1]!);
    const [ours, theirs]: [number[], number[]] = [[], []];
    for (let i = 0; i < RUNS * 2 + 1; i++) {
      await sleep(200);
      const { elapsed, changes } = await saveAndWait(versions[i % 2]!);
      assert.equal(changes, 1);
      ours.push(elapsed);
      await sleep(200);
      const started = performance.now();
      convert(target, (sheet: string) => join(cwd, `${sheet}.json`));
      theirs.push(performance.now() - started);
      assert.ok(read(cwd, 'Sheet2.json') === read(cwd, 'build/book0/Sheet2.json'), 'the output of SheetJS differs');
    }
    row(title, ms(median(ours)), `warm SheetJS ${ms(median(theirs))}`, times(median(theirs) / median(ours)));
  };
  return { edit, stop: daemon.stop };
}

function benchScale() {
  const withRows = (count: number) => {
    const cwd = join(root, `rows${count}`);
    put(join(cwd, 'design/book.xlsx'), workbook({ Items: flatTable(itemRows(count)) }));
    put(join(cwd, 'xlsx2json.config.json'), FAN_OUT);
    return cwd;
  };
  const pairs = {
    '20,000 → 200,000 rows': [withRows(20_000), withRows(200_000)],
    '5 → 50 workbooks': [makeProject('books5', 5), makeProject('books50', 50)],
  };
  for (const [title, [few, many]] of Object.entries(pairs)) {
    const { small, large } = inTurns({ small: cold(few!), large: cold(many!) });
    row(
      title,
      both(large),
      `the smaller ${both(small)}`,
      `${times(large.ms / small.ms)} the time, ${times(large.mib / small.mib)} the memory`,
    );
  }
}

async function benchIdle() {
  if (!existsSync('/proc/self/stat')) return row('Idle over 1,000 workbooks', 'not run: it reads /proc', '', '');
  const cwd = join(root, 'idle');
  for (let i = 0; i < 1000; i++)
    put(join(cwd, `design/book${i}.xlsx`), workbook({ Items: flatTable(itemRows(10, i + 1)) }));
  put(join(cwd, 'xlsx2json.config.json'), FAN_OUT);
  const daemon = await startDaemon(cwd);
  // User and system time, in hundredths of a second.
  const ticks = () =>
    read(`/proc/${daemon.pid}/stat`)
      .split(' ')
      .slice(13, 15)
      .reduce((sum, field) => sum + Number(field), 0);
  await sleep(30_000);
  const before = ticks();
  await sleep(60_000);
  row('Idle over 1,000 workbooks', `${((ticks() - before) / 60).toFixed(2)}% of a core`, '', '');
  await daemon.stop();
}

const PARTS = {
  cold: benchCold,
  many: benchMany,
  luban: benchLuban,
  project: benchProject,
  links: benchLinks,
  scale: benchScale,
  loader: () => benchLoader(join(root, 'loader'), row),
  locales: () => benchLocales(join(root, 'locales'), row),
  idle: benchIdle,
};
const asked = process.argv.slice(2);
console.log(
  `${cpus()[0]?.model}, ${availableParallelism()} cores, ${process.platform}, Node ${process.versions.node}; medians of ${RUNS}\n`,
);
row('Measure', 'xlsx2json', 'Beside it', 'Ratio');
row('---', '---', '---', '---');
try {
  for (const [name, run] of Object.entries(PARTS)) if (asked.length === 0 || asked.includes(name)) await run();
} finally {
  if (process.env.BENCH_KEEP) console.log(`\nThe workloads are in ${root}`);
  else rmSync(root, { recursive: true, force: true });
}
