// Tells whether a translation has the placeholders and tags of its source text.
import { allOf, m, sentences, type Text } from '../words/message.js';
import { type Braces, bracesOf, type Mark, type Percents, percentsOf, type Tag, tagsOf } from './marks.js';

const MAY_HAVE_MARKS = /[{%<[]/;
/** The usual forms of placeholders and tags, which mean the same wherever they stand. */
const PLAIN_MARKS = [
  /\{\{\w+\}\}/,
  /(?<!['\\$])\{\w+(?::\w+)?\}/,
  /(?<![\d}])%(?:\d\$)?[ds](?!\w)/,
  /<\/?\w+(?:=[\w#]+)?>/,
  /\[\/?\w+(?:=[\w#]+)?\]/,
];
/** A plain mark, or else one character that may belong to any other. */
const PLAIN_OR_SIGN = new RegExp(`${PLAIN_MARKS.map(({ source }) => source).join('|')}|[{}%<[]`, 'g');

/** The usual case needs no parsing: both texts have the same plain marks in the same order, and nothing else. */
function hasSamePlainMarks(source: string, translation: string): boolean {
  const [own, other] = [source.match(PLAIN_OR_SIGN), translation.match(PLAIN_OR_SIGN)];
  return own !== null && own.length === other?.length && own.every((mark, i) => mark.length > 1 && mark === other[i]);
}

interface Marks {
  braces: Braces;
  percents: Percents;
  tags: Tag[];
}

const marksOf = (text: string, context: string): Marks => ({
  braces: bracesOf(text),
  percents: percentsOf(text),
  tags: tagsOf(text, context),
});

/** The marks that `others` has no match for. If they are counted, each of `others` matches only one. */
function without(marks: readonly Mark[], others: readonly Mark[], isCounted: boolean): Mark[] {
  const left = new Map<string, number>();
  for (const { key } of others) left.set(key, (left.get(key) ?? 0) + 1);
  return marks.filter(({ key }) => {
    const count = left.get(key) ?? 0;
    if (isCounted) left.set(key, count - 1);
    return count <= 0;
  });
}

/** A value may be used more or less often than in the source, but every tag needs its partner. */
function missingFrom(other: Marks, own: Marks): Mark[] {
  return [
    ...without(own.braces.marks, other.braces.marks, false),
    ...without(own.percents.marks, other.percents.marks, false),
    ...without(own.tags, other.tags, !own.braces.hasBranches && !other.braces.hasBranches),
  ];
}

const listed = (marks: readonly Mark[]): Text => allOf([...new Set(marks.map(({ text }) => text))]);

/** An input method for Chinese or Japanese types these in place of the ASCII signs. */
const toHalfWidth = (text: string): string => text.normalize('NFKC').replaceAll('【', '[').replaceAll('】', ']');

function lostOrInvented(source: Marks, translated: Marks, halfWidth: () => Marks): Text | undefined {
  const isNeeded = ({ key }: Mark): boolean => !source.braces.selects.has(key);
  const [lost, invented] = [missingFrom(translated, source).filter(isNeeded), missingFrom(source, translated)];
  if (lost.length + invented.length === 0) return undefined;
  const sorted = (marks: readonly Mark[]): string => JSON.stringify(marks.map(({ text }) => text).toSorted());
  if (sorted(lost) === sorted(invented)) return m('placeholders.reordered', { marks: listed(lost) });
  const isFullWidth = lost.length > 0 && missingFrom(halfWidth(), source).filter(isNeeded).length < lost.length;
  return sentences(
    lost.length > 0 && m('placeholders.lost', { marks: listed(lost) }),
    invented.length > 0 && m('placeholders.invented', { marks: listed(invented) }),
    isFullWidth && m('placeholders.fullWidth'),
  );
}

/** In a printf format a percent sign is `%%`, and in any other text it is `%`. */
function percentMismatch(source: Percents, translated: Percents, translation: string): Text | undefined {
  const isFormat = source.hasEscaped || source.marks.some(({ key }) => key.includes('$'));
  if (!isFormat) return translated.hasEscaped ? m('placeholders.invented', { marks: '%%' }) : undefined;
  if (translated.hasBare && !source.hasBare) return m('placeholders.barePercent');
  const hasSign = translated.hasEscaped || /[％٪]|百分之/.test(translation);
  return source.hasEscaped && !hasSign ? m('placeholders.lost', { marks: '%%' }) : undefined;
}

function choiceMismatch(source: Braces, translated: Braces): Text | undefined {
  if (translated.malformed && !source.malformed) return m('placeholders.malformed', { mark: translated.malformed });
  for (const [key, cases] of translated.selects) {
    const unknown = [...cases].filter((word) => source.selects.get(key)?.has(word) === false);
    if (unknown.length > 0) return m('placeholders.unknownCases', { mark: key, cases: allOf(unknown) });
  }
  return undefined;
}

/** The first tag that is closed before it is opened. */
function closedEarly(tags: readonly Tag[]): Tag | undefined {
  const open = new Map<string, number>();
  return tags.find(({ name, isClosing }) => {
    open.set(name, (open.get(name) ?? 0) + (isClosing ? -1 : 1));
    return open.get(name)! < 0;
  });
}

const isBalanced = (text: string): boolean => text.split('{').length === text.split('}').length;

/** What a translation has lost, invented or put out of order, in whole sentences. It is nothing if the game can use it. */
export function mismatchOf(source: string, translation: string): Text | undefined {
  if (source === translation || !(MAY_HAVE_MARKS.test(source) || MAY_HAVE_MARKS.test(translation))) return undefined;
  if (hasSamePlainMarks(source, translation)) return undefined;
  const context = `${source}\n${translation}`;
  const [own, translated] = [marksOf(source, context), marksOf(translation, context)];
  const mismatch =
    choiceMismatch(own.braces, translated.braces) ??
    lostOrInvented(own, translated, () => marksOf(toHalfWidth(translation), context)) ??
    percentMismatch(own.percents, translated.percents, translation);
  if (mismatch) return mismatch;
  if (own.braces.marks.length > 0 && isBalanced(source) && !isBalanced(translation))
    return m('placeholders.strayBrace');
  const early = closedEarly(translated.tags);
  return early && !closedEarly(own.tags) ? m('placeholders.closedEarly', { mark: early.text }) : undefined;
}
