import type { SheetTable } from '../layout/table/table.js';
import { getOwn, type Json } from '../model/json.js';
import type { Path } from '../model/key-path.js';
import { type ColumnFacts, fitsWidth, type IntegerWidth, isFloatWidth } from '../model/type-model.js';
import type { TableFacts } from './job.js';

/** Whether all the numbers at a path fit a width. The path has names only, and passes through lists. */
function allFit(value: Json | undefined, path: Path, width: IntegerWidth): boolean {
  if (Array.isArray(value)) return value.every((item) => allFit(item, path, width));
  if (value === undefined) return true;
  if (path.length > 0) return allFit(getOwn(value, String(path[0])), path.slice(1), width);
  return typeof value !== 'number' || fitsWidth(value, width);
}

/**
 * What the headers of a table's sheets say besides their schema. A column has a width only if all sheets agree on it.
 * A type row lets a larger number into an `int` column, so with `checksWidths` such a column has no width either.
 */
export function headerFactsOf(
  tables: readonly SheetTable[],
  checksWidths: boolean,
): Pick<TableFacts, 'key' | 'columns'> {
  const columns = new Map<string, ColumnFacts>();
  for (const { columnFacts, records } of tables)
    for (const { path: steps, caption, width } of columnFacts) {
      const path = steps.filter((step) => typeof step === 'string');
      const id = path.join('\n');
      const earlier = columns.get(id);
      const fits = !checksWidths || !width || isFloatWidth(width) || allFit(records, path, width);
      const isAgreed = !earlier || earlier.width === width;
      columns.set(id, { path, caption: earlier?.caption ?? caption, width: fits && isAgreed ? width : undefined });
    }
  return tables.length > 0 ? { key: tables.find(({ key }) => key)?.key, columns: [...columns.values()] } : {};
}
