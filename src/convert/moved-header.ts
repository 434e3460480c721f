// Compares a sheet with its last output, to notice a moved or deleted header row that the sheet alone does not show.
import { columnsIn } from '../diff/columns.js';
import type { Sheet } from '../layout/sheet.js';
import type { Shift } from '../layout/table/fit.js';
import type { SheetTable } from '../layout/table/table.js';
import { rowAt } from '../layout/table/rows.js';
import { recordAxis } from '../layout/axis.js';
import { headerMoved, headerRowAdded, headerRowLost } from '../layout/table/shifts.js';
import { type Diagnostic, error, warning } from '../model/diagnostic.js';
import { placeOf } from '../model/draft.js';
import { NONE } from '../model/grid.js';
import { getOwn, isObject, isScalar, type Json, recordsOf } from '../model/json.js';
import type { Change } from '../model/report.js';
import { show, squash } from '../model/text.js';
import { m, sentences } from '../words/message.js';
import type { SheetVersions } from './header-changes.js';

const SAMPLED_RECORDS = 50;

/**
 * An error if the old output shows that a sheet's header has moved: its names now stand among the records, one of its
 * records stands in the header, or a header row has become the first record. `old` is all the records of the old output.
 */
export function findMovedHeader({ table, after }: SheetVersions, old: readonly Json[]): Diagnostic | undefined {
  const { sheet, row, dataRow } = table.header;
  if (row < 0) return undefined;
  const names = new Set([...columnsIn(old).values()].map(({ path }) => squash(path[0]!)));
  const namesIn = (at: number): number =>
    rowAt(sheet, at).cells.filter(({ text }) => names.has(squash(text.split(/[.[#\n]/)[0]!))).length;
  const hasLostNames = namesIn(row) * 2 < names.size;
  // Without a convention, the rows around the names are inferred anew at each build, and may come and go.
  if (!sheet.recipe.convention && !hasLostNames) return undefined;

  const moved =
    hasLostNames && names.size > 1
      ? sheet.grid.rows.find((at) => at !== row && namesIn(at) * 2 > names.size)
      : undefined;
  const namesMoved = moved === undefined ? undefined : headerMoved(slotOf(sheet, moved), moved, row, recordAxis(sheet));
  // Above the records, the old names may be meant as captions now, unless they have pushed as many rows out of the header.
  if (moved !== undefined && (moved >= dataRow || (moved > row && after.length - old.length === moved - row)))
    return asError(sheet, namesMoved!);

  const lost = rowOfLostRecord(sheet, dataRow, old, after);
  if (lost !== undefined)
    return asError(sheet, namesMoved ?? headerRowLost(slotOf(sheet, lost), lost, recordAxis(sheet)));

  const [first] = table.records;
  const isPushedOut = first && !hasLostNames && isLikeHeader(first, old);
  const at = sheet.grid.rows[sheet.grid.lineFrom(dataRow)]!;
  return isPushedOut ? asError(sheet, headerRowAdded(slotOf(sheet, at), at, recordAxis(sheet))) : undefined;
}

/**
 * In a table of texts, captions that were pushed out of the header look like a record that was added at the top. Only an
 * id that is words, where all others are identifiers, gives them away.
 */
export function warnOfPushedCaptions(table: SheetTable, changes: readonly Change[]): Diagnostic | undefined {
  const { header, records, source } = table;
  const [first, ...others] = records.slice(0, SAMPLED_RECORDS).map((record) => recordsOf(record)[0]);
  if (typeof first !== 'string' || others.length < 2 || header.dataRow <= header.row + 1) return undefined;
  const isCode = (id: Json | undefined): boolean =>
    typeof id === 'string' && /^[\w.-]+$/.test(id) && !/^(id|key)$/i.test(id);
  const place = placeOf(table.locate(0, []));
  const isAdded = changes.some(
    ({ op, file, sheet, cell }) =>
      op === 'add' && file === source.file && sheet === source.sheet && cell === place.cell,
  );
  if (!isAdded || isCode(first) || !others.every(isCode)) return undefined;
  const message = m('convert.recordLikeCaptions', { id: show(first) });
  return warning('header-guessed', message, m('convert.recordLikeCaptionsHint'), place);
}

/** A merged sheet that has lost its header would be left out as an unrelated one, and all its records with it. */
export function findHeadless(sheet: Sheet, old: readonly Json[], after: readonly Json[]): Diagnostic | undefined {
  const lost = rowOfLostRecord(sheet, sheet.recipe.convention?.rows.length ?? 0, old, after);
  return lost === undefined ? undefined : asError(sheet, headerRowLost(slotOf(sheet, lost), lost, recordAxis(sheet)));
}

/** The header row that holds a record which the old output has and the new one lacks. */
function rowOfLostRecord(
  sheet: Sheet,
  dataRow: number,
  old: readonly Json[],
  after: readonly Json[],
): number | undefined {
  const current = new Set(after.map((record) => JSON.stringify(textsOf(record).toSorted())));
  // Captions that were exported by mistake are no loss when the convention is corrected.
  const gone = old
    .filter((record) => {
      const texts = textsOf(record);
      return texts.length > 1 && !current.has(JSON.stringify(texts.toSorted())) && !isLikeHeader(record, after, 1);
    })
    .map(textsOf);
  for (let at = 0; at < dataRow; at++) {
    const cells = new Set(rowAt(sheet, at).cells.map(({ text }) => text));
    if (gone.some((texts) => texts.every((text) => cells.has(text)))) return at;
  }
  return undefined;
}

/** Whether a record has only words, also in at least `fewest` columns where the others have only numbers. */
function isLikeHeader(record: Json, others: readonly Json[], fewest = 2): boolean {
  const entries = Object.entries(isObject(record) ? record : {});
  if (others.length === 0 || entries.some(([, value]) => typeof value === 'number')) return false;
  const isNumeric = (name: string): boolean => others.every((other) => typeof getOwn(other, name) === 'number');
  return (
    entries.filter(([name, value]) => typeof value === 'string' && /^\p{L}/u.test(value) && isNumeric(name)).length >=
    fewest
  );
}

/** The values of a record that stand in cells of their own, without those that may stand for empty ones. */
function textsOf(record: Json): string[] {
  return recordsOf(record).flatMap((value) => (isScalar(value) && value && value !== true ? String(value).trim() : []));
}

const slotOf = (sheet: Sheet, row: number): number => rowAt(sheet, row).cells[0]?.slot ?? NONE;

/** The old output is the only evidence, so the hint says how to overrule it. */
function asError(sheet: Sheet, { slot, message, hint }: Shift): Diagnostic {
  const undo = sheet.recipe.convention ? hint : m('convert.restoreHeaderHint');
  const advice = sentences(undo, m('convert.acceptSheetHint'));
  return error('convention-mismatch', message, advice, sheet.place(slot));
}
