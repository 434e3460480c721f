import { findIdColumn } from '../diff/match.js';
import { InputError, messageOf } from '../model/diagnostic.js';
import { getOwn, isObject, type Json, parseJson } from '../model/json.js';
import type { Path, Step } from '../model/key-path.js';
import type { Task } from '../model/project.js';
import type { Assembled } from './assemble.js';

function refuseNonJson(key: string, value: unknown): unknown {
  const isLost = typeof value === 'function' || value instanceof Map || value instanceof Set;
  if (isLost || (typeof value === 'number' && !Number.isFinite(value))) {
    throw new Error(
      `it returned ${isLost ? `a ${value.constructor.name}` : value} under ${JSON.stringify(key)}, which JSON cannot hold`,
    );
  }
  return value;
}

/** Runs a task's `transform`, and keeps the way back to the cells as far as it can be known. */
export async function applyTransform(before: Assembled, transform: NonNullable<Task['transform']>): Promise<Assembled> {
  const original = before.data;
  const entries: [Step, Json][] = Array.isArray(original)
    ? [...original.entries()]
    : Object.entries(original as object);
  // The function may sort, filter and change the records in place, so take note of them first.
  const byIdentity = new Map<unknown, Step>(
    entries.flatMap(([step, value]) => (typeof value === 'object' ? [[value, step]] : [])),
  );
  const records = entries.map(([, value]) => value);
  const idColumn = before.split && findIdColumn(records, records);
  const byId = new Map(idColumn === undefined ? [] : entries.map(([step, record]) => [getOwn(record, idColumn), step]));

  let returned: unknown;
  let data: Json;
  try {
    returned = await transform(original);
    if (returned === undefined) throw new Error('it returned nothing');
    data = parseJson(JSON.stringify(returned, refuseNonJson));
  } catch (thrown) {
    const hint = "Mend the task's `transform` in the config, or the data that it trips over.";
    throw new InputError('transform-failed', `The transform failed: ${messageOf(thrown)}`, hint);
  }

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
  return { ...before, data, locate: (path) => before.locate(pathBefore(path)), split: undefined };
}
