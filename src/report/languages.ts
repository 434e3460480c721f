// What a reader is shown of a project's languages.
import type { Coverage } from '../model/locales.js';
import type { Change, OutputReport } from '../model/report.js';
import { clauses, m, type Text } from '../words/message.js';

export interface FoldedOutput extends OutputReport {
  /** The other languages whose files have had the same done to them. */
  alsoIn?: string[];
}

const COUNTED = { add: 'added', remove: 'removed', change: 'changed' } as const;

const identityOf = ({ op, path, to }: Change): string => JSON.stringify([op, path, op === 'change' && to]);

/** Whether two paths differ only where each has its language. */
const areTwins = (a: OutputReport, b: OutputReport): boolean =>
  a.table === b.table &&
  [a, b]
    .map(({ path }) => path.replaceAll(a.language!, '').replaceAll(b.language!, ''))
    .every((path, _, [first]) => path === first);

/** Tells each change once. A language's file keeps only the changes that the first file of its output does not show. */
export function foldLanguages(outputs: readonly OutputReport[]): FoldedOutput[] {
  const folded: FoldedOutput[] = [];
  let first: (FoldedOutput & { alsoIn: string[] }) | undefined;
  let told = new Set<string>();
  for (const output of outputs) {
    const { language, status, created, restored, kept } = output;
    if (language === undefined) {
      folded.push(output);
      continue;
    }
    const isAlike =
      first?.status === status && first.created === created && first.restored === restored && first.kept === kept;
    if (!first || !isAlike || first.language === language || !areTwins(first, output)) {
      folded.push((first = { ...output, alsoIn: [] }));
      told = new Set(created ? [] : output.changes.map(identityOf));
      continue;
    }
    const counts = { ...output.counts };
    const changes = output.changes.filter(
      (change) => !told.has(identityOf(change)) || (counts[COUNTED[change.op]]--, false),
    );
    const hasMore = Object.values(COUNTED).some((kind) => output.counts[kind] > first!.counts[kind]);
    if (created || (changes.length === 0 && !hasMore)) first.alsoIn.push(language);
    else folded.push({ ...output, counts, changes });
  }
  return folded;
}

export const alsoInOf = ({ alsoIn = [] }: FoldedOutput): Text | false =>
  alsoIn.length > 0 && m('locales.alsoIn', { languages: alsoIn.join(', ') });

/** `zh: 118 of 120 translated, 2 missing`. */
export function coverageLine(language: string, { translated, missing, stale, broken }: Coverage): Text {
  return clauses(
    m('locales.translatedCount', { language, translated, total: translated + missing + stale + broken }),
    missing > 0 && m('locales.missingCount', { count: missing }),
    stale > 0 && m('locales.staleCount', { count: stale }),
    broken > 0 && m('locales.brokenCount', { count: broken }),
  );
}
