// The words for severities, statuses and amounts, which the terminal, Markdown and the page share.
import type { Diagnostic } from '../model/diagnostic.js';
import type { Counts, Status } from '../model/report.js';
import { clauses, m, type Text } from '../words/message.js';

export const LABELS: Record<Diagnostic['severity'] | Status, Text> = {
  error: m('report.error'),
  warning: m('report.warning'),
  notice: m('report.notice'),
  written: m('report.written'),
  unchanged: m('report.unchanged'),
  failed: m('report.failed'),
  held: m('report.held'),
  removed: m('report.removed'),
  stale: m('report.stale'),
};

const AMOUNT_IDS = {
  added: 'report.addedCount',
  changed: 'report.changedCount',
  removed: 'report.removedCount',
  written: 'report.writtenCount',
  unchanged: 'report.unchangedCount',
  held: 'report.heldCount',
  failed: 'report.failedCount',
  stale: 'report.staleCount',
} as const;

/** `3 added`, or the empty string for none. */
export const amountOf = (kind: keyof Counts | Status, count: number): Text =>
  count > 0 ? m(AMOUNT_IDS[kind], { count }) : '';

/** `2 errors, 1 warning`, or the empty string for none. */
export const problemCounts = (errors: number, warnings: number): Text =>
  clauses(
    errors > 0 && m('report.errorCount', { count: errors }),
    warnings > 0 && m('report.warningCount', { count: warnings }),
  );
