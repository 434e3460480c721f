// Finds which column of one version is which of another.
import { ensure } from '../model/json.js';
import { type Entry, HEADER, isBlank, isNamed, type Matching, Pairer, shareOf, signatureOf, tally } from './pairing.js';

/**
 * Pairs columns by their headers alone. Those that share a name, or have none, are told apart by their captions.
 * The rest of such a run matches if it is as long in both versions.
 */
export function pairByName(base: readonly Entry[], side: readonly Entry[]): Pairer {
  const pairer = new Pairer(base, side);
  for (const [olds, nows] of pairer.groups(({ owner, caption }) => (caption ? owner + HEADER + caption : undefined)))
    if (olds.length === 1 && nows.length === 1) pairer.join(olds[0]!, nows[0]!);
  pairer.byLabel(({ owner }) => owner);
  return pairer;
}

/** How much more often two columns agree than any two with these values would: 1 if always, and 0 if no more often. */
function agreementOf(was: Entry, is: Entry): number {
  const counts = tally(is.values.values());
  let chance = 0;
  for (const [value, count] of tally(was.values.values()))
    chance += (count / was.values.size) * ((counts.get(value) ?? 0) / (is.values.size || 1));
  return chance >= 1 ? 0 : (shareOf(was, is) - chance) / (1 - chance);
}

/** Columns of the base that nothing tells apart are taken to have kept their order. */
function keepOrderOfTwins({ base, pairs }: Pairer): void {
  const twins = new Map<string, number[]>();
  for (const [now, old] of pairs.entries()) {
    const entry = base[old];
    if (entry) ensure(twins, JSON.stringify([entry.owner, entry.caption, signatureOf(entry)]), () => []).push(now);
  }
  for (const nows of twins.values()) {
    const olds = nows.map((now) => pairs[now]!).toSorted((a, b) => a - b);
    for (const [i, now] of nows.entries()) pairs[now] = olds[i]!;
  }
}

/**
 * Columns match by name, and the others by their values, row for row. The entries' `values` must be those of the
 * records that both versions have, by the base's row.
 */
export function pairColumns(base: readonly Entry[], side: readonly Entry[]): Matching {
  const pairer = pairByName(base, side);
  const [oldBefore, newBefore] = [pairer.anchors(true, 'before'), pairer.anchors(false, 'before')];
  const [oldAfter, newAfter] = [pairer.anchors(true, 'after'), pairer.anchors(false, 'after')];
  const isInPlace = (old: number, now: number): boolean =>
    oldBefore[old] === newBefore[now] || oldAfter[old] === newAfter[now];
  const unlessBlank = (entry: Entry): string | undefined => (isBlank(entry) ? undefined : '');
  // Of equally good candidates, the nearest wins.
  const nearness = (old: number, now: number): number => 0.001 / (1 + Math.abs(old - now));

  pairer.byLikeness(unlessBlank, (old, now) => {
    const [was, is] = [base[old]!, side[now]!];
    const share = shareOf(was, is);
    if (share < 0.5) return 0;
    const score = share + nearness(old, now) + (was.key === is.key ? 0.01 : 0);
    if (was.owner === is.owner || (share === 1 && isInPlace(old, now))) return score;
    const agreed = new Set([...was.values].flatMap(([row, value]) => (is.values.get(row) === value ? value : [])));
    // Two columns of flags agree too easily for that to prove anything.
    const isSure = agreed.size >= 3 || (agreed.size === 2 && (share === 1 || (share >= 0.9 && isInPlace(old, now))));
    return isSure && agreementOf(was, is) >= 0.5 ? score : 0;
  });
  keepOrderOfTwins(pairer);
  pairer.byLabel(({ key }) => key);
  pairer.blanksByNeighbour();
  pairer.doubt(unlessBlank, (old, now) => {
    const share = shareOf(base[old]!, side[now]!);
    const isRenamed = isInPlace(old, now) && isNamed(side[now]!);
    return isRenamed || (share >= 0.5 && agreementOf(base[old]!, side[now]!) > 0)
      ? 0.5 + share + nearness(old, now)
      : 0;
  });
  return pairer;
}
