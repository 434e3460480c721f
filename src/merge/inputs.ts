// Opens the three files, whatever their names, and finds the tasks that read them.
import { DISK, statOf } from '../files/file-system.js';
import { InputError } from '../model/diagnostic.js';
import { DEFAULT_LIMITS } from '../model/limits.js';
import type { Project, Recipe } from '../model/project.js';
import { Scanner } from '../front-ends/scanner.js';
import { openWorkbook } from '../read/open.js';
import { m } from '../words/message.js';
import { loadText, type TextBook } from './csv.js';
import { loadXlsx, type XlsxBook } from './xlsx/book.js';

export interface Tasks {
  /** The workbook that the config knows. */
  path?: string;
  recipeOf(sheet: string): Recipe | undefined;
  first?: Recipe;
}

/** The tasks for one of `paths`. Git's temporary files have no name to go by, but its working copy still holds our version. */
export function tasksFor(project: Project | undefined, paths: readonly string[], ours: Buffer): Tasks {
  const tables = project
    ? new Scanner(project).plan(project, { isStarting: true, isOutOfPatience: true, busy: new Set() }).tables
    : [];
  const known = [...new Set(tables.flatMap(({ files }) => [...files.values()]))];
  const path =
    paths.find((found) => known.includes(found)) ??
    known.find((found) => statOf(DISK, found)?.size === ours.length && DISK.read(found).equals(ours));
  const recipes = new Map(
    tables
      .toReversed()
      .flatMap(({ sources, files, recipe }) =>
        sources.flatMap(({ file, sheet }) => (files.get(file) === path ? [[sheet, recipe] as const] : [])),
      ),
  );
  return { path, recipeOf: (sheet) => recipes.get(sheet), first: [...recipes.values()][0] };
}

export function loadBook(
  bytes: Buffer,
  path: string,
  encoding: string | undefined,
  limits = DEFAULT_LIMITS,
): XlsxBook | TextBook {
  const workbook = openWorkbook(bytes, path, {
    limits,
    encoding,
    isText: !/\.(xls.?|ods)$/i.test(path),
  });
  if (workbook.isText) return loadText(bytes, workbook, path, encoding);
  // Only the .xlsx reader has a table of strings.
  if (workbook.digestStrings) return loadXlsx(bytes, workbook);
  throw new InputError('merge-conflict', m('merge.unsupportedFormat'), m('merge.unsupportedFormatHint'));
}
