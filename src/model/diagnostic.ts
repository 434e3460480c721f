import { t } from '../words/phrase.js';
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
}

/** What is wrong and what to do, before it is known where. */
export interface Problem {
  code: Code;
  message: string;
  hint?: string;
}

export interface Diagnostic extends Problem, Place {
  /** A report lists those that are a `notice` apart from the others. */
  severity: 'error' | 'warning' | 'notice';
  /** The table that it was found in. */
  table?: string;
  /** The same for diagnostics that one edit has led to, where that is known. */
  cause?: string;
}

export function error(code: Code, message: string, hint?: string, place?: Place): Diagnostic {
  return { severity: 'error', code, message, ...(hint !== undefined && { hint }), ...place };
}

export function warning(code: Code, message: string, hint?: string, place?: Place): Diagnostic {
  return { ...error(code, message, hint, place), severity: 'warning' };
}

/** Advice that is no fault in a value, and fails no run. */
export function notice(code: Code, message: string, hint?: string, place?: Place): Diagnostic {
  return { ...error(code, message, hint, place), severity: 'notice' };
}

export const isNotice = ({ severity }: Diagnostic): boolean => severity === 'notice';

export function isError(diagnostic: Diagnostic): boolean {
  return diagnostic.severity === 'error';
}

/** Leaves a deep parser with a problem in the user's input. Whoever knows the place turns it into a diagnostic. */
export class InputError extends Error implements Problem {
  constructor(
    readonly code: Code,
    message: string,
    readonly hint?: string,
    readonly place?: Place,
  ) {
    super(message);
  }
}

/** A fault in the config, a schema or the command line: nothing can be built until it is mended. */
export class ConfigError extends Error {
  override readonly name = 'ConfigError';

  constructor(readonly diagnostics: Diagnostic[]) {
    super(diagnostics.map(describe).join('\n'));
  }

  static of(...args: Parameters<typeof error>): ConfigError {
    return new ConfigError([error(...args)]);
  }
}

export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** The system's name for a fault, such as `ENOENT`. */
export function systemCodeOf(thrown: unknown): string {
  return typeof thrown === 'object' && thrown !== null && 'code' in thrown ? String(thrown.code) : '';
}

export function diagnosticOf(thrown: unknown, place?: Place): Diagnostic {
  if (thrown instanceof InputError) {
    return error(thrown.code, thrown.message, thrown.hint, { ...place, ...thrown.place });
  }
  if (thrown instanceof RangeError && /string length|array length|allocation failed/i.test(thrown.message)) {
    return error(
      'limit-exceeded',
      t('The data is larger than Node can hold as one text or list'),
      t('Look for a slip in an index, or split the sheet.'),
      place,
    );
  }
  const hint = t('This is a fault in xlsx2json, not in your data. Please report it, with the workbook if you can.');
  return error('internal-error', t('The conversion stopped: {0}', messageOf(thrown)), hint, place);
}

/** `design/items.xlsx › Items!E7`, leaving out what it shares with the place that the message is `from`. */
export function placeName({ file, sheet, cell }: Place, from?: Place): string {
  const sameFile = from !== undefined && from.file === file;
  if (sameFile && from.sheet === sheet && cell) return cell;
  const inside = [sheet, cell].filter(Boolean).join('!');
  return [sameFile && inside ? '' : file, inside].filter(Boolean).join(' › ');
}

export function describe(diagnostic: Diagnostic): string {
  const text = [diagnostic.message, diagnostic.hint].filter(Boolean).join(' — ');
  return [placeName(diagnostic), text].filter(Boolean).join(': ');
}

/**
 * Errors first, then in the order in which a designer walks through the workbooks.
 * A workbook's fault is that of each of its tables, but is said once.
 */
export function tidyDiagnostics(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const byText = new Map<string, Diagnostic>();
  for (const found of diagnostics)
    ensure(byText, [found.code, placeName(found), found.message].join('\n'), () => found);
  return [...byText.values()]
    .map((item) => ({ item, ...(parseCell(item.cell ?? '') ?? { row: -1, column: -1 }) }))
    .toSorted(
      (a, b) =>
        compareText(a.item.severity, b.item.severity) ||
        compareText(a.item.file ?? '', b.item.file ?? '') ||
        compareText(a.item.sheet ?? '', b.item.sheet ?? '') ||
        a.row - b.row ||
        a.column - b.column,
    )
    .map(({ item }) => item);
}

/** The names of the places that have an error, so that a later stage does not report them again. */
export function faultyPlaces(diagnostics: readonly Diagnostic[]): Set<string> {
  return new Set(diagnostics.filter(isError).map((found) => placeName(found)));
}
