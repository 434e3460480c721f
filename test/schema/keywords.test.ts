import assert from 'node:assert/strict';
import { reasonOf } from '../../src/model/diagnostic.js';
import { Shape } from '../../src/schema/shape.js';
import { Validator } from '../../src/schema/validator.js';
import { loadLanguage, render } from '../../src/words/render.js';

await loadLanguage('zh');

const VALUES: [schema: object, value: any, english: string][] = [
  [{ not: { const: 1 } }, 1, '1 is not allowed here'],
  [{ items: [{}], additionalItems: false }, [1, 2], '[1,2] is too long'],
  [{ prefixItems: [{}], items: false }, [1, 2], '[1,2] is too long'],
  [{ prefixItems: [{}], unevaluatedItems: false }, [1, 2], '[1,2] is too long'],
  [
    { contains: { const: 3 } },
    [1],
    "[1] must contain at least 1 item of the kind that the schema's `contains` describes",
  ],
  [
    { contains: { const: 3 }, maxContains: 2 },
    [3, 3, 3],
    "[3,3,3] must contain from 1 to 2 items of the kind that the schema's `contains` describes",
  ],
  [{ format: 'date', formatMinimum: '2026-01-01' }, '2025-01-01', '"2025-01-01" is less than 2026-01-01'],
  [{ propertyNames: { pattern: '^a' } }, { b: 1 }, 'The key "b" is not in the expected form'],
  [{ propertyNames: { enum: ['a'] } }, { b: 1 }, 'The key "b" is not one of the allowed values'],
];

const SCHEMAS: [schema: object, english: string][] = [
  [{ minimum: 'a' }, '/minimum must be number'],
  [{ minLength: -1 }, '/minLength must be >= 0'],
  [{ anyOf: [] }, '/anyOf must not be empty'],
  [{ required: ['a', 'a'] }, '/required has the same item twice'],
  [{ type: 'int' }, '/type must be one of: array, boolean, integer, null, number, object, string'],
];

function assertWorded(text, english: string) {
  assert.equal(render(text), english);
  assert.match(render(text, 'zh'), /\p{Script=Han}/u);
  assert.doesNotMatch(render(text, 'zh'), /must/);
}

describe("ajv's errors in our own words", () => {
  for (const [rule, value, english] of VALUES)
    it(`describe a value that breaks ${JSON.stringify(rule)}`, () => {
      const schema = { properties: { field: { ...rule } } };
      const findings = new Validator(schema).run({ field: value }, Shape.of(schema));
      assert.equal(findings.length, 1);
      assertWorded(findings[0]!.message, english);
    });

  for (const [schema, english] of SCHEMAS)
    it(`describe the invalid schema ${JSON.stringify(schema)}`, () => {
      assert.throws(
        () => new Validator({ ...schema }),
        (thrown) => {
          assertWorded(reasonOf(thrown), english);
          return true;
        },
      );
    });
});
