import { isScalar } from './json.js';
import { isSchemaObject, type SchemaObject } from './schema.js';
import { fold } from './text.js';
import type { NumberWidth } from './type-model.js';

export interface ColumnType {
  schema: SchemaObject;
  required?: boolean;
  /** Of its numbers. It is not part of the schema, because `int` and `long` accept the same cells. */
  width?: NumberWidth;
  /** koalaylj's `#id` and `#id[]`: the column keys its sheet, or joins it to its parent by one record or by many. */
  id?: 'one' | 'many';
}

const integer = (minimum: number, maximum?: number): SchemaObject => ({
  type: 'integer',
  minimum,
  ...(maximum !== undefined && { maximum }),
});

const PRIMITIVES: [names: string, schema: SchemaObject][] = [
  ['int integer int8 int16 int32 int64 long sbyte tinyint shortint smallint bigint', { type: 'integer' }],
  ['uint ulong ushort uint8 uint16 uint32 uint64', integer(0)],
  ['short', integer(-32_768, 32_767)],
  ['byte', integer(0, 255)],
  ['float double number decimal float32 float64', { type: 'number' }],
  ['string str text varchar', { type: 'string' }],
  ['bool boolean', { type: 'boolean' }],
  ['date', { type: 'string', 'x-sheet-date': true }],
  ['datetime', { type: 'string', format: 'date-time' }],
];

const BY_NAME = new Map(
  PRIMITIVES.flatMap(([names, schema]) => names.split(' ').map((name) => [name, schema] as const)),
);

const WIDTH_NAMES: Record<NumberWidth, string> = {
  int8: 'sbyte',
  int16: 'short shortint smallint',
  int32: 'int',
  int64: 'long bigint',
  uint8: 'byte',
  uint16: 'ushort',
  uint32: 'uint',
  uint64: 'ulong',
  float32: 'float',
  float64: 'double',
};

const WIDTHS = new Map(
  Object.entries(WIDTH_NAMES).flatMap(([width, names]) =>
    [width, ...names.split(' ')].map((name) => [name, width as NumberWidth] as const),
  ),
);

/** The width that a type's name states. `integer` and `number` state none. */
export const widthOfTypeName = (name: string): NumberWidth | undefined => WIDTHS.get(name.toLowerCase());

export const TYPE_NAMES = [...BY_NAME.keys()];

export function primitiveType(name: string): SchemaObject | undefined {
  const schema = BY_NAME.get(name.toLowerCase());
  return schema && { ...schema };
}

const MAX_LIST_DEPTH = 4;
/** `T[]`, `[]T`, `list<T>` and `repeated T`. */
const LIST_OF = /^(?:(.+)\[\]|\[\](.+)|(?:list|array)<(.+)>|repeated(.+))$/i;

/** A studio's own type words, without case or spaces, and what each stands for. */
export type TypeWords = ReadonlyMap<string, string>;

export const typeWordOf = (text: string): string => fold(text).replaceAll(' ', '');

export function typeWordsOf(types: Readonly<Record<string, string>> = {}): TypeWords {
  return new Map(Object.entries(types).map(([word, type]) => [typeWordOf(word), type]));
}

const RANGE = /^(.+)\(\s*(-?\d+(?:\.\d+)?)?\s*\.\.\s*(-?\d+(?:\.\d+)?)?\s*\)$/;
const numberOrText = (text: string): string | number =>
  /^-?(0|[1-9]\d{0,14})(\.\d+)?$/.test(text) ? Number(text) : text;

/** A text may stand in quotes, which is the only way to write an empty one. */
const defaultOf = (text: string, type: SchemaObject['type']): string | number =>
  type === 'string' ? text.replace(/^"([^"]*)"$|^'([^']*)'$|^“([^”]*)”$/, '$1$2$3') : numberOrText(text);

/** `int(1..99)`, `int=5`, `enum(boss|mob)`, `enum(Common=0|Rare=1)`, `ref(items)`, `string unique`, `string index` and `string translate`. */
function parseRule(text: string, parse: (text: string) => ColumnType | undefined): ColumnType | undefined {
  const add = (
    inner: string,
    more: (schema: SchemaObject) => SchemaObject,
    required?: boolean,
  ): ColumnType | undefined => {
    const type = parse(inner);
    return type && { ...type, schema: { ...type.schema, ...more(type.schema) }, required: required ?? type.required };
  };
  const unique = /^unique\s+(.+)$|^(.+?)\s+unique$/i.exec(text);
  if (unique) return add(unique[1] ?? unique[2]!, () => ({ 'x-unique': true }));
  const indexed = /^index\s+(.+)$|^(.+?)\s+index$/i.exec(text);
  if (indexed) return add(indexed[1] ?? indexed[2]!, () => ({ 'x-index': true }));
  const translated = /^translate\s+(.+)$|^(.+?)\s+translate$/i.exec(text);
  if (translated) return add(translated[1] ?? translated[2]!, () => ({ 'x-translate': true }));
  const [, defaulted, value] = /^((?:[^=()]|\([^()]*\))+)=(.+)$/.exec(text) ?? [];
  if (defaulted) return add(defaulted, ({ type }) => ({ default: defaultOf(value!.trim(), type) }), false);
  const [, kind, list = ''] = /^(enum|ref)\s*\(([^()]+)\)$/i.exec(text) ?? [];
  if (kind?.toLowerCase() === 'ref')
    return { schema: { 'x-ref': list.trim(), 'x-sheet-ref': 'required' }, required: true };
  const labelled = list.split(/[|,]/).map((item) => /^\s*([^=<>!]*\p{L}[^=<>!]*?)\s*=\s*(-?\d{1,15})\s*$/u.exec(item));
  if (kind && labelled.every((item) => item !== null)) {
    const labels = Object.fromEntries(labelled.map(([, name, number]) => [name!, Number(number)]));
    return { schema: { enum: [...new Set(Object.values(labels))], 'x-labels': labels }, required: true };
  }
  if (kind)
    return {
      schema: { enum: [...new Set(list.split(/[|,]/).map((item) => numberOrText(item.trim())))] },
      required: true,
    };
  const [, ranged, low, high] = RANGE.exec(text) ?? [];
  const boundsOf = ({ type }: SchemaObject): SchemaObject => {
    const [least, most] =
      type === 'array'
        ? ['minItems', 'maxItems']
        : type === 'string'
          ? ['minLength', 'maxLength']
          : ['minimum', 'maximum'];
    return { ...(low && { [least]: Number(low) }), ...(high && { [most]: Number(high) }) };
  };
  return ranged ? add(ranged, boundsOf) : undefined;
}

/** `sep("|")` or `sep(";", "_")` after a list type. */
const SEPARATED = /^(.+?)\s*\bsep\(\s*((?:"(?:[^"\\\p{Cc}]|\\["\\nt])+"\s*,\s*)*"(?:[^"\\\p{Cc}]|\\["\\nt])+")\s*\)$/iu;

/** A list with a separator for each of its levels, the outermost first. Nothing, if it has fewer levels. */
function withSeparators(schema: SchemaObject, [outer, ...inner]: readonly string[]): SchemaObject | undefined {
  if (outer === undefined) return schema;
  const items = schema.type === 'array' && isSchemaObject(schema.items) && withSeparators(schema.items, inner);
  return items ? { ...schema, items, 'x-separator': outer } : undefined;
}

/** A cell of a type row: `int`, `string[]`, `float?`, or one of the studio's `words`. */
export function parseColumnType(text: string, words?: TypeWords, level = 0): ColumnType | undefined {
  const word = typeWordOf(text);
  const meant = words?.get(word);
  if (meant !== undefined) return parseColumnType(meant, undefined, level);
  if (level > MAX_LIST_DEPTH) return undefined;
  // This comes before the rules, which are normalized: a full-width separator has to stay one.
  const [, list, quoted = ''] = SEPARATED.exec(text.trim()) ?? [];
  if (list !== undefined) {
    const type = parseColumnType(list, words, level);
    const separators = quoted.match(/"(?:[^"\\]|\\.)+"/g)!.map((found) => JSON.parse(found) as string);
    const schema = type && withSeparators(type.schema, separators);
    return schema && { ...type, schema };
  }
  const ruled =
    /\W/.test(text) && parseRule(text.normalize('NFKC').trim(), (inner) => parseColumnType(inner, words, level));
  if (ruled) return ruled;
  if (word === 'any') return { schema: {} };
  if (word === 'json') return { schema: { 'x-sheet-json': true } };
  if (level === 0 && /[^?][?？]$/.test(word)) {
    const type = parseColumnType(text.trim().slice(0, -1), words);
    return type && { ...type, required: false };
  }
  const item = LIST_OF.exec(/[(（]/.test(word) ? text.normalize('NFKC').trim() : word)
    ?.slice(1)
    .find(Boolean);
  if (item !== undefined) {
    const items = parseColumnType(item, words, level + 1);
    return items && { ...items, schema: { type: 'array', items: items.schema }, required: false };
  }
  const schema = primitiveType(word);
  const width = widthOfTypeName(word);
  // An empty cell can mean an empty text or list, but not a number.
  return schema && { schema, required: schema.type !== 'string' || word.startsWith('date'), ...(width && { width }) };
}

const SUFFIXES = new Map<string, ColumnType>([
  ['id', { schema: {}, id: 'one' }],
  ['id[]', { schema: {}, id: 'many' }],
  ['[]', { schema: { type: 'array' } }],
  ['{}', { schema: { type: 'object' } }],
  ['[{}]', { schema: { type: 'array', items: { type: 'object' } } }],
]);

/** The type in a header such as koalaylj/xlsx2json's `name#type`. It never requires a value. */
export function parseSuffixType(suffix: string, words?: TypeWords): ColumnType | undefined {
  const type = parseColumnType(suffix, words);
  return SUFFIXES.get(typeWordOf(suffix)) ?? (type && { schema: type.schema, width: type.width });
}

/** Whether a type looks like a mistyped rule, such as `int(1-99)` or `int unqiue`, which would check nothing. */
export const isFailedRule = (text: string): boolean =>
  /\(\s*-?\d+\s*(-|~|\.{3,})\s*\d+\s*\)|\ssep\s*\(|\sun[iqu]{2,4}e?$|^(enum|ref)\s*\([^)]*$/i.test(
    text.normalize('NFKC').trim(),
  );

/** A range that is empty, or a default that its own type refuses. */
export function contradictsItself({ schema }: ColumnType): boolean {
  const { type, minimum = -Infinity, maximum = Infinity, default: value, enum: allowed } = schema;
  if (minimum > maximum) return true;
  if (!isScalar(value)) return false;
  if (allowed)
    return ![...allowed, ...Object.keys(schema['x-labels'] ?? {})].some(
      (item) => isScalar(item) && fold(String(item)) === fold(String(value)),
    );
  if (type !== 'integer' && type !== 'number') return false;
  const number = Number(value);
  return !(number >= minimum && number <= maximum) || (type === 'integer' && !Number.isInteger(number));
}
