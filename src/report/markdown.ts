import { type Diagnostic, placeName } from '../model/diagnostic.js';
import type { Json } from '../model/json.js';
import type { Report } from '../model/report.js';
import { printable } from '../model/text.js';
import { clauses, m, type Text } from '../words/message.js';
import { render, type Language } from '../words/render.js';
import { nameOf, summarize, totalOf } from './changes.js';
import { LABELS } from './labels.js';
import { alsoInOf, coverageLine, type FoldedOutput, foldLanguages } from './languages.js';
import { summaryOf } from './terminal.js';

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

const PROBLEM_HEADS = [m('report.severityHead'), m('report.whereHead'), m('report.problemHead'), m('report.hintHead')];
const CHANGE_HEADS = [
  m('report.changeHead'),
  m('report.pathHead'),
  m('report.beforeHead'),
  m('report.afterHead'),
  m('report.cellHead'),
];
const OPERATIONS = { add: m('report.add'), remove: m('report.remove'), change: m('report.change') };

function table(heads: readonly Text[], rows: readonly (readonly Text[])[], language?: Language): string[] {
  if (rows.length === 0) return [];
  const line = (cells: readonly Text[]): string =>
    `| ${cells.map((text) => escape(render(text, language))).join(' | ')} |`;
  const lines = [line(heads), line(heads.map(() => '---')), ...rows.map(line), ''];
  const size = render(m('report.rowCount', { count: rows.length }), language);
  return rows.length > MOST_UNFOLDED ? [`<details><summary>${size}</summary>`, '', ...lines, '</details>', ''] : lines;
}

function problems(title: Text, diagnostics: readonly Diagnostic[], language?: Language): string[] {
  const rows = diagnostics.map((found) => [LABELS[found.severity], placeName(found), found.message, found.hint ?? '']);
  return rows.length === 0 ? [] : [`### ${render(title, language)}`, '', ...table(PROBLEM_HEADS, rows, language)];
}

function changes(output: FoldedOutput, isComparison: boolean, language?: Language): string[] {
  const rows = output.changes.map((change) => [
    OPERATIONS[change.op],
    nameOf(change),
    cell(change.from),
    cell(change.to),
    placeName(change),
  ]);
  const parts = [
    isComparison && output.status === 'stale' ? '' : LABELS[output.status],
    clauses(summarize(output), alsoInOf(output)),
    rows.length < totalOf(output) ? m('report.listedCount', { count: rows.length }) : '',
  ];
  const summary = parts
    .filter(Boolean)
    .map((part) => render(part, language))
    .join(language === 'zh' ? '：' : ': ');
  return [`### ${escape(output.path)}`, '', summary, '', ...table(CHANGE_HEADS, rows, language)];
}

function coverage({ locales = {} }: Report, language?: Language): string[] {
  const lines = Object.entries(locales).map((entry) => `- ${escape(render(coverageLine(...entry), language))}`);
  return lines.length === 0 ? [] : [`### ${render(m('locales.title'), language)}`, '', ...lines, ''];
}

/** A report for a pull request comment. */
export function formatMarkdown(report: Report, isComparison: boolean, language?: Language): string {
  const outputs = report.outputs.filter(({ status }) => status !== 'unchanged');
  const [title, summary] = isComparison
    ? [m('report.dataChanges'), m('report.tablesChanged', { count: outputs.length })]
    : [report.ok ? m('report.passed') : LABELS.failed, summaryOf(report)];
  return [
    `## xlsx2json: ${render(title, language)}`,
    '',
    render(summary, language),
    '',
    ...problems(m('report.problems'), report.diagnostics, language),
    ...foldLanguages(outputs).flatMap((output) => changes(output, isComparison, language)),
    ...coverage(report, language),
    ...problems(m('report.notices'), report.notices, language),
  ].join('\n');
}
