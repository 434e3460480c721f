import { ensure } from '../model/json.js';
import { type Editor, EDITORS, otherThan, type Side, SIDES, three, type Three } from './model.js';
import { type Entry, isBlank, isNamed, type Matching, repeatedKeys, signatureOf } from './pairing.js';

/** A row, column or sheet, and where each version has it. */
export interface Line extends Partial<Three<number>> {
  entry: Entry;
  /** For a line that a side has deleted: a new line of that side which might be the same under another key. */
  successors?: Partial<Record<Editor, Line>>;
  /** The side whose cells count, because a conflict over the whole record was settled for it. */
  takenFrom?: Editor;
}

/** The lines of all three versions, in the order of the result. */
export class Axis {
  /** With those that a side has deleted. */
  all: Line[] = [];
  readonly of: Three<Line[]>;
  readonly isReordered: Record<Editor, boolean>;
  lines: Line[] = [];
  private places = new Map<Line, number>();
  private ends = three(() => 0);
  private readonly spans = new Map<string, Span | undefined>();

  constructor(
    readonly entries: Three<readonly Entry[]>,
    match: (side: Editor) => Matching,
    private readonly limit = Infinity,
  ) {
    const base = entries.base.map((entry, at): Line => ({ entry, base: at }));
    const repeated = repeatedKeys(entries.base, entries.ours, entries.theirs);
    // What both have added under one key, or alike, is one line.
    const added = new Map<string, Line[]>();
    const [ours, theirs] = EDITORS.map((side) => {
      const { pairs, doubts = [] } = match(side);
      const lines = entries[side].map((entry, at) => {
        let line = base[pairs[at]!];
        if (!line) {
          const label = JSON.stringify(
            repeated.has(entry.key) ? [entry.owner, entry.key, signatureOf(entry)] : entry.key,
          );
          line = (side === 'theirs' ? added.get(label)?.pop() : undefined) ?? { entry };
          if (side === 'ours') ensure(added, label, () => []).push(line);
        }
        line[side] = at;
        return line;
      });
      for (const waiting of added.values()) waiting.reverse();
      for (const [old, now] of doubts) (base[old]!.successors ??= {})[side] = lines[now];
      return lines;
    });
    this.of = { base, ours: ours!, theirs: theirs! };
    const isReordered = (side: Editor): boolean =>
      !rises(this.of[side].flatMap((line) => (isBlank(line.entry) ? [] : (line.base ?? []))));
    this.isReordered = { ours: isReordered('ours'), theirs: isReordered('theirs') };
    this.follow(this.isReordered.theirs && !this.isReordered.ours ? 'theirs' : 'ours');
  }

  /** Each side has put the lines in an order of its own. */
  get isTorn(): boolean {
    const inOurOrder = this.of.ours.flatMap((line) =>
      line.base === undefined || isBlank(line.entry) ? [] : (line.theirs ?? []),
    );
    return this.isReordered.ours && this.isReordered.theirs && !rises(inOurOrder);
  }

  /** Takes one side's order, and puts each other line behind the one that it follows in its own version. */
  follow(leader: Editor): void {
    let order = this.of[leader];
    for (const side of [otherThan(leader), 'base'] as const) {
      const known = new Set(order);
      const lastRecord = this.of[side].findLast((line) => line.base !== undefined && isNamed(line.entry));
      const end = endOfRecords(order);
      const followers = new Map<Line | undefined, Line[]>();
      let before: Line | undefined;
      for (const line of this.of[side]) {
        const isAppended =
          line.base === undefined && isNamed(line.entry) && before?.entry.owner === lastRecord?.entry.owner;
        // What was added at the end of a table stays there when the other side has sorted it.
        if (isAppended && this.isReordered[leader]) before = end ?? before;
        if (known.has(line)) before = line;
        else ensure(followers, before, () => []).push(line);
      }
      const woven: Line[] = [];
      let waiting = followers.get(undefined) ?? [];
      for (const line of order) {
        // New lines go behind the leader's new lines, but the rows that continue a record stay with it.
        const isShared = line[side] !== undefined || line.base !== undefined;
        const continues = line.entry.key === undefined && !isBlank(line.entry);
        const cut = isShared ? -1 : continues ? 0 : waiting.findIndex(({ entry }) => entry.key !== undefined);
        for (const ready of waiting.splice(0, cut < 0 ? waiting.length : cut)) woven.push(ready);
        woven.push(line);
        waiting = waiting.concat(followers.get(line) ?? []);
      }
      order = woven.concat(waiting);
    }
    this.all = order;
    this.keep(() => true);
  }

  keep(stays: (line: Line) => boolean): void {
    this.lines = this.all.filter(stays);
    this.places = new Map(this.lines.map((line, at) => [line, at]));
    this.ends = three((side) => this.lines.findLastIndex((line) => line[side] !== undefined) + 1);
    this.spans.clear();
  }

  /** Where a line is in the result. Nothing, if it is deleted. */
  placeOf(line: Line): number | undefined {
    return this.places.get(line);
  }

  /** Where a side's line is in the result. Nothing, if it is deleted. */
  place(side: Side, at: number): number | undefined {
    const line = this.of[side][at];
    return line
      ? this.places.get(line)
      : Math.min(Math.max(at, this.ends[side] + at - this.of[side].length), this.limit - 1);
  }

  span(side: Side, from: number, to: number): Span | undefined {
    return from === to
      ? this.measure(side, from, to)
      : ensure(this.spans, `${side} ${from} ${to}`, () => this.measure(side, from, to));
  }

  private measure(side: Side, from: number, to: number): Span | undefined {
    const { length } = this.of[side];
    let [first, last, start, isShifted] = [Infinity, -1, from, true];
    const visit = (at: number): void => {
      const place = this.place(side, at);
      isShifted &&= place !== undefined && (last < 0 || place - at === first - start);
      if (place === undefined) return;
      if (place < first) [first, start] = [place, at];
      last = Math.max(last, place);
    };
    for (let at = from; at <= Math.min(to, length - 1); at++) visit(at);
    if (to >= length) for (const at of new Set([Math.max(from, length), to])) visit(at);
    if (last < 0) return undefined;
    const isTorn =
      !isShifted &&
      this.lines
        .slice(first, last + 1)
        .some((line) => line[side] !== undefined && !isBlank(line.entry) && (line[side] < from || line[side] > to));
    return { first, last, start, isShifted, isTorn };
  }
}

/** Where a run of a side's lines is in the result. */
export interface Span {
  first: number;
  last: number;
  /** The side's line that is now the first. */
  start: number;
  /** It has the same lines in the same order. */
  isShifted: boolean;
  /** A sort has put other lines between its own. */
  isTorn: boolean;
}

const rises = (numbers: readonly number[]): boolean =>
  numbers.every((number, i) => i === 0 || number > numbers[i - 1]!);

/** The last record's last row. */
function endOfRecords(order: readonly Line[]): Line | undefined {
  const last = order.findLast(({ entry }) => isNamed(entry));
  return order.findLast(({ entry }) => entry.owner === last?.entry.owner && !isBlank(entry));
}

export const isDeleted = (line: Line): boolean =>
  line.base !== undefined && SIDES.some((side) => line[side] === undefined);
