import { InputError, ReasonError, reasonOf } from '../model/diagnostic.js';
import { findKeyColumn } from '../model/id-column.js';
import { getOwn, isObject, type Json, parseJson, scalarsIn } from '../model/json.js';
import type { Path, Step } from '../model/key-path.js';
import type { Link } from '../model/link.js';
import { m } from '../words/message.js';
import type { Assembled } from './assemble.js';

function refuseNonJson(key: string, value: unknown): unknown {
  const isLost = typeof value === 'function' || value instanceof Map || value instanceof Set;
  if (isLost)
    throw new ReasonError(m('convert.returnedObject', { type: value.constructor.name, key: JSON.stringify(key) }));
  if (typeof value === 'number' && !Number.isFinite(value))
    throw new ReasonError(m('convert.returnedNumber', { value, key: JSON.stringify(key) }));
  return value;
}

const entriesOf = (data: Json): [Step, Json][] =>
  Array.isArray(data) ? [...data.entries()] : Object.entries(isObject(data) ? data : {});

export type Transform = (data: Json) => unknown;

/** What a transform returns, and that as JSON would hold it. */
export async function runTransform(original: Json, transform: Transform): Promise<{ returned: unknown; data: Json }> {
  try {
    const returned: unknown = await transform(original);
    if (returned === undefined) throw new ReasonError(m('convert.returnedNothing'));
    return { returned, data: parseJson(JSON.stringify(returned, refuseNonJson)) };
  } catch (thrown) {
    const hint = m('convert.transformFailedHint');
    throw new InputError('transform-failed', m('convert.transformFailed', { reason: reasonOf(thrown) }), hint);
  }
}

/** Runs a task's `transform`, and keeps the way back to the cells as far as it can be known. `carries` says whether a sheet's link is still in the data. */
export async function applyTransform(
  before: Assembled,
  transform: Transform,
  keepsOriginal = false,
): Promise<Assembled & { carries: (link: Link) => boolean }> {
  // The sheets' own links and marks are about the data as it was.
  const original =
    keepsOriginal || before.sheetSchema || before.targets?.size ? structuredClone(before.data) : before.data;
  const entries = entriesOf(original);
  // The function may sort, filter and change the records in place, so take note of them first.
  const byIdentity = new Map<unknown, Step>(
    entries.flatMap(([step, value]) => (typeof value === 'object' ? [[value, step]] : [])),
  );
  const records = entries.map(([, value]) => value);
  const idColumn = before.split && findKeyColumn(records);
  const byId = new Map(idColumn === undefined ? [] : entries.map(([step, record]) => [getOwn(record, idColumn), step]));
  const { returned, data } = await runTransform(original, transform);

  /** The path that a value had before. A wrong cell is worse than none, so a list's index alone is not trusted. */
  const pathBefore = (path: Path): Path => {
    let value = returned as Json | undefined;
    for (const [depth, step] of path.entries()) {
      value = getOwn(value, step);
      const id = idColumn === undefined || depth > 0 ? undefined : getOwn(value, idColumn);
      const known = byIdentity.get(value) ?? (id === undefined ? undefined : byId.get(id));
      if (known !== undefined) return [known, ...path.slice(depth + 1)];
    }
    return isObject(original) && isObject(data) ? path : [];
  };

  // If every record can be traced, one that is left over was dropped. If not, its values may have gone anywhere.
  const traced = entriesOf(data).map(([step, record]) => [pathBefore([step])[0], record] as const);
  const isTraced =
    before.split !== undefined &&
    traced.every(([step]) => step !== undefined && getOwn(before.data, step) !== undefined);
  const kept = new Set(traced.map(([step]) => step));
  let words: Set<string> | undefined;
  const wordsOf = (text: string): string[] => [
    text,
    ...(text.match(/\p{L}+|\p{N}+/gu) ?? []),
    ...text.split(/[\s,;:|/]+/),
  ];
  return {
    ...before,
    data,
    locate: (path) => before.locate(pathBefore(path)),
    split: undefined,
    schemaOf: undefined,
    targets: undefined,
    carries: ({ value, path }) =>
      isTraced ? kept.has(path[0]) : (words ??= new Set(scalarsIn(data).flatMap(wordsOf))).has(value),
  };
}
