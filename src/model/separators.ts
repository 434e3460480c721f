// Each constant holds a separator and the full-width forms that an input method types for it.
export const BARS = '|｜';
export const SEMICOLONS = ';；';
export const COMMAS = ',，、';

/** What splits a list when nothing is stated, the outermost first. */
export const DEFAULT_SEPARATORS = [BARS, SEMICOLONS, COMMAS, '\n'];

export const hasAnyOf = (text: string, characters: string): boolean =>
  characters.split('').some((char) => text.includes(char));

/** The first of the choices that occurs in a text, or `''`. */
export const firstPresent = (text: string, choices: readonly string[]): string =>
  choices.find((characters) => hasAnyOf(text, characters)) ?? '';

/** A list in JSON5, which no separator applies to. */
export const isJsonLike = (text: string): boolean => /^[[{']|"/.test(text);

const withFullWidth = (separator: string): string =>
  [BARS, SEMICOLONS, COMMAS].find((characters) => characters.startsWith(separator)) ?? separator;

/** What may split the outer level of a list, in order of precedence. `stated` are a convention's separators. */
export function separatorsFor(items: 'lists' | 'texts' | 'values', stated?: readonly string[]): readonly string[] {
  if (!stated) return items === 'lists' ? [BARS, SEMICOLONS, '\n'] : DEFAULT_SEPARATORS;
  const all = stated.map(withFullWidth);
  if (items === 'lists') return all.slice(0, -1);
  // `fire_ball` is one text, even where `1_2` is two numbers.
  return items === 'texts' && all.length > 1 ? all.filter((separator) => !/[\w .:/-]/.test(separator)) : all;
}
