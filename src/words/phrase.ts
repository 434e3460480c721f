import type { CHINESE } from './chinese.js';

export type { Language } from './render.js';

/** An English text that every other language's catalogue has. `{0}` stands for the first value. */
export type Phrase = keyof typeof CHINESE;

/** Says something in English. It is translated where it is shown, as one report may have readers of both languages. */
export function t(phrase: Phrase, ...values: unknown[]): string {
  return values.length === 0 ? phrase : phrase.replaceAll(/\{(\d)\}/g, (_, at: string) => String(values[Number(at)]));
}
