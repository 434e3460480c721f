import { m, type Text } from '../words/message.js';
import type { Json } from './json.js';

const SHOWN_LENGTH = 60;

/** By code unit, so that no order depends on the machine's locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

const MAYBE_INVISIBLE = /[\u00ad\u061c\u180e\u200b-\u200f\u202a-\u202e\u2060-\u2069\u3164\ufeff]/;
const INVISIBLES = new RegExp(MAYBE_INVISIBLE, 'g');
/** Right-to-left and Indic scripts, and emoji, depend on direction marks and joiners. */
const NEEDS_MARKS = /[\u0590-\u061b\u061d-\u0dff\u1820-\u18af\ufb1d-\ufdff\ufe70-\ufefc\p{Extended_Pictographic}]/u;

/** Trims, invisible characters included: they come with text pasted from chat and web pages. */
export function trim(text: string): string {
  const trimmed = text.trim();
  if (!MAYBE_INVISIBLE.test(trimmed)) return trimmed;
  const plain = trimmed.replaceAll(/[\u200b\u2060]/g, '').trim();
  if (NEEDS_MARKS.test(plain)) return plain;
  if (!/\p{L}/u.test(plain)) return plain.replaceAll(INVISIBLES, '').trim();
  // Inside a word, a soft hyphen or the like may be meant.
  const masked = plain.replaceAll(INVISIBLES, ' ');
  return plain.slice(masked.length - masked.trimStart().length, masked.trimEnd().length);
}

/** A name without what people do not see or mean: outer spaces, letter case, Unicode form. */
export function fold(name: string): string {
  return trim(name.normalize('NFC')).toLowerCase();
}

/** Also without width and spacing, so that `Max HP`, `max_hp` and `maxHp` meet. */
export function squash(name: string): string {
  if (!/[^!-~]/.test(name)) return name.toLowerCase().replaceAll(/[_-]/g, '');
  return fold(name.normalize('NFKC')).replaceAll(/[\s_-]/g, '');
}

export function shorten(text: string, length = SHOWN_LENGTH): string {
  return text.length > length ? `${text.slice(0, length - 1).toWellFormed()}…` : text;
}

/** A value as a message quotes it. The result is a plain string unless the value is missing. */
export function show<Value extends Json | undefined>(value: Value): undefined extends Value ? Text : string;
export function show(value: Json | undefined): Text {
  if (value === undefined) return m('common.noValue');
  return typeof value === 'string' ? JSON.stringify(shorten(value)) : shorten(JSON.stringify(value));
}

/** Spells out control and direction characters, which could move a terminal's cursor or reorder a line. */
export function printable(text: string): string {
  return text.replaceAll(
    /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    (char) => ({ '\n': '\\n', '\r': '\\r', '\t': '\\t' })[char] ?? unicodeEscape(char),
  );
}

export function unicodeEscape(char: string): string {
  return `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

export const escapeRegExp = (text: string): string => text.replaceAll(/[\\^$.*+?()[\]{}|]/g, '\\$&');
