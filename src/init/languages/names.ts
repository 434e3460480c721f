// The words that game teams use for languages, in column names and in paths.
import { squash } from '../../model/text.js';

/** Each language's tag, with the words for it that are neither that tag nor its standard names. */
const ALIASES: Readonly<Record<string, string>> = {
  en: 'eng 英文',
  zh: 'cn chs chn zhs sc zh-CN zh-Hans zh-chs schinese ChineseSimplified SimplifiedChinese 汉语 简体 简中 简体中文',
  'zh-TW':
    'tw cht zht tc hk zh-HK zh-Hant zh-cht tchinese ChineseTraditional TraditionalChinese 繁体 繁體 繁中 繁体中文 繁體中文',
  ja: 'jp jpn japan 日文',
  ko: 'kr kor korea koreana 韩文 한글',
  de: 'ger deu 德文',
  fr: 'fra fre 法文',
  es: 'spa esp latam',
  pt: 'por br ptbr brazilian',
  it: 'ita',
  ru: 'rus 俄文',
  uk: 'ua ukr',
  th: 'tha 泰文',
  vi: 'vn vie',
  id: 'BahasaIndonesia',
  ...Object.fromEntries('ar bg cs da el fa fi he hi hu ms nl no pl ro sv tr'.split(' ').map((tag) => [tag, ''])),
};

/** These are more often something else: an id, a number, milliseconds, "client and server". */
const AMBIGUOUS = new Set('id no it ms cs da pt br tr pl fi ro sv hu spa esp por fre ger vie'.split(' '));

const LETTERS: Readonly<Record<string, RegExp>> = {
  Hans: /\p{Script=Han}/u,
  Hant: /\p{Script=Han}/u,
  Jpan: /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}]/u,
  Kore: /\p{Script=Hangul}/u,
};
const NOT_LATIN = /(?![\p{Script=Latin}\p{Script=Common}])\p{L}/u;

export interface Language {
  tag: string;
  /** The word alone says little, so another column has to show that its sheet has languages. */
  isAmbiguous: boolean;
}

let words: Map<string, string> | undefined;

function allWords(): Map<string, string> {
  const nameIn = (speaker: string, tag: string): string =>
    new Intl.DisplayNames(speaker, { type: 'language' }).of(tag) ?? tag;
  return new Map(
    Object.entries(ALIASES).flatMap(([tag, aliases]) =>
      [tag, ...aliases.split(' '), ...['en', 'zh', 'ja', 'ko', tag].map((speaker) => nameIn(speaker, tag))]
        .filter(Boolean)
        .map((word) => [squash(word), tag] as const),
    ),
  );
}

/** The language that a word stands for: `ko`, `KR`, `ko_KR`, `Korean` or `한국어`. */
export function languageNamed(word: string): Language | undefined {
  words ??= allWords();
  const tag = /^\p{L}[\p{L}\p{M} _()（）-]*$/u.test(word) ? words.get(squash(word)) : undefined;
  if (tag !== undefined) return { tag, isAmbiguous: AMBIGUOUS.has(word.toLowerCase()) };
  // A region is in capitals, or it is the language's usual one. Otherwise `en_hp` would be a kind of English.
  const [, code = '', region = ''] = /^([a-z]{2})[_-]([a-z]{2})$/i.exec(word) ?? [];
  const base = code.toLowerCase();
  if (!Object.hasOwn(ALIASES, base)) return undefined;
  if (new Intl.Locale(base).maximize().region === region.toUpperCase()) return { tag: base, isAmbiguous: false };
  return /^[a-z]{2}[_-][A-Z]{2}$/.test(word) ? { tag: `${base}-${region}`, isAmbiguous: false } : undefined;
}

/** Any language that has a code of two letters, with or without a region or a script. */
export function languageOfCode(word: string): Language | undefined {
  const [, code] = /^([a-z]{2})(?:[_-](?:[a-z]{2}|[a-z]{4}|\d{3}))?$/i.exec(word) ?? [];
  const isKnown = code !== undefined && new Intl.DisplayNames('en', { type: 'language', fallback: 'none' }).of(code);
  return isKnown ? { tag: word.replace('_', '-'), isAmbiguous: true } : undefined;
}

const scriptOf = (tag: string): string => new Intl.Locale(tag).maximize().script ?? 'Latn';

/** The share of some texts that are in a language's script. Texts without a letter do not count. */
export function shareInScript(texts: readonly string[], tag: string): number {
  const script = scriptOf(tag);
  const letters = LETTERS[script] ?? new RegExp(`\\p{Script=${script}}`, 'u');
  const worded = texts.filter((text) => /\p{L}/u.test(text));
  const own = worded.filter((text) => letters.test(text) && (script !== 'Latn' || !NOT_LATIN.test(text)));
  return own.length / (worded.length || 1);
}

/** The language that some texts are most likely in, as far as their script tells. */
export function languageOfScript(texts: readonly string[]): string {
  const kana = texts.filter((text) => /[\p{Script=Hiragana}\p{Script=Katakana}]/u.test(text));
  if (kana.length * 5 > texts.length) return 'ja';
  return ['ko', 'zh', 'ru', 'th', 'ar', 'he', 'el', 'hi'].find((tag) => shareInScript(texts, tag) > 0.3) ?? 'en';
}
