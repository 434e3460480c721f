import { EventEmitter } from 'node:events';
import { basename, dirname } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { Engine, type EngineOptions, type Outcome } from '../engine/engine.js';
import { Folders } from '../files/folders.js';
import { NOT_A_SAVE, WORKBOOK_EXTENSION } from '../files/patterns.js';
import { isSchemaName } from '../config/schema-template.js';
import { type Diagnostic, diagnosticOf, messageOf, reasonOf, warning } from '../model/diagnostic.js';
import { failureReport, type Report, withFindings } from '../model/report.js';
import { Turns } from '../model/turns.js';
import { m } from '../words/message.js';
import { Debouncer } from './debouncer.js';
import { FolderEvents } from './events.js';
import { takeLock } from './lock.js';
import { type LoadProject, Reloader } from './reloader.js';
import { POLLING, SAFETY_NET, startRescan } from './rescan.js';

/** The cache is written when saves have paused, as it is of no use to this process. */
const CACHE_DELAY = 2000;

export interface DaemonOptions extends Omit<EngineOptions, 'mode'> {
  /** Looks at the files several times a second, for where the system sends no events. */
  poll?: boolean;
}

/** Turns changes on disk into builds. */
export class Daemon extends EventEmitter<{ build: [Report] }> {
  report = failureReport([]);
  /** The tables that the latest build took up. */
  saved: ReadonlySet<string> = new Set();
  private readonly debouncer = new Debouncer(
    () => this.engine.project.debounce,
    (paths) => this.flush(paths),
  );
  private readonly events?: FolderEvents;
  private readonly configFolders = new Folders();
  private readonly reloads = new Turns();
  private rescans: NodeJS.Timeout[] = [];
  private retry?: NodeJS.Timeout;
  private cacheTimer?: NodeJS.Timeout;
  private watcherFault?: Diagnostic;
  private closing?: Promise<void>;

  private constructor(
    readonly engine: Engine,
    private readonly reloader: Reloader,
    private readonly unlock: () => void,
    poll: boolean,
  ) {
    super();
    if (!poll)
      this.events = new FolderEvents(
        (path) => this.hear(path),
        (thrown) => this.noteWatcherFault(thrown),
      );
  }

  /** Resolves when the first build has ended and saves are being watched for. It throws for a wrong config. */
  static async start(load: LoadProject, { poll = false, ...options }: DaemonOptions): Promise<Daemon> {
    const reloader = new Reloader(load);
    const project = await reloader.start();
    const unlock = await takeLock(project);
    const daemon = new Daemon(new Engine(project, { ...options, mode: 'watch' }), reloader, unlock, poll);
    try {
      await daemon.begin(poll);
    } catch (thrown) {
      await daemon.close();
      throw thrown;
    }
    return daemon;
  }

  close(): Promise<void> {
    return (this.closing ??= this.shutDown());
  }

  private async begin(poll: boolean): Promise<void> {
    const { books, folders, outputs } = this.engine.watched;
    const outcome = await this.engine.build();
    this.report = outcome.state;
    const watching = this.followFolders();
    // In the turn that every later build waits for, so that none is reported before this one.
    void this.reloads.take(async () => {
      await watching;
      // The caller gets its chance to listen. The build that follows finds what was saved while no one watched.
      await setImmediate();
      this.conclude({ ...outcome, retryIn: 0 }, false);
    });
    await watching;
    // Folders have a turn of their own: a swapped one silences the events, however many files are waiting.
    const groups = [
      [this.reloader.memo, folders, this.configFolders.memo],
      [books, outputs],
    ];
    this.rescans = groups.map((memos) => startRescan(memos, poll ? POLLING : SAFETY_NET, (path) => this.suspect(path)));
  }

  private hear(path: string): void {
    const isKnown = this.reloader.memo.has(path) || this.engine.watched.books.has(path);
    if (!this.closing && this.reloader.memo.has(dirname(path)) && isSchemaName(basename(path)))
      this.debouncer.add(dirname(path));
    if (!this.closing && (isKnown || (WORKBOOK_EXTENSION.test(path) && !NOT_A_SAVE.test(basename(path)))))
      this.debouncer.add(path);
  }

  /** The rescan keeps finding a change until it is built, which must not count as more activity. */
  private suspect(path: string): void {
    if (this.reloader.memo.has(path) || this.engine.watched.books.has(path)) {
      if (!this.debouncer.has(path)) this.debouncer.add(path);
    } else if (this.debouncer.busy.size === 0) this.schedule(0);
  }

  private flush(paths: readonly string[]): void {
    for (const path of paths) {
      this.engine.noteEvent(path);
      this.reloader.memo.expire(path);
    }
    void this.rebuild();
  }

  private schedule(delay: number): void {
    clearTimeout(this.retry);
    if (delay < Infinity && !this.closing) this.retry = setTimeout(() => void this.rebuild(), delay);
  }

  private async rebuild(): Promise<void> {
    let outcome: Outcome;
    let reloaded = false;
    try {
      const isBeingSaved = [...this.debouncer.busy].some((path) => this.reloader.memo.has(path));
      reloaded = await this.reloads.take(
        () => !isBeingSaved && this.reloader.refresh((project) => this.engine.reconfigure(project)),
      );
      if (this.closing) return;
      outcome = await this.engine.build(this.debouncer.busy);
    } catch (thrown) {
      const report = failureReport([diagnosticOf(thrown)]);
      outcome = { report, state: { ...report, outputs: this.report.outputs }, retryIn: Infinity };
    }
    this.conclude(outcome, reloaded);
  }

  private conclude({ state, report, retryIn, saved = new Set() }: Outcome, reloaded: boolean): void {
    if (this.closing) return;
    const own = [...this.reloader.faults, ...(this.watcherFault ? [this.watcherFault] : [])];
    const withOwn = (found: Report): Report => withFindings(found, own);
    this.schedule(retryIn);
    void this.followFolders();
    if (!report && !reloaded) return;
    clearTimeout(this.cacheTimer);
    this.cacheTimer = setTimeout(() => void this.engine.saveCache(), CACHE_DELAY);
    [this.report, this.saved] = [withOwn(state), saved];
    this.emit(
      'build',
      withOwn(report ?? { ...state, outputs: state.outputs.filter(({ status }) => status !== 'unchanged') }),
    );
  }

  private async followFolders(): Promise<void> {
    const { configFolders } = this;
    for (const folder of this.reloader.folders()) configFolders.list(folder);
    configFolders.memo.forgetUnused();
    const identities = [...this.engine.watched.identities, ...configFolders.identities()];
    await this.events?.follow(new Map(identities)).catch((thrown: unknown) => this.noteWatcherFault(thrown));
  }

  private noteWatcherFault(thrown: unknown): void {
    const hint = m('watch.watcherFailedHint');
    // It is not an error if a folder is deleted while it is watched: the rescan notices when it comes back.
    if (!/ENOENT|EPERM/.test(messageOf(thrown)))
      this.watcherFault ??= warning('watcher-failed', m('watch.watcherFailed', { reason: reasonOf(thrown) }), hint);
  }

  private async shutDown(): Promise<void> {
    this.rescans.forEach(clearInterval);
    this.debouncer.close();
    clearTimeout(this.retry);
    clearTimeout(this.cacheTimer);
    await Promise.all([this.events?.close(), this.engine.close()]);
    this.unlock();
  }
}
