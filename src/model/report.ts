import { type Diagnostic, isError, isNotice, type Place, renderDiagnostic, tidyDiagnostics } from './diagnostic.js';
import type { Json } from './json.js';
import type { Coverage } from './locales.js';
import type { Text } from '../words/message.js';
import type { Language } from '../words/render.js';

export interface Change extends Place {
  op: 'add' | 'remove' | 'change';
  /** A key path into the output, such as `1003.stats.atk` or `[4].price`. */
  path: string;
  from?: Json;
  to?: Json;
  /** In a table that is a list: the id of the record, which says more than its index. */
  record?: string;
  /** For a column that was removed or renamed: how many records had it. `path` is then `*.` and its name. */
  records?: number;
}

export interface Counts {
  added: number;
  removed: number;
  changed: number;
}

export interface Difference {
  counts: Counts;
  changes: Change[];
  /** How many records of a list moved, if any did. */
  reordered?: number;
  /** There was no earlier version, so all of it is added. */
  created?: boolean;
}

export type Status = 'written' | 'unchanged' | 'failed' | 'held' | 'removed' | 'stale';

export interface OutputReport extends Difference {
  table: string;
  path: string;
  status: Status;
  /** The language of its texts, if its path has `{lang}` in the config. */
  language?: string;
  /** Why a file that was already right had to be written again. */
  restored?: 'deleted' | 'edited';
  /** On a failed or held output: whether an earlier version is on disk. */
  kept?: boolean;
}

/** What `extract` did with one language's catalog, and how many entries that has in each state. */
export interface CatalogReport {
  language: string;
  path: string;
  status: Extract<Status, 'written' | 'unchanged' | 'stale' | 'failed'>;
  translated: number;
  fuzzy: number;
  missing: number;
  obsolete: number;
}

export interface Report<Words = Text> {
  ok: boolean;
  durationMs: number;
  outputs: OutputReport[];
  /** Errors and warnings. */
  diagnostics: (Diagnostic<Words> & { severity: 'error' | 'warning' })[];
  /** Advice that is no fault in a value. It never changes `ok` or an exit code. */
  notices: Diagnostic<Words>[];
  /** How much is translated into each language, if the config has `locales`. */
  locales?: Record<string, Coverage>;
  /** Only in the report of `extract`. */
  catalogs?: CatalogReport[];
}

/** A report as users and their programs get it. */
export function renderReport(report: Report, language?: Language): Report<string> {
  return {
    ...report,
    diagnostics: report.diagnostics.map((found) => renderDiagnostic(found, language)),
    notices: report.notices.map((found) => renderDiagnostic(found, language)),
  };
}

/** The part of a report that some findings make. */
export function verdictOn(findings: readonly Diagnostic[]): Pick<Report, 'ok' | 'diagnostics' | 'notices'> {
  const all = tidyDiagnostics(findings);
  const diagnostics = all.filter((found) => !isNotice(found)) as Report['diagnostics'];
  return { ok: !diagnostics.some(isError), diagnostics, notices: all.filter(isNotice) };
}

/** A report with more findings, which come first. */
export function withFindings(report: Report, findings: readonly Diagnostic[]): Report {
  const { ok, diagnostics, notices } = verdictOn(findings);
  return {
    ...report,
    ok: report.ok && ok,
    diagnostics: [...diagnostics, ...report.diagnostics],
    notices: [...notices, ...report.notices],
  };
}

export function noDifference(): Difference {
  return { counts: { added: 0, removed: 0, changed: 0 }, changes: [] };
}

/** The report of a run that never got as far as building. */
export function failureReport(diagnostics: Diagnostic[]): Report {
  return withFindings({ ok: false, durationMs: 0, outputs: [], diagnostics: [], notices: [] }, diagnostics);
}
