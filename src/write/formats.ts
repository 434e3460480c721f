import type { ScalarTag } from 'yaml';
import { type Json, parseJson } from '../model/json.js';
import { load } from '../model/package.js';
import type { Format, OutputSpec, Recipe } from '../model/project.js';
import { show, unicodeEscape } from '../model/text.js';
import { m, type Text } from '../words/message.js';
import { encodeJson } from './json.js';
import { decodeLua, encodeLua } from './lua.js';
import { undoShape } from './shape.js';

const yaml = (): typeof import('yaml') => load('yaml');
const msgpack = (): typeof import('@msgpack/msgpack') => load('@msgpack/msgpack');

/** What `compat` misses: a YAML 1.1 reader takes `1e-7` for text, and `=` for a keyword. */
const FOR_YAML_1_1: ScalarTag = {
  tag: 'tag:yaml.org,2002:float',
  default: true,
  test: /^(?!)/,
  identify: (value) => value === '=' || (typeof value === 'number' && /^-?\de/.test(String(value))),
  resolve: Number,
  stringify: ({ value }) => JSON.stringify(value).replace('e', '.0e'),
};

/** libyaml takes these for line breaks or indentation, or refuses them, unless they are escaped. */
const UNSAFE = /[\t\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g;
const FOR_LIBYAML: ScalarTag = {
  tag: 'tag:yaml.org,2002:str',
  default: true,
  test: /^(?!)/,
  identify: (value) => typeof value === 'string' && value.search(UNSAFE) >= 0,
  resolve: String,
  stringify: ({ value }) => JSON.stringify(value).replaceAll(UNSAFE, unicodeEscape),
};

/** An output apart from where it goes. */
export type OutputFormat = Omit<OutputSpec, 'path'>;

/** Turns data into the bytes of an output, and back. */
export interface Codec {
  encode(data: Json, output: OutputFormat, recipe: Pick<Recipe, 'indent' | 'legacy'>): Uint8Array;
  /** The data in a file, in the output's shape, or nothing if the file holds something else. */
  parse(bytes: Uint8Array, output: OutputFormat): Json | undefined;
  /** For a format that names no fields: whether code that reads files of the one kind also reads those of the other. */
  isSameLayout?(before: OutputFormat, after: OutputFormat): boolean;
}

export function encode(
  data: Json,
  { format, integerKeys }: OutputFormat,
  { indent, legacy }: Pick<Recipe, 'indent' | 'legacy'>,
): Uint8Array {
  switch (format) {
    case 'bin':
      throw new TypeError('Only the front end that planned a bin output can encode it');
    case 'json':
    case 'text':
      return encodeJson(data, indent, !legacy);
    case 'lua':
      return Buffer.from(encodeLua(data, indent, integerKeys));
    case 'msgpack':
      return msgpack().encode(data).slice();
    case 'yaml':
      // Quoted for YAML 1.1 as well, whose readers take `no` for false and `10:30:00` for a number.
      return Buffer.from(
        yaml().stringify(data, {
          indent: indent || 2,
          lineWidth: 0,
          aliasDuplicateObjects: false,
          compat: 'yaml-1.1',
          customTags: (tags) => [FOR_YAML_1_1, FOR_LIBYAML, ...tags],
        }),
      );
  }
}

export const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** The text of a UTF-8 file, without its byte order mark. */
export const textOf = (bytes: Uint8Array): string =>
  asBuffer(bytes)
    .toString()
    .replace(/^\ufeff/, '');

/** The records in an output, or nothing if somebody has left something else there. */
export function decode(bytes: Uint8Array, output: OutputFormat, codec: Codec = { encode, parse }): Json | undefined {
  const written = codec.parse(bytes, output);
  return written === undefined || !output.shape ? written : undoShape(written, output.shape);
}

/** The data in an output, in its shape. */
export function parse(bytes: Uint8Array, { format }: OutputFormat): Json | undefined {
  try {
    if (format === 'text' || format === 'bin') return undefined;
    if (format === 'msgpack') return msgpack().decode(bytes) as Json;
    const text = textOf(bytes);
    if (format === 'yaml') return yaml().parse(text, { uniqueKeys: false, logLevel: 'error' }) as Json;
    return format === 'lua' ? decodeLua(text) : parseJson(text);
  } catch {
    return undefined;
  }
}

/** Lua cannot tell an empty list from an empty object, and YAML is slow to read. */
const READ_BACK_ORDER: readonly Format[] = ['json', 'msgpack', 'bin', 'yaml', 'lua'];

/** Whether a table's records can be read back from an output. */
export const holdsRecords = ({
  format,
  shape,
  isTranslation,
}: Pick<OutputSpec, 'format' | 'shape' | 'isTranslation'>): boolean =>
  !isTranslation && format !== 'text' && shape?.column === undefined && !shape?.fields;

/** The fewest of a table's outputs that hold all the records that they do: the others have the same in another format. */
export function outputsToReadBack<Output extends Pick<OutputSpec, 'format' | 'target' | 'shape'>>(
  all: readonly Output[],
): Output[] {
  const outputs = all.filter(holdsRecords);
  const sorted =
    outputs.length > 1
      ? outputs.toSorted((a, b) => READ_BACK_ORDER.indexOf(a.format) - READ_BACK_ORDER.indexOf(b.format))
      : outputs;
  const whole = sorted.find(({ target }) => target === undefined);
  return whole ? [whole] : sorted.filter(({ target }, i) => sorted.findIndex((other) => other.target === target) === i);
}

/** Where a file first differs from what it should be. Nothing, if only in the CR LF that a checkout may have put in. */
export function firstDifference(
  found: Uint8Array,
  wanted: Uint8Array,
  { format }: Pick<OutputSpec, 'format'>,
): Text | undefined {
  if (format === 'msgpack' || format === 'bin')
    return m('write.differsAtByte', {
      byte: Math.max(
        0,
        wanted.findIndex((byte, i) => byte !== found[i]),
      ),
    });
  const [has, wants] = [found, wanted].map((bytes) => asBuffer(bytes).toString().split(/\r?\n/)) as [
    string[],
    string[],
  ];
  const line = (has.length > wants.length ? has : wants).findIndex((_, i) => has[i] !== wants[i]);
  if (line < 0) return undefined;
  let column = 0;
  while (has[line]?.[column] === wants[line]?.[column] && column < (has[line]?.length ?? 0)) column++;
  const part = (text: string | undefined): Text =>
    text === undefined ? m('write.endOfFile') : show(text.slice(Math.max(0, column - 20)));
  return m('write.differsAtLine', { line: line + 1, found: part(has[line]), wanted: part(wants[line]) });
}
