// Learns the schema of a record from the sheet's records and the exported ones that were made from them.
import { getOwn, isObject, isScalar, type Json, sameJson } from '../../model/json.js';
import { type SchemaObject, typeOf } from '../../model/schema.js';
import type { Shape } from '../../schema/shape.js';
import { type CellTypes, type Example, typesOf } from './cell-types.js';

/** One value at three stages: as its cell has it, as the sheet's own type makes it, and as it was exported. */
export interface Observation {
  raw: Json | undefined;
  typed: Json | undefined;
  wanted: Json | undefined;
}

export const within = ({ raw, typed, wanted }: Observation, step: string | number): Observation => ({
  raw: getOwn(raw, step),
  typed: getOwn(typed, step),
  wanted: getOwn(wanted, step),
});

/**
 * What a schema has to say about a value for it to come out as it was exported. Where the sheet has `stated` a type, that is
 * nothing unless it gives other values. Empty cells are not looked at.
 */
export function learnValue(all: readonly Observation[], types: CellTypes, stated: Shape): SchemaObject | undefined {
  const filled = all.filter(({ raw, wanted }) => raw !== undefined && raw !== null && wanted !== undefined);
  if (filled.length === 0) return undefined;
  if (filled.every(({ raw }) => isObject(raw))) {
    const names = [...new Set(filled.flatMap(({ raw }) => Object.keys(raw!)))];
    const learnt = names.map(
      (name) =>
        [
          name,
          learnValue(
            filled.map((found) => within(found, name)),
            types,
            stated.child(name),
          ),
        ] as const,
    );
    const properties = learnt.filter((entry): entry is [string, SchemaObject] => entry[1] !== undefined);
    return properties.length > 0 ? { type: 'object', properties: Object.fromEntries(properties) } : undefined;
  }
  if (filled.every(({ raw }) => Array.isArray(raw))) {
    const items = learnValue(
      filled.flatMap((found) => (found.raw as Json[]).map((_, i) => within(found, i))),
      types,
      stated.child(0),
    );
    return items && { type: 'array', items };
  }

  // Only under text does a cell with nothing but spaces count as filled.
  const isText =
    filled.every(({ wanted }) => typeof wanted === 'string') &&
    filled.some(({ raw }) => typeof raw === 'string' && raw.trim() !== '');
  const cells = filled.filter(({ raw }) => isScalar(raw) && (isText || String(raw).trim() !== ''));
  const hasTypes = stated.types !== undefined;
  // A value that its type refuses stays as it is, which may be just how it was exported.
  const missed = cells.filter(
    ({ typed = null, wanted }) => !sameJson(typed, wanted) || !stated.allows(typeOf(typed)),
  ).length;
  if (missed === 0) return hasTypes || cells.length === 0 ? undefined : typesOf(cells.map(({ wanted }) => wanted!));
  const examples = cells.map(({ raw, wanted }) => [raw, wanted] as Example);
  const schema = types.learn(examples);
  return types.misses(schema, examples).length < missed + Number(!hasTypes) ? schema : undefined;
}
