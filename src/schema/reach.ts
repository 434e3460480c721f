import { ReasonError } from '../model/diagnostic.js';
import { atFragment, eachSchema, isSchemaObject, type SchemaObject } from '../model/schema.js';
import { m } from '../words/message.js';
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

/** Throws if one of our keywords is in a place that only ajv visits, where a link would go unchecked or a hidden value be exported. */
export function checkReach(root: SchemaObject): void {
  const search = (start: unknown, under: string, seen: Set<unknown>): void =>
    eachSchema(start, (node) => {
      const keyword = ACTIVE.find((name) => node[name] !== undefined);
      if (keyword) throw new ReasonError(m('schema.keywordHasNoEffect', { keyword, under }));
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
