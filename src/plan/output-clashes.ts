import { error } from '../model/diagnostic.js';
import { fileOf, pathKey, shownPath } from '../model/paths.js';
import type { Project } from '../model/project.js';
import { show } from '../model/text.js';
import { t } from '../words/phrase.js';
import type { PlannedTable } from './planned.js';

/** Fails the tables that would write over each other or over an input, on any system. */
export function checkOutputs(
  { root, file }: Project,
  tables: readonly PlannedTable[],
  reserved: ReadonlySet<string>,
): void {
  const claims = new Map<string, { table: PlannedTable; path: string }>();
  const shared: typeof claims = new Map();
  const origin = ({ sources: [first], name }: PlannedTable): string =>
    first ? `${first.file} › ${first.sheet}` : name;
  for (const [i, table] of tables.entries()) {
    for (const { path } of table.outputs) {
      const shown = shownPath(root, path);
      // The parts of a shared file clash only with the same part, and with an output that is the whole file.
      const [key, fileKey] = [pathKey(path), pathKey(fileOf(path))];
      const other = claims.get(key) ?? (key === fileKey ? shared.get(key) : claims.get(fileKey));
      if (!other) claims.set(key, { table, path });
      if (!other && key !== fileKey) shared.set(fileKey, { table, path });
      if (reserved.has(fileKey)) {
        table.faults.push(
          error(
            'output-conflict',
            t('The output {0} is also an input or another file of the project', shown),
            t('Write it elsewhere.'),
            { file },
          ),
        );
      }
      if (!other) continue;
      const how =
        other.path === path || pathKey(other.path) !== key
          ? `would both be written to ${shown}`
          : `would be written to ${shownPath(root, other.path)} and ${shown}, which differ only in case`;
      const [first] = table.sources;
      const fault =
        other.table.task === table.task
          ? error(
              'duplicate-output',
              `${origin(other.table)} and ${origin(table)} ${how}`,
              t('Rename {0} or its workbook.', show(first?.sheet ?? table.name)),
              { file: first?.file, sheet: first?.sheet },
            )
          : error(
              'output-conflict',
              `${origin(other.table)} and ${origin(table)}, of two tasks, ${how}`,
              t('Give each task outputs of its own.'),
              { file },
            );
      for (const party of new Set([table, other.table])) party.faults.push(fault);
      if (table !== other.table) table.id += `#${i}`;
    }
  }
}
