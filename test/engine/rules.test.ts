import assert from 'node:assert/strict';
import type { Check } from '../../src/index.js';
import { build } from '../../src/library.js';
import { clean, listOf, mapOf, table } from '../support/convert.js';
import { codes, Folder, says, statuses, wrote } from '../support/folder.js';
import { CONFIG, drops, DROPS_TASK, game, items, ITEMS_TASK, priced } from '../support/game.js';
import { workbook } from '../support/workbook.js';

describe('rules in a type row', () => {
  const column = (type: string, ...cells: any[]) =>
    table([['id', 'v'], ['int', type], ...cells.map((cell, i) => [i, cell])]);
  const CASES: [string, unknown[], unknown[], unknown, string][] = [
    ['int(1..99)', [1, '99'], [1, 99], 100, 'out-of-range'],
    ['float(..1)?', [0.5, null], [0.5, undefined], 1.5, 'out-of-range'],
    ['int(1..9)=5', [null, 2], [5, 2], 0, 'out-of-range'],
    ['enum(Boss|mob)', ['boss', 'mob'], ['Boss', 'mob'], 'elite', 'not-allowed'],
    ['enum（甲｜乙）=乙', [null, '甲'], ['乙', '甲'], '丙', 'not-allowed'],
    ['enum(A|B)[]', ['A,B', null], [['A', 'B'], undefined], 'A,C', 'not-allowed'],
    ['int(1..3)[]', ['1,3', 2], [[1, 3], [2]], '1,4', 'out-of-range'],
    ['string unique', ['a', 'b'], ['a', 'b'], 'a', 'duplicate-value'],
  ];
  for (const [type, cells, values, bad, code] of CASES) {
    it(type, async () => {
      assert.deepEqual(
        (await clean(column(type, ...cells))).map(({ v }) => v),
        values,
      );
      assert.deepEqual((await column(type, ...cells, bad)).codes, [`B5 ${code}`]);
    });
  }

  it('are faulted at their own cell', async () => {
    for (const type of ['int(9..1)', 'int(1..9)=50', 'int=abc', 'enum(a|b)=c', 'int(1-99)', 'int unqiue'])
      assert.deepEqual(
        (
          await table(
            [
              ['id', 'v'],
              ['int', type],
              [1, 5],
            ],
            { typeRow: 2 },
          )
        ).codes,
        ['B2 unknown-type'],
        type,
      );
  });

  it('name a linked column that is gone, and blame no record', async () => {
    const weapons = (name: string) =>
      workbook({
        S: [
          ['id', name],
          [1, 'a'],
        ],
      });
    const folder = new Folder({
      [CONFIG]: { tasks: [{ input: '*.xlsx', layout: 'table', output: '{book}.json' }] },
      'weapons.xlsx': weapons('code'),
      'mobs.xlsx': workbook({
        S: [
          ['id', 'c'],
          ['int', 'ref(weapons.code)'],
          [1, 'a'],
        ],
      }),
    });
    await folder.once();
    folder.write('weapons.xlsx', weapons('kode'));
    assert.match((await folder.run('--once')).stdout, /the column code of weapons, which is missing or empty/);
  });

  it('link a new table without a schema', async () => {
    const chests = (more: string) =>
      workbook({
        S: [
          ['id', 'item', 'more'],
          ['int', 'ref(items)', 'ref(items)[]'],
          [1, 2, more],
        ],
      });
    const folder = new Folder({
      'design/items.xlsx': priced(10),
      'design/chests.xlsx': chests('1,2'),
      [CONFIG]: { tasks: [{ input: 'design', layout: 'table', key: true, output: 'build/{book}.json' }] },
    });
    await folder.once();
    assert.deepEqual(folder.json('build/chests.json'), { 1: { id: 1, item: 2, more: [1, 2] } });
    folder.write('design/chests.xlsx', chests('1,9'));
    assert.deepEqual(
      (await folder.once()).diagnostics.map(({ cell, code }) => `${cell} ${code}`),
      ['C3 unknown-reference'],
    );
  });
});

describe('x-order and x-sum', () => {
  it("go by the sheet's order of rows", async () => {
    const schema = mapOf({
      level: { 'x-order': 'consecutive' },
      xp: { 'x-order': 'ascending' },
      cost: { 'x-order': 'descending' },
    });
    const { messages } = await table(
      [
        ['level', 'xp', 'cost'],
        [1, 10, 9],
        [3, 30, 9],
        [2, 20, 10],
      ],
      { key: 'level', schema },
    );
    assert.deepEqual(
      messages.map((text) => text.replace(/ \(.*/, '')),
      [
        'A3 3 does not follow 1 in A2',
        'A4 2 does not follow 3 in A3',
        'B4 20 is less than 30 in B3',
        'C4 10 is more than 9 in C3',
      ],
    );
  });

  it('add up exactly, in a table, in its records and in a cell', async () => {
    const sum = (equals: number, of?: string) => ({ 'x-sum': { of, equals } });
    const schema = {
      ...listOf({
        drops: { type: 'array', ...sum(1, 'p') },
        parts: { type: 'array', items: { type: 'number' }, ...sum(0.3) },
      }),
      ...sum(100, 'weight'),
    };
    const rows = (weight: number, p: number, parts: string) => [
      ['weight', 'parts', 'drops[].p'],
      [99.9, parts, 0.7],
      [null, null, 0.2],
      [null, null, p],
      [weight],
    ];
    await clean(table(rows(0.1, 0.1, '0.1,0.2'), { schema }));
    assert.deepEqual((await table(rows(0.2, 0.099, '0.1'), { schema })).codes, [
      'A2 wrong-sum',
      'B2 wrong-sum',
      'C2 wrong-sum',
    ]);
  });
});

describe('a check', () => {
  const cheap: Check = ({ tables, error, warn }) => {
    for (const { id, item } of Object.values<any>(tables.drops)) {
      if (tables.items[item].price > 100) error('drops', [id, 'item'], 'It is too dear to drop');
      if (tables.items[item].price === 0) warn('items', `${item}.price`, 'It is free');
    }
  };

  it('lands on cells, keeps the last good output, and runs only when what it read has changed', async () => {
    const folder = game();
    let runs = 0;
    const { next } = await folder.watch({ ...folder.json(CONFIG), checks: [(context) => (runs++, cheap(context))] });
    folder.save('design/tuning.xlsx', workbook({ Tuning: [['hp', 1]] }));
    await next(wrote('build/tuning.json'));
    assert.equal(runs, 1);
    folder.save('design/items.xlsx', items([1, 'Sword', 0], [2, 'Shield', 20], [3, 'Crown', 500]));
    assert.deepEqual(
      (await next(says('check'))).diagnostics.map(({ severity, file, cell }) => [severity, file, cell]),
      [['warning', 'design/items.xlsx', 'C2']],
    );
    folder.save('design/drops.xlsx', drops(['slime', 2], ['bat', 3]));
    const report = await next(({ ok }) => !ok);
    assert.deepEqual(
      [
        report.diagnostics.map(({ cell, message }) => `${cell} ${message}`),
        statuses(report),
        folder.json('build/drops.json').bat.item,
        runs,
      ],
      [['B3 It is too dear to drop (bat.item)'], { 'build/drops.json': 'failed' }, 2, 3],
    );
  });

  it('that throws on a link to a missing record leaves that to the error of the link', async () => {
    const folder = game();
    const once = async (check: Check) =>
      codes((await build({ tasks: [ITEMS_TASK, DROPS_TASK], checks: [check] }, { cwd: folder.root })).report);
    assert.deepEqual(await once(cheap), []);
    folder.write('design/drops.xlsx', drops(['slime', 99]));
    assert.deepEqual(await once(cheap), ['unknown-reference']);
    assert.deepEqual((await once(({ tables }) => tables.drops.nobody.item)).toSorted(), [
      'check-failed',
      'unknown-reference',
    ]);
    folder.write('design/drops.xlsx', drops(['slime', 2]));
    await once(cheap);
    folder.write('design/items.xlsx', items([1, 'Sword', 10]));
    const found = await once(cheap);
    assert.deepEqual([found.includes('unknown-reference'), found.includes('check-failed')], [true, false]);
  });

  it('that throws is a diagnostic, unless a table that it needs has never been good', async () => {
    const folder = game();
    const once = async (check: Check) =>
      codes((await build({ tasks: [ITEMS_TASK, DROPS_TASK], checks: [check] }, { cwd: folder.root })).report);
    folder.write('design/items.xlsx', priced('ten'));
    assert.deepEqual(
      (await once(cheap)).filter((code) => code !== 'output-held'),
      ['wrong-type'],
    );
    folder.write('design/items.xlsx', priced(10));
    assert.deepEqual(
      [await once(({ tables }) => tables.itmes.x), await once(({ error }) => error('itmes', [], 'x'))],
      [['check-failed'], ['check-failed']],
    );
  });
});
