import { type Diagnostic, placeName } from '../model/diagnostic.js';
import type { Json } from '../model/json.js';
import type { OutputReport, Report } from '../model/report.js';
import { count, printable } from '../model/text.js';
import { nameOf, summarize, totalOf } from './changes.js';
import { formatSummary } from './terminal.js';

/** A list longer than this is folded, so that a pull request stays readable. */
const MOST_UNFOLDED = 25;
const ENTITIES = new Map(Object.entries({ '&': '&amp;', '<': '&lt;', '>': '&gt;' }));

/** Users' text stays text: no markup, no HTML, and no mention or link for the host to act on. */
function escape(text: string): string {
  return printable(text)
    .replaceAll(/[&<>\\`*_[\]|~$]/g, (char) => ENTITIES.get(char) ?? `\\${char}`)
    .replaceAll(/@(?=\w)|(?<!&)#(?=\d)|:(?=\/\/)|(?<=\bwww)\./gi, '$&&#8203;');
}

const cell = (value: Json | undefined): string => (value === undefined ? '' : JSON.stringify(value));

function table(heads: readonly string[], rows: readonly (readonly string[])[]): string[] {
  if (rows.length === 0) return [];
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  const lines = [line(heads), line(heads.map(() => '---')), ...rows.map((row) => line(row.map(escape))), ''];
  return rows.length > MOST_UNFOLDED
    ? [`<details><summary>${rows.length} rows</summary>`, '', ...lines, '</details>', '']
    : lines;
}

function problems(title: string, diagnostics: readonly Diagnostic<string>[]): string[] {
  const rows = diagnostics.map((found) => [found.severity, placeName(found), found.message, found.hint ?? '']);
  return rows.length === 0 ? [] : [`### ${title}`, '', ...table(['Severity', 'Where', 'Problem', 'What to do'], rows)];
}

function changes(output: OutputReport, isComparison: boolean): string[] {
  const rows = output.changes.map((change) => [
    change.op,
    nameOf(change),
    cell(change.from),
    cell(change.to),
    placeName(change),
  ]);
  const summary = [
    isComparison && output.status === 'stale' ? '' : output.status,
    summarize(output),
    rows.length < totalOf(output) && `${rows.length} listed`,
  ]
    .filter(Boolean)
    .join(': ');
  return [`### ${escape(output.path)}`, '', summary, '', ...table(['Change', 'Path', 'Before', 'After', 'Cell'], rows)];
}

/** A report for a pull request comment. */
export function formatMarkdown(report: Report<string>, isComparison: boolean): string {
  const outputs = report.outputs.filter(({ status }) => status !== 'unchanged');
  const [title, summary] = isComparison
    ? ['data changes', `${count(outputs.length, 'table')} changed.`]
    : [report.ok ? 'passed' : 'failed', formatSummary(report)];
  return [
    `## xlsx2json: ${title}`,
    '',
    summary,
    '',
    ...problems('Problems', report.diagnostics),
    ...outputs.flatMap((output) => changes(output, isComparison)),
    ...problems('Notices', report.notices),
  ].join('\n');
}
