// Covers tables with few tasks: a glob for the workbooks of the usual kind, so that a new one follows them, and lists for the rest.
import { posix } from 'node:path';
import type { OutputOptions } from '../../config/types.js';
import { type Convention, markOf } from '../../model/convention.js';
import { ensure } from '../../model/json.js';
import { pathKey } from '../../model/paths.js';
import { fillPlaceholders, PLACEHOLDER } from '../../model/placeholders.js';
import type { SchemaObject } from '../../model/schema.js';
import { compareText } from '../../model/text.js';
import { fillPath, safeName, stemOf } from '../../plan/naming.js';
import { type Draft, entryOf } from '../draft.js';
import type { SurveyedBook, Survey, Surveyed } from '../survey.js';
import { asConfig } from '../candidates.js';
import { asInput, isBelow } from '../tasks.js';
import { byFrequency } from './candidates.js';
import { type Entry, fillOf } from './entries.js';

/** With more folders than this, one glob stands for all that is below their parent. */
const MOST_FOLDERS = 3;

interface Task {
  input: string[];
  /** Where it names its sheets, it reads no others. */
  sheets?: string[];
  entries: Entry[];
  /** Whether its glob matches a file. */
  matches?: (file: string) => boolean;
}

export interface Drafted extends Pick<Draft, 'tasks' | 'ignore' | 'schemas'> {
  /** The tables of each task. */
  entries: Entry[][];
}

const kindOf = ({ reading, outputs }: Entry): string => JSON.stringify([reading, outputs]);
const templateOf = ({ outputs: [first] }: Entry): string => [first!.path, first!.wrap].flat().join('/');
const booksOf = (entries: readonly Entry[]): SurveyedBook[] => [
  ...new Set(entries.flatMap(({ sheets }) => sheets.map(({ book }) => book))),
];
const one = <T>(items: T[]): T | T[] => (items.length === 1 ? items[0]! : items);
/** A task reads a workbook with such a name only if it names it. */
const isSwitchedOff = ({ sheets, reading }: Entry): boolean =>
  sheets.some(
    ({ book: { file } }) =>
      /^[#!]/.test(stemOf(file)) || markOf(reading.convention?.marks?.books, stemOf(file)) === 'drop',
  );

export class SwitchDrafter {
  private readonly tasks: Task[] = [];

  /** `top` is the folder that all the workbooks are below, and `schemas` the one for their schemas. */
  constructor(
    private readonly found: Survey,
    private readonly top: string,
    private readonly schemas: string,
  ) {}

  draft(entries: readonly Entry[]): Drafted {
    const kinds = new Map<string, Entry[]>();
    for (const entry of entries) ensure(kinds, kindOf(entry), () => []).push(entry);
    // Each workbook is read by default by one task at most, the largest that has a table in it. Others name their sheets.
    const taken = new Set<SurveyedBook>();
    for (const group of [...kinds.values()].toSorted((a, b) => b.length - a.length)) {
      const isFanned = templateOf(group[0]!).search(PLACEHOLDER) >= 0;
      const free = group.filter(
        (entry) =>
          (isFanned || entry.sheets.length > 1) &&
          !isSwitchedOff(entry) &&
          !booksOf([entry]).some((book) => taken.has(book)),
      );
      if (free.length > 0) this.addByDefault(free, isFanned);
      this.addNamed(group.filter((entry) => !free.includes(entry)));
      for (const book of booksOf(free)) taken.add(book);
    }
    for (const task of this.tasks.filter(({ matches }) => matches)) {
      const own = booksOf(task.entries);
      task.input.push(
        ...[...taken].filter((book) => task.matches!(book.file) && !own.includes(book)).map(({ file }) => `!${file}`),
      );
    }
    const conventions = this.conventions();
    const schemas = new Map<string, SchemaObject | undefined>();
    return {
      tasks: this.tasks.map((task) => this.configOf(task, conventions, schemas)),
      ignore: this.ignored(conventions, taken).map((entry) => ({ entry })),
      schemas: new Map([...schemas].filter((entry): entry is [string, SchemaObject] => entry[1] !== undefined)),
      entries: this.tasks.map((task) => task.entries),
    };
  }

  private addByDefault(entries: Entry[], isFanned: boolean): void {
    const files = booksOf(entries).map(({ file }) => file);
    const folders = [...new Set(files.map((file) => posix.dirname(file)))].toSorted(compareText);
    const extensions = [...new Set(files.map((file) => posix.extname(file).slice(1).toLowerCase()))].toSorted(
      compareText,
    );
    const name = `*.${extensions.length > 1 ? `{${extensions.join()}}` : extensions[0]}`;
    const isDeep = templateOf(entries[0]!).includes('{folder}') || folders.length > MOST_FOLDERS;
    const matches = (file: string): boolean =>
      extensions.includes(posix.extname(file).slice(1).toLowerCase()) &&
      (isDeep ? isBelow(file, this.top) : folders.includes(posix.dirname(file)));
    // Two globs over one folder would both take a new workbook.
    const isFree = !this.tasks.some((task) => task.matches && (isDeep || files.some(task.matches)));
    if (isFanned && isFree && entries[0]!.reading.children === undefined) {
      const input = isDeep ? [posix.join(this.top, '**', name)] : folders.map((folder) => posix.join(folder, name));
      this.tasks.push({ input: input.map(asInput), entries, matches });
    } else
      for (const group of this.withFolders(entries))
        this.tasks.push({ input: booksOf(group).map(({ file }) => asInput(file)), entries: group });
  }

  private addNamed(entries: readonly Entry[]): void {
    const byBooks = new Map<string, Entry[]>();
    for (const entry of entries)
      ensure(
        byBooks,
        booksOf([entry])
          .map(({ file }) => file)
          .join('\n'),
        () => [],
      ).push(entry);
    for (const group of [...byBooks.values()].flatMap((found) => this.withFolders(found))) {
      const sheets = [...new Set(group.flatMap((entry) => entry.sheets.map(({ name }) => name)))];
      this.tasks.push({ input: booksOf(group).map(({ file }) => asInput(file)), sheets, entries: group });
    }
  }

  /** `{folder}` is empty for a workbook that is named outright, so it is spelt out. */
  private withFolders(entries: readonly Entry[]): Entry[][] {
    const groups = new Map<string, Entry[]>();
    for (const entry of entries) {
      const { folder } = fillOf(entry.sheets[0]!, this.top);
      const outputs = entry.outputs.map((output) => ({
        ...output,
        path: posix.join(
          '.',
          output.path.replace('{folder}', () => folder),
        ),
      }));
      ensure(groups, JSON.stringify(outputs), () => []).push({ ...entry, outputs });
    }
    return [...groups.values()];
  }

  /** One object for each convention, by its JSON. It reads only first sheets where a later one would be a draft. */
  private conventions(): Map<string, Convention> {
    const all = byFrequency(
      this.tasks.flatMap(({ entries }) => entries.flatMap(({ reading }) => reading.convention ?? [])),
    );
    return new Map(
      all.map((convention) => {
        const key = JSON.stringify(convention);
        const readers = this.tasks.filter(
          ({ sheets, entries: [first] }) => !sheets && JSON.stringify(first!.reading.convention) === key,
        );
        const hasOneEach = ({ entries }: Task): boolean =>
          booksOf(entries).length === entries.flatMap(({ sheets }) => sheets).length;
        const isByBook = ({ entries }: Task): boolean => !templateOf(entries[0]!).includes('{sheet');
        const isFirstOnly = readers.length > 0 && readers.every((task) => hasOneEach(task) && isByBook(task));
        return [key, isFirstOnly ? { ...convention, sheets: 'first' } : convention];
      }),
    );
  }

  private configOf(
    { input, sheets, entries }: Task,
    conventions: ReadonlyMap<string, Convention>,
    schemas: Map<string, SchemaObject | undefined>,
  ): Draft['tasks'][number] {
    const [{ reading, outputs }] = entries as [Entry];
    const { layout, convention, ...options } = reading;
    const isPlain = ({ path: _path, ...rest }: OutputOptions): boolean =>
      Object.values(rest).every((value) => value === undefined);
    return {
      input: one(input),
      sheet: sheets && one(sheets),
      layout,
      convention: convention && asConfig(conventions.get(JSON.stringify(convention))!),
      ...options,
      encoding: booksOf(entries).some(({ workbook }) => workbook.isText) ? this.found.encoding : undefined,
      schema: this.schemaOf(entries, schemas),
      output: one(outputs.map((output) => (isPlain(output) ? output.path : output))),
    };
  }

  /** The path of a task's schemas, where no other task has its own. It enters them in `schemas`. */
  private schemaOf(entries: readonly Entry[], schemas: Map<string, SchemaObject | undefined>): string | undefined {
    const [first] = entries as [Entry];
    const { path, wrap = [] } = first.outputs[0]!;
    const placeholders = [...new Set([path, [wrap].flat()[0]].join().match(PLACEHOLDER))];
    if (placeholders.length === 0 && !first.schema) return undefined;
    const name = placeholders.join('/') || safeName([wrap].flat()[0] ?? stemOf(path)).replaceAll(/[{}]/g, '_');
    const known = new Set([...schemas.keys()].map(pathKey));
    for (let n = 1; ; n++) {
      const template = posix.join(this.schemas, n === 1 ? '' : String(n), `${name}.schema.json`);
      const files = entries.map(({ sheets: [sheet] }) =>
        fillPath(template, fillOf(sheet!, this.top)).replaceAll('\\', '/'),
      );
      if (files.some((file) => known.has(pathKey(file)))) continue;
      for (const [
        i,
        {
          schema,
          sheets: [sheet],
        },
      ] of entries.entries()) {
        const title = fillPlaceholders(posix.basename(name), fillOf(sheet!, this.top));
        schemas.set(files[i]!, schema && { $schema: 'http://json-schema.org/draft-07/schema#', title, ...schema });
      }
      return template;
    }
  }

  /** What a task would read by default, and should not. `taken` are the workbooks that some task reads so. */
  private ignored(conventions: ReadonlyMap<string, Convention>, taken: ReadonlySet<SurveyedBook>): string[] {
    const { books, faults } = this.found;
    const files = [
      ...books.filter((book) => !taken.has(book)).map(({ file }) => file),
      ...faults.map(({ file }) => file!),
    ];
    const byName = new Map<string, string[]>();
    const inUse = new Set<string>();
    for (const { entries } of this.tasks.filter(({ sheets }) => !sheets)) {
      const read = new Set<Surveyed>(entries.flatMap(({ sheets, children }) => [...sheets, ...children]));
      const convention = conventions.get(JSON.stringify(entries[0]!.reading.convention));
      for (const book of booksOf(entries)) {
        const order = book.workbook.sheets.map(({ name }) => name);
        const end =
          convention?.sheets === 'first'
            ? order.indexOf(entries.flatMap(({ sheets }) => sheets).find((sheet) => sheet.book === book)!.name)
            : Infinity;
        const blanks = book.blanks.filter((name) => !convention || !book.workbook.sheets[order.indexOf(name)]!.isBlank);
        const unread = [...book.sheets.filter((sheet) => !read.has(sheet)).map(({ name }) => name), ...blanks];
        for (const name of unread.filter((found) => order.indexOf(found) < end))
          ensure(byName, name.trim(), () => []).push(entryOf({ book, name }));
      }
      for (const { name } of read) inUse.add(pathKey(name.trim()));
    }
    const isEverywhere = (name: string, entries: readonly string[]): boolean =>
      entries.length > 2 && !inUse.has(pathKey(name)) && /^[\p{L}\p{N} _-]+$/u.test(name);
    return [
      ...[...byName].flatMap(([name, entries]) => (isEverywhere(name, entries) ? `**/*.*/${name}` : entries)),
      ...files.filter((file) => this.tasks.some(({ matches }) => matches?.(file))),
    ];
  }
}
