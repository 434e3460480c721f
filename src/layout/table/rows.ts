import { ensure } from '../../model/json.js';
import type { Sheet } from '../sheet.js';

/** Headers are looked for in this many filled rows. */
export const TOP_ROWS = 50;

export interface RowCell {
  slot: number;
  column: number;
  text: string;
  isText: boolean;
}

/** A row's visible cells, as the search for a header sees them. */
export interface Row {
  row: number;
  cells: RowCell[];
}

export function rowAt(sheet: Sheet, row: number): Row {
  const { grid } = sheet;
  const line = grid.lineFrom(row);
  const cells: RowCell[] = [];
  const end = grid.rows[line] === row ? grid.starts[line + 1]! : 0;
  for (let slot = grid.starts[line]!; slot < end; slot++) {
    if (!sheet.shows(slot)) continue;
    cells.push({
      slot,
      column: grid.columns[slot]!,
      text: sheet.text(slot),
      isText: typeof grid.cells[slot] === 'string',
    });
  }
  return { row, cells };
}

export function topRows(sheet: Sheet, most = TOP_ROWS): Row[] {
  const rows: Row[] = [];
  for (const number of sheet.grid.rows) {
    const row = rowAt(sheet, number);
    if (row.cells.length > 0 && rows.push(row) === most) break;
  }
  return rows;
}

const indexes = new WeakMap<Row, Map<number, RowCell>>();

export function cellIn(row: Row | undefined, column: number): RowCell | undefined {
  return row && ensure(indexes, row, () => new Map(row.cells.map((cell) => [cell.column, cell]))).get(column);
}

export const isAllText = ({ cells }: Row): boolean => cells.every(({ isText }) => isText);

export const isNoteHeader = (text: string): boolean => /^(#|!|\/\/)/.test(text);

/** `#FF8800` and `#1 Sword` are data when the row holds anything else. */
export const isNoteText = (first: string, alone: boolean): boolean =>
  /^(##|\/\/)/.test(first) || (alone && first.startsWith('#'));

export const isNoteRow = ({ cells }: Row): boolean => isNoteText(cells[0]?.text ?? '', cells.length === 1);
