// Reads a table's data together with its types, to find what a designer calls each column and value.
import { ensure, getOwn, isObject, type Json, type Scalar } from '../model/json.js';
import { type DataType, innermostOf, type NamedTypes, type RecordField, type TypeModel } from '../model/type-model.js';
import { m, type Text } from '../words/message.js';
import { decode } from '../write/formats.js';
import type { ColumnInfo, EnumName } from './page-data.js';
import type { Leaf } from './page/rows.js';

/** One value of a record. A list of plain values counts as one. */
export interface TypedValue {
  /** Its path in the record, with a leading dot or bracket. */
  column: string;
  value: Leaf;
  type?: DataType;
  /** The fields that lead to it, outermost first. */
  fields: readonly RecordField[];
}

/** The fields of an object. In a union, they are those of the variant that the object names. */
function fieldsOf({ records }: NamedTypes, id: string, value: Json): RecordField[] {
  const { union, fields } = records[id]!;
  const tag = union && getOwn(value, union.discriminator);
  const variant = union?.variants.find(({ tags }) => tags.some((own) => own === tag));
  return variant ? records[variant.record]!.fields : (union?.mergedFields ?? fields);
}

function itemTypeOf(type: DataType | undefined, index: number): DataType | undefined {
  if (type?.kind === 'list') return type.item;
  if (type?.kind === 'tuple') return type.items[index];
  return type?.kind === 'map' ? { kind: 'tuple', items: [type.key, type.value], anyItem: { kind: 'any' } } : undefined;
}

export function eachValue(
  types: NamedTypes,
  value: Json,
  type: DataType | undefined,
  visit: (found: TypedValue) => void,
  column = '',
  fields: readonly RecordField[] = [],
): void {
  if (isObject(value)) {
    const known = type?.kind === 'record' ? fieldsOf(types, type.id, value) : [];
    for (const key in value) {
      const field = known.find(({ name }) => name === key);
      const inner = type?.kind === 'map' ? type.value : field?.type;
      eachValue(types, value[key]!, inner, visit, `${column}.${key}`, field ? [...fields, field] : fields);
    }
  } else if (Array.isArray(value) && value.some((item) => typeof item === 'object' && item !== null)) {
    for (const [i, item] of value.entries())
      eachValue(types, item, itemTypeOf(type, i), visit, `${column}[${i}]`, fields);
  } else visit({ column, value: value as Leaf, type, fields });
}

/** The name of an enum's value. Flags that are combined have all their names. */
export function enumNameOf(
  { enums }: NamedTypes,
  type: DataType | undefined,
  value: Scalar | null,
): EnumName | undefined {
  const inner = type && innermostOf(type);
  if (inner?.kind !== 'enum') return undefined;
  const { members, isFlags } = enums[inner.id]!;
  let found = members.filter((member) => member.value === value).slice(0, 1);
  if (found.length === 0 && isFlags && typeof value === 'number') {
    found = members.filter(({ value: bits }) => typeof bits === 'number' && bits !== 0 && (bits & value) === bits);
    if (found.reduce((all, member) => all | Number(member.value), 0) !== value) return undefined;
  }
  const name = found.map((member) => member.name).join('|');
  const label = found.map((member) => member.labels?.[0] ?? member.name).join('|');
  if (found.length === 0 || (name === String(value) && label === name)) return undefined;
  return label === name ? { name } : { name, label };
}

/** The names of the enum values in a value or a list of values. */
export function enumNamesIn(types: NamedTypes, { type, value }: TypedValue): [string, EnumName][] {
  if (!type || (type.kind !== 'tuple' && innermostOf(type).kind !== 'enum')) return [];
  return [value].flat().flatMap((item, i): [string, EnumName][] => {
    const name = enumNameOf(types, type.kind === 'tuple' ? type.items[i] : type, item);
    return name ? [[String(item), name]] : [];
  });
}

export function typeInWords(types: NamedTypes, type: DataType): Text | undefined {
  if (type.links?.length) return m('record.typeLink', { table: type.links.map(({ table }) => table).join(' / ') });
  switch (type.kind) {
    case 'boolean':
      return m('record.typeBoolean');
    case 'integer':
      return m('record.typeInteger');
    case 'float':
      return m('record.typeNumber');
    case 'string':
      return m('record.typeText');
    case 'date':
      return m('record.typeDate');
    case 'enum':
      return types.enums[type.id]!.isFlags ? m('record.typeFlags') : m('record.typeEnum');
    case 'list': {
      const item = typeInWords(types, type.item);
      return item === undefined ? m('record.typeList') : m('record.typeListOf', { item });
    }
    case 'tuple':
    case 'map':
      return m('record.typeList');
    default:
      return undefined;
  }
}

const LONGEST_CAPTION = 24;

/** Luban's fields have only a comment, and a schema's only a description. A short phrase serves as the caption. */
function ownCaptionOf({ name, caption, description }: RecordField): string | undefined {
  const line = description?.split('\n')[0]!.trim();
  const text = caption ?? (line && line.length <= LONGEST_CAPTION && !/[.。]$/.test(line) ? line : undefined);
  return text === name ? undefined : text;
}

/** A field without a caption of its own has that of the group that it is in. */
export const captionOf = (fields: readonly RecordField[]): string | undefined =>
  fields.map(ownCaptionOf).findLast(Boolean);

export function infoOf(types: NamedTypes, { type, fields }: TypedValue): ColumnInfo {
  return {
    caption: captionOf(fields),
    description: fields.at(-1)?.description,
    type: type && typeInWords(types, type),
  };
}

/** Describes the columns of a table, whose data is given as JSON. */
export function columnsOf(model: TypeModel, table: string, json: Uint8Array | undefined): Record<string, ColumnInfo> {
  const data = json && decode(json, { format: 'json' });
  return data === undefined ? {} : columnsIn(model, table, data);
}

export function columnsIn(model: TypeModel, table: string, data: Json): Record<string, ColumnInfo> {
  const { hasRows, record, type } = model.tables.find(({ name }) => name === table)!;
  const columns = new Map<
    string,
    { info: ColumnInfo; type?: DataType; isMixed?: boolean; names: Map<string, EnumName> }
  >();
  const visit = (found: TypedValue): void => {
    const column = ensure(columns, found.column, () => ({
      info: infoOf(model, found),
      type: found.type,
      names: new Map(),
    }));
    // The variants of a union may use one name for fields of different types. No name is better than a wrong one.
    column.isMixed ||= column.type !== found.type && JSON.stringify(column.type) !== JSON.stringify(found.type);
    for (const [value, name] of enumNamesIn(model, found)) column.names.set(value, name);
  };
  if (Array.isArray(data) || (hasRows && isObject(data)))
    for (const row of Object.values(data)) eachValue(model, row, record, visit);
  else eachValue(model, data, type, visit);
  return Object.fromEntries(
    [...columns].map(([column, { info, isMixed, names }]) => [
      column,
      isMixed ? {} : { ...info, ...(names.size > 0 && { enumNames: Object.fromEntries(names) }) },
    ]),
  );
}

/** The type at a path into a table, told without the data. It is unknown where the variants of a union disagree. */
export function typeAt(model: TypeModel, table: string, path: string): Pick<TypedValue, 'type' | 'fields'> | undefined {
  const own = model.tables.find(({ name }) => name === table);
  const steps = path.match(/\[\d+\]|[^.[]+/g) ?? [];
  const isInRecord = own?.hasRows === true || path.startsWith('[');
  let type = isInRecord ? own?.record : own?.type;
  const fields: RecordField[] = [];
  for (const step of steps.slice(isInRecord ? 1 : 0)) {
    if (step.startsWith('[')) type = itemTypeOf(type, Number(step.slice(1, -1)));
    else if (type?.kind === 'record') {
      const { union } = model.records[type.id]!;
      const [field, ...others] = [type.id, ...(union?.variants ?? []).map(({ record }) => record)].flatMap((id) =>
        model.records[id]!.fields.filter(({ name }) => name === step),
      );
      if (!field || others.some((other) => JSON.stringify(other.type) !== JSON.stringify(field.type))) return undefined;
      fields.push(field);
      type = field.type;
    } else type = type?.kind === 'map' ? type.value : undefined;
  }
  return { type, fields };
}
