import { ensure, type Json } from './json.js';

export type TypeName = 'string' | 'integer' | 'number' | 'boolean' | 'null' | 'array' | 'object';
export type Schema = boolean | SchemaObject;

/** The keywords that this program reads itself. ajv sees all the others too. */
export interface SchemaObject {
  $schema?: string;
  $ref?: string;
  title?: string;
  description?: string;
  type?: TypeName | TypeName[];
  nullable?: boolean;
  format?: string;
  enum?: Json[];
  const?: Json;
  default?: Json;
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  properties?: Record<string, Schema>;
  patternProperties?: Record<string, Schema>;
  additionalProperties?: Schema;
  propertyNames?: Schema;
  required?: string[];
  items?: Schema | Schema[];
  prefixItems?: Schema[];
  additionalItems?: Schema;
  allOf?: Schema[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  if?: Schema;
  then?: Schema;
  else?: Schema;
  'x-ref'?: string;
  'x-unique'?: boolean;
  /** Generated loaders can look records up by this property. */
  'x-index'?: boolean;
  'x-translate'?: boolean;
  'x-asset'?: string;
  'x-labels'?: Record<string, Json>;
  /** With a list, any of them splits. */
  'x-separator'?: string | string[];
  /** On a string: white space at both ends is removed. */
  'x-trim'?: boolean;
  /** A text that is valid JSON is read as that, and any other stays text. */
  'x-parse-json'?: boolean;
  /** On a string: pieces of text, each with what is written in its place. */
  'x-replace'?: Record<string, string>;
  /** On an object: the properties that the parts of a cell such as `1_2` fill, in their order. */
  'x-positions'?: string[];
  /** On an object: what stands between each key and its value in a cell such as `hp=5;mp=3`. */
  'x-key-separator'?: string;
  /** On an integer: what becomes of a fraction, which is otherwise an error. */
  'x-round'?: 'truncate' | 'nearest';
  /** On a record's property: the header of the column that it is read from. */
  'x-column-header'?: string;
  /** On a record: the headers of the columns that are left out. */
  'x-ignore-columns'?: string[];
  'x-targets'?: string[];
  /** Other tools number their properties with this keyword, and are left to it. */
  'x-order'?: unknown;
  'x-sum'?: { of?: string; equals: number };
  /** From a sheet's own types only: a date, with or without a time. */
  'x-sheet-date'?: boolean;
  /** From a sheet's own types only: a text in brackets or braces is JSON5. */
  'x-sheet-json'?: boolean;
  /** The characters that split every cell of a list column, as chosen from all of its cells. */
  'x-sheet-split'?: string;
  /** From a sheet's own types only: the value is Luban's run of cells, which fills fields in their order. */
  'x-sheet-stream'?: boolean;
  /** From a sheet's own types only: each of these characters splits the value. */
  'x-sheet-separators'?: string;
  /** From a sheet's own types only: `x-ref` is a Luban table name. An optional link lets 0 and "" pass. */
  'x-sheet-ref'?: 'required' | 'optional';
  [keyword: string]: unknown;
}

export const ORDERS = ['ascending', 'descending', 'consecutive'];

const SCHEMA_MAPS = ['properties', 'patternProperties', 'dependentSchemas', 'dependencies', '$defs', 'definitions'];
/** Their values are data, whatever they look like. */
const DATA_KEYWORDS = new Set(['const', 'enum', 'default', 'examples', 'required', 'x-labels', 'x-sum']);

export function isSchemaObject(value: unknown): value is SchemaObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

const escapeStep = (step: string): string =>
  /\W/.test(step) ? encodeURIComponent(step.replaceAll('~', '~0').replaceAll('/', '~1')) : step;

/** The steps of a JSON pointer such as `/a/0/b`. */
export function pointerSteps(pointer: string): string[] {
  return pointer
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
}

/** What a URI fragment such as `#/$defs/item` points at. */
export function atFragment(root: unknown, fragment: string): unknown {
  let node = root;
  for (const step of pointerSteps(decodeURIComponent(fragment))) {
    if (typeof node !== 'object' || node === null || !Object.hasOwn(node, step)) return undefined;
    node = (node as Record<string, unknown>)[step];
  }
  return node;
}

/** Visits a schema and all schemas inside it, parents first, each with the URI fragment that leads to it. */
export function eachSchema(
  node: unknown,
  visit: (schema: SchemaObject, fragment: string, parent?: SchemaObject) => void,
  fragment = '#',
  parent?: SchemaObject,
): void {
  if (Array.isArray(node)) node.forEach((item, i) => eachSchema(item, visit, `${fragment}/${i}`, parent));
  if (!isSchemaObject(node)) return;
  visit(node, fragment, parent);
  for (const keyword in node) {
    const value = node[keyword];
    if (typeof value !== 'object' || DATA_KEYWORDS.has(keyword)) continue;
    const inner = `${fragment}/${escapeStep(keyword)}`;
    if (SCHEMA_MAPS.includes(keyword) && isSchemaObject(value)) {
      for (const name in value) eachSchema(value[name], visit, `${inner}/${escapeStep(name)}`, node);
    } else eachSchema(value, visit, inner, node);
  }
}

export function typeOf(value: Json): TypeName {
  if (value === null) return 'null';
  if (typeof value === 'number') return Number.isInteger(value) ? 'integer' : 'number';
  return Array.isArray(value) ? 'array' : (typeof value as TypeName);
}

const keywordValues = new WeakMap<SchemaObject, Map<string, unknown[]>>();

/** Every value that a keyword has anywhere in a schema, which must not change afterwards. */
export function valuesOfKeyword<K extends `x-${string}`>(
  schema: SchemaObject | undefined,
  keyword: K,
): NonNullable<SchemaObject[K]>[] {
  const all =
    schema &&
    ensure(keywordValues, schema, () => {
      const found = new Map<string, unknown[]>();
      eachSchema(schema, (node) => {
        for (const name in node)
          if (name.startsWith('x-') && node[name] !== undefined) ensure(found, name, () => []).push(node[name]);
      });
      return found;
    });
  return (all?.get(keyword) ?? []) as NonNullable<SchemaObject[K]>[];
}

/** The keywords that draft-07 lacks, with the year of the draft that brought each. */
export const KEYWORDS_SINCE = new Map([
  ...[
    'minContains',
    'maxContains',
    'dependentRequired',
    'dependentSchemas',
    'unevaluatedProperties',
    'unevaluatedItems',
    '$recursiveRef',
    '$recursiveAnchor',
  ].map((name) => [name, 2019] as const),
  ...['prefixItems', '$dynamicRef', '$dynamicAnchor'].map((name) => [name, 2020] as const),
] as [string, number][]);

/** The year of a schema's draft: by its `$schema`, or else the oldest that has all its keywords. Nothing for one that is not read. */
export function draftOf(schema: SchemaObject): number | undefined {
  const { $schema: stated } = schema;
  if (stated)
    return /2020-12/.test(stated)
      ? 2020
      : /2019-09/.test(stated)
        ? 2019
        : /draft-0[67]|json-schema\.org\/schema/.test(stated)
          ? 2018
          : undefined;
  let year = 2018;
  eachSchema(schema, (node) => {
    for (const keyword in node) year = Math.max(year, KEYWORDS_SINCE.get(keyword) ?? 0);
  });
  return year;
}
