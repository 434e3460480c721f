// Puts messages into words. This is done only where a text leaves the program.
import { ENGLISH } from './en/index.js';
import type { Joined, Message, Text } from './message.js';

export type Language = 'en' | 'zh';

const catalogues: Partial<Record<Language, Record<string, Record<string, string>>>> = { en: ENGLISH };

/** Call this before rendering in a language. Catalogues other than English are loaded on demand, to start sooner. */
export async function loadLanguage(language: Language | undefined): Promise<void> {
  if (language === 'zh') catalogues.zh ??= (await import('./zh/index.js')).CHINESE;
}

/** What stands between two parts, and before the last one. */
const SEPARATORS: Record<Language, Record<Joined['join'], readonly [string, string]>> = {
  en: { comma: [', ', ', '], clauses: [', ', ', '], and: [', ', ' and '], or: [', ', ' or '], sentences: [' ', ' '] },
  zh: { comma: ['、', '、'], clauses: ['，', '，'], and: ['、', ' 和 '], or: ['、', ' 或 '], sentences: ['', ''] },
};

const PLACEHOLDER = /%\{(\w+)(?:([:?])([^}]*))?\}/g;

/** A number with separators between its thousands. */
export function numeral(value: number): string {
  return String(value).replaceAll(/\B(?=(\d{3})+$)/g, ',');
}

function fill({ id, values = {} }: Message, language: Language): string {
  const [area, name] = id.split('.');
  const template = (catalogues[language] ?? catalogues.en!)[area!]?.[name!] ?? id;
  // One pass over the template alone, so that a value that looks like a placeholder stays as it is.
  return template.replaceAll(PLACEHOLDER, (_, key: string, mark: string | undefined, forms: string) => {
    const value = values[key] ?? '';
    if (typeof value !== 'number') return render(value, language);
    if (mark === undefined) return String(value);
    const [one, many = one] = forms.split('|');
    const word = value === 1 ? one! : many!;
    return mark === '?' ? word : `${numeral(value)} ${word}`.trimEnd();
  });
}

export function render(text: Text, language: Language = 'en'): string {
  if (typeof text === 'string') return text;
  if ('id' in text) return fill(text, language);
  const [between, beforeLast] = SEPARATORS[language === 'zh' ? 'zh' : 'en'][text.join];
  const parts = text.parts.map((part) => render(part, language));
  return parts.length > 1 ? parts.slice(0, -1).join(between) + beforeLast + parts.at(-1)! : (parts[0] ?? '');
}
