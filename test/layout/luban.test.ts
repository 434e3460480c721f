import assert from 'node:assert/strict';
import { clean, listOf, table } from '../support/convert.js';

const _ = null;
const column = (type: string, ...values) => [
  ['##var', 'id', 'v'],
  ['##type', 'int', type],
  ...values.map((value, i) => [_, i, value]),
];
const valuesOf = async (sheet, options?) => (await clean(table(sheet, options))).map(({ v }) => v);

describe("Luban's sheets", () => {
  it('reads tagged rows in any order, and leaves notes out', async () => {
    const rows = [
      ['##', 'id', _, '#x', 'name'],
      ['##', '编号'],
      ['##type', 'int', _, _, 'string'],
      ['tag', '1', 'memo', 'memo', 2],
      ['##', 2],
    ];
    assert.deepEqual(await clean(table(rows)), [{ id: 1, name: '2' }]);
  });

  const TYPES: [string, unknown[], unknown[]][] = [
    ['int', [_, '3'], [0, 3]],
    ['bool', [_, '是'], [false, true]],
    ['string', [_, '""', 5], ['', '', '5']],
    ['int?', [_, 'null', 1], [undefined, null, 1]],
    ['float#default=1.5', [_, 2], [1.5, 2]],
    ['datetime', ['1999-8-4 10:09:09', '2020-01-01'], ['1999-08-04T10:09:09', '2020-01-01T00:00:00']],
    ['(list#sep=;),int', ['1;2', 3, _], [[1, 2], [3], []]],
    ['list,string', ['a,b'], [['a,b']]],
    ['(list#sep=,),string', ['a,b', 'k:v'], [['a', 'b'], ['k:v']]],
    ['(list#sep=|),(list#sep=,),int', ['1,2|3'], [[[1, 2], [3]]]],
    ['(map#sep=:;),int,string', ['1:a;2:b'], [{ 1: 'a', 2: 'b' }]],
  ];
  for (const [type, cells, values] of TYPES)
    it(`reads ${type}`, async () => assert.deepEqual(await valuesOf(column(type, ...cells)), values));

  it('checks #range, and warns of an attribute that it does not apply', async () => {
    assert.deepEqual((await table(column('int#range=(1,10]', 1, 10, 11))).codes, [
      'C3 out-of-range',
      'C5 out-of-range',
    ]);
    assert.deepEqual((await table(column('string#path=unity', 'a'))).messages, [
      'C2 The attribute #path is not applied',
    ]);
  });

  it('refuses a type from elsewhere unless the schema describes the column', async () => {
    assert.deepEqual((await table(column('vec2', '1,2'))).messages, ['C2 "vec2" is not a known type']);
    const vec2 = { type: 'object', properties: { x: { type: 'number' }, y: { type: 'number' } } };
    assert.deepEqual(await valuesOf(column('vec2', '1,2', '{x:3,y:4}'), { schema: listOf({ v: vec2 }) }), [
      { x: 1, y: 2 },
      { x: 3, y: 4 },
    ]);
    assert.deepEqual((await table(column('vec2', '1,2,3'), { schema: listOf({ v: vec2 }) })).codes, ['C3 wrong-type']);
    const shape = {
      oneOf: [
        { properties: { $type: { const: 'Circle' }, r: { type: 'number' } } },
        { properties: { $type: { const: 'Box' }, at: vec2 } },
      ],
    };
    assert.deepEqual(await valuesOf(column('Shape#sep=,', 'Circle,1', 'Box,2,3'), { schema: listOf({ v: shape }) }), [
      { $type: 'Circle', r: 1 },
      { $type: 'Box', at: { x: 2, y: 3 } },
    ]);
  });

  it('reads runs of cells and sub-fields under merged headers', async () => {
    const rows = [
      ['##var', 'ids', _, _, 'pos', _, 'map'],
      ['##type', 'array,int', _, _, _, _, 'map,string,int'],
      ['##var', _, _, _, 'x', 'y'],
      [_, 1, _, '3', 4, 5, 'k', 6],
    ];
    assert.deepEqual(await clean(table({ rows, merges: ['B1:D1', 'E1:F1', 'G1:H1'] })), [
      { ids: [1, 3], pos: { x: 4, y: 5 }, map: { k: 6 } },
    ]);
  });

  it('reads *fields over several rows', async () => {
    const rows = [
      ['##var', 'id', '*steps', _, '*prices'],
      ['##var', _, 'a', 'b', '$key', '$value'],
      [_, 1, 1, 2, 'gold', 5],
      [_, _, 3, 4, 'gem', 1],
      [_, 2, 5, 6],
    ];
    assert.deepEqual(await clean(table({ rows, merges: ['C1:D1', 'E1:F1'] })), [
      {
        id: 1,
        steps: [
          { a: 1, b: 2 },
          { a: 3, b: 4 },
        ],
        prices: { gold: 5, gem: 1 },
      },
      { id: 2, steps: [{ a: 5, b: 6 }] },
    ]);
  });

  it('reads a vertical sheet, and points at its real cells', async () => {
    const rows = (value) => [
      ['##column#var', '##type', '##'],
      ['a', 'int', 'note', 1],
      ['b', '(list#sep=|),int', _, value],
    ];
    assert.deepEqual(await clean(table(rows('2|3'))), [{ a: 1, b: [2, 3] }]);
    assert.deepEqual((await table(rows('2|x'))).codes, ['D3 wrong-type']);
  });
});
