import type { Convention } from '../../model/convention.js';
import { parsePath, type Path } from '../../model/key-path.js';
import type { Limits } from '../../model/limits.js';

/** `No.` and `Price [gold]` are words, not paths that went wrong. */
const PROSE = /^[.[]|\.$|\.[\s.]|\s\[[^\]]*[^\d\]][^\]]*\]$/;

/** Takes the type or the remark that a convention has after a sign off a column's name. */
export function splitName(text: string, { afterName = {} }: Convention): { name: string; suffix?: string } {
  let name = text;
  let suffix: string | undefined;
  for (const [sign, meaning] of Object.entries(afterName)) {
    const at = meaning === 'part' ? -1 : name.indexOf(sign);
    if (at < 1 || (meaning === 'type' && at + sign.length === name.length)) continue;
    if (meaning === 'type') suffix = name.slice(at + sign.length).trim();
    name = name.slice(0, at).trim();
  }
  return { name, suffix };
}

/** A name as a path. After a convention's sign for parts, a number counts a list's items from 1. */
export function pathOfName(text: string, { afterName = {} }: Convention, limits: Limits): Path {
  let name = text;
  for (const [sign, meaning] of Object.entries(afterName)) {
    if (meaning !== 'part') continue;
    const [head = '', ...parts] = name.split(sign);
    name = head + parts.map((part) => (/^[1-9]\d*$/.test(part) ? `[${Number(part) - 1}]` : `.${part}`)).join('');
  }
  if (PROSE.test(name) || /^\d+\.\d+$/.test(name)) return [text];
  return parsePath(name, limits, 'header').map((step) => (typeof step === 'string' ? step.trim() : step));
}
