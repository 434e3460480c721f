import { type Diagnostic, notice } from '../model/diagnostic.js';
import { ensure } from '../model/json.js';
import { pathKey, shownPath } from '../model/paths.js';
import type { Project } from '../model/project.js';
import type { BookView } from './books.js';
import type { Exclusions } from '../files/patterns.js';
import { m } from '../words/message.js';
import type { PlannedTable } from './planned.js';
import { isNoteSheet } from './sheets.js';

const HINT = m('plan.unreadHint');
const IGNORED = m('plan.ignoredHint');

/** Reports the sheets and workbooks that no task reads, so that a designer who added one does not wait for its output. */
export function findUnread(
  { root, tasks }: Project,
  ignored: Exclusions,
  tables: readonly PlannedTable[],
  books: ReadonlyMap<string, BookView>,
  neighbours: readonly string[],
): Diagnostic[] {
  const read = new Map<string, Set<string>>();
  for (const { file, sheet, children } of tables.flatMap(({ sources }) => sources))
    for (const name of [sheet, ...children]) ensure(read, file, () => new Set<string>()).add(name);

  const sheets = [...books].flatMap(([path, view]) => {
    const file = shownPath(root, path).normalize('NFC');
    const unread = (view.sheets ?? []).filter(
      ({ name, isBlank }) => !isBlank && !isNoteSheet(name) && !read.get(file)?.has(name),
    );
    return unread.map(({ name: sheet }) =>
      notice('unread-sheet', m('plan.unreadSheet'), ignored.hasSheet(file, sheet) ? IGNORED : HINT, {
        file,
        sheet,
      }),
    );
  });
  const workbooks = neighbours
    .filter((path) => !books.has(path) && !/[\\/]#[^\\/]*$/.test(path))
    .map((path) => shownPath(root, path))
    .map((file) =>
      notice('unread-workbook', m('plan.unreadWorkbook'), ignored.hasFile(file) ? IGNORED : HINT, { file }),
    );

  // A renamed workbook leaves its schema behind, and is then built without its rules.
  const used = tables.flatMap(({ recipe }) => recipe.schemaFile ?? []);
  const isUsed = new Set(used.map(pathKey));
  const referred = new Set(tables.flatMap(({ recipe }) => recipe.schemaParts ?? []));
  const schemas = tasks
    .flatMap(({ schemas: found }) => [...(found?.recipes.values() ?? [])])
    .flatMap(({ schemaFile: file }) => (isUsed.has(pathKey(file!)) || referred.has(file!) ? [] : file!))
    .map((file) =>
      notice('unused-schema', m('plan.unusedSchema'), m('plan.unusedSchemaHint'), {
        file,
      }),
    );
  return [...sheets, ...workbooks, ...schemas];
}
