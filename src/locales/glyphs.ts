// Collects the characters that a language uses, for font atlases.
import type { Json } from '../model/json.js';

const UNPRINTABLE = /[\p{Cc}\p{Cs}]/gu;

/** Each character of some texts once, in the order of code points. Control characters are left out. */
export function distinctCharacters(texts: Iterable<string>): string {
  const points = new Set<number>();
  for (const text of texts)
    for (let at = 0; at < text.length; at++) {
      const point = text.codePointAt(at)!;
      points.add(point);
      if (point > 0xff_ff) at++;
    }
  const sorted = [...points].toSorted((a, b) => a - b);
  return sorted.map((point) => String.fromCodePoint(point).replaceAll(UNPRINTABLE, '')).join('');
}

/** The texts at any depth of some data, without the names of members. */
export function stringsIn(data: Json, found: string[] = []): string[] {
  if (typeof data === 'string') found.push(data);
  else if (typeof data === 'object' && data !== null) for (const part of Object.values(data)) stringsIn(part, found);
  return found;
}
