import { afterColumnChanges, type ColumnChange } from '../diff/columns.js';
import { diff, type Pairing } from '../diff/diff.js';
import type { SheetTable } from '../layout/table/table.js';
import { type Diagnostic, isError, type Place } from '../model/diagnostic.js';
import type { Locate } from '../model/draft.js';
import { findKeyColumn } from '../model/id-column.js';
import { ensure, getOwn, isObject, type Json, recordsOf } from '../model/json.js';
import { formatPath } from '../model/key-path.js';
import { kindOfValue } from '../model/output-shape.js';
import type { Recipe } from '../model/project.js';
import type { Change, Difference } from '../model/report.js';
import type { Finished } from './finish.js';
import {
  columnsLostBy,
  type SheetVersions,
  warnOfDisplacedNames,
  warnOfLostColumn,
  warnOfRetypedColumns,
} from './header-changes.js';
import type { TableSpec } from './job.js';
import { findHeadless, findMovedHeader, warnOfPushedCaptions } from './moved-header.js';

/** This many changes show whether a header may have changed, however few are to be listed. */
const FEWEST_INSPECTED = 20;

export interface Comparison {
  difference: Difference;
  /** What the old data shows about the header. */
  findings: Diagnostic[];
}

export function pairingOf({ layout, pairing }: Recipe): Pairing {
  return pairing ?? { isGrid: layout === 'raw' };
}

/** How a table's records differ from the old ones. A column that has gone or was renamed is one change. */
export function compareRecords(
  { tables, leftOut = [] }: Finished,
  { recipe, transform }: Pick<TableSpec, 'recipe' | 'transform'>,
  { before, after, locate, most }: { before: Json | undefined; after: Json; locate: Locate; most: number },
): Comparison {
  const pairing = pairingOf(recipe);
  if (before === undefined || tables.length === 0)
    return { difference: diff(before, after, locate, most, pairing), findings: [] };
  const capped = (found: Difference): Difference => ({ ...found, changes: found.changes.slice(0, most) });
  const plain = diff(before, after, locate, Math.max(most, FEWEST_INSPECTED), pairing);
  const startsWithWords = ({ records: [first = {}] }: SheetTable): boolean =>
    !recordsOf(first).some((value) => typeof value === 'number');
  if (!mayBeOfHeader(plain) && !(plain.counts.added > 0 && tables.some(startsWithWords)))
    return {
      difference: capped(plain),
      findings: [],
    };

  const sheets = versionsBySheet(tables, before, after, locate);
  const old = recordsOf(before);
  const moved = transform
    ? []
    : [
        ...sheets.flatMap((sheet) => findMovedHeader(sheet, old) ?? []),
        ...leftOut.flatMap((sheet) => findHeadless(sheet, old, recordsOf(after)) ?? []),
      ];
  // Displaced names explain the columns that seem to be lost or retyped in their sheet.
  const displaced = sheets.map(warnOfDisplacedNames);
  const lost = sheets.map((sheet, i) => (displaced[i] ? [] : columnsLostBy(sheet, transform !== undefined)));
  const warnings = sheets.map((sheet, i) => lost[i]!.map((change) => warnOfLostColumn(sheet, change)));
  const findings = moved.some(isError)
    ? moved
    : [
        ...tables.flatMap((table) => warnOfPushedCaptions(table, plain.changes) ?? []),
        ...warnings.flat().filter((found) => found !== undefined),
        ...sheets.flatMap((sheet, i) => displaced[i] ?? warnOfRetypedColumns(sheet)),
      ];
  if (lost.every(({ length }) => length === 0)) return { difference: capped(plain), findings };

  const changesOf = new Map(sheets.flatMap((sheet, i) => sheet.before.map((record) => [record, lost[i]!] as const)));
  const updated = (record: Json): Json => afterColumnChanges(record, changesOf.get(record) ?? []);
  // A table that has lost its id column has become a list.
  const rebased =
    isObject(before) && isObject(after)
      ? Object.fromEntries(Object.entries(before).map(([key, record]) => [key, updated(record)]))
      : recordsOf(before).map(updated);
  const rest = diff(rebased, after, locate, most, pairing);
  const columns = lost.flatMap((changes, i) => changes.map((change, at) => asChange(change, warnings[i]![at] ?? {})));
  for (const { op } of columns) rest.counts[op === 'remove' ? 'removed' : 'changed']++;
  return { difference: capped({ ...rest, changes: [...columns, ...rest.changes] }), findings };
}

/** An edit of a few values, which is the usual save, needs no closer look. */
function mayBeOfHeader({ counts, changes }: Difference): boolean {
  const isRetyped = ({ from, to }: Change): boolean =>
    from !== undefined && to !== undefined && from !== null && to !== null && kindOfValue(from) !== kindOfValue(to);
  return counts.removed > 0 || counts.changed > 1 || changes.some(isRetyped);
}

function asChange({ path, renamedTo, values }: ColumnChange, { file, sheet, cell }: Place): Change {
  const name = formatPath(path);
  const place = cell === undefined ? {} : { file, sheet, cell };
  const names = renamedTo && { from: name, to: formatPath(renamedTo) };
  return { op: renamedTo ? 'change' : 'remove', path: `*.${name}`, ...names, ...place, records: values.length };
}

/** Each of several merged sheets has a header of its own, so its records are compared by themselves. */
function versionsBySheet(tables: readonly SheetTable[], before: Json, after: Json, locate: Locate): SheetVersions[] {
  const id = Array.isArray(after) && Array.isArray(before) ? findKeyColumn(before) : undefined;
  const isMatchable = id !== undefined || (isObject(before) && isObject(after));
  if (tables.length === 1 || !isMatchable) {
    const isSameRecord = (key: string): boolean => !isObject(before) || !isObject(after) || Object.hasOwn(after, key);
    const kept = Object.entries(before as object).flatMap(([key, record]) =>
      isSameRecord(key) ? [record as Json] : [],
    );
    return [{ table: tables[0]!, before: kept.length > 0 ? kept : recordsOf(before), after: recordsOf(after) }];
  }
  const byId = new Map(id === undefined ? [] : recordsOf(before).map((record) => [getOwn(record, id), record]));
  const isInStep = id === undefined || recordsOf(before).length === recordsOf(after).length;
  const sheets = new Map<SheetTable, SheetVersions>();
  for (const [step, record] of Array.isArray(after) ? after.entries() : Object.entries(after as Record<string, Json>)) {
    const source = locate([step])?.source;
    const table = tables.find((found) => found.source.file === source?.file && found.source.sheet === source.sheet);
    if (!table) continue;
    const versions = ensure(sheets, table, () => ({ table, before: [], after: [] }));
    // A record that has lost its id is matched by its position.
    const own = id === undefined ? undefined : getOwn(record, id);
    const old = own === undefined ? (isInStep ? getOwn(before, step) : undefined) : byId.get(own);
    versions.after.push(record);
    if (old !== undefined) versions.before.push(old);
  }
  return [...sheets.values()];
}
