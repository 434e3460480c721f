import { dirname, join } from 'node:path';
import { DISK, type FileSystem } from '../files/file-system.js';
import { ProjectFiles } from '../luban/project/files.js';
import { LubanPlanner } from '../luban/project/planner.js';
import { type Diagnostic, error, warning } from '../model/diagnostic.js';
import { ensure } from '../model/json.js';
import { shownPath } from '../model/paths.js';
import type { Project, Task } from '../model/project.js';
import { show } from '../model/text.js';
import { type Book, Books, type BookView, type Survey } from './books.js';
import { skipCopies } from './copies.js';
import type { Remembered } from '../files/file-memo.js';
import { Folders } from '../files/folders.js';
import { t } from '../words/phrase.js';
import { type Match, Inputs } from './inputs.js';
import { fillsOnDisk } from './on-disk.js';
import { planTables, type TaskInputs } from './tables.js';
import type { Plan } from './planned.js';
import { findUnread, unreadByLuban } from './unread.js';

/** Looks at the disk and says which tables there are. It reads only the folders and workbooks that have changed. */
export class Scanner {
  readonly folders: Folders;
  readonly books: Books;
  private readonly inputs: Inputs;
  private readonly luban = new LubanPlanner();
  /** What each glob matched last. A file that has left it may only be between the two renames of a save. */
  private matched = new Map<string, string[]>();

  constructor(
    { root, limits }: Project,
    remembered: Iterable<[string, Remembered<Book>]> = [],
    files: FileSystem = DISK,
  ) {
    this.folders = new Folders(files);
    this.books = new Books(limits, remembered, files);
    this.inputs = new Inputs(root, this.folders);
  }

  plan(project: Project, survey: Survey): Plan {
    const views = new Map<string, BookView>();
    const look = (path: string, isWorkbook = true): BookView =>
      ensure(views, path, () => this.books.look(path, survey, isWorkbook));
    const matched = new Map<string, string[]>();
    const warnings = new Map<string, Diagnostic>();

    const inputsOf = (task: Task): TaskInputs => {
      const found: TaskInputs = { books: new Map(), faults: [] };
      for (const pattern of task.inputs.filter((input) => !input.startsWith('!'))) {
        const matches = this.inputs.expand(pattern);
        const { conflicted, named } = matches;
        const files = survey.isLenient ? matches.files.filter((path) => this.folders.kindOf(path)) : matches.files;
        const take = (path: string): Match | undefined => this.inputs.take(project, task, path, matches);
        const present = new Set(files);
        const gone = named === undefined ? (this.matched.get(pattern) ?? []).filter((path) => !present.has(path)) : [];
        // When a glob has lost all its files, their tables stay and fail, so that nothing is removed.
        const all = [...files, ...gone.filter((path) => files.length === 0 || look(path).unsettled)];
        matched.set(pattern, all);
        for (const path of all) {
          const how = take(path);
          if (how && !found.books.has(path)) found.books.set(path, { ...look(path), ...how });
          else if (how?.isNamed) found.books.get(path)!.isNamed = true;
        }
        const unlisted = matches.unlisted?.filter(([folder]) => take(join(folder, '*'))) ?? [];
        for (const [folder, code] of unlisted) {
          const hint = t('Check its permissions, or leave it out with an entry in `ignore`.');
          found.faults.push(
            error('unreadable-file', t('The folder cannot be listed: {0}', code), hint, {
              file: shownPath(project.root, folder),
            }),
          );
        }
        if (all.length + unlisted.length === 0 && !survey.isLenient) {
          const hint = t("Check the task's `input`; it is relative to the config.");
          found.faults.push(
            error('missing-input', t('No workbook matches {0}', show(pattern)), hint, { file: pattern }),
          );
        }
        for (const path of conflicted.filter(take)) {
          const hint = t('Carry its changes over into the real workbook, and delete it.');
          const place = { file: shownPath(project.root, path) };
          warnings.set(path, warning('conflicted-copy', t("A sync tool's conflicted copy is skipped"), hint, place));
        }
      }
      return found;
    };

    const inputs = new Map(project.tasks.map((task) => [task, inputsOf(task)]));
    this.matched = matched;
    const copies = skipCopies(project.root, inputs);
    const ofTasks = new Map([...views].filter(([path]) => !copies.has(path)));
    const luban =
      project.luban &&
      this.luban.plan(
        project,
        project.luban,
        new ProjectFiles(project.root, project.limits, this.folders, this.books, look),
      );
    this.books.waitOnlyFor(new Set(views.keys()));
    const ignored = this.inputs.ignored(project.ignore);
    const plan = planTables(project, inputs, luban, ignored, (output) => fillsOnDisk(output, this.folders));
    if (project.ignore) {
      const neighbours = [...new Set([...ofTasks.keys()].map(dirname))]
        .flatMap((folder) => this.inputs.beside(folder))
        .filter((path) => ofTasks.has(path) || !views.has(path));
      plan.diagnostics = [...plan.diagnostics, ...findUnread(project, ignored, plan.tables, ofTasks, neighbours)];
    }
    const unread = luban?.workbooks?.filter((path) => !views.has(path)) ?? [];
    plan.diagnostics.push(...unreadByLuban(project.root, ignored, unread), ...warnings.values(), ...copies.values());
    return survey.isLenient ? withoutMissing(plan) : plan;
  }
}

function withoutMissing(plan: Plan): Plan {
  const counts = ({ code }: Diagnostic): boolean => code !== 'missing-sheet';
  const tables = plan.tables.map((table) => ({ ...table, faults: table.faults.filter(counts) }));
  return {
    ...plan,
    tables: tables.filter(({ sources, faults }) => sources.length + faults.length > 0),
    diagnostics: plan.diagnostics.filter(counts),
  };
}
