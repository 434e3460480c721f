// Writes C# source text. Users' text stays text in it.

const escaped = (sign: string): string => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** A string literal in ASCII, which means the same in whatever encoding the compiler reads the file. */
export const literal = (text: string): string =>
  `"${text.replaceAll(/["\\]/g, '\\$&').replaceAll(/[^ -~]/g, escaped)}"`;

export const stringArray = (texts: readonly string[]): string => `new string[] { ${texts.map(literal).join(', ')} }`;

/** A doc comment with a line for each line of the texts. There is none if there is no text. */
export function summary(...texts: (string | undefined)[]): string[] {
  const lines = [...new Set(texts)]
    .flatMap((text) => text?.split(/[\r\n\u0085\u2028\u2029]/) ?? [])
    .map((line) => line.replaceAll(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ').trim())
    .filter(Boolean)
    .map((line) => line.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;'));
  if (lines.length < 2) return lines.map((line) => `/// <summary>${line}</summary>`);
  return ['<summary>', ...lines, '</summary>'].map((line) => `/// ${line}`);
}

export const indented = (lines: readonly string[]): string[] => lines.map((line) => line && `    ${line}`);

export const block = (head: string, body: readonly string[]): string[] => [head, '{', ...indented(body), '}'];

/** The groups of lines, with an empty line between them. */
export const spaced = (groups: readonly (readonly string[])[]): string[] =>
  groups.filter((group) => group.length > 0).flatMap((group, i) => (i === 0 ? group : ['', ...group]));

/** A namespace of helper classes. Its imports are inside it, so that no type of the game can hide one of theirs. */
export function runtimeNamespace(name: string, sources: readonly string[]): string[] {
  const imports = [
    '',
    '.Collections.Generic',
    '.Collections.ObjectModel',
    '.Globalization',
    '.IO',
    '.Net',
    '.Text',
    '.Threading',
  ];
  return block(
    `namespace ${name}`,
    spaced([imports.map((part) => `using global::System${part};`), ...sources.map((text) => text.trim().split('\n'))]),
  );
}
