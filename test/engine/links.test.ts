import assert from 'node:assert/strict';
import fs from 'node:fs';
import { mock } from 'node:test';
import { build } from '../../src/library.js';
import { afterwards } from '../support/cleanup.js';
import { listOf, mapOf } from '../support/convert.js';
import { codes, Folder, says, statuses, wrote } from '../support/folder.js';
import { CONFIG, drops, DROPS_TASK, game, items, ITEMS_TASK, priced } from '../support/game.js';
import { workbook } from '../support/workbook.js';

const withoutShield = items([1, 'Sword', 11]);
const cells = (report) => report.diagnostics.map(({ code, sheet, cell }) => `${code} ${sheet}!${cell}`);

describe('links', () => {
  it('reports an unknown id at its cell, with the nearest and where it was looked for', async () => {
    const folder = game();
    folder.write('design/drops.xlsx', drops(['slime', 3]));
    assert.deepEqual((await folder.once()).diagnostics, [
      {
        severity: 'error',
        code: 'unknown-reference',
        message: '3 is not a key of items (slime.item)',
        hint: 'Did you mean "2"? It was looked for in design/items.xlsx › Items.',
        file: 'design/drops.xlsx',
        sheet: 'Drops',
        cell: 'B2',
        table: 'drops',
      },
    ]);
  });

  it('follows links to columns, in lists, to the own table and in cycles', async () => {
    const book = (last: string) =>
      workbook({
        A: [
          ['id', 'next', 'b'],
          [1, 2, 'x,y'],
          [2, 1, last],
        ],
        B: [
          ['code', 'to.a'],
          ['x', 1],
          ['y', 2],
        ],
      });
    const folder = new Folder({ 'a.xlsx': book('x') });
    const tasks = [
      {
        input: 'a.xlsx',
        sheet: 'A',
        layout: 'table',
        key: 'id',
        output: 'a.json',
        schema: mapOf({ next: { 'x-ref': 'a' }, b: { type: 'array', 'x-ref': 'b.code' } }),
      },
      {
        input: 'a.xlsx',
        sheet: 'B',
        layout: 'table',
        output: 'b.json',
        schema: listOf({ to: { properties: { a: { 'x-ref': 'a' } } } }),
      },
    ] as const;
    assert.deepEqual(statuses((await build({ tasks }, { cwd: folder.root })).report), {
      'a.json': 'written',
      'b.json': 'written',
    });
    folder.write('a.xlsx', book('x,z'));
    assert.deepEqual(cells((await build({ tasks }, { cwd: folder.root })).report), ['unknown-reference A!C3']);
  });

  it("maps Luban's #ref onto x-ref", async () => {
    const folder = game();
    folder.write(CONFIG, { tasks: [ITEMS_TASK, { ...DROPS_TASK, schema: undefined }] });
    folder.write(
      'design/drops.xlsx',
      workbook({
        Drops: [
          ['##var', 'id', 'a', 'b'],
          ['##type', 'int', 'int#ref=item.TbItem?', '(list#sep=,),string#ref=name@item.TbItem'],
          [null, 1, 0, 'Sword'],
          [null, 2, 9, 'Sword,Axe'],
        ],
      }),
    );
    assert.deepEqual(cells(await folder.once()), ['unknown-reference Drops!C4', 'unknown-reference Drops!D4']);
  });

  it('takes an x-ref to no table for a config error, and writes nothing', async () => {
    const folder = game();
    folder.write(CONFIG, { tasks: [{ ...ITEMS_TASK, name: 'item' }, DROPS_TASK] });
    const report = await folder.once();
    assert.deepEqual([report.status, codes(report), folder.has('build')], [2, ['unknown-table'], false]);
  });

  it('holds a table while another uses what it dropped, and writes both when they agree', async () => {
    const folder = game();
    // A file that was written a moment before it is read is read once more, to be sure.
    fs.utimesSync(folder.path('design/drops.xlsx'), 1e9, 1e9);
    const { next } = await folder.watch();
    const before = folder.snapshot('build');
    const reads = mock.method(fs, 'readFileSync');
    afterwards(() => mock.restoreAll());
    folder.save('design/items.xlsx', withoutShield);
    const report = await next();
    assert.deepEqual(statuses(report), { 'build/items.json': 'held', 'build/drops.json': 'failed' });
    assert.equal(report.diagnostics[1]?.message, 'items is held: drops still uses 2 in design/drops.xlsx › Drops!B3');
    assert.deepEqual(folder.snapshot('build'), before);
    assert.ok(!reads.mock.calls.some((call) => String(call.arguments[0]).endsWith('drops.xlsx')));

    folder.save('design/tuning.xlsx', workbook({ Tuning: [['hp', 1]] }));
    assert.equal(statuses(await next())['build/tuning.json'], 'written');
    folder.save('design/drops.xlsx', drops(['slime', 1]));
    assert.deepEqual(statuses(await next()), { 'build/items.json': 'written', 'build/drops.json': 'written' });
  });

  it('holds it also by the last good output of a broken workbook, with no cache', async () => {
    for (const output of ['build/drops.json', 'build/drops.lua', 'build/more/{sheet}.json']) {
      const folder = game();
      folder.write(CONFIG, { tasks: [ITEMS_TASK, { ...DROPS_TASK, output }] });
      await folder.once('--no-cache');
      folder.write('design/items.xlsx', withoutShield);
      folder.write('design/drops.xlsx', 'version https://git-lfs');
      const report = await folder.once('--no-cache');
      assert.equal(statuses(report)['build/items.json'], 'held');
      assert.match(report.diagnostics[1]!.message, /still uses 2 in build\/\S+ at bat\.item/);
    }
  });

  it('holds it by outputs whose workbooks have gone or cannot be told apart', async () => {
    const CASES: [string, (folder: Folder) => void][] = [
      ['build/more/{book}.json', (folder) => folder.remove('more')],
      ['build/more/{sheet}/{book}.json', (folder) => folder.write('more/a.xlsx', 'version https://git-lfs')],
      [
        'build/{book}.json',
        (folder) => (folder.remove('more/a.xlsx'), folder.write('more/b.xlsx', 'version https://git-lfs')),
      ],
    ];
    for (const [output, spoil] of CASES) {
      const folder = new Folder({
        'design/items.xlsx': priced(1),
        'more/a.xlsx': drops(['bat', 2]),
        [CONFIG]: { tasks: [ITEMS_TASK, { ...DROPS_TASK, input: 'more', output }] },
      });
      await folder.once('--no-cache');
      spoil(folder);
      folder.write('design/items.xlsx', withoutShield);
      const report = await folder.once('--no-cache');
      assert.deepEqual([report.status, statuses(report)['build/items.json']], [1, 'held'], output);
    }
  });

  it('does not remove an output that another still links to', async () => {
    const linking = [
      ['##var', 'id'],
      ['##type', 'int#ref=items'],
      [null, 1],
    ];
    const folder = new Folder({
      'a.xlsx': workbook({ items: [['id'], [1]], drops: linking }),
      [CONFIG]: { tasks: [{ input: 'a.xlsx', layout: 'table', output: '{sheet}.json' }] },
    });
    await folder.once();
    folder.write('a.xlsx', workbook({ drops: linking }));
    assert.deepEqual([codes(await folder.once()), folder.has('items.json')], [['unknown-reference'], true]);
  });

  it('holds a table that uses a new record of one that has an error', async () => {
    const folder = game();
    await folder.once();
    folder.write('design/items.xlsx', items([1, 'Sword', 'ten'], [2, 'Shield', 20], [3, 'Axe', 5]));
    folder.write('design/drops.xlsx', drops(['slime', 3]));
    const report = await folder.once();
    assert.deepEqual([statuses(report)['build/drops.json'], codes(report)], ['held', ['wrong-type', 'output-held']]);
  });

  it('writes a harmless change while the table that uses it is broken', async () => {
    const folder = game();
    await folder.once();
    folder.write('design/items.xlsx', priced(11));
    folder.write('design/drops.xlsx', drops(['slime', 'x']));
    assert.deepEqual(statuses(await folder.once()), {
      'build/items.json': 'written',
      'build/drops.json': 'failed',
      'build/tuning.json': 'unchanged',
    });
  });

  it('checks assets by their exact case, and clears the error when the file comes', async () => {
    const folder = new Folder({
      'a.xlsx': workbook({ S: [['icon'], ['ui/Sword.png'], ['ui/axe.png'], ['../a.xlsx']] }),
      'assets/ui/sword.png': '',
    });
    const { first, next } = await folder.watch({
      tasks: [
        {
          input: 'a.xlsx',
          range: 'A1:A3',
          layout: 'table',
          output: 'a.json',
          schema: listOf({ icon: { 'x-asset': 'assets' } }),
        },
        { input: 'a.xlsx', layout: 'table', schema: listOf({ icon: { 'x-asset': 'assets' } }) },
      ],
    });
    assert.deepEqual(
      first.diagnostics.map(({ message }) => message),
      [
        '"ui/Sword.png" differs in letter case from "sword.png" in assets',
        '"ui/axe.png" is not a file in assets',
        '"../a.xlsx" is not a path inside assets',
      ],
    );
    folder.rename('assets/ui/sword.png', 'assets/ui/Sword.png');
    folder.write('assets/ui/axe.png', '');
    assert.deepEqual(cells(await next(wrote('a.json'))), ['missing-asset S!A4']);
    folder.remove('assets/ui/axe.png');
    await next((report) => says('missing-asset')(report) && report.diagnostics.length === 2);
  });

  it('stages every file before the first rename, and puts linked files back if a rename fails', async () => {
    const folder = game();
    await build(undefined, { cwd: folder.root });
    const before = folder.snapshot('build');
    folder.write('design/items.xlsx', withoutShield);
    folder.write('design/drops.xlsx', drops(['slime', 1]));
    const staged: number[] = [];
    const { renameSync } = fs;
    afterwards(() => mock.restoreAll());
    mock.method(fs, 'renameSync', (from, to) => {
      staged.push(fs.readdirSync(folder.path('build')).filter((name) => name.endsWith('.tmp')).length);
      if (to.endsWith('drops.json')) throw Object.assign(new Error('io'), { code: 'EIO' });
      renameSync(from, to);
    });
    const { report } = await build(undefined, { cwd: folder.root });
    assert.deepEqual(
      [staged[0], statuses(report)['build/items.json'], statuses(report)['build/drops.json']],
      [2, 'held', 'failed'],
    );
    assert.deepEqual(folder.snapshot('build'), before);
  });
});
