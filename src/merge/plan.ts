// Lines up the sheets, rows and columns of three versions, and moves references to match.
import { type Area, MAX_COLUMNS, MAX_ROWS } from '../model/address.js';
import type { Recipe } from '../model/project.js';
import { Axis, type Line } from './axis.js';
import {
  type Cell,
  contentOf,
  type Editor,
  EDITORS,
  isFilled,
  type Page,
  type Side,
  SIDES,
  three,
  type Three,
  winnerOf,
} from './model.js';
import { lastFilledColumn, outline, type Outline, textAt } from './outline.js';
import { type Entry, pairNamed, pairRows, type Pairs } from './pairing.js';
import { BROKEN, rewrite, spell } from './references.js';

export const HEADER = '\0';
/** Marks a reference to cells that a sort has scattered. */
export const TORN = '\u0003';
const NO_PAGE: Page = { name: '', rows: [] };

export interface SheetPlan {
  name: string;
  line: Line;
  /** An empty one stands for a version that lacks the sheet. */
  pages: Three<Page>;
  rows: Axis;
  columns: Axis;
  /** The sides that have moved cells which nothing but their place identifies. */
  reshaped: Editor[];
}

const valueOf = (cell: Cell | undefined): string => (cell?.formula === undefined ? contentOf(cell) : '=');
const widthOf = ({ rows }: Page): number => rows.reduce((most, cells) => Math.max(most, cells?.length ?? 0), 0);
const byEditor = <T>(make: (side: Editor) => T): Record<Editor, T> => ({ ours: make('ours'), theirs: make('theirs') });

/** A column without a name of its own is known by how far it is from the last that has one. */
function columnsOf(page: Page, headerRow: number | undefined, width: number): Entry[] {
  const seen = new Set(['']);
  let [named, distance] = ['', 0];
  return Array.from({ length: width }, (_, column) => {
    const name = headerRow === undefined ? '' : textAt(page, headerRow, column);
    [named, distance] = seen.has(name) ? [named, distance + 1] : [name, 0];
    seen.add(name);
    const key = distance === 0 ? named : `${named}${HEADER}${distance}`;
    return {
      key,
      owner: key,
      values: page.rows.flatMap((cells, row) => (row === headerRow ? [] : valueOf(cells?.[column]))),
    };
  });
}

function rowsOf(
  page: Page,
  found: Outline | undefined,
  columns: readonly (number | undefined)[],
  height: number,
): Entry[] {
  let owner = '';
  return Array.from({ length: height }, (_, row) => {
    const key = row === found?.headerRow ? HEADER : found?.keys.get(row);
    owner = key ?? owner;
    return { key, owner, values: columns.map((column) => valueOf(page.rows[row]?.[column ?? -1])) };
  });
}

const extentOf = (page: Page): string =>
  `${page.rows.findLastIndex((cells) => cells?.some(isFilled))} ${lastFilledColumn(page)}`;

function planSheet(line: Line, pages: Three<Page>, recipe: Recipe | undefined): SheetPlan {
  const outlines = outline(pages, recipe);
  const has = (side: Side): boolean => line[side] !== undefined;
  const isInPlace = (side: Editor): boolean =>
    !outlines && (!has('base') || extentOf(pages[side]) === extentOf(pages.base));
  const names = three((side) => columnsOf(pages[side], outlines?.[side].headerRow, widthOf(pages[side])));
  const columns = new Axis(
    names,
    byEditor((side) => pairNamed(names.base, names[side])),
    MAX_COLUMNS,
  );
  const shared = columns.all.filter((column) => SIDES.every((side) => !has(side) || column[side] !== undefined));
  const entries = three((side) => {
    const rows = rowsOf(
      pages[side],
      outlines?.[side],
      shared.map((column) => column[side]),
      pages[side].rows.length,
    );
    return outlines || has('base') ? rows : rows.map((entry, row) => ({ ...entry, key: `${HEADER}${row}` }));
  });
  const pairsOf = (side: Editor): Pairs =>
    isInPlace(side)
      ? entries[side].map((_, row) => (row < entries.base.length ? row : -1))
      : pairRows(entries.base, entries[side]);
  const headsOf = (side: Side): string[] =>
    outlines?.[side].heads?.map((row) => pages[side].rows[row]!.map(valueOf).join().replace(/,+$/, '')) ?? [];
  const isReshaped = (side: Editor): boolean =>
    has(side) &&
    (outlines
      ? !headsOf('base').every((head) => headsOf(side).some((now) => `${now},`.startsWith(`${head},`)))
      : !isInPlace(side));
  const titles = three((side) => (has(side) ? pages[side].name : pages.base.name));
  return {
    name: titles[winnerOf(titles) ?? 'ours'],
    line,
    pages,
    columns,
    rows: new Axis(entries, byEditor(pairsOf), MAX_ROWS),
    reshaped: EDITORS.filter(isReshaped),
  };
}

export class Plan {
  readonly sheets: Axis;
  private readonly plans: Map<Line, SheetPlan>;
  private readonly named: Three<Map<string, SheetPlan>>;

  constructor(books: Three<readonly Page[]>, recipeOf: (sheet: string) => Recipe | undefined) {
    const entries = three((side) =>
      books[side].map(({ name, rows }) => ({
        key: name.toUpperCase(),
        owner: name,
        values: ['sheet', ...rows.flatMap((cells) => cells?.map(valueOf) ?? [])],
      })),
    );
    this.sheets = new Axis(
      entries,
      byEditor((side) => pairNamed(entries.base, entries[side])),
    );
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

  /** A side's formula, with the names and places that its cells have in the result. */
  move(side: Side, formula: string, home?: SheetPlan): string {
    return rewrite(formula, (reference) => {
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
