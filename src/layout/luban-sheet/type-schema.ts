import { primitiveType, widthOfTypeName } from '../../model/column-type.js';
import type { Json } from '../../model/json.js';
import type { SchemaObject, TypeName } from '../../model/schema.js';
import type { NumberWidth } from '../../model/type-model.js';
import { type Attributes, parseBounds, parseTypeText, splitTypeCell, type TypeText } from './type-text.js';

export interface LubanType {
  schema: SchemaObject;
  /** Beans and enums, which are defined outside the sheet. */
  unknown: string[];
  /** Attributes that were not understood. */
  ignored: string[];
  required: boolean;
  width?: NumberWidth;
}

/** Luban fills an empty cell with these. */
const EMPTY: Partial<Record<TypeName, Json>> = {
  integer: 0,
  number: 0,
  boolean: false,
  string: '',
  array: [],
  object: {},
};
/** They are read with the header, or do not bear on values. */
const HARMLESS = new Set(['multi_rows', 'group', 'comment', 'tags', 'non_empty', 'not-default']);

/** Parses a `##type` cell. Attributes on the field's name count as if they stood on its type. */
export function parseLubanType(text: string | undefined, onName: Attributes): LubanType {
  const type: LubanType = { schema: {}, unknown: [], ignored: [], required: false };
  if (text !== undefined) {
    const cell = splitTypeCell(text);
    type.schema = applyAttributes(toSchema(parseTypeText(cell.type), type), cell.attributes, type);
  }
  applyAttributes(type.schema, onName, type);
  const { schema } = type;
  if (typeof schema.type === 'string') {
    const isDate = schema.format !== undefined || schema['x-sheet-date'];
    if (!isDate) schema.default ??= EMPTY[schema.type];
    type.required = true;
  }
  return type;
}

function toSchema({ name, isNullable, attributes, key, element }: TypeText, type: LubanType): SchemaObject {
  let schema = primitiveType(name);
  // A map's value is visited after its key, so this ends as the width of the innermost values.
  type.width = widthOfTypeName(name);
  if (key && element)
    schema = {
      type: 'object',
      propertyNames: keySchema(toSchema(key, type)),
      additionalProperties: toSchema(element, type),
    };
  else if (element)
    schema = { type: 'array', items: toSchema(element, type), ...(name === 'set' && { uniqueItems: true }) };
  else if (!schema) type.unknown.push(isNullable ? `${name}?` : name);
  else if (isNullable) schema.type = [schema.type as TypeName, 'null'];
  return applyAttributes(schema ?? {}, attributes, type);
}

/** JSON keys are text, whatever the map's key type. */
function keySchema({ type, 'x-ref': ref, 'x-sheet-ref': need }: SchemaObject): SchemaObject {
  return { ...(type === 'integer' && { pattern: '^-?\\d+$' }), ...(ref && { 'x-ref': ref, 'x-sheet-ref': need }) };
}

function applyAttributes(schema: SchemaObject, attributes: Attributes, type: LubanType): SchemaObject {
  // On a list, a link or a range is about its items.
  const items = typeof schema.items === 'object' && !Array.isArray(schema.items) ? schema.items : schema;
  for (const [key, written] of Object.entries(attributes)) {
    const value = written.trim().replace(/^\((?=[^,]*\)$)(.*)\)$/, '$1');
    const bounds = key === 'range' ? boundsOf(value) : undefined;
    if (key === 'sep') schema['x-sheet-separators'] = written;
    else if (key === 'default') schema.default = value;
    else if (bounds) Object.assign(items, bounds);
    else if (key === 'ref') {
      const [table, column] = value.replace(/\?$/, '').split('@').toReversed();
      items['x-ref'] = column === undefined ? table : `${table}@${column}`;
      items['x-sheet-ref'] = value.endsWith('?') ? 'optional' : 'required';
    } else if (!HARMLESS.has(key)) type.ignored.push(key);
  }
  return schema;
}

function boundsOf(text: string): SchemaObject | undefined {
  const bounds = parseBounds(text);
  return (
    bounds && {
      ...(bounds.low !== undefined && { [bounds.excludesLow ? 'exclusiveMinimum' : 'minimum']: bounds.low }),
      ...(bounds.high !== undefined && { [bounds.excludesHigh ? 'exclusiveMaximum' : 'maximum']: bounds.high }),
    }
  );
}
