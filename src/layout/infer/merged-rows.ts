import { isIdName } from '../../model/id-column.js';
import type { Merges } from '../table/merges.js';
import { cellIn, isAllText, type Row } from '../table/rows.js';
import type { Sample } from './sample.js';
import { standsOut } from './weights.js';
import { isIdentifiers } from './words.js';

/** Whether a row is much narrower than the header that follows it. */
export function isTitle(row: Row, sample: Sample): boolean {
  const { merges } = sample;
  const rest = sample.below(row.row).slice(0, 7);
  const width = row.cells.length;
  const [next] = rest;
  if (!next || isSecondTier(row, next, merges, () => false)) return false;
  // Only more titles may stand between a title and the header.
  const header =
    rest.find(({ cells }) => cells.length > Math.max(width, 2)) ?? rest.find(({ cells }) => cells.length > width);
  if (!header) return false;
  const before = rest.slice(0, rest.indexOf(header));
  const after = rest.slice(before.length + 1);
  const staysWide = after.length === 0 || after.some(({ cells }) => cells.length > width);
  if (!staysWide || !header.cells[0]!.isText || !before.every(isAllText)) return false;
  const isApart = next.row > row.row + 1 || row.cells.some(({ column }) => merges.rightOf(row.row, column) > column);
  if (width > 1) return isAllText(header) && (isApart || width * 2 <= header.cells.length);
  // A lone lower-case name right above more text is the header of one column, with notes beside it.
  return (
    isApart ||
    !/^[a-z]\w*$/.test(row.cells[0]!.text) ||
    standsOut(header, sample.bodyBelow(header.row)) ||
    isIdName(header.cells[0]!.text)
  );
}

/** `stats` and an empty cell above `atk` and `def`, after a first column that has no parts. */
function hasUnmergedParts(names: Row, next: Row, merges: Merges): boolean {
  const isPlain = (row: Row): boolean => row.cells.length > 1 && isAllText(row) && isIdentifiers(row);
  if (next.row !== names.row + 1 || !isPlain(names) || !isPlain(next)) return false;
  const isInGroup = ({ column }: Row['cells'][number]): boolean =>
    cellIn(names, column)
      ? cellIn(next, column + 1) !== undefined && !cellIn(names, column + 1) && !merges.at(names.row, column)
      : cellIn(next, column - 1) !== undefined;
  return next.cells[0]!.column > names.cells[0]!.column && next.cells.every(isInGroup);
}

/**
 * `stats` merged above `atk` and `def`. If every cell of the upper row is merged, it may only be captions for groups
 * of columns, and is unless it has plain names and the lower row none that `isKnown`.
 */
export function isSecondTier(names: Row, next: Row, merges: Merges, isKnown?: (text: string) => boolean): boolean {
  if (hasUnmergedParts(names, next, merges)) return true;
  const isGrouped = (column: number): boolean => {
    const area = merges.at(names.row, column);
    return area !== undefined && area.right > area.left && area.bottom === names.row;
  };
  if (
    next.row !== names.row + 1 ||
    next.cells.length < 2 ||
    !next.cells.every(({ column, isText }) => isText && isGrouped(column))
  )
    return false;
  if (!isKnown || names.cells.some(({ column }) => !isGrouped(column))) return true;
  const isPlain = names.cells.length > 1 && names.cells.every(({ text }) => /^[a-z]\w*$/.test(text));
  return isPlain && !next.cells.some(({ text }) => isKnown(text) || isIdName(text));
}
