import type { Schema, SchemaObject } from '../../model/schema.js';
import {
  type Attributes,
  type Bean,
  type BeanField,
  isExported,
  type TypeWithBeans,
  type LubanOutput,
  shortName,
  type Type,
  typeTag,
} from '../model.js';
import { isOn } from './definitions.js';

/** How a table is written for a target that has some groups. It has only what decides the bytes. */
export function outputOf(
  { type: root, beans: all }: TypeWithBeans,
  groups: readonly string[],
  format: string,
  options: Attributes,
): LubanOutput {
  const beans = new Map<string, Bean>();
  const strip = ({ kind, name, isNullable, key, element }: Type): Type => {
    if (kind === 'bean' && !beans.has(name!)) {
      const { fields, subtypes } = all[name!]!;
      const bean: Bean = { name: name!, fields: [], subtypes };
      beans.set(name!, bean);
      bean.fields = fields
        .filter((field) => isExported(field, groups))
        .map((field) => ({ name: field.name, type: strip(field.type) }));
      for (const subtype of subtypes ?? []) strip({ kind, name: subtype });
    }
    return { kind, name, isNullable, key: key && strip(key), element: element && strip(element) };
  };
  const type = strip(root);
  const option = (name: string): string | undefined =>
    options[`json.${name}`] ?? options[`data.${name}`] ?? options[name];
  const lineEnd = { CRLF: '\r\n', CR: '\r' }[option('lineEnding')?.toUpperCase() ?? ''];
  return {
    type,
    beans: Object.fromEntries(beans),
    ...(format === 'json' && { isCompact: isOn(option('compact')), lineEnd }),
  };
}

const JSON_TYPES = { bool: 'boolean', float: 'number', double: 'number', string: 'string', text: 'string' } as const;

/** A table's JSON as a schema, from which quicktype's code is generated, and by which links are found in a file on disk. */
export function schemaOf(
  { type: root, beans }: TypeWithBeans,
  targets: ReadonlyMap<string, readonly string[]>,
  hasLinks: boolean,
): SchemaObject {
  const pointer = (name: string): SchemaObject => ({ $ref: `#/$defs/${encodeURIComponent(name)}` });
  const describe = ({ kind, name, key, element, refs }: Type): SchemaObject => {
    if (element)
      return {
        type: 'array',
        items: key ? { type: 'array', items: [describe(key), describe(element)] } : describe(element),
      };
    if (kind === 'bean') return pointer(name!);
    const links = hasLinks && refs ? { anyOf: refs.names.map((table): Schema => ({ 'x-ref': table })) } : undefined;
    return { type: JSON_TYPES[kind as keyof typeof JSON_TYPES] ?? 'integer', ...links };
  };
  const describeField = (field: BeanField): [string, SchemaObject] => {
    const goes = [...targets].flatMap(([target, groups]) => (isExported(field, groups) ? target : []));
    return [
      field.name,
      { ...describe(field.type), description: field.comment, ...(goes.length < targets.size && { 'x-targets': goes }) },
    ];
  };
  const describeBean = ({ name, fields, subtypes }: Bean): SchemaObject => ({
    type: 'object',
    title: shortName(name),
    required: fields.flatMap((field) => (field.type.isNullable ? [] : field.name)),
    properties: Object.fromEntries(fields.map(describeField)),
    ...(subtypes && {
      oneOf: subtypes.map((subtype) => ({
        properties: { $type: { const: typeTag(name, subtype) } },
        allOf: [pointer(subtype)],
      })),
    }),
  });
  return {
    type: 'array',
    items: describe(root),
    $defs: Object.fromEntries(Object.values(beans).map((bean) => [bean.name, describeBean(bean)])),
  };
}
