import type { ScalarTag } from 'yaml';
import { type Json, parseJson } from '../model/json.js';
import { load } from '../model/package.js';
import type { Format, Recipe } from '../model/project.js';
import { encodeJson } from './json.js';
import { decodeLua, encodeLua } from './lua.js';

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

export function encode(data: Json, format: Format, { indent, legacy }: Pick<Recipe, 'indent' | 'legacy'>): Uint8Array {
  switch (format) {
    case 'json':
      return encodeJson(data, indent, !legacy);
    case 'lua':
      return Buffer.from(encodeLua(data, indent));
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
          customTags: (tags) => [FOR_YAML_1_1, ...tags],
        }),
      );
  }
}

export const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** The data in an output, or nothing if somebody has left something else there. */
export function decode(bytes: Uint8Array, format: Format): Json | undefined {
  try {
    if (format === 'msgpack') return msgpack().decode(bytes) as Json;
    const text = asBuffer(bytes)
      .toString()
      .replace(/^\ufeff/, '');
    if (format === 'yaml') return yaml().parse(text, { uniqueKeys: false, logLevel: 'error' }) as Json;
    return format === 'lua' ? decodeLua(text) : parseJson(text);
  } catch {
    return undefined;
  }
}

/** Whether a file is the wanted text but for the CR LF that a checkout on Windows may have put in. */
export function differsOnlyInLineEnds(found: Uint8Array, wanted: Uint8Array): boolean {
  return asBuffer(found).toString('latin1').replaceAll('\r\n', '\n') === asBuffer(wanted).toString('latin1');
}
