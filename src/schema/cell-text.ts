import { InputError, messageOf } from '../model/diagnostic.js';
import { getOwn, isObject, type Json, type JsonObject, recordsOf, setOwn } from '../model/json.js';
import { type Limits, overLimit } from '../model/limits.js';
import { load } from '../model/package.js';
import { BARS, COMMAS, firstPresent, isJsonLike, SEMICOLONS, separatorsFor } from '../model/separators.js';
import { show, trim, unicodeEscape } from '../model/text.js';
import { m, type Text } from '../words/message.js';
import { splitBy } from './delimited.js';
import { narrow, unsafeInteger, untypedValue } from './number-text.js';
import type { Shape } from './shape.js';

export const LIST_SEPARATORS = BARS + SEMICOLONS + COMMAS;

const isContainer = (shape: Shape): boolean =>
  !shape.allows('string') && (shape.wants('array') || shape.wants('object'));

/** JSON5 is only ever parsed. A failure comes back as its reason. */
function parseJson5(text: string, shape: Shape, limits: Limits): Json | Error {
  const bare = text.replaceAll(/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\/\/.*|\/\*[^]*?(?:\*\/|$)/g, '');
  let depth = 0;
  for (const char of bare) {
    if (char === '[' || char === '{') depth++;
    else if (char === ']' || char === '}') depth = Math.max(0, depth - 1);
    if (depth > limits.nesting) throw overLimit(limits, 'nesting', m('schema.deepBrackets'));
  }
  try {
    // json5 prints a warning of its own for the two separators that JavaScript once refused in strings.
    const value = load<typeof import('json5')>('json5').parse<Json>(
      text.replaceAll(/[\u2028\u2029]/g, unicodeEscape),
      checkNumber,
    );
    if (countKeys(value) < bare.split(':').length - 1)
      throw new InputError('duplicate-key', m('schema.nameSetTwice', { value: show(text) }), m('schema.removeOne'));
    return respell(
      value,
      shape,
      new Map(bare.match(/(?<![\w.])[+-]?\.?\d[\w.+-]*/g)?.map((number) => [Number(number), number])),
    );
  } catch (thrown) {
    if (thrown instanceof InputError) throw thrown;
    return new Error(messageOf(thrown).replace(/^JSON5: /, ''));
  }
}

/** A string in straight quotes, a whole item or name in typographic ones, or a full-width mark between them. */
const TYPOGRAPHIC =
  /(?<=[[{,:，：]\s{0,9})(?:[“”„«"]([^“”„«»"]*)[“”»"]|[‘’‚]([^‘‚]*?)[‘’'])(?=\s*[\]},:，：])|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[，：]/g;

/** Reads JSON5 whose quotes an editor or an input method has curled. Nothing, if that is not what the text is. */
function parseCurled(text: string, shape: Shape, limits: Limits): Json | undefined {
  if (!/[“”„«‘’‚]/.test(text) || !(parseJson5(text, shape, limits) instanceof Error)) return undefined;
  const straight = text.replaceAll(TYPOGRAPHIC, (found, double?: string, single?: string) => {
    const content = double ?? single;
    return content === undefined ? (found.length === 1 ? narrow(found) : found) : `"${content.replaceAll('"', '\\"')}"`;
  });
  const value = parseJson5(straight, shape, limits);
  return value instanceof Error ? undefined : value;
}

function countKeys(value: Json): number {
  return recordsOf(value).reduce<number>(
    (sum, member) => sum + countKeys(member),
    isObject(value) ? Object.keys(value).length : 0,
  );
}

/** Where text is wanted, a number without quotes is its spelling: `1.10` is not `1.1`. */
function respell(value: Json, shape: Shape, spellings: ReadonlyMap<number, string>): Json {
  if (typeof value === 'number')
    return shape.wants('string') && !shape.allows('integer') ? (spellings.get(value) ?? value) : value;
  if (Array.isArray(value)) return value.map((item, i) => respell(item, shape.child(i), spellings));
  if (isObject(value))
    for (const key in value) setOwn(value, key, respell(value[key]!, shape.pick(value).child(key), spellings));
  return value;
}

function checkNumber(_key: string, value: unknown): unknown {
  if (typeof value !== 'number' || Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  if (Number.isFinite(value)) throw unsafeInteger(m('schema.numberNear', { number: value.toExponential(2) }));
  throw new InputError('wrong-type', m('schema.notJsonNumber', { value }), m('schema.notJsonNumberHint'));
}

/** Splits at any of some characters, except inside brackets. Nothing, if the brackets do not pair up. */
function splitOutsideBrackets(text: string, separators: string): string[] | undefined {
  const pieces = [''];
  let depth = 0;
  for (const char of text) {
    if (char === '[' || char === '{') depth++;
    if ((char === ']' || char === '}') && --depth < 0) return undefined;
    if (depth === 0 && separators.includes(char)) pieces.push('');
    else pieces[pieces.length - 1] += char;
  }
  return depth === 0 ? pieces : undefined;
}

export function splitAtAny(text: string, separators: string): string[] {
  const pieces = [''];
  for (const char of text) {
    if (separators.includes(char)) pieces.push('');
    else pieces[pieces.length - 1] += char;
  }
  return pieces;
}

/** The rarest separator in the text is the outermost, so `1,2;3,4` is two pairs. */
function splitList(text: string, shape: Shape, stated: readonly string[] | undefined): string[] | undefined {
  const item = shape.child(0);
  if (item.wants('object') && isContainer(item) && /[|｜;；,，]$/.test(text))
    return splitList(trim(text.slice(0, -1)), shape, stated);
  const own = item.wants('object') ? undefined : stated;
  const holdsLists = item.wants('array') && (own !== undefined || isContainer(item));
  if (own || holdsLists || !isContainer(item)) {
    const choices = separatorsFor(holdsLists ? 'lists' : item.allows('string') ? 'texts' : 'values', own);
    const separators = shape.get('x-sheet-split') ?? firstPresent(text, choices);
    return (holdsLists ? splitOutsideBrackets : splitAtAny)(text, separators);
  }
  const splits = [BARS, '\n', SEMICOLONS, COMMAS].map((marks) => splitOutsideBrackets(text, marks));
  const [byBars, byLines, ...inner] = splits.map((pieces) => (pieces?.length === 1 ? undefined : pieces));
  if (!splits[0] || (byBars ?? byLines)) return byBars ?? byLines;
  // Semicolons and commas part an object's members too. Those between objects are followed by the same name again.
  const nameOf = (piece: string): string => trim(piece).replace(/^(\{)[^]*|[:：][^]*/, '$1');
  const startsAlike = (pieces: string[] | undefined): boolean =>
    pieces?.every((piece) => nameOf(piece) === nameOf(pieces[0]!)) ?? false;
  return inner.find(startsAlike) ?? (inner.every(Boolean) ? inner[0] : undefined) ?? [text];
}

/** The items in a cell. They still have to be typed. */
export function parseList(written: string, shape: Shape, limits: Limits, separators?: readonly string[]): Json[] {
  const text = trim(written);
  const item = shape.child(0);
  const separator = shape.get('x-separator');
  const isBracketed = text.startsWith('[') && text.endsWith(']');
  // Without brackets, quotes around anything but plain names are more likely those of speech.
  const isQuotedNames = separator === undefined && /^[“„‘][\w-]+[”“’](, ?[“„‘][\w-]+[”“’])+$/.test(text);
  const curled =
    isBracketed || isQuotedNames || text.startsWith('{')
      ? parseCurled(isBracketed ? text : `[${text}]`, shape, limits)
      : undefined;
  if (Array.isArray(curled)) return curled;
  let failure: Error | undefined;
  if (isBracketed || (isJsonLike(text) && separator === undefined)) {
    const whole = isBracketed ? parseJson5(text, shape, limits) : undefined;
    const list = Array.isArray(whole) ? whole : parseJson5(`[${text}]`, shape, limits);
    if (Array.isArray(list)) return list;
    failure = (whole ?? list) as Error;
  }

  const inner = isBracketed && splitOutsideBrackets(text.slice(1, -1), '') ? text.slice(1, -1) : text;
  // Words without quotes are forgiven; anything else that starts like JSON5 has to be JSON5.
  const isMalformed = failure && (isBracketed ? /["'()]/.test(inner) : /^[[{]/.test(text) && !item.types);
  const pieces = (separator === undefined ? splitList(inner, shape, separators) : splitBy(inner, separator))?.map(trim);
  if (isMalformed || !pieces) {
    const why = failure?.message ?? m('schema.unpairedBrackets');
    throw new InputError(
      'wrong-type',
      m('schema.notAList', { value: show(written), reason: why }),
      m('schema.notAListHint'),
    );
  }
  if (pieces.length > 1 && pieces.at(-1) === '') pieces.pop();
  return pieces.map((piece) => {
    if (piece !== '') return item.types ? piece : untypedValue(piece);
    if (item.wants('null')) return null;
    throw new InputError('wrong-type', m('schema.emptyItem', { value: show(written) }), m('schema.emptyItemHint'));
  });
}

/** The members in a cell: JSON5, with or without its braces, or `unit:gold;value:45`. */
export function parseObject(written: string, shape: Shape, limits: Limits): JsonObject {
  const text = trim(written);
  const isBraced = text.startsWith('{') && text.endsWith('}');
  const parsed = parseJson5(text.startsWith('{') ? text : `{${text}}`, shape, limits);
  if (!(parsed instanceof Error) && isObject(parsed)) return parsed;
  const curled = isBraced ? parseCurled(text, shape, limits) : undefined;
  if (isObject(curled)) return curled;

  const refusal = (why: Text): InputError =>
    new InputError(
      'wrong-type',
      m('schema.notAnObject', { value: show(written), reason: why }),
      m('schema.typeAnObject'),
    );
  const inner = isBraced ? text.slice(1, -1) : text;
  const pairs = splitOutsideBrackets(
    inner,
    `${firstPresent(inner, [SEMICOLONS, /[|｜]\s*[\p{L}_]+[:：]/u.test(inner) ? BARS : '', COMMAS])}\n`,
  );
  if (!pairs || (isBraced && /["'()+*=]/.test(inner))) throw refusal(messageOf(parsed));
  const object: JsonObject = {};
  for (const pair of pairs.map(trim).filter(Boolean)) {
    const [, name, rest] = /^([\p{L}\p{N}_$][\p{L}\p{N}_$ .-]*)[:：](.*)$/su.exec(pair) ?? [];
    if (name === undefined || rest === undefined) throw refusal(m('schema.notAColonPair', { text: show(pair) }));
    const [key, value] = [trim(name), trim(rest)];
    if (getOwn(object, key) !== undefined) throw refusal(m('schema.fieldSetTwice', { name: key }));
    if (value === '') throw refusal(m('schema.fieldWithoutValue', { name: key }));
    const nested = /^[[{"']/.test(value) ? parseJson5(value, shape.child(key), limits) : undefined;
    if (nested !== undefined && !(nested instanceof Error)) setOwn(object, key, nested);
    else setOwn(object, key, shape.child(key).types ? value : untypedValue(value));
  }
  return object;
}
