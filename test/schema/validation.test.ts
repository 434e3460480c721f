import assert from 'node:assert/strict';
import { clean, convert, listOf, mapOf, table } from '../support/convert.js';

const _ = null;
const price = { type: 'integer', minimum: 0, maximum: 99_999 };

describe('validation', () => {
  it("reports every error at its cell, in a designer's words", async () => {
    const schema = mapOf(
      { price, mail: { format: 'email' }, stats: { required: ['atk'] } },
      { required: ['price', 'stats'] },
    );
    const rows = [
      ['id', 'price', 'mail', 'stats.atk'],
      [1, 'ten', _, 1],
      [2, -1, 'x', 1],
      [3, _, _, _],
      [4, { error: '#N/A' }, _, 1],
    ];
    const { messages, diagnostics } = await table(rows, { key: 'id', schema });
    assert.deepEqual(messages, [
      'B2 "ten" is not a whole number (column price, record 1)',
      'B3 -1 is less than 0 (column price, record 2)',
      'C3 "x" is not a valid email (column mail, record 2)',
      'B4 A required value is missing (column price, record 3)',
      'D4 A required value is missing (column stats.atk, record 3)',
      'B5 The cell shows the error #N/A',
    ]);
    assert.equal(diagnostics[0]?.hint, 'Type a whole number from 0 to 99999.');
  });

  it('points at the empty cell in key paths too', async () => {
    const schema = {
      required: ['hp'],
      additionalProperties: { required: ['y'] },
      properties: { hp: price, list: { items: price } },
    };
    const { codes } = await convert(
      [
        ['hp', _],
        ['list', '[]', 1, -1],
        [_, 'x', 'y'],
        ['p', 1, _],
      ],
      { schema },
    );
    assert.deepEqual(codes, ['B1 missing-value', 'D2 out-of-range', 'C4 missing-value']);
  });

  it('reports the errors of every record behind a $ref', async () => {
    const schema = {
      items: { $ref: '#/$defs/record' },
      $defs: { record: { properties: { a: { $ref: '#/$defs/price' } } }, price },
    };
    assert.deepEqual((await table([['a'], [-1], [1], [-2], [-3]], { schema })).codes, [
      'A2 out-of-range',
      'A4 out-of-range',
      'A5 out-of-range',
    ]);
  });

  it('reports a missing or unknown column once', async () => {
    const schema = listOf({ id: {}, price }, { required: ['price'], additionalProperties: false });
    const { diagnostics } = await table(
      [
        ['id', 'prise'],
        [1, 1],
        [2, 2],
      ],
      { schema },
    );
    assert.deepEqual(
      diagnostics.map(({ message }) => message),
      [
        'The required column price is missing, and prise is not in the schema',
        'The schema has no "prise" here (column prise)',
      ],
    );
    assert.match(diagnostics[1]!.hint!, /^Did you mean "price"/);
  });

  it('says so when the schema describes a record and not the output', async () => {
    assert.match(
      (await table([['id'], [1]], { schema: { type: 'object' } })).diagnostics[0]!.hint!,
      /describes the whole output/,
    );
  });

  it('reads each draft by its own rules', async () => {
    const rows = [['pair', '[]', '1', 2, 3]];
    const [head, rest] = [[{ type: 'integer' }, { type: 'string' }], { maximum: 2 }];
    const drafts = {
      'http://json-schema.org/draft-07/schema#': { items: head, additionalItems: rest },
      'https://json-schema.org/draft/2019-09/schema': { items: head, unevaluatedItems: rest },
      'https://json-schema.org/draft/2020-12/schema': { prefixItems: head, items: rest },
    };
    for (const [$schema, pair] of Object.entries(drafts)) {
      const { data, codes } = await convert(rows, { schema: { $schema, properties: { pair } } });
      assert.deepEqual([data.pair, codes], [[1, '2', 3], ['E1 out-of-range']]);
    }
  });

  it('checks x-unique across records, at any depth and in lists', async () => {
    const schema = listOf({
      name: { 'x-unique': true },
      info: { properties: { codes: { type: 'array', items: { type: 'integer' }, 'x-unique': true } } },
    });
    const { messages } = await table(
      [
        ['name', 'info.codes'],
        ['a', '1,1,2'],
        ['b', '3'],
        ['a', '4,2'],
      ],
      { schema },
    );
    assert.deepEqual(messages, [
      'A4 "a" must be unique, but is also in A2 (column name)',
      'B4 2 must be unique, but is also in B2 (info.codes[1])',
    ]);
  });
});

describe('transform', () => {
  const rows = [
    ['id', 'price'],
    [1, 5],
    [2, -1],
    [3, '7 gold'],
  ];
  const parse = (record) => ({ ...record, price: Number.parseInt(record.price, 10) });

  it('runs before validation, and errors still find their cells after a sort or a copy', async () => {
    for (const transform of [
      (data) => data.map(parse).toReversed(),
      (data) => data.map((record) => Object.assign(record, parse(record))).slice(1),
    ]) {
      assert.deepEqual((await table(rows, { schema: listOf({ price }), transform })).codes, ['B3 out-of-range']);
    }
  });

  it('may be async and change the shape', async () => {
    assert.deepEqual(await clean(table([['id'], [1]], { transform: async ([first]) => first })), { id: 1 });
  });

  it('fails when it throws or returns what JSON cannot hold', async () => {
    for (const transform of [() => assert.fail('no'), () => {}, () => ({ a: Number.NaN }), () => new Map()]) {
      assert.deepEqual((await table([['id'], [1]], { transform })).codes, ['transform-failed']);
    }
  });
});
