import { countWhile } from '../model/grid.js';
import { findKeyColumn, isIdName, namesEach } from '../model/id-column.js';
import { ensure, getOwn, isObject, type Json, sameJson } from '../model/json.js';

export interface Matching {
  /** For each new item, the index of the old one that it is, or -1. */
  partners: number[];
  /** The column that names the records. */
  idColumn?: string;
}

/** The column that names the records of both lists. A first column of numbers is none just because they all differ. */
function findIdColumn(before: readonly Json[], after: readonly Json[]): string | undefined {
  const column = findKeyColumn(after.length > 0 ? after : before);
  const isName = (item: Json): boolean => typeof getOwn(item, column!) === 'string';
  return column !== undefined && namesEach(before, column) && (isIdName(column) || after.every(isName))
    ? column
    : undefined;
}

/** Says which items of two lists are the same one: by id, else by content, else by standing in the same gap. */
export function matchItems(before: readonly Json[], after: readonly Json[], key?: string): Matching {
  const partners = after.map(() => -1);
  const taken = new Uint8Array(before.length);
  const join = (now: number, was: number): void => {
    partners[now] = was;
    taken[was] = 1;
  };
  const joinBy = (keyOf: (item: Json) => unknown): void => {
    const waiting = new Map<unknown, number[]>();
    for (let was = before.length - 1; was >= 0; was--)
      if (!taken[was]) ensure(waiting, keyOf(before[was]!), () => []).push(was);
    for (const [now, item] of after.entries()) {
      const was = partners[now] === -1 && waiting.size > 0 ? waiting.get(keyOf(item))?.pop() : undefined;
      if (was !== undefined) join(now, was);
    }
  };

  const isKeyed = key !== undefined && namesEach(before, key) && namesEach(after, key);
  const idColumn = isKeyed ? key : findIdColumn(before, after);
  if (idColumn !== undefined && (isKeyed || isIdName(idColumn))) {
    joinBy((item) => getOwn(item, idColumn));
    return { partners, idColumn };
  }
  // Equal ends come first, so that one of many equal items is not taken for a move.
  const shared = Math.min(before.length, after.length);
  let head = 0;
  for (; head < shared && sameJson(before[head], after[head]); head++) join(head, head);
  for (let back = 1; back <= shared - head && sameJson(before.at(-back), after.at(-back)); back++) {
    join(after.length - back, before.length - back);
  }
  if (before.length === after.length) {
    for (const [i, item] of after.entries())
      if (idColumn === undefined && !taken[i] && sameJson(before[i], item)) join(i, i);
  }
  joinBy((item) => JSON.stringify(item));
  if (idColumn !== undefined) joinBy((item) => getOwn(item, idColumn));
  for (const [now, item] of after.entries()) {
    const was = now === 0 ? 0 : partners[now - 1]! + 1;
    const follows = now === 0 || partners[now - 1] !== -1;
    if (partners[now] === -1 && follows && taken[was] === 0 && resembles(before[was]!, item)) join(now, was);
  }
  return { partners, idColumn };
}

function resembles(a: Json, b: Json): boolean {
  if (!isObject(a) || !isObject(b)) return true;
  const keys = Object.keys(b);
  return keys.length < 2 || keys.some((key) => sameJson(getOwn(a, key), b[key]));
}

/** The fewest items that must move to bring the old order into the new. */
export function countMoves(partners: readonly number[]): number {
  const kept = partners.filter((was) => was >= 0);
  const ends: number[] = [];
  for (const was of kept) ends[countWhile(ends, (end) => end < was)] = was;
  return kept.length - ends.length;
}
