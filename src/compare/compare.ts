import { readFileSync } from 'node:fs';
import { openFile } from '../build/books.js';
import { Folders } from '../build/folders.js';
import { Inputs } from '../build/inputs.js';
import { checkSchemas } from '../build/project-checks.js';
import { selectSheets } from '../build/sheets.js';
import { resolveConfig } from '../config/resolve.js';
import type { TaskConfig } from '../config/types.js';
import { Converter } from '../convert/converter.js';
import { guessLayout } from './guess.js';
import { ensure } from '../model/json.js';
import type { Project } from '../model/project.js';
import type { Report } from '../model/report.js';
import type { Workbook } from '../read/workbook.js';
import { Revision } from './git.js';
import { compareSnapshots, type Sources, takeSnapshot } from './snapshot.js';

export type LayoutOptions = Pick<TaskConfig, 'layout' | 'key' | 'encoding'>;

async function compare(project: Project, before: Sources, after: Sources, mayLackSheets: boolean): Promise<Report> {
  const converter = new Converter();
  checkSchemas(project, converter);
  const old = await takeSnapshot(project, before, converter, { isOld: true, mayLackSheets: true });
  return compareSnapshots(old, await takeSnapshot(project, after, converter, { isOld: false, mayLackSheets }));
}

/** The project's workbooks now against those of a commit, both read by today's config. */
export function compareWithRevision(project: Project, name: string): Promise<Report> {
  const sourcesIn = (folders: Folders, read: (path: string) => Buffer): Sources => {
    const inputs = new Inputs(project.root, folders);
    const files = new Map<string, Buffer>();
    return (task) =>
      new Map(
        [...inputs.filesOf(project, task)].map(([path, found]) => [
          path,
          { ...found, bytes: ensure(files, path, () => read(path)) },
        ]),
      );
  };
  const revision = new Revision(project.root, name);
  return compare(
    project,
    sourcesIn(revision, (path) => revision.read(path)),
    sourcesIn(new Folders(), (path) => readFileSync(path)),
    false,
  );
}

/** Two workbooks, read by the config's tasks for either of them, or else sheet by sheet as each looks. */
export function compareFiles(
  paths: readonly [string, string],
  cwd: string,
  configured: Project | undefined,
  options: LayoutOptions,
): Promise<Report> {
  const [old, next] = paths.map((path) => openFile(cwd, path, options.encoding)) as [
    ReturnType<typeof openFile>,
    ReturnType<typeof openFile>,
  ];
  const inputs = configured && options.layout === undefined ? new Inputs(configured.root, new Folders()) : undefined;
  const readers = (path: string): Project['tasks'] =>
    inputs ? configured!.tasks.filter((task) => inputs.filesOf(configured!, task).has(path)) : [];
  // Both sides go under one path, so that their tables pair up.
  const path = paths.findLast((found) => readers(found).length > 0) ?? paths[1];
  const tasks = readers(path);
  const project =
    tasks.length > 0
      ? { ...configured!, tasks }
      : resolveConfig({ tasks: guessTasks(path, [next.workbook, old.workbook], options) }, { root: cwd });
  const sideOf =
    (bytes: Buffer): Sources =>
    (task) =>
      new Map([[path, { folder: '', isNamed: true, ...inputs?.filesOf(project, task).get(path), bytes }]]);
  return compare(project, sideOf(old.bytes), sideOf(next.bytes), true);
}

function guessTasks(input: string, workbooks: readonly Workbook[], options: LayoutOptions): TaskConfig[] {
  const tasks = new Map<string, TaskConfig>();
  for (const workbook of workbooks[0]!.isText ? workbooks.slice(0, 1) : workbooks) {
    for (const { sheet } of selectSheets({ recipe: { layout: options.layout ?? 'table' } }, workbook.sheets).chosen) {
      const holders = workbooks.flatMap((found) =>
        found.isText
          ? [[found, found.sheets[0]!.name] as const]
          : found.sheets.some(({ name }) => name === sheet)
            ? [[found, sheet] as const]
            : [],
      );
      const guess = (): LayoutOptions => {
        const [first, ...rest] = holders.map(([found, name]) => guessLayout(found.read(name)));
        // A key that only one side has would be an error on the other.
        return {
          layout: first?.layout ?? 'raw',
          key: rest.every((other) => other?.key === first?.key) ? first?.key : undefined,
        };
      };
      ensure(tasks, sheet, () => ({
        input,
        sheet,
        name: sheet,
        ...options,
        ...(options.layout === undefined && guess()),
      }));
    }
  }
  return [...tasks.values()];
}
