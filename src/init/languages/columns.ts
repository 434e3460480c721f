// Finds the columns that hold one text in several languages, by their names and by the script of their cells.
import { ensure, type Json } from '../../model/json.js';
import { squash } from '../../model/text.js';
import { type Language, languageNamed, languageOfCode, shareInScript } from './names.js';

export interface NamedValues {
  name: string;
  values: readonly (Json | undefined)[];
}

export interface LanguageColumn extends Language {
  name: string;
  /** The name without the language, which is empty in a table of texts. */
  stem: string;
  /** The language as the name spells it. */
  word: string;
  /** How the name is made, such as `{name}_{lang}`. */
  spelling: string;
  texts: string[];
}

/** The columns of one text. */
export interface TextColumns {
  stem: string;
  /** The column that has the stem alone for its name. */
  plain?: { name: string; texts: string[] };
  columns: LanguageColumn[];
}

export const STANDARD_SPELLING = '{name}@{lang}';

export const isStated = ({ columns }: Pick<TextColumns, 'columns'>): boolean =>
  columns.some(({ spelling }) => spelling === STANDARD_SPELLING);

/** Translators leave names and untranslated texts as they are, so not every cell is in the language's script. */
const LEAST_IN_SCRIPT = 0.3;
/** Keys, paths and addresses are the same in every language, and are no texts. */
const KEY = /^[!-~]*[_/\\\d][!-~]*$/;

type Split = Pick<LanguageColumn, 'stem' | 'word' | 'spelling'>;

/** Every way to read a name as a stem and a word, those with the longest word first. */
function splitsOf(name: string): Split[] {
  const gaps = [...name.matchAll(/(?<=.)[@_.\- ](?=.)|(?<=[\p{Ll}\d])(?=\p{Lu})/gu)].map(({ 0: sign, index }) => ({
    sign,
    before: name.slice(0, index),
    after: name.slice(index + sign.length),
  }));
  return [
    { stem: '', word: name, spelling: '{lang}' },
    ...gaps.map(({ sign, before, after }) => ({ stem: before, word: after, spelling: `{name}${sign}{lang}` })),
    ...gaps
      .filter(({ sign }) => sign !== '@')
      .map(({ sign, before, after }) => ({ stem: after, word: before, spelling: `{lang}${sign}{name}` }))
      .toReversed(),
  ];
}

/** A column's texts, or nothing if it has something else: numbers, switches or keys. */
function textsIn({ values }: NamedValues): string[] | undefined {
  const filled = values.flat().filter((value) => value !== undefined && value !== null && value !== '');
  const texts = filled.filter((value) => typeof value === 'string');
  const worded = texts.filter((text) => /\p{L}/u.test(text) && !KEY.test(text) && !/^(true|false)$/i.test(text));
  return worded.length * 2 >= filled.length ? texts : undefined;
}

function languageColumnOf(column: NamedValues): LanguageColumn | undefined {
  for (const split of splitsOf(column.name)) {
    const language = languageNamed(split.word) ?? (split.spelling === STANDARD_SPELLING && languageOfCode(split.word));
    if (!language) continue;
    const texts = textsIn(column);
    // Nobody writes `name@de` for another reason, so its cells need not show anything.
    if (split.spelling === STANDARD_SPELLING && (texts || column.values.some((value) => typeof value === 'string')))
      return { ...split, tag: language.tag, isAmbiguous: false, name: column.name, texts: texts ?? [] };
    if (!texts || (texts.length > 0 && shareInScript(texts, language.tag) < LEAST_IN_SCRIPT)) return undefined;
    // `item_id`, `no` and `it` are languages only beside others, and only if they hold sentences.
    const isUnlikely = /^(id|no)$/i.test(split.word) || (language.isAmbiguous && split.stem === '');
    if (isUnlikely && !texts.some((text) => /\p{L} \p{L}/u.test(text))) return undefined;
    const isAmbiguous = texts.length === 0 || language.isAmbiguous;
    return { ...split, tag: language.tag, isAmbiguous, name: column.name, texts };
  }
  return undefined;
}

/**
 * The texts of a table that have columns for at least two languages. The plain column counts as one of them. `known` has
 * the tags of the languages that the game is known to have.
 */
export function findTextColumns(columns: readonly NamedValues[], known: readonly string[] = []): TextColumns[] {
  const found = columns.flatMap((column) => languageColumnOf(column) ?? []);
  const byStem = new Map<string, LanguageColumn[]>();
  for (const column of found) ensure(byStem, squash(column.stem), () => []).push(column);
  return [...byStem].flatMap(([stem, all]): TextColumns[] => {
    const sure = all.filter(({ isAmbiguous, tag }) => !isAmbiguous || known.includes(tag));
    const own = all.filter(({ spelling }) => sure.some((other) => other.spelling === spelling));
    const column = columns.find(({ name }) => stem !== '' && squash(name) === stem);
    const texts = column && textsIn(column);
    const plain =
      column && (texts || isStated({ columns: own })) ? { name: column.name, texts: texts ?? [] } : undefined;
    const languages = new Set(own.map(({ tag }) => tag)).size + Number(plain !== undefined);
    return languages > 1 ? [{ stem: plain?.name ?? own[0]!.stem, plain, columns: own }] : [];
  });
}
