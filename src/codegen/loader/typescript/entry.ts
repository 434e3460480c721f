// The members of a TypeScript loader's `Tables` besides the tables, and what they need to know of languages.
import type { LoaderModel } from '../model.js';
import { literal } from './text.js';

const WITHOUT_LANGUAGES = `
  private constructor(set: $TableSet) {
    this.$current = { set };
  }`;

const WITH_LANGUAGES = `
  /** The language that these tables were loaded in, and are reloaded in. */
  readonly loadedLanguage: LanguageCode;

  private constructor(set: $TableSet, language: LanguageCode) {
    this.$current = { set };
    this.loadedLanguage = language;
  }`;

export function entryMembers({ languages }: LoaderModel): string {
  const codes = languages.map(({ code }) => literal(code));
  const ifAny = (text: string, otherwise = ''): string => (codes.length > 0 ? text : otherwise);
  const parameters = ifAny(
    `read: (file: FileName, language: LanguageCode) => unknown, language: LanguageCode = ${codes[0]}`,
    'read: (file: FileName) => unknown',
  );
  const source = ifAny('(file) => read(file, language), tablesIn(language)', 'read, $TABLES');
  const language = ifAny(', language');
  const list = `
  /** The source language is first. */
  static readonly allLanguages: readonly LanguageCode[] = Object.freeze([${codes.join(', ')}] as const);
`;
  return `${ifAny(list)}
  private readonly $current: { set: $TableSet; stop?: () => void };
${ifAny(WITH_LANGUAGES, WITHOUT_LANGUAGES)}

  /** Loads every table. \`read\` returns a file's parsed JSON, which is not changed. */
  static load(${parameters}): Tables {
    return new Tables(new $TableSet(${source}).loadAll()${language});
  }

  /** Reads all files at the same time. \`read\` returns a promise of a file's parsed JSON. */
  static async loadAsync(${parameters}): Promise<Tables> {
    return new Tables(await loadAsync(${source})${language});
  }

  /** Loads each table when it is first used, directly or through a link. */
  static lazy(${parameters}): Tables {
    return new Tables(new $TableSet(${source})${language});
  }

  /** Replaces all tables at once after each good save, for as long as \`xlsx2json --serve\` runs. */
  connect(options: ConnectOptions = {}): void {
    this.disconnect();
    this.$current.stop = connect(this.$current, $ROUTE${ifAny(" + '?lang=' + encodeURIComponent(this.loadedLanguage)")}, options);
  }

  /** Ends hot reload. The tables stay as they are. */
  disconnect(): void {
    this.$current.stop?.();
  }`.slice(1);
}

/** The code that finds each table's file in a language. */
export function languageCode({ languages }: LoaderModel): string {
  if (languages.length === 0) return '';
  const rows = languages.map(({ code, files }) => `  ${literal([code, files.map(({ file }) => file)])},`);
  return `export type LanguageCode = ${languages.map(({ code }) => literal(code)).join(' | ')};

const $FILES: readonly (readonly [LanguageCode, readonly FileName[]])[] = [
${rows.join('\n')}
];

function tablesIn(language: LanguageCode): readonly $Table[] {
  const files = $FILES.find(([code]) => code === language)?.[1];
  if (!files) throw new Error('There is no language "' + language + '". The languages are ' + Tables.allLanguages.join(', ') + '.');
  return $TABLES.map((table, i) => ({ ...table, file: files[i]! }));
}`;
}
