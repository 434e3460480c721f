// Turns a report's flat list into what a designer can take in: an entry for each cause, and the last save's first.
import { type Diagnostic, isError, placeName } from '../model/diagnostic.js';
import { ensure } from '../model/json.js';
import { identityOf, listOf, m, splitContext, type Text } from '../words/message.js';

import { problemCounts } from './labels.js';

const MOST_CELLS = 20;

/** Some problems with one cause. The first is shown in full. */
export interface Entry {
  first: Diagnostic;
  /** The places of the first few others. */
  others: string[];
  amount: number;
}

export interface Sorted {
  fresh: Entry[];
  /** The problems that were there before this save, by table. */
  older: { table: string; entries: Entry[] }[];
}

/** A text without the quoted values and numbers in it. */
function withoutValues(text: Text | number): unknown {
  if (typeof text === 'number') return '_';
  if (typeof text === 'string') return text.replaceAll(/"(?:[^"\\]|\\.)*"|^[[{]\S*|-?\d[\d.e+-]*/g, '_');
  return 'id' in text
    ? [text.id, ...Object.values(text.values ?? {}).map(withoutValues)]
    : text.parts.map(withoutValues);
}

/** Problems have one cause if they differ only in the value, the record and the row. */
function causeOf({ cause, severity, code, file, sheet, cell, message }: Diagnostic): string {
  const column = cell?.replace(/\d+$/, '') ?? message;
  return cause ?? JSON.stringify([severity, code, file, sheet, column, withoutValues(splitContext(message).text)]);
}

export function entriesOf(diagnostics: readonly Diagnostic[]): Entry[] {
  const groups = new Map<string, Diagnostic[]>();
  for (const found of diagnostics) ensure(groups, causeOf(found), () => []).push(found);
  return [...groups.values()].map((group) => {
    // A table that is held for the same cause has nothing to add.
    const [first, ...rest] = group.some(isError) ? group.filter(isError) : group;
    return {
      first: first!,
      others: rest.slice(0, MOST_CELLS).map((other) => placeName(other, first)),
      amount: rest.length + 1,
    };
  });
}

/** `Also in 59 cells: E3, E4 and 57 more`, or nothing. */
export function othersOf({ others, amount }: Entry): Text {
  const count = amount - 1;
  return count > 0 ? m('report.alsoIn', { count, places: listOf(others, others.length, count) }) : '';
}

export function tallyOf(entries: readonly Entry[]): Text {
  const [errors = 0, warnings = 0] = [true, false].map((wanted) =>
    entries.reduce((sum, { first, amount }) => sum + (isError(first) === wanted ? amount : 0), 0),
  );
  return problemCounts(errors, warnings);
}

/** Remembers the last build's problems. */
export class Triage {
  private known = new Set<string>();

  /** The errors of the `saved` tables are fresh, even if they were there before. */
  take(diagnostics: readonly Diagnostic[], saved: ReadonlySet<string> = new Set()): Sorted {
    const { known } = this;
    const keyOf = ({ message, ...place }: Diagnostic): string => placeName(place) + identityOf(message);
    const isNew = (found: Diagnostic): boolean => !known.has(keyOf(found)) || found.code === 'output-restored';
    const news = diagnostics.filter(isNew);
    this.known = new Set(diagnostics.map(keyOf));
    const causes = new Set(news.map(causeOf));
    const standing = diagnostics.filter((found) => !isNew(found));
    const isFresh = (found: Diagnostic): boolean =>
      causes.has(causeOf(found)) || (isError(found) && saved.has(found.table ?? ''));
    const older = new Map<string, Diagnostic[]>();
    for (const found of standing)
      if (!isFresh(found)) ensure(older, found.table ?? found.file ?? '', () => []).push(found);
    return {
      fresh: entriesOf([...news, ...standing.filter(isFresh)]),
      older: [...older].map(([table, own]) => ({ table, entries: entriesOf(own) })),
    };
  }
}
