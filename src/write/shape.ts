// Arranges a table's records as an output wants them, and takes that arrangement apart again.
import { findKeyColumn } from '../model/id-column.js';
import { getOwn, getPath, isObject, isScalar, type Json, type JsonObject, setOwn } from '../model/json.js';
import type { Path } from '../model/key-path.js';
import type { OutputShape, TableKey } from '../model/output-shape.js';

/** `order` lists the keys of a keyed table by their rows, as an object puts whole numbers first. */
export function applyShape(data: Json, shape: OutputShape, order: readonly string[] = []): Json {
  const { array, omitKey, column, fields, wrap = [], key } = shape;
  const isReduced = omitKey === true || column !== undefined || fields !== undefined;
  const reduce = (record: Json): Json | undefined => {
    if (column !== undefined) return getOwn(record, column);
    if (fields) return picked(record, Object.entries(fields));
    return omitKey && typeof key === 'object' ? without(record, key.path) : record;
  };
  let arranged = data;
  if (Array.isArray(data)) arranged = isReduced ? data.map((record) => reduce(record) ?? null) : data;
  else if (isObject(data) && array) arranged = keysInOrder(data, order).map((id) => reduce(data[id]!) ?? null);
  else if (isObject(data) && isReduced) arranged = mapMembers(data, reduce);
  return wrap.reduceRight<Json>((inner, name) => Object.fromEntries([[name, inner]]), arranged);
}

export function keysInOrder(data: JsonObject, order: readonly string[]): string[] {
  return [...new Set([...order.filter((id) => Object.hasOwn(data, id)), ...Object.keys(data)])];
}

/** The records in a file's data. Nothing, if it has another shape. Values that stand for empty cells stay. */
export function undoShape(written: Json, shape: OutputShape): Json | undefined {
  const { array, omitKey, column, fields, wrap = [], key } = shape;
  const arranged = getPath(written, wrap);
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
