// Puts users' text into TypeScript, where it has to stay text.

/** A value as an expression. The keys of its objects must be our own, as `__proto__` has a meaning there. */
export const literal = (value: unknown): string =>
  JSON.stringify(value).replaceAll(/[\u2028\u2029]/g, (char) => `\\u${char.charCodeAt(0).toString(16)}`);

/** The lines of a doc comment. An `@` is escaped, so that the text is not taken for a tag such as `@internal`. */
export function docComment(texts: readonly (string | undefined)[], indent = ''): string[] {
  const lines = [...new Set(texts)]
    .flatMap((text) => text?.split(/\r\n|[\n\r\u0085\u2028\u2029]/) ?? [])
    .map((line) => line.replaceAll('*/', '*\\/').replaceAll('@', '\\@').trim())
    .filter(Boolean);
  if (lines.length <= 1) return lines.map((line) => `${indent}/** ${line} */`);
  return [`${indent}/**`, ...lines.map((line) => `${indent} * ${line}`), `${indent} */`];
}
