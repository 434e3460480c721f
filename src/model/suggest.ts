import { load } from './package.js';
import { fold, show } from './text.js';
import { m, type Text } from '../words/message.js';

/** Looking for the nearest id walks a whole table, so it is done for as many errors as a screen can show. */
export const MOST_SUGGESTIONS = 50;

/** The candidate that `typed` is most likely a typo for, if any is near enough. */
export function nearest(typed: string, candidates: Iterable<string>): string | undefined {
  const { distance } = load<typeof import('fastest-levenshtein')>('fastest-levenshtein');
  const wanted = fold(typed).slice(0, 200);
  let best: string | undefined;
  let bestScore = Math.min(wanted.length, Math.max(2, Math.floor(wanted.length / 3))) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - wanted.length) >= bestScore) continue;
    // Between ids that are equally many keystrokes away, the one closest in value wins.
    const gap = Math.abs(Number(candidate) - Number(wanted));
    const score = distance(wanted, candidate.toLowerCase()) + (Number.isFinite(gap) ? gap / (gap + 1) : 0);
    if (score < bestScore) [best, bestScore] = [candidate, score];
  }
  return best;
}

/** `Did you mean …?`, or the empty string if no candidate is near enough. */
export function suggestion(typed: string, candidates: Iterable<string>): Text {
  const found = nearest(typed, candidates);
  return found === undefined ? '' : m('common.didYouMean', { name: show(found) });
}
