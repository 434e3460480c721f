// Tells the language of a column from its name: `name@zh`, or a spelling that the convention states.
import { m } from '../words/message.js';
import type { Convention } from './convention.js';
import { type Diagnostic, notice, type Place, warning } from './diagnostic.js';
import { languageKey, type TableLocales } from './locales.js';
import { escapeRegExp, fold, show, squash } from './text.js';

export interface LanguageName {
  /** The name of the field that it translates. */
  field: string;
  /** As the config spells it. Nothing, if the config does not have the language. */
  language?: string;
  /** The language as the header or the convention spells it. */
  written: string;
  /** The convention names the language, so it is no typing mistake. */
  isStated?: boolean;
}

const AT_LANGUAGE = /^(.+?)\s*[@＠]\s*([A-Za-z][\w-]*)([.[#:\n].*)?$/s;
const LOOKS_LIKE_CODE = /^[a-z]{2}([_-][a-z\d]{2,8})*$/i;

/** Reads the names of one header, or the keys of one object. */
export class LanguageNames {
  private readonly languages: Map<string, string>;
  private readonly spellings: [string, string][];

  constructor(
    private readonly locales: TableLocales,
    private readonly convention?: Convention,
  ) {
    this.languages = new Map([locales.source, ...locales.languages].map((found) => [languageKey(found), found]));
    this.spellings = Object.entries(convention?.languageColumns ?? {});
  }

  /** `neighbours` are the other names. An `@` that is followed by no language, as in `mail@home`, is an ordinary character. */
  read(name: string, neighbours: readonly string[]): LanguageName | undefined {
    const [, head, written, rest = ''] = AT_LANGUAGE.exec(name) ?? [];
    if (written === undefined) return this.readStated(name);
    const found = { field: head + rest, written, language: this.languages.get(languageKey(written)) };
    if (found.language !== undefined) return found;
    // The config may call the language of `name@cn` something else, such as `Chinese`.
    const stated = this.readStated(name);
    if (stated) return stated;
    if (this.convention?.afterName?.['@'] !== undefined) return undefined;
    return LOOKS_LIKE_CODE.test(written) || neighbours.some((other) => squash(other) === squash(found.field))
      ? found
      : undefined;
  }

  private readStated(name: string): LanguageName | undefined {
    const stated = (field: string, written: string): LanguageName => {
      return { field, written, language: this.languages.get(languageKey(written)), isStated: true };
    };
    const whole = this.spellings.filter(([spelling]) => !spelling.includes('*'));
    const own = whole.find(([spelling]) => fold(spelling) === fold(name));
    if (own) {
      const source = whole.find(([, language]) => languageKey(language) === languageKey(this.locales.source));
      return own === source ? undefined : stated(source?.[0] ?? this.locales.source, own[1]);
    }
    // The longest spelling wins, so that `*_tw` does not take `name_zh_tw`.
    for (const [spelling, language] of this.spellings.toSorted(([a], [b]) => b.length - a.length)) {
      const [before, after] = spelling.split('*').map(escapeRegExp);
      if (after === undefined) continue;
      // Where only a capital sets the language apart, case counts: `*En` must not take `token`.
      const flags = /\p{L}\*|\*\p{L}/u.test(spelling) ? 's' : 'is';
      const field = new RegExp(`^${before}(.+)${after}$`, flags).exec(name)?.[1];
      if (field !== undefined) return stated(field, language);
    }
    return undefined;
  }
}

/** Says why a language's column is left out: its language is unknown, or else it has no source column. */
export function leftOutLanguage(header: string, name: LanguageName, place: Place): Diagnostic {
  const column = show(header);
  if (name.language !== undefined) {
    const message = m('locales.noSourceColumn', { column, field: show(name.field) });
    return warning('unused-translation', message, m('locales.noSourceColumnHint'), place);
  }
  const message = m('locales.unknownLanguage', { column, language: show(name.written) });
  return (name.isStated ? notice : warning)('unknown-language', message, m('locales.unknownLanguageHint'), place);
}
