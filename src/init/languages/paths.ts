// Finds the files whose paths differ only in a language.
import { ensure } from '../../model/json.js';
import { LANGUAGE_PLACEHOLDER } from '../../model/locales.js';
import { escapeRegExp } from '../../model/text.js';
import { languageNamed } from './names.js';
import { LANGUAGE_NAME } from './spellings.js';

export interface InLanguage<T> {
  item: T;
  /** The language as the path spells it. */
  name: string;
  tag: string;
}

export interface LanguageFiles<T> {
  /** Their path with `{lang}` in it. */
  path: string;
  files: InLanguage<T>[];
}

const START = String.raw`(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z]))`;
const END = '(?![a-z])';
const WORD = new RegExp(`${START}(?:[A-Z]?[a-z]+|[A-Z]+)${END}`, 'g');

/** The words of a path, and each two that follow each other: `zh`, `CN` and `zh-CN`. */
function wordsIn(path: string): Set<string> {
  const words = [...path.matchAll(WORD)];
  const pairs = words.slice(1).map(({ 0: word, index }, i) => path.slice(words[i]!.index, index + word.length));
  return new Set([...pairs, ...words.map(([word]) => word)].filter((word) => LANGUAGE_NAME.test(word)));
}

/** The groups of items that have the same path in at least two languages. Each item is in one group at most. */
export function groupByLanguage<T>(items: readonly T[], pathOf: (item: T) => string): LanguageFiles<T>[] {
  const byPath = new Map<string, InLanguage<T>[]>();
  for (const item of items)
    for (const name of wordsIn(pathOf(item))) {
      const tag = languageNamed(name)?.tag;
      if (tag === undefined) continue;
      const path = pathOf(item).replaceAll(new RegExp(START + escapeRegExp(name) + END, 'g'), LANGUAGE_PLACEHOLDER);
      ensure(byPath, path, () => []).push({ item, name, tag });
    }
  const groups: LanguageFiles<T>[] = [];
  const taken = new Set<T>();
  // Of `{lang}` and `zh-{lang}`, the first has the whole name.
  for (const [path, files] of [...byPath].toSorted((a, b) => b[1].length - a[1].length || a[0].length - b[0].length)) {
    const isDistinct = new Set(files.map(({ tag }) => tag)).size === files.length;
    if (files.length < 2 || !isDistinct || files.some(({ item }) => taken.has(item))) continue;
    for (const { item } of files) taken.add(item);
    groups.push({ path, files });
  }
  return groups;
}
