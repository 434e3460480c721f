// A text file as a sheet. Fields keep their spelling, quotes included, and the result has our encoding and line ends.
import { parse } from 'node:path';
import { NONE } from '../model/grid.js';
import { load } from '../model/package.js';
import { unicodeEscape } from '../model/text.js';
import { dialectOf, hasSpacedDelimiter } from '../read/csv.js';
import { decode, markedEncoding } from '../read/decode.js';
import { decodeText, guessEncoding } from '../read/encodings.js';
import type { Workbook } from '../read/workbook.js';
import { type Cell, type Merged, type Page, PLAIN, type Rows } from './model.js';

export interface TextBook {
  pages: [Page];
  write(rows: Rows<Merged>): Buffer;
}

const BYTE_ORDER_MARK = /^(efbbbf|fffe|feff)/;

export function loadText(bytes: Buffer, workbook: Workbook, path: string, stated: string | undefined): TextBook {
  const { name, ext } = parse(path);
  const grid = workbook.read(name);
  const whole = decodeText(bytes, stated, []);
  // Old Windows tools end a text file with Ctrl-Z.
  const ending = whole.endsWith('\u001a') ? '\u001a' : '';
  const {
    hint,
    delimiter,
    text: plain,
  } = dialectOf(whole.slice(0, whole.length - ending.length), ext.toLowerCase() === '.tsv');
  const text = whole.slice(hint.length, whole.length - ending.length);
  const space = hasSpacedDelimiter(plain, delimiter) ? '[ \\t]*' : '';
  const mark = unicodeEscape(delimiter);
  const rows: Cell[][] = [[]];
  let lineEnd: string | undefined;
  for (const { 1: body = '', 2: end, index } of text.matchAll(
    new RegExp(`(${space}"(?:[^"]|"")*"|[^${mark}\\r\\n]*)(${mark}|\\r{0,2}\\n|\\r|$)`, 'gy'),
  )) {
    if (index === text.length && rows.at(-1)!.length === 0) break;
    // The fields are split here only to keep their spelling. What each one says is the reader's decision.
    const slot = grid.slotAt(rows.length - 1, rows.at(-1)!.length);
    const value = (slot === NONE ? undefined : grid.spelling(slot)) ?? '';
    rows.at(-1)!.push({ value, style: PLAIN, stored: { attributes: delimiter + space, body, style: 0 } });
    if (end === delimiter) continue;
    lineEnd ??= end || undefined;
    rows.push([]);
  }
  rows.pop();

  const spell = (cell: Merged | undefined): string => {
    const { stored, value = '' } = cell ?? {};
    if (stored?.attributes === delimiter + space) return stored.body;
    return /["\n]/.test(String(value)) || String(value).includes(delimiter)
      ? `"${String(value).replaceAll('"', '""')}"`
      : String(value);
  };
  const write = (merged: Rows<Merged>): Buffer => {
    const isEven = rows.every(({ length }) => length === rows[0]!.length || length === 1);
    const width = merged.reduce((most, cells) => Math.max(most, cells?.length ?? 0), 0);
    const lines = merged.map((cells = []) => {
      const last = cells.findLastIndex((cell) => cell?.stored);
      return Array.from({ length: isEven && last > 0 ? width : last + 1 }, (_, at) => spell(cells[at])).join(delimiter);
    });
    const content = hint + lines.join(lineEnd ?? '\n') + (/[\r\n]$/.test(text) ? lineEnd! : '') + ending;
    const candidates = [markedEncoding(bytes), stated === 'auto' ? undefined : stated, 'utf-8'];
    const encoding = candidates.find((found) => found && decode(bytes, found) === whole) ?? guessEncoding(bytes);
    const { encode } = load<{ encode: (text: string, encoding: string, options: object) => Buffer }>('iconv-lite');
    return encode(content, encoding, { addBOM: BYTE_ORDER_MARK.test(bytes.toString('hex', 0, 3)) });
  };
  return { pages: [{ name, rows, grid }], write };
}
