import type { Area } from '../../model/address.js';
import { countWhile, type Grid } from '../../model/grid.js';
import { ensure } from '../../model/json.js';

/** Finds the merged area over a cell. It never lists the cells that one covers: those may be a whole sheet. */
export class Merges {
  private readonly byColumn = new Map<number, Area[]>();

  constructor(private readonly grid: Grid) {}

  inColumn(column: number): readonly Area[] {
    return ensure(this.byColumn, column, () =>
      this.grid.facts.merges
        .filter(({ left, right }) => left <= column && column <= right)
        .toSorted((a, b) => a.top - b.top),
    );
  }

  at(row: number, column: number): Area | undefined {
    const areas = this.inColumn(column);
    const area = areas[countWhile(areas, ({ top }) => top <= row) - 1];
    return area && row <= area.bottom ? area : undefined;
  }

  /** The last column of the cell, which is its own unless it is merged. */
  rightOf(row: number, column: number): number {
    return this.at(row, column)?.right ?? column;
  }
}
