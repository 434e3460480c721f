import type { Change, Difference } from '../model/report.js';
import { show } from '../model/text.js';
import { clauses, m, type Text } from '../words/message.js';

import { amountOf } from './labels.js';

/** `1 added, 2 changed`, or nothing. */
export function summarize({ counts, reordered = 0 }: Difference): Text {
  const parts = (['added', 'removed', 'changed'] as const).map((kind) => amountOf(kind, counts[kind]));
  return clauses(...parts, reordered > 0 && m('report.reordered', { count: reordered }));
}

export const totalOf = ({ counts }: Difference): number => counts.added + counts.removed + counts.changed;

export function nameOf({ path, record }: Change): string {
  return record === undefined ? path : `${path} (${record})`;
}

export function valuesOf({ op, from, to, records }: Change): Text {
  if (records !== undefined)
    return op === 'remove'
      ? m('report.columnRemoved', { count: records })
      : m('report.columnRenamed', { name: to as string, count: records });
  return op === 'change' ? m('report.fromTo', { from: show(from), to: show(to) }) : show(op === 'add' ? to : from);
}
