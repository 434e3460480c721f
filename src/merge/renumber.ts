// Keeps both of two records that were added under one id, by giving one of them another.
import type { Place } from '../model/diagnostic.js';
import { escapeRegExp } from '../model/text.js';
import { type Cell, eachCell, type Editor, EDITORS, type NewIdCells, type Page, placeAt } from './model.js';
import type { Versions } from './session.js';
import { escapeXml } from './xlsx/dom.js';

export interface Renumbering {
  side: Editor;
  cells: NewIdCells;
  from: string;
  to: string;
}

const textOf = (cell: Cell | undefined): string => String(cell?.value ?? '').trim();

function idCellOf(versions: Versions, side: Editor, cells: NewIdCells): { page: Page; cell: Cell } {
  const { sheet, row, column } = cells[side];
  const pages: readonly Page[] = versions[side].pages;
  const page = pages.find(({ name }) => name === sheet)!;
  return { page, cell: page.rows[row]![column]! };
}

/** The next id that neither side has, with the same prefix and as many digits. Nothing, if the id is no typed number. */
export function nextFreeId(versions: Versions, cells: NewIdCells, taken: readonly string[]): string | undefined {
  const both = EDITORS.map((side) => ({ ...idCellOf(versions, side, cells), ...cells[side] }));
  const [, prefix, digits] = /^(.*?)(\d{1,15})$/.exec(textOf(both[0]!.cell)) ?? [];
  if (digits === undefined || both.some(({ cell }) => cell.formula !== undefined)) return undefined;
  const used = new Set([
    ...taken,
    ...both.flatMap(({ page: { rows }, row, column }) =>
      (cells.isVertical ? rows[row]! : rows.map((line) => line?.[column])).map(textOf),
    ),
  ]);
  for (let number = Number(digits) + 1; ; number++) {
    const id = prefix + String(number).padStart(digits.length, '0');
    if (!used.has(id)) return id;
  }
}

/** Changes the id in one side's version, as if its author had typed the new one. */
export function renumber(versions: Versions, { side, cells, to }: Renumbering): void {
  const { page, cell } = idCellOf(versions, side, cells);
  const { grid } = page;
  const slot = grid!.slotAt(cells[side].row, cells[side].column);
  const isNumber = typeof cell.value === 'number';
  const stored = cell.stored!;
  cell.stored =
    'parts' in versions[side]
      ? isNumber
        ? { ...stored, body: `<v>${to}</v>` }
        : { ...stored, attributes: ' t="inlineStr"', body: `<is><t>${escapeXml(to)}</t></is>` }
      : { ...stored, body: stored.body.replace(textOf(cell), () => to) };
  cell.value = isNumber ? Number(to) : to;
  cell.isRenumbered = true;
  delete cell.kind;
  (grid!.cells as unknown[])[slot] = typeof grid!.cells[slot] === 'number' ? Number(to) : to;
}

/** The other cells in which a side has newly typed the id. They may be links that mean its record. */
export function newUsesOf(versions: Versions, { side, cells }: Renumbering): Place[] {
  const { cell: own } = idCellOf(versions, side, cells);
  const pattern = new RegExp(`(?<![\\p{L}\\p{N}.])${escapeRegExp(textOf(own))}(?![\\p{L}\\p{N}.])`, 'u');
  const rowText = (page: Page, row: number): string => page.rows[row]!.map(textOf).join('\n');
  const usesIn = (pages: readonly Page[] = []): { place: Place; row: string }[] =>
    pages.flatMap((page) => {
      const found: { place: Place; row: string }[] = [];
      eachCell(page.rows, (cell, row, column) => {
        if (cell !== own && pattern.test(textOf(cell)))
          found.push({ place: placeAt(page.name, row, column), row: rowText(page, row) });
      });
      return found;
    });
  const old = new Set(usesIn(versions.base?.pages).map(({ row }) => row));
  return usesIn(versions[side].pages).flatMap(({ place, row }) => (old.has(row) ? [] : place));
}
