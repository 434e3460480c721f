import type { HeaderGuide } from '../../model/draft.js';
import { squash } from '../../model/text.js';
import type { Sheet } from '../sheet.js';
import type { Merges } from './merges.js';
import { isAllText, isCaptions, isIdentifiers, isNoteRow, isTypeRow, type Row, rowAt, typedHeaderRow } from './rows.js';

export interface HeaderRows {
  names: Row;
  /** A second row of names, under headers that are merged across columns. */
  subNames?: Row;
  types?: Row;
  /** The names are koalaylj's `name#type`. */
  hasSuffixes: boolean;
  dataRow: number;
}

/** Finds the rows above the records: by the task's options, then by names that are known, then by the rows' shapes. */
export function findHeader(
  sheet: Sheet,
  top: readonly Row[],
  merges: Merges,
  guide: HeaderGuide,
): HeaderRows | undefined {
  const { header, typeRow, dataRow } = sheet.recipe;
  const above = top.filter(({ row }) => dataRow === undefined || row < dataRow - 1);
  const rows = above.filter((row, i) => !isNoteRow(row) || isCommentedHeader(row, above[i + 1]));
  const statedTypes = typeRow === undefined ? undefined : rowAt(sheet, typeRow - 1);
  const candidates = rows.filter(({ row }) => row !== statedTypes?.row);

  const names =
    header === undefined
      ? (typedHeaderRow(candidates) ??
        byKnownNames(sheet, candidates, guide) ??
        besideTypes(candidates, statedTypes ?? firstTypeRow(candidates)) ??
        underTitles(sheet, candidates, merges))
      : rowAt(sheet, header - 1);
  if (!names || names.cells.length === 0) return undefined;

  const next = rowAt(sheet, names.row + 1);
  const subNames = isSecondTier(names, next, merges) ? next : undefined;
  const last = (subNames ?? names).row;
  const types = statedTypes ?? firstTypeRow([names, ...rows.filter(({ row }) => row > last)].slice(0, 4), names);
  return {
    names,
    subNames,
    types,
    hasSuffixes: typedHeaderRow([names]) !== undefined,
    dataRow: dataRow === undefined ? Math.max(last, types?.row ?? 0) + 1 : dataRow - 1,
  };
}

/** A header whose first column is a `//` note looks like a note row itself. */
function isCommentedHeader(row: Row, next: Row | undefined): boolean {
  const isFull = next !== undefined && row.cells.at(-1)!.column >= next.cells.at(-1)!.column;
  return row.cells.length > 1 && isFull && isAllText(row) && !isAllText(next) && row.cells[0]!.text.startsWith('//');
}

/** A type row has only text above it, and no second one below: a table about types would have. */
function firstTypeRow(rows: readonly Row[], except?: Row): Row | undefined {
  for (const [i, row] of rows.slice(0, 6).entries()) {
    if (row === except) continue;
    if (!isAllText(row)) return undefined;
    const next = rows[i + 1];
    if (i > 0 && isTypeRow(row)) return next && isTypeRow(next) ? undefined : row;
  }
  return undefined;
}

function byKnownNames(sheet: Sheet, rows: readonly Row[], guide: HeaderGuide): Row | undefined {
  const key = sheet.recipe.key === undefined ? undefined : squash(sheet.recipe.key);
  const isKnown = (text: string): boolean =>
    squash(text) === key || guide.spell([text.split(/[.[]/)[0]!]) !== undefined;
  let best: { row?: Row; score: number } = { score: 0 };
  for (const row of rows) {
    const known = row.cells.filter(({ text, isText }) => isText && isKnown(text)).length;
    // Captions often repeat `ID` above the real `id`, and a title may be one known word.
    const exact = row.cells.some(({ text }) => text === sheet.recipe.key) ? 0.5 : 0;
    const score = known === 0 ? 0 : known + exact + (row.cells.length > 1 ? 0.75 : 0);
    if (score > best.score) best = { row, score };
    if (best.row && !isAllText(row)) break;
  }
  return best.row;
}

/** Names stand right above their types, unless that row is captions in another script. */
function besideTypes(rows: readonly Row[], types: Row | undefined): Row | undefined {
  if (!types) return undefined;
  const [nearest, further] = rows.filter(({ row }) => row < types.row).toReversed();
  if (!nearest) return rows.find(({ row }) => row > types.row);
  const isBetween = further && further.cells.length > 1 && isIdentifiers(further) && !isIdentifiers(nearest);
  return isBetween ? further : nearest;
}

function underTitles(sheet: Sheet, rows: readonly Row[], merges: Merges): Row | undefined {
  const at = rows.findIndex((row, i) => !isTitle(row, rows.slice(i + 1, i + 8), merges));
  if (at >= 0 && isCaptions(rows.slice(at))) return rows[at + 1];
  const header = rows[at];
  const doubtful = rows.slice(0, at).find(({ row, cells }) => cells.length > 1 && !merges.at(row, cells[0]!.column));
  if (header && doubtful) {
    const message = `Row ${doubtful.row + 1} was taken for a title, and row ${header.row + 1} for the header`;
    sheet.warn(header.cells[0]!.slot, 'header-guessed', message, "Set the task's `header` option to the header's row.");
  }
  return header;
}

function isTitle(row: Row, below: readonly Row[], merges: Merges): boolean {
  const width = row.cells.length;
  const [next] = below;
  if (!next || isSecondTier(row, next, merges)) return false;
  // Only more titles may stand between a title and the header.
  const header =
    below.find(({ cells }) => cells.length > Math.max(width, 2)) ?? below.find(({ cells }) => cells.length > width);
  if (!header) return false;
  const before = below.slice(0, below.indexOf(header));
  const after = below.slice(before.length + 1);
  const staysWide = after.length === 0 || after.some(({ cells }) => cells.length > width);
  if (!staysWide || !header.cells[0]!.isText || before.some((found) => found.cells.length > 1 && !isAllText(found)))
    return false;
  if (width === 1) return before.every(isAllText);
  const isMerged = row.cells.some(({ column }) => merges.rightOf(row.row, column) > column);
  return isAllText(header) && (isMerged || next.row > row.row + 1 || width * 2 <= header.cells.length);
}

/** `stats` merged above `atk` and `def`, beside headers that have nothing under them. */
function isSecondTier(names: Row, next: Row, merges: Merges): boolean {
  const isGrouped = (column: number): boolean => {
    const area = merges.at(names.row, column);
    return area !== undefined && area.right > area.left && area.bottom === names.row;
  };
  return (
    next.row === names.row + 1 &&
    next.cells.length > 1 &&
    names.cells.some(({ column }) => !isGrouped(column)) &&
    next.cells.every(({ column, isText }) => isText && isGrouped(column))
  );
}
