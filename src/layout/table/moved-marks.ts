import { columnName } from '../../model/address.js';
import { type Convention, markOf } from '../../model/convention.js';
import { t } from '../../words/phrase.js';
import type { Sheet } from '../sheet.js';
import type { Shift } from './fit.js';
import { firstColumnOf, markColumnOf } from './marks.js';
import { headerRow } from './plain-header.js';
import { cellIn, rowAt } from './rows.js';

/** The marks are looked for this many columns from their place. */
const FARTHEST_COLUMN = 3;

/** Marks that stand beside their column would let switched-off rows and secrets through. */
export function findMovedMarks(sheet: Sheet, convention: Convention): Shift | undefined {
  const [namesAt, dataRow] = [convention.rows.indexOf('names'), convention.rows.length];
  const { grid } = sheet;
  const { '*': _any, '': _blank, ...marks } = convention.marks?.rows ?? {};
  if (Object.keys(marks).length === 0) return undefined;
  const at = markColumnOf(convention);
  const slotsIn = (column: number): number[] => {
    const slots: number[] = [];
    for (let line = grid.lineFrom(dataRow); line < grid.rows.length; line++)
      if (sheet.shows(grid.slot(line, column))) slots.push(grid.slot(line, column));
    return slots;
  };
  const isMark = (slot: number): boolean => markOf(marks, sheet.text(slot)) !== undefined;
  const own = slotsIn(at);
  if (own.some(isMark)) return undefined;
  const names = rowAt(sheet, namesAt);
  // Where the marks are signs before the ids, an empty first column shows that they have moved with them.
  const idColumn = at === firstColumnOf(convention) && own.length === 0 ? names.cells[0]?.column : undefined;
  const hasMarks = (column: number): number | undefined => {
    const slots = slotsIn(column);
    if (column === idColumn) return slots.find((slot) => isMark(slot) && !/^#[\da-f]{6}$/i.test(sheet.text(slot)));
    const name = cellIn(names, column)?.text ?? '';
    const isNameless =
      !/^\p{L}/u.test(name) &&
      column <
        (headerRow(sheet, convention, namesAt).cells.find(({ text }) => /^\p{L}/u.test(text))?.column ?? Infinity);
    // A named column may hold such words as data, unless the marks' own column has become one of data.
    const isNamedLikeMarks = at >= firstColumnOf(convention) && convention.markColumn !== undefined && own.length > 0;
    return (isNameless || isNamedLikeMarks) && slots.every(isMark) ? slots[0] : undefined;
  };
  for (let distance = 1; distance <= FARTHEST_COLUMN; distance++) {
    for (const column of [at + distance, at - distance].filter((found) => found >= 0)) {
      const slot = hasMarks(column);
      if (slot === undefined) continue;
      const [found, expected] = [columnName(column), columnName(at)];
      return {
        slot,
        message:
          column > at
            ? t(
                'A column seems to have been inserted before the marks: they are in column {0}, and should be in column {1}',
                found,
                expected,
              )
            : t(
                'A column seems to have been deleted before the marks: they are in column {0}, and should be in column {1}',
                found,
                expected,
              ),
        hint: t(
          "Undo that, or move the marks back. If all sheets are to be like this, change the convention's `markColumn` and `firstColumn`.",
        ),
      };
    }
  }
  return undefined;
}
