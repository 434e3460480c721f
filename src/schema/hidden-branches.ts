import { isObject, type Json } from '../model/json.js';
import { atFragment, type SchemaObject } from '../model/schema.js';

/** A copy of a schema without the branches of unions that are kept from a target. */
export function withoutHiddenBranches(schema: SchemaObject, target: string): SchemaObject {
  const isHidden = (node: Json | undefined, seen: readonly Json[] = []): boolean => {
    if (!isObject(node) || seen.includes(node)) return false;
    const { 'x-targets': targets, $ref, allOf } = node;
    if (Array.isArray(targets) && !targets.includes(target)) return true;
    const parts = [
      typeof $ref === 'string' ? (atFragment(schema, $ref) as Json) : undefined,
      ...(Array.isArray(allOf) ? allOf : []),
    ];
    return parts.some((part) => isHidden(part, [...seen, node]));
  };
  const copy = (node: Json, keyword?: string): Json => {
    if (isObject(node)) return Object.fromEntries(Object.entries(node).map(([key, value]) => [key, copy(value, key)]));
    if (!Array.isArray(node)) return node;
    const visible = keyword === 'oneOf' || keyword === 'anyOf' ? node.find((branch) => !isHidden(branch)) : undefined;
    // A visible branch stands in for each hidden one, so that a `$ref` to another branch by its index stays right.
    return node.map((item) => copy(visible !== undefined && isHidden(item) ? visible : item));
  };
  return copy(schema as Json) as SchemaObject;
}
