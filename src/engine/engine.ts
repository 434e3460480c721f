import { dirname } from 'node:path';
import { Pool } from '../jobs/pool.js';
import type { Watched } from '../files/file-memo.js';
import { DISK } from '../files/file-system.js';
import { ConfigError, type Diagnostic } from '../model/diagnostic.js';
import { allLanguagesOf } from '../model/locales.js';
import { fileOf, routeOf } from '../model/paths.js';
import { derivedPathsOf, type Project, runsFunctions } from '../model/project.js';
import { failureReport, type Report, withFindings } from '../model/report.js';
import { Turns } from '../model/turns.js';
import type { TypeModel } from '../model/type-model.js';
import { clearTempFiles } from '../write/atomic.js';
import { AfterBuild } from './after-build.js';
import { apply } from './apply.js';
import { blankMemory, Cache } from './cache.js';
import { Checks } from './checks.js';
import { codeFilesOf } from './code/feed.js';
import { CodeFolders } from './code/folders.js';
import { coverageOf, noticesOf, warnOfTranslatedLinks } from './coverage.js';
import { decide, worldOf } from './decide/decide.js';
import { RULES } from './decide/rules.js';
import { Ledger } from './ledger.js';
import type { Plan, PlannedCode } from '../plan/planned.js';
import type { EngineOptions, Outcome } from './options.js';
import type { Subject } from './model.js';
import { Outcomes } from './outcomes.js';
import { checkPlan, checkSchemas, checkTableNames } from './config-checks.js';
import { convertTables, type Progress, warmUpWhenWorthIt } from './produce/batches.js';
import { deriveFiles } from './produce/derived.js';
import { Tables } from './produce/tables.js';
import { Scanner } from '../front-ends/scanner.js';
import { m } from '../words/message.js';
import { type LoaderFiles, loaderFilesOf } from './loader-files.js';
import { type PlacedTable, readPlaces } from './record-places.js';
import { Subjects } from './subjects.js';
import { type TableView, viewOf } from './table-view.js';
import { typeModelOfViews } from './type-model.js';
import { Versions } from './versions.js';
import { beginWork, findStale, type Work } from './work.js';

export type { EngineOptions, LoaderFiles, Outcome, Progress, TableView };

const REMOVAL_GRACE = 1000;
const WRITE_RETRY = 1000;

/**
 * Brings the outputs up to date with the inputs. A build scans and plans, converts, and then decides and applies.
 * Builds may overlap while they convert, but take turns otherwise, and a table is never in two conversions at once.
 */
export class Engine {
  /** The tables as the last build left them. */
  tables: readonly TableView[] = [];
  private plan: Plan = { tables: [], code: [], diagnostics: [], complete: new Set() };
  private readonly turns = new Turns();
  private readonly pool = new Pool();
  private readonly outcomes = new Outcomes();
  private readonly closing = new AbortController();
  private readonly cache?: Cache;
  private readonly scanner: Scanner;
  private readonly ledger: Ledger;
  private readonly versions: Versions;
  private readonly subjects: Subjects;
  private readonly producer: Tables;
  private readonly code: CodeFolders;
  private readonly checks: Checks;
  private readonly afterBuild: AfterBuild;
  /** Those whose files could not be written last time. They go first: if they fail again, nothing has to be put back. */
  private refused: ReadonlySet<string> = new Set();
  private isStarting = true;

  constructor(
    public project: Project,
    private readonly options: EngineOptions,
  ) {
    if (options.cache) this.cache = new Cache(project);
    const memory = this.cache?.read() ?? blankMemory();
    this.scanner = new Scanner(project, memory.books, options.files);
    if (options.mode !== 'watch') this.scanner.books.onChanged = warmUpWhenWorthIt(this.pool);
    this.ledger = new Ledger(memory);
    this.versions = new Versions(project.root, this.ledger, memory.columns);
    this.subjects = new Subjects(
      this.ledger,
      this.versions,
      options.mode === 'watch' ? REMOVAL_GRACE : 0,
      () => this.cache?.othersFiles() ?? new Set(),
    );
    this.producer = new Tables(this.ledger);
    this.code = new CodeFolders(this.ledger);
    this.checks = new Checks(this.pool.runner, options.files ?? DISK);
    this.afterBuild = new AfterBuild(this.ledger, this.closing.signal, memory.owed, memory.types);
  }

  /** What a build has looked at, and another would look at again. */
  get watched(): Record<'books' | 'folders' | 'outputs', Watched> & { identities: [string, string][] } {
    const { books, folders } = this.scanner;
    return {
      books: books.memo,
      folders: folders.memo,
      outputs: this.ledger.found,
      get identities() {
        return folders.identities();
      },
    };
  }

  /** The folders of code that the last build planned. */
  get plannedCode(): Plan['code'] {
    return this.plan.code;
  }

  /** The types of the tables as they were last written, for a target or for all. */
  typeModel(target?: string): TypeModel {
    return typeModelOfViews(this.tables, target);
  }

  /** Where the records of a table are now. It reads the workbooks again, as a build keeps no places. */
  readPlaces({ plan }: TableView): Promise<PlacedTable> {
    return readPlaces(plan, this.pool);
  }

  /** Whether the config has a loader that asks for its files at this route. */
  hasLoader(route: string): boolean {
    return (this.loaderAt(route) ?? this.codeAt(route)) !== undefined;
  }

  /** The files of a loader. They are read between builds, so that none is from another save than the rest. */
  loaderFiles(route: string, language?: string): Promise<LoaderFiles | undefined> {
    return this.turns.take(() => {
      const [spec, code] = [this.loaderAt(route), this.codeAt(route)];
      if (code) return codeFilesOf(code, this.code, this.ledger);
      return spec && loaderFilesOf(spec, this.tables, this.ledger, allLanguagesOf(this.project.locales), language);
    });
  }

  /** An event is believed even where the file system keeps no change time that would prove it. */
  noteEvent(path: string): void {
    this.scanner.books.memo.expire(path);
  }

  /** `busy` names files whose events are still coming in. A first build throws if the config turns out to be wrong. */
  async build(busy: ReadonlySet<string> = new Set()): Promise<Outcome> {
    const started = performance.now();
    const { mode, mostChanges = Infinity, onProgress } = this.options;
    const { orders, bytes, touched } = await this.turns.take(() => this.prepare(busy));
    const artifacts = await convertTables(orders, {
      bytes,
      ledger: this.ledger,
      pool: this.pool,
      mostChanges,
      isWatching: mode === 'watch',
      onProgress,
    });
    return this.turns.take(async () => {
      this.producer.finish(artifacts);
      if (this.closing.signal.aborted) return { state: failureReport([]), retryIn: Infinity };
      const { state, news } = await this.settle(touched);
      const findings = mode === 'check' ? [] : await this.afterBuild.run(this.project, news, this.plan.tables);
      const end = (report: Report): Report => ({
        ...withFindings(report, findings),
        durationMs: Math.round(performance.now() - started),
      });
      return {
        state: end(state),
        report: news && end(news),
        saved: new Set(this.plan.tables.flatMap(({ id, name }) => (touched.has(id) ? name : []))),
        retryIn: mode === 'watch' ? this.retryIn(state) : Infinity,
      };
    });
  }

  /** Takes up another config. It throws if that one is wrong, and then keeps the one it has. */
  reconfigure(project: Project): Promise<void> {
    return this.turns.take(() => {
      const { books } = this.scanner;
      checkSchemas(project, this.pool.runner.validators);
      if (project.root !== this.project.root)
        throw ConfigError.of('invalid-config', m('engine.configGone'), undefined, { file: this.project.file });
      // What depends on the workbooks is left to the builds, as it may come right without any change to the config.
      const plan = new Scanner(project, books.memo.entries).plan(project, { isStarting: true, busy: new Set() });
      const faults = checkTableNames(project, { ...plan, complete: new Set() });
      if (faults.length > 0) throw new ConfigError(faults);
      books.setLimits(project.limits);
      this.project = project;
    });
  }

  async saveCache(): Promise<void> {
    if (this.options.mode === 'check' || this.isStarting) return;
    // What a function of the config returns may depend on anything.
    const transformed = new Set(this.plan.tables.flatMap(({ id, task }) => (runsFunctions(task) ? id : [])));
    await this.cache?.write({
      books: [...this.scanner.books.memo.entries].filter(([, { value }]) => !value.fault),
      found: [...this.ledger.found.entries],
      entries: this.ledger.store(transformed),
      columns: this.versions.store(),
      owed: this.afterBuild.owed,
      types: this.afterBuild.types,
    });
  }

  /** Lets a write that has begun end, and gives up all else. */
  async close(): Promise<void> {
    this.closing.abort();
    await this.pool.close();
    await this.turns.take(() => this.saveCache());
  }

  private loaderAt(route: string): Project['codegen'][number] | undefined {
    return this.project.codegen.find((spec) => spec.loader && routeOf(this.project.root, spec.path) === route);
  }

  private codeAt(route: string): PlannedCode | undefined {
    return this.plan.code.find(({ folder }) => routeOf(this.project.root, folder) === route);
  }

  private async prepare(busy: ReadonlySet<string>): Promise<Work> {
    const { project, scanner, producer, ledger, options, isStarting } = this;
    if (!isStarting) for (const memo of [scanner.folders.memo, ledger.found]) memo.forgetUnused();
    const context = { project, scanner, producer, ledger, options };
    const { plan, stale } = await findStale(context, isStarting, busy);
    this.plan = plan;
    if (isStarting) this.start(stale.length > 0);
    return beginWork(context, plan, stale);
  }

  private start(hasWork: boolean): void {
    const { project, plan, options } = this;
    if (hasWork || options.mode === 'watch') checkSchemas(project, this.pool.runner.validators);
    if (!options.isLenient) checkPlan(project, plan);
    if (options.mode === 'check') return;
    const left = [...this.ledger.entries.values()].flatMap(({ artifact }) => artifact.files);
    const files = [...plan.tables.flatMap(({ outputs }) => outputs), ...left];
    const paths = [...files.map(({ path }) => fileOf(path)), ...derivedPathsOf(project)];
    for (const folder of new Set(paths.map((path) => dirname(path)))) clearTempFiles(folder);
  }

  /** Decides, and applies the decision. A file that cannot be written changes it, so this may take several rounds. */
  private async settle(touched: ReadonlySet<string>): Promise<ReturnType<Outcomes['tell']>> {
    const { project, plan, ledger, producer, outcomes } = this;
    const isCheck = this.options.mode === 'check';
    const offers = producer.offer(plan.tables);
    const all =
      (this.options.baseline ?? this.options.only)
        ? offers
        : [...offers, ...(await deriveFiles(project, offers, ledger)), ...(await this.code.offer(project, plan))];
    const gathered = this.subjects.gather(project, plan, all);
    const { subjects, faults } =
      project.checks.length > 0 && !this.options.only
        ? await this.checks.apply(project, gathered, () => this.findBlocked(gathered))
        : { subjects: gathered, faults: [] };
    const tables = subjects.filter(({ kind }) => kind === 'table');
    const world = worldOf(project, plan, subjects, this.scanner.folders);
    const locales = project.locales && coverageOf(project.locales, tables, ledger);
    const gaps =
      locales && !this.options.only && !this.options.baseline
        ? [...noticesOf(locales, project.locales!), ...warnOfTranslatedLinks(tables)]
        : [];
    const refused = new Map<string, Diagnostic>();
    for (;;) {
      const { decisions, diagnostics } = decide(world, this.options.only ? [] : RULES, refused);
      const applied = isCheck ? undefined : await apply(project.root, decisions, ledger, this.refused);
      for (const [id, fault] of applied?.refused ?? []) refused.set(id, fault);
      if (applied?.refused.size) continue;

      const findings = [...plan.diagnostics, ...faults, ...gaps, ...diagnostics, ...(applied?.diagnostics ?? [])];
      const told = outcomes.tell(decisions, findings, {
        root: project.root,
        isCheck,
        isFirst: this.isStarting,
        touched,
        ledger,
        locales,
        locate: (found) => this.scanner.catalogs?.locate(found) ?? found,
      });
      if (this.options.mode === 'watch') {
        producer.release();
        ledger.backUp(tables.flatMap(({ id }) => (outcomes.verdictOf(id) === 'good' ? [] : id)));
      }
      this.tables = tables.map(({ id, table }) => viewOf(table!, producer.newest(id), outcomes.verdictOf(id), ledger));
      this.code.noteWritten(plan);
      this.versions.keepOnly(subjects);
      this.refused = new Set(refused.keys());
      this.isStarting = false;
      return told;
    }
  }

  /** The subjects that their own errors or a rule would keep from being written. */
  private findBlocked(subjects: readonly Subject[]): Set<Subject> {
    const { decisions } = decide(worldOf(this.project, this.plan, subjects, this.scanner.folders), RULES, new Map());
    return new Set(decisions.flatMap(({ subject, op }) => (op === 'hold' || op === 'restore' ? subject : [])));
  }

  private retryIn({ diagnostics }: Report): number {
    // Some table changed again while it was being converted.
    if (this.producer.stale(this.project, this.plan.tables, false).length > 0) return 0;
    const writeRetry = diagnostics.some(({ code }) => code === 'write-failed') ? WRITE_RETRY : Infinity;
    return Math.min(this.scanner.books.retryIn(), this.subjects.retryIn(), writeRetry);
  }
}
