// Compares the targets' outputs with their last versions, to notice a column whose mark no longer keeps it from one of them.
import { columnsIn } from '../diff/columns.js';
import type { SheetTable } from '../layout/table/table.js';
import { type Diagnostic, warning } from '../model/diagnostic.js';
import { placeOf } from '../model/draft.js';
import { type Json, recordsOf, sameJson } from '../model/json.js';
import { formatPath } from '../model/key-path.js';
import { show } from '../model/text.js';
import { m } from '../words/message.js';

/** The records of an output, in the file on disk and now. */
export interface OutputVersions {
  target?: string;
  before: Json;
  after: Json;
}

/** A warning for each unmarked column that is new to one target, while another output has had the same values all along. */
export function warnOfClearedMarks(tables: readonly SheetTable[], outputs: readonly OutputVersions[]): Diagnostic[] {
  const markRows =
    tables[0]?.header.sheet.recipe.convention?.rows.flatMap((role, row) => (role === 'targets' ? row : [])) ?? [];
  if (markRows.length === 0 || outputs.length < 2 || outputs.every(({ before, after }) => before === after)) return [];
  const columns = outputs.map(({ target, before, after }) => ({
    target,
    old: columnsIn(recordsOf(before)),
    current: columnsIn(recordsOf(after)),
  }));
  const isUnchangedSomewhere = (name: string): boolean =>
    columns.some(({ old, current }) => old.has(name) && sameJson(old.get(name)!.values, current.get(name)?.values));
  return columns.flatMap(({ target, old, current }) =>
    [...current].flatMap(([name, { path }]) => {
      if (target === undefined || old.size === 0 || old.has(name) || !isUnchangedSomewhere(name)) return [];
      return tables.flatMap(({ columns: own, source, header: { sheet } }) => {
        const found = own.find((column) => column.path.every((step, i) => i >= path.length || step === path[i]));
        if (!found || markRows.some((row) => sheet.shows(sheet.grid.slotAt(row, found.column)))) return [];
        return warning(
          'column-changed',
          m('convert.markCleared', { column: show(formatPath(found.path)), target: show(target) }),
          m('convert.markClearedHint'),
          placeOf({ source, row: markRows[0]!, column: found.column }),
        );
      });
    }),
  );
}
