import type { Sheet } from '../layout/sheet.js';
import { topRows } from '../layout/table/rows.js';
import type { SheetTable } from '../layout/table/table.js';
import { isLuban } from '../layout/luban-sheet/header.js';
import { type Diagnostic, isError, notice, placeName, warning } from '../model/diagnostic.js';
import { squash } from '../model/text.js';
import { t } from '../words/phrase.js';

export interface LaidOut {
  sheet: Sheet;
  table?: SheetTable;
  found: Diagnostic[];
  /** The task names this sheet outright. */
  isNamed: boolean;
}

/**
 * A task reads every sheet unless it names some, so a sheet of notes would fail the table or become records.
 * One that is no such table and has none of its names anywhere near its top is left out, and that is said in its place.
 */
export function withoutStrangers(all: readonly LaidOut[]): LaidOut[] {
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
    const message = t(
      'This sheet has none of the columns of {0}, and is left out',
      placeName(model.source, { file, sheet: name }),
    );
    const hint = t("If it is no data, start its name with #, or add it to the config's `ignore`.");
    return {
      sheet,
      isNamed,
      found: [(isProse(laidOut) ? notice : warning)('unlike-sheets', message, hint, { file, sheet: name })],
    };
  });
}

/** Luban passes over a sheet without `##`, so beside its sheets one is more likely a calculation than more records. */
export function warnOfUntagged(families: readonly { sheet: Sheet; isNamed: boolean }[]): Diagnostic[] {
  const [tagged, others] = [true, false].map((wanted) =>
    families.length > 1
      ? families.filter(({ sheet }) => !sheet.recipe.convention && isLuban(topRows(sheet, 8)) === wanted)
      : [],
  );
  const hint = t('If it is no data, start its name with #. If it is, tag its header rows as well.');
  return others!.flatMap(({ sheet, isNamed }) =>
    !isNamed && topRows(sheet, 2).length > 1 && tagged!.some((other) => other.sheet.source.file === sheet.source.file)
      ? warning(
          'unlike-sheets',
          t('This sheet has no ## as the others have. Luban would pass over it, but here it is read'),
          hint,
          sheet.place(),
        )
      : [],
  );
}
