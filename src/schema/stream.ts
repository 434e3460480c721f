import { InputError } from '../model/diagnostic.js';
import { getOwn, type Json, type JsonObject, setOwn } from '../model/json.js';
import { type Limits, overLimit } from '../model/limits.js';
import { show, trim } from '../model/text.js';
import { m } from '../words/message.js';
import { LIST_SEPARATORS, splitAtAny } from './cell-text.js';
import { discriminatorOf } from './branches.js';
import type { Shape } from './shape.js';

const isRecord = (shape: Shape): boolean => shape.allows('object') && shape.propertyNames().length > 0;
const isCollection = (shape: Shape): boolean => !isRecord(shape) && (shape.wants('array') || shape.wants('object'));
const separatorsOf = (shape: Shape): string | undefined =>
  shape.get('x-sheet-separators') ?? (shape.get('x-separator') && [shape.get('x-separator')].flat().join(''));

function split(token: Json, separators: string): Json[] {
  return typeof token === 'string' ? splitAtAny(token, separators).map(trim).filter(Boolean) : [token];
}

/**
 * Fills a shape from a run of cells the way Luban does: an object takes one value for each property in order,
 * a list or map takes all that are left. The values still have to be typed.
 */
export function fillInOrder(value: Json, shape: Shape, limits: Limits): Json {
  const isWrittenOut = typeof value === 'string' && /^\s*(\[|\{(?!\}.)|[\p{L}_]+[:：](?!\/\/))/u.test(value);
  if (!isRecord(shape) && !isCollection(shape))
    return shape.types || !Array.isArray(value) ? single(value, shape) : value;
  if (isWrittenOut && (isRecord(shape) || separatorsOf(shape) === undefined) && shape.child(0).get('type') !== 'string')
    return value;

  const take = (tokens: Json[], wanted: Shape, depth: number): Json => {
    if (depth > limits.nesting) throw overLimit(limits, 'nesting', m('schema.deepValue'));
    if (!isRecord(wanted) && !isCollection(wanted)) return single(tokens.shift()!, wanted);
    const own = separatorsOf(wanted);
    if (isRecord(wanted)) {
      if (tokens[0] === 'null' && wanted.wants('null')) return single(tokens.shift()!, wanted);
      if (typeof tokens[0] === 'object' && !Array.isArray(tokens[0])) return tokens.shift()!;
      // Separate cells are separate values already, unless the first one is the whole object.
      const isText = wanted.child(wanted.propertyNames()[0]!).wants('string') && discriminatorOf(wanted) === undefined;
      tokens.unshift(...split(tokens.shift()!, own ?? (isText && tokens.length > 0 ? '' : LIST_SEPARATORS)));
      return takeRecord(tokens, wanted, depth);
    }
    const item = wanted.child(wanted.wants('array') ? 0 : '');
    const byDefault =
      item.allows('string') || isRecord(item) || separatorsOf(item) !== undefined ? '' : LIST_SEPARATORS;
    const rest = tokens
      .splice(0, depth > 0 && own !== undefined ? 1 : tokens.length)
      .flatMap((token) => split(token, own ?? byDefault));
    if (wanted.wants('array')) {
      const list: Json[] = [];
      while (rest.length > 0) list.push(take(rest, wanted.child(list.length), depth + 1));
      return list;
    }
    const map: JsonObject = {};
    while (rest.length > 0) {
      const token = rest.shift()!;
      const key = typeof token === 'string' ? token : JSON.stringify(token);
      if (rest.length === 0)
        throw new InputError(
          'wrong-type',
          m('schema.keyWithoutValue', { key: show(key) }),
          m('schema.keyWithoutValueHint'),
        );
      if (getOwn(map, key) !== undefined)
        throw new InputError('duplicate-key', m('schema.duplicateMapKey', { key: show(key) }), m('schema.removeOne'));
      setOwn(map, key, take(rest, wanted.child(key), depth + 1));
    }
    return map;
  };

  const takeRecord = (tokens: Json[], wanted: Shape, depth: number): JsonObject => {
    const record: JsonObject = {};
    const tag = discriminatorOf(wanted);
    if (tag !== undefined) setOwn(record, tag, tokens.shift() ?? null);
    else if (tokens[0] === '{}') tokens.shift();
    const picked = wanted.pick(record);
    if (tag !== undefined && picked === wanted) {
      tokens.length = 0;
      return record;
    }
    for (const name of picked.propertyNames()) {
      if (name !== tag && tokens.length > 0) setOwn(record, name, take(tokens, picked.child(name), depth + 1));
    }
    return record;
  };

  const tokens = Array.isArray(value) ? [...value] : [value];
  const result = take(tokens, shape, 0);
  if (tokens.length > 0) throw tooMany(value);
  return result;
}

function tooMany(value: Json): InputError {
  return new InputError('wrong-type', m('schema.tooManyValues', { value: show(value) }), m('schema.tooManyValuesHint'));
}

/** Luban writes an empty text as `""` and no value as `null`. */
function single(value: Json, shape: Shape): Json {
  if (Array.isArray(value) && value.length > 1) throw tooMany(value);
  const token = Array.isArray(value) ? value[0]! : value;
  if (token === 'null' && shape.wants('null')) return null;
  return token === '""' ? '' : token;
}
