// Turns a report's flat list into what a designer can take in: an entry for each cause, and the last save's first.
import { type Diagnostic, isError, placeName } from '../model/diagnostic.js';
import { ensure } from '../model/json.js';
import { count, listed } from '../model/text.js';
import { t } from '../words/phrase.js';
import { render } from '../words/render.js';
import { identityOf } from '../words/message.js';

const MOST_CELLS = 20;

/** Some problems with one cause. The first speaks for all. */
export interface Entry {
  first: Diagnostic;
  /** The places of the first few others. */
  others: string[];
  amount: number;
}

export interface Sorted {
  fresh: Entry[];
  /** What stood before this save, by table. */
  older: { table: string; entries: Entry[] }[];
}

/** Alike in all but the value, the record and the row. */
function causeOf({ cause, severity, code, file, sheet, cell, message }: Diagnostic): string {
  const pattern = render(message)
    .replace(/ \([^()]*\)$/, '')
    .replaceAll(/"(?:[^"\\]|\\.)*"|^[[{]\S*|-?\d[\d.e+-]*/g, '_');
  return cause ?? JSON.stringify([severity, code, file, sheet, cell?.replace(/\d+$/, '') ?? message, pattern]);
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
export function othersOf({ others, amount }: Entry): string {
  return amount > 1
    ? t(
        'Also in {0}: {1}',
        count(amount - 1, 'cell'),
        listed([...others, ...Array.from({ length: amount - 1 - others.length }, () => '')], others.length),
      )
    : '';
}

export function tallyOf(entries: readonly Entry[]): string {
  const [errors = 0, warnings = 0] = [true, false].map((wanted) =>
    entries.reduce((sum, { first, amount }) => sum + (isError(first) === wanted ? amount : 0), 0),
  );
  return [errors > 0 && count(errors, 'error'), warnings > 0 && count(warnings, 'warning')].filter(Boolean).join(', ');
}

/** Remembers the last build's problems. */
export class Triage {
  private known = new Set<string>();

  /** The errors of the `saved` tables are fresh, however long they have stood. */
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
