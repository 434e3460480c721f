import type { SchemaObject } from '../../model/schema.js';

export interface ColumnType {
  schema: SchemaObject;
  required?: boolean;
  /** koalaylj's `#id` and `#id[]`: the column keys its sheet, or joins it to its parent by one record or by many. */
  id?: 'one' | 'many';
}

const integer = (minimum: number, maximum?: number): SchemaObject => ({
  type: 'integer',
  minimum,
  ...(maximum !== undefined && { maximum }),
});

const PRIMITIVES: [names: string, schema: SchemaObject][] = [
  ['int integer int32 int64 long', { type: 'integer' }],
  ['uint ulong', integer(0)],
  ['short', integer(-32_768, 32_767)],
  ['byte', integer(0, 255)],
  ['float double number decimal', { type: 'number' }],
  ['string str text', { type: 'string' }],
  ['bool boolean', { type: 'boolean' }],
  ['date', { type: 'string', 'x-sheet-date': true }],
  ['datetime', { type: 'string', format: 'date-time' }],
];

const BY_NAME = new Map(
  PRIMITIVES.flatMap(([names, schema]) => names.split(' ').map((name) => [name, schema] as const)),
);

export const TYPE_NAMES = [...BY_NAME.keys()];

export function primitiveType(name: string): SchemaObject | undefined {
  const schema = BY_NAME.get(name.toLowerCase());
  return schema && { ...schema };
}

/** A cell of a type row: `int`, `string[]`, `float?`. */
export function parseColumnType(text: string): ColumnType | undefined {
  const [, name = '', lists = '', optional] =
    /^(\w+)((?:\[\]){0,4})(\?)?$/.exec(text.replaceAll(' ', '').replace(/^(?:list|array)<(\w+)>/i, '$1[]')) ?? [];
  let schema = primitiveType(name);
  if (!schema) return undefined;
  // An empty cell is a fair way to write no text or no items, but not to write a number.
  const required = !optional && lists === '' && (schema.type !== 'string' || /^date/i.test(name));
  for (let i = 0; i < lists.length; i += 2) schema = { type: 'array', items: schema };
  return { schema, required };
}

const SUFFIXES = new Map<string, ColumnType>([
  ['id', { schema: {}, id: 'one' }],
  ['id[]', { schema: {}, id: 'many' }],
  ['[]', { schema: { type: 'array' } }],
  ['{}', { schema: { type: 'object' } }],
  ['[{}]', { schema: { type: 'array', items: { type: 'object' } } }],
]);

/** Splits one of koalaylj/xlsx2json's `name#type` headers. */
export function splitTypedName(text: string): { name: string; suffix: string; known?: ColumnType } | undefined {
  const [, name, suffix] = /^([^#]+)#([^#]+)$/.exec(text) ?? [];
  if (name === undefined || suffix === undefined) return undefined;
  const schema = parseColumnType(suffix)?.schema;
  return { name: name.trim(), suffix, known: SUFFIXES.get(suffix.trim().toLowerCase()) ?? (schema && { schema }) };
}
