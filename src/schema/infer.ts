import { ensure, isObject, type Json } from '../model/json.js';
import { type SchemaObject, type TypeName, typeOf } from '../model/schema.js';

/** The narrowest plain schema that all the values fit. */
export function inferSchema(values: readonly Json[]): SchemaObject {
  const found = new Set(
    values.map((value): TypeName =>
      Number.isInteger(value) && !Number.isSafeInteger(value) ? 'number' : typeOf(value),
    ),
  );
  if (found.has('number')) found.delete('integer');
  const types = [...found].toSorted();
  const schema: SchemaObject = types.length === 0 ? {} : { type: types.length === 1 ? types[0] : types };
  if (found.has('array')) schema.items = inferSchema(values.filter((value) => Array.isArray(value)).flat());
  if (!found.has('object')) return schema;

  const objects = values.filter(isObject);
  const columns = new Map<string, Json[]>();
  for (const object of objects) for (const key in object) ensure(columns, key, () => []).push(object[key]!);
  // Keys that are all numbers are ids or levels, not names.
  if (columns.size > 0 && [...columns.keys()].every((key) => /^\d+$/.test(key))) {
    return { ...schema, additionalProperties: inferSchema([...columns.values()].flat()) };
  }
  const required = [...columns].flatMap(([key, column]) => (column.length === objects.length ? key : []));
  const properties = Object.fromEntries([...columns].map(([key, column]) => [key, inferSchema(column)]));
  return { ...schema, ...(required.length > 0 && { required }), properties };
}

/** The schema of a whole table, from that of one record. */
export function tableSchema(record: SchemaObject, keyed: boolean): SchemaObject {
  return keyed ? { type: 'object', additionalProperties: record } : { type: 'array', items: record };
}
