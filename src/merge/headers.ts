// Finds the header of a table, with the code that a build uses.
import { Sheet } from '../layout/sheet.js';
import { type Row, topRows } from '../layout/table/rows.js';
import { layOutTable } from '../layout/table/table.js';
import { isClassic, isLuban, isVertical, nameRowsOf, tagsOf } from '../layout/luban-sheet/header.js';
import { NO_GUIDE } from '../model/draft.js';
import { type Grid, NONE } from '../model/grid.js';
import { findKeyColumn, idColumnOf } from '../model/id-column.js';
import { formatPath } from '../model/key-path.js';
import type { Recipe } from '../model/project.js';
import { guideFor } from '../schema/guide.js';
import { Shape } from '../schema/shape.js';

/** In a vertical sheet, rows and columns are swapped in all of these. */
export interface TableHeader {
  isVertical: boolean;
  /** The row of names, and then the rows that name their parts. */
  nameRows: number[];
  dataRow: number;
  keyColumn?: number;
  /** The tags of Luban's header rows, by row. */
  tags?: Map<number, string>;
}

/** The settings with which Luban 1 puts a record in each column. */
const CLASSIC_VERTICAL = /\b(row\s*[=:]\s*(false|0)|orientation\s*[=:]\s*(c|column|p|portrait))\b/i;

const sheetOf = (grid: Grid, recipe: Recipe): Sheet =>
  new Sheet({ file: '', sheet: '', grid: grid.visible() }, recipe, []);

function keyColumnIn({ cells }: Row, key: Recipe['key']): number | undefined {
  const fields = cells.filter(({ text }) => !text.startsWith('#'));
  const names = fields.map(({ text }) => text.replace(/[#&].*/s, ''));
  const name = names.find((found) => found === key) ?? idColumnOf(names);
  return fields[name === undefined ? 0 : names.indexOf(name)]?.column;
}

/** Luban 1 has a row of settings, and under it the names and captions. */
function classicHeader(upright: Sheet, settings: Row): TableHeader | undefined {
  const text = settings.cells.map((cell) => cell.text).join(' ');
  const isTurned = CLASSIC_VERTICAL.test(text);
  const below = upright.grid.crop({ top: settings.row + 1, left: 0, bottom: Infinity, right: Infinity });
  const [names] = topRows(sheetOf(isTurned ? below.transpose() : below, upright.recipe), 1);
  if (!names) return undefined;
  const height = Number(/title_rows\s*[=:]\s*(\d+)/.exec(text)?.[1] ?? 1);
  return {
    isVertical: isTurned,
    nameRows: [names.row],
    dataRow: names.row + height,
    keyColumn: keyColumnIn(names, upright.recipe.key),
  };
}

/** Nothing, if the sheet is not one of Luban's. Its types are not read, as a merge does not have their definitions. */
export function lubanHeader(grid: Grid, recipe: Recipe): TableHeader | undefined {
  const upright = sheetOf(grid, recipe);
  const first = topRows(upright);
  if (!isLuban(first)) return undefined;
  if (isClassic(first) && nameRowsOf(first.slice(1)).length === 0) return classicHeader(upright, first[0]!);
  const top = isVertical(first) ? topRows(upright.transposed()) : first;
  const end = top.findIndex((row) => !tagsOf(row));
  const rows = top.slice(0, end < 0 ? undefined : end);
  const names = nameRowsOf(rows).filter((row) => !isClassic([row]));
  if (names.length === 0) return undefined;
  return {
    isVertical: isVertical(first),
    nameRows: names.map(({ row }) => row),
    dataRow: rows.at(-1)!.row + 1,
    keyColumn: keyColumnIn(names[0]!, recipe.key),
    tags: new Map(rows.map((row) => [row.row, tagsOf(row)!.join('#')])),
  };
}

export function plainHeader(grid: Grid, recipe: Recipe): TableHeader | undefined {
  const sheet = sheetOf(grid, recipe);
  const root = Shape.of(recipe.schema);
  const guide = recipe.schema ? guideFor(root.record(root.wants('object'))) : NO_GUIDE;
  const table = sheet.attempt(NONE, () => layOutTable(sheet, guide, recipe.key) ?? layOutTable(sheet, guide));
  if (!table) return undefined;
  const { row, dataRow } = table.header;
  const cells = topRows(table.header.sheet).find((found) => found.row === row)?.cells ?? [];
  // A row of numbers is the top of a map, unless a task says that it is a header.
  if (recipe.layout !== 'table' && !cells.some(({ text }) => /\p{L}/u.test(text))) return undefined;
  const names = table.columns.map(({ path }) => formatPath(path));
  const key = table.key ? formatPath(table.key) : (idColumnOf(names) ?? findKeyColumn(table.records) ?? names[0]);
  const roles = recipe.convention?.rows ?? [];
  const partRow = row + roles.lastIndexOf('names') - roles.indexOf('names');
  return {
    isVertical: table.source.transposed === true,
    nameRows: [...new Set([row, partRow])].filter((found) => found >= 0),
    dataRow,
    keyColumn: table.columns[names.indexOf(key ?? '')]?.column,
  };
}
