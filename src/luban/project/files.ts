import { join } from 'node:path';
import type { Folders } from '../../files/folders.js';
import { type Diagnostic, diagnosticOf, error, InputError } from '../../model/diagnostic.js';
import type { Limits } from '../../model/limits.js';
import { resolvePath, shownPath } from '../../model/paths.js';
import { compareText, fold } from '../../model/text.js';
import type { Books, BookView } from '../../plan/books.js';
import { missingSheet } from '../../plan/sheets.js';
import { openWorkbook } from '../../read/open.js';
import type { SheetInfo, Workbook } from '../../read/workbook.js';
import { m } from '../../words/message.js';

export const SHEETS = /\.(xlsx|xlsm|xls|csv|tsv)$/i;
const LEFT_OUT = /^[._~]|\.meta$/;

/** One file that an entry such as `Sheet@dir/book.xlsx` stands for. */
export interface Source {
  path: string;
  file: string;
  /** The text before the `@`. */
  part?: string;
  view: BookView;
  /** Those that the entry means. A file that is no workbook has one, without a name. */
  sheets: SheetInfo[];
  faults: Diagnostic[];
}

/** The files of a Luban project, as one plan sees them. */
export class ProjectFiles {
  /** The folders that could not be listed. */
  readonly faults: Diagnostic[] = [];

  constructor(
    private readonly root: string,
    private readonly limits: Limits,
    private readonly folders: Folders,
    private readonly books: Books,
    private readonly look: (path: string, isWorkbook: boolean) => BookView,
  ) {}

  /** In any letter case, as the project may have been made on Windows. */
  find(base: string, name: string): string {
    const path = resolvePath(base, name);
    return this.folders.find(path) ?? path;
  }

  isFolder(path: string): boolean {
    return this.folders.kindOf(path) === 'folder';
  }

  /** The files below a folder, in Luban's order. */
  walk(folder: string, visited = new Set<string>()): string[] {
    const listing = this.folders.list(folder);
    if (!listing || visited.has(listing.identity)) return [];
    if (listing.fault)
      this.faults.push(
        error(
          'unreadable-file',
          m('luban.unreadableFolder', { reason: listing.fault }),
          m('luban.unreadableFolderHint'),
          {
            file: shownPath(this.root, folder),
          },
        ),
      );
    visited.add(listing.identity);
    const within = (names: readonly string[]): string[] =>
      names.flatMap((name) => (LEFT_OUT.test(name) ? [] : join(folder, name)));
    const sortKey = (path: string): string => path.replaceAll('\\', '/');
    return [
      ...within(listing.files),
      ...within(listing.folders).flatMap((inner) => this.walk(inner, visited)),
    ].toSorted((a, b) => compareText(sortKey(a), sortKey(b)));
  }

  /** Of a folder, only the files that are `wanted`. */
  sources(base: string, entry: string, wanted: RegExp): Source[] {
    const [, folder = '', part, rest = entry] = /^([^@]*[\\/])?([^@\\/]*)@(.*)$/.exec(entry) ?? [];
    const path = this.find(base, folder + rest);
    const paths = this.isFolder(path) ? this.walk(path).filter((found) => wanted.test(found)) : [path];
    return paths.map((found) => this.source(found, part));
  }

  source(path: string, part?: string): Source {
    const view = this.look(path, SHEETS.test(path));
    const file = shownPath(this.root, path).normalize('NFC');
    const all = view.sheets ?? [];
    const named = all.find(({ name }) => name === part) ?? all.find(({ name }) => fold(name) === fold(part ?? ''));
    const sheets = part === undefined || view.isText ? all : named ? [named] : [];
    const problem =
      view.fault ??
      (view.sheets && sheets.length === 0
        ? missingSheet(
            part ?? '*',
            all.map(({ name }) => name),
          )
        : undefined);
    const hint = problem?.code === 'missing-input' ? m('luban.missingInputHint') : problem?.hint;
    return {
      path,
      file,
      part,
      view,
      sheets,
      faults: problem ? [error(problem.code, problem.message, hint, { file })] : [],
    };
  }

  /** Caches what `read` returns for each version of a file. While the file is unreadable, the last result is used. */
  learn<T>(source: Source, topic: string, read: (bytes: Buffer, open: () => Workbook) => T): T | undefined {
    const { path, file, part, view } = source;
    const known = this.books.learn<{ value?: T; fault?: Diagnostic }>(
      path,
      view,
      `${topic} ${part} ${file}`,
      (bytes) => {
        try {
          return {
            value: read(bytes, () =>
              openWorkbook(bytes, path, { limits: this.limits, encoding: 'auto', isText: view.isText }),
            ),
          };
        } catch (thrown) {
          if (!(thrown instanceof InputError)) throw thrown;
          return { fault: diagnosticOf(thrown, { file }) };
        }
      },
    );
    if (known?.fault) source.faults.push(known.fault);
    return known?.value;
  }
}
