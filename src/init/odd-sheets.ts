// In a large project with one main convention, decides which of the other sheets are not worth another.
import { posix } from 'node:path';
import type { Group } from './groups.js';
import { lengthOf, type Surveyed } from './survey.js';

/** A convention is a project's main one from this many sheets on. */
const MANY_SHEETS = 20;
const HANDFUL = 5;
/** With more sheets of plain scratch than this, the studio keeps its scratch in the workbooks of its tables. */
export const MUCH_SCRATCH = 8;
/** A table of this many rows is worth a convention of its own. */
export const LONG_TABLE = 100;

export interface OddSheets {
  /** They stand behind a workbook's table, and are taken for scratch however tidy they are. */
  scratch: Set<Surveyed>;
  /** They are a handful of short tables without types, in the main convention's folders. */
  strays: Set<Surveyed>;
}

/** `main` is written for a program, and `all` are the project's sheets, in a group or not. */
export function findOddSheets(main: Group, groups: readonly Group[], all: readonly Surveyed[]): OddSheets {
  const groupOf = new Map(groups.flatMap((group) => group.sheets.map((sheet) => [sheet, group] as const)));
  const isTyped = (sheet: Surveyed): boolean => groupOf.get(sheet)?.header.types !== undefined;
  const isHandful = (sheet: Surveyed): boolean => (groupOf.get(sheet)?.sheets.length ?? Infinity) <= HANDFUL;
  const isBehindTable = (sheet: Surveyed): boolean =>
    sheet.book.sheets
      .slice(0, sheet.book.sheets.indexOf(sheet))
      .some((other) => groupOf.get(other) === main || isTyped(other));
  const others = all.filter((sheet) => groupOf.get(sheet) !== main);
  const behind = others.filter(isBehindTable);
  const keepsScratch = behind.filter((sheet) => !groupOf.has(sheet)).length > MUCH_SCRATCH;
  const isLarge = main.sheets.length >= MANY_SHEETS;
  const isShort = (sheet: Surveyed): boolean => lengthOf(sheet) < LONG_TABLE;
  const scratch = new Set(
    behind.filter((sheet) => keepsScratch && (!isTyped(sheet) || (isHandful(sheet) && isShort(sheet)))),
  );
  const folders = new Set(main.sheets.map(({ book }) => posix.dirname(book.file)));
  const isStray = (sheet: Surveyed): boolean =>
    !isTyped(sheet) && !isBehindTable(sheet) && isShort(sheet) && folders.has(posix.dirname(sheet.book.file));
  const strays = groups
    .filter((group) => isLarge && group !== main)
    .map(({ sheets }) => sheets.filter((sheet) => !scratch.has(sheet)))
    .filter((sheets) => sheets.length <= HANDFUL && sheets.every(isStray));
  return { scratch, strays: new Set(strays.flat()) };
}
