import type { JobRunner } from '../jobs/runner.js';
import { OpenBooks } from '../convert/open-books.js';
import type { FileSystem } from '../files/file-system.js';
import type { Check, CheckContext, CheckPath } from '../model/check.js';
import { withinLimit } from '../model/deadline.js';
import { type Diagnostic, error, isError, type Place, ReasonError, reasonOf } from '../model/diagnostic.js';
import { type Locate, placeOf } from '../model/draft.js';
import type { Json } from '../model/json.js';
import { formatPath, type Path } from '../model/key-path.js';
import type { Project } from '../model/project.js';
import { suggestion } from '../model/suggest.js';
import { show } from '../model/text.js';
import type { PlannedTable } from '../plan/planned.js';
import { m, sentences, type Text } from '../words/message.js';
import type { Subject, Version } from './model.js';

interface Run {
  /** The tables that it read, each as it was then. */
  reads: Map<string, string | undefined>;
  findings: { table: string; path: Path; message: string; severity: 'error' | 'warning' }[];
  fault?: Text;
}

/** Stands for the list of all tables among what a check has read. */
const NAMES = '\0';

/** A table with errors of its own takes part with its last good data. */
const versionOf = (table: Subject | undefined): Version | undefined =>
  table?.latest && !table.diagnostics.some(isError) ? table.latest : table?.onDisk;

const stepsOf = (path: CheckPath): Path =>
  typeof path === 'string'
    ? (path.match(/\[\d+\]|[^.[\]]+/g) ?? []).map((step) => (step.startsWith('[') ? Number(step.slice(1, -1)) : step))
    : path;

/** Runs the config's `checks`, each again only when a table that it read has changed. */
export class Checks {
  private readonly runs = new WeakMap<Check, Run>();
  /** The second run of a check that threw, with the last good data of the tables that cannot be written. */
  private readonly reruns = new WeakMap<Check, Run>();
  private readonly places = new WeakMap<object, Map<string, Place>>();

  constructor(
    private readonly runner: JobRunner,
    private readonly files: FileSystem,
  ) {}

  /**
   * Gives the subjects with what was found in them, and the faults of the checks themselves. `findBlocked` tells which
   * tables cannot be written whatever the checks say.
   */
  async apply(
    project: Project,
    subjects: readonly Subject[],
    findBlocked: () => ReadonlySet<Subject>,
  ): Promise<{ subjects: Subject[]; faults: Diagnostic[] }> {
    const tables = new Map(
      subjects.flatMap((subject) => (subject.kind === 'table' ? [[subject.name, subject] as const] : [])),
    );
    const faults: Diagnostic[] = [];
    const findings: Run['findings'] = [];
    let blocked: ReadonlySet<Subject> | undefined;
    const isBlocked = (name: string): boolean => tables.has(name) && (blocked ??= findBlocked()).has(tables.get(name)!);
    for (const [i, check] of project.checks.entries()) {
      let run = await runIfStale(this.runs, check, project, tables, (name) => versionOf(tables.get(name)));
      // A link to a missing record has its own error. The check is at fault only if it also throws on what the game gets.
      if (run.fault !== undefined && [...run.reads.keys()].some(isBlocked)) {
        const rerun = await runIfStale(this.reruns, check, project, tables, (name) =>
          isBlocked(name) ? tables.get(name)!.onDisk : versionOf(tables.get(name)),
        );
        const ofBlocked = run.findings.filter(({ table }) => isBlocked(table));
        run = { ...rerun, findings: [...ofBlocked, ...rerun.findings.filter(({ table }) => !isBlocked(table))] };
      }
      for (const finding of run.findings) findings.push(finding);
      if (run.fault !== undefined)
        faults.push(
          error('check-failed', m('engine.checkFailed', { index: i, reason: run.fault }), m('engine.checkFailedHint'), {
            file: project.file,
          }),
        );
    }
    const checked: Subject[] = [];
    for (const subject of subjects) {
      const own =
        subject.kind === 'table' && versionOf(subject) === subject.latest
          ? findings.filter(({ table }) => table === subject.name)
          : [];
      const places =
        own.length > 0
          ? await this.locate(
              subject,
              own.map(({ path }) => path),
            )
          : [];
      const found = own.map(({ severity, message, path }, i): Diagnostic => ({
        severity,
        code: 'check',
        message: path.length > 0 ? `${message} (${formatPath(path)})` : message,
        ...places[i],
      }));
      checked.push(found.length > 0 ? { ...subject, diagnostics: [...subject.diagnostics, ...found] } : subject);
    }
    return { subjects: checked, faults };
  }

  /** No table keeps its cells, so one that has findings is read again. */
  private async locate({ table, artifact }: Subject, paths: readonly Path[]): Promise<Place[]> {
    const known = this.places.get(artifact!.facts) ?? new Map<string, Place>();
    this.places.set(artifact!.facts, known);
    const missing = paths.filter((path) => !known.has(formatPath(path)));
    const locate = missing.length > 0 ? await this.locatorOf(table!) : undefined;
    const { file, sheet } = table!.sources[0] ?? {};
    for (const path of missing) known.set(formatPath(path), { file, sheet, ...placeOf(locate?.(path)) });
    return paths.map((path) => known.get(formatPath(path))!);
  }

  private async locatorOf({ name, recipe, sources, task, files }: PlannedTable): Promise<Locate | undefined> {
    try {
      const books = new OpenBooks(new Map([...files].map(([file, path]) => [file, this.files.read(path)])));
      return (await this.runner.convert({ name, recipe, sources, outputs: [], transform: task.transform }, books)).table
        ?.locate;
    } catch {
      // It is being saved again, and another build follows.
      return undefined;
    }
  }
}

/** Runs a check, unless the tables that its last run read are still the same. */
async function runIfStale(
  runs: WeakMap<Check, Run>,
  check: Check,
  { limits }: Project,
  subjects: ReadonlyMap<string, Subject>,
  versionNamed: (name: string) => Version | undefined,
): Promise<Run> {
  const stampOf = (name: string): string | undefined =>
    name === NAMES ? [...subjects.keys()].join() : versionNamed(name)?.stamp();
  const last = runs.get(check);
  if (last && [...last.reads].every(([name, stamp]) => stampOf(name) === stamp)) return last;
  const run: Run = { reads: new Map(), findings: [] };
  // Each check gets copies, so that it cannot change what another sees.
  const copies = new Map<string, Json | undefined>();
  let lacksData = false;
  const get = (name: string): Json | undefined => {
    run.reads.set(name, stampOf(name));
    if (!copies.has(name)) copies.set(name, versionNamed(name)?.data());
    lacksData ||= subjects.has(name) && copies.get(name) === undefined;
    return copies.get(name);
  };
  const tables = new Proxy<Record<string, Json>>(
    {},
    {
      get: (_, name) => (typeof name === 'string' ? get(name) : undefined),
      has: (_, name) => (run.reads.set(NAMES, stampOf(NAMES)), subjects.has(String(name))),
      ownKeys: () => (run.reads.set(NAMES, stampOf(NAMES)), [...subjects.keys()]),
      getOwnPropertyDescriptor: (_, name) =>
        subjects.has(String(name)) ? { enumerable: true, configurable: true } : undefined,
    },
  );
  const finder =
    (severity: 'error' | 'warning'): CheckContext['error'] =>
    (table, path, message: unknown) => {
      run.reads.set(table, stampOf(table));
      if (!subjects.has(table))
        throw new ReasonError(
          sentences(m('engine.checkNamesUnknownTable', { table: show(table) }), suggestion(table, subjects.keys())),
        );
      run.findings.push({ table, path: stepsOf(path), message: String(message), severity });
    };
  try {
    await withinLimit(limits, 'transformTime', () =>
      check({ tables, error: finder('error'), warn: finder('warning') }),
    );
  } catch (thrown) {
    run.fault = reasonOf(thrown);
  }
  // A table that has never been good has its own errors, and nothing can be said against it.
  runs.set(check, lacksData ? { reads: run.reads, findings: [] } : run);
  return runs.get(check)!;
}
