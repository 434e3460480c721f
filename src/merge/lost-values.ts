// The last check of a merge. It only counts values, so it holds however the rows and columns were matched.
import { ensure } from '../model/json.js';
import { type Cell, type Editor, EDITORS, isFilled, otherThan, type Page, SPILT, type Three } from './model.js';

export interface LostValue {
  side: Editor;
  /** Where that side has it. */
  sheet: string;
  row: number;
  column: number;
  cell: Cell;
}

interface CountedRow {
  sheet: string;
  row: number;
  cells: { column: number; cell: Cell; key: string }[];
  /** The same for rows with the same values, in any order. */
  signature: string;
}

/** A formula's references move, so it is known by its functions. */
const keyOf = ({ formula, value }: Cell): string =>
  formula === undefined ? JSON.stringify(value) : `=${formula.match(/[A-Z.]+\(/g)?.join('') ?? ''}`;

function rowsOf(pages: readonly Page[]): CountedRow[] {
  return pages.flatMap(({ name: sheet, rows }) =>
    Object.entries(rows).flatMap(([row, all = []]): CountedRow[] => {
      const cells = Object.entries(all).flatMap(([column, cell]) =>
        isFilled(cell) && !cell!.formula?.startsWith(SPILT)
          ? { column: Number(column), cell: cell!, key: keyOf(cell!) }
          : [],
      );
      return [
        {
          sheet,
          row: Number(row),
          cells,
          signature: cells
            .map(({ key }) => key)
            .toSorted()
            .join(),
        },
      ];
    }),
  );
}

function tally(keys: readonly string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return counts;
}

const valuesIn = (rows: readonly CountedRow[]): Map<string, number> =>
  tally(rows.flatMap(({ cells }) => cells.map(({ key }) => key)));

/** The rows that another version does not have with the same values. */
function rowsNotIn(rows: readonly CountedRow[], others: readonly CountedRow[]): CountedRow[] {
  const left = tally(others.map(({ signature }) => signature));
  return rows.filter(({ signature }) => left.set(signature, (left.get(signature) ?? 0) - 1).get(signature)! < 0);
}

/**
 * The values of either side that the result lacks. A value has to be there as often as the side has it, less the times
 * that it stands in base rows which the other side has changed, and at least as often as the side has added it.
 */
export function findLostValues(versions: Three<readonly Page[]>, merged: readonly Page[]): LostValue[] {
  const rows = { base: rowsOf(versions.base), ours: rowsOf(versions.ours), theirs: rowsOf(versions.theirs) };
  const resultRows = rowsOf(merged);
  const [inBase, inResult] = [valuesIn(rows.base), valuesIn(resultRows)];
  return EDITORS.flatMap((side) => {
    const removable = valuesIn(rowsNotIn(rows.base, rows[otherThan(side)]));
    const missing = new Map<string, number>();
    for (const [key, count] of valuesIn(rows[side])) {
      const wanted = count - Math.min(inBase.get(key) ?? 0, removable.get(key) ?? 0);
      if (wanted > (inResult.get(key) ?? 0)) missing.set(key, wanted - (inResult.get(key) ?? 0));
    }
    if (missing.size === 0) return [];
    // The likeliest cells are in the rows that the side has edited, and that have not reached the result as they are.
    const changed = rowsNotIn(rows[side], resultRows);
    const edited = new Set(rowsNotIn(changed, rows.base));
    const places = new Map<string, LostValue[]>();
    for (const { sheet, row, cells } of [...edited, ...changed.filter((found) => !edited.has(found))])
      for (const { column, cell, key } of cells)
        if (missing.has(key)) ensure(places, key, () => []).push({ side, sheet, row, column, cell });
    return [...places].flatMap(([key, found]) => found.slice(0, missing.get(key)));
  });
}
