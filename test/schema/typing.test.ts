import assert from 'node:assert/strict';
import { clean, convert, listOf, mapOf, table } from '../support/convert.js';
import { type CellSpec, date } from '../support/workbook.js';

const _ = null;
const [integer, number, string, boolean, object] = ['integer', 'number', 'string', 'boolean', 'object'].map((type) => ({
  type,
}));
const list = (items: object, more = {}) => ({ type: 'array', items, ...more });
const rarity = { enum: ['common', 'rare'], 'x-labels': { 稀有: 'rare' } };
const reward = { type: 'object', properties: { unit: string, value: integer } };
const day = { type: 'string', format: 'date' };

/** The same cell under the same schema, in both layouts. */
async function typed(schema: object, cell: CellSpec) {
  const inTable = await table(
    [
      ['id', 'v'],
      [1, cell],
    ],
    { schema: listOf({ v: schema }) },
  );
  const inPairs = await convert(
    [
      ['id', 1],
      ['v', cell],
    ],
    { layout: 'keypath', schema: { properties: { v: schema } } },
  );
  assert.deepEqual([inPairs.data.v, inPairs.codes], [inTable.data[0].v, inTable.codes]);
  return inTable;
}

describe('typing by schema', () => {
  const GOOD: [object, CellSpec, unknown][] = [
    [integer, ' 12\u00a0', 12],
    [integer, '１２', 12],
    [integer, '−5', -5],
    [integer, '1 000', 1000],
    [integer, '1e3', 1000],
    [number, '7%', 0.07],
    [number, '1,234.5', 1234.5],
    [number, '.5', 0.5],
    [number, ' ', undefined],
    [boolean, 'TRUE', true],
    [boolean, 'No', false],
    [boolean, 0, false],
    [boolean, '是', true],
    [boolean, '否', false],
    [string, 7, '7'],
    [string, { v: 7, format: '000' }, '007'],
    [string, ' a ', ' a '],
    [string, date(46_082), '2026-03-01'],
    [rarity, 'Rare ', 'rare'],
    [rarity, '稀有', 'rare'],
    [{ enum: [1, 2] }, '2', 2],
    [{ type: 'integer', 'x-labels': { max: 99 } }, 'max', 99],
    [{ type: 'integer', default: 5 }, _, 5],
    [{ type: ['integer', 'null'] }, '3', 3],
    [{ anyOf: [integer, { type: 'null' }] }, '3', 3],
    [{ allOf: [{ minimum: 1 }, integer] }, '3', 3],
    [{ type: ['integer', 'string'] }, '007', '007'],
    [list(integer), '1,2,3', [1, 2, 3]],
    [list(integer), '1; 2;', [1, 2]],
    [list(integer), '1|2', [1, 2]],
    [list(integer), '1，2', [1, 2]],
    [list(integer), 123, [123]],
    [list(integer), '123,456', [123, 456]],
    [list(integer), '[1, "2"]', [1, 2]],
    [list(string), 7, ['7']],
    [list(string), '007,a', ['007', 'a']],
    [list(string), '"a,b", "c"', ['a,b', 'c']],
    [list(string, { 'x-separator': '/' }), 'a,b/c', ['a,b', 'c']],
    [list(list(integer)), '1,2;3', [[1, 2], [3]]],
    [list(list(integer)), '[1,2],[3]', [[1, 2], [3]]],
    [list(rarity), 'COMMON,稀有', ['common', 'rare']],
    [object, '{a:1, b:[true],}', { a: 1, b: [true] }],
    [object, 'a:1, b:"x"', { a: 1, b: 'x' }],
    [reward, 'unit:gold;value:45', { unit: 'gold', value: 45 }],
    [reward, 'unit:007;value:"4"', { unit: '007', value: 4 }],
    [list(reward), '{value:1},{value:"2"}', [{ value: 1 }, { value: 2 }]],
    [
      list(reward),
      'unit:a;value:1|unit:b;value:2',
      [
        { unit: 'a', value: 1 },
        { unit: 'b', value: 2 },
      ],
    ],
    [day, '2026/3/1', '2026-03-01'],
    [day, '2026年3月1日', '2026-03-01'],
    [day, '1 March 2026', '2026-03-01'],
    [day, '25/12/2026', '2026-12-25'],
    [{ type: 'string', format: 'date-time' }, date(46_082), '2026-03-01T00:00:00'],
    [{ type: 'string', format: 'date-time' }, '2026-03-01 1:05 pm', '2026-03-01T13:05:00'],
    [{ type: 'number', multipleOf: 0.01 }, 0.07, 0.07],
    [reward, 'unit:1.10', { unit: '1.10' }],
    [list(string), '[1.10, 0x10]', ['1.10', '0x10']],
    [object, 'a:1|b:3', { a: 1, b: 3 }],
    [object, '{url:"a:b", t:\'1:2\'}', { url: 'a:b', t: '1:2' }],
    [{ oneOf: [integer, { enum: ['all'] }] }, '12', 12],
    [{ oneOf: [integer, { enum: ['all'] }] }, 'ALL', 'all'],
    [{ anyOf: [{ const: 'all' }, list(integer)] }, '1,2', [1, 2]],
  ];
  for (const [schema, cell, value] of GOOD) {
    it(`reads ${JSON.stringify(cell)} as ${JSON.stringify(value)}`, async () => {
      const { data, messages } = await typed(schema, cell);
      assert.deepEqual([data[0].v, messages], [value, []]);
    });
  }

  const BAD: [object, CellSpec, string][] = [
    [integer, 1.5, 'wrong-type'],
    [integer, '1.5', 'wrong-type'],
    [integer, true, 'wrong-type'],
    [integer, '2²', 'wrong-type'],
    [integer, '0x10', 'wrong-type'],
    [integer, '9007199254740993', 'unsafe-integer'],
    [integer, 2 ** 60, 'unsafe-integer'],
    [string, 2 ** 60, 'unsafe-integer'],
    [object, '{a:9007199254740993}', 'unsafe-integer'],
    [number, '1,5', 'ambiguous-value'],
    [number, 'Infinity', 'wrong-type'],
    [boolean, 2, 'wrong-type'],
    [number, date(46_024, 'd-mmm'), 'unwanted-date'],
    [list(integer), date(46_024, 'd-mmm'), 'unwanted-date'],
    [list(string), date(46_024), 'unwanted-date'],
    [list(integer), { v: 100_200, format: '#,##0' }, 'ambiguous-value'],
    [list(integer), '1,,3', 'wrong-type'],
    [list(integer), '1,x', 'wrong-type'],
    [object, '{a:1', 'wrong-type'],
    [object, '{a: process.exit(1)}', 'wrong-type'],
    [object, '{a:NaN}', 'wrong-type'],
    [reward, 'unit:a;unit:b', 'wrong-type'],
    [day, '03/04/2026', 'ambiguous-value'],
    [day, '2026-02-30', 'invalid-value'],
    [day, 46_082, 'invalid-value'],
    [day, date(46_082.5), 'invalid-value'],
    [rarity, 'epic', 'not-allowed'],
    [list(integer), '100,200|300,400', 'ambiguous-value'],
    [list(integer), '100 200 300', 'ambiguous-value'],
    [integer, '100\n200', 'wrong-type'],
    [object, '{a:1,a:2}', 'duplicate-key'],
    [{ type: 'array' }, '['.repeat(100), 'limit-exceeded'],
  ];
  for (const [schema, cell, code] of BAD) {
    it(`refuses ${JSON.stringify(cell).slice(0, 40)} for ${JSON.stringify(schema)}`, async () =>
      assert.deepEqual([...new Set((await typed(schema, cell)).codes)], [`B2 ${code}`]));
  }

  it('says why a date is ambiguous, and what an enum value may have meant', async () => {
    assert.match(
      (await typed(day, '03/04/2026')).messages[0]!,
      /2026-03-04 if the month is first, and 2026-04-03 if the day is/,
    );
    assert.equal(
      (await typed(rarity, 'raer')).diagnostics[0]?.hint,
      'Did you mean "rare"? Type one of: common, rare, 稀有.',
    );
  });

  it('types the key before it keys the record', async () => {
    const schema = mapOf({ id: string });
    assert.deepEqual(await clean(table([['id'], [{ v: 7, format: '000' }]], { key: 'id', schema })), {
      '007': { id: '007' },
    });
  });

  it('fills in a parent from its defaults only where that is expected', async () => {
    const schema = listOf({
      stats: { properties: { atk: { default: 1 } } },
      reward: { required: ['id'], properties: { id: integer, count: { default: 1 } } },
      unused: { properties: { a: { default: 1 } } },
    });
    assert.deepEqual(await clean(table([['id', 'stats.atk', 'reward.id', 'reward.count'], [1]], { schema })), [
      { id: 1, stats: { atk: 1 } },
    ]);
  });

  const effect = (kind: string, value: object) => ({
    type: 'object',
    required: ['kind', 'value'],
    properties: { kind: { const: kind }, value },
  });
  const effects = {
    type: 'array',
    items: { oneOf: [{ $ref: '#/$defs/heal' }, effect('say', string)] },
    $defs: { heal: effect('heal', { type: 'integer', minimum: 1 }) },
  };

  it('types and checks by the branch that a const property picks', async () => {
    assert.deepEqual(
      await clean(
        table(
          [
            ['kind', 'value'],
            ['Heal', '5'],
            ['say', 5],
          ],
          { schema: effects },
        ),
      ),
      [
        { kind: 'heal', value: 5 },
        { kind: 'say', value: '5' },
      ],
    );
    const { codes } = await table([['kind', 'value'], ['heal', 0], ['heel', 1], ['say'], [_, 1]], { schema: effects });
    assert.deepEqual(codes, ['B2 out-of-range', 'A3 not-allowed', 'B4 missing-value', 'A5 missing-value']);
  });

  it('picks a branch by several const properties, and takes no default from another', async () => {
    const branch = (a: string, b: string, v: object) => ({ properties: { a: { const: a }, b: { const: b }, v } });
    const oneOf = [branch('x', 'a', integer), branch('x', 'b', string), branch('y', 'a', boolean)];
    assert.deepEqual(
      await clean(
        table(
          [
            ['a', 'b', 'v'],
            ['x', 'a', '7'],
          ],
          { schema: { items: { oneOf } } },
        ),
      ),
      [{ a: 'x', b: 'a', v: 7 }],
    );
    const anyOf = [{ properties: { id: integer } }, { required: ['q'], properties: { damage: { default: 5 } } }];
    assert.deepEqual(await clean(table([['id'], [1]], { schema: { items: { anyOf } } })), [{ id: 1 }]);
  });

  it('comes to an end with a schema that refers to itself', async () => {
    const $defs = {
      l: { oneOf: [integer, list({ $ref: '#/$defs/l' })] },
      o: { default: {}, properties: { o: { $ref: '#/$defs/o' } } },
    };
    const codesOf = async (name: string) =>
      (await convert([['l', 'ten']], { schema: { $defs, properties: { [name]: { $ref: `#/$defs/${name}` } } } })).codes;
    assert.deepEqual([await codesOf('l'), await codesOf('o')], [['B1 wrong-type'], ['limit-exceeded']]);
  });

  it('takes a date cell for a date, however it is displayed', async () => {
    assert.deepEqual(
      await clean(table([['v'], [date(46_085, 'm/d/yyyy')]], { values: 'displayed', schema: listOf({ v: day }) })),
      [{ v: '2026-03-04' }],
    );
  });

  it('types by the branch of an if that tests listed values', async () => {
    const schema = JSON.parse(
      '{"items": {"if": {"properties": {"kind": {"const": "n"}}}, "then": {"properties": {"v": {"type": "integer"}}}}}',
    );
    assert.deepEqual(
      (
        await table(
          [
            ['kind', 'v'],
            ['n', '5'],
            ['s', '5'],
          ],
          { schema },
        )
      ).data,
      [
        { kind: 'n', v: 5 },
        { kind: 's', v: '5' },
      ],
    );
  });
});
