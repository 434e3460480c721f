import { identityOf, m, type Text } from '../words/message.js';
import { type Language, render } from '../words/render.js';
import { parseCell } from './address.js';
import { ensure } from './json.js';
import { compareText } from './text.js';

/** Every code that a report can carry. docs/diagnostics.md gives the cure for each. */
export const CODES = [
  'invalid-config',
  'invalid-schema',
  'output-conflict',
  'unknown-table',
  'unused-target',
  'target-lost',
  'link-lost',
  'out-of-order',
  'wrong-sum',
  'check',
  'check-failed',
  'invalid-definition',
  'layout-changed',
  'unknown-keyword',
  'slow-pattern',
  'unused-encoding',
  'doubtful-csv',
  'rounded-number',
  'already-running',
  'serve-failed',
  'git-failed',
  'missing-input',
  'unreadable-file',
  'empty-file',
  'lfs-pointer',
  'not-a-workbook',
  'damaged-workbook',
  'password-protected',
  'unknown-encoding',
  'invalid-csv',
  'invalid-catalog',
  'conflicted-copy',
  'missing-sheet',
  'unread-workbook',
  'unread-sheet',
  'unused-schema',
  'limit-exceeded',
  'error-cell',
  'uncalculated-formula',
  'invalid-path',
  'duplicate-path',
  'path-conflict',
  'looks-like-table',
  'missing-header',
  'header-guessed',
  'convention-mismatch',
  'column-changed',
  'unknown-mark',
  'row-left-out',
  'empty-output',
  'duplicate-header',
  'data-without-header',
  'missing-key',
  'duplicate-key',
  'spaced-key',
  'stray-value',
  'unknown-parent',
  'unknown-type',
  'type-clash',
  'number-as-text',
  'mixed-column',
  'unlike-sheets',
  'wrong-type',
  'ambiguous-value',
  'unsafe-integer',
  'unwanted-date',
  'missing-value',
  'unknown-property',
  'not-allowed',
  'out-of-range',
  'invalid-value',
  'duplicate-value',
  'unknown-reference',
  'missing-asset',
  'unknown-language',
  'unused-translation',
  'doubtful-translation',
  'broken-translation',
  'missing-translation',
  'stale-translation',
  'duplicate-output',
  'output-held',
  'output-stale',
  'output-restored',
  'output-read-only',
  'write-failed',
  'transform-failed',
  'codegen-failed',
  'after-build-failed',
  'merge-conflict',
  'merge-recalculate',
  'watcher-failed',
  'worker-failed',
  'internal-error',
] as const;

export type Code = (typeof CODES)[number];

/** `file` is relative to the config, with forward slashes on every system. */
export interface Place {
  file?: string;
  sheet?: string;
  cell?: string;
  /** In a translator's catalog. The first line is 1. */
  line?: number;
}

/** What is wrong and what to do, before it is known where. */
export interface Problem<Words = Text> {
  code: Code;
  message: Words;
  hint?: Words;
}

/** Inside the program its message and hint are data. Users and their programs get a `Diagnostic<string>`. */
export interface Diagnostic<Words = Text> extends Problem<Words>, Place {
  /** A report lists those that are a `notice` apart from the others. */
  severity: 'error' | 'warning' | 'notice';
  /** The table that it was found in. */
  table?: string;
  /** The same for diagnostics that one edit has led to, where that is known. */
  cause?: string;
  /** The full id of the catalog's entry that it is about. A report has the entry's line in its place. */
  entry?: string;
}

export function error(code: Code, message: Text, hint?: Text, place?: Place): Diagnostic {
  return { severity: 'error', code, message, ...(hint !== undefined && { hint }), ...place };
}

export function warning(code: Code, message: Text, hint?: Text, place?: Place): Diagnostic {
  return { ...error(code, message, hint, place), severity: 'warning' };
}

/** Advice that is no fault in a value, and fails no run. */
export function notice(code: Code, message: Text, hint?: Text, place?: Place): Diagnostic {
  return { ...error(code, message, hint, place), severity: 'notice' };
}

export const isNotice = ({ severity }: Diagnostic): boolean => severity === 'notice';

export function isError(diagnostic: Diagnostic): boolean {
  return diagnostic.severity === 'error';
}

/** Leaves a deep parser with a problem in the user's input. Whoever knows the place turns it into a diagnostic. */
export class InputError extends Error {
  readonly problem: Problem;

  constructor(
    readonly code: Code,
    message: Text,
    readonly hint?: Text,
    readonly place?: Place,
  ) {
    super(render(message));
    this.problem = { code, message, hint };
  }
}

/** A mistake in the config, a schema or the command line. Nothing can be built until it is fixed. */
export class ConfigError extends Error {
  override readonly name = 'ConfigError';
  /** The findings as text, in English unless a `language` is given. */
  readonly diagnostics: Diagnostic<string>[];

  constructor(
    readonly findings: Diagnostic[],
    language?: Language,
  ) {
    super(findings.map((found) => describe(found, language)).join('\n'));
    this.diagnostics = findings.map((found) => renderDiagnostic(found, language));
  }

  static of(...args: Parameters<typeof error>): ConfigError {
    return new ConfigError([error(...args)]);
  }
}

/** Reports a mistake in the config. */
export type Refuse = (message: Text, hint?: Text) => void;

/** An error with a message of ours, which whoever catches it reports as the reason for a problem. */
export class ReasonError extends Error {
  constructor(readonly reason: Text) {
    super(render(reason));
  }
}

/** The message of anything thrown, as a string. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** The message of anything thrown, still as data if it is one of ours. */
export function reasonOf(thrown: unknown): Text {
  if (thrown instanceof InputError) return thrown.problem.message;
  return thrown instanceof ReasonError ? thrown.reason : messageOf(thrown);
}

/** The system's name for a fault, such as `ENOENT`. */
export function systemCodeOf(thrown: unknown): string {
  return typeof thrown === 'object' && thrown !== null && 'code' in thrown ? String(thrown.code) : '';
}

export function diagnosticOf(thrown: unknown, place?: Place): Diagnostic {
  if (thrown instanceof InputError) {
    return error(thrown.code, thrown.problem.message, thrown.hint, { ...place, ...thrown.place });
  }
  if (thrown instanceof RangeError && /string length|array length|allocation failed/i.test(thrown.message)) {
    return error('limit-exceeded', m('common.tooLargeForNode'), m('common.tooLargeForNodeHint'), place);
  }
  return error(
    'internal-error',
    m('common.internalError', { reason: reasonOf(thrown) }),
    m('common.internalErrorHint'),
    place,
  );
}

/** `design/items.xlsx › Items!E7`, leaving out what it shares with the place that the message is `from`. */
export function placeName({ file, sheet, cell, line }: Place, from?: Place): string {
  if (file !== undefined && line !== undefined) return `${file}:${line}`;
  const sameFile = from !== undefined && from.file === file;
  if (sameFile && from.sheet === sheet && cell) return cell;
  const inside = [sheet, cell].filter(Boolean).join('!');
  return [sameFile && inside ? '' : file, inside].filter(Boolean).join(' › ');
}

export function renderDiagnostic<Found extends Diagnostic>(
  found: Found,
  language?: Language,
): Omit<Found, 'message' | 'hint'> & Problem<string> {
  const { message, hint } = found;
  return { ...found, message: render(message, language), ...(hint !== undefined && { hint: render(hint, language) }) };
}

/** The place, the message and the hint in one line. */
export function describe(diagnostic: Diagnostic, language?: Language): string {
  const { message, hint } = renderDiagnostic(diagnostic, language);
  const text = [message, hint].filter(Boolean).join(' — ');
  return [placeName(diagnostic), text].filter(Boolean).join(': ');
}

/**
 * Errors first, then in the order in which a designer walks through the workbooks.
 * A workbook's fault is that of each of its tables, but is said once.
 */
export function tidyDiagnostics(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const byText = new Map<string, Diagnostic>();
  for (const found of diagnostics)
    ensure(byText, [found.code, placeName(found), identityOf(found.message)].join('\n'), () => found);
  return [...byText.values()]
    .map((item) => ({ item, ...(parseCell(item.cell ?? '') ?? { row: -1, column: -1 }) }))
    .toSorted(
      (a, b) =>
        compareText(a.item.severity, b.item.severity) ||
        compareText(a.item.file ?? '', b.item.file ?? '') ||
        compareText(a.item.sheet ?? '', b.item.sheet ?? '') ||
        (a.item.line ?? 0) - (b.item.line ?? 0) ||
        a.row - b.row ||
        a.column - b.column,
    )
    .map(({ item }) => item);
}

/** The names of the places that have an error, so that a later stage does not report them again. */
export function faultyPlaces(diagnostics: readonly Diagnostic[]): Set<string> {
  return new Set(diagnostics.filter(isError).map((found) => placeName(found)));
}
