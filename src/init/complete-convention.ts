// The parts of a convention that only a whole project shows, or that a build must not assume unasked.
import { isIdentifier, isRemarkName } from '../layout/infer/words.js';
import { isNoteHeader } from '../layout/table/rows.js';
import { parseColumnType, typeWordOf, typeWordsOf } from '../model/column-type.js';
import type { Convention } from '../model/convention.js';
import { ensure } from '../model/json.js';
import { stemOf } from '../plan/naming.js';
import { show } from '../model/text.js';
import { listOf, m, type Text } from '../words/message.js';
import { bodyOf, type RawBody, type RawColumn } from './columns.js';
import type { Group } from './groups.js';
import { findTextColumns, isStated } from './languages/columns.js';
import { separatedTypesIn, separatorsIn } from './lists.js';
import { doubtsOfHeadings, idOf, rowsWithoutId } from './missing-ids.js';
import { typesIn } from './type-words.js';

/** Completes a group's convention from the cells of all its sheets. What it states already, as a preset does, is kept. */
export function completeConvention({ sheets, convention: given, doubts }: Group): Convention {
  const start: Convention = hasNotesUnderNames(sheets, given)
    ? { ...given, afterName: { '\n': 'note', ...given.afterName } }
    : given;
  const read = (convention: Convention): RawBody[] => sheets.map((sheet) => bodyOf(sheet, convention));
  const first = read(start);
  // Among names that are identifiers, 备注 is no field. `note` may be one.
  const remarks = first.flatMap(({ columns }) => {
    const all = columns.map(({ name }) => name);
    const isCode = all.filter(isIdentifier).length * 2 > all.length;
    const isRemark = (name: string): boolean =>
      /^(~|[_-]+$)/.test(name) || (isCode && !isIdentifier(name) && isRemarkName(name));
    return all.filter(isRemark).map((name) => name.replace(/^~.*/s, '~*'));
  });
  const names = [...new Set([...remarks, ...(first.some(({ hasUnnamed }) => hasUnnamed) ? [''] : [])])];
  const stems = sheets.map(({ book }) => stemOf(book.file));
  const marks: Convention['marks'] = {
    ...start.marks,
    ...(names.length > 0 && {
      names: { ...start.marks?.names, ...Object.fromEntries(names.map((name) => [name, 'drop'])) },
    }),
    ...(!start.marks?.books &&
      stems.some((stem) => /@[cs](\W|_|$)/i.test(stem)) && {
        books: { '#*': 'drop', '*@cs*': 'keep', '*@c*': ['client'], '*@s*': ['server'] },
      }),
  };
  const marked = { ...start, ...(Object.keys(marks).length > 0 && { marks }) };
  const bodies = remarks.length > 0 ? read(marked) : first;
  const columns = bodies.flatMap((body) => body.columns);
  const separators = start.separators ?? separatorsIn(columns);
  const meanings = start.rows.includes('types') ? typesIn(columns, separators, typeWordsOf(start.types)) : {};
  const known = { ...start.types, ...meanings };
  const types = { ...known, ...separatedTypesIn(columns, { types: known, separators }) };
  const afterName = { ...start.afterName, ...signsIn(bodies.flatMap((body) => withoutLanguages(body).columns)) };
  const words = typeWordsOf(types);
  const kept = bodies.map((body) => ({
    ...body,
    columns: body.columns.filter(({ word }) => words.get(typeWordOf(word)) !== 'note'),
  }));
  const withoutId = rowsWithoutId(kept);
  const hasEmptyNumber = kept.some((body) => {
    const id = idOf(body);
    return body.columns.some(
      ({ word, values }) =>
        parseColumnType(word, words)?.required &&
        values.some((value, i) => value === undefined && (!withoutId || id?.values[i] !== undefined)),
    );
  });
  const repeated = kept.flatMap((body) => repeatedIn('@' in afterName ? body : withoutLanguages(body)));
  if (repeated.length > 0) doubts.push(m('init.repeatedNames', { names: listOf([...new Set(repeated)].map(show), 3) }));
  doubts.push(...doubtsOfAttributes(sheets, start), ...doubtsOfHeadings(kept));
  const untyped = Object.keys(meanings).filter((word) => types[word] === 'any');
  if (untyped.length > 0)
    doubts.push(m('init.unknownTypes', { count: untyped.length, types: listOf(untyped.map(show), 4) }));
  return {
    ...marked,
    ...(Object.keys(types).length > 0 && { types }),
    ...(separators && { separators }),
    ...(hasEmptyNumber && { emptyNumber: start.emptyNumber ?? 'absent' }),
    ...(withoutId && { withoutId }),
    ...(Object.keys(afterName).length > 0 && { afterName }),
    ...(repeated.length > 0 && { repeatedNames: 'list' }),
  };
}

/** Whether the second lines of names are notes, as in `Rewards⏎#Ref=Item`, and not the rest of a name that wraps. */
function hasNotesUnderNames(sheets: Group['sheets'], { rows }: Convention): boolean {
  const headers = sheets.map(({ sample }) => sample.at(rows.indexOf('names'))?.cells.map(({ text }) => text) ?? []);
  const firstLineOf = (text: string): string => text.split('\n')[0]!.trim();
  const long = headers.flat().filter((text) => text.includes('\n') && !isNoteHeader(text));
  const isNoted = (text: string): boolean => isIdentifier(text) && !/\n\s*[A-Za-z\d]+$/.test(text);
  const staysDistinct = (names: string[]): boolean => new Set(names.map(firstLineOf)).size === new Set(names).size;
  return long.filter(isNoted).length * 2 > long.length && headers.every(staysDistinct);
}

/** Some exporters keep settings for a column above it, such as `Default:1`. */
function doubtsOfAttributes(sheets: Group['sheets'], { rows }: Convention): Text[] {
  const cells = sheets.flatMap(({ sample }) =>
    sample.rows.filter(({ row }) => /skip|captions/.test(rows[row] ?? '')).flatMap((row) => row.cells),
  );
  const found = cells.find(({ text }) => /\b(default|listspliter|sep)\s*[:=]/i.test(text));
  return found ? [m('init.settingsNotApplied', { example: show(found.text) })] : [];
}

/** What follows the sign in `name@zh` is neither a note nor a type. */
function withoutLanguages(body: RawBody): RawBody {
  if (!body.columns.some(({ name }) => name.includes('@'))) return body;
  const texts = findTextColumns(body.columns).filter(isStated);
  const names = new Set(texts.flatMap(({ columns }) => columns.map(({ name }) => name)));
  return { ...body, columns: body.columns.filter(({ name }) => !names.has(name)) };
}

/** Signs that many names have, by what follows them. */
function signsIn(columns: readonly RawColumn[]): Convention['afterName'] {
  const signs: Record<string, 'part' | 'type' | 'note'> = {};
  for (const sign of [':', '|', '@']) {
    const tails = columns.flatMap(({ name }) => new RegExp(`^[\\w.[\\]]+\\${sign}(\\S+)$`).exec(name)?.[1] ?? []);
    if (tails.length === 0) continue;
    if (tails.filter((tail) => parseColumnType(tail) && !/^(text|date|number)$/i.test(tail)).length * 2 > tails.length)
      signs[sign] = 'type';
    else if (sign !== '|') signs[sign] = sign === ':' ? 'part' : 'note';
  }
  return signs;
}

/** The names that adjacent columns share, or that several columns with different values share. */
function repeatedIn({ columns }: RawBody): string[] {
  const firsts = new Map<string, RawColumn>();
  return columns.flatMap((column) => {
    const name = column.name.replace(/@.*/s, '');
    const first = ensure(firsts, name, () => column);
    const isList = first.column === column.column - 1 || first.values.some((value, i) => value !== column.values[i]);
    return isList ? name : [];
  });
}
