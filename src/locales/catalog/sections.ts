// Where each table's entries are in a catalog. With that, a build reads only the entries of the tables that it converts,
// and after a save only the sections whose bytes have changed are parsed.
import { InputError } from '../../model/diagnostic.js';
import { digest } from '../../model/digest.js';
import { ensure } from '../../model/json.js';
import { duplicateError, type FoundEntry, keyOf, type OpenCatalog, tableOf } from './entry.js';

export interface Section {
  /** It is empty for the entries that belong to no table. */
  table: string;
  /** The offsets of its first entry, and of the end of its last. */
  start: number;
  end: number;
  /** Of its translations. It is empty if there are none. */
  digest: string;
  /** Of its bytes, if no other table's entries are among them. */
  hash?: string;
}

/** It stands in the way of reusing sections, and is no fault of the catalog. */
class Scattered extends Error {}

function digestOf(bytes: Buffer, entries: readonly FoundEntry[]): string {
  const seen = new Map<string, FoundEntry>();
  const lines: string[] = [];
  const claim = (key: string, entry: FoundEntry): void => {
    const first = seen.get(key);
    if (first) throw duplicateError(bytes, first, entry);
    seen.set(key, entry);
  };
  for (const entry of entries) {
    const { id, source, translation, isFuzzy } = entry;
    if (id || source) claim(keyOf(entry), entry);
    if (!id || !translation) continue;
    claim(id, entry);
    lines.push(`${id}\0${source}\0${translation}\0${isFuzzy}`);
  }
  return lines.length > 0 ? digest(lines.toSorted().join('\0')) : '';
}

function scan(bytes: Buffer, catalog: OpenCatalog, tables: ReadonlySet<string>, before: readonly Section[]): Section[] {
  const known = new Map(before.map((section) => [section.table, section]));
  const hashOf = (start: number, end: number): string => digest(catalog.dialect, bytes.subarray(start, end));
  const reused = new Map<string, Section>();
  const parsed = new Map<string, { start: number; entries: FoundEntry[]; isMixed: boolean }>();
  let last: string | undefined;
  for (let start = catalog.start, entry; (entry = catalog.entryAt(start));) {
    const from = start;
    start = entry.end;
    if (entry.isObsolete) continue;
    const table = tableOf(entry.id, tables) ?? '';
    if (reused.has(table)) throw new Scattered();
    const old = parsed.has(table) ? undefined : known.get(table);
    const end = old ? from + old.end - old.start : 0;
    // A last row without a line break may have grown, so its section is only the same if the file still ends there.
    if (old?.hash && old.hash === hashOf(from, end) && /^$|[\r\n]/.test(edgeOf(bytes, end))) {
      reused.set(table, { ...old, start: from, end });
      start = end;
    } else {
      const group = ensure(parsed, table, () => ({ start: from, entries: [], isMixed: false }));
      group.isMixed ||= group.entries.length > 0 && last !== table;
      group.entries.push(entry);
    }
    last = table;
  }
  const fresh = [...parsed].map(([table, { start, entries, isMixed }]): Section => {
    const { end } = entries.at(-1)!;
    return { table, start, end, digest: digestOf(bytes, entries), hash: isMixed ? undefined : hashOf(start, end) };
  });
  return [...reused.values(), ...fresh];
}

/** The characters on both sides of an offset, or nothing at the end of the file. */
const edgeOf = (bytes: Buffer, offset: number): string =>
  offset < bytes.length ? bytes.toString('latin1', offset - 1, offset + 1) : '';

/** Checks a whole catalog, and throws for its first fault. `before` has an earlier version's sections for the same tables. */
export function findSections(
  bytes: Buffer,
  catalog: OpenCatalog,
  tables: ReadonlySet<string>,
  before: readonly Section[] = [],
): Section[] {
  try {
    return scan(bytes, catalog, tables, before);
  } catch (thrown) {
    // A line that was added to a section's last entry looks like a syntax error after that section.
    if (before.length === 0 || !(thrown instanceof Scattered || thrown instanceof InputError)) throw thrown;
    return scan(bytes, catalog, tables, []);
  }
}

/** The sections with a table's translations. One of its ids may also read as that of a table with a longer name. */
export const sectionsOf = (sections: readonly Section[], name: string): Section[] =>
  sections.filter(({ table, digest: has }) => has && (table === name || table.startsWith(`${name}/`)));

/** The entries of a table that have a translation and are not obsolete. */
export function* translatedIn(catalog: OpenCatalog, sections: readonly Section[], name: string): Generator<FoundEntry> {
  for (const { start, end } of sections)
    for (let entry = catalog.entryAt(start); entry && entry.at < end; entry = catalog.entryAt(entry.end))
      if (entry.translation && !entry.isObsolete && entry.id.startsWith(`${name}/`)) yield entry;
}
