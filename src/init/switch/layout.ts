// What an exported table says about a sheet's header: which columns are read, under which names, and what keys them.
import type { TaskConfig } from '../../config/types.js';
import type { Convention } from '../../model/convention.js';
import { idColumnOf, namesEach } from '../../model/id-column.js';
import { getOwn, isObject, type Json, type JsonObject, recordsOf } from '../../model/json.js';
import type { SchemaObject } from '../../model/schema.js';
import { ascends } from '../../write/shape.js';
import { filledIn } from '../columns.js';
import type { Surveyed } from '../survey.js';
import { type Column, columnsOf, columnWith, matchColumns, needsHeader } from './columns.js';
import { type ExportedTable, VALUE } from './exports.js';
import type { Source } from './model.js';
import { nameLikeness } from './views.js';

/** An exported table, with its values under the names that the whole table has for them. */
export interface Wanted {
  exported: ExportedTable;
  records: JsonObject[];
  fields: string[];
  /** The field that it holds alone. */
  column?: string;
  /** The field that each of its own is taken from, where other exports fill those from other columns. */
  renamed?: Record<string, string>;
}

/** The columns of a record, and the schema that names them. */
export interface RecordLayout {
  columns: Column[];
  /** The field that each exported column is read into. */
  fields: Map<Column, string>;
  properties: Map<string, SchemaObject>;
  /** The headers of the columns that have values and were not exported. */
  ignored: string[];
}

export interface TableLayout extends RecordLayout {
  wanted: Wanted[];
  key?: string;
  children: Map<string, ChildLayout>;
}

export interface ChildLayout extends RecordLayout {
  sheet: Surveyed;
  options: NonNullable<TaskConfig['children']>[string];
}

export function layoutOf({ views, exports, split }: Source, convention: Convention): TableLayout {
  const columns = columnsOf(
    views.map(({ upright }) => upright),
    convention,
  )
    .filter(({ name }) => !split?.translations.has(name))
    .map((column) => ({ ...column, own: split?.fields.get(column.name) ?? column.own }));
  const selections = selectionsIn(exports, columns);
  const whole = exports.filter((exported) => !exported.isColumn && !selections.has(exported));
  const records = whole.flatMap((exported) => exported.records);
  const allFields = [...new Set(whole.flatMap((exported) => exported.fields))];
  const fields = matchColumns(columns, records, allFields);
  const keep = (column: Column | undefined): string | undefined => {
    if (column && !fields.has(column)) fields.set(column, column.own ?? column.name);
    return column && fields.get(column);
  };
  // A table with no records shows nothing of its columns.
  if (exports.every((exported) => exported.records.length === 0))
    for (const column of columns) if (column.own) keep(column);

  const ids = exports.find((exported) => exported.ids?.length)?.ids;
  const idName = idColumnOf(columns.map((column) => fields.get(column) ?? column.own ?? ''));
  const idColumn = columns.find((column) => (fields.get(column) ?? column.own) === idName);
  const keyColumn = ids && columnWith(ids, [...(idColumn ? [idColumn] : []), ...columns]);
  const wanted = exports.map((exported): Wanted => {
    const selection = selections.get(exported);
    if (selection) {
      const names = [...selection].map(([column, field]) => [field, keep(column)!] as const);
      const rename = (record: JsonObject): JsonObject =>
        Object.fromEntries(names.flatMap(([from, to]) => (Object.hasOwn(record, from) ? [[to, record[from]!]] : [])));
      return {
        exported,
        renamed: Object.fromEntries(names),
        fields: names.map(([, to]) => to),
        records: exported.records.map(rename),
      };
    }
    if (!exported.isColumn) return { exported, records: exported.records, fields: exported.fields };
    const others = columns.filter((column) => !exported.ids || column !== keyColumn);
    const column = keep(columnWith(recordsOf(exported.value), others)) ?? VALUE;
    return {
      exported,
      column,
      fields: [column],
      records: exported.records.map((record) => Object.fromEntries([[column, record[VALUE]!]])),
    };
  });
  // An output that holds some columns takes nothing away from the others.
  if (whole.length === 0)
    for (const column of columns) if (column.own && /^[\p{L}\p{N}_ ]+$/u.test(column.name)) keep(column);
  const isOwnIdKey =
    idColumn && fields.has(idColumn) && whole.every((exported) => namesEach(exported.records, idName!));
  // An array that is sorted by its first column, where the rows are not, is keyed by that.
  const [leader] = columns.filter((column) => fields.has(column));
  const isSortedBy = (column: Column): boolean =>
    whole.some(
      (exported) =>
        exported.records.length > 2 && ascends(exported.records.map((record) => getOwn(record, fields.get(column)!))),
    ) && !ascends(filledIn([column]));
  const key =
    keep(keyColumn) ??
    ((whole.length > 0 && isOwnIdKey) || exports.some((exported) => exported.ids) ? idName : undefined) ??
    (leader && isSortedBy(leader) ? fields.get(leader) : undefined);

  const children = new Map<string, ChildLayout>();
  const parentKey = key ?? fields.get(columns[0]!);
  for (const field of allFields.filter((name) => ![...fields.values()].includes(name))) {
    const child =
      views.length === 1 &&
      parentKey !== undefined &&
      childOf(views[0]!.source, field, records, ids, parentKey, convention);
    if (child) children.set(field, child);
  }
  const layout = recordLayout(columns, fields, records);
  for (const field of allFields.filter((name) => ![...fields.values()].includes(name) && !children.has(name))) {
    const value = constantOf(field, whole, views[0]!.source);
    if (value !== undefined) layout.properties.set(field, { default: value });
  }
  return { ...layout, wanted, key: children.size > 0 ? parentKey : key, children };
}

/** The value of a field that has no column, if the exporter gives every record the table's name there, as a type tag. */
function constantOf(field: string, exports: readonly ExportedTable[], sheet: Surveyed): string | undefined {
  const [value, ...others] = new Set(exports.flatMap(({ records }) => records.map((record) => getOwn(record, field))));
  return others.length === 0 && typeof value === 'string' && nameLikeness(value, sheet) > 0 ? value : undefined;
}

/** The columns of each export, if some field comes from another column in each, as a text does in a file for each language. */
function selectionsIn(
  exports: readonly ExportedTable[],
  columns: readonly Column[],
): Map<ExportedTable, Map<Column, string>> {
  const tables = exports.filter(({ isColumn }) => !isColumn);
  const all = new Map(
    (tables.length > 1 ? tables : []).map((table) => [table, matchColumns(columns, table.records, table.fields)]),
  );
  const pairs = [...all.values()].flatMap((matched) => [...matched]);
  const isContested = ([column, field]: [Column, string]): boolean =>
    [...all.values()].some((matched) => [...matched.values()].includes(field) && matched.get(column) !== field);
  if (!pairs.some(isContested)) all.clear();
  return all;
}

function recordLayout(columns: Column[], fields: Map<Column, string>, records: readonly Json[]): RecordLayout {
  const properties = new Map<string, SchemaObject>();
  for (const [column, field] of columns.flatMap((found) =>
    fields.has(found) ? [[found, fields.get(found)!] as const] : [],
  )) {
    const isExported = records.some((record) => getOwn(record, field) !== undefined);
    if (isExported ? needsHeader(column, field, records) : column.own === undefined)
      properties.set(field, { 'x-column-header': column.name });
    // A header takes the spelling of the schema's property.
    else if (column.own !== field) properties.set(field, {});
  }
  const ignored = columns.filter(
    (column) => !fields.has(column) && column.own !== undefined && filledIn([column]).length > 0,
  );
  return { columns, fields, properties, ignored: ignored.map(({ name }) => name) };
}

/** The sheet beside a table that holds the objects in one of its lists, and names each one's parent. */
function childOf(
  parent: Surveyed,
  field: string,
  records: readonly JsonObject[],
  ids: readonly string[] | undefined,
  key: string,
  convention: Convention,
): ChildLayout | undefined {
  const lists = records
    .map((record) => getOwn(record, field))
    .map((list) => (Array.isArray(list) ? list.filter(isObject) : []));
  const items = lists.flat();
  const owners = lists.flatMap((list, i) => list.map(() => getOwn(records[i], key) ?? ids?.[i] ?? null));
  const names = [...new Set(items.flatMap(Object.keys))];
  const candidates = (items.length > 0 ? parent.book.sheets : []).flatMap((sheet): ChildLayout[] => {
    const columns = sheet === parent ? [] : columnsOf([sheet], convention);
    const fields = matchColumns(columns, items, names);
    const link =
      columnWith(
        owners,
        columns.filter((column) => !fields.has(column)),
      ) ?? columnWith(owners, columns);
    if (!link || new Set(fields.values()).size < names.length * 0.7) return [];
    const options = {
      sheet: sheet.name,
      parent: fields.get(link) ?? link.own ?? link.name,
      ...(fields.has(link) && { keepParent: true }),
    };
    const layout = recordLayout(columns, fields, items);
    return [{ ...layout, ignored: layout.ignored.filter((name) => name !== link.name), sheet, options }];
  });
  const distance = ({ columns }: ChildLayout): number => Math.abs(columns[0]!.values.length - items.length);
  return candidates.toSorted((a, b) => distance(a) - distance(b))[0];
}

export function recordSchema({ properties, ignored }: Pick<RecordLayout, 'properties' | 'ignored'>): SchemaObject {
  return {
    type: 'object',
    ...(properties.size > 0 && { properties: Object.fromEntries(properties) }),
    ...(ignored.length > 0 && { 'x-ignore-columns': ignored }),
  };
}
