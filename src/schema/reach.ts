import { atFragment, eachSchema, isSchemaObject, type SchemaObject } from '../model/schema.js';
import { isDecidable } from './branches.js';
import { Shape } from './shape.js';

const ACTIVE = ['x-ref', 'x-asset', 'x-unique', 'x-targets'];
const UNFOLLOWED = [
  'dependencies',
  'dependentSchemas',
  'unevaluatedProperties',
  'unevaluatedItems',
  'not',
  'if',
  'contains',
];

/** Throws for one of our keywords in a place that only ajv goes into: a link would go unchecked, or a secret out. */
export function checkReach(root: SchemaObject): void {
  const search = (start: unknown, under: string, seen: Set<unknown>): void =>
    eachSchema(start, (node) => {
      const keyword = ACTIVE.find((name) => node[name] !== undefined);
      if (keyword) throw new Error(`${keyword} has no effect under "${under}"; put it on the property itself`);
      const target = node.$ref === undefined ? undefined : atFragment(root, node.$ref);
      if (target && !seen.has(target)) search(target, under, seen.add(target));
    });
  eachSchema(root, (node) => {
    const isOpenIf = isSchemaObject(node.if) && !isDecidable(new Shape(root, [node.if]));
    for (const keyword of [...UNFOLLOWED, ...(isOpenIf ? ['then', 'else'] : [])]) {
      search(node[keyword], keyword, new Set());
    }
  });
}
