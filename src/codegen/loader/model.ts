// Turns the type model into what a loader reads: the types as they are in the files, and only links that it can follow.
import { formatPath } from '../../model/key-path.js';
import {
  allFieldsOf,
  type DataType,
  fieldAt,
  innermostOf,
  type NamedTypes,
  type RecordField,
  type RecordType,
  type TableModel,
  type TableOutput,
  type TypeLink,
  type TypeModel,
} from '../../model/type-model.js';
import { chooseFiles, isPartial, type LoaderFile } from './files.js';

/** The names that lead to a field through nested records. */
export type FieldPath = string[];

export interface LoaderField extends RecordField {
  /** The file leaves it out, as the record's key in the table's object has the same value. */
  isFromKey?: boolean;
}

export interface LoaderIndex {
  /** Several fields form one compound index. If a field is a list, each of its items finds the record. */
  fields: FieldPath[];
  /** The type of each field, or of its items. */
  types: DataType[];
  isUnique: boolean;
}

/** Its file is that of the source language. */
export interface LoaderTable extends LoaderFile {
  name: string;
  description?: string;
  /** The names that lead from the top of the file to the data. Several tables may share a file. */
  wrap: readonly string[];
  /** The data is an array of records, an object of records by their keys, or one record. */
  container: 'array' | 'object' | 'value';
  /** The game sees one object rather than records. In an `array` it is the only item. */
  isSettings: boolean;
  /** It can be any type: a table that is reduced to one column has scalars. */
  record: DataType;
  /** An `object` always has a key, which is the name of each member. In an `array` it is the `field`. */
  key?: { type: DataType; field?: FieldPath };
  indexes: LoaderIndex[];
}

/** Every link in it leads to a table of the loader: to its key, or with a `column` to the index that `indexFor` finds. */
export interface LoaderModel extends NamedTypes {
  records: Record<string, RecordType & { fields: LoaderField[] }>;
  tables: LoaderTable[];
  /** The tables that have no JSON file for a loader to read. */
  leftOut: string[];
  /** The source language is first. Each has a file for each of `tables`. A project without `locales` has none. */
  languages: { code: string; files: LoaderFile[] }[];
}

/** The field at a path in a record, and in each of its variants. */
function fieldsAt(types: NamedTypes, record: DataType, path: FieldPath): LoaderField[] {
  if (record.kind !== 'record') return [];
  const { fields, union } = types.records[record.id]!;
  const [name, ...rest] = path;
  const variants = (union?.variants ?? []).flatMap((variant) => types.records[variant.record]!.fields);
  const found = [...fields, ...variants].filter((field) => field.name === name);
  return rest.length === 0 ? found : found.flatMap(({ type }) => fieldsAt(types, type, rest));
}

function indexOn(types: NamedTypes, record: DataType, fields: FieldPath[], isUnique: boolean): LoaderIndex | undefined {
  const found = fields.flatMap((path) => fieldAt(types, record, path) ?? []);
  if (found.length < fields.length) return undefined;
  return { fields, types: found.map(({ type }) => innermostOf(type)), isUnique };
}

/** The record as an output writes it, and the path that a field of the table has in that. */
function shapedRecord(
  types: NamedTypes,
  { name, record }: TableModel,
  { column, fields }: TableOutput['shape'],
): { record: DataType; pathOf: (path: readonly unknown[]) => FieldPath | undefined } {
  const fieldOf = (source: string): RecordField =>
    fieldAt(types, record, [source]) ?? { name: source, type: { kind: 'any' }, isRequired: false };
  const namesIn = (path: readonly unknown[]): FieldPath | undefined =>
    path.every((step) => typeof step === 'string') ? [...path] : undefined;
  if (column !== undefined) {
    const { type, isRequired } = fieldOf(column);
    return { record: isRequired ? type : { ...type, isNullable: true }, pathOf: () => undefined };
  }
  if (!fields) return { record, pathOf: namesIn };
  const id = `\0fields of ${name}`;
  const picked = Object.entries(fields).map(([to, from]) => ({ ...fieldOf(from), name: to, isInherited: false }));
  types.records[id] = { name: record.kind === 'record' ? types.records[record.id]!.name : name, fields: picked };
  return {
    record: { kind: 'record', id },
    pathOf: ([first, ...rest]) => namesIn([Object.keys(fields).find((to) => fields[to] === first), ...rest]),
  };
}

function tableOf(types: NamedTypes, table: TableModel, output: TableOutput, file: LoaderFile): LoaderTable {
  const { name, description, mode, type } = table;
  const { array, single, omitKey, wrap = [] } = output.shape;
  const { record, pathOf } = shapedRecord(types, table, output.shape);
  let container: LoaderTable['container'] = 'value';
  if (!single && type.kind === 'list') container = 'array';
  else if (!single && mode === 'keyed') container = array ? 'array' : 'object';
  const isSettings = container === 'value' || mode === 'settings';

  let field = table.key && pathOf(table.key);
  if (field && omitKey && !isPartial(output)) {
    const marks = container === 'object' ? { isFromKey: true } : { isRequired: false };
    for (const found of fieldsAt(types, record, field)) Object.assign(found, marks);
    if (container !== 'object') field = undefined;
  }
  const keyType = (table.key && fieldAt(types, table.record, table.key)?.type) ?? { kind: 'string' };
  const hasKey = !isSettings && (container === 'object' || field !== undefined);
  const indexes = table.indexes.flatMap(({ fields, isUnique }) => {
    const paths = fields.map(pathOf).filter((path) => path !== undefined);
    return (!isSettings && paths.length === fields.length && indexOn(types, record, paths, isUnique)) || [];
  });
  return {
    name,
    ...(description !== undefined && { description }),
    ...file,
    wrap,
    container,
    isSettings,
    record,
    ...(hasKey && { key: { type: { ...keyType, isNullable: false }, ...(field && { field }) } }),
    indexes,
  };
}

/** The index that a link to a column is looked up in. The first record with the value is the one that is meant. */
export function indexFor({ indexes }: LoaderTable, column: string): LoaderIndex | undefined {
  return indexes.find(({ fields }) => fields.length === 1 && formatPath(fields[0]!) === column);
}

/** The types directly inside a type. A record's fields are not among them. */
export function partsOf(type: DataType): DataType[] {
  if (type.kind === 'list') return [type.item];
  if (type.kind === 'map') return [type.key, type.value];
  if (type.kind === 'tuple') return [...type.items, type.anyItem];
  return type.kind === 'either' ? type.options : [];
}

/** The types that the tables use, at any depth, and the records and enums among them. */
function usedBy(tables: readonly LoaderTable[], all: NamedTypes): NamedTypes & { types: Set<DataType> } {
  const types = new Set<DataType>(tables.flatMap(({ record, key }) => (key ? [record, key.type] : [record])));
  const used: NamedTypes = { records: {}, enums: {} };
  for (const type of types) {
    for (const part of partsOf(type)) types.add(part);
    if (type.kind === 'enum') used.enums[type.id] = all.enums[type.id]!;
    if (type.kind !== 'record' || Object.hasOwn(used.records, type.id)) continue;
    const record = (used.records[type.id] = all.records[type.id]!);
    for (const field of [...record.fields, ...allFieldsOf(record)]) types.add(field.type);
    const relatives = [record.parent, ...(record.union?.variants ?? []).map((variant) => variant.record)];
    for (const id of relatives) if (id !== undefined) types.add({ kind: 'record', id });
  }
  return { ...used, types };
}

/** Whether a loader can follow a link. If that takes an index, it is added. */
function prepareLink(types: NamedTypes, tables: readonly LoaderTable[], { table: name, column }: TypeLink): boolean {
  const table = tables.find((found) => found.name === name);
  if (!table || table.isSettings) return false;
  if (column === undefined) return table.key !== undefined;
  if (indexFor(table, column)) return true;
  const path = [[column], column.split('.')].find((found) => formatPath(found) === column);
  const index = path && indexOn(types, table.record, [path], false);
  if (index) table.indexes.push(index);
  return index !== undefined;
}

/** Every record has its key, whatever the schema requires. A type that is also used without that key stays as declared. */
function requireKeys(model: NamedTypes, tables: readonly LoaderTable[]): void {
  const rootOf = (id: string): string =>
    model.records[id]!.parent === undefined ? id : rootOf(model.records[id]!.parent);
  const rootsIn = (type: DataType): string[] =>
    type.kind === 'record' ? [rootOf(type.id)] : partsOf(type).flatMap(rootsIn);
  const allFields = Object.values(usedBy(tables, model).records).flatMap(({ fields }) => fields);
  for (const { record, key } of tables) {
    const path = key?.field ?? [];
    const alike = tables.filter((other) => formatPath(other.key?.field ?? []) === formatPath(path));
    let holders: RecordField[] = [];
    for (const depth of path.keys()) {
      const roots = (depth === 0 ? [record] : holders.map(({ type }) => type)).flatMap(rootsIn);
      const isOwner = (type: DataType): boolean => rootsIn(type).some((root) => roots.includes(root));
      if (tables.some((other) => isOwner(other.record) && (depth > 0 || !alike.includes(other)))) break;
      if (allFields.some((field) => isOwner(field.type) && !holders.includes(field))) break;
      holders = fieldsAt(model, record, path.slice(0, depth + 1));
      for (const field of holders)
        Object.assign(field, { isRequired: true, type: { ...field.type, isNullable: false } });
    }
  }
}

/** It throws a `ReasonError` if the outputs cannot be told apart, or the loader needs a target. */
export function loaderModelOf(shared: TypeModel, languages: readonly string[] = []): LoaderModel {
  const model = structuredClone(shared);
  const { outputs, files } = chooseFiles(model, languages);
  const tables = model.tables
    .flatMap((table, i) => (outputs[i] ? { table, output: outputs[i] } : []))
    .map(({ table, output }, i) => tableOf(model, table, output, files[0]![i]!));
  requireKeys(model, tables);
  const { records, enums, types } = usedBy(tables, model);
  for (const type of types) {
    type.links = type.links?.filter((link) => prepareLink(model, tables, link));
    if (!type.links?.length) delete type.links;
  }
  const leftOut = model.tables.flatMap(({ name }, i) => (outputs[i] ? [] : name));
  return { tables, records, enums, leftOut, languages: languages.map((code, i) => ({ code, files: files[i]! })) };
}

/** Types that contain each other have very many paths. A deeper field is still checked when it is read. */
const DEEPEST_LISTED_FIELD = 5;

/**
 * The fields that a table's records have, such as `stats.atk`. Hot reload refuses data that has lost one.
 * A type is listed under every field that has it, so that a new field never takes a name away.
 */
export function fieldNamesOf({ records }: LoaderModel, { record }: LoaderTable): string[] {
  const names = new Set<string>();
  const visit = (type: DataType, path: FieldPath, enclosing: readonly string[]): void => {
    for (const part of partsOf(type)) visit(part, path, enclosing);
    if (type.kind !== 'record' || enclosing.includes(type.id) || path.length === DEEPEST_LISTED_FIELD) return;
    const { fields, union } = records[type.id]!;
    const within = [...enclosing, type.id];
    for (const field of fields) {
      names.add([...path, field.name].join('.'));
      visit(field.type, [...path, field.name], within);
    }
    for (const variant of union?.variants ?? []) visit({ kind: 'record', id: variant.record }, path, within);
  };
  visit(record, [], []);
  return [...names].toSorted();
}

export interface LoaderOptions {
  namespace?: string;
  /** The path of the route that serves this loader's files, such as `/loaders/src%2Fdata.ts`. */
  route: string;
}
