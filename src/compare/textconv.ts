import { columnName } from '../model/address.js';
import type { Grid } from '../model/grid.js';
import { printable } from '../model/text.js';
import { cellText } from '../read/cell-text.js';
import type { Workbook } from '../read/workbook.js';

/** Text is quoted, so that `12` and `"12"` differ. */
function spell(grid: Grid, slot: number): string {
  return typeof grid.cells[slot] === 'string' ? JSON.stringify(grid.cells[slot]) : cellText(grid, slot);
}

/** A line for each filled row. It has no row number, so that putting a row in changes one line and not all below. */
export function workbookLines(workbook: Workbook): string[] {
  return workbook.sheets.flatMap(({ name }) => {
    const grid = workbook.read(name);
    // git hands a text file over under a temporary name, which would show as a change.
    const prefix = workbook.isText ? '' : `${name} | `;
    const rows = grid.rows.map((_, line) =>
      grid
        .slotsOf(line)
        .flatMap((slot) => (grid.cells[slot] === '' ? [] : `${columnName(grid.columns[slot]!)}: ${spell(grid, slot)}`)),
    );
    const lines = rows.filter((cells) => cells.length > 0).map((cells) => prefix + cells.join(' | '));
    return (lines.length > 0 ? lines : [`${prefix}(empty)`]).map(printable);
  });
}
