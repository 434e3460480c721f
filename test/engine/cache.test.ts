import assert from 'node:assert/strict';
import fs from 'node:fs';
import { Pool } from '../../src/jobs/pool.js';
import { resolveConfig } from '../../src/config/resolve.js';
import { afterwards } from '../support/cleanup.js';
import { CLI, codes, Folder, statuses, wrote } from '../support/folder.js';
import { CONFIG, FAN_OUT, game, ITEMS_TASK, priced, shop } from '../support/game.js';
import { sheetXml, workbook } from '../support/workbook.js';

const cacheFile = (folder: Folder) =>
  `.xlsx2json-cache/${Object.keys(folder.snapshot('.xlsx2json-cache')).find((name) => name.endsWith('.cache'))}`;

/** The heavy dependencies that a run has loaded. */
async function loadedBy(folder: Folder, ...args: string[]) {
  folder.write(
    'spy.cjs',
    "process.on('exit', () => require('fs').writeFileSync('loaded', Object.keys(require.cache).join()))",
  );
  await folder.must(process.execPath, '-r', './spy.cjs', CLI, '--once', ...args);
  return ['xlsx', 'ajv', 'jiti', 'quicktype-core'].filter((name) =>
    folder.text('loaded').replaceAll('\\', '/').includes(`node_modules/${name}/`),
  );
}

describe('the cache', () => {
  it('spares a run with nothing to do from converting, and from loading what converting needs', async () => {
    const folder = game({ codegen: [{ language: 'typescript', output: 'build/types.ts' }] });
    assert.deepEqual(await loadedBy(folder), ['quicktype-core']);
    assert.deepEqual(await loadedBy(folder), []);
    assert.deepEqual(await loadedBy(folder, '--no-cache'), ['quicktype-core']);
  });

  it('is not trusted over the outputs, the options or a workbook of the same size and time', async () => {
    const folder = shop();
    const stored = (price: number) =>
      workbook(
        {
          Items: [
            ['id', 'price'],
            [1, price],
          ],
        },
        { stored: true },
      );
    const replace = (file: string, content: string | Buffer) => {
      folder.write(file, content);
      fs.utimesSync(folder.path(file), 1e9, 1e9);
    };
    replace('design/items.xlsx', stored(10));
    await folder.once();
    replace('design/items.xlsx', stored(11));
    assert.equal((await folder.once()).outputs[0]?.changes[0]?.to, 11);
    replace('build/items.json', folder.text('build/items.json').replace('11', '12'));
    assert.equal((await folder.once()).outputs[0]?.restored, 'edited');
    folder.write(CONFIG, { tasks: [ITEMS_TASK], indent: 0 });
    await folder.once();
    assert.equal(folder.text('build/items.json'), '{"1":{"id":1,"price":11}}\n');
  });

  it('may be damaged, and repeats warnings', async () => {
    const folder = new Folder({
      'a.xlsx': workbook({
        S: [
          ['a', 1],
          ['a', 2],
        ],
      }),
      [CONFIG]: { tasks: [{ input: 'a.xlsx', output: 'a.json' }] },
    });
    await folder.once();
    for (const spoil of [
      (text: string) => text,
      (text: string) => text.replace('duplicate-path', 'duplicate-xxxx'),
      (text: string) => text.slice(0, 99),
      () => '',
    ]) {
      folder.write(cacheFile(folder), spoil(folder.text(cacheFile(folder))));
      const report = await folder.once();
      assert.deepEqual([statuses(report), codes(report)], [{ 'a.json': 'unchanged' }, ['duplicate-path']]);
    }
  });

  it('never stands in for a transform', async () => {
    const config =
      "export default { tasks: [{ input: 'a.xlsx', output: 'a.json', transform: () => [process.env.MODE] }] }";
    const folder = new Folder({ 'a.xlsx': priced(1), 'xlsx2json.config.mjs': config });
    for (const MODE of ['one', 'two']) {
      await folder.exec(process.execPath, [CLI, '--once'], { MODE });
      assert.deepEqual(folder.json('a.json'), [MODE]);
    }
  });

  it('removes the output of a workbook that the config now leaves out', async () => {
    const folder = new Folder({
      'design/a.xlsx': workbook({ A: [] }),
      'design/b.xlsx': workbook({ A: [] }),
      [CONFIG]: FAN_OUT,
    });
    await folder.once();
    folder.write(CONFIG, {
      tasks: [{ ...FAN_OUT.tasks[0], input: ['design/*.xlsx', '!design/b.xlsx'] }],
      limits: { nesting: 5 },
    });
    assert.equal(statuses(await folder.once())['build/b/A.json'], 'removed');
  });

  it('lets a later run remove the output of a sheet that has gone', async () => {
    const folder = new Folder({ 'design/a.xlsx': workbook({ A: [], B: [] }), [CONFIG]: FAN_OUT });
    await folder.once();
    folder.write('design/a.xlsx', workbook({ A: [] }));
    assert.deepEqual(statuses(await folder.once()), { 'build/a/A.json': 'unchanged', 'build/a/B.json': 'removed' });
  });
});

describe('a save', () => {
  it('that changes only the date system changes the dates', async () => {
    const book = (date1904: boolean) => workbook({ A: [['day', { v: 45_000, format: 'yyyy-mm-dd' }]] }, { date1904 });
    const folder = new Folder({ 'design/a.xlsx': book(false), [CONFIG]: FAN_OUT });
    await folder.once();
    folder.write('design/a.xlsx', book(true));
    await folder.once();
    assert.deepEqual(folder.json('build/a/A.json'), { day: '2027-03-16' });
  });

  it('converts only the sheets whose cells, texts or formats have changed', async () => {
    const book = (n: number, text: string, format = '0') =>
      workbook({ A: [['n', n]], B: [['text', text]], C: [['c', { v: 46_082, format }]] });
    const folder = new Folder({ 'a.xlsx': book(1, 'x') });
    const converted: string[] = [];
    const transform = (data: object) => converted.push(Object.keys(data)[0]!) && data;
    const { next } = await folder.watch({ tasks: [{ input: 'a.xlsx', output: '{sheet}.json', transform }] });
    const after = async (bytes: Buffer, output: string) => {
      converted.length = 0;
      folder.save('a.xlsx', bytes);
      await next(wrote(output));
      return converted.toSorted();
    };
    assert.deepEqual(await after(book(2, 'x'), 'A.json'), ['n']);
    assert.deepEqual(await after(book(2, 'y'), 'B.json'), ['text']);
    assert.deepEqual(await after(book(2, 'y', 'yyyy-mm-dd'), 'C.json'), ['c', 'n', 'text']);
  });
});

describe('workers', () => {
  const big = (seed: number) =>
    workbook({ S: sheetXml(`<row><c><v>${seed}</v></c><c><v>1</v></c></row>${'<!-- weight -->'.repeat(700_000)}`) });

  it('build what the main thread builds', async () => {
    const folder = new Folder({ 'design/a.xlsx': big(1), 'design/b.xlsx': big(2), [CONFIG]: FAN_OUT });
    folder.write('count.cjs', "process.on('worker', () => require('fs').writeFileSync('started', ''));");
    const { first } = await folder.daemonWith(['--require', './count.cjs']);
    assert.ok(folder.has('started'), 'no worker was started');
    assert.deepEqual(
      [first.ok, folder.json('build/a/S.json'), folder.json('build/b/S.json')],
      [true, { 1: 1 }, { 2: 1 }],
    );
  });

  it('fail their own tables alone when they die', async () => {
    const script =
      "import { parentPort } from 'node:worker_threads'; parentPort.on('message', ({ mostChanges }) => mostChanges === 1 ? process.exit(9) : mostChanges === 2 ? null.x : parentPort.postMessage([]));";
    const folder = new Folder({ 'worker.mjs': script });
    const pool = new Pool(folder.path('worker.mjs'));
    afterwards(() => pool.close());
    const { recipe } = resolveConfig(FAN_OUT, { root: folder.root }).tasks[0]!;
    const run = (mostChanges: number) =>
      pool.run(() => ({ files: new Map(), mostChanges, tables: [{ recipe, outputs: [], sources: [] }] }), 'worker');
    const results = await Promise.all([run(1), run(2), run(3), run(3)]);
    assert.deepEqual(
      results.map((tables) => tables.map(({ facts }) => facts.diagnostics[0]?.code)),
      [['worker-failed'], ['worker-failed'], [], []],
    );
  });

  it('share jobs with the main thread, and give back those that were waiting when they die', async function () {
    const script = `import { parentPort } from 'node:worker_threads';
      parentPort.on('message', ({ mostChanges: job }) =>
        job === 1 ? process.exit(9) : parentPort.postMessage([{ result: { job, outputs: [] }, changes: [] }]));`;
    const folder = new Folder({ 'worker.mjs': script });
    const pool = new Pool(folder.path('worker.mjs'));
    afterwards(() => pool.close());
    if (pool.size === 1) this.skip();
    const { recipe } = resolveConfig(FAN_OUT, { root: folder.root }).tasks[0]!;
    const tables = [{ recipe, outputs: [], sources: [] }];
    const results = await Promise.all(
      Array.from({ length: 40 }, (_, job) =>
        pool.run(() => ({ files: new Map(), mostChanges: job, tables }), 'either'),
      ),
    );
    const outcomes = results.map(([result], job) => {
      if ('job' in result!) return result.job === job ? 'worker' : 'mixed up';
      return result!.facts.diagnostics[0]?.code === 'worker-failed' ? 'failed' : 'here';
    });
    assert.deepEqual(outcomes.slice(0, 2), ['here', 'failed']);
    assert.deepEqual(
      outcomes.slice(2).filter((outcome) => outcome !== 'here' && outcome !== 'worker'),
      [],
    );
  });

  it('answer several jobs in the order in which they were sent', async () => {
    const pool = new Pool();
    afterwards(() => pool.close());
    const { recipe } = resolveConfig(FAN_OUT, { root: new Folder({}).root }).tasks[0]!;
    const sources = [{ file: 'a.xlsx', sheet: 'S', children: [], isNamed: true }];
    // The second sheet is inflated asynchronously, which lets later jobs overtake it unless they wait.
    const books = Array.from({ length: 40 }, (_, id) =>
      workbook({
        S: sheetXml(`<row><c><v>${id}</v></c><c><v>1</v></c></row>${'<!-- weight -->'.repeat(id === 1 ? 300_000 : 0)}`),
      }),
    );
    const results = await Promise.all(
      books.map((bytes) =>
        pool.run(
          () => ({ files: new Map([['a.xlsx', bytes]]), mostChanges: 0, tables: [{ recipe, outputs: [], sources }] }),
          'either',
        ),
      ),
    );
    assert.deepEqual(
      results.map(([result]) => Buffer.from(result!.json!).toString()),
      books.map((_, id) => `{"${id}":1}`),
    );
  });
});
