import { resolve } from 'node:path';
import { compareWithRevision } from '../compare/compare.js';
import { compareFiles } from '../compare/two-files.js';
import { findProject, loadProject } from '../config/load.js';
import type { Report } from '../model/report.js';
import { printable } from '../model/text.js';
import { summarize } from '../report/changes.js';
import { formatChanges, formatDiagnostics, type Palette } from '../report/terminal.js';
import { clauses, m } from '../words/message.js';
import { render } from '../words/render.js';
import type { Printer } from './printer.js';
import { layoutOptions, type ProjectFlags } from './project.js';

/** Somebody who asks for a diff wants to read it, so it shows more than a build does. */
const MOST_SHOWN = 200;

export function formatTables(outputs: Report['outputs'], paint: Palette): string[] {
  const changed = outputs.filter(({ status }) => status === 'stale' || status === 'removed' || status === 'written');
  return changed.flatMap((output) => {
    const notes = [
      output.status === 'removed' && m('command.tableRemoved'),
      output.created && m('command.newTable'),
      summarize(output),
    ];
    return [
      `${paint.bold(printable(output.table))}  ${render(clauses(...notes), paint.language)}`,
      ...formatChanges(output, paint, MOST_SHOWN),
    ];
  });
}

function formatDiff({ outputs, diagnostics }: Report, paint: Palette): string[] {
  const isSame = outputs.every(({ status }) => status === 'unchanged');
  return [
    ...formatTables(outputs, paint),
    ...formatDiagnostics(diagnostics, paint),
    ...(isSame ? [render(m('command.noChanges'), paint.language)] : []),
  ];
}

export async function runDiff(
  old: string,
  next: string | undefined,
  flags: ProjectFlags,
  printer: Printer,
): Promise<number> {
  printer.isComparing = true;
  const started = performance.now();
  const options = { cwd: process.cwd(), file: flags.config };
  const report =
    next === undefined
      ? await compareWithRevision(await loadProject(options), old)
      : await compareFiles(
          [resolve(old), resolve(next)],
          options.cwd,
          await findProject(options),
          layoutOptions(flags),
        );
  report.durationMs = Math.round(performance.now() - started);
  return (await printer.report(report, (found) => formatDiff(found, printer.paint))) ? 0 : 1;
}
