import type { Sheet } from '../layout/sheet.js';
import { topRows } from '../layout/table/rows.js';
import type { SheetTable } from '../layout/table/table.js';
import { isLuban } from '../layout/luban-sheet/header.js';
import { type Diagnostic, isError, notice, placeName, warning } from '../model/diagnostic.js';
import { squash } from '../model/text.js';
import { m } from '../words/message.js';

export interface LaidOut {
  sheet: Sheet;
  table?: SheetTable;
  found: Diagnostic[];
  /** The task names this sheet outright. */
  isNamed: boolean;
}

/**
 * A task reads every sheet unless it names some, so a sheet of notes would fail the table or become records.
 * A sheet is left out, with a diagnostic that says so, if its top rows have none of the main table's column names.
 */
export function withoutUnrelatedSheets(all: readonly LaidOut[]): LaidOut[] {
  const isProse = ({ sheet }: LaidOut): boolean =>
    topRows(sheet).every(({ cells }) => cells.length === 1 && cells[0]!.isText);
  const sound = all.length > 1 ? all.filter(({ table, found }) => table && !found.some(isError)) : [];
  const main = sound.find((laidOut) => !isProse(laidOut));
  const model = (main ?? sound[0])?.table;
  if (!model) return [...all];
  const names = new Set(model.columns.map(({ path }) => squash(String(path[0]))));
  return all.map((laidOut) => {
    const { sheet, table, isNamed } = laidOut;
    if (
      table === model ||
      isNamed ||
      sheet.grid.rows.length === 0 ||
      (table && !isProse(laidOut) && !sheet.recipe.convention)
    )
      return laidOut;
    if (topRows(sheet).some(({ cells }) => cells.some(({ text }) => names.has(squash(text))))) return laidOut;
    if (!main && table) return laidOut;
    const { file, sheet: name } = sheet.source;
    const message = m('convert.unrelatedSheet', { other: placeName(model.source, { file, sheet: name }) });
    const hint = m('convert.unrelatedSheetHint');
    return {
      sheet,
      isNamed,
      found: [(isProse(laidOut) ? notice : warning)('unlike-sheets', message, hint, { file, sheet: name })],
    };
  });
}

/** Luban skips a sheet without `##`, so next to Luban sheets it probably holds calculations rather than records. */
export function warnOfUntagged(families: readonly { sheet: Sheet; isNamed: boolean }[]): Diagnostic[] {
  const [tagged, others] = [true, false].map((wanted) =>
    families.length > 1
      ? families.filter(({ sheet }) => !sheet.recipe.convention && isLuban(topRows(sheet, 8)) === wanted)
      : [],
  );
  const hint = m('convert.untaggedSheetHint');
  return others!.flatMap(({ sheet, isNamed }) =>
    !isNamed && topRows(sheet, 2).length > 1 && tagged!.some((other) => other.sheet.source.file === sheet.source.file)
      ? warning('unlike-sheets', m('convert.untaggedSheet'), hint, sheet.place())
      : [],
  );
}
