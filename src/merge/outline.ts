// What names the rows and columns of a sheet: by the task that reads it, or else by its look.
import { guessLayout } from '../compare/guess.js';
import { PLAIN_RECIPE, type Recipe } from '../model/project.js';
import { lubanHeader, plainHeader, type TableHeader } from './headers.js';
import { isFilled, type Page, type Side, SIDES, three, type Three } from './model.js';
import { HEADER } from './pairing.js';
import { partsOf } from './references.js';
import { indexesOf, transposed } from './sparse.js';

export interface Outline extends TableHeader {
  /** The sheet with a record in each row, also if the file has one in each column. */
  page: Page;
  /** By row. */
  keys: Map<number, string>;
  /** In key paths, the rows of heads, where there are several. */
  heads?: number[];
}

/** A header is looked for in this many rows. */
const TOP_ROWS = 50;

export const textAt = (page: Page, row: number, column: number): string =>
  String(page.rows[row]?.[column]?.value ?? '').trim();

export const filledColumns = ({ rows }: Page, row: number): number[] =>
  indexesOf(rows[row]).filter((column) => isFilled(rows[row]![column]));

/** An id like `=ROW()-1` or `=A2+1` names a place, and not a record. */
function isCounter(formula: string | undefined, row: number, isVertical: boolean): boolean {
  const { words = [], references = [] } = formula === undefined ? {} : partsOf(formula);
  return (
    words.some((word) => (isVertical ? /^COLUMNS?$/ : /^ROWS?$/).test(word)) ||
    references.some(({ sheet, area }) => sheet === undefined && (isVertical ? area.right : area.bottom) === row - 1)
  );
}

function outlineTable(page: Page, header: TableHeader): Outline {
  const { nameRows, dataRow, keyColumn = -1, isVertical, tags } = header;
  const withId = indexesOf(page.rows).filter((row) => row >= dataRow && textAt(page, row, keyColumn) !== '');
  const typed = withId.filter((row) => !isCounter(page.rows[row]![keyColumn]!.formula, row, isVertical));
  // The first of a run of counters is typed.
  const isKeyed = typed.length === withId.length || typed.length * 2 > withId.length;
  const keys = new Map(isKeyed ? typed.map((row) => [row, textAt(page, row, keyColumn)]) : []);
  for (const [row, tag] of tags ?? []) keys.set(row, HEADER + tag);
  for (const [tier, row] of nameRows.entries()) keys.set(row, HEADER.repeat(tier + 1));
  return { ...header, page, keys };
}

const textsIn = (page: Page, row: number): string[] =>
  filledColumns(page, row).map((column) => textAt(page, row, column));

/**
 * An edit can change how a header is inferred, or make it unreadable. So that all versions are read alike, each takes
 * the row that has most of the model's names, and the column that has the name of the model's key.
 */
function headerLike(model: Outline, page: Page, own: TableHeader | undefined): TableHeader | undefined {
  const [first] = model.nameRows;
  if (first === undefined) return model;
  const names = new Set(textsIn(model.page, first));
  const countIn = (row: number): number => textsIn(page, row).filter((text) => names.has(text)).length;
  const best = indexesOf(page.rows)
    .slice(0, TOP_ROWS)
    .reduce((most, row) => (countIn(row) > countIn(most) ? row : most), own?.nameRows[0] ?? first);
  const isOwn = best === own?.nameRows[0];
  if (!isOwn && countIn(best) * 2 < names.size) return own;
  const keyName = textAt(model.page, first, model.keyColumn ?? -1);
  const named = filledColumns(page, best).find((column) => textAt(page, best, column) === keyName);
  const keyColumn = model.keyColumn === undefined ? undefined : (named ?? own?.keyColumn);
  if (isOwn && own.tags) return { ...own, keyColumn };
  const dataRow = model.dataRow + best - first;
  return {
    isVertical: model.isVertical,
    nameRows: model.nameRows.map((row) => row + best - first),
    dataRow: isOwn ? Math.min(own.dataRow, dataRow) : dataRow,
    keyColumn,
  };
}

function outlineTables(pages: Three<Page>, headers: Three<TableHeader | undefined>): Three<Outline> | undefined {
  const leader = SIDES.find((side) => headers[side]);
  if (!leader) return undefined;
  const { isVertical } = headers[leader]!;
  if (SIDES.some((side) => headers[side] && headers[side].isVertical !== isVertical)) return undefined;
  const upright = three((side) => (isVertical ? { ...pages[side], rows: transposed(pages[side].rows) } : pages[side]));
  const model = outlineTable(upright[leader], headers[leader]!);
  const outlineOf = (side: Side): Outline | undefined => {
    if (side === leader) return model;
    const page = upright[side];
    const header =
      page.rows.length === 0 ? { isVertical, nameRows: [], dataRow: 0 } : headerLike(model, page, headers[side]);
    return header && outlineTable(page, header);
  };
  const { base, ours, theirs } = three(outlineOf);
  return base && ours && theirs && { base, ours, theirs };
}

function outlinePaths(page: Page, { range }: Recipe): Outline {
  const rows = indexesOf(page.rows);
  const left =
    range?.left ?? rows.reduce((least, row) => Math.min(least, filledColumns(page, row)[0] ?? least), Infinity);
  const [keys, heads] = [new Map<number, string>(), [] as number[]];
  for (const row of rows) {
    if (isFilled(page.rows[row]?.[left])) keys.set(row, textAt(page, row, left));
    else if (isFilled(page.rows[row]?.[left + 1])) heads.push(row);
  }
  const found = { page, keys, isVertical: false, nameRows: [], dataRow: 0, keyColumn: left };
  // Heads that stand above every row are the columns' names.
  if (heads.length !== 1 || [...keys.keys()].some((row) => row < heads[0]!)) return { ...found, heads };
  return { ...found, keys: keys.set(heads[0]!, HEADER), nameRows: heads, dataRow: heads[0]! + 1 };
}

/** Nothing, for a sheet whose cells have only their place. */
export function outline(pages: Three<Page>, task: Recipe | undefined): Three<Outline> | undefined {
  const stated = task?.frontEnd ? undefined : task;
  const recipe = stated ?? PLAIN_RECIPE;
  const tablesBy = (read: typeof plainHeader): Three<Outline> | undefined =>
    outlineTables(
      pages,
      three((side) => pages[side].grid && read(pages[side].grid, recipe)),
    );
  const luban = !stated || (stated.layout === 'table' && !stated.convention) ? tablesBy(lubanHeader) : undefined;
  if (luban) return luban;
  const { grid } = SIDES.map((side) => pages[side]).find((page) => page.grid?.rows.length) ?? {};
  const layout = stated ? (stated.layout ?? 'keypath') : grid && guessLayout(grid)?.layout;
  if (layout !== 'keypath') return layout === 'table' ? tablesBy(plainHeader) : undefined;
  const paths = three((side) => outlinePaths(pages[side], recipe));
  const keys = [...paths.base.keys.values()];
  // Numbers down the first column, or a word twice, are no paths.
  const arePaths = new Set(keys).size === keys.length && !keys.some((key) => /^[-\d.]+$/.test(key));
  return stated || arePaths ? paths : tablesBy(plainHeader);
}
