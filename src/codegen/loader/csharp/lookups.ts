// Writes what finds records: the indexes of a table, and the members that follow links.
import type { DataType, TypeLink } from '../../../model/type-model.js';
import { type FieldPath, indexFor, type LoaderIndex, type LoaderTable } from '../model.js';
import { type RefMember, RUNTIME } from './identifiers.js';
import { summary } from './text.js';
import { canBeNull, DICTIONARY, isValueType, LIST, present, typeOfField, unwrapped, type Values } from './values.js';

type Use = (type: DataType, value: string) => string;

/** A statement that runs `use` for each value at a path. It goes into lists and variants, and passes over nulls. */
export function forEachAt(
  values: Values,
  type: DataType,
  value: string,
  path: FieldPath,
  use: Use,
  item = 'item',
): string {
  const into = (inner: DataType, next: string, rest: FieldPath, name = item): string =>
    forEachAt(values, inner, next, rest, use, name);
  if (type.isNullable) return `if (${value} != null) { ${into(present(type), unwrapped(type, value), path)} }`;
  if (type.kind === 'list') return `foreach (var ${item} in ${value}) { ${into(type.item, item, path, `${item}_`)} }`;
  const [name, ...rest] = path;
  if (name === undefined) return `${canBeNull(type) ? `if (${value} != null) ` : ''}${use(type, value)}`;
  if (type.kind !== 'record') return '';
  const { names, model } = values;
  const field = names.allFields(type.id).find((found) => found.name === name);
  if (field) return into(typeOfField(field), `${value}.${names.propertiesOf(type.id).get(name)}`, rest);
  return (model.records[type.id]!.union?.variants ?? [])
    .map(({ record: id }) => {
      const variant = names.record(id);
      return `if (${value} is ${variant}) { ${into({ kind: 'record', id }, `((${variant})${value})`, path)} }`;
    })
    .join(' ');
}

/** The type that an index is keyed by. It has none, and is keyed by text, if it is compound or its variants disagree. */
export function indexKeyType(values: Values, table: LoaderTable, { fields, types }: LoaderIndex): DataType | undefined {
  const key = present(types[0]!);
  let isUniform = fields.length === 1;
  forEachAt(values, table.record, '', fields[0]!, (type) => {
    isUniform &&= values.typeName(type) === values.typeName(key);
    return '';
  });
  return isUniform ? key : undefined;
}

export const tableType = (values: Values, table: LoaderTable): string =>
  table.isSettings ? values.typeName(table.record) : values.names.tableClasses.get(table)!;

/** Whether a table's key is an integer of another width than `long`, which is the type of links and of untyped columns. */
export const needsLongKey = ({ key }: LoaderTable): boolean =>
  key?.type.kind === 'integer' && (key.type.width ?? 'int64') !== 'int64';

/** An expression for a table of a `TableSet`. */
export const tableIn = (values: Values, set: string, table: LoaderTable): string =>
  `(${tableType(values, table)})${set}.Get(${values.model.tables.indexOf(table)})`;

/** An expression for the record that a value which is not null leads to, or null. */
function follow(values: Values, table: LoaderTable, link: TypeLink, type: DataType, value: string): string {
  const owner = `(${tableIn(values, 'tableSet', table)})`;
  const isLike = (other: DataType): boolean => values.typeName(present(other)) === values.typeName(type);
  const text = values.toText(type, value);
  if (link.column === undefined) {
    // A lookup by text would make garbage each time that the link is followed.
    if (needsLongKey(table) && values.typeName(type) === 'long' && !isValueType(table.record))
      return `${owner}.RecordOrDefault(${value})`;
    const [records, key] = isLike(table.key!.type) ? [`${owner}.byKey`, value] : [`${owner}.ByKeyText()`, text];
    if (!isValueType(table.record)) return `${RUNTIME}.Values.Find(${records}, ${key})`;
    return `${records}.ContainsKey(${key}) ? ${records}[${key}] : default(${values.typeName(present(table.record))}?)`;
  }
  const index = indexFor(table, link.column)!;
  const keyType = indexKeyType(values, table, index);
  const member = `${owner}.index${table.indexes.indexOf(index)}`;
  return keyType && isLike(keyType) ? `${member}.First(${value})` : `${member}ByText.First(${text})`;
}

/** The type and the expression of a Ref, which has the lists and maps of the value with records in them. */
function resolved(
  values: Values,
  link: TypeLink,
  type: DataType,
  value: string,
  depth = 0,
): [type: string, code: string] {
  if (type.kind === 'list' || type.kind === 'map') {
    const item = `item${depth}`;
    const [inner, code] = resolved(values, link, type.kind === 'list' ? type.item : type.value, item, depth + 1);
    if (type.kind === 'list') return [`${LIST}<${inner}>`, `${RUNTIME}.Values.Each(${value}, ${item} => ${code})`];
    const key = values.typeName(present(type.key));
    return [`${DICTIONARY}<${key}, ${inner}>`, `${RUNTIME}.Values.EachValue(${value}, ${item} => ${code})`];
  }
  const table = values.model.tables.find(({ name }) => name === link.table)!;
  const text = values.toText(present(type), unwrapped(type, value));
  const isNumber = type.kind === 'integer' || type.kind === 'float';
  const nothing = [
    canBeNull(type) && `${value} == null`,
    !isValueType(type) && `${text} == ""`,
    link.isOptional && (isNumber ? `${value} == 0` : `${text} == "0"`),
  ].filter(Boolean);
  const found = follow(values, table, link, present(type), unwrapped(type, value));
  const result = values.typeName({ ...table.record, isNullable: true });
  return [result, nothing.length > 0 ? `${nothing.join(' || ')} ? null : ${found}` : found];
}

export function refMember(values: Values, { name, field, link }: RefMember, property: string): string[] {
  const [type, code] = resolved(values, link, typeOfField(field), `this.${property}`);
  const comment = summary(`What ${property} refers to in the table ${link.table}. A link to nothing gives null.`);
  if (field.type.kind !== 'list' && field.type.kind !== 'map')
    return [...comment, `public ${type} ${name} => ${code};`];
  return [
    ...comment,
    `public ${type} ${name} => cached${name} ?? (cached${name} = ${code});`,
    `private ${type} cached${name};`,
  ];
}
