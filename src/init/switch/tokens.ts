// Cells and exported values in a form in which they can be compared before any type or header is understood.
import type { Sheet } from '../../layout/sheet.js';
import { ensure, isScalar, type Json, recordsOf, type Scalar } from '../../model/json.js';
import { squash, trim } from '../../model/text.js';

/** The same for a value and for its text, such as `5` and `"5.0"`. Empty for a value that may stand for an empty cell. */
export function tokenOf(value: Scalar): string {
  const text = typeof value === 'string' ? trim(value).toLowerCase() : value;
  const number = text === true || text === 'true' ? 1 : text === false || text === 'false' ? 0 : Number(text);
  if (!Number.isFinite(number)) return String(text).replaceAll(/\s+/g, ' ');
  return number === 0 ? '' : String(Number.isInteger(number) ? number : Number(number.toPrecision(6)));
}

/** The tokens of all the plain values in some data. */
export function tokensIn(data: Json | undefined, found = new Set<string>()): Set<string> {
  if (isScalar(data)) found.add(tokenOf(data));
  for (const member of recordsOf(data)) tokensIn(member, found);
  found.delete('');
  return found;
}

const LONGEST_LIST = 200;

/** A cell may be a list, so its pieces count as well. */
export function addCellTokens(value: Scalar, found: Set<string>): void {
  found.add(tokenOf(value));
  if (typeof value !== 'string' || value.length > LONGEST_LIST) return;
  for (const piece of value.match(/-?\d+(?:\.\d+)?|\p{L}[\p{L}\p{N}_]*/gu) ?? []) found.add(tokenOf(piece));
}

export function tokensOfLine(sheet: Sheet, line: number): Set<string> {
  const found = new Set<string>();
  for (const slot of sheet.grid.slotsOf(line)) {
    const cell = sheet.grid.cells[slot];
    addCellTokens(sheet.text(slot), found);
    // An exporter may cut a fraction, or write a date as Excel's number.
    if (typeof cell === 'number') found.add(tokenOf(cell)).add(tokenOf(Math.trunc(cell)));
  }
  found.delete('');
  return found;
}

const MOST_COMPARED = 60;

/** Finds, among many sets of tokens, the one that is most like another. */
export class TokenIndex {
  private readonly postings = new Map<string, number[]>();

  constructor(readonly sets: readonly ReadonlySet<string>[]) {
    for (const [i, set] of sets.entries()) for (const token of set) ensure(this.postings, token, () => []).push(i);
  }

  /** `rate` scores a set by the number of tokens that it shares. Only those with one of the rarest tokens are tried. */
  best(
    tokens: ReadonlySet<string>,
    rate: (shared: number, at: number) => number = (shared) => shared / tokens.size,
  ): { at: number; score: number } {
    const lists = [...tokens].map((token) => this.postings.get(token)).filter((list) => list !== undefined);
    const rarest = lists.toSorted((a, b) => a.length - b.length).slice(0, 3);
    let best = { at: -1, score: 0 };
    for (const at of new Set(rarest.flatMap((list) => list.slice(0, MOST_COMPARED)))) {
      let shared = 0;
      for (const token of tokens) if (this.sets[at]!.has(token)) shared++;
      const score = rate(shared, at);
      if (score > best.score) best = { at, score };
    }
    return best;
  }
}

/** A header without a sign before it, and without the type, note or path that follows the name. */
export const headOf = (header: string): string => /[\p{L}\p{N}_][\p{L}\p{N}_ -]*/u.exec(header)?.[0].trim() ?? header;

/** The names that a header may have been exported under, each as `squash` has it. */
export const namesOfHeader = (header: string): string[] => [...new Set([header, headOf(header)].map(squash))];

/** Some items from all over a list. */
export function spread<T>(items: readonly T[], most: number): T[] {
  if (items.length <= most) return [...items];
  return Array.from({ length: most }, (_, i) => items[Math.floor((i * items.length) / most)]!);
}
