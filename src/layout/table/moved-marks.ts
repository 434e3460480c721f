import { type Convention, markOf } from '../../model/convention.js';
import type { Sheet } from '../sheet.js';
import { m } from '../../words/message.js';
import { fieldAxis } from '../axis.js';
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
      const axis = fieldAxis(sheet);
      const values = { noun: axis.noun, found: axis.name(column), expected: axis.name(at) };
      return {
        slot,
        message: column > at ? m('layout.insertedBeforeMarks', values) : m('layout.deletedBeforeMarks', values),
        hint: m('layout.movedMarksHint'),
      };
    }
  }
  return undefined;
}
