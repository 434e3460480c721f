// A sheet's rows are arrays with holes. These functions visit only the cells that exist.
import type { Rows } from './model.js';

/** The indexes at which an array has an item, in order. */
export const indexesOf = (items: readonly unknown[] | undefined): number[] =>
  items ? Object.keys(items).map(Number) : [];

export function eachStored<C>(rows: Rows<C>, visit: (cell: C, row: number, column: number) => void): void {
  for (const row of indexesOf(rows))
    for (const column of indexesOf(rows[row])) {
      const cell = rows[row]![column];
      if (cell) visit(cell, row, column);
    }
}

export function transposed<C>(rows: Rows<C>): Rows<C> {
  const turned: Rows<C> = [];
  eachStored(rows, (cell, row, column) => {
    (turned[column] ??= [])[row] = cell;
  });
  return turned;
}
