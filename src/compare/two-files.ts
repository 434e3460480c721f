import { parse } from 'node:path';
import { resolveConfig } from '../config/resolve.js';
import type { TaskConfig } from '../config/types.js';
import { selectSheets } from '../plan/sheets.js';
import { openFile } from '../plan/books.js';
import { Scanner } from '../front-ends/scanner.js';
import { DISK, type FileSystem } from '../files/file-system.js';
import { shownPath } from '../model/paths.js';
import type { Project } from '../model/project.js';
import type { Report } from '../model/report.js';
import { fold } from '../model/text.js';
import type { Workbook } from '../read/workbook.js';
import { compare, type Side } from './compare.js';
import { guessLayout } from './guess.js';

export type LayoutOptions = Pick<TaskConfig, 'layout' | 'key' | 'encoding'>;

interface File {
  path: string;
  bytes: Buffer;
  workbook: Workbook;
}

/** The disk, with one file's content in place of another's. */
function withStandIn(path: string, { bytes, workbook }: File): FileSystem {
  const stat = {
    kind: 'file',
    stamp: 'stand-in',
    isSure: true,
    size: bytes.length,
    changedAt: 0,
    isText: workbook.isText,
  } as const;
  return {
    stat: (asked) => (asked === path ? stat : DISK.stat(asked)),
    list: (folder) => DISK.list(folder),
    read: (asked) => (asked === path ? bytes : DISK.read(asked)),
  };
}

/** Two workbooks, read by the config's tasks for either of them, or else sheet by sheet as each looks. */
export function compareFiles(
  paths: readonly [string, string],
  cwd: string,
  project: Project | undefined,
  options: LayoutOptions,
): Promise<Report> {
  const [old, next] = paths.map((path): File => ({ path, ...openFile(cwd, path, options.encoding) })) as [File, File];
  const plan =
    project && options.layout === undefined
      ? new Scanner(project).plan(project, { isStarting: true, isOutOfPatience: true, busy: new Set() })
      : undefined;
  const path = paths.findLast((found) => plan?.tables.some(({ files }) => [...files.values()].includes(found)));
  if (path === undefined) return compare({ ...guessSides(old, next, cwd, options), subject: () => true });
  const shown = (found: string): string => shownPath(project!.root, found).normalize('NFC');
  const sideOf = (file: File): Side => ({
    project: project!,
    files: withStandIn(path, file),
    standIn: [shown(path), shown(file.path)],
  });
  return compare({
    old: sideOf(old),
    next: sideOf(next),
    subject: ({ files }) => [...files.values()].includes(path),
    pairsLoosely: old.workbook.isText !== next.workbook.isText,
  });
}

/** A task for each sheet of each file. A text file stands for the other's sheet of its name, or else for its first. */
function guessSides(old: File, next: File, root: string, options: LayoutOptions): { old: Side; next: Side } {
  const sheetsOf = ({ workbook }: File): string[] =>
    workbook.isText
      ? [workbook.sheets[0]!.name]
      : selectSheets({ recipe: { layout: options.layout ?? 'table' } }, workbook.sheets).chosen.map(
          ({ sheet }) => sheet,
        );
  const names = sheetsOf(next.workbook.isText && !old.workbook.isText ? old : next);
  /** Each table's name, and its sheet in this file. */
  const tablesOf = (file: File): Map<string, string> =>
    new Map(
      sheetsOf(file).map((sheet) => [
        file.workbook.isText
          ? (names.find((name) => fold(name) === fold(parse(file.path).name)) ?? names[0] ?? sheet)
          : sheet,
        sheet,
      ]),
    );
  const guess = (name: string): LayoutOptions => {
    const [first, ...rest] = [next, old].flatMap((file) =>
      tablesOf(file).has(name) ? [guessLayout(file.workbook.read(tablesOf(file).get(name)!))] : [],
    );
    // A key that only one side has would be an error on the other.
    return {
      layout: first?.layout ?? 'raw',
      key: rest.every((other) => other?.key === first?.key) ? first?.key : undefined,
    };
  };
  const guesses = new Map(
    [...tablesOf(next).keys(), ...tablesOf(old).keys()].map((name) => [
      name,
      options.layout === undefined ? guess(name) : {},
    ]),
  );
  const sideOf = (file: File): Side => {
    const tasks = [...tablesOf(file)].map(([name, sheet]): TaskConfig => ({
      input: file.path,
      sheet,
      name,
      ...options,
      ...guesses.get(name),
    }));
    return { project: resolveConfig({ tasks }, { root }), files: withStandIn(file.path, file) };
  };
  return { old: sideOf(old), next: sideOf(next) };
}
