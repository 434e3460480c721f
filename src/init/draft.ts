import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { ConventionConfig, LocalesConfig, TaskConfig } from '../config/types.js';
import { idColumnOf } from '../model/id-column.js';
import { ensure, getOwn } from '../model/json.js';
import { LANGUAGE_PLACEHOLDER } from '../model/locales.js';
import { pathKey } from '../model/paths.js';
import type { SchemaObject } from '../model/schema.js';
import type { Text } from '../words/message.js';
import { asConfig } from './candidates.js';
import { statedLanguages } from './languages/trials.js';
import { leaveOutStranded, type Learnt } from './learn.js';
import { MUCH_SCRATCH } from './odd-sheets.js';
import { UNNAMED_SHEET } from './scratch.js';
import { type Starter, starterOf } from './starter-schema.js';
import type { SurveyedBook, Survey, Surveyed } from './survey.js';
import { type DraftTable, type DraftTask, MOST_SPLIT, TaskDrafter } from './tasks.js';
import type { Trial } from './trial.js';

/** Up to this many later sheets that hold data get a task each. The workbooks of more share one. */
const MOST_NAMED = 2;

export interface Ignored {
  entry: string;
  /** Why it is left out, if that is not for being scratch. */
  reason?: Text;
}

export interface ProposedTable extends DraftTable, Starter {
  name: string;
}

/** What there is to write. */
export interface Draft {
  tasks: (TaskConfig & { convention?: ConventionConfig & object })[];
  ignore: Ignored[];
  schemas: Map<string, SchemaObject>;
  tables: ProposedTable[];
  out: string;
  locales?: LocalesConfig;
  /** That of the files that it takes over. */
  indent?: number;
}

/** What a config that is there already has settled. */
export interface Settled {
  /** The workbooks that it reads or leaves out on purpose. */
  files: string[];
  has(sheet: Surveyed): boolean;
  /** By `pathKey`. */
  outputs: ReadonlySet<string>;
}

export const NOTHING_SETTLED: Settled = { files: [], has: () => false, outputs: new Set() };

export const entryOf = ({ book, name }: Pick<Surveyed, 'book' | 'name'>): string =>
  book.workbook.isText ? book.file : `${book.file}/${name.trim()}`;

export function draftOf(root: string, found: Survey, learnt: Learnt, settled: Settled): Draft {
  const later = keepToFirstSheets(found.books, learnt);
  let drafted: DraftTask[];
  do {
    const trials = [...learnt.trials.values()].filter(({ sheet }) => !settled.has(sheet));
    drafted = new TaskDrafter(trials, settled.files, later).draft();
  } while (
    settled === NOTHING_SETTLED &&
    leaveOutStranded(
      learnt,
      drafted.flatMap(({ tables }) => tables.map(({ path }) => posix.basename(path))),
    )
  );

  // Where a workbook is a table, a sheet that is added to it is more likely a draft than more of the same records.
  for (const { convention } of learnt.groups) {
    const byBook = drafted
      .filter(({ format, path }) => format.convention === convention && !path.includes('{sheet}'))
      .flatMap((task) => task.tables);
    if (byBook.length > 0 && byBook.every(({ trials }) => trials.length === 1)) convention.sheets = 'first';
  }

  // A config that is there already has said what it wants of languages.
  const stated =
    settled === NOTHING_SETTLED
      ? statedLanguages(drafted.flatMap((task) => task.tables.flatMap(({ trials }) => trials)))
      : undefined;
  const translations = new Set(stated?.texts.flatMap(({ columns }) => columns.map(({ name }) => name)));
  const languages = stated ? [stated.locales.source, ...stated.locales.languages] : [''];
  if (stated && Object.keys(stated.languageColumns).length > 0)
    for (const { convention } of learnt.groups) convention.languageColumns = stated.languageColumns;

  const tables = drafted.flatMap((task) =>
    task.tables.map((table): ProposedTable => ({
      ...table,
      name: posix.basename(table.path),
      ...starterOf(table.trials, posix.basename(table.path), translations),
    })),
  );
  // The first build would write over what another exporter has left there, and take up a schema that is not its own.
  const freeFolder = (name: string, extension: string): string => {
    const isTaken = (folder: string): boolean =>
      (name === 'schemas' && settled === NOTHING_SETTLED && existsSync(join(root, folder))) ||
      tables.some(
        ({ path }) =>
          languages.some((language) => existsSync(join(root, folder, language, path + extension))) ||
          settled.outputs.has(pathKey(join(root, folder, path + extension))),
      );
    let folder = name;
    for (let n = 2; isTaken(folder); n++) folder = `${name}-${n}`;
    return folder;
  };
  const [out, schemas] = [freeFolder('build', '.json'), freeFolder('schemas', '.schema.json')];
  const tasks = drafted.map(({ input, sheet, format, path, books }): Draft['tasks'][number] => ({
    input: one(input),
    sheet: sheet ? one(sheet) : format.convention?.sheets && path.includes('{sheet}') ? '*' : undefined,
    layout: format.layout,
    convention: format.convention && asConfig(format.convention),
    key: format.layout === 'table' || undefined,
    encoding: books.some(({ workbook }) => workbook.isText) ? found.encoding : undefined,
    schema: `${schemas}/${path}.schema.json`,
    output: `${out}/${stated ? `${LANGUAGE_PLACEHOLDER}/` : ''}${path}.json`,
  }));
  return {
    tasks,
    ignore: ignoredBy(drafted, found, learnt, settled),
    schemas: new Map(
      tables.flatMap(({ path, schema }) => (schema ? [[`${schemas}/${path}.schema.json`, schema]] : [])),
    ),
    tables,
    out,
    locales: stated?.locales,
  };
}

const one = (items: string[]): string | string[] => (items.length === 1 ? items[0]! : items);

/** Says in a convention that only first sheets are data, where that is so. Gives the later sheets that are data too. */
function keepToFirstSheets(books: readonly SurveyedBook[], { groups, trials }: Learnt): Set<Trial> {
  const later = new Set<Trial>();
  for (const { sheets, convention } of groups) {
    const own = new Set(sheets.map(({ book }) => book));
    const scratch = books.flatMap((book) =>
      own.has(book) ? book.sheets.filter((sheet) => !sheet.isFirst && !trials.has(sheet)) : [],
    );
    const earlierOf = (sheet: Surveyed): Trial[] =>
      sheet.book.sheets.slice(0, sheet.book.sheets.indexOf(sheet)).flatMap((other) => trials.get(other) ?? []);
    const behind = sheets.filter((sheet) => trials.has(sheet) && earlierOf(sheet).length > 0);
    const copies = behind.filter((sheet) => earlierOf(sheet).some((other) => isWorkingCopy(trials.get(sheet)!, other)));
    const exceptions = behind.filter((sheet) => !copies.includes(sheet));
    const isRule =
      new Set(scratch.map(({ name }) => name)).size > 2 || new Set(scratch.map(({ book }) => book)).size * 2 > own.size;
    const isBrokenOften =
      new Set(exceptions.map(({ book }) => book)).size > Math.min(scratch.length, own.size) * MOST_SPLIT;
    if (scratch.length <= MUCH_SCRATCH || !isRule || isBrokenOften) continue;
    convention.sheets = 'first';
    for (const sheet of copies) trials.delete(sheet);
    if (exceptions.length <= MOST_NAMED) for (const sheet of exceptions) later.add(trials.get(sheet)!);
  }
  return later;
}

/** Among much scratch, an unnamed sheet that mostly repeats the columns and the ids of an earlier one is a copy of it. */
function isWorkingCopy({ sheet, columns, records }: Trial, original: Trial): boolean {
  const id = idColumnOf(columns) ?? columns[0] ?? '';
  const ids = new Set(original.records.map((record) => getOwn(record, id)));
  return (
    UNNAMED_SHEET.test(sheet.name.trim()) &&
    columns.filter((name) => original.columns.includes(name)).length >= columns.length * 0.75 &&
    records.filter((record) => ids.has(getOwn(record, id))).length * 2 >= records.length
  );
}

/** What the new tasks would read, and should not. */
function ignoredBy(
  tasks: readonly DraftTask[],
  { books, faults }: Survey,
  { trials, obstacles }: Learnt,
  settled: Settled,
): Ignored[] {
  const readers = new Map(tasks.flatMap((task) => (task.sheet ? [] : task.books.map((book) => [book, task] as const))));
  const isNew = (file: string): boolean => !settled.files.includes(file);
  const ignored: Ignored[] = faults.flatMap(({ file, message }) =>
    isNew(file!) ? { entry: file!, reason: message } : [],
  );
  const byName = new Map<string, string[]>();
  for (const book of books.filter(({ file }) => isNew(file))) {
    const task = readers.get(book);
    if (!task) {
      const reason = book.sheets.map((sheet) => obstacles.get(sheet)).find(Boolean);
      ignored.push({ entry: book.file, reason });
      continue;
    }
    const read = new Set(task.tables.flatMap((table) => table.trials.map(({ sheet }) => sheet)));
    const { convention } = task.format;
    const readsFirst = convention?.sheets === 'first' && !task.path.includes('{sheet}');
    const order = book.workbook.sheets.map(({ name }) => name);
    const isMet = (name: string): boolean =>
      !readsFirst || order.indexOf(name) < order.indexOf([...read].find((sheet) => sheet.book === book)!.name);
    for (const sheet of book.sheets.filter((found) => !read.has(found) && isMet(found.name))) {
      if (obstacles.has(sheet)) ignored.push({ entry: entryOf(sheet), reason: obstacles.get(sheet) });
      else ensure(byName, sheet.name.trim(), () => []).push(entryOf(sheet));
    }
    const isPassedOver = (name: string): boolean =>
      convention !== undefined && book.workbook.sheets.some((info) => info.name === name && info.isBlank === true);
    for (const name of readsFirst || task.path.includes('{sheet}')
      ? book.blanks.filter((blank) => isMet(blank) && !isPassedOver(blank))
      : [])
      ensure(byName, name.trim(), () => []).push(`${book.file}/${name.trim()}`);
  }
  const inUse = new Set([...trials.keys()].map(({ name }) => pathKey(name.trim())));
  const isEverywhere = (name: string, entries: readonly string[]): boolean =>
    entries.length > 2 && settled === NOTHING_SETTLED && !inUse.has(pathKey(name)) && /^[\p{L}\p{N} _-]+$/u.test(name);
  return [
    ...[...byName].flatMap(([name, entries]) =>
      (isEverywhere(name, entries) ? [`**/*.*/${name}`] : entries).map((entry) => ({ entry })),
    ),
    ...ignored,
  ];
}
