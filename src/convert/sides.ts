// What each target gets of a table. Where that cannot be told for sure, the table is refused.
import { InputError } from '../model/diagnostic.js';
import { placeOf } from '../model/draft.js';
import { getOwn, getPath, isObject, isScalar, type Json, recordsOf, type Scalar, scalarsIn } from '../model/json.js';
import { formatPath, type Path } from '../model/key-path.js';
import { show } from '../model/text.js';
import type { Fits, Shape } from '../schema/shape.js';
import { forTarget } from '../schema/targets.js';
import type { Assembled } from './assemble.js';

/** A text this long that turns up inside another is no coincidence. */
const TELLING_LENGTH = 4;

/** The records and columns of a table, as its sheets have it, that go to one target. */
export function sideOf({ data, targets }: Assembled, shape: Shape, target: string, fits?: Fits): Json {
  if (!targets?.size) return forTarget(data, shape, target, fits);
  const goes = (record: Json): boolean => targets.get(record)?.includes(target) ?? true;
  const records = Array.isArray(data)
    ? data.filter(goes)
    : Object.fromEntries(Object.entries(data as object).filter(([, record]) => goes(record as Json)));
  return forTarget(records, shape, target, fits);
}

/** A keyed table shows its keys, so these cannot be kept from a target that gets anything of their records. */
export function withKeysChecked(side: Json, { data, tables, locate }: Assembled, target: string): Json {
  const keyPaths = tables.flatMap(({ key }) => (key ? [key] : []));
  if (!isObject(side) || keyPaths.length === 0) return side;
  const isBlank = (value: Json): boolean => isObject(value) && Object.values(value).every(isBlank);
  const kept = Object.entries(side).filter(([key, record]) => {
    const hidden = keyPaths.find(
      (path) => scalarsIn(getPath(data, [key, ...path]))[0] === key && getPath(record, path) === undefined,
    );
    if (!hidden || isBlank(record)) return !hidden;
    const message = `The column ${formatPath(hidden)} is kept from ${target}, but its values are the keys of that output`;
    throw new InputError(
      'target-lost',
      message,
      `Let it go to ${target} as well, or take another key.`,
      placeOf(locate([key, ...hidden])),
    );
  });
  return kept.length === recordsOf(side).length ? side : Object.fromEntries(kept);
}

/** Whether all of one value stands in another, in the same places. */
function isPartOf(part: Json, whole: Json | undefined): boolean {
  if (isObject(part))
    return isObject(whole) && Object.entries(part).every(([key, member]) => isPartOf(member, getOwn(whole, key)));
  if (!Array.isArray(part)) return part === whole || (part === null && whole !== undefined);
  if (!Array.isArray(whole)) return false;
  let at = 0;
  return part.every((item) => {
    while (at < whole.length) if (isPartOf(item, whole[at++])) return true;
    return false;
  });
}

function countScalars(data: Json): Map<string, number> {
  const counts = new Map<string, number>();
  for (const text of scalarsIn(data)) counts.set(text, (counts.get(text) ?? 0) + 1);
  return counts;
}

function* leavesOf(data: Json, path: Path = []): Generator<[Path, Scalar]> {
  if (isScalar(data)) yield [path, data];
  else if (data !== null)
    for (const [step, child] of Array.isArray(data) ? data.entries() : Object.entries(data))
      yield* leavesOf(child, [...path, step]);
}

export interface Transformed {
  /** The table as its sheets have it, and the target's side of that. */
  before: Assembled;
  side: Json;
  /** What the transform made of the whole and, unless it failed, of the side; both without what the schema hides. */
  ofWhole: Json;
  ofSide?: Json;
}

/**
 * A sheet's marks name columns and rows that a transform may move anywhere, so it is run on the target's side alone too.
 * If that only leaves things out, it is the answer. If not, the transform computes from what is hidden, and its whole
 * result will do as long as no hidden value shows in it.
 */
export function sideAfterTransform({ before, side, ofWhole, ofSide }: Transformed, target: string): Json {
  if (ofSide !== undefined && isPartOf(ofSide, ofWhole)) return ofSide;
  const [all, shown, made, due] = [before.data, side, ofWhole, ofSide ?? side].map(countScalars) as Map<
    string,
    number
  >[];
  const surplus = new Set([...made!].flatMap(([text, count]) => (count > (due!.get(text) ?? 0) ? text : [])));
  const joined = [...surplus].filter((text) => Number.isNaN(Number(text))).join('\n');
  for (const [path, value] of leavesOf(before.data)) {
    const text = String(value);
    if (all!.get(text) === shown!.get(text)) continue;
    const isInText = text.length >= TELLING_LENGTH && !shown!.has(text) && joined.includes(text);
    if (!isInText && !surplus.has(text)) continue;
    const message = `${show(value)} is kept from ${target}, but the transform puts it into that output`;
    const hint =
      "Have the transform leave it out where its column or row is missing, or move the mark from the sheet to `x-targets` in the task's schema.";
    throw new InputError('target-lost', message, hint, placeOf(before.locate(path)));
  }
  return ofWhole;
}
