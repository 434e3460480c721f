import { columnName } from '../../model/address.js';
import type { HeaderGuide } from '../../model/draft.js';
import { NONE } from '../../model/grid.js';
import { formatPath } from '../../model/key-path.js';
import { count, show, trim } from '../../model/text.js';
import type { Sheet } from '../sheet.js';
import { type CellField, cellsOf, type Header } from './fields.js';
import { isNoteText } from './rows.js';

/** With this many numbers for each word in a column, the words are more likely slips than meant. */
const NUMBERS_PER_SLIP = 4;

/** The lines that hold data: not blank, not notes, and not filled only outside the named columns. */
export function findDataLines(sheet: Sheet, header: Header): number[] {
  const { grid } = sheet;
  const isField = new Uint8Array(2 ** 16);
  for (const { column } of cellsOf(header.root)) isField[column] = 1;
  const unheaded = new Map<number, { slot: number; cells: number }>();
  const lines: number[] = [];
  for (let line = grid.lineFrom(header.dataRow); line < grid.rows.length; line++) {
    if (isNoteLine(sheet, line, header.left)) continue;
    let hasData = false;
    for (let slot = grid.starts[line]!; slot < grid.starts[line + 1]!; slot++) {
      const column = grid.columns[slot]!;
      if (isField[column] === 1) hasData ||= sheet.shows(slot);
      else if (!header.isNote(column) && sheet.shows(slot)) {
        const first = unheaded.get(column) ?? { slot, cells: 0 };
        unheaded.set(column, { ...first, cells: first.cells + 1 });
      }
    }
    if (hasData) lines.push(line);
  }
  for (const [column, { slot, cells }] of unheaded) {
    const message = `Column ${columnName(column)} has no header, so its ${count(cells, 'value')} ${cells === 1 ? 'is' : 'are'} left out`;
    sheet.warn(slot, 'data-without-header', message, 'Give it a header, or one that starts with # if it holds notes.');
  }
  return lines;
}

function isNoteLine(sheet: Sheet, line: number, left: number): boolean {
  const { grid } = sheet;
  for (let slot = grid.starts[line]!; slot < grid.starts[line + 1]! && grid.columns[slot]! <= left; slot++) {
    const cell = grid.cells[slot];
    if (typeof cell !== 'string' || !/^\s*[#/]/.test(cell)) continue;
    if (
      isNoteText(
        trim(cell),
        grid.slotsOf(line).every((other) => other === slot || !sheet.shows(other)),
      )
    )
      return true;
  }
  return false;
}

/** Nothing is converted without a type, so say when text hides among a column's numbers. */
export function warnOfNumbersAsText(sheet: Sheet, header: Header, lines: readonly number[], guide: HeaderGuide): void {
  const { grid } = sheet;
  if (sheet.recipe.values === 'displayed') return;
  const numbers = new Uint32Array(2 ** 16);
  const texts = new Uint32Array(2 ** 16);
  for (const line of lines) {
    for (let slot = grid.starts[line]!; slot < grid.starts[line + 1]!; slot++) {
      const kind = typeof grid.cells[slot];
      if (kind === 'number') numbers[grid.columns[slot]!]!++;
      else if (kind === 'string') texts[grid.columns[slot]!]!++;
    }
  }
  for (const field of cellsOf(header.root)) {
    const { column, path } = field;
    if (numbers[column] === 0 || texts[column] === 0 || guide.types(path) || isTypedInSheet(header, field)) continue;
    const words = lines
      .map((line) => grid.slot(line, column))
      .filter((slot) => slot !== NONE && typeof grid.cells[slot] === 'string' && grid.cells[slot] !== '');
    const numeric = words.filter((slot) =>
      /^[-+−$¥€£]?[\d., ]*\d(e[-+]?\d+)? ?%?$|^$/i.test(sheet.text(slot).normalize('NFKC')),
    );
    if (numeric.length === 0 && words.length > 0 && words.length * NUMBERS_PER_SLIP <= numbers[column]!) {
      const message = `${show(grid.cells[words[0]!] as string)} stands in a column of numbers (${formatPath(path)})`;
      sheet.warn(words[0]!, 'mixed-column', message, 'If it is no slip, allow both types in a schema.');
    }
    if (numeric.length === 0 || words.length - numeric.length > numbers[column]!) continue;
    const others =
      numeric.length > 1 ? `, as ${numeric.length === 2 ? 'is' : 'are'} ${count(numeric.length - 1, 'more cell')}` : '';
    const message = `${show(grid.cells[numeric[0]!] as string)} is text in a column of numbers (${formatPath(path)})${others}`;
    sheet.warn(numeric[0]!, 'number-as-text', message, 'Type it again as a number, or give the column a type.');
  }
}

function isTypedInSheet({ schema }: Header, { path, type }: CellField): boolean {
  const top = schema?.properties?.[path[0]!];
  return type ? type.schema.type !== undefined : path.length === 1 && typeof top === 'object' && top.type !== undefined;
}
