// Learns how lists are written: the project's separators, those of a type word, and what one column does otherwise.
import { parseColumnType, typeWordOf, typeWordsOf } from '../model/column-type.js';
import type { Convention } from '../model/convention.js';
import { ensure, type Scalar } from '../model/json.js';
import { isSchemaObject, type SchemaObject } from '../model/schema.js';
import { DEFAULT_SEPARATORS, firstPresent, hasAnyOf, isJsonLike, separatorsFor } from '../model/separators.js';
import { bodyOf, filledIn, fitsType, type RawColumn } from './columns.js';
import type { Surveyed } from './survey.js';
import { itemOf } from './type-words.js';

/** The order in which a build tries separators by itself. */
const USUAL_SEPARATORS = ['|', ';', ','];

/** A deeper type has to fit this many of a column's values. The trial reads them all. */
const SAMPLED_VALUES = 20;

/** What stands between the numbers of lists, the outermost first. Nothing, if a build would split them so by itself. */
export function separatorsIn(columns: readonly RawColumn[]): string[] | undefined {
  const lists = columns.filter(({ word }) => itemOf(word).levels > 0 || /list|arr|vec|数组|列表/i.test(word));
  /** By separator: how often it is the outer one, less how often the inner. */
  const ranks = new Map<string, number>();
  for (const value of filledIn(lists)) {
    if (typeof value !== 'string' || !/^-?[\d.]+([^\p{L}\p{N}[\]{}()"'.\n] ?-?[\d.]+)+$/u.test(value.trim())) continue;
    const marks =
      value
        .trim()
        .normalize('NFKC')
        .match(/(?<=[\d.])[^\d.]/g) ?? [];
    const kinds = [...new Set(marks)];
    // Records of one shape start and end with an inner separator, and have more of those.
    const inner = kinds.toSorted(
      (a, b) => marks.filter((mark) => mark === b).length - marks.filter((mark) => mark === a).length,
    )[0];
    for (const kind of kinds)
      ranks.set(kind, (ranks.get(kind) ?? 0) + (kinds.length === 1 ? 0 : kind === inner ? -1 : 1));
  }
  const usual = (mark: string): number => (USUAL_SEPARATORS.includes(mark) ? USUAL_SEPARATORS.indexOf(mark) : 1.5);
  const found = [...ranks.keys()].toSorted(
    (a, b) => Math.sign(ranks.get(b)!) - Math.sign(ranks.get(a)!) || usual(a) - usual(b),
  );
  const innermost = found.findLast((mark) => ranks.get(mark)! < 0) ?? ',';
  const isUsual =
    innermost === ',' &&
    found.every((mark, i) => USUAL_SEPARATORS.indexOf(mark) > (i === 0 ? -1 : USUAL_SEPARATORS.indexOf(found[i - 1]!)));
  // Where one is in use, saying so keeps a comma in a list's text from splitting it.
  const texts = filledIn(lists)
    .filter((value) => typeof value === 'string' && /\p{L}/u.test(value))
    .map(String);
  const used =
    found.length > 0 ? found : USUAL_SEPARATORS.filter((mark) => texts.some((text) => text.includes(mark))).slice(0, 1);
  const isSole =
    used.length === 1 &&
    used[0] !== ',' &&
    texts.some((text) => text.includes(used[0]!)) &&
    !lists.some(({ word }) => itemOf(word).levels > 1);
  return isSole ? used : isUsual ? undefined : found;
}

const itemsOf = (schema: SchemaObject | undefined): SchemaObject | undefined =>
  schema?.type === 'array' && isSchemaObject(schema.items) ? schema.items : undefined;

const textsIn = (columns: readonly RawColumn[]): string[] =>
  [...new Set(filledIn(columns))].filter((value) => typeof value === 'string').map((text) => text.trim());

/** The outer and the inner separator of cells such as `1|1|2,1|2|3`, whose items all have equally many parts. */
function pairIn(texts: readonly string[], marks: readonly string[]): [outer: string, inner: string] | undefined {
  const isRegular = (outer: string, inner: string): boolean => {
    const both = texts.filter((text) => text.includes(outer) && text.includes(inner));
    const isEven = (text: string): boolean =>
      new Set(
        text
          .split(outer)
          .filter(Boolean)
          .map((item) => item.split(inner).length),
      ).size === 1;
    return both.length > 0 && both.every(isEven);
  };
  const pairs = marks.flatMap((outer) =>
    marks.flatMap((inner): [string, string][] => (inner !== outer && isRegular(outer, inner) ? [[outer, inner]] : [])),
  );
  return pairs.length === 1 ? pairs[0] : undefined;
}

/** The separators that the cells of a list type show, the outermost first. Nothing, if they do not settle it. */
function separatorsShown(
  texts: readonly string[],
  type: SchemaObject,
  stated: readonly string[] = [],
): string[] | undefined {
  const item = itemsOf(type);
  if (!item || type['x-separator'] !== undefined || texts.some(isJsonLike)) return undefined;
  const present = (marks: readonly string[]): string[] =>
    [...new Set(marks)].filter((mark) => texts.some((text) => text.includes(mark)));
  const usual = DEFAULT_SEPARATORS.join('').split('');
  if (item.type === 'array') {
    const marks = present([...usual, ...stated]);
    return marks.length === 2 && itemsOf(item)?.type !== 'array' ? pairIn(texts, marks) : undefined;
  }
  if (item.type !== 'string' && item.type !== undefined) return undefined;
  const marks = present([...usual, ...separatorsFor('texts', stated).join('').split('')]);
  // Sentences have commas and line breaks, but no bars.
  const isProse = texts.some((text) => /\p{L}[，、,] ?\p{L}.*[.!?。！？]|\p{L}(，|, )\p{L}/u.test(text));
  const cellsWith = (mark: string): number => texts.filter((text) => text.includes(mark)).length;
  const outer =
    isProse && marks.includes('|')
      ? '|'
      : (pairIn(texts, marks)?.[0] ?? marks.toSorted((a, b) => cellsWith(b) - cellsWith(a))[0]);
  // A stated separator has one spelling, so a column that has `,` and `，` is left to the build.
  const forms = DEFAULT_SEPARATORS.find((characters) => outer !== undefined && characters.includes(outer)) ?? '';
  return outer === undefined || marks.some((mark) => mark !== outer && forms.includes(mark)) ? undefined : [outer];
}

/** Whether a build would split some cell at another separator than these, going by the convention alone. */
function isSplitOtherwise(
  texts: readonly string[],
  [outer, inner]: readonly string[],
  stated?: readonly string[],
): boolean {
  const choices = separatorsFor(inner === undefined ? 'texts' : 'lists', stated);
  return texts.some((text) => {
    const first = firstPresent(text, choices);
    return text.includes(outer!) ? !hasAnyOf(outer!, first) : first !== '';
  });
}

/** The list types whose columns agree on other separators than the convention's, each with its `sep(…)`. */
export function separatedTypesIn(
  columns: readonly RawColumn[],
  { types, separators }: Pick<Convention, 'types' | 'separators'>,
): Record<string, string> {
  const words = typeWordsOf(types);
  const byWord = new Map<string, RawColumn[]>();
  for (const column of columns) ensure(byWord, typeWordOf(column.word), () => []).push(column);
  const entries = [...byWord.values()].flatMap((uses) => {
    const { word } = uses[0]!;
    const type = parseColumnType(word, words)?.schema;
    // The meaning of a word cannot refer to other words, so it is spelt out.
    const meaning = [words.get(typeWordOf(word)), word, 'string[]', 'any[]', 'int[][]', 'float[][]', 'string[][]'].find(
      (text) => text !== undefined && JSON.stringify(parseColumnType(text)?.schema) === JSON.stringify(type),
    );
    if (!type || !itemsOf(type) || meaning === undefined) return [];
    const texts = textsIn(uses);
    const shown = separatorsShown(texts, type, separators);
    if (!shown || !isSplitOtherwise(texts, shown, separators)) return [];
    // A column whose lists all have one item shows only the separator inside the items.
    const [outer, inner] = pairIn(texts, [...new Set([...shown, ...USUAL_SEPARATORS])]) ?? [];
    const agrees = (column: RawColumn): boolean => {
      const own = String(separatorsShown(textsIn([column]), type, separators) ?? shown);
      return own === String(shown) || (own === inner && outer === shown[0] && !parseColumnType(word));
    };
    return uses.every(agrees)
      ? [[word, `${meaning} sep(${shown.map((mark) => JSON.stringify(mark)).join(', ')})`] as const]
      : [];
  });
  return Object.fromEntries(entries);
}

/** The type of a column that holds lists of lists, or JSON of any depth, where its type word has a flat list. */
function deeperType(
  values: readonly Scalar[],
  type: SchemaObject,
  separators?: readonly string[],
): SchemaObject | undefined {
  const isNested = (value: Scalar): boolean =>
    typeof value === 'string' && /\[|([^\w .-]).*(?!\1)[^\w .-]|_/.test(value);
  const nested = [...new Set(values.filter(isNested))];
  if (fitsType(nested, type, separators)) return undefined;
  const sample = [...nested.slice(0, SAMPLED_VALUES), ...values.slice(0, SAMPLED_VALUES)];
  const leaf = itemsOf(type)?.type;
  const isJson = values.every((value) => String(value).trim().startsWith('['));
  const candidates: SchemaObject[] = [
    { type: 'array', items: type },
    ...(isJson && typeof leaf === 'string' && leaf !== 'array'
      ? [{ type: 'array', items: { type: [leaf, 'array'] } } satisfies SchemaObject]
      : []),
  ];
  return candidates.find((candidate) => fitsType(sample, candidate, separators));
}

/** The schemas of a sheet's list columns that their type words would misread. */
export function listSchemasOf(sheet: Surveyed, convention: Convention): Record<string, SchemaObject> {
  if (!convention.rows.includes('types')) return {};
  const { separators } = convention;
  const words = typeWordsOf(convention.types);
  const typeRow = sheet.sample.at(convention.rows.indexOf('types'));
  if (!typeRow?.cells.some(({ text }) => parseColumnType(text, words)?.schema.type === 'array')) return {};
  const entries = bodyOf(sheet, convention).columns.flatMap((column) => {
    const declared = parseColumnType(column.word, words)?.schema;
    if (declared?.type !== 'array' || !/^\w+$/.test(column.name)) return [];
    const deeper = deeperType(filledIn([column]), declared, separators);
    const type = deeper ?? declared;
    const texts = textsIn([column]);
    const shown = separatorsShown(texts, type, separators);
    if (!shown || !isSplitOtherwise(texts, shown, separators)) return deeper ? [[column.name, deeper] as const] : [];
    const [outer, inner] = shown;
    const items = inner === undefined ? itemsOf(type) : { ...itemsOf(type), 'x-separator': inner };
    return [[column.name, { type: 'array', items, 'x-separator': outer } satisfies SchemaObject] as const];
  });
  return Object.fromEntries(entries);
}
