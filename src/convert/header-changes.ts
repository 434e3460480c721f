// Compares a table with its last output, to notice the columns that have gone or changed.
import { type ColumnChange, columnsIn, displacedColumns, likeness, lostColumns } from '../diff/columns.js';
import type { SheetTable } from '../layout/table/table.js';
import { type Diagnostic, type Place, warning } from '../model/diagnostic.js';
import { placeOf } from '../model/draft.js';
import { getPath, type Json, sameJson } from '../model/json.js';
import { formatPath, type Path } from '../model/key-path.js';
import { kindOfValue } from '../model/output-shape.js';
import { show } from '../model/text.js';
import { Shape } from '../schema/shape.js';
import { m } from '../words/message.js';

/** One sheet's records in an output, and the same records as the file on disk has them. */
export interface SheetVersions {
  table: SheetTable;
  before: Json[];
  after: Json[];
}

const overlaps = (a: Path, b: Path): boolean => a.every((step, i) => i >= b.length || step === b[i]);

const columnAt = ({ columns }: SheetTable, path: Path): SheetTable['columns'][number] | undefined =>
  columns.find((column) => overlaps(column.path, path));

/** The columns that a sheet's records have lost. Members of an object in one cell come and go, and do not count. */
export function columnsLostBy({ table, before, after }: SheetVersions, isTransformed: boolean): ColumnChange[] {
  if (after.length === 0) return [];
  return lostColumns(before, after, (path, was, now) => {
    const column = columnAt(table, path);
    const isNested = table.nested?.some((nested) => overlaps(nested, path));
    if (column) return now.length === 0 && was.length > 2 && column.path.length >= path.length;
    // Without its column a field may still be there, filled with its default.
    return now.length === 0 || (!isTransformed && !isNested && was.some((value) => !sameJson(value, now[0])));
  });
}

/** The warning for a lost column, at the header cell that it has or had. Nothing, if it has only been marked for other targets. */
export function warnOfLostColumn(
  { table, before }: SheetVersions,
  { path, renamedTo, values }: ColumnChange,
): Diagnostic | undefined {
  const name = show(formatPath(path));
  const hint = m('convert.columnLostHint', { column: name });
  if (renamedTo) {
    const message = m('convert.columnRenamed', { column: name, name: show(formatPath(renamedTo)) });
    return warning('column-changed', message, hint, (columnAt(table, renamedTo) ?? table.columns[0])?.place);
  }
  const own = columnAt(table, path);
  if (own && table.records.some((record) => getPath(record, path) !== undefined)) return undefined;
  const message = m('convert.columnLost', { column: name, count: values.length });
  if (own) return warning('column-changed', message, m('convert.columnEmptiedHint'), own.place);
  return warning('column-changed', message, hint, unreadColumnWith(table, values) ?? placeAfter(table, before, path));
}

/** The header cell of the column that still has the values, and is not read. */
function unreadColumnWith(
  { header: { sheet, row, dataRow }, columns, source }: SheetTable,
  values: readonly Json[],
): Place | undefined {
  const { grid } = sheet;
  const read = new Set(columns.map(({ column }) => column));
  const cells = new Map<number, Json[]>();
  for (let slot = grid.starts[grid.lineFrom(dataRow)]!; slot < grid.starts[grid.rows.length]!; slot++) {
    const column = grid.columns[slot]!;
    if (!read.has(column)) (cells.get(column) ?? cells.set(column, []).get(column)!).push(sheet.text(slot));
  }
  const [column] = [...cells].find(([, texts]) => likeness(values, texts) > 0.5) ?? [];
  return column === undefined || row < 0 ? undefined : placeOf({ source, row, column });
}

/** The header cell that follows the column which stood before a deleted one. */
function placeAfter(table: SheetTable, before: readonly Json[], path: Path): Place {
  const paths = [...columnsIn(before).values()].map((column) => column.path);
  const earlier = paths.slice(
    0,
    paths.findIndex((found) => overlaps(found, path)),
  );
  const previous = earlier.flatMap((found) => columnAt(table, found) ?? []).at(-1);
  const {
    header: { row, sheet },
    source,
    columns,
  } = table;
  return previous && row >= 0
    ? placeOf({ source, row, column: previous.column + 1 })
    : (columns[0]?.place ?? sheet.place());
}

/** A column whose type cell was cleared or overwritten gives its values another type without any error. */
export function warnOfRetypedColumns({ table, before, after }: SheetVersions): Diagnostic[] {
  if (!table.schema) return [];
  const [current, stated] = [columnsIn(after), Shape.of(table.schema)];
  return [...columnsIn(before)].flatMap(([name, { path, values }]) => {
    const [kind, other] = new Set(values.map((value) => kindOfValue(value!)));
    const now = current.get(name)?.values ?? [];
    const changed = now.filter((value) => kindOfValue(value!) !== kind);
    const column = columnAt(table, path);
    const isRetyped = changed.length * 2 > now.length || (changed.length > 0 && !stated.at(path).types);
    if (other !== undefined || !column || column.path.length < path.length || !isRetyped) return [];
    const message = m('convert.columnRetyped', {
      column: show(name),
      before: show(values[0]),
      after: show(changed[0]),
    });
    return warning('column-changed', message, m('convert.columnRetypedHint'), column.place);
  });
}

/** One warning for names that were swapped or shifted, so that they are above the values of other columns. */
export function warnOfDisplacedNames({ table, before, after }: SheetVersions): Diagnostic | undefined {
  const moves = displacedColumns(before, after);
  const [first] = moves;
  if (!first) return undefined;
  const message = m('convert.namesShifted', {
    column: show(formatPath(first.path)),
    name: show(formatPath(first.renamedTo)),
  });
  const hint = m('convert.namesShiftedHint');
  return warning('column-changed', message, hint, (columnAt(table, first.renamedTo) ?? table.columns[0])?.place);
}
