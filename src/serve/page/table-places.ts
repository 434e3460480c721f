import { columnName, parseCell } from '../../model/address.js';
import type { RecordPlace } from '../../model/record-place.js';
import type { SheetPlaces } from '../page-data.js';

/** Where the rows of a table are in the workbooks, by their keys. */
export function placesByKey(sheets: readonly SheetPlaces[]): Map<string, RecordPlace> {
  const places = new Map<string, RecordPlace>();
  for (const { sheet, keys, cells } of sheets)
    for (const [i, key] of keys.entries()) places.set(key, { ...sheet, cell: cells[i] ?? undefined });
  return places;
}

/** The number of a record's row as Excel shows it, or its letter if the sheet has a record in each column. */
export function lineOf(place: RecordPlace | undefined): string {
  const at = place?.cell === undefined ? undefined : parseCell(place.cell);
  if (!at) return '';
  return place?.isVertical ? columnName(at.column) : String(at.row + 1);
}
