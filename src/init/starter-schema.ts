import { findKeyColumn, idColumnOf, namesEach } from '../model/id-column.js';
import { getOwn } from '../model/json.js';
import { eachSchema, isSchemaObject, type SchemaObject } from '../model/schema.js';
import { inferSchema, tableSchema } from '../schema/infer.js';
import type { Trial } from './trial.js';

export interface Starter {
  /** Nothing, if the sheets say it all. */
  schema?: SchemaObject;
  key?: string;
  /** The id column, if its values repeat or are missing, so that the table is a list. */
  unfitId?: string;
}

/** What stays true when a designer changes values: that a number is a number, but not that it is whole, or there. */
function loosely(schema: SchemaObject): SchemaObject {
  eachSchema(schema, (node) => {
    const types = [...new Set([node.type ?? []].flat().map((type) => (type === 'integer' ? 'number' : type)))];
    delete node.required;
    // A type for both would switch off the warnings about a word or a text among numbers, which are most likely typos.
    if (types.filter((type) => type !== 'null').length === 1) node.type = types.length > 1 ? types : types[0];
    else delete node.type;
  });
  return schema;
}

/** The schema to start a table with. Its sheets are all read in one way. The columns of `translations` are no fields. */
export function starterOf(trials: readonly Trial[], title: string, translations?: ReadonlySet<string>): Starter {
  const head = { $schema: 'http://json-schema.org/draft-07/schema#', title };
  const [{ format, columns, data, isKeyedBySheet }] = trials as [Trial];
  if (format.layout !== 'table') return { schema: { ...head, ...loosely(inferSchema([data])) } };

  const records = trials.flatMap((trial) => trial.records);
  const id = idColumnOf(columns);
  const isStated = (name: string): boolean =>
    trials.some(({ typed }) => {
      const column = Object.hasOwn(typed, name) ? typed[name] : undefined;
      return (
        isSchemaObject(column) &&
        column.type !== undefined &&
        (format.convention !== undefined || column.type !== 'object')
      );
    });
  const hasTypeRow = format.convention?.rows.includes('types') === true;
  const inferred = Object.entries(hasTypeRow ? {} : (loosely(inferSchema(records)).properties ?? {})).filter(
    ([name]) => !isStated(name) && !translations?.has(name),
  );
  // Luban's types from outside the sheet are errors unless the schema has a type for their columns.
  const hasForeignTypes = trials.some(
    ({ diagnostics }) => !format.convention && diagnostics.some(({ code }) => code === 'unknown-type'),
  );
  const foreign = hasForeignTypes
    ? columns
        .filter((name) => !isStated(name))
        .map((name) => {
          const seen = inferSchema(
            records.flatMap((record) => (getOwn(record, name) === undefined ? [] : [getOwn(record, name)!])),
          );
          return [name, { type: seen.type ?? ['string', 'number', 'boolean', 'array', 'object'] }] as const;
        })
    : [];
  const lists = trials.flatMap((trial) => Object.entries(trial.listSchemas));
  const properties = Object.fromEntries([...inferred, ...foreign, ...lists]) as Record<string, SchemaObject>;

  const isDescribed = Object.keys(properties).length > 0;
  const found =
    id === undefined
      ? isDescribed && records.length > 1
        ? findKeyColumn(records)
        : undefined
      : namesEach(records, id)
        ? id
        : undefined;
  const key = id !== undefined || found === columns[0] ? found : undefined;
  const unfitId = key === undefined && !isKeyedBySheet ? id : undefined;
  if (!isDescribed && unfitId === undefined) return { key };
  if (key !== undefined && properties[key]?.type === 'number') properties[key] = { type: 'integer' };
  const record: SchemaObject = { type: 'object', ...(isDescribed && { properties }) };
  return { schema: { ...head, ...tableSchema(record, key !== undefined || isKeyedBySheet) }, key, unfitId };
}
