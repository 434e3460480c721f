import { type BookView, describeBook, problemOf } from '../build/books.js';
import type { Found } from '../build/inputs.js';
import { Exclusions } from '../build/patterns.js';
import { planTables, type TaskInputs } from '../build/plan.js';
import { specOf } from '../build/state.js';
import { type Converter, Shelf } from '../convert/converter.js';
import { diff } from '../diff/diff.js';
import type { Diagnostic } from '../model/diagnostic.js';
import type { Locate } from '../model/draft.js';
import type { Json } from '../model/json.js';
import { shownPath } from '../model/paths.js';
import type { Project, Task } from '../model/project.js';
import { noDifference, type OutputReport, type Report, verdictOn } from '../model/report.js';
import { totalOf } from '../report/changes.js';

/** The workbooks of each task, by absolute path, as they were at some time. */
export type Sources = (task: Task) => ReadonlyMap<string, Found & { bytes: Buffer }>;

export interface Snapshot {
  /** By table id. A table without `data` could not be read. */
  tables: Map<string, { name: string; path: string; data?: Json; locate: Locate }>;
  diagnostics: Diagnostic[];
}

export interface Side {
  isOld: boolean;
  /** A missing sheet is one that only the other side has. */
  mayLackSheets: boolean;
}

/** Converts a project in memory. */
export async function takeSnapshot(
  project: Project,
  sources: Sources,
  converter: Converter,
  { isOld, mayLackSheets }: Side,
): Promise<Snapshot> {
  const files = new Map<string, Buffer>();
  const inputsOf = (task: Task): TaskInputs => {
    const books = new Map<string, BookView & Found>();
    for (const [path, { bytes, ...found }] of sources(task)) {
      files.set(shownPath(project.root, path).normalize('NFC'), bytes);
      try {
        books.set(path, { ...found, ...describeBook(bytes, path, project.limits) });
      } catch (thrown) {
        books.set(path, { ...found, fault: problemOf(thrown) });
      }
    }
    return { books, faults: [] };
  };
  const plan = planTables(
    project,
    new Map(project.tasks.map((task) => [task, inputsOf(task)])),
    new Exclusions(project.ignore ?? []),
    () => [],
  );
  const counts = ({ code }: Diagnostic): boolean => code !== 'missing-sheet' || !mayLackSheets;
  const snapshot: Snapshot = { tables: new Map(), diagnostics: plan.diagnostics.filter(counts) };
  const shelf = new Shelf(files);
  for (const planned of plan.tables) {
    const faults = planned.faults.filter(counts);
    if (planned.sources.length === 0 && faults.length === 0) continue;
    const { table, diagnostics } =
      faults.length > 0
        ? { table: undefined, diagnostics: faults }
        : await converter.convert(specOf(planned, project), shelf);
    const path = planned.outputs.length > 0 ? planned.id : planned.name;
    snapshot.tables.set(planned.id, {
      name: planned.name,
      path,
      data: table?.data,
      locate: table?.locate ?? (() => undefined),
    });
    // The mistakes of the past are not the reviewer's concern, unless they leave nothing to compare with.
    if (!isOld || !table) snapshot.diagnostics = [...snapshot.diagnostics, ...diagnostics];
  }
  if (isOld)
    snapshot.diagnostics = snapshot.diagnostics.map((found) => ({
      ...found,
      message: `In the old version: ${found.message}`,
    }));
  return snapshot;
}

/** The report of a build that would lead from one snapshot to the other. A table that differs is `stale`. */
export function compareSnapshots(before: Snapshot, after: Snapshot): Report {
  const outputs = [...new Set([...after.tables.keys(), ...before.tables.keys()])].map((id): OutputReport => {
    const [old, next] = [before.tables.get(id), after.tables.get(id)];
    const { name: table, path } = (next ?? old)!;
    if ([old, next].some((side) => side && side.data === undefined))
      return { table, path, status: 'failed', ...noDifference() };
    const difference = next
      ? diff(old?.data, next.data!, next.locate)
      : diff(old!.data, Array.isArray(old!.data) ? [] : {}, () => undefined);
    const isSame = old && totalOf(difference) === 0 && !difference.reordered;
    return { table, path, status: next ? (isSame ? 'unchanged' : 'stale') : 'removed', ...difference };
  });
  const { ok, diagnostics, notices } = verdictOn([...before.diagnostics, ...after.diagnostics]);
  return { ok, durationMs: 0, outputs, diagnostics, notices };
}
