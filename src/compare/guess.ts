import type { TaskConfig } from '../config/types.js';
import { looksLikeTable } from '../layout/guess.js';
import { Sheet } from '../layout/sheet.js';
import { topRows } from '../layout/table/rows.js';
import { layOutTable } from '../layout/table/table.js';
import { NO_GUIDE } from '../model/draft.js';
import { type Grid, NONE } from '../model/grid.js';
import { findKeyColumn } from '../model/id-column.js';
import { PLAIN_RECIPE } from '../model/project.js';

export type Guess = Required<Pick<TaskConfig, 'layout'>> & { key?: string };

/** How a sheet that no task reads is most likely meant; nothing for a blank one. */
export function guessLayout(grid: Grid): Guess | undefined {
  const sheet = new Sheet({ file: '', sheet: '', grid: grid.visible() }, PLAIN_RECIPE, []);
  if (topRows(sheet, 1).length === 0) return undefined;
  if (!looksLikeTable(sheet)) return { layout: 'keypath' };
  const table = sheet.attempt(NONE, () => layOutTable(sheet, NO_GUIDE));
  return {
    layout: 'table',
    key: !table || table.key || table.source.transposed ? undefined : findKeyColumn(table.records),
  };
}
