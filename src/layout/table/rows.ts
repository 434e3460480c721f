import type { Sheet } from '../sheet.js';
import { parseColumnType, splitTypedName } from './column-types.js';

/** Headers are looked for in this many filled rows. */
const TOP_ROWS = 50;

export interface RowCell {
  slot: number;
  column: number;
  text: string;
  isText: boolean;
}

/** A row's visible cells, as the search for a header sees them. */
export interface Row {
  row: number;
  cells: RowCell[];
}

export function rowAt(sheet: Sheet, row: number): Row {
  const { grid } = sheet;
  const line = grid.lineFrom(row);
  const slots = grid.rows[line] === row ? grid.slotsOf(line).filter((slot) => sheet.shows(slot)) : [];
  const cells = slots.map((slot) => ({
    slot,
    column: grid.columns[slot]!,
    text: sheet.text(slot),
    isText: typeof grid.cells[slot] === 'string',
  }));
  return { row, cells };
}

export function topRows(sheet: Sheet): Row[] {
  const rows: Row[] = [];
  for (const number of sheet.grid.rows) {
    const row = rowAt(sheet, number);
    if (row.cells.length > 0 && rows.push(row) === TOP_ROWS) break;
  }
  return rows;
}

export const ID_LIKE = /^(id|key|code|编号|編號|番号|번호)$|[_ ]id$/i;

export const isAllText = ({ cells }: Row): boolean => cells.every(({ isText }) => isText);
export const isIdentifiers = ({ cells }: Row): boolean =>
  cells.every(({ text }) => /^[\w#!/$][\w.[\]#!/ ]*$/.test(text));

/** Whether the first row is captions for people, such as 名字, above a row of names for programs that has an `id`. */
export function isCaptions([first, names]: readonly Row[]): boolean {
  if (!first || !names || !isAllText(first) || isIdentifiers(first) || !isAllText(names) || !isIdentifiers(names))
    return false;
  return names.cells.length >= first.cells.length && /^id$/i.test(names.cells[0]!.text);
}

export const isNoteHeader = (text: string): boolean => /^(#|!|\/\/)/.test(text);

/** `#FF8800` and `#1 Sword` are data when the row holds anything else. */
export const isNoteText = (first: string, alone: boolean): boolean =>
  /^(##|\/\/)/.test(first) || (alone && first.startsWith('#'));

export const isNoteRow = ({ cells }: Row): boolean => isNoteText(cells[0]?.text ?? '', cells.length === 1);

/** The row of `name#type` headers, which stands first or under a row or two of captions. */
export function typedHeaderRow(rows: readonly Row[]): Row | undefined {
  const top = rows.slice(0, 4);
  const at = top.findIndex(
    ({ cells }) => cells.every((c) => c.isText) && cells.some((c) => splitTypedName(c.text)?.known),
  );
  return top.slice(0, at).every(({ cells }) => cells.every((cell) => cell.isText)) ? top[at] : undefined;
}

/** One misspelt type must not turn the row into a record, so most of its cells naming types is enough. */
export function isTypeRow({ cells }: Row): boolean {
  const types = cells.filter(({ text }) => parseColumnType(text)).length;
  const isMost = types === cells.length || (types >= 2 && types * 2 > cells.length);
  return types > 0 && isMost && cells.every(({ isText }) => isText);
}
