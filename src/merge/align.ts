// Lines up the rows and columns of three versions of one sheet.
import { isNoteText } from '../layout/table/rows.js';
import { MAX_COLUMNS, MAX_ROWS } from '../model/address.js';
import type { Recipe } from '../model/project.js';
import { Axis } from './axis.js';
import { type Cell, contentOf, type Editor, EDITORS, type Page, type Side, SIDES, three, type Three } from './model.js';
import { filledColumns, outline, type Outline, textAt } from './outline.js';
import { pairByName, pairColumns } from './pair-columns.js';
import { pairRows } from './pair-rows.js';
import { type Entry, HEADER, type Matching, signatureOf, tally } from './pairing.js';
import { eachStored, indexesOf } from './sparse.js';

export interface Alignment {
  rows: Axis;
  columns: Axis;
  /** The rows and the columns again, but swapped in a vertical sheet. */
  records: Axis;
  fields: Axis;
  /** The sides that have moved cells which nothing but their place identifies. */
  reshaped: Editor[];
}

const NO_VALUES: ReadonlyMap<number, string> = new Map();

/** All formulas count as alike here, because their text depends on where they are. */
export const valueOf = (cell: Cell | undefined): string => (cell?.formula === undefined ? contentOf(cell) : '=');

/** A column is named by all the rows of names. One without a name is known by how far it is from the last that has one. */
function columnsOf({ page, nameRows, dataRow, tags }: Outline): Entry[] {
  const width = page.rows.reduce((most, cells) => Math.max(most, cells?.length ?? 0), 0);
  const counts = new Map<string, number>();
  let [path, named]: [string[], string] = [[], ''];
  const nameAt = (row: number, column: number): string =>
    // Luban's marks and attributes are no part of a name.
    tags ? textAt(page, row, column).replace(/^[*!]*([^#&]+).*/s, '$1') : textAt(page, row, column);
  const captionRows = indexesOf(page.rows).filter((row) => row < dataRow && !nameRows.includes(row));
  return Array.from({ length: width }, (_, column) => {
    const own = nameRows.map((row) => nameAt(row, column));
    const tier = own.findIndex(Boolean);
    if (tier >= 0) {
      path = own.map((name, i) => (i < tier ? (path[i] ?? '') : name));
      named = tags && own[0]!.startsWith('##') ? '##' : path.filter(Boolean).join('.');
    }
    const owner = tier < 0 ? named + HEADER : named;
    const count = counts.get(owner) ?? 0;
    counts.set(owner, count + 1);
    const caption = captionRows
      .map((row) => textAt(page, row, column))
      .filter(Boolean)
      .join('\n');
    return { key: count === 0 ? owner : owner + HEADER + count, owner, caption, values: NO_VALUES };
  });
}

/** Gives columns their cells, in the rows to which `numberOf` gives a number. */
function withValues(columns: readonly Entry[], page: Page, numberOf: (row: number) => number | undefined): Entry[] {
  const values: Map<number, string>[] = [];
  eachStored(page.rows, (cell, row, column) => {
    const [number, value] = [numberOf(row), valueOf(cell)];
    if (number !== undefined && value !== '') (values[column] ??= new Map()).set(number, value);
  });
  return columns.map((entry, column) => ({ ...entry, values: values[column] ?? NO_VALUES }));
}

/** `numbers` has the columns to compare, each with the number that it has in all versions. */
function rowsOf({ page, keys, keyColumn }: Outline, numbers: ReadonlyMap<number, number>): Entry[] {
  let owner = '';
  return Array.from({ length: page.rows.length }, (_, row) => {
    const key = keys.get(row);
    owner = key ?? owner;
    const filled = filledColumns(page, row);
    if (filled.length === 0) return { key, owner, values: NO_VALUES };
    const values = filled
      .filter((column) => numbers.has(column) && (key === undefined || column !== keyColumn))
      .map((column) => [numbers.get(column)!, valueOf(page.rows[row]![column])] as const);
    const isNote = key === undefined && isNoteText(textAt(page, row, filled[0]!), filled.length === 1);
    return { key, owner, isNote, values: new Map(values.toSorted(([a], [b]) => a - b)) };
  });
}

/** The columns with known names pair the rows first, and the other columns are then compared in those rows. */
function matchColumns(base: Outline, side: Outline, oldColumns: Entry[], newColumns: Entry[]): Matching {
  const byName = pairByName(oldColumns, newColumns);
  const known = byName.pairs.flatMap((old, now) => (old < 0 ? [] : [[now, old] as const]));
  if (known.length === oldColumns.length || newColumns.length === 0) return byName;
  const { pairs } = pairRows(rowsOf(base, new Map(known.map(([, old]) => [old, old]))), rowsOf(side, new Map(known)));
  const shared = new Set(pairs.filter((row) => row >= base.dataRow));
  return pairColumns(
    withValues(oldColumns, base.page, (row) => (shared.has(row) ? row : undefined)),
    withValues(newColumns, side.page, (row) => (shared.has(pairs[row]!) ? pairs[row] : undefined)),
  );
}

function extentOf(page: Page): string {
  const lasts = indexesOf(page.rows).flatMap((row) =>
    filledColumns(page, row)
      .slice(-1)
      .map((column) => [row, column]),
  );
  return `${lasts.at(-1)?.[0]} ${lasts.reduce((most, [, column]) => Math.max(most, column!), 0)}`;
}

/** Whether a side has left the cells of a sheet without keys where they were. */
function isUnmoved(pages: Three<Page>, entries: Three<Entry[]>, side: Editor): boolean {
  if (extentOf(pages[side]) !== extentOf(pages.base))
    return entries.base.every(({ values }, row) =>
      [...values].every(([column, value]) => entries[side][row]?.values.get(column) === value),
    );
  // Two distinctive rows that turn up elsewhere are the sign of a sort.
  const [was, is] = [entries.base.map(signatureOf), entries[side].map(signatureOf)];
  const [inBase, inSide] = [tally(was), tally(is)];
  const isMoved = (text: string, row: number): boolean =>
    text !== is[row] && inBase.get(text) === 1 && inSide.get(text) === 1 && entries.base[row]!.values.size > 1;
  return was.filter(isMoved).length < 2;
}

export function align(pages: Three<Page>, has: Three<boolean>, recipe: Recipe | undefined): Alignment {
  const found = outline(pages, recipe);
  const outlines =
    found ??
    three((side): Outline => ({ page: pages[side], keys: new Map(), isVertical: false, nameRows: [], dataRow: 0 }));
  const { isVertical } = outlines.base;
  const names = three((side) => withValues(columnsOf(outlines[side]), outlines[side].page, (row) => row));
  const byPlace = (base: Entry[], side: Entry[]): Matching => ({
    pairs: side.map((_, at) => (at < base.length ? at : -1)),
  });
  const fields = new Axis(
    names,
    (side) =>
      found ? matchColumns(found.base, found[side], names.base, names[side]) : byPlace(names.base, names[side]),
    isVertical ? MAX_ROWS : MAX_COLUMNS,
  );
  const shared = fields.all.filter((field) => SIDES.every((side) => !has[side] || field[side] !== undefined));
  const entries = three((side) => {
    const rows = rowsOf(outlines[side], new Map(shared.map((field, at) => [field[side] ?? -1, at])));
    return found || has.base ? rows : rows.map((entry, row) => ({ ...entry, key: `${HEADER}${row}` }));
  });
  const inPlace = EDITORS.filter((side) => !found && (!has.base || isUnmoved(pages, entries, side)));
  const records = new Axis(
    entries,
    (side) => (inPlace.includes(side) ? byPlace : pairRows)(entries.base, entries[side]),
    isVertical ? MAX_COLUMNS : MAX_ROWS,
  );
  const headsOf = (side: Side): string[] =>
    outlines[side].heads?.map((row) => pages[side].rows[row]!.map(valueOf).join().replace(/,+$/, '')) ?? [];
  const keepsHeads = (side: Editor): boolean => {
    const heads = headsOf(side);
    return headsOf('base').every((head) => heads.some((now) => `${now},`.startsWith(`${head},`)));
  };
  return {
    records,
    fields,
    rows: isVertical ? fields : records,
    columns: isVertical ? records : fields,
    reshaped: EDITORS.filter((side) => has[side] && !(found ? keepsHeads(side) : inPlace.includes(side))),
  };
}
