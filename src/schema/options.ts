import { ensure, isScalar, type Json, sameJson } from '../model/json.js';
import { fold } from '../model/text.js';

/** The side of a shape that lists values. */
export interface Listed {
  readonly options?: readonly Json[];
  readonly branches: readonly Listed[];
  everywhere(keyword: 'x-labels'): Record<string, Json>[];
}

type Spellings = Map<string, Set<Json>>;

const loosely = (text: string): string => fold(text.normalize('NFKC'));
const indexes = new WeakMap<Listed, { exact: Spellings; loose: Spellings }>();

function indexOf(shape: Listed): { exact: Spellings; loose: Spellings } {
  const index = { exact: new Map() as Spellings, loose: new Map() as Spellings };
  for (const [text, value] of spellingsOf(shape)) {
    ensure(index.exact, text, () => new Set<Json>()).add(value);
    ensure(index.loose, loosely(text), () => new Set<Json>()).add(value);
  }
  return index;
}

/** What designers may type for the listed values: the values themselves, and their `x-labels`. */
export function spellingsOf(shape: Listed): [text: string, value: Json][] {
  const values = shape.options ?? shape.branches.flatMap(({ options }) => options ?? []);
  const labels = shape.everywhere('x-labels').flatMap((map) => Object.entries(map));
  return [...values.filter(isScalar).map((value): [string, Json] => [String(value), value]), ...labels];
}

/** The listed value that a designer means: as typed, by its label, or in another case or type. */
export function meantOption(shape: Listed, typed: Json): Json | undefined {
  if (!isScalar(typed)) return shape.options?.find((option) => sameJson(option, typed));
  const { exact, loose } = ensure(indexes, shape, () => indexOf(shape));
  if (exact.size === 0) return undefined;
  const meant = exact.get(String(typed).trim()) ?? exact.get(String(typed)) ?? loose.get(loosely(String(typed)));
  if (meant?.has(typed)) return typed;
  return meant?.size === 1 ? [...meant][0] : undefined;
}
