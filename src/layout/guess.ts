import type { Place } from '../model/diagnostic.js';
import { isLuban } from './table/luban.js';
import { ID_LIKE, isCaptions, isMisfit, isTypeRow, type Row, topRows, typedHeaderRow } from './table/rows.js';
import type { Sheet } from './sheet.js';

/** The first header cell, if the sheet plainly is a header row above records and would be garbled as key paths. */
export function findPlainTable(whole: Sheet): Place | undefined {
  const sheet = whole.cropped();
  const all = topRows(sheet);
  const marked =
    isLuban(all) ||
    isCaptions(all) ||
    all
      .slice(0, 3)
      .some((row, i) => row.cells.length > 2 && isTypeRow(row, all.slice(i + 1)) && isMisfit(row, all.slice(i + 2)))
      ? all[0]
      : typedHeaderRow(all);
  if (marked) return sheet.place(marked.cells[0]!.slot);

  const [header, ...records] = all.filter((row) => row.cells.length > 1);
  if (!header || records.length === 0) return undefined;
  const { cells } = header;
  const left = cells[0]!.column;
  const isKeyPathHead = records.every((row) => row.cells[0]!.column === left - 1);
  const hasList = all.some((row) => row.cells.some(({ text }) => text === '[]'));
  const isNames = cells.every(({ isText }) => isText) && new Set(cells.map(({ text }) => text)).size === cells.length;
  if (isKeyPathHead || hasList || !isNames) return undefined;

  // Read as pairs, every second column would be keys: numbers there, or one left over, give a table away.
  const hasNumberAsKey = (row: Row): boolean =>
    row.cells.some(({ column, isText }) => (column - left) % 2 === 0 && !isText);
  const isAsWide = (row: Row): boolean => row.cells.at(-1)!.column === cells.at(-1)!.column;
  const most = (test: (row: Row) => boolean): boolean => records.filter(test).length * 2 > records.length;
  const isTable =
    most(hasNumberAsKey) ||
    (most(isAsWide) &&
      (cells.length % 2 === 1 || (ID_LIKE.test(cells[0]!.text) && cells.every(({ text }) => text.length < 32))));
  return isTable ? sheet.place(cells[0]!.slot) : undefined;
}
