// Which row, column or sheet of one version is which of another.
import { ensure } from '../model/json.js';

export interface Entry {
  /** A record's key, a column's name, a sheet's name. */
  key?: string;
  /** Its own key, or else the nearest one before it. */
  owner: string;
  /** What it holds. A blank one has nothing but ''. */
  values: readonly string[];
}

/** For each entry of the side, the base's, or -1 for a new one. */
export type Pairs = number[];

const MOST_COMPARISONS = 1_000_000;

export const isBlank = ({ values }: Entry): boolean => values.every((value) => value === '');

class Pairer {
  readonly pairs: Pairs;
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
  groups(labelOf: (entry: Entry, at: number, isBase: boolean) => string | undefined): [number[], number[]][] {
    const groups = new Map<string, [number[], number[]]>();
    for (const [which, entries] of [this.base, this.side].entries())
      for (const [at, entry] of entries.entries()) {
        const label = (which === 0 ? this.taken.has(at) : this.pairs[at]! >= 0)
          ? undefined
          : labelOf(entry, at, which === 0);
        if (label !== undefined) ensure(groups, label, (): [number[], number[]] => [[], []])[which]!.push(at);
      }
    return [...groups.values()];
  }

  /** In order, where both have as many of a label. */
  byLabel(labelOf: (entry: Entry) => string | undefined): void {
    for (const [olds, nows] of this.groups(labelOf))
      if (olds.length === nows.length) olds.forEach((old, i) => this.join(old, nows[i]!));
  }

  /** The most alike first, among those of a label. */
  byLikeness(labelOf: (entry: Entry) => string | undefined, likeness: (old: number, now: number) => number): void {
    for (const [olds, nows] of this.groups(labelOf)) {
      const isFew = olds.length * nows.length <= MOST_COMPARISONS;
      const scored = olds.flatMap((old, i) =>
        (isFew ? nows : nows.slice(i, i + 1))
          .map((now) => ({ old, now, score: likeness(old, now) }))
          .filter(({ score }) => score >= 0.5),
      );
      for (const { old, now } of scored.toSorted((a, b) => b.score - a.score))
        if (!this.taken.has(old) && this.pairs[now]! < 0) this.join(old, now);
    }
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

/** By key. Rows without one go by what they hold and the record that they follow, and blank ones by their neighbours. */
export function pairRows(base: readonly Entry[], side: readonly Entry[]): Pairs {
  const pairer = new Pairer(base, side);
  const repeated = repeatedKeys(base, side);
  const isLoose = (entry: Entry): boolean => repeated.has(entry.key) && !isBlank(entry);
  pairer.byLabel(({ key }) => (repeated.has(key) ? undefined : key));
  pairer.byLabel((entry) => (isLoose(entry) ? JSON.stringify([entry.owner, entry.values]) : undefined));
  pairer.byLikeness(
    (entry) => (isLoose(entry) ? entry.owner : undefined),
    (old, now) => {
      const [was, is] = [base[old]!.values, side[now]!.values];
      const same = was.filter((value, i) => value !== '' && value === is[i]).length;
      const share = same / was.filter((value, i) => value !== '' || is[i] !== '').length;
      return old === now && base.length === side.length ? Math.max(share, 0.5) + 0.01 : share;
    },
  );
  pairer.byLabel((entry) => (isLoose(entry) ? JSON.stringify(entry.values) : undefined));

  const anchored = new Set(pairer.pairs);
  const nextOf = (partners: number[]): number[] => {
    for (let i = partners.length - 2; i >= 0; i--) if (partners[i]! < 0) partners[i] = partners[i + 1]!;
    return partners;
  };
  const [nextInBase, nextInSide] = [nextOf(base.map((_, i) => (anchored.has(i) ? i : -1))), nextOf([...pairer.pairs])];
  for (const [olds, nows] of pairer.groups((entry, at, isBase) =>
    isBlank(entry) && entry.key === undefined ? String((isBase ? nextInBase : nextInSide)[at]) : undefined,
  ))
    while (olds.length > 0 && nows.length > 0) pairer.join(olds.pop()!, nows.pop()!);
  return pairer.pairs;
}

/** Columns and sheets, by name. One that is gone, and a new one that holds much the same, are one that was renamed. */
export function pairNamed(base: readonly Entry[], side: readonly Entry[]): Pairs {
  const pairer = new Pairer(base, side);
  pairer.byLabel(({ key }) => key);
  pairer.byLikeness(
    () => '',
    (old, now) => {
      const [was, is] = [base[old]!, side[now]!].map(({ values }) => values.filter(Boolean)) as [string[], string[]];
      const left = new Map<string, number>();
      for (const value of was) left.set(value, (left.get(value) ?? 0) + 1);
      const same = is.filter((value) => left.set(value, (left.get(value) ?? 0) - 1).get(value)! >= 0).length;
      return same / (Math.max(was.length, is.length) + 0.5);
    },
  );
  return pairer.pairs;
}
