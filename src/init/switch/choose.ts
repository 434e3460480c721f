// Chooses conventions by trial: the one that reproduces the most files, then another for the rest, and so on.
import { ensure } from '../../model/json.js';
import { m } from '../../words/message.js';
import type { Learnt } from '../learn.js';
import { attemptCells, attemptTable, failure } from './attempt.js';
import { byFrequency, candidatesFor, type TableReading, variantsOf } from './candidates.js';
import { generalise } from './generalise.js';
import { type Attempt, isReproduced, type Source } from './model.js';
import { spread } from './tokens.js';
import { compareVerdicts } from './verdict.js';

/** Candidates are compared on this many tables, and only the winner is run on all. */
const SAMPLED_TABLES = 8;
const MOST_VARIANTS = 8;

const POINTS = { exact: 3, stale: 2, different: 0 };

const scoreOf = (attempts: readonly Attempt[]): number =>
  attempts.flatMap(({ outputs }) => outputs).reduce((sum, { verdict }) => sum + POINTS[verdict.kind], 0);

const isExact = ({ outputs }: Attempt): boolean => outputs.every(({ verdict }) => verdict.kind === 'exact');

/** Of equals, the first. Among attempts that reproduce nothing, the closest has the most useful first difference. */
function bestOf(attempts: readonly Attempt[]): Attempt | undefined {
  return attempts.toSorted(
    (a, b) => scoreOf([b]) - scoreOf([a]) || compareVerdicts(a.outputs[0]!.verdict, b.outputs[0]!.verdict),
  )[0];
}

export class Chooser {
  private readonly attempts = new Map<Source, Map<string, Promise<Attempt>>>();
  private readonly chosen = new Map<Source, { attempt: Attempt; reading?: TableReading }>();

  constructor(
    private readonly learnt: Learnt,
    private readonly onProgress: (done: number) => void,
  ) {}

  /** The best attempt for each source, in their order. */
  async choose(sources: readonly Source[]): Promise<Attempt[]> {
    const clusters = new Map<string, Source[]>();
    for (const source of sources.filter(({ namesRow }) => namesRow !== undefined))
      ensure(clusters, `${source.views[0]!.isVertical} ${source.namesRow}`, () => []).push(source);
    for (const cluster of clusters.values()) await this.cover(cluster);
    for (const source of sources) if (!this.chosen.has(source)) await this.chooseAlone(source);
    for (const reading of this.readings()) await this.generalise(reading);
    return sources.map((source) => this.chosen.get(source)!.attempt);
  }

  private attempt(source: Source, reading: TableReading): Promise<Attempt> {
    const known = ensure(this.attempts, source, () => new Map<string, Promise<Attempt>>());
    return ensure(known, JSON.stringify(reading), () => attemptTable(source, reading));
  }

  private async attemptAll(sources: readonly Source[], reading: TableReading): Promise<Attempt[]> {
    const attempts: Attempt[] = [];
    for (const source of sources) attempts.push(await this.attempt(source, reading));
    return attempts;
  }

  private settle(source: Source, attempt: Attempt, reading?: TableReading): void {
    this.chosen.set(source, { attempt, reading });
    this.attempts.delete(source);
    this.onProgress(this.chosen.size);
  }

  /** Those that have reproduced something, the most used first. */
  private readings(): TableReading[] {
    return byFrequency(
      [...this.chosen.values()].flatMap(({ attempt, reading }) =>
        reading && attempt.outputs.some(isReproduced) ? reading : [],
      ),
    );
  }

  /** The candidate, or a variant of it, that does best on some sources. */
  private async winner(
    sources: readonly Source[],
    candidates: readonly TableReading[],
  ): Promise<TableReading | undefined> {
    let best: { reading: TableReading; attempts: Attempt[] } | undefined;
    const compete = async (readings: readonly TableReading[]): Promise<boolean> => {
      const before = best;
      for (const reading of readings) {
        if (best?.attempts.every(isExact)) break;
        const attempts = await this.attemptAll(sources, reading);
        if (!best || scoreOf(attempts) > scoreOf(best.attempts)) best = { reading, attempts };
      }
      return best !== before;
    };
    const variants = ({ reading, attempts }: NonNullable<typeof best>): TableReading[] =>
      byFrequency(attempts.flatMap((attempt) => (isExact(attempt) ? [] : variantsOf(reading, attempt)))).slice(
        0,
        MOST_VARIANTS,
      );
    let hasImproved = await compete(candidates);
    while (best && hasImproved) hasImproved = await compete(variants(best));
    return best?.reading;
  }

  /** Sources whose column names are in the same row. */
  private async cover(cluster: readonly Source[]): Promise<void> {
    const candidates = candidatesFor(cluster, this.learnt);
    const used: TableReading[] = [];
    let pending = [...cluster];
    for (let round = 0; pending.length > 0; round++) {
      const sample = spread(pending, SAMPLED_TABLES);
      const reading = await this.winner(
        sample,
        byFrequency([...used, ...candidates, ...(round > 0 ? candidatesFor(pending, this.learnt) : [])]),
      );
      if (!reading) return;
      const isNew = !used.some((other) => JSON.stringify(other) === JSON.stringify(reading));
      if (isNew) used.push(reading);
      // A table that is not exact gets another round, unless this one has brought nothing new.
      for (const source of isNew ? pending : sample) {
        const attempt = await this.attempt(source, reading);
        if (isExact(attempt)) this.settle(source, attempt, reading);
        else if (!isNew) await this.settleForBest(source, [...used, ...candidates]);
      }
      pending = pending.filter((source) => !this.chosen.has(source));
    }
  }

  private async settleForBest(
    source: Source,
    readings: readonly TableReading[],
    others: readonly Attempt[] = [],
  ): Promise<void> {
    const attempts: Attempt[] = [];
    for (const reading of readings) if (!attempts.some(isExact)) attempts.push(await this.attempt(source, reading));
    const best = bestOf([...attempts, ...others]) ?? failure(source, {}, m('init.sheetHasNoHeader'));
    this.settle(source, best, readings[attempts.indexOf(best)]);
  }

  /** A source whose exports name no columns follows the others if it can. */
  private async chooseAlone(source: Source): Promise<void> {
    const [{ value }] = source.exports as [Source['exports'][number]];
    const isRows = Array.isArray(value) && value.length > 0 && value.every(Array.isArray);
    const cells =
      source.exports.some(({ records }) => records.length === 0) || (Array.isArray(value) && !isRows)
        ? []
        : [await attemptCells(source, isRows ? 'raw' : 'keypath')];
    if (cells.some(isExact)) return this.settle(source, cells[0]!);
    const upright = this.readings().filter(({ convention }) => !convention.vertical);
    const readings = [...upright.slice(0, 3), ...candidatesFor([source], this.learnt)];
    const variant = await this.winner([source], readings);
    await this.settleForBest(source, [...readings, ...(variant ? [variant] : [])], cells);
  }

  /** Moves what all tables of a convention agree on into it, if they are reproduced as well that way. */
  private async generalise(reading: TableReading): Promise<void> {
    const key = JSON.stringify(reading);
    const own = [...this.chosen.values()]
      .filter((found) => JSON.stringify(found.reading) === key)
      .map(({ attempt }) => attempt);
    const found = generalise(
      reading.convention,
      own.filter(({ outputs }) => outputs.some(isReproduced)),
    );
    if (!found) return;
    const wider = { ...reading, convention: found.convention };
    const again = new Map<Attempt, Attempt>();
    for (const attempt of own.filter(found.concerns)) again.set(attempt, await attemptTable(attempt.source, wider));
    if (scoreOf([...again.values()]) < scoreOf([...again.keys()])) return;
    for (const attempt of own)
      this.settle(
        attempt.source,
        again.get(attempt) ?? { ...attempt, reading: { ...attempt.reading, convention: wider.convention } },
        wider,
      );
  }
}
