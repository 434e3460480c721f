import assert from 'node:assert/strict';
import { Ajv } from 'ajv';
import { Ajv2020 } from 'ajv/dist/2020.js';
import * as fc from 'fast-check';
import { proofFor } from '../../src/schema/plain.js';

const name = fc.constantFrom('a', 'b', 'toString');
const scalar = fc.constantFrom(null, true, 0, 1, 2, 1.5, -1, '', 'a', 'ab', '😀', '😀😀', 'a😀');
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    scalar,
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(name, tie('value'), { noNullPrototype: true }),
  ),
}));
const type = fc.constantFrom('string', 'integer', 'number', 'boolean', 'null', 'array', 'object');
const sometimes = (arbitrary) => fc.oneof({ weight: 6, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary });
const numbers = 'minimum maximum exclusiveMinimum exclusiveMaximum minLength maxLength minItems maxItems'.split(' ');
const { schema } = fc.letrec((tie) => {
  const inner = fc.oneof({ maxDepth: 2 }, fc.boolean(), fc.constant({ $ref: '#/$defs/n' }), tie('schema'));
  const keywords = {
    ...Object.fromEntries(numbers.map((keyword) => [keyword, fc.constantFrom(0, 1, 1, 2, 2, 2, 3, -1, 1.5, '1')])),
    type: fc.oneof(type, fc.array(type, { maxLength: 2 })),
    enum: fc.array(scalar, { maxLength: 6 }),
    const: scalar,
    required: fc.array(name, { maxLength: 2 }),
    items: inner,
    properties: fc.dictionary(name, inner),
    additionalProperties: inner,
  };
  return { schema: fc.record(Object.fromEntries(Object.entries(keywords).map(([key, of]) => [key, sometimes(of)]))) };
});

describe('plain schemas', () => {
  it('are valid by ajv, and accept just what it accepts', () => {
    const options = { strict: false, ownProperties: true, logger: false as const };
    const judges = [new Ajv(options), new Ajv2020(options)];
    const verdicts = { true: 0, false: 0 };
    const property = fc.property(schema, fc.array(value, { minLength: 20 }), fc.nat(1), (made, values, draft) => {
      const root = JSON.parse(JSON.stringify({ ...made, $defs: { n: { type: 'integer', minimum: 1 } } }));
      const proof = proofFor(root);
      if (!proof) return;
      const check = judges[draft]!.compile(root);
      for (const data of values) {
        assert.equal(proof(data), check(data), JSON.stringify(data));
        verdicts[String(proof(data))]++;
      }
    });
    fc.assert(property, { seed: 5, numRuns: 500 });
    assert.ok(verdicts.true > 1000 && verdicts.false > 1000);
  });

  it('leave any other keyword, and a schema that refers to itself, to ajv', () => {
    const looping = { $ref: '#/$defs/a', $defs: { a: { items: { $ref: '#/$defs/a' } } } };
    for (const other of [{ pattern: 'a' }, { items: [{}] }, { type: 'int' }, { $schema: 'draft-04' }, looping])
      assert.equal(proofFor(other), undefined);
  });
});
