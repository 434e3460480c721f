// Collects the characters that a language uses, for font atlases.
import type { Json } from '../model/json.js';

const UNPRINTABLE = /[\p{Cc}\p{Cs}]/gu;

/** Each character of some texts once, in the order of code points. Control characters are left out. */
export function distinctCharacters(texts: Iterable<string>): string {
  const points = new Set<number>();
  // Nearly every character has been seen before, and an array says so much sooner than a set.
  const seen = new Uint8Array(0x1_00_00);
  for (const text of texts)
    for (let at = 0; at < text.length; at++) {
      const point = text.codePointAt(at)!;
      if (point > 0xff_ff) at++;
      else if (seen[point] === 1) continue;
      else seen[point] = 1;
      points.add(point);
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
