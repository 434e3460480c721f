// The parts of a convention that only a whole project shows, or that a build must not assume unasked.
import { patternOf } from '../layout/infer/weights.js';
import { isIdentifier, isRemarkName } from '../layout/infer/words.js';
import { parseColumnType, typeWordOf, typeWordsOf } from '../model/column-type.js';
import type { Convention } from '../model/convention.js';
import { idColumnOf } from '../model/id-column.js';
import { ensure, type Scalar } from '../model/json.js';
import { stemOf } from '../plan/naming.js';
import { count, listed, show } from '../model/text.js';
import { bodyOf, filledIn, fitsType, type RawBody, type RawColumn } from './columns.js';
import type { Group } from './groups.js';

/** The order in which a build tries separators by itself. */
const USUAL_SEPARATORS = ['|', ';', ','];

/** Completes a group's convention from the cells of all its sheets. */
export function completeConvention({ sheets, convention: start, doubts }: Group): Convention {
  const read = (convention: Convention): RawBody[] => sheets.map((sheet) => bodyOf(sheet, convention));
  const first = read(start);
  // Among names that are identifiers, 备注 is no field. `note` may be one.
  const remarks = first.flatMap(({ columns }) => {
    const all = columns.map(({ name }) => name);
    const isCode = all.filter(isIdentifier).length * 2 > all.length;
    const isRemark = (name: string): boolean =>
      /^(~|[_-]+$)/.test(name) || (isCode && !isIdentifier(name) && isRemarkName(name));
    return all.filter(isRemark).map((name) => name.replace(/^~.*/s, '~*'));
  });
  const names = [...new Set([...remarks, ...(first.some(({ hasUnnamed }) => hasUnnamed) ? [''] : [])])];
  const stems = sheets.map(({ book }) => stemOf(book.file));
  const marks: Convention['marks'] = {
    ...start.marks,
    ...(names.length > 0 && {
      names: { ...start.marks?.names, ...Object.fromEntries(names.map((name) => [name, 'drop'])) },
    }),
    ...(stems.some((stem) => /@[cs](\W|_|$)/i.test(stem)) && {
      books: { '#*': 'drop', '*@cs*': 'keep', '*@c*': ['client'], '*@s*': ['server'] },
    }),
  };
  const marked = { ...start, ...(Object.keys(marks).length > 0 && { marks }) };
  const bodies = names.length > 0 ? read(marked) : first;
  const columns = bodies.flatMap((body) => body.columns);
  const separators = separatorsIn(columns);
  const types = start.rows.includes('types') ? typesIn(columns, separators) : {};
  const afterName = { ...start.afterName, ...signsIn(columns) };
  const words = typeWordsOf(types);
  const kept = bodies.map((body) => ({
    ...body,
    columns: body.columns.filter(({ word }) => words.get(typeWordOf(word)) !== 'note'),
  }));
  const withoutId = rowsWithoutId(kept);
  const hasEmptyNumber = kept.some((body) => {
    const id = idOf(body);
    return body.columns.some(
      ({ word, values }) =>
        parseColumnType(word, words)?.required &&
        values.some((value, i) => value === undefined && (!withoutId || id?.values[i] !== undefined)),
    );
  });
  const repeated = kept.flatMap(repeatedIn);
  if (repeated.length > 0)
    doubts.push(`Columns of one name are read as a list: ${listed([...new Set(repeated)].map(show), 3)}.`);
  doubts.push(...doubtsOfAttributes(sheets, start), ...doubtsOfHeadings(kept));
  const untyped = Object.keys(types).filter((word) => types[word] === 'any');
  if (untyped.length > 0)
    doubts.push(
      `Columns of ${count(untyped.length, 'type')} stay as they are typed: ${listed(untyped.map(show), 4)}. Say what they are in \`types\`.`,
    );
  return {
    ...marked,
    ...(Object.keys(types).length > 0 && { types }),
    ...(separators && { separators }),
    ...(hasEmptyNumber && { emptyNumber: 'absent' }),
    ...(withoutId && { withoutId }),
    ...(Object.keys(afterName).length > 0 && { afterName }),
    ...(repeated.length > 0 && { repeatedNames: 'list' }),
  };
}

/** Some exporters keep settings for a column above it, such as `Default:1`. */
function doubtsOfAttributes(sheets: Group['sheets'], { rows }: Convention): string[] {
  const cells = sheets.flatMap(({ sample }) =>
    sample.rows.filter(({ row }) => /skip|captions/.test(rows[row] ?? '')).flatMap((row) => row.cells),
  );
  const found = cells.find(({ text }) => /\b(default|listspliter|sep)\s*[:=]/i.test(text));
  return found
    ? [
        `Settings such as ${show(found.text)} above a column are not applied. A schema can say them, with "default" and "x-separator".`,
      ]
    : [];
}

/** A row with nothing but a text in the id column is a record, as it may well be one. */
function doubtsOfHeadings(bodies: readonly RawBody[]): string[] {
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
        `${listed(headings.map(show), 3)} stand alone in their rows, and are read as records. If they are headings, start them with ##.`,
      ]
    : [];
}

function idOf({ columns }: RawBody): RawColumn | undefined {
  const name = idColumnOf(columns.map((column) => column.name));
  return columns.find((column) => column.name === name) ?? columns[0];
}

/** The word of a list's items: `Vector2` of `Vector2[]` and of `List<Vector2>`. */
function itemOf(word: string): { item: string; levels: number } {
  const inner = /^(?:(.+)\[\]|\[\](.+)|(?:list|array)\s*<(.+)>|repeated (.+))$/i
    .exec(word.replace(/\?$/, ''))
    ?.slice(1)
    .find(Boolean);
  const found = inner === undefined ? undefined : itemOf(inner.trim());
  return found ? { item: found.item, levels: found.levels + 1 } : { item: word.replace(/\?$/, ''), levels: 0 };
}

/** What a word may stand for by its spelling, the narrowest first. Its columns then have to bear that out. */
function meaningsOf(word: string, values: readonly Scalar[]): string[] {
  if (/^(any|object|obj|table|map|dict)$/i.test(word) && values.some((value) => /^[[{]/.test(String(value))))
    return ['json'];
  const isList = /list|arr|\[|数组|列表|配列|배열|^(ints|floats|strings)$/i.test(word);
  const spelt = (
    [
      [/(^|[^o])int|long|整|정수|^i\d*$/i, 'int'],
      [/float|double|num|real|小数|浮点|数[字值値]|実数|실수|^[fn]$/i, 'float'],
      [/bool|布尔|真偽|^b$/i, 'bool'],
      [/str|char|text|lang|字符|文[本字]|문자|^s$/i, 'string'],
    ] as const
  ).find(([pattern]) => pattern.test(word))?.[1];
  if (/^(vector|vec|float|int)[234]/i.test(word)) return [/int/i.test(word) ? 'int[]' : 'float[]'];
  if (isList) return spelt ? [`${spelt}[]`, `${spelt}[][]`] : ['float[]', 'float[][]', 'any[]'];
  // A word that says nothing is taken for a number's only if nothing else stands under it.
  return spelt && !/enum/i.test(word)
    ? [spelt]
    : values.length > 2 && values.every((value) => typeof value === 'number') && !/enum|type/i.test(word)
      ? ['float']
      : [];
}

function typesIn(columns: readonly RawColumn[], separators: readonly string[] | undefined): Record<string, string> {
  const byItem = new Map<string, { item: string; uses: RawColumn[] }>();
  for (const column of columns.filter(
    ({ word }) => word !== '' && (!parseColumnType(word) || typeWordOf(word) === 'any'),
  )) {
    const { item } = itemOf(column.word);
    ensure(byItem, typeWordOf(item), () => ({ item, uses: [] })).uses.push(column);
  }
  const types = [...byItem.values()].map(({ item, uses }): [string, string] => {
    if (/^(#.*|comment|note|memo|ignore|skip|备注|注释)$/i.test(item)) return [item, 'note'];
    const fits = (meaning: string): boolean =>
      uses.every((column) =>
        fitsType(
          filledIn([column]),
          parseColumnType(column.word, typeWordsOf({ [item]: meaning }))?.schema ?? {},
          separators,
        ),
      );
    return [item, meaningsOf(item, filledIn(uses)).find(fits) ?? 'any'];
  });
  // Where names are identifiers, a column with a name in words and no type is a remark.
  const [bare, typed] = [true, false].map((isBare) => columns.filter(({ word }) => (word === '') === isBare)) as [
    RawColumn[],
    RawColumn[],
  ];
  const isRemarks =
    bare.length > 0 &&
    typed.every(({ name }) => isIdentifier(name)) &&
    bare.every(({ name }) => !isIdentifier(name) || isRemarkName(name));
  return Object.fromEntries([
    ...types.filter(([word, type]) => word !== type),
    ...(isRemarks ? [['', 'note'] as const] : []),
  ]);
}

/** What stands between the numbers of lists, the outermost first. Nothing, if a build would split them so by itself. */
function separatorsIn(columns: readonly RawColumn[]): string[] | undefined {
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

/** Signs that many names have, by what follows them. */
function signsIn(columns: readonly RawColumn[]): Convention['afterName'] {
  const signs: Record<string, 'part' | 'type' | 'note'> = {};
  for (const sign of [':', '|', '@']) {
    const tails = columns.flatMap(({ name }) => new RegExp(`^[\\w.[\\]]+\\${sign}(\\S+)$`).exec(name)?.[1] ?? []);
    if (tails.length === 0) continue;
    if (tails.filter((tail) => parseColumnType(tail) && !/^(text|date|number)$/i.test(tail)).length * 2 > tails.length)
      signs[sign] = 'type';
    else if (sign !== '|') signs[sign] = sign === ':' ? 'part' : 'note';
  }
  return signs;
}

/** The names that stand over neighbouring columns, or over several whose values differ. */
function repeatedIn({ columns }: RawBody): string[] {
  const firsts = new Map<string, RawColumn>();
  return columns.flatMap((column) => {
    const name = column.name.replace(/@.*/s, '');
    const first = ensure(firsts, name, () => column);
    const isList = first.column === column.column - 1 || first.values.some((value, i) => value !== column.values[i]);
    return isList ? name : [];
  });
}

/**
 * Rows without an id go on with the record above if they follow it, and keep to some later columns, which its first row
 * starts. Otherwise they are headings, sums and leftovers.
 */
function rowsWithoutId(bodies: readonly RawBody[]): Convention['withoutId'] {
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
    const isKindred = ({ values }: RawColumn): boolean =>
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
      used.every(isKindred) &&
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
