import { type Diagnostic, notice } from '../model/diagnostic.js';
import { ensure } from '../model/json.js';
import { pathKey, shownPath } from '../model/paths.js';
import type { Project } from '../model/project.js';
import type { BookView } from './books.js';
import type { Exclusions } from '../files/patterns.js';
import { t } from '../words/phrase.js';
import type { PlannedTable } from './planned.js';
import { isNoteSheet } from './sheets.js';

const HINT = t('If that is not meant, add a task, or run `xlsx2json init` again.');
const IGNORED = t("If that is not meant, take the entry out of the config's `ignore`.");

/** What lies beside the tables and is not built: a designer who has added it would wait for its output in vain. */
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
      notice('unread-sheet', t('No task reads this sheet'), ignored.hasSheet(file, sheet) ? IGNORED : HINT, {
        file,
        sheet,
      }),
    );
  });
  const workbooks = neighbours
    .filter((path) => !books.has(path) && !/[\\/]#[^\\/]*$/.test(path))
    .map((path) => shownPath(root, path))
    .map((file) =>
      notice('unread-workbook', t('No task reads this workbook'), ignored.hasFile(file) ? IGNORED : HINT, { file }),
    );

  // A renamed workbook leaves its schema behind, and is then built without its rules.
  const used = tables.flatMap(({ recipe }) => recipe.schemaFile ?? []);
  const isUsed = new Set(used.map(pathKey));
  const referred = new Set(tables.flatMap(({ recipe }) => recipe.schemaParts ?? []));
  const schemas = tasks
    .flatMap(({ schemas: found }) => [...(found?.recipes.values() ?? [])])
    .flatMap(({ schemaFile: file }) => (isUsed.has(pathKey(file!)) || referred.has(file!) ? [] : file!))
    .map((file) =>
      notice(
        'unused-schema',
        t('No table has this schema'),
        t('If its workbook or sheet was renamed, rename it too.'),
        {
          file,
        },
      ),
    );
  return [...sheets, ...workbooks, ...schemas];
}
