import { DISK, type FileSystem, type Stat } from '../files/file-system.js';
import { ConfigError, InputError, type Problem, ReasonError, reasonOf, systemCodeOf } from '../model/diagnostic.js';
import { digest } from '../model/digest.js';
import { ensure } from '../model/json.js';
import { DEFAULT_LIMITS, type Limits } from '../model/limits.js';
import { shownPath } from '../model/paths.js';
import { checkFileSize, openWorkbook } from '../read/open.js';
import type { SheetInfo, Workbook } from '../read/workbook.js';
import { FileMemo, type Remembered } from '../files/file-memo.js';
import { m } from '../words/message.js';

/** How long a file may stay missing, locked or half-written before that is a fault and not a save in progress. */
const PATIENCE = 1000;
/** Nothing in a text file shows that it is whole, so it has to stay the same for a while. */
const TEXT_PATIENCE = 200;
const FIRST_RETRY = 15;
const UNFINISHED = new Set(['missing-input', 'unreadable-file', 'empty-file', 'damaged-workbook', 'not-a-workbook']);

export interface Book {
  /** With a fault: the sheets that it last had, if it was ever read. */
  sheets?: SheetInfo[];
  isText?: boolean;
  fault?: Problem;
  /** What has been learnt from its content, by topic. */
  learnt?: Record<string, unknown>;
}

export interface BookView extends Book {
  /** It is being saved. Its tables are left as they are until it has settled. */
  unsettled?: boolean;
}

export interface Survey {
  /** Nothing has been built yet. Patience then counts from a file's last change: an old fault is not waited for. */
  isStarting: boolean;
  isOutOfPatience?: boolean;
  /** A workbook or a sheet that is not there is no fault, and has no table. */
  isLenient?: boolean;
  /** Files whose events are still coming in. */
  busy: ReadonlySet<string>;
}

export function problemOf(thrown: unknown): Problem {
  if (thrown instanceof InputError) return thrown.problem;
  const code = systemCodeOf(thrown);
  if (code === 'ENOENT' || code === 'ENOTDIR') {
    return {
      code: 'missing-input',
      message: m('plan.fileMissing'),
      hint: m('plan.fileMissingHint'),
    };
  }
  return {
    code: 'unreadable-file',
    message: m('plan.fileUnreadable', { reason: code || reasonOf(thrown) }),
    hint: m('plan.fileUnreadableHint'),
  };
}

/** Knows each workbook's sheets, and tells a save in progress from a broken file. */
export class Books {
  readonly memo: FileMemo<Book>;
  /** The files whose stamp has changed since the last scan ended. */
  readonly saved = new Set<string>();
  /** The bytes of the files read during one plan. They are read whole and closed at once: an open handle breaks a save. */
  readonly bytes = new Map<string, Buffer>();
  /** Is told the weight of each workbook that turns out to be new or changed. */
  onChanged?: (weight: number) => void;
  private readonly settled = new Map<string, { book: Book; stamp: string }>();
  private readonly waiting = new Map<string, { stamp: string; since: number; patience: number }>();

  constructor(
    private limits: Limits,
    remembered: Iterable<[string, Remembered<Book>]>,
    private readonly files: FileSystem,
  ) {
    this.memo = new FileMemo(remembered, files);
  }

  setLimits(limits: Limits): void {
    if (JSON.stringify(limits) !== JSON.stringify(this.limits))
      for (const path of this.memo.entries.keys()) this.memo.expire(path);
    this.limits = limits;
  }

  look(path: string, { isStarting, isOutOfPatience, busy }: Survey, isWorkbook = true): BookView {
    const before = this.settled.get(path);
    if (busy.has(path)) {
      this.memo.peek(path);
      return { ...before?.book, unsettled: true };
    }
    let changedAt = Date.now();
    const book = this.memo.get(path, (stats, old) => {
      if (isStarting) changedAt = Math.min(changedAt, stats?.changedAt ?? 0);
      return this.read(path, stats, old, isWorkbook);
    });
    const { stamp } = this.memo.peek(path)!;
    const code = book.fault?.code;
    // A lock can end without any change to the file.
    if (code === 'unreadable-file') this.memo.expire(path);

    if (stamp !== before?.stamp || code !== before.book.fault?.code) {
      const isNewText = book.isText && !code && !isStarting;
      // A program that saves in place empties the file first.
      const isUnfinished = UNFINISHED.has(code ?? '') || (isNewText && book.sheets?.[0]?.weight === 0);
      const patience = isUnfinished ? PATIENCE : isNewText ? TEXT_PATIENCE : 0;
      const since = code === 'unreadable-file' ? Date.now() : changedAt;
      if (this.waiting.get(path)?.stamp !== stamp) this.waiting.set(path, { stamp, since, patience });
      if (!isOutOfPatience && Date.now() - this.waiting.get(path)!.since < patience)
        return { ...before?.book, unsettled: true };
      this.saved.add(path);
    }
    this.waiting.delete(path);
    this.settled.set(path, { book, stamp });
    return book;
  }

  /** Something that follows from a file's content. It is worked out once, and kept in the cache. */
  learn<T>(
    path: string,
    { learnt, fault, unsettled }: BookView,
    topic: string,
    read: (bytes: Buffer) => T,
  ): T | undefined {
    if (!learnt || Object.hasOwn(learnt, topic) || fault || unsettled) return learnt?.[topic] as T | undefined;
    try {
      return (learnt[topic] = read(ensure(this.bytes, path, () => this.files.read(path))));
    } catch (thrown) {
      if (!/^E[A-Z]+$/.test(systemCodeOf(thrown))) throw thrown;
      // It is being saved again.
      this.memo.expire(path);
      return undefined;
    }
  }

  waitOnlyFor(paths: ReadonlySet<string>): void {
    for (const path of this.waiting.keys()) if (!paths.has(path)) this.waiting.delete(path);
  }

  /** Milliseconds until an unsettled file is worth another look. The gaps double. */
  retryIn(): number {
    const gaps = [...this.waiting.values()].map(({ since, patience }) => {
      const waited = Date.now() - since;
      return Math.max(FIRST_RETRY, Math.min(waited, patience - waited));
    });
    return gaps.reduce((least, gap) => Math.min(least, gap), Infinity);
  }

  /** Forgets the files that the last plan did not look at. */
  endScan(): void {
    this.memo.forgetUnused();
    this.bytes.clear();
    this.saved.clear();
    for (const path of this.settled.keys()) if (!this.memo.entries.has(path)) this.settled.delete(path);
  }

  private read(path: string, stats: Stat | undefined, old: Book | undefined, isWorkbook: boolean): Book {
    try {
      checkFileSize(stats?.size ?? 0, this.limits);
      if (stats && stats.kind !== 'file' && this.files.stat(path)) throw new ReasonError(m('plan.notOrdinaryFile'));
      const bytes = this.files.read(path);
      this.bytes.set(path, bytes);
      const { sheets, isText } = isWorkbook
        ? openWorkbook(bytes, path, { limits: this.limits, isText: stats?.isText })
        : { sheets: [{ name: '', signature: digest(bytes), weight: bytes.length }], isText: true };
      const signatureOf = (infos: readonly SheetInfo[] = []): string =>
        infos.map(({ name, signature }) => name + signature).join();
      if (signatureOf(sheets) === signatureOf(old?.sheets)) return { sheets, isText, learnt: old?.learnt };
      this.onChanged?.(sheets.reduce((total, { weight }) => total + weight, 0));
      return { sheets, isText, learnt: {} };
    } catch (thrown) {
      if (thrown instanceof ConfigError) throw thrown;
      return { ...old, fault: problemOf(thrown) };
    }
  }
}

/** Reads and opens a workbook that was named on the command line; what it throws names the file. */
export function openFile(root: string, path: string, encoding?: string): { bytes: Buffer; workbook: Workbook } {
  try {
    const bytes = DISK.read(path);
    const workbook = openWorkbook(bytes, path, { limits: DEFAULT_LIMITS, encoding });
    return { bytes, workbook: { ...workbook } };
  } catch (thrown) {
    const { code, message, hint } = problemOf(thrown);
    throw new InputError(code, message, code === 'missing-input' ? m('plan.checkPath') : hint, {
      file: shownPath(root, path),
    });
  }
}
