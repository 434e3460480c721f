import { InputError, type Problem } from '../model/diagnostic.js';
import type { Json, Scalar } from '../model/json.js';
import type { Limits } from '../model/limits.js';
import type { NumberFormat } from '../model/number-format.js';
import { show, trim } from '../model/text.js';
import { m } from '../words/message.js';
import { parseList, parseObject } from './cell-text.js';
import { type DateKind, type DayOrder, parseDate } from './date-text.js';
import { anyOf, isDelimited, parseDelimited, separatorsOf } from './delimited.js';
import { type NumberContext, parseBoolean, parseNumber, unsafeInteger } from './number-text.js';
import { meantOption } from './options.js';
import type { Shape } from './shape.js';
import { notAllowed, wantedNoun, wrongType } from './wording.js';

/** What a value's cell knows that the value does not. */
export interface CellFacts extends NumberContext {
  /** Of a number or a date. */
  format?: NumberFormat;
  spelling?: string;
  /** Of a date cell, however the task has its dates written. */
  iso?: string;
  dayOrder?: DayOrder;
  /** What the convention splits lists by. */
  separators?: readonly string[];
}

const refuse = ({ code, message, hint }: Problem): InputError => new InputError(code, message, hint);

export function dateKindOf(shape: Shape): DateKind | undefined {
  const format = shape.get('format')?.replace(/^iso-/, '');
  if (format === 'date' || format === 'date-time' || format === 'time') return format;
  return shape.get('x-sheet-date') ? 'any' : undefined;
}

/** Refuses what Excel has made of a typed value: a date of `1-2`, and one number of the list `100,200`. */
export function checkNotMangled(value: Json, shape: Shape, { format }: CellFacts): void {
  const wantsList = shape.wants('array') && !shape.allows('integer') && !shape.allows('string');
  if (
    format?.grouped &&
    wantsList &&
    separatorsOf(shape).includes(',') &&
    (typeof value === 'number' ? Math.abs(value) >= 1000 : typeof value === 'string' && value.includes(','))
  ) {
    const message = m('schema.numberLikeList', { value: show(value) });
    throw new InputError('ambiguous-value', message, m('schema.formatAsText'));
  }
  if (!format?.time || typeof value !== 'string' || shape.allows('string') || dateKindOf(shape.child(0))) return;
  throw new InputError(
    'unwanted-date',
    m('schema.unwantedDate', { value, wanted: wantedNoun(shape) }),
    m('schema.formatAsText'),
  );
}

/** A value in the type that its shape wants. It throws where that would lose something or take a guess. */
export function convertValue(value: Scalar, shape: Shape, facts: CellFacts, limits: Limits): Json {
  const listed = meantOption(shape, facts.spelling ?? value) ?? meantOption(shape, value);
  if (listed !== undefined) return listed;
  if (!shape.options) {
    checkNotMangled(value, shape.unlisted(), facts);
    return toType(value, shape.unlisted(), facts, limits);
  }
  checkNotMangled(value, shape, facts);
  try {
    const meant = meantOption(shape, toType(value, shape, facts, limits));
    if (meant !== undefined) return meant;
  } catch (thrown) {
    if (!(thrown instanceof InputError)) throw thrown;
  }
  throw refuse(notAllowed(value, shape));
}

function toType(value: Scalar, shape: Shape, facts: CellFacts, limits: Limits): Json {
  const parsed = typeof value === 'string' && shape.get('x-parse-json') ? jsonIn(value) : undefined;
  if (parsed !== undefined) return parsed;
  if (typeof value === 'string' && shape.get('x-sheet-json') && !shape.types && /^\s*[[{]/.test(value))
    return value.trim().startsWith('[') ? parseList(value, shape, limits) : parseObject(value, shape, limits);
  if (typeof value === 'string' && shape.allows('string')) return toText(value, shape, facts);
  if (typeof value === 'boolean' && shape.allows('boolean')) return value;

  if (shape.allows('integer') && typeof value !== 'boolean') {
    const mayBeList = shape.wants('array') && typeof value === 'string' && value.includes(',');
    const number = typeof value === 'number' ? value : mayBeList ? undefined : parseNumber(value, facts);
    if (number !== undefined && (shape.allows('number') || Number.isSafeInteger(number))) return number;
    if (Number.isInteger(number)) throw unsafeInteger(show(value));
    const rounding = shape.get('x-round');
    // Adding 0 turns -0 into 0. Halves go away from zero, as in Excel.
    if (number !== undefined && rounding)
      return Math.trunc(rounding === 'nearest' ? number + Math.sign(number) / 2 : number) + 0;
  }
  const truth = shape.wants('boolean') ? parseBoolean(value) : undefined;
  if (truth !== undefined) return truth;
  if (shape.wants('string')) return toText(value, shape, facts);
  if (shape.wants('null') && typeof value === 'string' && value.trim().toLowerCase() === 'null') return null;

  const text = facts.spelling ?? value;
  if (shape.wants('object') && isDelimited(shape) && !/^\s*\{/.test(String(text)))
    return parseDelimited(String(text), shape);
  if (shape.wants('object') && typeof text === 'string' && (!shape.wants('array') || /^\s*\{/.test(text))) {
    return parseObject(text, shape, limits);
  }
  if (!shape.wants('array')) throw refuse(wrongType(value, shape));
  if (typeof text === 'string') {
    const list = parseList(text, shape, limits, facts.separators);
    // Where an item may be a list again, a word that is nothing else would be wrapped for ever.
    if (facts.isPiece && list[0] === text && shape.child(0).wants('array') && shape.types!.size > 1)
      throw refuse(wrongType(value, shape));
    return list;
  }
  return [
    shape.child(0).types?.size === 1 && shape.child(0).wants('string') ? toText(value, shape.child(0), facts) : value,
  ];
}

/** Nothing, if the text is not JSON. */
function jsonIn(text: string): Json | undefined {
  try {
    return JSON.parse(text, (_, value: Json) => {
      if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) throw unsafeInteger(show(text));
      return value;
    }) as Json;
  } catch (thrown) {
    if (thrown instanceof InputError) throw thrown;
    return undefined;
  }
}

function toText(value: Scalar, shape: Shape, { spelling, format, iso, dayOrder }: CellFacts): string {
  const kind = dateKindOf(shape);
  if (kind) return parseDate(iso ?? spelling ?? String(value), kind, dayOrder);
  if (spelling !== undefined || typeof value !== 'number') return editText(spelling ?? String(value), shape);
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER) throw unsafeInteger(show(value));
  if (!format?.zeros || !Number.isInteger(value)) return String(value);
  return (value < 0 ? '-' : '') + String(Math.abs(value)).padStart(format.zeros, '0');
}

export const editsText = (shape: Shape): boolean =>
  shape.get('x-trim') === true || shape.get('x-parse-json') === true || shape.get('x-replace') !== undefined;

function editText(written: string, shape: Shape): string {
  const text = shape.get('x-trim') ? trim(written) : written;
  const replacements = shape.get('x-replace') ?? {};
  const pieces = Object.keys(replacements);
  return pieces.length === 0 ? text : text.replaceAll(new RegExp(anyOf(pieces), 'g'), (piece) => replacements[piece]!);
}
