import { InputError } from '../../model/diagnostic.js';
import { show } from '../../model/text.js';
import { m } from '../../words/message.js';

/** The `key=value` pairs that follow a name or a type in a header cell. */
export type Attributes = Record<string, string>;

/** A type as it is written, before its names are looked up. */
export interface TypeText {
  name: string;
  isNullable: boolean;
  attributes: Attributes;
  key?: TypeText;
  element?: TypeText;
}

const MOST_NESTING = 16;
const CONTAINER = /^[(\s]*(list|array|set|map)\b\s*[#,;)]/;

/** The places of some marks that stand outside brackets and are not escaped. Right after `sep=`, a mark is the separator. */
function marksIn(text: string, marks: string): number[] {
  const found: number[] = [];
  for (let at = 0, depth = 0; at < text.length; at++) {
    const char = text[at]!;
    const separator = text.endsWith('sep=', at)
      ? /^(?:[#&]|[^\w\s(\\]+?(?=[,;]\s*[\w(]))/.exec(text.slice(at, at + 12))
      : null;
    if (separator && !separator[0].includes(')')) at += separator[0].length - 1;
    else if (char === '\\') at++;
    else if ('([{'.includes(char)) depth++;
    else if (')]}'.includes(char)) depth--;
    else if (depth <= 0 && marks.includes(char)) found.push(at);
  }
  return found;
}

/** Without the round brackets around the whole of it. */
function unwrap(written: string): string {
  const text = written.trim();
  const closesEarly = (): boolean => {
    let depth = 0;
    return text
      .replaceAll(/\\./g, '')
      .slice(0, -1)
      .split('')
      .some((char) => (depth += Number('([{'.includes(char)) - Number(')]}'.includes(char))) === 0);
  };
  return text.startsWith('(') && text.endsWith(')') && !closesEarly() ? unwrap(text.slice(1, -1)) : written;
}

/** Splits `x5#default=10#(range=[1,9])&group=c` into its name and attributes. */
export function splitAttributes(text: string, marks = '#&'): { name: string; attributes: Attributes } {
  const cuts = [...marksIn(text, marks), text.length];
  const pairs = cuts.slice(1).flatMap((end, i): [string, string][] => {
    const [, key = '', value = ''] = /^([^=:]*)[=:]?(.*)$/s.exec(unwrap(text.slice(cuts[i]! + 1, end)))!;
    return key.trim() === '' ? [] : [[key.trim(), (value.trim() || value).replaceAll(/\\(.)/gs, '$1')]];
  });
  return { name: text.slice(0, cuts[0]).trim(), attributes: Object.fromEntries(pairs) };
}

/** A `##type` cell has the type, and after each `&` something about the field. */
export function splitTypeCell(cell: string): { type: string; attributes: Attributes } {
  const [type = '', ...rest] = cell.split(/(?<!\\|sep=)&/);
  return {
    type: type.trim(),
    attributes: Object.fromEntries(rest.flatMap((pair) => Object.entries(splitAttributes(`&${pair}`, '&').attributes))),
  };
}

export function parseTypeText(written: string, depth = 0): TypeText {
  const text = unwrap(written).trim();
  const [cut] = CONTAINER.test(text) ? marksIn(text, ',;') : [];
  const { name, attributes } = splitAttributes(unwrap(text.slice(0, cut)), '#');
  const [, bare = '', suffix = ''] = /^(.*?)\s*([?!]{0,2})$/s.exec(name)!;
  const type: TypeText = {
    name: bare,
    isNullable: suffix.includes('?'),
    attributes: { ...attributes, ...(suffix.includes('!') && { 'not-default': '1' }) },
  };
  if (cut === undefined) return type;
  const rest = text.slice(cut + 1);
  const [keyEnd = -1] = bare === 'map' ? marksIn(rest, ',;') : [];
  if (depth > MOST_NESTING || (bare === 'map' && keyEnd < 0))
    throw new InputError('unknown-type', m('layout.notAType', { text: show(written) }), m('layout.notATypeHint'));
  return {
    ...type,
    element: parseTypeText(rest.slice(keyEnd + 1), depth + 1),
    ...(keyEnd >= 0 && { key: parseTypeText(rest.slice(0, keyEnd), depth + 1) }),
  };
}

export interface Bounds {
  low?: number;
  high?: number;
  excludesLow: boolean;
  excludesHigh: boolean;
}

/** `[1,10]`, `(0,1]`, `[1,]` or one number. */
export function parseBounds(written: string): Bounds | undefined {
  const text = written.trim().replace(/^\(([^,]*)\)$/, '$1');
  const [, open, from = '', to = '', close] = /^([[(])([^,]*),([^,]*)([\])])$/.exec(text) ?? ['', '[', text, text, ']'];
  const [low, high] = [from, to].map((limit) => (limit.trim() === '' ? undefined : Number(limit)));
  return Number.isNaN(low) || Number.isNaN(high)
    ? undefined
    : { low, high, excludesLow: open === '(', excludesHigh: close === ')' };
}
