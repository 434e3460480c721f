import { posix } from 'node:path';
import { fillPath, safeName, stemOf } from '../plan/naming.js';
import { idColumnOf, namesEach } from '../model/id-column.js';
import { ensure } from '../model/json.js';
import { compareText } from '../model/text.js';
import { UNNAMED_SHEET } from './scratch.js';
import type { SurveyedBook } from './survey.js';
import type { Trial, SheetFormat } from './trial.js';

/** Up to this many workbooks of several tables are listed, so that the others need no folder each. */
const MOST_LISTED = 12;
/** The largest share of the workbooks that is listed so. */
export const MOST_SPLIT = 0.3;

type NameTemplate = '{book}' | '{book}/{sheet}' | '{sheet}';

/** What workbooks must have in common to share a task. */
interface Kind {
  format: SheetFormat;
  template: NameTemplate;
}

export interface DraftTask {
  input: string[];
  sheet?: string[];
  format: SheetFormat;
  /** Of its outputs and schemas, without their folder and extension. */
  path: string;
  /** The workbooks that it reads. */
  books: SurveyedBook[];
  tables: DraftTable[];
}

export interface DraftTable {
  path: string;
  trials: Trial[];
}

const mostOf = <T>(items: readonly T[]): T | undefined => {
  const tally = new Map<T, number>();
  for (const item of items) tally.set(item, (tally.get(item) ?? 0) + 1);
  return [...tally].toSorted((a, b) => b[1] - a[1])[0]?.[0];
};

/** A leading `!` would make the path an exclusion. */
export const asInput = (path: string): string => path.replace(/^!/, './!');

export const isBelow = (file: string, folder: string): boolean => folder === '.' || file.startsWith(`${folder}/`);

export const pathBelow = (folder: string, path: string): string =>
  path === folder ? '' : folder === '.' ? path : path.slice(folder.length + 1);

export function commonFolder(files: readonly string[]): string {
  let folder = posix.dirname(files[0] ?? '.');
  while (folder !== '.' && !files.every((file) => isBelow(file, folder))) folder = posix.dirname(folder);
  return folder;
}

/** Whether a workbook's sheets are parts of one table. */
function isOneTable(trials: readonly Trial[]): boolean {
  const [{ columns, format }] = trials as [Trial];
  const id = idColumnOf(columns);
  const isAlike = trials.every((trial) => trial.columns.join('\n') === columns.join('\n'));
  return (
    trials.length === 1 ||
    (isAlike &&
      id !== undefined &&
      format.convention?.rows.includes('types') === true &&
      namesEach(
        trials.flatMap(({ records }) => records),
        id,
      ))
  );
}

/** Covers the sheets that hold data with few tasks: a glob for each folder whose workbooks are alike, and lists for the rest. */
export class TaskDrafter {
  private readonly tasks: DraftTask[] = [];
  private readonly main = new Map<SurveyedBook, Trial[]>();
  private readonly kinds = new Map<SurveyedBook, Kind>();
  private readonly top: string;

  /** `taken` are the files that a config has already, whose folders no new glob may cover. Sheets `apart` are named outright. */
  constructor(
    private readonly trials: readonly Trial[],
    private readonly taken: readonly string[],
    apart: ReadonlySet<Trial>,
  ) {
    const byBook = new Map<SurveyedBook, Trial[]>();
    for (const trial of trials)
      if (!taken.includes(trial.sheet.book.file) && !apart.has(trial))
        ensure(byBook, trial.sheet.book, () => []).push(trial);
    for (const [book, found] of byBook) {
      const format = mostOf(found.map((trial) => trial.format));
      this.main.set(
        book,
        found.filter((trial) => trial.format === format),
      );
    }
    for (const format of new Set(trials.map((trial) => trial.format)))
      this.chooseKinds(format, byBook.size === 1 && taken.length === 0 && trials.length > 1);
    this.top = commonFolder([...trials.map(({ sheet }) => sheet.book.file), ...taken]);
  }

  draft(): DraftTask[] {
    this.cover(this.top, [...this.kinds.keys()], undefined);
    const covered = new Set([...this.main.values()].flat());
    const rest = new Map<string, Trial[]>();
    const formats = [...new Set(this.trials.map(({ format }) => format))];
    for (const trial of this.trials.filter((found) => !covered.has(found)))
      ensure(rest, `${formats.indexOf(trial.format)} ${trial.sheet.book.file}`, () => []).push(trial);
    for (const trials of rest.values()) {
      const [
        {
          format,
          sheet: { book },
        },
      ] = trials as [Trial];
      const task = this.add(
        [asInput(book.file)],
        { format, template: this.kinds.get(book)?.template === '{sheet}' ? '{sheet}' : '{book}/{sheet}' },
        posix.dirname(book.file),
        false,
      );
      task.sheet = trials.map(({ sheet }) => sheet.name);
      this.enter(task, book, trials, '');
    }
    return this.tasks.filter(({ tables }) => tables.length > 0);
  }

  private chooseKinds(format: SheetFormat, isAlone: boolean): void {
    const books = [...this.main].filter(([, [first]]) => first!.format === format);
    const several = books.filter(([, trials]) => trials.length > 1);
    // Where the glob reads only first sheets, it keeps the scratch out, so the others are listed however many they are.
    const readsFirst = format.convention?.sheets === 'first';
    const split = readsFirst || several.some(([, trials]) => !isOneTable(trials)) ? several : [];
    const isNamed = this.trials.every(({ sheet }) => !UNNAMED_SHEET.test(sheet.name.trim()));
    const bySheet: Kind = { format, template: isAlone && isNamed ? '{sheet}' : '{book}/{sheet}' };
    const byBook: Kind =
      bySheet.template === '{sheet}' || (!readsFirst && split.length > Math.min(MOST_LISTED, books.length * MOST_SPLIT))
        ? bySheet
        : { format, template: '{book}' };
    for (const [book] of books) this.kinds.set(book, byBook);
    for (const [book] of split) this.kinds.set(book, bySheet);
  }

  /** `outer` is the glob of a folder above, which reads what this one does not take away from it. */
  private cover(
    folder: string,
    books: readonly SurveyedBook[],
    outer: { task: DraftTask; kind: Kind; folder: string } | undefined,
  ): void {
    const own = books.filter(({ file }) => posix.dirname(file) === folder);
    const below = new Map<string, SurveyedBook[]>();
    for (const book of books.filter((found) => !own.includes(found)))
      ensure(below, posix.join(folder, pathBelow(folder, book.file).split('/')[0]!), () => []).push(book);
    const usual = mostOf(books.map((book) => this.kinds.get(book)!))!;
    const isMixed =
      new Set([...below.values()].map((found) => mostOf(found.map((book) => this.kinds.get(book)!.format)))).size > 1;
    // The project's own folder also holds the engine's files, so it is searched only if workbooks lie right in it.
    const isPassed = own.length === 0 && !outer && (isMixed ? below.size <= 4 : folder === '.' && below.size <= 3);
    const isOwn = usual !== outer?.kind && (books.length > 1 || usual.format !== outer?.kind.format);
    let glob = outer;
    if (isOwn && !isPassed && !this.taken.some((file) => isBelow(file, folder))) {
      const extensions = [...new Set(books.map(({ file }) => posix.extname(file).slice(1).toLowerCase()))].toSorted(
        compareText,
      );
      const pattern = `**/*.${extensions.length > 1 ? `{${extensions.join()}}` : extensions[0]}`;
      outer?.task.input.push(`!${folder}`);
      glob = { task: this.add([asInput(posix.join(folder, pattern))], usual, folder, true), kind: usual, folder };
    }
    const lists = new Map<Kind, DraftTask>();
    for (const book of own) {
      const kind = this.kinds.get(book)!;
      const task = kind === glob?.kind ? glob.task : ensure(lists, kind, () => this.add([], kind, folder, false));
      if (task !== glob?.task) {
        task.input.push(asInput(book.file));
        glob?.task.input.push(`!${book.file}`);
      }
      this.enter(task, book, this.main.get(book)!, task === glob?.task ? pathBelow(glob.folder, folder) : '');
    }
    for (const [inner, found] of below) this.cover(inner, found, glob);
  }

  private add(input: string[], { format, template }: Kind, folder: string, isGlob: boolean): DraftTask {
    const steps = pathBelow(this.top, folder)
      .split('/')
      .filter(Boolean)
      .map((step) => safeName(step).replaceAll(/[{}]/g, '_'));
    const task = {
      input,
      format,
      path: [...steps, ...(isGlob ? ['{folder}'] : []), template].join('/'),
      books: [],
      tables: [],
    };
    this.tasks.push(task);
    return task;
  }

  private enter(task: DraftTask, book: SurveyedBook, trials: readonly Trial[], folder: string): void {
    task.books.push(book);
    const pathOf = (sheet: string): string =>
      fillPath(task.path, { folder, book: stemOf(book.file), sheet })
        .replaceAll('\\', '/')
        .replace(/^\//, '');
    if (task.path.includes('{sheet}'))
      task.tables.push(...trials.map((trial) => ({ path: pathOf(trial.sheet.name), trials: [trial] })));
    else task.tables.push({ path: pathOf(''), trials: [...trials] });
  }
}
