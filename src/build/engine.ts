import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Pool } from '../convert/pool.js';
import { ConfigError } from '../model/diagnostic.js';
import type { Project } from '../model/project.js';
import { failureReport, type Report, verdictOn, withFindings } from '../model/report.js';
import { Turns } from '../model/turns.js';
import { clearTempFiles } from '../write/atomic.js';
import { AfterBuild } from './after-build.js';
import { Assets } from './assets.js';
import { blankMemory, Cache } from './cache.js';
import { CodeMaker } from './code.js';
import { Commit } from './commit.js';
import { Contents } from './contents.js';
import { Disk } from './disk.js';
import { type Batch, batchTables, convertBatches, type Progress } from './jobs.js';
import { Links } from './links.js';
import { News } from './news.js';
import { Orphans } from './orphans.js';
import type { Plan } from './planned.js';
import { Planner } from './planner.js';
import { checkPlan, checkSchemas, checkTableNames, checkTargets } from './project-checks.js';
import { type Restored, restoreSpares } from './spares.js';
import type { TableState } from './state.js';
import { Tables } from './tables.js';

const REMOVAL_GRACE = 1000;
const WRITE_RETRY = 1000;
/** A first build waits this long for saves in progress. */
const START_PATIENCE = 10_000;

export interface EngineOptions {
  /** `once` keeps every table's data, for the library to return; `check` writes nothing. */
  mode: 'once' | 'check' | 'watch';
  cache?: boolean;
  /** How many changes of each output a report lists. All, by default. */
  mostChanges?: number;
  onProgress?: (progress: Progress) => void;
}

export interface Outcome {
  /** Every output, and every problem that stands. */
  state: Report;
  /** The same, without the outputs that this build had nothing to do with. Nothing, if there is no news at all. */
  report?: Report;
  /** Milliseconds after which another build has work to do without any event. */
  retryIn: number;
}

interface Round {
  batches: Batch[];
  touched: Set<TableState>;
  restored: Restored;
}

/**
 * Brings the outputs up to date with the disk. A build plans, converts and commits. Builds may overlap while they
 * convert, but take turns to plan and to commit, and a table is never in two conversions at once.
 */
export class Engine {
  readonly planner: Planner;
  readonly disk: Disk;
  readonly tables: Tables;
  private plan: Plan = { tables: [], diagnostics: [], complete: new Set() };
  private readonly turns = new Turns();
  private readonly pool = new Pool();
  private readonly news = new News();
  private readonly closing = new AbortController();
  private readonly cache?: Cache;
  private readonly contents: Contents;
  private readonly orphans: Orphans;
  private readonly code: CodeMaker;
  private readonly afterBuild: AfterBuild;
  private isStarting = true;

  constructor(
    public project: Project,
    private readonly options: EngineOptions,
  ) {
    if (options.cache) this.cache = new Cache(project);
    const memory = this.cache?.read() ?? blankMemory();
    this.planner = new Planner(project, memory.books);
    this.disk = new Disk(memory.outputs, memory.written);
    this.tables = new Tables(this.disk, memory.tables);
    this.contents = new Contents(this.disk);
    this.orphans = new Orphans(this.disk, options.mode === 'watch' ? REMOVAL_GRACE : 0);
    this.code = new CodeMaker(this.disk, memory.code);
    this.afterBuild = new AfterBuild(this.disk, this.closing.signal);
  }

  /** `busy` names files whose events are still coming in. A first build throws if the config turns out to be wrong. */
  async build(busy: ReadonlySet<string> = new Set()): Promise<Outcome> {
    const started = performance.now();
    const round = await this.turns.take(() => this.prepare(busy));
    const versions = await convertBatches(round.batches, this.pool, this.options.onProgress);
    return this.turns.take(() => {
      for (const [table, current] of versions) Object.assign(table, { current, converting: undefined });
      return this.commit(round, started);
    });
  }

  /** Takes up another config. It throws if that one is wrong, and then keeps the one it has. */
  reconfigure(project: Project): Promise<void> {
    return this.turns.take(() => {
      const { books } = this.planner;
      checkSchemas(project, this.pool.converter);
      if (project.root !== this.project.root)
        throw ConfigError.of('invalid-config', 'The config is gone', undefined, { file: this.project.file });
      // What depends on the workbooks is left to the builds, as it may come right without any change to the config.
      const plan = new Planner(project, books.memo.entries).plan(project, { isStarting: true, busy: new Set() });
      const faults = checkTableNames(project, { ...plan, complete: new Set() });
      if (faults.length > 0) throw new ConfigError(faults);
      books.setLimits(project.limits);
      this.project = project;
    });
  }

  async saveCache(): Promise<void> {
    if (this.options.mode === 'check' || this.isStarting) return;
    await this.cache?.write({
      books: [...this.planner.books.memo.entries].filter(([, { value }]) => !value.fault),
      outputs: [...this.disk.memo.entries],
      written: [...this.disk.written],
      code: [...this.code.made],
      tables: this.tables.toMemory(),
    });
  }

  /** Lets a commit that has begun end, and gives up all else. */
  async close(): Promise<void> {
    this.closing.abort();
    await this.pool.close();
    await this.turns.take(() => this.saveCache());
  }

  private async prepare(busy: ReadonlySet<string>): Promise<Round> {
    const { project, disk, tables, options } = this;
    const { books, folders } = this.planner;
    const restored: Restored = new Map();
    if (!this.isStarting) for (const memo of [folders.memo, disk.memo]) memo.sweep();
    const stale = await this.findStale(busy, restored);
    if (this.isStarting) this.start(stale.length > 0);

    const wasSaved = ({ plan }: TableState): boolean => [...plan.files.values()].some((path) => books.saved.has(path));
    const touched = new Set([
      ...stale,
      ...tables.all.filter((table) => table.converting === undefined && wasSaved(table)),
    ]);
    const batches = batchTables(project, stale, {
      bytes: books.bytes,
      mostChanges: options.mostChanges ?? Infinity,
      threads: this.pool.size,
      isWatching: options.mode === 'watch',
    });
    for (const table of stale) table.converting = tables.signatureOf(table.plan);
    books.sweep();
    return { batches, touched, restored };
  }

  /** Plans until the bytes of every stale table's workbooks are at hand, and are the ones that the plan was made from. */
  private async findStale(busy: ReadonlySet<string>, restored: Restored): Promise<TableState[]> {
    const { project, planner, tables, isStarting } = this;
    const { books } = planner;
    for (const deadline = Date.now() + START_PATIENCE; ;) {
      this.plan = planner.plan(project, { isStarting, busy, isOutOfPatience: Date.now() > deadline });
      tables.adopt(project, this.plan);
      if (isStarting && books.retryIn() < Infinity) {
        await sleep(books.retryIn());
        continue;
      }
      await restoreSpares(tables.all, this.disk, restored);
      const stale = tables.stale();
      const unread = stale.flatMap(({ plan }) => [...plan.files.values()]).filter((path) => !books.bytes.has(path));
      if (unread.length === 0) return tables.spareFromTextEdits(stale, books.bytes);
      for (const path of unread) books.memo.doubt(path);
    }
  }

  private start(hasWork: boolean): void {
    const { project, plan, options } = this;
    if (hasWork || options.mode === 'watch') checkSchemas(project, this.pool.converter);
    checkPlan(project, plan);
    if (options.mode === 'check') return;
    const paths = [...plan.tables.flatMap((table) => table.outputs), ...project.codegen].map(({ path }) => path);
    for (const folder of new Set([...paths, ...this.disk.written.keys()].map(dirname))) clearTempFiles(folder);
  }

  private async commit({ touched, restored }: Round, started: number): Promise<Outcome> {
    if (this.closing.signal.aborted) return { state: failureReport([]), retryIn: Infinity };
    const { project, plan, disk, code, orphans, options } = this;
    const tables = this.tables.all;
    const links = new Links(project.root, tables, this.contents, new Assets(project.root, this.planner.folders));
    const checkOnly = options.mode === 'check';
    const commit = new Commit({
      project,
      tables,
      links,
      disk,
      code,
      restored,
      checkOnly,
      isWatching: !this.isStarting,
    });
    await commit.run();
    commit.clear(orphans, orphans.find(project, plan));
    if (options.mode === 'watch') this.tables.release();
    this.isStarting = false;

    const elapsed = (): number => Math.round(performance.now() - started);
    const verdict = verdictOn([
      ...plan.diagnostics,
      ...commit.diagnostics,
      ...checkTableNames(project, plan),
      ...checkTargets(project, tables),
    ]);
    const { ok, diagnostics, notices } = verdict;
    const state = { ok, durationMs: elapsed(), outputs: [...commit.outputs.keys()], diagnostics, notices };
    const report = this.news.of(state, commit.outputs, touched);
    const hookFaults = report ? await this.afterBuild.run(project, report) : [];
    const end = (found: Report): Report => ({ ...withFindings(found, hookFaults), durationMs: elapsed() });
    return { state: end(state), report: report && end(report), retryIn: this.retryIn(state) };
  }

  private retryIn({ diagnostics }: Report): number {
    if (this.options.mode !== 'watch') return Infinity;
    // Some table changed again while it was being converted.
    if (this.tables.stale().length > 0) return 0;
    const writeRetry = diagnostics.some(({ code }) => code === 'write-failed') ? WRITE_RETRY : Infinity;
    return Math.min(this.planner.books.retryIn(), this.orphans.retryIn(), writeRetry);
  }
}
