// Arranges a table's records as an output wants them, and takes that arrangement apart again.
import { findKeyColumn } from '../model/id-column.js';
import { getOwn, getPath, isObject, isScalar, type Json, type JsonObject, recordsOf, setOwn } from '../model/json.js';
import type { Path } from '../model/key-path.js';
import type { OutputShape, TableKey } from '../model/output-shape.js';

/** `order` lists the keys of a keyed table by their rows, as an object puts whole numbers first. */
export function applyShape(data: Json, shape: OutputShape, order: readonly string[] = []): Json {
  const { array, single, omitKey, column, fields, wrap = [], beside, key } = shape;
  const isReduced = omitKey === true || column !== undefined || fields !== undefined;
  const reduce = (record: Json): Json | undefined => {
    if (column !== undefined) return getOwn(record, column);
    if (fields) return picked(record, Object.entries(fields));
    return omitKey && typeof key === 'object' ? without(record, key.path) : record;
  };
  let arranged = data;
  if (single) arranged = reduce(recordsOf(data)[0] ?? {}) ?? null;
  else if (Array.isArray(data)) arranged = isReduced ? data.map((record) => reduce(record) ?? null) : data;
  else if (isObject(data) && array) arranged = keysInOrder(data, order).map((id) => reduce(data[id]!) ?? null);
  else if (isObject(data) && isReduced) arranged = mapMembers(data, reduce);
  const wrapped = wrap.reduceRight<Json>((inner, name) => Object.fromEntries([[name, inner]]), arranged);
  return beside && isObject(wrapped) ? { ...beside, ...wrapped } : wrapped;
}

/** Numbers come first, by their value, and then texts, by their code units. */
function compareKeys(a: Json | undefined, b: Json | undefined): number {
  if (typeof a === 'number' && typeof b === 'number') return a - b;
  if (typeof a === 'string' && typeof b === 'string') return Number(a > b) - Number(a < b);
  return Number(typeof b === 'number') - Number(typeof a === 'number');
}

export const ascends = (keys: readonly (Json | undefined)[]): boolean =>
  keys.every((key, i) => i === 0 || compareKeys(keys[i - 1], key) < 0);

/** The keys of a table, sorted by the values in its key column. */
export function sortedKeys(data: JsonObject, path: Path = []): string[] {
  const valueOf = (id: string): Json => {
    const value = getPath(data[id]!, path);
    return typeof value === 'number' ? value : id;
  };
  return Object.keys(data).toSorted((a, b) => compareKeys(valueOf(a), valueOf(b)));
}

export function keysInOrder(data: JsonObject, order: readonly string[]): string[] {
  return [...new Set([...order.filter((id) => Object.hasOwn(data, id)), ...Object.keys(data)])];
}

/** The records in a file's data. Nothing, if it has another shape. Values that stand for empty cells stay. */
export function undoShape(written: Json, shape: OutputShape): Json | undefined {
  const { single, array = single, omitKey, column, fields, wrap = [], key } = shape;
  const found = getPath(written, wrap);
  const arranged = single && isObject(found) ? [found] : found;
  const isPartial = column !== undefined || fields !== undefined;
  const expand = (value: Json, id: string): Json => {
    if (column !== undefined) return Object.fromEntries([[column, value]]);
    if (fields)
      return picked(
        value,
        Object.entries(fields).map(([field, source]) => [source, field]),
      );
    return typeof key === 'object' ? withKey(value, key, id) : value;
  };
  if (Array.isArray(arranged))
    return isPartial ? arranged.map((value) => expand(value, '')) : (array && key && keyed(arranged, key)) || arranged;
  return isObject(arranged) && (omitKey || isPartial) ? mapMembers(arranged, expand) : arranged;
}

function picked(record: Json, names: readonly (readonly [to: string, from: string])[]): JsonObject {
  return Object.fromEntries(
    names.flatMap(([to, from]) => (getOwn(record, from) === undefined ? [] : [[to, getOwn(record, from)!]])),
  );
}

/** The keys of the records in a file's array, in their order. */
export function orderIn(written: Json, { array, column, fields, wrap = [], key }: OutputShape): string[] {
  const records = getPath(written, wrap);
  if (!array || column !== undefined || fields || typeof key !== 'object' || !Array.isArray(records)) return [];
  return records.map((record) => idOf(record, key.path) ?? '');
}

function idOf(record: Json, path: Path): string | undefined {
  const id = getPath(record, path);
  return isScalar(id) ? String(id) : undefined;
}

function keyed(records: readonly Json[], key: TableKey | true): JsonObject | undefined {
  const path = key === true ? [findKeyColumn(records) ?? ''] : key.path;
  const data: JsonObject = {};
  for (const record of records) {
    const id = idOf(record, path);
    if (id === undefined || Object.hasOwn(data, id)) return undefined;
    setOwn(data, id, record);
  }
  return data;
}

function mapMembers(object: JsonObject, change: (value: Json, name: string) => Json | undefined): JsonObject {
  const changed: JsonObject = {};
  for (const name in object) {
    const value = change(object[name]!, name);
    if (value !== undefined) setOwn(changed, name, value);
  }
  return changed;
}

function without(record: Json, [step, ...rest]: Path): Json {
  if (!isObject(record)) return record;
  return mapMembers(record, (value, name) =>
    name !== step ? value : rest.length > 0 ? without(value, rest) : undefined,
  );
}

function withKey(record: Json, { path: [step, ...rest], isNumber }: TableKey, id: string): Json {
  if (!isObject(record) || typeof step !== 'string') return record;
  const value =
    rest.length > 0
      ? withKey(getOwn(record, step) ?? {}, { path: rest, isNumber }, id)
      : (isNumber ?? true) && String(Number(id)) === id
        ? Number(id)
        : id;
  const whole = { ...Object.fromEntries([[step, value]]), ...record };
  setOwn(whole, step, value);
  return whole;
}
