// Learns what the rows without an id are.
import { patternOf } from '../layout/infer/weights.js';
import type { Convention } from '../model/convention.js';
import { idColumnOf } from '../model/id-column.js';
import { show } from '../model/text.js';
import { type Text, listOf, m } from '../words/message.js';
import { filledIn, type RawBody, type RawColumn } from './columns.js';
import { itemOf } from './type-words.js';

export function idOf({ columns }: RawBody): RawColumn | undefined {
  const name = idColumnOf(columns.map((column) => column.name));
  return columns.find((column) => column.name === name) ?? columns[0];
}

/** A row with nothing but a text in the id column is a record, as it may well be one. */
export function doubtsOfHeadings(bodies: readonly RawBody[]): Text[] {
  const headings = bodies.flatMap((body) => {
    const ids = idOf(body)?.values ?? [];
    const isLone = (i: number): boolean => body.columns.filter(({ values }) => values[i] !== undefined).length === 1;
    const usual = new Set(ids.flatMap((id, i) => (typeof id === 'string' && !isLone(i) ? patternOf(id) : [])));
    return ids.filter(
      (id, i) =>
        typeof id === 'string' &&
        usual.size > 0 &&
        isLone(i) &&
        i + 1 < ids.length &&
        !isLone(i + 1) &&
        !usual.has(patternOf(id)),
    );
  });
  return headings.length > 0
    ? [
        m('init.possibleHeadings', {
          texts: listOf(
            headings.map((id) => show(id ?? null)),
            3,
          ),
          count: headings.length,
        }),
      ]
    : [];
}

/**
 * Rows without an id go on with the record above if they follow it, and keep to some later columns, which its first row
 * starts. Otherwise they are headings, sums and leftovers.
 */
export function rowsWithoutId(bodies: readonly RawBody[]): Convention['withoutId'] {
  let [continuing, others] = [0, 0];
  for (const body of bodies) {
    const id = idOf(body);
    if (!id || body.columns.some(({ name }) => name.includes('[]'))) continue;
    const rest = body.columns.filter((column) => column !== id);
    const bare = [...body.lines.keys()].filter((i) => id.values[i] === undefined);
    const hasNumbers = filledIn([id]).filter((value) => typeof value === 'number').length * 2 > body.lines.length;
    const headings = [...body.lines.keys()].filter(
      (i) =>
        hasNumbers &&
        rest.length > 0 &&
        /^\P{N}.*\p{L}/su.test(String(id.values[i] ?? '')) &&
        rest.every(({ values }) => values[i] === undefined),
    );
    const used = rest.filter(({ values }) => bare.some((i) => values[i] !== undefined));
    const hasOneType = ({ values }: RawColumn): boolean =>
      new Set(values.filter((value) => value !== undefined).map((value) => typeof value)).size === 1;
    const isBetween = bare.some((i) => id.values.findLastIndex((value) => value !== undefined) > i);
    const follows = bare.every(
      (i) =>
        i > 0 &&
        body.lines[i] === body.lines[i - 1]! + 1 &&
        used.some(({ values }) => values[i] !== undefined && values[i - 1] !== undefined),
    );
    const isTyped = used.some(({ word }) => word !== '' && itemOf(word).levels === 0);
    const goesOn =
      follows &&
      isBetween &&
      used.every(hasOneType) &&
      (used.length < rest.length || rest.length === 1) &&
      !isTyped &&
      (used.length > 1 || used[0] !== rest[0] || rest.length === 1);
    if (goesOn) continuing++;
    else if (
      bare.length + headings.length > 0 &&
      (idColumnOf([id.name]) !== undefined || bare.length * 5 < body.lines.length)
    )
      others++;
  }
  return continuing > 0 && continuing >= others ? 'continue' : others > 0 ? 'skip' : undefined;
}
