import { type Locate, placeOf } from '../model/draft.js';
import { getOwn, isObject, isScalar, type Json, type JsonObject, recordsOf, sameJson } from '../model/json.js';
import { formatPath, type Path } from '../model/key-path.js';
import { type Change, type Difference, noDifference } from '../model/report.js';
import { countMoves, matchItems } from './match.js';

const COUNTED = { add: 'added', remove: 'removed', change: 'changed' } as const;

export interface Pairing {
  /** A value's place is its meaning. */
  isGrid?: boolean;
  /** The column that is known to name the records. */
  key?: string;
}

/** What changed between two versions of a table. All changes are counted; only the first `most` are listed. */
export function diff(
  before: Json | undefined,
  after: Json,
  locate: Locate,
  most = Infinity,
  { isGrid, key: keyColumn }: Pairing = {},
): Difference {
  const difference: Difference = { ...noDifference(), ...(before === undefined && { created: true }) };

  const note = (op: Change['op'], path: Path, from: Json | undefined, to: Json | undefined, record?: string): void => {
    difference.counts[COUNTED[op]]++;
    if (difference.changes.length >= most) return;
    // The index of a removed item belongs to another one now, and a removed record has no cell.
    const origin = op === 'remove' && typeof path.at(-1) === 'number' ? locate(path.slice(0, -1)) : locate(path);
    const place =
      op === 'remove' && (path.length === 1 || origin?.match === 'near') && origin?.match !== 'cell'
        ? {}
        : placeOf(origin);
    const values = { ...(from !== undefined && { from }), ...(to !== undefined && { to }) };
    difference.changes.push({
      op,
      path: formatPath(path),
      ...values,
      ...place,
      ...(record !== undefined && { record }),
    });
  };

  const compareObjects = (was: JsonObject, now: JsonObject, path: Path, record?: string): void => {
    for (const key in now) {
      const old = getOwn(was, key);
      if (old === undefined) note('add', [...path, key], undefined, now[key], record);
      else if (!sameJson(old, now[key])) compare(old, now[key]!, [...path, key], record);
    }
    for (const key in was) if (!Object.hasOwn(now, key)) note('remove', [...path, key], was[key], undefined, record);
  };

  const compareLists = (was: Json[], now: Json[], path: Path, record?: string): void => {
    const isRoot = path.length === 0;
    // In a row of plain values the position is the meaning.
    const isRow = !isRoot && was.length === now.length && now.every((item) => item === null || isScalar(item));
    const { partners, idColumn } =
      isRow || isGrid
        ? { partners: now.map((_, i) => (i < was.length ? i : -1)), idColumn: undefined }
        : matchItems(was, now, isRoot ? keyColumn : undefined);
    const moves = countMoves(partners);
    if (moves > 0 && !isRoot) return note('change', path, was, now, record);
    if (moves > 0) difference.reordered = moves;
    const nameOf = (item: Json): string | undefined => {
      const id = isRoot && idColumn !== undefined ? getOwn(item, idColumn) : undefined;
      return isScalar(id) ? `${idColumn} ${id}` : record;
    };
    for (const [i, item] of now.entries()) {
      const old = was[partners[i]!];
      if (old === undefined) note('add', [...path, i], undefined, item, nameOf(item));
      else if (!sameJson(old, item)) compare(old, item, [...path, i], nameOf(item));
    }
    const kept = new Set(partners);
    for (const [i, item] of was.entries())
      if (!kept.has(i)) note('remove', [...path, i], item, undefined, nameOf(item));
  };

  const compare = (was: Json, now: Json, path: Path, record?: string): void => {
    if (Array.isArray(was) && Array.isArray(now)) compareLists(was, now, path, record);
    else if (isObject(was) && isObject(now)) compareObjects(was, now, path, record);
    else if (was !== now) note('change', path, was, now, record);
  };

  // A table that has changed between a list and an object shares no record with its old self.
  const emptyLike = (data: Json): Json => (Array.isArray(data) ? [] : isObject(data) ? {} : null);
  const isReshaped = before !== undefined && !sameJson(emptyLike(before), emptyLike(after));
  if (before === undefined && most === 0)
    return { ...difference, counts: { ...difference.counts, added: recordsOf(after).length } };
  if (isReshaped) compare(before, emptyLike(before), []);
  compare(before === undefined || isReshaped ? emptyLike(after) : before, after, []);
  return difference;
}
