import { loadProject } from '../config/load.js';
import { extractTexts } from '../engine/extract.js';
import type { CatalogReport, Report } from '../model/report.js';
import { printable } from '../model/text.js';
import { formatDiagnostics, type Palette } from '../report/terminal.js';
import { m, type Text } from '../words/message.js';
import { render } from '../words/render.js';
import type { Printer } from './printer.js';
import type { ProjectFlags } from './project.js';

function summaryOf({ status, translated, fuzzy, missing, obsolete }: CatalogReport): Text {
  const counts = m('catalog.counts', { translated, fuzzy, missing, obsolete });
  if (status === 'written') return m('catalog.written', { counts });
  return status === 'unchanged' ? m('catalog.unchanged', { counts }) : m('catalog.notWritten');
}

function formatCatalogs({ catalogs = [], diagnostics }: Report, paint: Palette): string[] {
  const hidesTexts = diagnostics.some(({ file }) => !catalogs.some(({ path }) => path === file));
  return [
    ...catalogs.map((each) => `${paint.bold(printable(each.path))}  ${render(summaryOf(each), paint.language)}`),
    ...formatDiagnostics(diagnostics, paint),
    ...(hidesTexts ? [render(m('catalog.leftAlone'), paint.language)] : []),
  ];
}

export async function runExtract(flags: ProjectFlags, printer: Printer): Promise<number> {
  const project = await loadProject({ cwd: process.cwd(), file: flags.config });
  printer.root = project.root;
  const report = await extractTexts(project, flags.check);
  return (await printer.report(report, (found) => formatCatalogs(found, printer.paint))) ? 0 : 1;
}
