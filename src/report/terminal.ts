import { type Diagnostic, isError, placeName } from '../model/diagnostic.js';
import { ensure } from '../model/json.js';
import type { OutputReport, Report } from '../model/report.js';
import { printable } from '../model/text.js';
import { allOf, clauses, identityOf, listOf, m, sentences, type Text } from '../words/message.js';
import { render, type Language } from '../words/render.js';
import { nameOf, summarize, totalOf, valuesOf } from './changes.js';
import { amountOf, LABELS, problemCounts } from './labels.js';
import { alsoInOf, coverageLine, type FoldedOutput, foldLanguages } from './languages.js';
import { entriesOf, type Entry, othersOf, type Sorted, tallyOf } from './problems.js';

export const MOST_CHANGES_SHOWN = 15;
const MOST_DIAGNOSTICS = 25;
const MOST_OUTPUTS = 40;
const MOST_OLDER = 10;

type Paint = (text: string) => string;
export type Palette = Record<'red' | 'yellow' | 'green' | 'cyan' | 'dim' | 'bold', Paint> & {
  /** The reader's language. */
  language?: Language;
};

const STATUS_COLOURS = {
  written: 'green',
  unchanged: 'dim',
  failed: 'red',
  held: 'yellow',
  removed: 'yellow',
  stale: 'red',
} as const;
const SEVERITY_COLOURS = { error: 'red', warning: 'yellow', notice: 'cyan' } as const;
const SIGNS = { add: ['+', 'green'], remove: ['-', 'red'], change: ['~', 'cyan'] } as const;

const local = (paint: Palette, text: Text): string => render(text, paint.language);

function formatEntries(entries: readonly Entry[], paint: Palette): string[] {
  const lines = entries.slice(0, MOST_DIAGNOSTICS).flatMap((entry) => {
    const { severity, message, hint = '' } = entry.first;
    const place = printable(placeName(entry.first));
    const head = [
      paint[SEVERITY_COLOURS[severity]](local(paint, LABELS[severity])),
      place && paint.bold(place),
      printable(local(paint, message)),
    ];
    const below = [othersOf(entry), hint]
      .filter(Boolean)
      .map((text) => ' '.repeat(severity.length + 2) + paint.dim(printable(local(paint, text))));
    return [head.filter(Boolean).join('  '), ...below];
  });
  const rest = entries.length - MOST_DIAGNOSTICS;
  return rest > 0 ? [...lines, restLine(rest, paint)] : lines;
}

const restLine = (rest: number, paint: Palette): string =>
  paint.dim(local(paint, m('report.moreInReport', { count: rest })));

export const formatDiagnostics = (diagnostics: readonly Diagnostic[], paint: Palette): string[] =>
  formatEntries(entriesOf(diagnostics), paint);

function formatOlder(older: Sorted['older'], paint: Palette): string[] {
  const failing = older.filter(({ entries }) =>
    entries.some(({ first }) => isError(first) || first.code === 'output-held'),
  );
  const lines = failing
    .slice(0, MOST_OLDER)
    .map(({ table, entries }) =>
      paint.dim(
        printable(
          `${local(paint, m('report.earlier'))}  ${table}  ${local(paint, tallyOf(entries))}  ${placeName(entries[0]!.first)}`,
        ),
      ),
    );
  return failing.length > MOST_OLDER ? [...lines, restLine(failing.length - MOST_OLDER, paint)] : lines;
}

/** Notices of one kind are one entry. */
export function formatNotices(notices: readonly Diagnostic[], paint: Palette): string[] {
  const kinds = new Map<string, Diagnostic[]>();
  for (const found of notices)
    ensure(kinds, `${found.code} ${found.code.startsWith('unread') ? identityOf(found.hint) : ''}`, () => []).push(
      found,
    );
  return [...kinds.values()].flatMap(([first, ...rest]) => {
    const places = listOf(
      rest.map((found) => placeName(found)),
      2,
    );
    const message = rest.length > 0 ? m('report.sameElsewhere', { message: first!.message, places }) : first!.message;
    return formatDiagnostics([{ ...first!, message }], paint);
  });
}

export function formatChanges(output: OutputReport, paint: Palette, most = MOST_CHANGES_SHOWN): string[] {
  const lines = output.changes.slice(0, most).map((change) => {
    const [sign, colour] = SIGNS[change.op];
    const place = printable(placeName(change));
    return `  ${paint[colour](sign)} ${printable(`${nameOf(change)} ${local(paint, valuesOf(change))}`)}${place && `  ${paint.dim(place)}`}`;
  });
  const rest = totalOf(output) - lines.length;
  return rest > 0
    ? [
        ...lines,
        `  ${lines.length < most ? paint.dim(local(paint, m('report.more', { count: rest }))) : restLine(rest, paint)}`,
      ]
    : lines;
}

function formatOutput(output: FoldedOutput, paint: Palette): string[] {
  const { status, path, kept, restored, created } = output;
  const head = `${paint[STATUS_COLOURS[status]](local(paint, LABELS[status]).padEnd(paint.language === 'zh' ? 3 : 7))} ${printable(path)}`;
  if (status === 'failed' || status === 'held') {
    const { alsoIn = [] } = output;
    const others = alsoIn.length > 0 && m('locales.sameFor', { languages: allOf(alsoIn) });
    return [`${head} ${local(paint, sentences(kept ? m('report.kept') : m('report.notWritten'), others))}`];
  }
  const notes = clauses(
    restored === 'deleted' ? m('report.restoredDeleted') : restored && m('report.restoredEdited'),
    created && !restored && m('report.newFile'),
    summarize(output),
    alsoInOf(output),
  );
  // All of a new file is added, and nobody needs to read that.
  return [head + (notes === '' ? '' : `  ${local(paint, notes)}`), ...(created ? [] : formatChanges(output, paint))];
}

/** These notices say no more than the lines of coverage do. */
const COVERAGE_CODES = new Set<string>(['missing-translation', 'stale-translation']);

/** A line for each language that is not complete, or one for all if they are. */
function formatCoverage({ locales = {}, notices }: Report, paint: Palette): string[] {
  const all = Object.entries(locales);
  const open = all.filter(([, { missing, stale, broken }]) => missing + stale + broken > 0);
  const done = all.filter((entry) => !open.includes(entry) && entry[1].translated > 0).map(([language]) => language);
  const hint = notices.find(({ code }) => COVERAGE_CODES.has(code))?.hint;
  return [
    ...(done.length > 0 ? [paint.dim(local(paint, m('locales.complete', { languages: done.join(', ') })))] : []),
    ...open.map(([language, coverage]) => paint.cyan(local(paint, coverageLine(language, coverage)))),
    ...(hint === undefined ? [] : [paint.dim(local(paint, hint))]),
  ];
}

export function summaryOf({ outputs, diagnostics, durationMs }: Report): Text {
  const errors = diagnostics.filter(isError).length;
  const statuses = (['written', 'removed', 'unchanged', 'held', 'failed', 'stale'] as const).map((status) =>
    amountOf(status, outputs.filter((output) => output.status === status).length),
  );
  const counts = clauses(problemCounts(errors, diagnostics.length - errors), ...statuses) || m('report.nothingToWrite');
  return m('report.summary', { counts, durationMs });
}

/** A build as a designer reads it: the changes, its own problems and what they keep from being written, and then the older ones in brief. */
export function formatReport(
  report: Report,
  paint: Palette,
  { fresh, older }: Sorted = { fresh: entriesOf(report.diagnostics), older: [] },
): string[] {
  const brief = new Set(older.map(({ table }) => table));
  for (const { first } of fresh) brief.delete(first.table ?? '');
  const block = (...statuses: string[]): string[] => {
    const outputs = foldLanguages(
      report.outputs.filter(
        ({ status, table }) => statuses.includes(status) && !(statuses.includes('failed') && brief.has(table)),
      ),
    );
    const rest = outputs.length - MOST_OUTPUTS;
    return [
      ...outputs.slice(0, MOST_OUTPUTS).flatMap((output) => formatOutput(output, paint)),
      ...(rest > 0 ? [paint.dim(local(paint, m('report.moreFiles', { count: rest })))] : []),
    ];
  };
  return [
    ...block('written', 'removed', 'stale'),
    ...formatCoverage(report, paint),
    ...formatNotices(
      report.notices.filter(({ code }) => !COVERAGE_CODES.has(code)),
      paint,
    ),
    ...formatEntries(fresh, paint),
    ...block('failed', 'held'),
    ...formatOlder(older, paint),
  ];
}
