import { error } from '../model/diagnostic.js';
import { fileOf, pathKey, shownPath } from '../model/paths.js';
import type { Project } from '../model/project.js';
import { show } from '../model/text.js';
import { m } from '../words/message.js';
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
          error('output-conflict', m('plan.outputIsInput', { path: shown }), m('plan.outputIsInputHint'), { file }),
        );
      }
      if (!other) continue;
      const isSamePath = other.path === path || pathKey(other.path) !== key;
      const clash = { first: origin(other.table), second: origin(table), path: shown };
      const caseClash = { ...clash, otherPath: shownPath(root, other.path) };
      const [first] = table.sources;
      const fault =
        other.table.task === table.task
          ? error(
              'duplicate-output',
              isSamePath ? m('plan.sameOutput', clash) : m('plan.outputsDifferInCase', caseClash),
              m('plan.sameOutputHint', { name: show(first?.sheet ?? table.name) }),
              { file: first?.file, sheet: first?.sheet },
            )
          : error(
              'output-conflict',
              isSamePath ? m('plan.tasksShareOutput', clash) : m('plan.taskOutputsDifferInCase', caseClash),
              m('plan.tasksShareOutputHint'),
              { file },
            );
      for (const party of new Set([table, other.table])) party.faults.push(fault);
      if (table !== other.table) table.id += `#${i}`;
    }
  }
}
