// A catalog as a table, for translators who work in Excel.
import { show, unicodeEscape } from '../../model/text.js';
import { m } from '../../words/message.js';
import { guard, unguard } from './csv-guard.js';
import { catalogError, type Entry, type FoundEntry, fromLatin1, type OpenCatalog } from './entry.js';

const COLUMNS = ['id', 'source', 'translation', 'status', 'previous source', 'context', 'cell'];
const REQUIRED = COLUMNS.slice(0, 3);
const DELIMITERS = [',', ';', '\t'];

interface Row {
  fields: string[];
  end: number;
}

/** Returns a function that reads the row at an offset, or gives the offset of a quote that is out of place. */
function rowReader(text: string, delimiter: string): (offset: number) => Row | number {
  const mark = unicodeEscape(delimiter);
  const pattern = new RegExp(`(?:"([^"]*(?:""[^"]*)*)"|(?!")([^${mark}\\r\\n]*))(${mark}|\\r*\\n|\\r|$)`, 'y');
  return (offset) => {
    const fields: string[] = [];
    for (let end = offset; ;) {
      pattern.lastIndex = end;
      const match = pattern.exec(text);
      if (!match) return end;
      fields.push(unguard(fromLatin1(match[2] ?? match[1]!.replaceAll('""', '"').replaceAll(/\r+\n/g, '\n'))));
      end += match[0].length;
      if (match[3] !== delimiter) return { fields, end };
    }
  };
}

const nameOf = (title: string): string => title.trim().toLowerCase();

function findHeader(bytes: Buffer, text: string): Row & { delimiter: string } {
  if (text.trim() === '') return { fields: COLUMNS, end: text.length, delimiter: ',' };
  const start = /^"?sep=."?\r?\n/i.exec(text)?.[0].length ?? 0;
  for (const delimiter of DELIMITERS) {
    const row = rowReader(text, delimiter)(start);
    if (typeof row === 'number') continue;
    const names = row.fields.map(nameOf);
    const twice = COLUMNS.find((name) => names.indexOf(name) !== names.lastIndexOf(name));
    if (twice) throw catalogError(bytes, start, m('catalog.columnTwice', { name: twice }), m('catalog.csvHeaderHint'));
    if (REQUIRED.every((name) => names.includes(name))) return { ...row, delimiter };
  }
  throw catalogError(bytes, start, m('catalog.csvHeader'), m('catalog.csvHeaderHint'));
}

/** A translator's own columns keep their places. Those of ours that were deleted come back after them. */
function writeCsv(header: readonly string[], delimiter: string, entries: readonly Entry[]): Buffer {
  const titles = [...header];
  for (const { notes = {} } of entries)
    for (const column of Object.keys(notes)) while (titles.length <= Number(column)) titles.push('');
  titles.push(...COLUMNS.filter((name) => !header.map(nameOf).includes(name)));
  const places = titles.map((title) => COLUMNS.indexOf(nameOf(title)));
  const rows = entries.map(({ id, source, translation, isFuzzy, isObsolete, previous, context, location, notes }) => {
    const status = [isObsolete && 'obsolete', isFuzzy && 'fuzzy'].filter(Boolean).join(' ');
    const own = [id, source, translation, status, previous, context, location];
    return places.map((place, column) => own[place] ?? notes?.[column] ?? '');
  });
  // Every delimiter is quoted, as a program that expects another one would start a cell, and maybe a formula, there.
  const quote = (field: string): string => (/[",;\t\n]|\s$/.test(field) ? `"${field.replaceAll('"', '""')}"` : field);
  const lines = [titles, ...rows].map((row) => `${row.map((field) => quote(guard(field))).join(delimiter)}\r\n`);
  return Buffer.from(`\ufeff${lines.join('')}`);
}

/** `mayBeLossy` says that the file was saved in a code page, which has a question mark for each character it lacks. */
export function openCsv(bytes: Buffer, mayBeLossy: boolean): OpenCatalog {
  const text = bytes.toString('latin1');
  const { fields: header, end: start, delimiter } = findHeader(bytes, text);
  const rowAt = rowReader(text, delimiter);
  const places = COLUMNS.map((name) => header.map(nameOf).indexOf(name));

  const entryOf = ({ fields, end }: Row, at: number): FoundEntry => {
    const [id = '', source = '', translation = '', status = '', previous, context, location] = places.map(
      (place) => fields[place] || undefined,
    );
    const states: string[] = status.toLowerCase().match(/[^\s,]+/g) ?? [];
    if (states.some((state) => state !== 'fuzzy' && state !== 'obsolete'))
      throw catalogError(bytes, at, m('catalog.unknownStatus', { status: show(status) }), m('catalog.statusHint'));
    if (mayBeLossy && /\?\?|^\?|\?\p{L}/u.test(translation) && !/[?？]/.test(source))
      throw catalogError(bytes, at, m('catalog.lostCharacters', { text: show(translation) }), m('catalog.lostHint'));
    const [isFuzzy, isObsolete] = [states.includes('fuzzy'), states.includes('obsolete')];
    const entry: FoundEntry = { id, source, translation, isFuzzy, isObsolete, previous, context, location, at, end };
    for (const [column, field] of fields.entries())
      if (field && !places.includes(column)) (entry.notes ??= {})[column] = field;
    return entry;
  };

  return {
    start,
    dialect: JSON.stringify([delimiter, places, mayBeLossy]),
    entryAt(offset) {
      for (let at = offset; at < text.length;) {
        const row = rowAt(at);
        if (typeof row === 'number') throw catalogError(bytes, row, m('catalog.csvQuote'), m('catalog.csvQuoteHint'));
        if (row.fields.some((field) => field.trim())) return entryOf(row, at);
        at = row.end;
      }
      return undefined;
    },
    write: (entries) => writeCsv(header, delimiter, entries),
  };
}
