// Lines up the sheets, rows and columns of three versions, and moves references to match.
import { type Area, MAX_COLUMNS, MAX_ROWS } from '../model/address.js';
import type { Recipe } from '../model/project.js';
import { type Alignment, align, valueOf } from './align.js';
import { Axis, type Line } from './axis.js';
import { type Lookup, renumberLookups, soleReference } from './lookups.js';
import { type Cell, type Page, type Side, three, type Three, winnerOf } from './model.js';
import { pairSheets } from './pairing.js';
import { BROKEN, type Reference, rewrite, spell } from './references.js';
import { eachStored, indexesOf } from './sparse.js';

export { HEADER } from './pairing.js';
/** Marks a reference to cells that a sort has scattered. */
export const TORN = '\u0003';
const NO_PAGE: Page = { name: '', rows: [] };

export type Names = Three<ReadonlyMap<string, string[]>>;

export interface SheetPlan extends Alignment {
  name: string;
  line: Line;
  /** An empty one stands for a version that lacks the sheet. */
  pages: Three<Page>;
}

function planSheet(line: Line, pages: Three<Page>, recipe: Recipe | undefined): SheetPlan {
  const has = three((side) => line[side] !== undefined);
  const titles = three((side) => (has[side] ? pages[side].name : pages.base.name));
  return { name: titles[winnerOf(titles) ?? 'ours'], line, pages, ...align(pages, has, recipe) };
}

/** The columns in which any of some versions has a cell in a row. */
export function columnsIn({ pages, columns }: SheetPlan, row: Line, sides: readonly Side[]): Set<Line> {
  return new Set(
    sides.flatMap((side) => indexesOf(pages[side].rows[row[side] ?? -1]).map((at) => columns.of[side][at]!)),
  );
}

function valuesOf({ rows }: Page): Map<number, string> {
  // The first value makes two empty sheets alike.
  const values = new Map([[0, 'sheet']]);
  eachStored(rows, (cell) => {
    if (valueOf(cell) !== '') values.set(values.size, valueOf(cell));
  });
  return values;
}

export class MergePlan {
  readonly sheets: Axis;
  /** Each version's defined names and Tables, in upper case, with the formulas that they stand for. */
  names: Names = three(() => new Map());
  private readonly plans: Map<Line, SheetPlan>;
  private readonly named: Three<Map<string, SheetPlan>>;

  constructor(books: Three<readonly Page[]>, recipeOf: (sheet: string) => Recipe | undefined) {
    const entries = three((side) =>
      books[side].map((page) => ({ key: page.name.toUpperCase(), owner: page.name, values: valuesOf(page) })),
    );
    this.sheets = new Axis(entries, (side) => pairSheets(entries.base, entries[side]));
    this.plans = new Map(
      this.sheets.all.map((line) => {
        const pages = three((side) => books[side][line[side] ?? -1] ?? NO_PAGE);
        return [line, planSheet(line, pages, recipeOf(pages.ours.name) ?? recipeOf(line.entry.owner))];
      }),
    );
    this.named = three(
      (side) => new Map(this.sheets.of[side].map((line, at) => [entries[side][at]!.key, this.plans.get(line)!])),
    );
  }

  /** With those that are deleted. */
  get all(): SheetPlan[] {
    return this.sheets.all.map((line) => this.plans.get(line)!);
  }

  /** Those of the result, in order. */
  get kept(): SheetPlan[] {
    return this.sheets.lines.map((line) => this.plans.get(line)!);
  }

  sheetOf(side: Side, name: string | undefined, home?: SheetPlan): SheetPlan | undefined {
    return name === undefined ? home : this.named[side].get(name.toUpperCase());
  }

  /** Where an area of a side is in the result. Nothing, if all of it is deleted. */
  moveArea(side: Side, sheet: SheetPlan, area: Area): (Area & { isShifted: boolean; isTorn: boolean }) | undefined {
    const rows = sheet.rows.span(side, area.top, area.bottom);
    const columns = sheet.columns.span(side, area.left, area.right);
    if (!rows || !columns || this.sheets.place(side, sheet.line[side]!) === undefined) return undefined;
    const [isTall, isWide] = [area.bottom - area.top === MAX_ROWS - 1, area.right - area.left === MAX_COLUMNS - 1];
    return {
      top: isTall ? 0 : rows.first,
      bottom: rows.last,
      left: isWide ? 0 : columns.first,
      right: columns.last,
      isShifted: rows.isShifted && columns.isShifted,
      isTorn: rows.isTorn || columns.isTorn,
    };
  }

  /** The cells of a defined name, of a Table, or of a run of a Table's columns such as `Items[[id]:[price]]`. */
  private namedRange(side: Side, text: string): Reference | undefined {
    const [, name = '', inside = ''] = /^\s*([^\s[]+)(?:\[(.*)\])?\s*$/s.exec(text) ?? [];
    const [meaning, ...others] = this.names[side].get(name.toUpperCase()) ?? [];
    const whole = meaning === undefined || others.length > 0 ? undefined : soleReference(meaning);
    // A defined name is written with dollar signs, and a Table's range without.
    if (!whole || meaning!.includes('$')) return whole;
    const heads = this.sheetOf(side, whole.sheet)?.pages[side].rows[whole.area.top] ?? [];
    const named = [...`[${inside}]`.matchAll(/\[([^#[\]][^[\]]*)\]/g)].map(([, column]) =>
      heads.findIndex((cell, at) => at >= whole.area.left && String(cell?.value) === column),
    );
    if (named.includes(-1)) return undefined;
    const top = whole.area.top + (/#(All|Headers)/i.test(inside) ? 0 : 1);
    return {
      ...whole,
      area: { ...whole.area, top, left: named[0] ?? whole.area.left, right: named.at(-1) ?? whole.area.right },
    };
  }

  /** The number that counts to the same row or column of a range in the result. */
  private renumber(
    side: Side,
    { sheet: name, area }: Reference,
    { axis, number, isSearched }: Lookup,
    home?: SheetPlan,
  ): string {
    const sheet = this.sheetOf(side, name, home);
    const moved = sheet && this.moveArea(side, sheet, area);
    const [start, end] = axis === 'rows' ? (['top', 'bottom'] as const) : (['left', 'right'] as const);
    if (!moved || number < 1 || area[start] + number - 1 > area[end]) return String(number);
    const place = sheet[axis].place(side, area[start] + number - 1);
    if (place === undefined) return BROKEN;
    const isKeyMoved = isSearched && sheet[axis].place(side, area[start]) !== moved[start];
    return (isKeyMoved ? TORN : '') + String(place - moved[start] + 1);
  }

  /** A side's formula, with the names and places that its cells have in the result. */
  move(side: Side, formula: string, home?: SheetPlan): string {
    const renumbered = renumberLookups(
      formula,
      (reference, lookup) => this.renumber(side, reference, lookup, home),
      (argument) => soleReference(argument) ?? this.namedRange(side, argument),
    );
    return rewrite(renumbered, (reference) => {
      const sheet = this.sheetOf(side, reference.sheet, home);
      if (!sheet) return spell(reference);
      const area = this.moveArea(side, sheet, reference.area);
      return area
        ? (area.isTorn ? TORN : '') + spell({ ...reference, sheet: reference.sheet && sheet.name, area })
        : BROKEN;
    }).replaceAll(/(?:'(?:[^']|'')+'|[\p{L}\p{N}_.]+)!(?=#REF!)/gu, '');
  }

  /** A side's cell where two lines cross, with its formula moved. */
  cellAt(side: Side, sheet: SheetPlan, row: Line, column: Line): Cell | undefined {
    const cell = sheet.pages[side].rows[row[side] ?? -1]?.[column[side] ?? -1];
    return cell?.formula === undefined ? cell : { ...cell, formula: this.move(side, cell.formula, sheet) };
  }
}

/** Whether moving a formula has cost it a reference. */
export const isHarmed = (before: string, after: string): boolean =>
  after.includes(TORN) || after.split(BROKEN).length > before.split(BROKEN).length;
