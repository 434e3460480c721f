import { m } from '../words/message.js';
import { type Area, cellName } from './address.js';
import { type Diagnostic, InputError } from './diagnostic.js';
import { isErrorText } from './error-text.js';
import type { Scalar } from './json.js';
import { GENERAL, type NumberFormat } from './number-format.js';
import { serialToIso } from './serial-date.js';

/** A cell that has no usable value: it shows an `error`, or else is a formula that was never calculated. */
export class CellFault {
  constructor(readonly error?: string) {}
}

/** The `error` of a cell that holds a picture. */
export const PICTURE = '#PICTURE';

/** Dates are numbers with a date format, as they are in the file. */
export type Cell = Scalar | CellFault;

/** Some programs store a formula's error as its text result. */
export const formulaResult = (cell: Cell): Cell =>
  typeof cell === 'string' && isErrorText(cell) ? new CellFault(cell) : cell;

/** `?` is for where both are in use. */
export type DecimalMark = '.' | ',' | '?';

export const NONE = -1;

/** Added to the style number of a cell that holds a formula. */
export const FORMULA = 2 ** 29;

/** Which of a workbook's shared strings a sheet uses, as starts and ends of runs, and a digest of them. */
export interface StringUse {
  ranges: number[];
  digest: string;
}

export interface GridFacts {
  /** By style number. */
  formats: readonly NumberFormat[];
  merges: readonly Area[];
  /** The totals rows of Excel's Tables. */
  totals?: readonly Area[];
  /** The range that the file says the sheet has. */
  declared?: Area;
  date1904?: boolean;
  strings?: StringUse;
  /** For a text file: each cell as it was written, by its style number. */
  spellings?: readonly string[];
  /** For a text file with semicolons: by column. */
  decimalMarks?: readonly DecimalMark[];
  /** What the reader has doubts about. They name no file. */
  remarks?: readonly Diagnostic[];
}

/**
 * The filled cells of a sheet, in reading order. A `slot` numbers a filled cell and a `line` a row that has any,
 * so the cost of a grid follows its cells and not the area they span.
 */
export class Grid {
  constructor(
    /** The sheet row of each line. */
    readonly rows: readonly number[],
    /** The first slot of each line, and one more entry for the end. */
    readonly starts: readonly number[],
    readonly columns: Uint16Array,
    readonly styles: Uint32Array,
    readonly cells: readonly Cell[],
    readonly facts: GridFacts,
  ) {}

  slot(line: number, column: number): number {
    let low = this.starts[line]!;
    let high = this.starts[line + 1]! - 1;
    const guess = low + column - this.columns[low]!;
    if (guess >= low && guess <= high && this.columns[guess] === column) return guess;
    while (low <= high) {
      const middle = (low + high) >> 1;
      const found = this.columns[middle]!;
      if (found === column) return middle;
      if (found < column) low = middle + 1;
      else high = middle - 1;
    }
    return NONE;
  }

  /** The first line at or below a row. */
  lineFrom(row: number): number {
    return countWhile(this.rows, (found) => found < row);
  }

  slotAt(row: number, column: number): number {
    const line = this.lineFrom(row);
    return this.rows[line] === row ? this.slot(line, column) : NONE;
  }

  rowOf(slot: number): number {
    return this.rows[countWhile(this.starts, (start) => start <= slot) - 1]!;
  }

  slotsOf(line: number): number[] {
    const slots: number[] = [];
    for (let slot = this.starts[line]!; slot < this.starts[line + 1]!; slot++) slots.push(slot);
    return slots;
  }

  format(slot: number): NumberFormat {
    return this.facts.formats[this.styles[slot]! & ~FORMULA] ?? GENERAL;
  }

  isFormula(slot: number): boolean {
    return (this.styles[slot]! & FORMULA) !== 0;
  }

  /** ISO text, if the cell is a date or a time. */
  date(slot: number): string | undefined {
    const cell = this.cells[slot];
    const format = this.format(slot);
    return typeof cell === 'number' && format.time
      ? serialToIso(cell, format, this.facts.date1904 === true)
      : undefined;
  }

  spelling(slot: number): string | undefined {
    return this.facts.spellings?.[this.styles[slot]!];
  }

  /** The smallest area around the filled cells. */
  extent(): Area | undefined {
    if (this.rows.length === 0) return undefined;
    const area = { top: this.rows[0]!, bottom: this.rows.at(-1)!, left: Infinity, right: 0 };
    for (let line = 0; line < this.rows.length; line++) {
      area.left = Math.min(area.left, this.columns[this.starts[line]!]!);
      area.right = Math.max(area.right, this.columns[this.starts[line + 1]! - 1]!);
    }
    return area;
  }

  crop({ top, left, bottom, right }: Area): Grid {
    const builder = new GridBuilder();
    this.each((row, column, slot) => {
      if (row < top || row > bottom || column < left || column > right) return;
      builder.add(row, column, this.cells[slot]!, this.styles[slot]!);
    });
    return builder.finish(this.facts);
  }

  /** Without what Excel does not show: of the cells that a merge covers, all but the first. */
  visible(): Grid {
    return this.without(this.facts.merges, true);
  }

  without(areas: readonly Area[], keepsCorners = false): Grid {
    const hidden = new Set<number>();
    for (const area of areas) {
      const corner = keepsCorners ? this.slotAt(area.top, area.left) : NONE;
      this.eachIn(area, (slot) => {
        if (slot !== corner) hidden.add(slot);
      });
    }
    if (hidden.size === 0) return this;
    const builder = new GridBuilder(this.cells.length);
    this.each((row, column, slot) => {
      if (!hidden.has(slot)) builder.add(row, column, this.cells[slot]!, this.styles[slot]!);
    });
    return builder.finish(this.facts);
  }

  transpose(): Grid {
    const builder = new GridBuilder();
    this.each((row, column, slot) => builder.add(column, row, this.cells[slot]!, this.styles[slot]!));
    const merges = this.facts.merges.map(({ top, left, bottom, right }) => ({
      top: left,
      left: top,
      bottom: right,
      right: bottom,
    }));
    return builder.finish({ ...this.facts, merges, declared: undefined, totals: undefined });
  }

  eachIn({ top, left, bottom, right }: Area, visit: (slot: number) => void): void {
    for (let line = this.lineFrom(top); this.rows[line]! <= bottom; line++) {
      const start = this.starts[line]!;
      const columns = this.columns.subarray(start, this.starts[line + 1]);
      for (let at = countWhile(columns, (column) => column < left); columns[at]! <= right; at++) visit(start + at);
    }
  }

  each(visit: (row: number, column: number, slot: number) => void): void {
    for (const [line, row] of this.rows.entries()) {
      for (let slot = this.starts[line]!; slot < this.starts[line + 1]!; slot++) visit(row, this.columns[slot]!, slot);
    }
  }
}

/** How many leading items of a sorted list pass the test. */
export function countWhile<T>(sorted: ArrayLike<T>, test: (item: T) => boolean): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(sorted[middle]!)) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class GridBuilder {
  size = 0;
  private readonly rows: number[] = [];
  private readonly starts: number[] = [];
  private readonly cells: Cell[];
  private columns: Uint16Array;
  private styles: Uint32Array;
  private row = NONE;
  private column = NONE;
  private ordered = true;

  constructor(expectedCells = 256) {
    this.columns = new Uint16Array(expectedCells + 1);
    this.styles = new Uint32Array(expectedCells + 1);
    // oxlint-disable-next-line unicorn/no-new-array -- sized once, as growing a million cells copies them many times
    this.cells = new Array<Cell>(expectedCells + 1);
    this.cells[0] = '';
  }

  add(row: number, column: number, cell: Cell, style = 0): void {
    const slot = this.size++;
    if (row !== this.row) {
      if (row < this.row) this.ordered = false;
      this.rows.push((this.row = row));
      this.starts.push(slot);
    } else if (column <= this.column) {
      this.ordered = false;
    }
    if (slot === this.columns.length) this.grow();
    this.columns[slot] = this.column = column;
    this.styles[slot] = style;
    this.cells[slot] = cell;
  }

  /** `spills` are the areas of array formulas. A file has the formula in the first cell only. */
  finish(facts: GridFacts, spills: readonly Area[] = []): Grid {
    this.cells.length = this.size;
    const grid = new Grid(this.rows, [...this.starts, this.size], this.columns, this.styles, this.cells, facts);
    const sorted = this.ordered ? grid : sortGrid(grid);
    for (const area of spills) sorted.eachIn(area, (slot) => (sorted.styles[slot]! |= FORMULA));
    return sorted;
  }

  private grow(): void {
    const { columns, styles } = this;
    (this.columns = new Uint16Array(columns.length * 2)).set(columns);
    (this.styles = new Uint32Array(styles.length * 2)).set(styles);
  }
}

function sortGrid(grid: Grid): Grid {
  const places: { row: number; column: number; slot: number }[] = [];
  grid.each((row, column, slot) => places.push({ row, column, slot }));
  places.sort((a, b) => a.row - b.row || a.column - b.column);
  const builder = new GridBuilder(places.length);
  for (const [i, { row, column, slot }] of places.entries()) {
    if (places[i - 1]?.row === row && places[i - 1]?.column === column) {
      const message = m('common.twoCellsAtOnePlace', { cell: cellName(row, column) });
      throw new InputError('damaged-workbook', message, m('common.saveAgainInExcel'));
    }
    builder.add(row, column, grid.cells[slot]!, grid.styles[slot]!);
  }
  return builder.finish(grid.facts);
}
