// What names the rows and columns of a sheet: by the task that reads it, or else by its look.
import { guessLayout } from '../compare/guess.js';
import { Sheet } from '../layout/sheet.js';
import { layOutTable, type Table } from '../layout/table/table.js';
import { NO_GUIDE } from '../model/draft.js';
import { NONE } from '../model/grid.js';
import { findKeyColumn, idColumnOf } from '../model/id-column.js';
import { formatPath } from '../model/key-path.js';
import { PLAIN_RECIPE, type Recipe } from '../model/project.js';
import { guideFor } from '../schema/guide.js';
import { Shape } from '../schema/shape.js';
import { partsOf } from './references.js';
import { isFilled, type Page, three, type Three } from './model.js';

export interface Outline {
  headerRow?: number;
  /** By row. */
  keys: Map<number, string>;
  /** In key paths, the rows of heads, where there are several. */
  heads?: number[];
}

export const textAt = (page: Page, row: number, column: number): string =>
  String(page.rows[row]?.[column]?.value ?? '').trim();

export const lastFilledColumn = ({ rows }: Page): number =>
  rows.reduce((most, cells) => Math.max(most, cells?.findLastIndex(isFilled) ?? 0), 0);

/** An id like `=ROW()-1` or `=A2+1` names a place, and not a record. */
function isCounter(formula: string | undefined, row: number): boolean {
  const { words = [], references = [] } = formula === undefined ? {} : partsOf(formula);
  return (
    words.some((word) => /^ROWS?$/.test(word)) ||
    references.some(({ sheet, area }) => sheet === undefined && area.bottom === row - 1)
  );
}

function tableOf({ grid, rows }: Page, recipe: Recipe): Table | undefined {
  if (!grid) return undefined;
  const sheet = new Sheet({ file: '', sheet: '', grid: grid.visible() }, recipe, []);
  const root = Shape.of(recipe.schema);
  const guide = recipe.schema ? guideFor(root.record(root.wants('object'))) : NO_GUIDE;
  const table = sheet.attempt(NONE, () => layOutTable(sheet, guide, recipe.key) ?? layOutTable(sheet, guide));
  const names = (rows[table?.headerRow ?? -1] ?? []).filter(isFilled);
  // A row of numbers is the top of a map, unless a task says that it is a header.
  const isHeaded = recipe.layout === 'table' || names.some((cell) => /\p{L}/u.test(String(cell!.value)));
  return table?.headerRow !== undefined && isHeaded ? table : undefined;
}

function outlineTables(pages: Three<Page>, recipe: Recipe): Three<Outline> {
  const tables = three((side) => tableOf(pages[side], recipe));
  const namesOf = (table: Table): string[] => table.columns.map(({ path }) => formatPath(path));
  const keyOf = (table: Table | undefined): string | undefined =>
    table && (table.key ? formatPath(table.key) : (idColumnOf(namesOf(table)) ?? findKeyColumn(table.records)));
  const shared = keyOf(tables.base ?? tables.ours);
  return three((side) => {
    const [table, keys] = [tables[side], new Map<number, string>()];
    if (!table) return { keys };
    const name = shared === undefined || namesOf(table).includes(shared) ? shared : keyOf(table);
    const path = table.columns[namesOf(table).indexOf(name ?? '')]?.path;
    for (const record of path ? table.records.keys() : []) {
      const { row, column } = table.locate(record, path!);
      if (!isCounter(pages[side].rows[row]?.[column]?.formula, row) && textAt(pages[side], row, column) !== '')
        keys.set(row, textAt(pages[side], row, column));
    }
    // The first of a run of counters is typed.
    return {
      headerRow: table.headerRow,
      keys: keys.size * 2 <= table.records.length ? new Map<number, string>() : keys,
    };
  });
}

function outlinePaths(page: Page, { range }: Recipe): Outline {
  const firsts = page.rows.flatMap((cells) => cells?.findIndex(isFilled) ?? []).filter((column) => column >= 0);
  const left = range?.left ?? firsts.reduce((least, column) => Math.min(least, column), Infinity);
  const [keys, heads] = [new Map<number, string>(), [] as number[]];
  page.rows.forEach((cells, row) => {
    if (isFilled(cells?.[left])) keys.set(row, textAt(page, row, left));
    else if (isFilled(cells?.[left + 1])) heads.push(row);
  });
  // Heads that stand above every row are the columns' names.
  return heads.length === 1 && [...keys.keys()].every((row) => row > heads[0]!)
    ? { keys, headerRow: heads[0] }
    : { keys, heads };
}

/** Nothing, for a sheet whose cells have only their place. */
export function outline(pages: Three<Page>, stated: Recipe | undefined): Three<Outline> | undefined {
  // One of Luban's vertical sheets has a field in each row, and a record in each column.
  const isVertical = /^##(column|vertical)/.test(textAt(pages.ours, 0, 0));
  if (isVertical)
    return new Set(Object.values(pages).map(lastFilledColumn)).size === 1
      ? three((side) => ({ keys: outlinePaths(pages[side], PLAIN_RECIPE).keys }))
      : undefined;
  const guess = (): Recipe['layout'] =>
    [pages.base, pages.ours, pages.theirs].map(({ grid }) => grid && guessLayout(grid)?.layout).find(Boolean);
  const layout = stated && !stated.luban ? (stated.layout ?? 'keypath') : guess();
  const recipe = stated && !stated.luban ? stated : PLAIN_RECIPE;
  const found =
    layout === 'table'
      ? outlineTables(pages, recipe)
      : layout === 'keypath'
        ? three((side) => outlinePaths(pages[side], recipe))
        : undefined;
  if (!found) return undefined;
  const keys = [...found.base.keys.values()];
  // Numbers down the first column, or a word twice, are no paths.
  if (layout === 'keypath')
    return stated || (new Set(keys).size === keys.length && !keys.some((key) => /^[-\d.]+$/.test(key)))
      ? found
      : undefined;
  const isLost = (side: keyof Three<Page>): boolean =>
    found[side].headerRow === undefined && pages[side].rows.length > 0;
  return isLost('base') || isLost('ours') || isLost('theirs') ? undefined : found;
}
