import { InputError } from '../model/diagnostic.js';
import { getOwn, getPath, isObject, type Json, recordsOf } from '../model/json.js';
import type { Path } from '../model/key-path.js';
import type { OutputShape } from '../model/output-shape.js';
import type { OutputSpec } from '../model/project.js';
import { suggestion } from '../model/suggest.js';
import { show } from '../model/text.js';
import { Shape } from '../schema/shape.js';
import { listOf, m, sentences } from '../words/message.js';
import { applyShape, sortedKeys } from '../write/shape.js';
import { fillEmptyCells, treeOf } from './empty-cells.js';
import type { Finished } from './finish.js';
import type { TableSpec } from './job.js';

/** What one output gets of a table. */
export interface Arranged {
  /** The records that go to its target, with its values for empty cells. */
  records: Json;
  /** Those in its shape. */
  written: Json;
  /** Its shape, with the key that the table has turned out to have. */
  shape?: OutputShape;
  /** The keys of a keyed table, in the order that an array has them in. */
  order?: string[];
}

/** After a `transform` the sheet's columns may be gone, so the fields of its records stand in for them. */
export function columnsOfTable(table: Finished, isTransformed: boolean): Path[] {
  if (!isTransformed)
    return table.tables.flatMap(({ columns, nested = [] }) => [...columns.map(({ path }) => path), ...nested]);
  return [...new Set(recordsOf(table.data).filter(isObject).flatMap(Object.keys))].map((name) => [name]);
}

/** A merged sheet whose records are all kept from a target does not show it its columns either. */
function columnsFor(table: Finished, target: string | undefined): Path[] {
  const goes = ({ records, targets }: Finished['tables'][number]): boolean =>
    target === undefined || records.length === 0 || records.some((_, i) => targets.get(i)?.includes(target) ?? true);
  return columnsOfTable({ ...table, tables: table.tables.filter(goes) }, false);
}

export function arrange(
  table: Finished,
  { recipe, transform }: Pick<TableSpec, 'recipe' | 'transform'>,
  { target, shape: stated }: Pick<OutputSpec, 'target' | 'shape'>,
): Arranged {
  const data = target === undefined ? table.data : table.sides.get(target)!;
  if (!stated) return { records: data, written: data, order: table.order };

  const path = isObject(data) ? table.tables.find(({ key }) => key)?.key : undefined;
  const key = path && { path, isNumber: recordsOf(data).some((record) => typeof getPath(record, path) === 'number') };
  const shape = { ...stated, key };
  const columns = columnsOfTable(transform ? { ...table, data } : table, transform !== undefined);
  for (const column of [shape.column ?? [], Object.values(shape.fields ?? {})].flat())
    checkColumn(column, columns, data);
  const record = Shape.of(recipe.schema, transform ? undefined : table.sheetSchema).record(isObject(data));
  const records = shape.empty
    ? fillEmptyCells(data, treeOf(transform ? columns : columnsFor(table, target)), record, shape.empty, target)
    : data;
  const order = shape.array === 'sorted' && isObject(records) ? sortedKeys(records, path) : table.order;
  if (shape.single) checkSingle(records);
  return { records, written: applyShape(records, shape, order), shape, order };
}

function checkSingle(records: Json): void {
  const { length } = recordsOf(records);
  if (length === 1) return;
  throw new InputError(
    length === 0 ? 'missing-value' : 'duplicate-key',
    m('convert.notSingle', { count: length }),
    m('convert.notSingleHint'),
  );
}

function checkColumn(column: string, columns: readonly Path[], data: Json): void {
  const names = [...new Set(columns.map(([name]) => String(name)))];
  if (names.includes(column) || recordsOf(data).some((record) => getOwn(record, column) !== undefined)) return;
  throw new InputError(
    'missing-header',
    m('convert.noColumnToWrite', { column: show(column) }),
    names.length === 0
      ? m('convert.noColumns')
      : sentences(suggestion(column, names), m('convert.columnsAre', { columns: listOf(names) })),
  );
}
