// Finds which row of one version is which of another.
import { ensure } from '../model/json.js';
import {
  type Entry,
  isBlank,
  isNamed,
  type Matching,
  Pairer,
  repeatedKeys,
  shareOf,
  signatureOf,
  tally,
} from './pairing.js';

/** A row with another id is the same record from this likeness on, and may be the same from the lower one on. */
const [SURE, DOUBTFUL] = [0.6, 0.34];

/** Compares a row of the base with one of the side. */
type Likeness<T = number> = (old: number, now: number) => T;

/**
 * Measures how far the cells of two rows say that they are one record. A value counts for less the more rows have it
 * in that column, so that two records are not alike just because both have the usual defaults.
 */
function likenessIn(base: readonly Entry[], side: readonly Entry[]): Likeness {
  const counts = new Map<number, Map<string | undefined, number>>();
  const weightOf = (column: number, value: string | undefined): number =>
    1 / (ensure(counts, column, () => tally(base.map(({ values }) => values.get(column)))).get(value) ?? 1);
  return (old, now) => {
    const [was, is] = [base[old]!.values, side[now]!.values];
    let [same, all] = [0, 0];
    for (const [column, value] of was) {
      all += weightOf(column, value);
      if (is.get(column) === value) same += weightOf(column, value);
    }
    for (const column of is.keys()) if (!was.has(column)) all += weightOf(column, undefined);
    return same / Math.max(all, 1.5);
  };
}

/** Pairs the rows that have a key. */
function pairRecords(pairer: Pairer, likeness: Likeness): void {
  const { base, side } = pairer;
  const repeated = repeatedKeys(base, side);
  const anyRecord = (entry: Entry): string | undefined => (isNamed(entry) ? '' : undefined);
  const ifAtLeast = (least: number) => (old: number, now: number) =>
    likeness(old, now) >= least ? 0.5 + likeness(old, now) : 0;
  pairer.byLabel((entry) => (entry.key === undefined ? undefined : entry.key + signatureOf(entry)));

  // Where records were renumbered, an id now belongs to another record, so their contents must count before their ids.
  const [inBase, inSide] = [base, side].map((entries) => tally(entries.filter(isNamed).map(signatureOf)));
  const [oldKeys, newKeys] = [base, side].map((entries) => new Set(entries.map(({ key }) => key)));
  let isRenumbered = false;
  pairer.byLabel(
    (entry) => (isNamed(entry) && entry.values.size > 0 ? signatureOf(entry) : undefined),
    (old, now) => {
      const [was, is] = [base[old]!, side[now]!];
      if (inBase!.get(signatureOf(was)) !== 1 || inSide!.get(signatureOf(was)) !== 1) return false;
      if (!newKeys!.has(was.key) && !oldKeys!.has(is.key)) return true;
      // A level may well get the numbers that its neighbour had, so numbers alone do not outweigh an id.
      if (was.values.size < 2 || ![...was.values.values()].some((value) => /^".*\p{L}/u.test(value))) return false;
      const isSameRecord = likeness(old, now) >= SURE;
      isRenumbered ||= isSameRecord;
      return isSameRecord;
    },
  );
  if (isRenumbered)
    pairer.byLikeness(anyRecord, (old, now) =>
      likeness(old, now) >= 0.5 ? likeness(old, now) + (base[old]!.key === side[now]!.key ? 0.2 : 0) : 0,
    );

  pairer.byLabel(({ key }) => (repeated.has(key) ? undefined : key));
  // The key is one more cell that the rows have in common.
  pairer.byLikeness(({ key }) => key, looseLikeness(pairer, likeness, 0.5));
  // A row that is where it was and differs only in its id is the same record, also if others hold the same values.
  pairer.byLabel(
    (entry) => (isNamed(entry) && entry.values.size > 0 ? signatureOf(entry) : undefined),
    stayedIn(pairer),
  );
  pairer.byLikeness(anyRecord, ifAtLeast(SURE));
  pairer.doubt(anyRecord, (old, now) => (shareOf(base[old]!, side[now]!) === 1 ? 1 : ifAtLeast(DOUBTFUL)(old, now)));
}

/** Tells whether a row stands between the same paired rows in both versions. */
function stayedIn(pairer: Pairer): Likeness<boolean> {
  const [before, after] = [pairer.anchors(false, 'before'), pairer.anchors(false, 'after')];
  return (old, now) => before[now]! < old && old < after[now]!;
}

/** For rows that no key tells apart. One that has moved needs some distinctive value to be the same row. */
function looseLikeness(pairer: Pairer, likeness: Likeness, extraCells = 0): Likeness {
  const { base, side } = pairer;
  const hasStayed = stayedIn(pairer);
  return (old, now) => {
    const share = shareOf(base[old]!, side[now]!) + extraCells / (base[old]!.values.size + 1);
    if (!hasStayed(old, now)) return share >= 1 || (share >= 0.5 && likeness(old, now) >= 0.5) ? share : 0;
    return old === now && base.length === side.length ? Math.max(share, 0.5) + 0.01 : share;
  };
}

/** Records match by key or by what they hold, rows without a key within their record, and blank rows by their neighbours. */
export function pairRows(base: readonly Entry[], side: readonly Entry[]): Matching {
  const pairer = new Pairer(base, side);
  const likeness = likenessIn(base, side);
  pairRecords(pairer, likeness);

  const oldKeys = new Map(side.map(({ key }, now) => [key, base[pairer.pairs[now]!]?.key]));
  const ownerOf = ({ owner }: Entry, isBase: boolean): string => (isBase ? owner : (oldKeys.get(owner) ?? owner));
  const isLoose = (entry: Entry): boolean => entry.key === undefined && !isBlank(entry);
  pairer.byLabel((entry, _, isBase) => (isLoose(entry) ? ownerOf(entry, isBase) + signatureOf(entry) : undefined));
  pairer.byLikeness(
    (entry, _, isBase) => (isLoose(entry) ? ownerOf(entry, isBase) : undefined),
    looseLikeness(pairer, likeness),
  );

  // A row that has stayed between its neighbours is the same row, also if a record was added above it.
  // Rows that are prepared for future records are all alike and are used up from the top, so they are paired from the end.
  const hasStayed = stayedIn(pairer);
  for (const [olds, nows] of pairer.groups((entry) => (isLoose(entry) ? signatureOf(entry) : undefined)))
    while (olds.length > 0 && nows.length > 0) {
      const [old, now] = [olds.at(-1)!, nows.pop()!];
      if (base[old]!.isNote || hasStayed(old, now)) pairer.join(olds.pop()!, now);
    }
  pairer.blanksByNeighbour();
  return pairer;
}
