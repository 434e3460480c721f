import { ensure } from '../../model/json.js';
import type { Sheet } from '../sheet.js';
import { Merges } from '../table/merges.js';
import { isNoteRow, type Row, type RowCell, topRows } from '../table/rows.js';
import { kindOf, offSignOf } from './words.js';

/** A column is judged by this many of its cells. */
const BODY_ROWS = 20;

export interface SampleRow extends Row {
  /** It starts with `##` or `//`, or is a lone `#` remark. */
  isNote: boolean;
  /** Its mark stands in a column of its own, and is not among its cells. */
  isMarked: boolean;
}

/** What stands in one column of some rows. */
export interface Column {
  cells: RowCell[];
  numbers: number;
  ascii: number;
}

const blankColumn = (): Column => ({ cells: [], numbers: 0, ascii: 0 });

export const isNumeric = (column: Column | undefined): boolean =>
  column !== undefined && column.numbers >= column.cells.length * 0.8;

/** The top of a sheet, as much as it takes to tell how the sheet is written. */
export class Sample {
  readonly rows: SampleRow[];
  readonly merges: Merges;
  /** The columns before this one hold marks, or nothing. */
  readonly gutter: number;
  private readonly bodies = new Map<number, Map<number, Column>>();

  constructor(
    readonly sheet: Sheet,
    readonly top: readonly Row[] = topRows(sheet),
  ) {
    this.merges = new Merges(sheet.grid);
    this.gutter = gutterOf(top);
    this.rows = top
      .map((row) => {
        const cells = row.cells.filter(({ column, text }) => column >= this.gutter || !offSignOf(text));
        return { row: row.row, cells, isNote: isNoteRow(row), isMarked: cells.length < row.cells.length };
      })
      .filter(({ cells }) => cells.length > 0);
  }

  at(row: number | undefined): SampleRow | undefined {
    return this.rows.find((found) => found.row === row);
  }

  below(row: number): SampleRow[] {
    return this.rows.filter((found) => found.row > row && !found.isNote);
  }

  /** The columns of the rows below one, from left to right. */
  bodyBelow(row: number): ReadonlyMap<number, Column> {
    return ensure(this.bodies, row, () => {
      const rows = this.below(row).slice(0, BODY_ROWS);
      // A lone cell among wide rows is more likely a heading than a record.
      const isWide = rows.filter(({ cells }) => cells.length > 2).length * 2 > rows.length;
      const columns = new Map<number, Column>();
      for (const { cells } of rows) {
        for (const cell of isWide && cells.length === 1 ? [] : cells) {
          const kind = kindOf(cell);
          if (kind === 'sign' || (cell.column <= this.gutter && cell.text.startsWith('#'))) continue;
          const column = ensure(columns, cell.column, blankColumn);
          column.cells.push(cell);
          if (kind === 'number') column.numbers++;
          if (kind === 'ascii') column.ascii++;
        }
      }
      return new Map([...columns].toSorted(([a], [b]) => a - b));
    });
  }

  /** The same without the nearest rows, which may be header too. */
  lastRowsBelow(row: number): ReadonlyMap<number, Column> {
    const below = this.below(row);
    return this.bodyBelow(below[Math.floor(below.length * 0.6) - 1]?.row ?? row);
  }
}

/** The first column in which the lower rows have anything but marks. A `#FF8800` in each of them is no mark. */
function gutterOf(top: readonly Row[]): number {
  const lower = top.slice(top.length >> 1).filter(({ cells }) => cells.length > 1);
  const isBare = ({ text }: RowCell): boolean => offSignOf(text) !== undefined && !/[\p{L}\p{N}]/u.test(text);
  const firsts = lower.flatMap((row) =>
    isNoteRow(row) ? [] : (row.cells.find((cell) => !isBare(cell))?.column ?? []),
  );
  return firsts.length > 0 ? Math.min(...firsts) : 0;
}
