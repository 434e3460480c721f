import type { TableView } from '../engine/engine.js';
import { OpenBooks } from '../convert/open-books.js';
import { MAX_COLUMNS, parseCell } from '../model/address.js';
import type { Diagnostic } from '../model/diagnostic.js';
import { type Grid, NONE } from '../model/grid.js';
import { ensure } from '../model/json.js';
import { shorten } from '../model/text.js';
import { cellText } from '../read/cell-text.js';
import { readIfThere } from '../write/atomic.js';
import type { Excerpt } from './page-data.js';

const around = (center: number, reach: number): number[] =>
  Array.from({ length: reach * 2 + 1 }, (_, i) => center - reach + i).filter((at) => at >= 0);
const sorted = (numbers: number[]): number[] => [...new Set(numbers)].toSorted((a, b) => a - b);

function excerptOf(grid: Grid, marked: Excerpt['marked'], headerRow: number | undefined): Excerpt {
  const { left = 0, right = 0 } = grid.extent() ?? {};
  // The first column usually says which record this is.
  const columns = sorted([left, ...around(marked.column, 2)]).filter(
    (column) => column <= Math.max(right, marked.column) && column < MAX_COLUMNS,
  );
  const rows = sorted([...(headerRow === undefined || headerRow < 0 ? [] : [headerRow]), ...around(marked.row, 1)]).map(
    (row) => ({
      row,
      isHeader: row === headerRow,
      cells: columns.map((column) => {
        const slot = grid.slotAt(row, column);
        return {
          text: slot === NONE ? '' : shorten(cellText(grid, slot), 80),
          isNumber: typeof grid.cells[slot] === 'number',
        };
      }),
    }),
  );
  return { columns, rows, marked };
}

/** Reads the sheets of some problems again, as the daemon keeps no cells, and cuts out the piece around each. */
export function withExcerpts(
  diagnostics: readonly Diagnostic[],
  tables: readonly TableView[],
): (Diagnostic & { excerpt?: Excerpt })[] {
  const grids = new Map<string, Grid | null>();
  return diagnostics.map((diagnostic) => {
    const { file = '', sheet = '', cell = '' } = diagnostic;
    const isHere = (place: { file: string; sheet: string }): boolean => place.file === file && place.sheet === sheet;
    const readers = tables.filter(({ newest }) => newest?.facts.sheets.some(isHere));
    const table = readers.find(({ plan }) => plan.name === diagnostic.table) ?? readers[0];
    const marked = parseCell(cell);
    if (!table || !marked) return diagnostic;
    const grid = ensure(grids, `${file}\n${sheet}`, () => {
      try {
        return new OpenBooks(new Map([[file, readIfThere(table.plan.files.get(file)!)!]]))
          .open(file, table.plan.recipe)
          .read(sheet);
      } catch {
        // It is being saved again, and another build follows.
        return null;
      }
    });
    return grid
      ? { ...diagnostic, excerpt: excerptOf(grid, marked, table.newest!.facts.sheets.find(isHere)!.headerRow) }
      : diagnostic;
  });
}
