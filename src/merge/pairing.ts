// The tools for finding which row, column or sheet of one version is which of another.
import { ensure } from '../model/json.js';

/** Starts the key of a header row, and is part of the key of a column that has no name of its own. */
export const HEADER = '\0';

/** A row, column or sheet of one version. */
export interface Entry {
  /** A record's key, a column's name, a sheet's name. */
  key?: string;
  /** Its own key, or else the nearest one before it. */
  owner: string;
  /** Its filled cells, in order, by a number that means the same in all versions. A record's key is left out. */
  values: ReadonlyMap<number, string>;
  /** What the header says about a column besides its name. */
  caption?: string;
  /** The row is a remark, and belongs to no record. */
  isNote?: boolean;
}

export interface Matching {
  /** For each entry of the side, the base's, or -1 for a new one. */
  pairs: number[];
  /** Entries of the base that count as deleted, each with a new entry that might be the same under another key. */
  doubts?: ReadonlyMap<number, number>;
}

const MOST_COMPARISONS = 1_000_000;

export const isNamed = ({ key }: Entry): boolean => key !== undefined && !key.includes(HEADER);
export const isBlank = (entry: Entry): boolean => entry.values.size === 0 && !isNamed(entry);
export const signatureOf = ({ values }: Entry): string => (values.size === 0 ? '' : JSON.stringify([...values]));

export function tally<T>(items: Iterable<T>): Map<T, number> {
  const counts = new Map<T, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return counts;
}

/** The share of the cells filled in either entry that are equal in both. */
export function shareOf(was: Entry, is: Entry): number {
  let [same, filled] = [0, is.values.size];
  for (const [at, value] of was.values) {
    if (value === is.values.get(at)) same++;
    else if (!is.values.has(at)) filled++;
  }
  return filled === 0 ? 0 : same / filled;
}

/** Entries without a label are left out. */
type Labeller = (entry: Entry, at: number, isBase: boolean) => string | undefined;

export class Pairer implements Matching {
  readonly pairs: number[];
  readonly doubts = new Map<number, number>();
  private readonly taken = new Set<number>();

  constructor(
    readonly base: readonly Entry[],
    readonly side: readonly Entry[],
  ) {
    this.pairs = side.map(() => -1);
  }

  join(old: number, now: number): void {
    this.pairs[now] = old;
    this.taken.add(old);
  }

  /** The entries that have no partner yet, by a label. */
  groups(labelOf: Labeller): [number[], number[]][] {
    const groups = new Map<string, [number[], number[]]>();
    for (const [which, entries] of [this.base, this.side].entries())
      for (const [at, entry] of entries.entries()) {
        const isPaired = which === 0 ? this.taken.has(at) : this.pairs[at]! >= 0;
        const label = isPaired ? undefined : labelOf(entry, at, which === 0);
        if (label !== undefined) ensure(groups, label, (): [number[], number[]] => [[], []])[which]!.push(at);
      }
    return [...groups.values()];
  }

  /** Pairs entries in order, where both versions have as many of a label. */
  byLabel(labelOf: Labeller, accepts: (old: number, now: number) => boolean = () => true): void {
    for (const [olds, nows] of this.groups(labelOf))
      if (olds.length === nows.length)
        for (const [i, old] of olds.entries()) if (accepts(old, nows[i]!)) this.join(old, nows[i]!);
  }

  /** Pairs the most alike first, among those of a label. A likeness below 0.5 is none. */
  byLikeness(labelOf: Labeller, likeness: (old: number, now: number) => number): void {
    for (const { old, now } of this.alike(labelOf, likeness))
      if (!this.taken.has(old) && this.pairs[now]! < 0) this.join(old, now);
  }

  /** Records, for each entry that is left, the most alike new one. */
  doubt(labelOf: Labeller, likeness: (old: number, now: number) => number): void {
    for (const { old, now } of this.alike(labelOf, likeness)) if (!this.doubts.has(old)) this.doubts.set(old, now);
  }

  /** For each entry of a version, the base's number of the nearest paired entry in one direction. */
  anchors(isBase: boolean, direction: 'before' | 'after'): number[] {
    const anchors = isBase ? this.base.map((_, at) => (this.taken.has(at) ? at : -1)) : [...this.pairs];
    if (direction === 'after') anchors.reverse();
    let last = direction === 'after' ? Infinity : -1;
    const filled = anchors.map((anchor) => (last = anchor < 0 ? last : anchor));
    return direction === 'after' ? filled.toReversed() : filled;
  }

  /** Pairs the blank entries that stand before the same paired one. */
  blanksByNeighbour(): void {
    const [inBase, inSide] = [this.anchors(true, 'after'), this.anchors(false, 'after')];
    for (const [olds, nows] of this.groups((entry, at, isBase) =>
      isBlank(entry) ? String((isBase ? inBase : inSide)[at]) : undefined,
    ))
      while (olds.length > 0 && nows.length > 0) this.join(olds.pop()!, nows.pop()!);
  }

  private alike(labelOf: Labeller, likeness: (old: number, now: number) => number): { old: number; now: number }[] {
    return this.groups(labelOf).flatMap(([olds, nows]) => {
      // In a large group, each entry is compared only with those near its own position.
      const reach = Math.ceil(MOST_COMPARISONS / olds.length);
      const isFew = nows.length <= reach;
      const scored = olds.flatMap((old, i) =>
        (isFew ? nows : nows.slice(Math.max(0, i - (reach >> 1)), i + (reach >> 1) + 1))
          .map((now) => ({ old, now, score: likeness(old, now) }))
          .filter(({ score }) => score >= 0.5),
      );
      return scored.toSorted((a, b) => b.score - a.score);
    });
  }
}

/** The keys that name more than one entry in some version. */
export function repeatedKeys(...versions: (readonly Entry[])[]): Set<string | undefined> {
  const repeated = new Set<string | undefined>([undefined]);
  for (const entries of versions) {
    const seen = new Set<string | undefined>();
    for (const { key } of entries) (seen.has(key) ? repeated : seen).add(key);
  }
  return repeated;
}

/** How many of some values the other list has too, as a share of the shorter and of the longer list. */
function overlapOf(was: readonly string[], is: readonly string[]): { ofShorter: number; ofLonger: number } {
  const counts = tally(is);
  let same = 0;
  for (const [value, count] of tally(was)) same += Math.min(count, counts.get(value) ?? 0);
  return {
    ofShorter: same / (Math.min(was.length, is.length) + 0.5),
    ofLonger: same / (Math.max(was.length, is.length) + 0.5),
  };
}

const textsOf = (values: readonly string[]): string[] =>
  [...new Set(values)].filter((value) => /^".*\p{L}/u.test(value));

/**
 * Sheets match by name. One that is gone was renamed if a new one holds much the same.
 * A new sheet at the same position may have grown, shrunk or had its numbers changed, as long as it has the same texts.
 */
export function pairSheets(base: readonly Entry[], side: readonly Entry[]): Matching {
  const pairer = new Pairer(base, side);
  pairer.byLabel(({ key }) => key);
  const [inBase, inSide] = [pairer.anchors(true, 'before'), pairer.anchors(false, 'before')];
  pairer.byLikeness(
    () => '',
    (old, now) => {
      const [was, is] = [[...base[old]!.values.values()], [...side[now]!.values.values()]];
      const { ofShorter, ofLonger } = overlapOf(was, is);
      const isInPlace = old === now || inBase[old] === inSide[now];
      const isEdited = isInPlace && ofShorter >= 0.4 && overlapOf(textsOf(was), textsOf(is)).ofShorter >= 0.6;
      return isEdited || (ofShorter >= 0.8 && is.length > was.length && was.length > 8) ? 0.5 + ofLonger : ofLonger;
    },
  );
  return pairer;
}
