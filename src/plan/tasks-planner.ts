import { dirname, join } from 'node:path';
import { type Diagnostic, error, warning } from '../model/diagnostic.js';
import { ensure } from '../model/json.js';
import { isCatalog } from '../model/locales.js';
import { shownPath } from '../model/paths.js';
import type { Task } from '../model/project.js';
import { show } from '../model/text.js';
import { m } from '../words/message.js';
import type { BookView } from './books.js';
import { skipCopies } from './copies.js';
import type { Planned, Planner, Scan } from './front-end.js';
import type { Match } from './inputs.js';
import { fillsOnDisk } from './on-disk.js';
import type { Plan } from './planned.js';
import { addTaskTables, type TaskInputs } from './tables.js';
import { findUnread } from './unread.js';

/** Finds the workbooks that the config's tasks match, and plans their tables. */
export class TasksPlanner implements Planner {
  /** What each glob matched last. A file that has left it may only be between the two renames of a save. */
  private matched = new Map<string, string[]>();

  addTables(plan: Plan, scan: Scan): Planned {
    const { project, survey, ignored } = scan;
    const views = new Map<string, BookView>();
    const look = (path: string): BookView => ensure(views, path, () => scan.look(path));
    const matched = new Map<string, string[]>();
    const warnings = new Map<string, Diagnostic>();

    const inputsOf = (task: Task): TaskInputs => {
      const found: TaskInputs = { books: new Map(), faults: [] };
      for (const pattern of task.inputs.filter((input) => !input.startsWith('!'))) {
        const matches = scan.inputs.expand(pattern);
        const { conflicted, named } = matches;
        const files = survey.isLenient ? matches.files.filter((path) => scan.folders.kindOf(path)) : matches.files;
        const take = (path: string): Match | undefined => scan.inputs.take(project, task, path, matches);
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
          const hint = m('plan.folderUnreadableHint');
          found.faults.push(
            error('unreadable-file', m('plan.folderUnreadable', { reason: code }), hint, {
              file: shownPath(project.root, folder),
            }),
          );
        }
        if (all.length + unlisted.length === 0 && !survey.isLenient) {
          const hint = m('plan.noWorkbookMatchesHint');
          found.faults.push(
            error('missing-input', m('plan.noWorkbookMatches', { pattern: show(pattern) }), hint, { file: pattern }),
          );
        }
        for (const path of conflicted.filter(take)) {
          const hint = m('plan.conflictedCopyHint');
          const place = { file: shownPath(project.root, path) };
          warnings.set(path, warning('conflicted-copy', m('plan.conflictedCopy'), hint, place));
        }
      }
      return found;
    };

    const inputs = new Map(project.tasks.map((task) => [task, inputsOf(task)]));
    this.matched = matched;
    const copies = skipCopies(project.root, inputs);
    const ofTasks = new Map([...views].filter(([path]) => !copies.has(path)));
    const addLeftBehind = addTaskTables(plan, project, inputs, ignored, (output) => fillsOnDisk(output, scan.folders));
    return {
      inputs: [...inputs.values()].flatMap(({ books }) => [...books.keys()]),
      finish: (reserved) => {
        addLeftBehind(reserved);
        if (project.ignore) {
          const neighbours = [...new Set([...ofTasks.keys()].map(dirname))]
            .flatMap((folder) => scan.inputs.beside(folder))
            .filter((path) => ofTasks.has(path) || !(scan.wasLookedAt(path) || isCatalog(project.locales, path)));
          plan.diagnostics = [...plan.diagnostics, ...findUnread(project, ignored, plan.tables, ofTasks, neighbours)];
        }
        plan.diagnostics.push(...warnings.values(), ...copies.values());
      },
    };
  }
}
