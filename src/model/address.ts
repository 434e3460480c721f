export const MAX_ROWS = 1_048_576;
export const MAX_COLUMNS = 16_384;

/** A rectangle of cells. Rows and columns count from 0, and both ends are inside. */
export interface Area {
  top: number;
  left: number;
  bottom: number;
  right: number;
}

/** An area whose far edges may be open, as in `A3:H` and `B:F`. */
export type Range = Pick<Area, 'top' | 'left'> & Partial<Area>;

export function columnName(column: number): string {
  const letter = String.fromCharCode(65 + (column % 26));
  return column < 26 ? letter : columnName(Math.floor(column / 26) - 1) + letter;
}

export function cellName(row: number, column: number): string {
  return columnName(column) + String(row + 1);
}

function parseCorner(text: string): { row?: number; column?: number } | undefined {
  const [, letters, digits] = /^\$?([A-Z]{1,3})?\$?(\d{1,7})?$/.exec(text.trim().toUpperCase()) ?? [];
  if (letters === undefined && digits === undefined) return undefined;
  const row = digits === undefined ? undefined : Number(digits) - 1;
  const column = letters?.split('').reduce((sum, letter) => (sum + 1) * 26 + letter.charCodeAt(0) - 65, -1);
  const inside = (row === undefined || (row >= 0 && row < MAX_ROWS)) && (column ?? 0) < MAX_COLUMNS;
  return inside ? { row, column } : undefined;
}

export function parseColumn(letters: string): number | undefined {
  const { row, column } = parseCorner(letters) ?? {};
  return row === undefined ? column : undefined;
}

export function parseCell(text: string): { row: number; column: number } | undefined {
  const { row, column } = parseCorner(text) ?? {};
  return row === undefined || column === undefined ? undefined : { row, column };
}

export function parseRange(text: string): Range | undefined {
  const corners = text.split(':');
  const from = parseCorner(corners[0]!);
  const to = parseCorner(corners.at(-1)!);
  if (!from || !to || corners.length > 2) return undefined;
  const range = { top: from.row ?? 0, left: from.column ?? 0, bottom: to.row, right: to.column };
  return (range.bottom ?? Infinity) < range.top || (range.right ?? Infinity) < range.left ? undefined : range;
}

export function parseArea(text: string): Area | undefined {
  const range = parseRange(text);
  return range && { ...range, bottom: range.bottom ?? MAX_ROWS - 1, right: range.right ?? MAX_COLUMNS - 1 };
}
