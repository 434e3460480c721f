// VLOOKUP, HLOOKUP and INDEX count rows or columns from the edge of a range. This finds the counts that are literal numbers.
import { partsOf, type Reference, rewrite } from './references.js';

export interface Lookup {
  axis: 'rows' | 'columns';
  /** Counted from 1. */
  number: number;
  /** The function searches the first row or column of the range. */
  isSearched: boolean;
}

interface Call {
  name: string;
  /** The offsets of its opening bracket and its commas. */
  marks: number[];
}

/** Texts, sheet names, structured references and array constants are single tokens, as they may hold commas. */
const TOKEN = /"(?:[^"]|"")*"|'(?:[^']|'')*'|\[(?:[^[\]']|'.|\[(?:[^\]']|'.)*\])*\]|\{[^}]*\}|[\w.]+\(?|[(),]/g;
const LITERAL = /^\s*(\d+|\{[\d\s,;]+\})\s*$/;

/** The reference that an argument consists of, if it is nothing else. */
export const soleReference = (text: string): Reference | undefined =>
  rewrite(text, () => '\0').trim() === '\0' ? partsOf(text).references[0] : undefined;

/** Replaces each literal count with what `change` gives for it. `rangeOf` says which range an argument stands for. */
export function renumberLookups(
  formula: string,
  change: (range: Reference, lookup: Lookup) => string,
  rangeOf: (argument: string) => Reference | undefined,
): string {
  if (!/(LOOKUP|INDEX)\(/i.test(formula)) return formula;
  const open: Call[] = [];
  const changes: { from: number; to: number; text: string }[] = [];
  const close = ({ name, marks }: Call): void => {
    const argument = (at: number): string => (marks[at + 1] ? formula.slice(marks[at]! + 1, marks[at + 1]) : '');
    const range = /^([VH]LOOKUP|INDEX)$/.test(name) ? rangeOf(argument(name === 'INDEX' ? 0 : 1)) : undefined;
    const follow = (at: number, axis: Lookup['axis']): void => {
      if (!range || !LITERAL.test(argument(at))) return;
      const text = argument(at).replaceAll(/\d+/g, (digits) =>
        change(range, { axis, number: Number(digits), isSearched: name !== 'INDEX' }),
      );
      changes.push({ from: marks[at]! + 1, to: marks[at + 1]!, text });
    };
    follow(2, name === 'HLOOKUP' ? 'rows' : 'columns');
    // With one number, INDEX counts along a range that is a single row.
    if (name === 'INDEX') follow(1, marks.length === 3 && range?.area.top === range?.area.bottom ? 'columns' : 'rows');
  };
  for (const { 0: token, index } of formula.matchAll(TOKEN)) {
    if (token.endsWith('(')) open.push({ name: token.slice(0, -1).toUpperCase(), marks: [index + token.length - 1] });
    else if (token === ',' || token === ')') open.at(-1)?.marks.push(index);
    if (token === ')' && open.length > 0) close(open.pop()!);
  }
  return changes
    .toSorted((a, b) => b.from - a.from)
    .reduce((whole, { from, to, text }) => whole.slice(0, from) + text + whole.slice(to), formula);
}
