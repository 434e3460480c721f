import assert from 'node:assert/strict';
import fs from 'node:fs';
import { mock } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { watch } from '../../src/library.js';
import { afterwards } from '../support/cleanup.js';
import { codes, eventually, Folder, says, statuses, wrote } from '../support/folder.js';
import { CONFIG, FAN_OUT, ITEMS_TASK, priced, shop } from '../support/game.js';
import { workbook } from '../support/workbook.js';

const ITEMS = 'build/items.json';
const pair = (n: number) => [['n', n]];

describe('what changes while the daemon runs', () => {
  it('reloads the config and what it imports, and keeps the last good one', async () => {
    const config =
      "import a from './a.mjs'; import b from './b.json'; import { c } from './c'; import d from './d.cjs';\nexport default { tasks: [{ input: 'a.xlsx', output: 'a.json', transform: (data) => [data.n, a, b.n, c, d] }] };";
    const folder = new Folder({
      'a.xlsx': workbook({ S: pair(0) }),
      'xlsx2json.config.ts': config,
      'a.mjs': 'export default 0',
      'b.json': '{"n":0}',
      'c.ts': 'export const c = 0',
      'd.cjs': 'module.exports = 0',
    });
    const { next } = await folder.daemon();
    for (const [file, text] of Object.entries({
      'a.mjs': 'export default 1',
      'b.json': '{"n":2}',
      'c.ts': 'export const c = 3',
      'd.cjs': 'module.exports = 4',
    })) {
      folder.save(file, text);
      await next(wrote('a.json'));
    }
    assert.deepEqual(folder.json('a.json'), [0, 1, 2, 3, 4]);

    folder.save('xlsx2json.config.ts', 'export default {');
    await next(says('invalid-config'));
    folder.save('a.xlsx', workbook({ S: pair(9) }));
    assert.deepEqual([codes(await next(wrote('a.json'))), folder.json('a.json')[0]], [['invalid-config'], 9]);
    folder.save('xlsx2json.config.ts', config);
    assert.equal((await next()).ok, true);
  });

  it('reloads the files of `$import`, also one that is nested or comes later', async () => {
    const config = (output: string) => ({ tasks: [{ input: 'a.xlsx', output }] });
    const folder = new Folder({
      'a.xlsx': workbook({ S: pair(0) }),
      [CONFIG]: { $import: './base/one.yaml' },
      'base/one.yaml': '$import: [two.json]',
      'base/two.json': config('a.json'),
    });
    const { next } = await folder.watch();
    folder.save('base/two.json', config('b.json'));
    await next(wrote('b.json'));
    folder.save('base/one.yaml', '$import: three.json');
    await next(says('invalid-config'));
    folder.save('base/three.json', config('c.json'));
    await next(wrote('c.json'));
  });

  it('writes an output again that is deleted just after it was put in place', async () => {
    const folder = new Folder({ 'a.xlsx': workbook({ S: pair(0) }) });
    await folder.watch({ tasks: [{ input: 'a.xlsx', output: 'a.json' }] });
    const { renameSync } = fs;
    let isDeleted = false;
    const rename = mock.method(fs, 'renameSync', (from: string, to: string) => {
      renameSync(from, to);
      if (to !== folder.path('a.json') || isDeleted) return;
      fs.rmSync(to);
      isDeleted = true;
    });
    afterwards(() => rename.mock.restore());
    folder.save('a.xlsx', workbook({ S: pair(1) }));
    await eventually(() => isDeleted && folder.has('a.json'));
    assert.deepEqual(folder.json('a.json'), { n: 1 });
  });

  it("takes neither a parent's config for its own, nor misses one of another name", async () => {
    const config = (output: string) => ({ tasks: [{ input: 'a.xlsx', output }] });
    const folder = new Folder({
      [CONFIG]: config('up.json'),
      'a.xlsx': workbook({ S: pair(1) }),
      [`sub/${CONFIG}`]: config('a.json'),
      'sub/a.xlsx': workbook({ S: pair(2) }),
    });
    const daemon = await watch(undefined, { cwd: folder.path('sub') });
    afterwards(() => daemon.close());
    folder.remove(`sub/${CONFIG}`);
    await eventually(() => says('invalid-config')(daemon.report));
    folder.save('sub/xlsx2json.config.yaml', config('b.json'));
    await eventually(() => folder.has('sub/b.json'));
    assert.equal(folder.has('up.json'), false);
  });

  it('builds a link to a fanned-out table when its sheet comes', async () => {
    const folder = new Folder({
      'design/a.xlsx': workbook({ A: pair(1) }),
      'b.xlsx': workbook({ S: [['n', 'n']] }),
      [CONFIG]: FAN_OUT,
    });
    const { next } = await folder.watch();
    folder.save(CONFIG, {
      tasks: [...FAN_OUT.tasks, { input: 'b.xlsx', output: 'b.json', schema: { properties: { n: { 'x-ref': 'B' } } } }],
    });
    await next(says('unknown-table'));
    folder.save('design/a.xlsx', workbook({ A: pair(1), B: pair(1) }));
    assert.equal((await next(wrote('b.json'))).ok, true);
  });

  it('reloads a schema and its $refs, and keeps the last good one', async () => {
    const folder = shop({}, { schema: 's.json' });
    folder.write('s.json', { additionalProperties: { properties: { price: { $ref: 'lib/price.json' } } } });
    folder.write('lib/price.json', { type: 'integer' });
    const { next } = await folder.watch();
    folder.save('lib/price.json', { type: 'string' });
    await next(wrote(ITEMS));
    for (const broken of ['{', { type: 'strnig' }, { 'x-ref': 'nowhere' }]) {
      folder.save('lib/price.json', broken);
      assert.match((await next()).diagnostics[0]!.hint!, /last good config stays/);
    }
    folder.save('design/items.xlsx', priced(11));
    await next(wrote(ITEMS));
    assert.equal(folder.json(ITEMS)[1].price, '11');
  });

  it('takes up new workbooks and sheets, and removes only its own untouched outputs', async () => {
    const folder = new Folder({ 'design/a.xlsx': workbook({ A: pair(1) }), 'build/b/mine.json': '1' });
    const { next } = await folder.watch(FAN_OUT);
    folder.save('design/b.xlsx', workbook({ A: pair(1), B: pair(2) }));
    folder.save('design/a.xlsx', workbook({ A: pair(1), New: pair(2) }));
    await next(() => folder.has('build/a/New.json') && folder.has('build/b/B.json'));

    folder.save('design/a.xlsx', workbook({ A: pair(1) }));
    await next();
    assert.ok(folder.has('build/a/New.json'), 'removed before the grace period');
    assert.deepEqual(statuses(await next()), { 'build/a/New.json': 'removed' });

    folder.remove('design/b.xlsx');
    folder.write('build/b/B.json', 'edited');
    await next((report) => statuses(report)['build/b/A.json'] === 'removed');
    assert.deepEqual(Object.keys(folder.snapshot('build')), ['a/A.json', 'b/B.json', 'b/mine.json']);
  });

  it('removes nothing when a named input is missing or a glob matches nothing', async () => {
    const folder = new Folder({ 'design/a.xlsx': workbook({ A: pair(1) }), 'b.xlsx': workbook({ B: pair(1) }) });
    const { next, daemon } = await folder.watch({
      tasks: [...FAN_OUT.tasks, { input: 'b.xlsx', output: 'build/{sheet}.json' }],
    });
    folder.remove('design/a.xlsx');
    folder.remove('b.xlsx');
    await next((report) => codes(report).join() === 'missing-input,missing-input');
    // Longer than the grace period, as the test is that nothing happens.
    await sleep(1500);
    await daemon.close();
    assert.deepEqual(Object.keys(folder.snapshot('build')), ['B.json', 'a/A.json']);
  });

  it('writes an output again that was deleted or edited, even while its workbook is broken', async () => {
    const folder = shop();
    const { next } = await folder.watch();
    const good = folder.text(ITEMS);
    const spoil = async (how: string, action: () => void) => {
      action();
      const report = await next(says('output-restored'));
      assert.deepEqual([report.outputs[0]?.restored, folder.text(ITEMS)], [how, good]);
    };
    await spoil('edited', () => folder.write(ITEMS, '{}'));
    await spoil('deleted', () => folder.remove('build'));
    folder.save('design/items.xlsx', priced('ten'));
    await next(says('wrong-type'));
    await spoil('deleted', () => folder.remove(ITEMS));
  });

  it('refuses a second daemon by naming the first, lets --once run, and is not blocked by a dead one', async () => {
    const folder = shop();
    const first = await folder.daemon();
    const second = await folder.run();
    assert.deepEqual([second.status, second.stderr.includes(`process ${first.child.pid}`)], [2, true]);
    assert.equal((await folder.once()).status, 0);
    await first.stop('SIGKILL');
    assert.equal((await folder.daemon()).first.ok, true);
  });
});

describe('faults', () => {
  it('leaves the output whole when it is killed while writing, and clears up at the next start', async () => {
    const folder = shop();
    await folder.once();
    const good = folder.text(ITEMS);
    folder.write('design/items.xlsx', priced(11));
    folder.write(
      'die.cjs',
      "const fs = require('fs'), { writeFileSync } = fs; fs.writeFileSync = (path, bytes) => { writeFileSync(path, bytes.slice(0, 9)); process.kill(process.pid, 'SIGKILL') }",
    );
    await folder.spawn(['--once'], ['-r', './die.cjs']).exited;
    assert.deepEqual([folder.text(ITEMS), fs.readdirSync(folder.path('build')).length], [good, 2]);
    await folder.once();
    assert.deepEqual(fs.readdirSync(folder.path('build')), ['items.json']);
  });

  it('reports a full disk or a folder that cannot be made, and tries again by itself', async () => {
    const folder = shop();
    folder.write('build', 'a file');
    const { first, next } = await folder.watch();
    assert.deepEqual([codes(first), statuses(first)], [['write-failed'], { [ITEMS]: 'failed' }]);
    folder.remove('build');
    await next(wrote(ITEMS));

    folder.write('new.xlsx', priced(11));
    afterwards(() => mock.restoreAll());
    mock.method(fs, 'writeFileSync', () => {
      throw Object.assign(new Error('full'), { code: 'ENOSPC' });
    });
    folder.rename('new.xlsx', 'design/items.xlsx');
    assert.match((await next()).diagnostics[0]!.message, /the disk is full/);
    mock.restoreAll();
    assert.equal((await next()).outputs[0]?.changes[0]?.to, 11);
  });

  it('fails only the task whose transform throws', async () => {
    const tasks = [
      { ...ITEMS_TASK, transform: () => assert.fail('no') },
      { ...ITEMS_TASK, output: 'other.json' },
    ];
    const { first } = await shop().watch({ tasks });
    assert.deepEqual(
      [statuses(first), codes(first)],
      [{ [ITEMS]: 'failed', 'other.json': 'written' }, ['transform-failed']],
    );
  });

  it('fails a transform that never ends', async () => {
    const { first } = await shop().watch({
      tasks: [{ ...ITEMS_TASK, transform: () => new Promise(() => {}) }],
      limits: { transformTime: 20 },
    });
    assert.match(first.diagnostics[0]!.message, /limits\.transformTime/);
  });

  it('writes no empty file when an output is deleted during a build', async () => {
    const folder = shop();
    const transform = (data) => (fs.rmSync(folder.path(ITEMS), { force: true }), data);
    folder.write('b.xlsx', workbook({ S: pair(1) }));
    const { next } = await folder.watch({ tasks: [ITEMS_TASK, { input: 'b.xlsx', output: 'b.json', transform }] });
    const good = folder.text(ITEMS);
    folder.save('b.xlsx', workbook({ S: pair(2) }));
    assert.deepEqual([codes(await next(wrote(ITEMS))), folder.text(ITEMS)], [['output-restored'], good]);
  });

  it('goes on building when its standard output is closed', async () => {
    const folder = shop();
    const { child } = await folder.daemon();
    child.stdout.destroy();
    for (const price of [11, 12, 13]) {
      folder.save('design/items.xlsx', priced(price));
      await eventually(() => folder.json(ITEMS)[1].price === price);
    }
  });
});

describe('afterBuild', () => {
  it('gives a command the changed paths as data, and only after a build that wrote', async () => {
    const script =
      "require('fs').appendFileSync('log', JSON.stringify([process.env.XLSX2JSON_CHANGED, require('fs').readFileSync(0, 'utf8')])); console.log('noise')";
    const folder = new Folder({
      'a.xlsx': workbook({ '$(touch x); y': pair(1) }),
      'hook.cjs': script,
      [CONFIG]: { tasks: [{ input: 'a.xlsx', output: '{sheet}.json' }], afterBuild: 'node hook.cjs' },
    });
    await folder.once();
    await folder.once();
    assert.deepEqual([folder.json('log'), folder.has('x')], [['$(touch x); y.json', '$(touch x); y.json\n'], false]);
  });

  it('calls a function when the files are in place', async () => {
    const folder = shop();
    const calls: unknown[] = [];
    await folder.watch({
      tasks: [ITEMS_TASK],
      afterBuild: (report, paths) => calls.push([report.ok, paths, folder.has(ITEMS)]),
    });
    assert.deepEqual(calls, [[true, [ITEMS], true]]);
  });

  it('is not run again for an output that it changed itself', async () => {
    const folder = shop();
    let runs = 0;
    const { next } = await folder.watch({ tasks: [ITEMS_TASK], afterBuild: () => folder.write(ITEMS, String(++runs)) });
    await next(says('output-restored'));
    assert.deepEqual([runs, folder.json(ITEMS)[1].price], [1, 10]);
    folder.save('design/items.xlsx', priced(11));
    await next(says('output-restored'));
    assert.equal(runs, 2);
  });

  it('reports a failure or a hang', async () => {
    const failed = await shop({ afterBuild: 'node -e "console.error(42); process.exit(3)"' }).once();
    assert.deepEqual(
      [failed.status, failed.diagnostics[0]?.message],
      [1, 'afterBuild failed: it ended with exit code 3: 42'],
    );
    const { first } = await shop().watch({
      tasks: [ITEMS_TASK],
      afterBuild: () => new Promise(() => {}),
      limits: { afterBuildTime: 20 },
    });
    assert.match(first.diagnostics[0]!.message, /limits\.afterBuildTime/);
  });
});
