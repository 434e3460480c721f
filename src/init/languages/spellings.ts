// Puts language columns into the words of a config.
import { languageKey } from '../../model/locales.js';
import { type LanguageColumn, STANDARD_SPELLING, type TextColumns } from './columns.js';
import { languageOfScript } from './names.js';

/** What a config accepts as the name of a language. */
export const LANGUAGE_NAME = /^[a-z][a-z\d]*([_-][a-z\d]+)*$/i;

/** The source language's name if its script suggests a language that a column translates into. */
const UNKNOWN_SOURCE = 'source';

/** The entries of a convention's `languageColumns` for some columns. `names` has the config's name for each tag. */
export function spellingsOf(texts: readonly TextColumns[], names: ReadonlyMap<string, string>): Record<string, string> {
  const entryOf = ({ spelling, word, tag }: LanguageColumn): [string, string][] => {
    const name = names.get(tag);
    if (name === undefined || (spelling === STANDARD_SPELLING && languageKey(word) === languageKey(name))) return [];
    return [[spelling.replace('{name}', '*').replace('{lang}', word), name]];
  };
  return Object.fromEntries(texts.flatMap(({ columns }) => columns.flatMap(entryOf)));
}

/**
 * Which of some languages the designers write in: that of the columns without a language in their name, or else the one
 * with the most texts. It is nothing if each of the languages has a column beside such a plain one.
 */
export function sourceAmong(tags: readonly string[], texts: readonly TextColumns[]): string | undefined {
  const withPlain = texts.filter(({ plain }) => plain);
  if (withPlain.length > 0) {
    const free = tags.filter((tag) => !withPlain.some(({ columns }) => columns.some((column) => column.tag === tag)));
    const likely = languageOfScript(withPlain.flatMap(({ plain }) => plain!.texts));
    return free.find((tag) => tag === likely) ?? free[0];
  }
  const counts = new Map<string, number>();
  for (const { tag, texts: cells } of texts.flatMap(({ columns }) => columns))
    if (tags.includes(tag)) counts.set(tag, (counts.get(tag) ?? 0) + cells.length);
  return [...counts].toSorted((a, b) => b[1] - a[1])[0]?.[0];
}

export interface Proposal {
  locales: { source: string; languages: string[] };
  languageColumns: Record<string, string>;
}

/** The config for some columns, where no exported file says what the languages are called. */
export function proposalFor(texts: readonly TextColumns[]): Proposal {
  const names = new Map<string, string>();
  for (const { tag, word, spelling } of texts.flatMap(({ columns }) => columns))
    if (!names.has(tag)) names.set(tag, spelling === STANDARD_SPELLING && LANGUAGE_NAME.test(word) ? word : tag);
  const likely = languageOfScript(texts.flatMap(({ plain }) => plain?.texts ?? []));
  const hasPlain = texts.some(({ plain }) => plain);
  const tag = sourceAmong(hasPlain ? [likely] : [...names.keys()], texts);
  const source = tag === undefined ? UNKNOWN_SOURCE : (names.get(tag) ?? tag);
  return {
    locales: { source, languages: [...names.values()].filter((name) => name !== source) },
    languageColumns: spellingsOf(texts, names),
  };
}
