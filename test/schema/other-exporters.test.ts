import assert from 'node:assert/strict';
import { clean, listOf, table } from '../support/convert.js';

const column = (schema: object, ...cells: (string | number | boolean)[]) =>
  table([['id', 'v'], ...cells.map((cell, i) => [i + 1, cell])], { schema: listOf({ v: schema }) });
const valuesOf = async (conversion: ReturnType<typeof column>) =>
  (await clean(conversion)).map(({ v }: { v: unknown }) => v);

describe('cells as other exporters read them', () => {
  const gift = {
    type: 'object',
    'x-positions': ['item', 'args'],
    'x-separator': '_',
    properties: { item: { type: 'integer' }, args: { type: 'array', items: { type: 'integer' } } },
  };

  it('fills an object by position, and a last list with the rest', async () => {
    assert.deepEqual(await valuesOf(column({ type: 'array', 'x-separator': ';', items: gift }, '1_2_3;4_5', 6)), [
      [
        { item: 1, args: [2, 3] },
        { item: 4, args: [5] },
      ],
      [{ item: 6 }],
    ]);
    const { messages } = await column({ type: 'object', 'x-positions': ['a', 'b'] }, '1,2,3');
    assert.match(messages[0]!, /^B2 "1,2,3" is not an object: it has 3 parts, but its type takes at most 2/);
  });

  it('reads pairs of a key and a value', async () => {
    const pairs = { type: 'object', 'x-separator': '|', 'x-key-separator': '=' };
    assert.deepEqual(await valuesOf(column(pairs, 'hp=5|tag=a=b')), [{ hp: 5, tag: 'a=b' }]);
    assert.deepEqual((await column(pairs, 'hp=1|hp=2', 'hp')).codes, ['B2 wrong-type', 'B3 wrong-type']);
  });

  it('cuts or rounds fractions only where the schema says so', async () => {
    assert.deepEqual(await valuesOf(column({ type: 'integer', 'x-round': 'truncate' }, 3.9, -0.5)), [3, 0]);
    assert.deepEqual(await valuesOf(column({ type: 'integer', 'x-round': 'nearest' }, 2.5, -2.5, 2.4)), [3, -3, 2]);
  });

  it('turns names into numbers, and refuses a new name at its cell', async () => {
    const { messages } = await column({ type: 'integer', 'x-labels': { Rare: 1 } }, 'Rare', 'Epic');
    assert.deepEqual(messages, ['B3 "Epic" is not a known name (column v)']);
    const rows = [
      ['id', 'grade', 'note'],
      ['int', 'enum(Common=0|Rare=1)', 'string=""'],
      [1, 'Rare'],
    ];
    assert.deepEqual(await clean(table(rows)), [{ id: 1, grade: 1, note: '' }]);
  });

  it('renames and ignores columns by their headers', async () => {
    const schema = listOf({ hp: { 'x-column-header': '血量\n(max)' } }, { 'x-ignore-columns': ['calc[x'] });
    const rows = [
      ['id', '血量\r\n(max)', 'calc[x', 'calc[x'],
      [1, 5, 6, 7],
    ];
    assert.deepEqual(await clean(table(rows, { schema })), [{ id: 1, hp: 5 }]);
  });

  it('reads a table on its side, and names its cells as the sheet has them', async () => {
    const rows = [
      ['id', 'int', 1, 2],
      ['hp', 'int', 5, 'x'],
    ];
    const { data, codes } = await table(rows, { convention: { rows: ['names', 'types'], vertical: true } });
    assert.deepEqual([data[0], codes], [{ id: 1, hp: 5 }, ['D2 wrong-type']]);
  });
});
