import { MAX_COLUMNS } from '../model/address.js';
import {
  B,
  C,
  EQUALS,
  F,
  GREATER,
  I,
  LESS,
  MINUS,
  N,
  NINE,
  POINT,
  QUOTE,
  R,
  S,
  SLASH,
  SPACE,
  T,
  UPPER_A,
  UPPER_Z,
  V,
  Y,
  ZERO,
} from '../model/ascii.js';
import { type Cell, FORMULA, type GridBuilder } from '../model/grid.js';
import { plainTextStart, type SharedStrings, textEnd, unescapeText } from './strings.js';
import { spells, type Xml } from './xml.js';

export interface RowCursor {
  readonly xml: Xml;
  readonly builder: GridBuilder;
  readonly strings: SharedStrings;
  readonly row: number;
  column: number;
}

/** Up to 15 digits, and these powers, are exact as doubles, so one division rounds as `Number` would. */
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

/**
 * Reads a run of cells written the way nearly every program writes them: `<c r="A1" s="2" t="s"><v>7</v></c>`.
 * It stops before the first cell that differs in any way and leaves that one to the general reader,
 * so it decides speed and never meaning.
 */
export function readPlainCells(cursor: RowCursor): void {
  const { xml, builder, strings, row } = cursor;
  const { bytes } = xml;
  for (;;) {
    let at = xml.at;
    if (bytes[at] !== LESS || bytes[at + 1] !== C || !opensAttribute(bytes, at + 2, R)) return;
    at += 6;
    let byte = bytes[at]!;
    let column = 0;
    let number = 0;
    for (; byte >= UPPER_A && byte <= UPPER_Z; byte = bytes[++at]!) column = column * 26 + byte - UPPER_A + 1;
    for (; byte >= ZERO && byte <= NINE; byte = bytes[++at]!) number = number * 10 + byte - ZERO;
    if (byte !== QUOTE || number !== row + 1 || column === 0 || column > MAX_COLUMNS) return;
    at++;

    let style = 0;
    if (opensAttribute(bytes, at, S)) {
      for (byte = bytes[(at += 4)]!; byte >= ZERO && byte <= NINE; byte = bytes[++at]!)
        style = style * 10 + byte - ZERO;
      if (bytes[at++] !== QUOTE) return;
    }
    let type = N;
    if (opensAttribute(bytes, at, T)) {
      type = bytes[at + 4]!;
      if (type !== I && bytes[at + 5] === QUOTE) at += 6;
      else if (spells(bytes, at + 4, 'inlineStr"')) at += 14;
      else return;
    }

    if (bytes[at] === SLASH && bytes[at + 1] === GREATER) {
      cursor.column = column - 1;
      xml.at = at + 2;
      continue;
    }
    if (bytes[at++] !== GREATER) return;

    let cell: Cell | undefined;
    if (type === I) {
      const start = spells(bytes, at, '<is>') ? plainTextStart(bytes, at + 4) : 0;
      if (start === 0 || !spells(bytes, (at = textEnd(bytes, start)), '</t></is></c>')) return;
      cell = unescapeText(xml.characters(start, at));
      at += 13;
    } else {
      if (bytes[at + 1] === F) {
        at = skipFormula(bytes, at);
        style |= FORMULA;
      }
      if (bytes[at] !== LESS || bytes[at + 1] !== V || bytes[at + 2] !== GREATER) return;
      const start = (at += 3);
      if (bytes[at] === MINUS) at++;
      const first = at;
      let point = 0;
      for (number = 0, byte = bytes[at]!; ; byte = bytes[++at]!) {
        if (byte >= ZERO && byte <= NINE) number = number * 10 + (byte - ZERO);
        else if (byte === POINT && point === 0) point = at;
        else break;
      }
      const digits = at - first - (point === 0 ? 0 : 1);
      if (digits === 0 || digits > 40 || !closesValue(bytes, at)) return;
      if (type === N) {
        if (digits > 15) cell = Number(bytes.toString('latin1', start, at));
        else {
          if (point !== 0) number /= POWERS_OF_TEN[at - point - 1]!;
          cell = first === start ? number : -number;
        }
      } else if (point !== 0 || first !== start) return;
      else if (type === S) cell = strings.get(number);
      else if (type === B && digits === 1 && number <= 1) cell = number === 1;
      if (cell === undefined) return;
      at += 8;
    }
    builder.add(row, (cursor.column = column - 1), cell, style);
    xml.at = at;
  }
}

/** ` x="` */
function opensAttribute(bytes: Buffer, at: number, letter: number): boolean {
  return bytes[at] === SPACE && bytes[at + 1] === letter && bytes[at + 2] === EQUALS && bytes[at + 3] === QUOTE;
}

/** `</v></c>` */
function closesValue(bytes: Buffer, at: number): boolean {
  return (
    bytes[at] === LESS &&
    bytes[at + 1] === SLASH &&
    bytes[at + 2] === V &&
    bytes[at + 3] === GREATER &&
    bytes[at + 4] === LESS &&
    bytes[at + 5] === SLASH &&
    bytes[at + 6] === C &&
    bytes[at + 7] === GREATER
  );
}

/** The position after `<f …>…</f>` or `<f …/>`, or the same position if it is anything else. */
function skipFormula(bytes: Buffer, at: number): number {
  if (!spells(bytes, at, '<f>') && !spells(bytes, at, '<f ')) return at;
  // The general reader notes the area of a `t="array"`. No other attribute's value ends in y.
  let end = at + 2;
  for (; end < bytes.length && bytes[end] !== GREATER; end++)
    if (bytes[end] === Y && bytes[end + 1]! < UPPER_A) return at;
  const next = textEnd(bytes, end);
  if (spells(bytes, next, '</f>')) return next + 4;
  return bytes[next - 2] === SLASH && bytes[next - 1] === GREATER ? next : at;
}
