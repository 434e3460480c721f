import { parseColumnType, type TypeWords } from '../../model/column-type.js';
import type { Convention } from '../../model/convention.js';
import { NONE } from '../../model/grid.js';
import { isIdName } from '../../model/id-column.js';
import { show } from '../../model/text.js';
import { patternOf } from '../infer/weights.js';
import { isIdentifiers, kindOf, usualMarkOf } from '../infer/words.js';
import type { Sheet } from '../sheet.js';
import { m, type Text } from '../../words/message.js';
import { recordAxis } from '../axis.js';
import { cellIn, isNoteHeader, type Row, rowAt } from './rows.js';

/** What seems to have happened to a sheet, and how to undo or allow it. */
export interface Shift {
  slot: number;
  message: Text;
  hint: Text;
}

export interface Misfit {
  slot: number;
  why: Text;
}

/** Why a sheet is not written in a convention, if it is not. `inRole` gives a header row from the first column on. */
export function misfitOf(
  sheet: Sheet,
  { rows }: Convention,
  words: TypeWords,
  inRole: (row: number) => Row,
): Misfit | undefined {
  const [namesAt, typesAt] = [rows.indexOf('names'), rows.indexOf('types')];
  if (namesAt < 0) return undefined;
  const names = inRole(namesAt);
  const axis = recordAxis(sheet);
  const nameOf = ({ row }: Row): Text => axis.name(row);
  const at = (row: Row, why: Text): Misfit => ({ slot: row.cells[0]?.slot ?? NONE, why });
  const isTypes = ({ cells }: Row): boolean =>
    cells.filter(({ text }) => parseColumnType(text, words)).length * 2 > cells.length;
  const named = names.cells.filter(({ text }) => !isNoteHeader(text));
  const [first] = named;
  if (!first) return at(names, m('layout.namesMissing', { row: nameOf(names) }));
  if (kindOf(first) === 'number')
    return at(names, m('layout.namesStartWithNumber', { row: nameOf(names), value: show(first.text) }));

  const types = typesAt < 0 ? undefined : inRole(typesAt);
  if (types) {
    const cells = named.flatMap(({ column }) => cellIn(types, column) ?? []);
    const number = cells.find((cell) => kindOf(cell) === 'number');
    if (number)
      return {
        slot: number.slot,
        why: m('layout.typesHaveNumber', { row: axis.name(typesAt), value: show(number.text) }),
      };
    if (!cells.some(({ text }) => parseColumnType(text, words)))
      return at(types, m('layout.typesMissing', { row: nameOf(types) }));
    const elsewhere = !isTypes(types) && [typesAt - 1, typesAt + 1].map(inRole).find(isTypes);
    if (elsewhere)
      return at(elsewhere, m('layout.typesElsewhere', { row: nameOf(elsewhere), expected: axis.name(typesAt) }));
  } else {
    const [above, record] = [inRole(namesAt - 1), inRole(rows.length)];
    // A sheet that lacks its captions has its first record where the names should be.
    const isRecord = named.some((cell) => !cell.isText && cellIn(record, cell.column)?.isText === false);
    const isUnderId = rows[namesAt - 1] === 'captions' && above.cells[0]?.text === 'id' && !isIdName(first.text);
    if ((isRecord || isUnderId) && above.cells.length >= named.length && isIdentifiers(above))
      return at(names, m('layout.namesLookLikeRecord', { row: nameOf(names) }));
    if (
      record.cells.length > 1 &&
      record.cells.every(({ text }) => parseColumnType(text)) &&
      rowAt(sheet, rows.length + 1).cells.some(({ isText }) => !isText)
    )
      return at(record, m('layout.recordHasTypes', { row: nameOf(record) }));
  }

  const opening = inRole(rows.length);
  const isMarks = opening.cells.length > 1 && opening.cells.every(({ text }) => typeof usualMarkOf(text) === 'object');
  if (isMarks && !inRole(rows.length + 1).cells.some(({ text }) => usualMarkOf(text)))
    return at(opening, m('layout.recordHasMarks', { row: nameOf(opening) }));

  // A sheet with a header row too few would lose its first record unseen.
  const next = cellIn(inRole(rows.length), first.column);
  for (let row = Math.max(rows.lastIndexOf('names'), typesAt) + 1; row < rows.length; row++) {
    const found = inRole(row);
    const id = cellIn(found, first.column);
    const numbers = found.cells.filter((cell) => !cell.isText);
    const isId = id !== undefined && !id.isText;
    const isLikeNext =
      id !== undefined &&
      next !== undefined &&
      /^[a-z]\w*$/.test(id.text) &&
      !isIdName(id.text) &&
      id.text !== first.text &&
      patternOf(id.text) === patternOf(next.text);
    const isRecord =
      rows[row] === 'captions'
        ? isId ||
          isLikeNext ||
          (id !== undefined &&
            numbers.length > 0 &&
            found.cells.every((cell) => cellIn(inRole(rows.length), cell.column)?.isText !== !cell.isText))
        : rows[row] === 'skip' &&
          isId &&
          Number(next?.text) === Number(id.text) + 1 &&
          found.cells.some(({ text }) => !/^[01]+$/.test(text));
    if (isRecord)
      return at(
        found,
        rows[row] === 'skip'
          ? m('layout.skippedLooksLikeRecord', { row: nameOf(found) })
          : m('layout.captionsLookLikeRecord', { row: nameOf(found) }),
      );
  }
  return undefined;
}
