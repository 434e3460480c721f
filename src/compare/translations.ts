// Compares the language columns of two versions of a table. They are in none of its records, and git cannot show them.
import type { ColumnText } from '../model/locales.js';
import type { Change, Difference } from '../model/report.js';

/**
 * Adds a change for each translation that was added, edited or cleared. Those of a text that has gone went with it.
 * A version with errors has no list of texts, and then nothing is added.
 */
export function withTranslations(
  difference: Difference,
  old: readonly ColumnText[] | undefined,
  next: readonly ColumnText[] | undefined,
): Difference {
  if (!old || !next) return difference;
  const earlier = new Map(old.map(({ id, cells }) => [id, cells]));
  const [counts, changes] = [{ ...difference.counts }, [...difference.changes]];
  for (const { id, path, cells } of next) {
    const before = earlier.get(id) ?? {};
    for (const language of new Set([...Object.keys(cells), ...Object.keys(before)])) {
      const [from, to] = [before[language]?.text, cells[language]?.text];
      if (from === to) continue;
      const op: Change['op'] = from === undefined ? 'add' : to === undefined ? 'remove' : 'change';
      counts[op === 'add' ? 'added' : op === 'remove' ? 'removed' : 'changed']++;
      changes.push({
        op,
        path: `${path}@${language}`,
        ...(from !== undefined && { from }),
        ...(to !== undefined && { to }),
        ...cells[language]?.place,
      });
    }
  }
  return { ...difference, counts, changes };
}
