import type { HeaderGuide } from '../../model/draft.js';
import { squash } from '../../model/text.js';
import type { Sheet } from '../sheet.js';
import type { Merges } from './merges.js';
import {
  ID_LIKE,
  isAllText,
  isCaptions,
  isIdentifiers,
  isMisfit,
  isNoteRow,
  isTypeRow,
  repeatsTypes,
  type Row,
  rowAt,
  typedHeaderRow,
} from './rows.js';

export interface HeaderRows {
  names: Row;
  /** A second row of names, under headers that are merged across columns. */
  subNames?: Row;
  types?: Row;
  /** The names are koalaylj's `name#type`. */
  hasSuffixes: boolean;
  dataRow: number;
}

const below = (rows: readonly Row[], row: number): Row[] => rows.filter((found) => found.row > row);

/** Finds the rows above the records: by the task's options, then by names that are known, then by the rows' shapes. */
export function findHeader(
  sheet: Sheet,
  top: readonly Row[],
  merges: Merges,
  guide: HeaderGuide,
): HeaderRows | undefined {
  const { header, typeRow, dataRow, key } = sheet.recipe;
  const isKnown = (text: string): boolean =>
    (key !== undefined && squash(text) === squash(key)) || guide.spell([text.split(/[.[]/)[0]!]) !== undefined;
  const all = top.filter((row, i) => !isNoteRow(row) || isCommentedHeader(row, top[i + 1], isKnown));
  const rows = all.filter(({ row }) => (dataRow === undefined || row < dataRow - 1) && row + 1 !== typeRow);
  const typesAt = (i: number): Row | undefined =>
    rows[i] && isTypeRow(rows[i], below(all, rows[i].row)) && (i < 2 || !repeatsTypes(rows[i], rows[i - 1]))
      ? rows[i]
      : undefined;
  const stated = typeRow === undefined ? undefined : rowAt(sheet, typeRow - 1);
  const textRows = rows.slice(0, 6).findIndex((row) => !isAllText(row));
  const seenTypes = stated ?? rows.slice(0, textRows < 0 ? 6 : textRows).find((_, i) => typesAt(i));

  const found =
    header === undefined
      ? (typedHeaderRow(rows) ??
        byKnownNames(rows, isKnown, key) ??
        besideTypes(rows, seenTypes) ??
        underTitles(rows, all, merges))
      : rowAt(sheet, header - 1);
  if (!found || found.cells.length === 0) return undefined;
  const upper = header === undefined ? rows.find((row) => isSecondTier(row, found, merges, isKnown)) : undefined;
  const names = upper ?? found;
  const next = rowAt(sheet, names.row + 1);
  const subNames = isSecondTier(names, next, merges, header === undefined ? isKnown : undefined) ? next : undefined;
  // A row that a header is merged down into is no record, whatever else it holds.
  const last = Math.max(
    (subNames ?? names).row,
    ...names.cells.map(({ column }) => merges.at(names.row, column)?.bottom ?? 0),
  );

  const after = rows.findIndex(({ row }) => row > last);
  const hasCaptionsBetween = after >= 0 && isAllText(rows[after]!) && !isIdentifiers(rows[after]!);
  const above = seenTypes && seenTypes.row === names.row - 1 ? seenTypes : undefined;
  const types = stated ?? above ?? typesAt(after) ?? (hasCaptionsBetween ? typesAt(after + 1) : undefined);
  const hasSuffixes = typedHeaderRow([names]) !== undefined;
  const start = dataRow === undefined ? Math.max(last, types?.row ?? 0) + 1 : dataRow - 1;

  const doubt = (slot: number, message: string, hint: string): void =>
    sheet.warn(slot, 'header-guessed', message, hint);
  const skipped = rows.filter(
    ({ row, cells }) =>
      row < names.row && row !== types?.row && cells.length > 1 && !cells.some(({ column }) => merges.at(row, column)),
  );
  const isSure =
    types !== undefined ||
    hasSuffixes ||
    names.cells.filter(({ text }) => isKnown(text)).length > 1 ||
    isMisfit(names, below(all, last));
  // One row right above a header that is sure is its captions. Any other might be the header, or a record.
  const doubtful = skipped.find(({ row }) => !isSure || row !== (above ?? names).row - 1);
  if (header === undefined && doubtful) {
    doubt(
      names.cells[0]!.slot,
      `Row ${names.row + 1} was taken for the header, and row ${doubtful.row + 1} was left out`,
      "Set the task's `header` option to the header's row.",
    );
  }
  const [first, ...rest] = below(all, start - 1);
  if (dataRow === undefined && first && (isMisfit(first, rest, 2) || (types && isCaptionsUnder(types, first)))) {
    doubt(
      first.cells[0]!.slot,
      `Row ${first.row + 1} looks like captions, but is read as a record`,
      `If so, set the task's \`dataRow\` option to ${first.row + 2}.`,
    );
  }
  return { names, subNames, types, hasSuffixes, dataRow: start };
}

/** Words in every column that the type row says is numeric. */
function isCaptionsUnder(types: Row, row: Row): boolean {
  const numeric = types.cells.filter(({ text }) => /^(u?int|u?long|float|double|number)\w*\??$/i.test(text));
  const isWord = (column: number): boolean =>
    row.cells.some((cell) => cell.column === column && !/\p{Nd}/u.test(cell.text));
  return isAllText(row) && numeric.length > 0 && numeric.every(({ column }) => isWord(column));
}

/** A header whose first column is a `//` or `##` note looks like a note row itself. */
function isCommentedHeader(row: Row, next: Row | undefined, isKnown: (text: string) => boolean): boolean {
  const rest = { ...row, cells: row.cells.slice(1) };
  if (!next || rest.cells.length === 0 || !isAllText(row) || row.cells.at(-1)!.column < next.cells.at(-1)!.column)
    return false;
  const namesColumns = (found: Row): boolean => found.cells.some(({ text }) => isKnown(text) || ID_LIKE.test(text));
  return isAllText(next)
    ? isIdentifiers(rest) && namesColumns(rest) && !namesColumns(next)
    : isIdentifiers(rest) && rest.cells.length > 1;
}

function byKnownNames(
  rows: readonly Row[],
  isKnown: (text: string) => boolean,
  key: string | undefined,
): Row | undefined {
  let best: { row?: Row; score: number } = { score: 0 };
  for (const row of rows) {
    const known = row.cells.filter(({ text, isText }) => isText && isKnown(text)).length;
    // Captions often repeat `ID` right above the real `id`, and a title may be one known word.
    const exact =
      best.row?.row === row.row - 1 && !isIdentifiers(best.row) && row.cells.some(({ text }) => text === key) ? 0.5 : 0;
    const score = known === 0 ? 0 : known + exact + (row.cells.length > 1 ? 0.75 : 0);
    if (score > best.score) best = { row, score };
    if (best.row && !isAllText(row)) break;
  }
  return best.row;
}

/** Names stand right above their types, unless that row is captions; or right below, if nothing else can be. */
function besideTypes(rows: readonly Row[], types: Row | undefined): Row | undefined {
  if (!types) return undefined;
  const [nearest, further] = rows.filter(({ row }) => row < types.row).toReversed();
  const [under] = below(rows, types.row);
  if (!nearest || (nearest.cells.length === 1 && types.cells.length > 1)) return under;
  const isBetween = further && further.cells.length > 1 && isIdentifiers(further) && !isIdentifiers(nearest);
  if (isBetween) return further;
  return !isIdentifiers(nearest) &&
    under &&
    isAllText(under) &&
    isIdentifiers(under) &&
    isMisfit(under, below(rows, under.row))
    ? under
    : nearest;
}

function underTitles(rows: readonly Row[], all: readonly Row[], merges: Merges): Row | undefined {
  const at = rows.findIndex((row, i) => !isTitle(row, rows.slice(i + 1, i + 8), merges));
  const isCaptioned = rows[at + 1] && isCaptions([rows[at]!, ...below(all, rows[at]!.row)]);
  return rows[isCaptioned ? at + 1 : at];
}

function isTitle(row: Row, rest: readonly Row[], merges: Merges): boolean {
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
  // A lone lower-case name right above more text is the header of one column, with notes beside it.
  if (width === 1)
    return (
      isApart ||
      !/^[a-z]\w*$/.test(row.cells[0]!.text) ||
      isMisfit(header, after) ||
      ID_LIKE.test(header.cells[0]!.text)
    );
  return isAllText(header) && (isApart || width * 2 <= header.cells.length);
}

/**
 * `stats` merged above `atk` and `def`. If every cell of the upper row is merged, it may only be captions for groups
 * of columns, and is unless it has plain names and the lower row none that `isKnown`.
 */
function isSecondTier(names: Row, next: Row, merges: Merges, isKnown?: (text: string) => boolean): boolean {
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
  return isPlain && !next.cells.some(({ text }) => isKnown(text) || ID_LIKE.test(text));
}
