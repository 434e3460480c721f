import type { Change, Difference } from '../model/report.js';
import { count, numeral, show } from '../model/text.js';
import { t } from '../words/phrase.js';

/** `1 added, 2 changed`, or nothing. */
export function summarize({ counts, reordered }: Difference): string {
  const parts = (['added', 'removed', 'changed'] as const).flatMap((kind) =>
    counts[kind] > 0 ? `${numeral(counts[kind])} ${kind}` : [],
  );
  return [...parts, ...(reordered ? [t('reordered ({0} moved)', count(reordered, 'record'))] : [])].join(', ');
}

export const totalOf = ({ counts }: Difference): number => counts.added + counts.removed + counts.changed;

export function nameOf({ path, record }: Change): string {
  return record === undefined ? path : `${path} (${record})`;
}

export function valuesOf({ op, from, to, records }: Change): string {
  if (records !== undefined)
    return op === 'remove' ? `(${count(records, 'record')})` : `→ *.${to as string} (${count(records, 'record')})`;
  return op === 'change' ? `${show(from)} → ${show(to)}` : show(op === 'add' ? to : from);
}
