import { primitiveType } from '../../model/column-type.js';
import type { Json } from '../../model/json.js';
import type { SchemaObject, TypeName } from '../../model/schema.js';

export interface LubanType {
  schema: SchemaObject;
  /** Beans and enums, which are defined outside the sheet. */
  unknown: string[];
  /** Attributes that were not understood. */
  ignored: string[];
  required: boolean;
}

export type Attributes = Map<string, string>;

const CONTAINER = /^(?:\(\s*(list|array|set|map)\s*(#.*?)?\)|(list|array|set|map)(#sep=,[^,]*|#[^,]*)?)\s*,(.+)$/;
const MAP_KEY = /^\s*(\(.*?\)|[^,]*)\s*,(.+)$/;
const MOST_NESTING = 8;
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
const HARMLESS = new Set(['multi_rows', 'group', 'comment', 'tags']);

/** Splits `x5#default=10#sep=,` into its name and attributes. */
export function splitAttributes(text: string): { name: string; attributes: Attributes } {
  const [name = '', ...rest] = text.split(/(?<!\\|sep=)[#&]/);
  const pairs = rest.filter(Boolean).map((pair): [string, string] => {
    const [key = '', ...value] = pair.split('=');
    return [key.trim(), value.join('=').replaceAll(/\\([#&])/g, '$1')];
  });
  return { name: name.trim(), attributes: new Map(pairs) };
}

/** Parses a `##type` cell. Attributes on the field's name count as if they stood on its type. */
export function parseLubanType(text: string | undefined, onName: Attributes): LubanType {
  const type: LubanType = { schema: {}, unknown: [], ignored: [], required: false };
  if (text !== undefined) type.schema = parse(text, type, 0);
  applyAttributes(type.schema, onName, type);
  const { schema } = type;
  if (typeof schema.type === 'string') {
    const isDate = schema.format !== undefined || schema['x-sheet-date'];
    if (!isDate) schema.default ??= EMPTY[schema.type];
    type.required = true;
  }
  return type;
}

function parse(source: string, type: LubanType, depth: number): SchemaObject {
  const text = source.trim();
  const container = depth < MOST_NESTING ? CONTAINER.exec(text) : null;
  if (container) {
    const kind = container[1] ?? container[3];
    const [, key, value] = (kind === 'map' && MAP_KEY.exec(container[5]!)) || [];
    const schema: SchemaObject =
      key === undefined || value === undefined
        ? { type: 'array', items: parse(container[5]!, type, depth + 1), ...(kind === 'set' && { uniqueItems: true }) }
        : {
            type: 'object',
            propertyNames: keySchema(parse(key, type, depth + 1)),
            additionalProperties: parse(value, type, depth + 1),
          };
    return applyAttributes(schema, splitAttributes(container[2] ?? container[4] ?? '').attributes, type);
  }
  if (depth < MOST_NESTING && text.startsWith('(') && text.endsWith(')'))
    return parse(text.slice(1, -1), type, depth + 1);

  const { name, attributes } = splitAttributes(text);
  const schema = primitiveType(name.replace(/[?!]$/, ''));
  if (!schema) type.unknown.push(name);
  else if (name.endsWith('?')) schema.type = [schema.type as TypeName, 'null'];
  return applyAttributes(schema ?? {}, attributes, type);
}

/** JSON keys are text, whatever the map's key type. */
function keySchema({ type, 'x-ref': ref, 'x-sheet-ref': need }: SchemaObject): SchemaObject {
  return { ...(type === 'integer' && { pattern: '^-?\\d+$' }), ...(ref && { 'x-ref': ref, 'x-sheet-ref': need }) };
}

function applyAttributes(schema: SchemaObject, attributes: Attributes, type: LubanType): SchemaObject {
  // On a list, a link or a range is about its items.
  const items = typeof schema.items === 'object' && !Array.isArray(schema.items) ? schema.items : schema;
  for (const [key, written] of attributes) {
    const value = written.trim().replace(/^\((?=[^,]*\)$)(.*)\)$/, '$1');
    const bounds = key === 'range' ? parseBounds(value) : undefined;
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

/** `[1,10]`, `(0,1]`, `[1,]` or one number. */
function parseBounds(text: string): SchemaObject | undefined {
  const [, open, low, high, close] = /^([[(])([^,]*),([^,]*)([\])])$/.exec(text) ?? ['', '[', text, text, ']'];
  const bounds = [
    [open === '[' ? 'minimum' : 'exclusiveMinimum', low!.trim()],
    [close === ']' ? 'maximum' : 'exclusiveMaximum', high!.trim()],
  ].filter(([, limit]) => limit !== '');
  if (bounds.some(([, limit]) => !Number.isFinite(Number(limit)))) return undefined;
  return Object.fromEntries(bounds.map(([keyword, limit]) => [keyword!, Number(limit)]));
}
