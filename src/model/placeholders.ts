// The placeholders of a path or a name, such as `{book}` and `{sheet|lower}`.

/** Captures the name, and then the filters with their bars. */
export const PLACEHOLDER = /\{(folder|book|sheet)((?:\|[^{}|]*)*)\}/g;

/** What the placeholders stand for. `folder` has slashes, and is empty for a workbook right in its input's folder. */
export type Fill = Record<'folder' | 'book' | 'sheet', string>;

export function placeholdersIn(text: string): Record<keyof Fill, boolean> {
  const names = new Set(text.includes('{') ? [...text.matchAll(PLACEHOLDER)].map(([, name]) => name) : []);
  return { folder: names.has('folder'), book: names.has('book'), sheet: names.has('sheet') };
}

export const hasPlaceholder = (text: string): boolean => text.search(PLACEHOLDER) >= 0;

/** The first thing in a text that is written like a placeholder and is none. */
export function unknownPlaceholderIn(text: string): string | undefined {
  const misused = [...text.matchAll(PLACEHOLDER)].find(([, , filters]) => filtersOf(filters!).includes(undefined));
  return misused?.[0] ?? /\{\w*(\|[^{}]*)?\}/.exec(text.replaceAll(PLACEHOLDER, ''))?.[0];
}

type Filter = (text: string) => string;

const wordsOf = (text: string): string[] =>
  text
    .replaceAll(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, '$1$3 $2$4')
    .split(/[\s_-]+/)
    .filter(Boolean);

const capitalize: Filter = (text) => text.replace(/^./u, (first) => first.toUpperCase());
const pascal: Filter = (text) => wordsOf(text).map(capitalize).join('');

export const CASE_FILTERS = new Map<string, Filter>([
  ['lower', (text) => text.toLowerCase()],
  ['upper', (text) => text.toUpperCase()],
  ['capital', capitalize],
  ['camel', (text) => pascal(text).replace(/^./u, (first) => first.toLowerCase())],
  ['pascal', pascal],
  ['snake', (text) => wordsOf(text).join('_').toLowerCase()],
]);

/** `before:_` and `after:_` cut at the first `_`. A name without one stays whole. */
function filterOf(written: string): Filter | undefined {
  const [, side, sign] = /^(before|after):(.+)$/s.exec(written) ?? [];
  if (sign === undefined) return CASE_FILTERS.get(written);
  return (text) => {
    const at = text.indexOf(sign);
    return (at >= 0 && (side === 'before' ? text.slice(0, at) : text.slice(at + sign.length)).trim()) || text;
  };
}

const filtersOf = (written: string): (Filter | undefined)[] => written.split('|').slice(1).map(filterOf);

/** Replaces each placeholder with its filtered value. `finish` makes that fit for where it goes. */
export function fillPlaceholders(
  template: string,
  fill: Fill,
  finish: (text: string, name: keyof Fill) => string = (text) => text,
): string {
  return template.replaceAll(PLACEHOLDER, (_, name: keyof Fill, filters: string) =>
    finish(
      filtersOf(filters).reduce((text, filter) => filter?.(text) ?? text, fill[name].normalize('NFC').trim()),
      name,
    ),
  );
}
