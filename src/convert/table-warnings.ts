import { firstColumnOf } from '../layout/table/marks.js';
import type { SheetTable } from '../layout/table/table.js';
import { markOf } from '../model/convention.js';
import { type Diagnostic, notice, type Place, placeName, warning } from '../model/diagnostic.js';
import { placeOf } from '../model/draft.js';
import { getPath, type Json, scalarsIn } from '../model/json.js';
import { formatPath, type Path } from '../model/key-path.js';
import { nearest } from '../model/suggest.js';
import { show } from '../model/text.js';
import type { Shape } from '../schema/shape.js';
import { m } from '../words/message.js';

/** Shorter names, such as `hp` and `mp`, are a letter apart on purpose. */
const MIN_TYPO_LENGTH = 5;

/** Warns of headers that are valid, but are probably mistakes that would silently give wrong data. */
export function warnOfHeaders(
  tables: readonly SheetTable[],
  root: Shape,
  keyed: boolean,
  isOwnKey: boolean,
  isTransformed: boolean,
): Diagnostic[] {
  return [
    ...unlikeSheets(tables, isOwnKey),
    ...tables.flatMap((table) => misspeltColumns(table, root.record(keyed))),
    ...tables.flatMap((table) => renamedColumns(table, root.record(keyed))),
    ...tables.flatMap((table) => clearedHeaders(table, root.record(keyed))),
    // The schema of a transformed table describes what the function returns.
    ...(isTransformed ? [] : recordSchema(tables, root, keyed)),
  ];
}

/** A task reads every sheet unless it names some, and a cover or notes sheet would become records. */
function unlikeSheets([first, ...others]: readonly SheetTable[], isOwnKey: boolean): Diagnostic[] {
  const names = new Set(first?.columns.map(({ path }) => path[0]));
  return others.flatMap(({ source: { file, sheet }, columns }) => {
    const shared = columns.filter(({ path }) => names.has(path[0])).length;
    // Where each table has an id of its own, that alone makes no two alike.
    if (shared > (isOwnKey && Math.min(columns.length, names.size) > 1 ? 1 : 0)) return [];
    const message = m(shared > 0 ? 'convert.mergedSharingOneColumn' : 'convert.mergedSharingNoColumn', {
      other: placeName(first!.source, { file, sheet }),
    });
    return warning('unlike-sheets', message, m('convert.mergedUnrelatedHint'), { file, sheet });
  });
}

/** Under a misspelt header, a default would stand in for the values, and a server's column would reach the client. */
function misspeltColumns({ columns }: SheetTable, record: Shape): Diagnostic[] {
  if (record.isOpen) return [];
  const present = new Set(columns.flatMap(({ path }) => path.map((_, i) => formatPath(path.slice(0, i + 1)))));
  return columns.flatMap(({ path, place }) => {
    const depth = path.findIndex(
      (step, i) => typeof step === 'string' && !record.at(path.slice(0, i)).propertyNames().includes(step),
    );
    const parent: Path = path.slice(0, depth);
    const [name, shape] = [String(path[depth]), record.at(parent)];
    if (depth < 0 || name.length < MIN_TYPO_LENGTH || shape.get('additionalProperties') !== undefined) return [];
    const meant = nearest(
      name,
      shape.propertyNames().filter((other) => !present.has(formatPath([...parent, other]))),
    );
    if (meant === undefined) return [];
    const message = m('convert.misspeltColumn', { name: show(name), meant: show(meant) });
    return warning('unknown-property', message, m('convert.misspeltColumnHint'), place);
  });
}

/** A convention may drop the columns that have no name, but not one that stands just where the schema misses a column. */
function clearedHeaders({ columns, source, header: { sheet, row, dataRow } }: SheetTable, record: Shape): Diagnostic[] {
  const { grid, recipe } = sheet;
  if (row < 0 || markOf(recipe.convention?.marks?.names, '') !== 'drop') return [];
  const names = record.propertyNames();
  const columnOf = (name: string | undefined): number | undefined =>
    columns.findLast(({ path }) => path[0] === name)?.column;
  return names.flatMap((name, i) => {
    const [previous, next] = [columnOf(names[i - 1]), columnOf(names[i + 1])];
    const column = previous === undefined ? (next ?? 0) - 1 : previous + 1;
    const isInPlace = column >= 0 && (previous === undefined || next === undefined ? i === 0 : next === column + 1);
    if (columnOf(name) !== undefined || !isInPlace || sheet.shows(grid.slotAt(row, column))) return [];
    const filled = grid.rows.filter((at) => at >= dataRow && sheet.shows(grid.slotAt(at, column))).length;
    if (filled * 2 <= grid.rows.length - grid.lineFrom(dataRow) || column < firstColumnOf(recipe.convention!))
      return [];
    const message = m('convert.headerCleared', { name: show(name) });
    return warning('unknown-property', message, m('convert.headerClearedHint'), placeOf({ source, row, column }));
  });
}

/** A default that fills a whole column, beside a column that the schema does not know. */
function renamedColumns(table: SheetTable, record: Shape): Diagnostic[] {
  const present = new Set(table.columns.map(({ path }) => path[0]));
  return record.propertyNames().flatMap((name) => {
    const renamed =
      !present.has(name) && record.child(name).get('default') !== undefined && findRenamed(table, record, name);
    if (!renamed || nearest(renamed.name, [name]) !== undefined) return [];
    const message = m('convert.defaultedColumnRenamed', { column: name, found: renamed.name });
    return notice('unknown-property', message, m('convert.renamedHint', { column: name }), renamed.place);
  });
}

/** A schema whose top names the columns, and no record, was written for one record. */
function recordSchema([first]: readonly SheetTable[], root: Shape, keyed: boolean): Diagnostic[] {
  const names = new Set([...root.propertyNames(), ...root.everywhere('required').flat()]);
  const isKey = (record: Json): boolean => keyed && names.has(scalarsIn(getPath(record, first!.key ?? []))[0] ?? '');
  if (
    !first ||
    !root.child(keyed ? '' : -1).isOpen ||
    !first.columns.some(({ path }) => names.has(String(path[0]))) ||
    first.records.some(isKey)
  )
    return [];
  const hint = keyed ? m('convert.wrapKeyedSchema') : m('convert.wrapListSchema');
  return [
    warning('invalid-schema', m('convert.schemaOfOneRecord'), hint, {
      file: first.source.file,
      sheet: first.source.sheet,
    }),
  ];
}

/** Of the columns that the schema does not know, the one most like a missing one in its name, or else in its place. */
export function findRenamed(
  table: SheetTable | undefined,
  record: Shape,
  missing: string,
): { name: string; place: Place } | undefined {
  const names = record.propertyNames();
  const columns = (table?.columns ?? []).map(({ path, place }) => ({
    name: formatPath(path),
    place,
    top: String(path[0]),
  }));
  const isKnown = (i: number): boolean => record.at(table!.columns[i]!.path).parts.length > 0;
  const unknownColumns = columns.filter((_, i) => !isKnown(i));
  const alike = nearest(
    missing,
    unknownColumns.map(({ name }) => name),
  );
  const next = columns[columns.findLastIndex(({ top }) => top === names[names.indexOf(missing) - 1]) + 1];
  return (
    unknownColumns.find(({ name }) => name === alike) ??
    (unknownColumns.length === 1 ? unknownColumns[0] : unknownColumns.find((column) => column === next))
  );
}
