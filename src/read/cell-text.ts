import type { Grid } from '../model/grid.js';
import { toExcelPrecision } from '../model/number-format.js';

/** A cell for people to read, whatever is in it. */
export function cellText(grid: Grid, slot: number): string {
  const cell = grid.cells[slot]!;
  if (typeof cell === 'object') return cell.error ?? '#UNCALCULATED';
  if (typeof cell !== 'number') return typeof cell === 'string' ? cell : String(cell).toUpperCase();
  return grid.spelling(slot) ?? grid.date(slot) ?? String(toExcelPrecision(cell));
}
