import { type Diagnostic, isError, placeName } from '../model/diagnostic.js';
import { ensure } from '../model/json.js';
import type { OutputReport, Report } from '../model/report.js';
import { count, listed, numeral, printable } from '../model/text.js';
import { nameOf, summarize, totalOf, valuesOf } from './changes.js';

export const MOST_CHANGES_SHOWN = 15;
const MOST_DIAGNOSTICS = 25;
const MOST_OUTPUTS = 40;
const WHERE_THE_REST_IS = '--report FILE lists them all';

type Paint = (text: string) => string;
export type Palette = Record<'red' | 'yellow' | 'green' | 'cyan' | 'dim' | 'bold', Paint>;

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

export function formatDiagnostics(diagnostics: readonly Diagnostic[], paint: Palette): string[] {
  const lines = diagnostics.slice(0, MOST_DIAGNOSTICS).flatMap((diagnostic) => {
    const { severity, message, hint } = diagnostic;
    const place = printable(placeName(diagnostic));
    const head = [paint[SEVERITY_COLOURS[severity]](severity), place && paint.bold(place), printable(message)];
    return [
      head.filter(Boolean).join('  '),
      ...(hint ? [' '.repeat(severity.length + 2) + paint.dim(printable(hint))] : []),
    ];
  });
  const rest = diagnostics.length - MOST_DIAGNOSTICS;
  return rest > 0 ? [...lines, paint.dim(`… and ${numeral(rest)} more (${WHERE_THE_REST_IS})`)] : lines;
}

/** Notices of one kind are one entry. */
export function formatNotices(notices: readonly Diagnostic[], paint: Palette): string[] {
  const kinds = new Map<string, Diagnostic[]>();
  for (const found of notices)
    ensure(kinds, `${found.code} ${found.code.startsWith('unread') ? found.hint : ''}`, () => []).push(found);
  return [...kinds.values()].flatMap(([first, ...rest]) => {
    const more =
      rest.length > 0
        ? `. The like in ${listed(
            rest.map((found) => placeName(found)),
            2,
          )}`
        : '';
    return formatDiagnostics([{ ...first!, message: first!.message + more }], paint);
  });
}

export function formatChanges(output: OutputReport, paint: Palette, most = MOST_CHANGES_SHOWN): string[] {
  const lines = output.changes.slice(0, most).map((change) => {
    const [sign, colour] = SIGNS[change.op];
    const place = printable(placeName(change));
    return `  ${paint[colour](sign)} ${printable(`${nameOf(change)} ${valuesOf(change)}`)}${place && `  ${paint.dim(place)}`}`;
  });
  const rest = totalOf(output) - lines.length;
  return rest > 0 ? [...lines, paint.dim(`  … and ${numeral(rest)} more (${WHERE_THE_REST_IS})`)] : lines;
}

function formatOutput(output: OutputReport, paint: Palette): string[] {
  const { status, path, kept, restored, created } = output;
  const head = `${paint[STATUS_COLOURS[status]](status.padEnd(7))} ${printable(path)}`;
  if (status === 'failed' || status === 'held')
    return [`${head} ${kept ? 'keeps its last good version' : 'is not written'}.`];
  const notes = [restored && `restored, as it was ${restored}`, created && !restored && 'new', summarize(output)]
    .filter(Boolean)
    .join(', ');
  // All of a new file is added, and nobody needs to read that.
  return [head + (notes && `  ${notes}`), ...(created ? [] : formatChanges(output, paint))];
}

export function formatSummary({ outputs, diagnostics, durationMs }: Report): string {
  const errors = diagnostics.filter(isError).length;
  const statuses = (['written', 'removed', 'unchanged', 'held', 'failed', 'stale'] as const).flatMap((status) => {
    const amount = outputs.filter((output) => output.status === status).length;
    return amount > 0 ? `${numeral(amount)} ${status}` : [];
  });
  const problems = [
    errors > 0 && count(errors, 'error'),
    diagnostics.length > errors && count(diagnostics.length - errors, 'warning'),
  ];
  return `${[...problems.filter(Boolean), ...statuses].join(', ') || 'Nothing to write'} in ${numeral(durationMs)} ms`;
}

/** A build as a designer reads it: the changes, then the problems and what they keep from being written. */
export function formatReport(report: Report, paint: Palette): string[] {
  const block = (...statuses: string[]): string[] => {
    const outputs = report.outputs.filter(({ status }) => statuses.includes(status));
    const rest = outputs.length - MOST_OUTPUTS;
    return [
      ...outputs.slice(0, MOST_OUTPUTS).flatMap((output) => formatOutput(output, paint)),
      ...(rest > 0 ? [paint.dim(`… and ${count(rest, 'more file')}`)] : []),
    ];
  };
  return [
    ...block('written', 'removed', 'stale'),
    ...formatNotices(report.notices, paint),
    ...formatDiagnostics(report.diagnostics, paint),
    ...block('failed', 'held'),
  ];
}
