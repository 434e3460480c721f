import assert from 'node:assert/strict';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { build } from '../../src/library.js';
import { codes, eventually, Folder, says, statuses, wrote } from '../support/folder.js';
import { CONFIG, drops, DROPS_TASK, items, ITEMS_TASK, priced } from '../support/game.js';
import { refuse } from '../support/refusals.js';
import { workbook } from '../support/workbook.js';

const LINKED = { tasks: [ITEMS_TASK, DROPS_TASK] };
const linked = () =>
  new Folder({ 'design/items.xlsx': priced(10), 'design/drops.xlsx': drops([1, 2]), [CONFIG]: LINKED });

describe('what cannot be read is not taken for absent:', () => {
  it('a folder keeps its records and its outputs', async () => {
    const folder = new Folder({ 'design/a.xlsx': items([1, 'a', 1]), 'design/dlc/b.xlsx': items([2, 'b', 2]) });
    const input = 'design/**/*.xlsx';
    const { next } = await folder.watch({
      tasks: [
        { ...ITEMS_TASK, input },
        { input, layout: 'table', output: 'each/{book}.json' },
      ],
    });
    const release = refuse('readdirSync', folder.path('design/dlc'), 'EACCES');
    folder.write('design/dlc/notes.txt', 'a change to the folder');
    assert.equal((await next(says('unreadable-file'))).diagnostics[0]!.file, 'design/dlc');
    await sleep(1500);
    assert.deepEqual([Object.keys(folder.json('build/items.json')), folder.has('each/b.json')], [['1', '2'], true]);
    release();
    await next(({ ok }) => ok);
  });

  it('a locked output is reported once, and its changes are told when it is free', async () => {
    const folder = linked();
    const { next, reports } = await folder.watch();
    const release = refuse('readFileSync', folder.path('build/items.json'), 'EBUSY');
    folder.save('design/items.xlsx', priced(11));
    assert.deepEqual(codes(await next(says('write-failed'))), ['write-failed']);
    const count = reports.all.length;
    await sleep(2300);
    assert.equal(reports.all.length, count);
    release();
    const { outputs, diagnostics } = await next(wrote('build/items.json'));
    assert.deepEqual(
      [diagnostics, outputs[0]!.restored, outputs[0]!.changes.map(({ from, to }) => [from, to])],
      [[], undefined, [[10, 11]]],
    );
  });

  it('a read-only output that cannot be replaced is called so', async () => {
    const folder = linked();
    await folder.once();
    fs.chmodSync(folder.path('build/items.json'), 0o444);
    folder.write('design/items.xlsx', priced(11));
    refuse('renameSync', folder.path('build/items.json'), 'EPERM');
    const { report } = await build(LINKED, { cwd: folder.root });
    assert.match(report.diagnostics[0]!.message, /read-only/);
    assert.equal(folder.json('build/items.json')[1].price, 10);
  });
});

describe('without a cache', () => {
  it("a record stays in the client's file while the client's file of a failed table uses it", async () => {
    const sides = (name: string) => ['server', 'client'].map((target) => ({ path: `${target}/${name}.json`, target }));
    const convention = { rows: ['names'], firstColumn: 'B', marks: { rows: { s: ['server'] } } };
    const marked = (mark: string | null) =>
      workbook({
        S: [
          [null, 'id'],
          [mark, 2],
        ],
      });
    const tasks = [
      { input: 'items.xlsx', key: 'id', convention, output: sides('items') },
      { ...DROPS_TASK, output: sides('drops') },
    ];
    const folder = new Folder({ 'items.xlsx': marked(null), 'design/drops.xlsx': drops([1, 2]), [CONFIG]: { tasks } });
    await folder.once('--no-cache');
    folder.write('design/drops.xlsx', 'version https://git-lfs');
    folder.write('items.xlsx', marked('s'));
    assert.equal(statuses(await folder.once('--no-cache'))['client/items.json'], 'held');
  });
});

describe('a passing fault', () => {
  it('of a transform is tried again on a save that changes nothing', async () => {
    const folder = new Folder({ 'design/items.xlsx': priced(10) });
    let isDown = true;
    const transform = (data: object) => (isDown ? assert.fail('the rates are away') : data);
    const { first, next } = await folder.watch({ tasks: [{ ...ITEMS_TASK, transform }] });
    assert.deepEqual(codes(first), ['transform-failed']);
    isDown = false;
    folder.save('design/items.xlsx', priced(10));
    await next(wrote('build/items.json'));
  });

  it('of afterBuild stands until it has passed, and it then gets the files that it missed', async () => {
    const script =
      "const fs = require('fs'); fs.statSync('up'); fs.writeFileSync('got', process.env.XLSX2JSON_CHANGED);";
    const folder = new Folder({
      'design/items.xlsx': priced(10),
      'after.cjs': script,
      [CONFIG]: { tasks: [ITEMS_TASK], afterBuild: 'node after.cjs' },
    });
    assert.deepEqual([(await folder.once()).status, (await folder.once()).status], [1, 1]);
    folder.write('up', '');
    assert.deepEqual([(await folder.once()).status, folder.text('got').trim()], [0, 'build/items.json']);
  });

  it('is not what a slow conversion is: the user of its new id waits without an error', async () => {
    const folder = linked();
    const gate: { wait?: Promise<void>; open?: () => void; isReached?: boolean } = {};
    const transform = async (data: object) => ((gate.isReached = true), await gate.wait, data);
    const { next, reports } = await folder.watch({ tasks: [{ ...ITEMS_TASK, transform }, DROPS_TASK] });
    Object.assign(gate, { isReached: false, wait: new Promise<void>((open) => (gate.open = open)) });
    folder.save('design/items.xlsx', items([2, 'Shield', 20], [3, 'Axe', 5]));
    await eventually(() => gate.isReached);
    folder.save('design/drops.xlsx', drops([1, 3]));
    assert.equal(statuses(await next())['build/drops.json'], 'held');
    gate.open!();
    await next(wrote('build/drops.json'));
    assert.ok(reports.all.every(({ ok }) => ok));
  });
});

describe('the last good data', () => {
  it('stays when its sheet is renamed and spoilt in one save', async () => {
    const book = (name: string, hp: unknown) =>
      workbook({
        [name]: [
          ['id', 'hp'],
          ['int', 'int'],
          [1, hp as number],
        ],
      });
    const folder = new Folder({
      'a.xlsx': book('Boss', 10),
      [CONFIG]: { tasks: [{ input: 'a.xlsx', layout: 'table', output: 'build/{sheet}.json' }] },
    });
    await folder.once();
    folder.write('a.xlsx', book('Bosses', 'ten'));
    await folder.once();
    assert.deepEqual(Object.keys(folder.snapshot('build')), ['Boss.json']);
    folder.write('a.xlsx', book('Bosses', 10));
    await folder.once();
    assert.deepEqual(Object.keys(folder.snapshot('build')), ['Bosses.json']);
  });

  it('is not put back over a pull whose files agree with each other', async () => {
    const folder = linked();
    const { next } = await folder.watch();
    folder.save('design/drops.xlsx', drops([1, 'oops']));
    await next(({ ok }) => !ok);
    folder.save('design/items.xlsx', items([1, 'Sword', 10]));
    folder.save('build/drops.json', { 1: { id: 1, item: 1 } });
    folder.save('build/items.json', { 1: { id: 1, name: 'Sword', price: 10 } });
    await sleep(2000);
    assert.ok(folder.json('build/drops.json')[1].item in folder.json('build/items.json'));
  });

  it("is not removed when it has become another command's", async () => {
    const rows = [['k', 1]];
    const folder = new Folder({ 'a.xlsx': workbook({ A: rows, Loot: rows }), 'b.xlsx': workbook({ B: rows }) });
    await folder.once('a.xlsx', '--out', 'build');
    folder.write('a.xlsx', workbook({ A: rows }));
    folder.write('b.xlsx', workbook({ B: rows, Loot: rows }));
    for (const book of ['b.xlsx', 'a.xlsx']) await folder.once(book, '--out', 'build');
    assert.ok(folder.has('build/Loot.json'));
  });
});

describe('the report', () => {
  const edited = async (task: object, before: any[][], after: any[][]) => {
    const folder = new Folder({
      'a.xlsx': workbook({ S: before }),
      [CONFIG]: { tasks: [{ input: 'a.xlsx', output: 'a.json', ...task }] },
    });
    await folder.once();
    folder.write('a.xlsx', workbook({ S: after }));
    return (await folder.once()).outputs[0]!.changes.map(({ cell }) => cell);
  };

  it('takes no column of numbers for an id, and compares a grid by place', async () => {
    const foes = (hp: number) => [
      ['hp', 'name'],
      [hp, 'bat'],
      [hp + 10, 'rat'],
    ];
    assert.deepEqual(await edited({ layout: 'table' }, foes(10), foes(20)), ['A2', 'A3']);
    assert.deepEqual(
      await edited(
        { layout: 'raw' },
        [
          [0, 1],
          [0, 0],
        ],
        [
          [0, 0],
          [0, 1],
        ],
      ),
      ['B1', 'B2'],
    );
  });

  it('of --check says why a file is stale whose data is the same', async () => {
    const folder = linked();
    await folder.once();
    folder.write('build/items.json', folder.json('build/items.json'));
    const { status, stdout, stderr } = await folder.run('--check');
    assert.equal(status, 1);
    assert.match(stdout + stderr, /out of date: line 1 has .* and would have/);
  });
});
