// Learns what a studio's own type words stand for.
import { isIdentifier, isRemarkName } from '../layout/infer/words.js';
import { parseColumnType, typeWordOf, typeWordsOf, type TypeWords } from '../model/column-type.js';
import { ensure, type Scalar } from '../model/json.js';
import { filledIn, fitsType, type RawColumn } from './columns.js';

/** The word of a list's items: `Vector2` of `Vector2[]` and of `List<Vector2>`. */
export function itemOf(word: string): { item: string; levels: number } {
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
  // `{string:[int]}` and `map<int,int[]>` mention a list, and are none.
  if (/\{.*:|^(i?dict(ionary)?|(hash)?map)\s*[<[(,]/i.test(word))
    return values.some((value) => String(value).startsWith('{')) ? ['json'] : [];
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

/** The meanings of the columns' type words, apart from the built-in and the `known` ones. */
export function typesIn(
  columns: readonly RawColumn[],
  separators: readonly string[] | undefined,
  known: TypeWords,
): Record<string, string> {
  const byItem = new Map<string, { item: string; uses: RawColumn[] }>();
  for (const column of columns.filter(
    ({ word }) =>
      word !== '' && !known.has(typeWordOf(word)) && (!parseColumnType(word, known) || typeWordOf(word) === 'any'),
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
