// The languages of a game's texts. This has nothing to do with the language of our own messages, which is in words/.
import type { Place } from './diagnostic.js';
import { pathKey } from './paths.js';

/** The config's `locales`, with its defaults filled in. */
export interface Locales {
  /** The language that designers write in. */
  source: string;
  /** The languages to translate into. The source is not among them. */
  languages: string[];
  /** An absolute path with `{lang}` in it, of a .po or a .csv file. */
  catalog?: string;
  /** An absolute path with `{lang}` in it. */
  glyphs?: string;
  /** A missing, stale or broken translation is an error. */
  requireComplete: boolean;
}

/** One translatable text of a table. */
export interface SourceText extends Place {
  /** The record and the field, such as `1003/name`. A catalog has it after the table's name and a slash. */
  id: string;
  text: string;
  /** What the sheet's captions row calls its column. */
  caption?: string;
  maxLength?: number;
  /** The languages for which a column of the sheet has its translation. */
  translatedInSheet?: string[];
}

/** A catalog's entry that has a translation and is not obsolete. */
export interface Translation {
  /** The text that was translated. If the cell now has another, the translation is stale. */
  source: string;
  text: string;
  /** It waits for a translator's review. */
  isFuzzy?: boolean;
}

/** The part of one language's catalog that belongs to one table. */
export interface CatalogPart {
  language: string;
  /** The catalog, relative to the project's root. */
  file: string;
  /** By the `id` of a `SourceText`. */
  entries: ReadonlyMap<string, Translation>;
  /** Changes whenever `entries` do, but not when they only move to other lines. */
  digest: string;
}

/** How many texts a language has in each state. A text that falls back to the parent language counts as translated. */
export interface Coverage {
  translated: number;
  missing: number;
  stale: number;
  /** Its placeholders, tags or length are wrong. */
  broken: number;
}

export const LANGUAGE_PLACEHOLDER = '{lang}';

export const fillLanguage = (path: string, language: string): string => path.replaceAll(LANGUAGE_PLACEHOLDER, language);

/** Spellings of one language have the same key: `zh-TW`, `zh_tw`. */
export const languageKey = (language: string): string => language.toLowerCase().replaceAll('_', '-');

/** What the conversion of a table has to know of the languages. */
export type TableLocales = Pick<Locales, 'source' | 'languages' | 'requireComplete'> & { listsGlyphs?: boolean };

/** The catalog of each language, whether or not it exists. */
export function catalogsOf(locales: Locales | undefined): { language: string; path: string }[] {
  const { catalog, languages = [] } = locales ?? {};
  return catalog === undefined
    ? []
    : languages.map((language) => ({ language, path: fillLanguage(catalog, language) }));
}

/** Whether a file is one of the catalogs, which no glob takes for a workbook. */
export const isCatalog = (locales: Locales | undefined, file: string): boolean =>
  catalogsOf(locales).some(({ path }) => pathKey(path) === pathKey(file));

/** The source language and then the others. A project without `locales` has none. */
export const allLanguagesOf = (locales: Locales | undefined): string[] =>
  locales ? [locales.source, ...locales.languages] : [];

/** A translatable text with what its language columns have, by language. */
export interface ColumnText {
  id: string;
  /** Its key path in the table. */
  path: string;
  cells: Record<string, { text?: string; place: Place }>;
}
