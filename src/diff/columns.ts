// Finds the changes that concern a whole column, so that a renamed header is one change and not one for each record.
import { ensure, getOwn, getPath, isObject, type Json, type JsonObject, setOwn } from '../model/json.js';
import { formatPath } from '../model/key-path.js';

export interface ColumnChange {
  /** Its path in the old records. */
  path: string[];
  /** Its path now, if it was renamed. */
  renamedTo?: string[];
  /** The values that it had, and how many records had one. */
  values: Json[];
}

/** Two columns are one if this share of their values is the same. */
const SAME_VALUES = 0.6;

/** The values of some records, by the paths that lead to them through objects. */
export function columnsIn(records: readonly Json[]): Map<string, { path: string[]; values: Json[] }> {
  const columns = new Map<string, { path: string[]; values: Json[] }>();
  const visit = (object: JsonObject, above: readonly string[]): void => {
    for (const name in object) {
      const value = object[name]!;
      if (isObject(value)) visit(value, [...above, name]);
      else if (value !== null)
        ensure(columns, formatPath([...above, name]), () => ({ path: [...above, name], values: [] })).values.push(
          value,
        );
    }
  };
  for (const record of records) if (isObject(record)) visit(record, []);
  return columns;
}

const textOf = (value: Json): string =>
  JSON.stringify(value)
    .replaceAll(/["[\]\s]/g, '')
    .replaceAll(/[;|]/g, ',');

/** The share of some values that others have too. Types do not count, as a renamed column may have lost its own. */
export function likeness(values: readonly Json[], others: readonly Json[]): number {
  const known = new Set(others.map(textOf));
  return values.filter((value) => known.has(textOf(value))).length / values.length;
}

/**
 * The columns of the old records that the new ones have lost. `isLost` says so for one that has no value left, or only
 * its default. Each is matched to the new column that has its values, if there is one.
 */
export function lostColumns(
  before: readonly Json[],
  after: readonly Json[],
  isLost: (path: readonly string[], was: readonly Json[], now: readonly Json[]) => boolean,
): ColumnChange[] {
  const [old, current] = [columnsIn(before), columnsIn(after)];
  const added = new Set([...current].flatMap(([name, column]) => (old.has(name) ? [] : column)));
  return [...old].flatMap(([name, { path, values }]) => {
    if (!isLost(path, values, current.get(name)?.values ?? [])) return [];
    const [twin] = [...added].toSorted((a, b) => likeness(values, b.values) - likeness(values, a.values));
    if (!twin || likeness(values, twin.values) < SAME_VALUES) return { path, values };
    added.delete(twin);
    return { path, values, renamedTo: twin.path };
  });
}

/**
 * The columns whose values now stand under the name of another old column, as they do when names are swapped or shifted.
 * A single column that was copied over another and then refilled is an ordinary edit, and does not count.
 */
export function displacedColumns(before: readonly Json[], after: readonly Json[]): Required<ColumnChange>[] {
  const [old, current] = [columnsIn(before), columnsIn(after)];
  const isSame = (a: readonly Json[], b: readonly Json[] = []): boolean =>
    a.filter((value, i) => i < b.length && (value === b[i] || textOf(value) === textOf(b[i]!))).length >
    Math.max(a.length, b.length) * SAME_VALUES;
  const changed = [...old].filter(([name, { values }]) => !isSame(values, current.get(name)?.values));
  const moves = changed.flatMap(([, { path, values }]) => {
    const isVaried = values.some((value) => textOf(value) !== textOf(values[0]!));
    const [, other] = (isVaried && changed.find(([name]) => isSame(values, current.get(name)?.values))) || [];
    return other ? { path, values, renamedTo: other.path } : [];
  });
  return moves.length > 1 || moves.some(({ path }) => !current.has(formatPath(path))) ? moves : [];
}

/** A copy of an old record as it would be after some changes to its columns. */
export function afterColumnChanges(record: Json, changes: readonly ColumnChange[]): Json {
  return changes.reduce((changed, { path, renamedTo }) => {
    const value = getPath(changed, path);
    const without = withValue(changed, path, undefined) ?? {};
    return renamedTo && value !== undefined ? withValue(without, renamedTo, value)! : without;
  }, record);
}

/** An object that loses its last member is left out, as it is when all its cells are empty. */
function withValue(
  parent: Json | undefined,
  [step, ...rest]: readonly string[],
  value: Json | undefined,
): Json | undefined {
  if (step === undefined) return value;
  if (parent !== undefined && !isObject(parent)) return parent;
  const copy = { ...parent };
  const member = withValue(getOwn(parent, step), rest, value);
  if (member === undefined) delete copy[step];
  else setOwn(copy, step, member);
  return Object.keys(copy).length > 0 ? copy : undefined;
}
