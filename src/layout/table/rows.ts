import type { Sheet } from '../sheet.js';
import { parseColumnType, splitTypedName } from './column-types.js';

/** Headers are looked for in this many filled rows. */
const TOP_ROWS = 50;

/** Names of types that a table of texts may well have as values. */
const EVERYDAY_WORD = /^(text|number|date|short|long|double|decimal|byte)$/i;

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
  cells.every(({ text }) => /^[\w#!/$][\w.[\]#!/]*$/.test(text));

/** Whether a row has words in all the columns, at least one, where `least` or more rows below have only numbers. */
export function isMisfit(row: Row, rest: readonly Row[], least = 1): boolean {
  const isNumeric = (column: number): boolean => {
    const cells = rest.slice(0, 20).flatMap((found) => found.cells.filter((cell) => cell.column === column));
    return cells.length >= least && cells.every(({ isText }) => !isText);
  };
  const numeric = row.cells.filter(({ column }) => isNumeric(column));
  return (
    isAllText(row) &&
    numeric.length > 0 &&
    numeric.every(({ text }) => !/^[\s\p{N}\p{P}\p{S}]*\p{N}[\s\p{N}\p{P}\p{S}]*$/u.test(text))
  );
}

/** Whether the first row is captions for people, such as 名字, above a row of names for programs. */
export function isCaptions([first, names, ...rest]: readonly Row[]): boolean {
  if (!first || !names || !isAllText(first) || isIdentifiers(first) || !isAllText(names) || !isIdentifiers(names))
    return false;
  return names.cells.length >= first.cells.length && (/^id$/i.test(names.cells[0]!.text) || isMisfit(names, rest, 2));
}

export const isNoteHeader = (text: string): boolean => /^(#|!|\/\/)/.test(text);

/** `#FF8800` and `#1 Sword` are data when the row holds anything else. */
export const isNoteText = (first: string, alone: boolean): boolean =>
  /^(##|\/\/)/.test(first) || (alone && first.startsWith('#'));

export const isNoteRow = ({ cells }: Row): boolean => isNoteText(cells[0]?.text ?? '', cells.length === 1);

/** The row of `name#type` headers, which stands first or under a row or two of captions. */
export function typedHeaderRow(rows: readonly Row[]): Row | undefined {
  const top = rows.slice(0, 3);
  const at = top.findIndex(
    ({ cells }) =>
      cells.every((c) => c.isText) &&
      cells.some(
        (c) => splitTypedName(c.text)?.known && !EVERYDAY_WORD.test(c.text.split('#')[1]!.replace(/number|date/, '')),
      ),
  );
  return top.slice(0, at).every(({ cells }) => cells.every((cell) => cell.isText)) ? top[at] : undefined;
}

/**
 * A misspelt or foreign type must not turn the row into a record, so half its cells naming types is enough, or one
 * if it stands above numbers. A table about types has a second such row right below.
 */
export function isTypeRow(row: Row, rest: readonly Row[]): boolean {
  const { cells } = row;
  const types = typesIn(row);
  const isSure = types.some(({ text }) => !EVERYDAY_WORD.test(text)) || isMisfit(row, rest);
  const isMost = types.length * 2 > cells.length;
  const looksLikeTypes = cells.every(({ text }) => /^[\w.<>[\]{}(),?|: ]+$/.test(text));
  const isEnough =
    isMost || (looksLikeTypes && types.length > 0 && (types.length * 2 === cells.length || isMisfit(row, rest)));
  return isAllText(row) && isSure && isEnough && !repeatsTypes(row, rest[0]);
}

const typesIn = ({ cells }: Row): RowCell[] => cells.filter(({ text }) => parseColumnType(text));

/** Whether another row of text names types in all the columns in which this one does. */
export function repeatsTypes(row: Row, other: Row | undefined): boolean {
  const others = other && isAllText(other) ? typesIn(other) : [];
  return typesIn(row).every(({ column }) => others.some((cell) => cell.column === column));
}
