// What the two formats of a translator's catalog have in common.
import { InputError } from '../../model/diagnostic.js';
import { show } from '../../model/text.js';
import { m, type Text } from '../../words/message.js';

export interface Entry {
  /** The table, the record and the field. It is empty in an entry that somebody added without one. */
  id: string;
  source: string;
  translation: string;
  /** It waits for a translator's review. */
  isFuzzy: boolean;
  /** No cell has this text under this id any more. */
  isObsolete: boolean;
  /** Of a fuzzy entry: the source text that its translation was written for. */
  previous?: string;
  /** What we tell the translator: the column's caption and the length limit, and the cell. */
  context?: string;
  location?: string;
  /** What translators and their programs have added, by the kind of comment or by the column. */
  notes?: Record<string, string>;
  /** An entry with plural forms is never ours, and is only kept. */
  plural?: { source: string; translations: string[] };
}

export interface FoundEntry extends Entry {
  /** The offset of its translation, which is where a diagnostic points. */
  at: number;
  /** The offset at which the next entry starts. */
  end: number;
}

/** A catalog's bytes, in UTF-8, with its header understood. */
export interface OpenCatalog {
  /** The offset of the first entry. */
  start: number;
  /** Equal bytes mean equal entries in two catalogs that have the same dialect. */
  dialect: string;
  /** The entry that starts at an offset, or nothing at the end. It throws for a syntax error. */
  entryAt(offset: number): FoundEntry | undefined;
  /** A whole file with this header and other entries. */
  write(entries: readonly Entry[], language: string): Buffer;
}

export function lineAt(bytes: Buffer, offset: number): number {
  let line = 1;
  for (let at = bytes.indexOf(10); at >= 0 && at < offset; at = bytes.indexOf(10, at + 1)) line++;
  return line;
}

export function catalogError(bytes: Buffer, offset: number, message: Text, hint: Text): InputError {
  return new InputError('invalid-catalog', message, hint, { line: lineAt(bytes, offset) });
}

export function duplicateError(bytes: Buffer, first: FoundEntry, second: FoundEntry): InputError {
  const message = m('catalog.duplicate', { id: show(second.id || second.source), line: lineAt(bytes, first.at) });
  return catalogError(bytes, second.at, message, m('catalog.duplicateHint'));
}

/** No two entries of a catalog may have the same key. */
export const keyOf = ({ id, source }: Pick<Entry, 'id' | 'source'>): string => `${id}\0${source}`;

/** Every entry, also the obsolete ones. */
export function allEntries(bytes: Buffer, catalog: OpenCatalog): FoundEntry[] {
  const entries: FoundEntry[] = [];
  const seen = new Map<string, FoundEntry>();
  for (let entry = catalog.entryAt(catalog.start); entry; entry = catalog.entryAt(entry.end)) {
    const first = seen.get(keyOf(entry));
    if (first) throw duplicateError(bytes, first, entry);
    if (entry.id || entry.source) seen.set(keyOf(entry), entry);
    entries.push(entry);
  }
  return entries;
}

/** The longest of the names that an id starts with. Both a table's name and a record's key may have slashes in them. */
export function tableOf(id: string, names: Pick<ReadonlySet<string>, 'has'>): string | undefined {
  for (let end = id.lastIndexOf('/'); end > 0; end = id.lastIndexOf('/', end - 1))
    if (names.has(id.slice(0, end))) return id.slice(0, end);
  return undefined;
}

/** The text that a pattern has matched in a Latin-1 view of UTF-8 bytes. */
export const fromLatin1 = (raw: string): string =>
  /[\x80-\xff]/.test(raw) ? Buffer.from(raw, 'latin1').toString() : raw;
