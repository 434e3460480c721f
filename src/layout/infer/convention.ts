import { columnName } from '../../model/address.js';
import type { Convention, Mark, Marks, RowRole } from '../../model/convention.js';
import { placeName } from '../../model/diagnostic.js';
import { fold, show } from '../../model/text.js';
import { cellIn, isNoteHeader, type Row, rowAt } from '../table/rows.js';
import type { MessageId } from '../../words/catalogue.js';
import { listOf, m, type Text } from '../../words/message.js';
import type { HeaderRows } from './reading.js';
import { isNumeric, type Sample, type SampleRow } from './sample.js';
import type { Vocabulary } from './vocabulary.js';
import { isMarksRow } from './weights.js';
import { hasTypeSuffix, isDigitFlags, isRemarkName, kindOf, offSignOf, usualMarkOf } from './words.js';

export interface Inferred {
  convention: Convention;
  /** What had to be guessed, because the sheets do not show it. */
  doubts: Text[];
}

/** Whether a doubt concerns the marks of rows, or those of columns. */
export function isAboutMarks(doubt: Text, of: 'rows' | 'columns'): boolean {
  const ids: MessageId[] =
    of === 'rows'
      ? ['layout.doubtRemarks', 'layout.doubtMarkedKept', 'layout.doubtMarkedDropped']
      : ['layout.doubtRepeatedWords', 'layout.doubtColumnMarks'];
  return typeof doubt === 'object' && 'id' in doubt && ids.includes(doubt.id);
}

/** The convention of some sheets whose headers are in the same rows: the other rows' roles, and the marks. */
export function conventionOf(samples: readonly Sample[], header: HeaderRows, vocabulary: Vocabulary): Inferred {
  const doubts: Text[] = [];
  const names = samples.map(({ sheet }) => rowAt(sheet, header.names));
  const first = Math.min(...samples.map((sample, i) => firstColumnOf(sample, names[i]!, header.dataRow)));
  const rows = Array.from({ length: header.dataRow }, (_, row): RowRole => {
    if (row === header.names || (header.hasParts && row === header.names + 1)) return 'names';
    return row === header.types ? 'types' : roleOf(samples, row, header, first, vocabulary, doubts);
  });
  const targetRows = samples.flatMap((sample) =>
    rows.flatMap((role, row) => (role === 'targets' ? (sample.at(row) ?? []) : [])),
  );
  const marked = Array.from({ length: first + 1 }, (_, column) => ({
    column,
    marks: rowMarksIn(samples, column, column === first, header.dataRow, doubts),
  })).findLast(({ marks }) => marks);
  if (first > 0) doubts.push(...samples.flatMap((sample) => doubtsOfEnd(sample, first - 1, header.dataRow)));
  const marks = Object.entries({
    columns: targetRows.length > 0 ? columnMarksIn(targetRows, first, doubts) : undefined,
    rows: marked?.marks,
    names: repeatedRemarks(names),
  }).filter(([, found]) => found);
  const convention: Convention = {
    rows,
    ...(first > 0 && { firstColumn: columnName(first) }),
    ...(marked && marked.column !== Math.max(first - 1, 0) && { markColumn: columnName(marked.column) }),
    ...(marks.length > 0 && { marks: Object.fromEntries(marks) }),
    ...(names.some(({ cells }) => cells.some(hasTypeSuffix)) && { afterName: { '#': 'type' } }),
  };
  return { convention, doubts };
}

function roleOf(
  samples: readonly Sample[],
  row: number,
  header: HeaderRows,
  first: number,
  vocabulary: Vocabulary,
  doubts: Text[],
): RowRole {
  const filled = samples.flatMap((sample) => {
    const whole = sample.at(row);
    const cells = whole?.cells.filter(({ column }) => column >= first) ?? [];
    return cells.length > 0 ? { sample, row: { ...whole!, cells } } : [];
  });
  const most = (test: (found: (typeof filled)[number]) => boolean): boolean =>
    filled.filter(test).length * 2 > filled.length;
  const isFlags =
    most((found) => found.row.cells.every(({ text }) => isDigitFlags(text))) &&
    filled.some((found) => found.row.cells.some(({ text }) => text.length > 1));
  // A row with nothing but a `#` over a later column looks like a note, and switches that column off.
  const isNote = ({ isNote: looksLikeNote, cells }: SampleRow): boolean =>
    looksLikeNote && (cells[0]!.text !== '#' || cells[0]!.column === first);
  // A row above the names is no record, even if the records have words such as `a` or `x` too.
  const isMarks = (found: (typeof filled)[number]): boolean =>
    !isNote(found.row) &&
    isMarksRow(found.row, row < header.names ? new Map() : found.sample.bodyBelow(header.dataRow - 1));
  if (isFlags || most(isMarks)) return 'targets';
  // A row that is empty in many sheets may have marks in only a few. Skipping it would send those columns to every target.
  const isSparse = filled.length * 2 < samples.length || most((found) => found.row.cells.length === 1);
  const namesTarget = ({ cells }: Row): boolean => cells.some(({ text }) => typeof usualMarkOf(text) === 'object');
  if (isSparse && filled.some((found) => isMarks(found) && namesTarget(found.row))) return 'targets';
  if (most((found) => vocabulary.covers(found.row))) {
    const words = new Set(filled.flatMap((found) => found.row.cells.map(({ text }) => show(text))));
    doubts.push(m('layout.doubtRepeatedWords', { row: row + 1, words: listOf([...words], 5) }));
    return 'skip';
  }
  const isWords = most(
    (found) =>
      found.row.cells.filter((cell) => kindOf(cell) !== 'number').length * 2 > found.row.cells.length &&
      (found.row.cells.length > 1 || row > header.names),
  );
  return isWords && filled.length * 2 >= samples.length ? 'captions' : 'skip';
}

/** Some exporters mark the last record with one of these words, in a column before the data. */
const END = /^#?(END|EOF)$/;

/** The first named column, unless that one only labels the header's rows or holds marks. */
function firstColumnOf(sample: Sample, names: Row, dataRow: number): number {
  const { sheet } = sample;
  const { grid } = sheet;
  const [first, second] = names.cells;
  if (!first || !second) return first?.column ?? Infinity;
  const isSign = (text: string): boolean => text === offSignOf(text) || text === '##';
  if (first.column < sample.gutter && isSign(first.text)) return second.column;
  let hasMarks = false;
  for (let line = grid.lineFrom(dataRow); line < grid.rows.length; line++) {
    const text = sheet.text(grid.slot(line, first.column));
    if (isSign(text) || END.test(text)) hasMarks = true;
    else if (text !== '') return first.column;
  }
  return hasMarks || first.column < sample.gutter ? second.column : first.column;
}

/** A convention has no mark that ends a table, so rows below one would be exported. */
function doubtsOfEnd({ sheet }: Sample, column: number, dataRow: number): Text[] {
  const { grid } = sheet;
  for (let line = grid.lineFrom(dataRow); line < grid.rows.length - 1; line++) {
    const slot = grid.slot(line, column);
    if (END.test(sheet.text(slot)))
      return [m('layout.doubtEndMark', { mark: show(sheet.text(slot)), place: placeName(sheet.place(slot)) })];
  }
  return [];
}

function columnMarksIn(rows: readonly Row[], first: number, doubts: Text[]): Marks {
  const words = [
    ...new Set(rows.flatMap(({ cells }) => cells.flatMap(({ text, column }) => (column < first ? [] : fold(text))))),
  ].toSorted();
  const meant = (word: string): Mark | undefined => usualMarkOf(word) ?? (/^0+$/.test(word) ? 'drop' : undefined);
  const unknown = words.filter((word) => !meant(word));
  if (unknown.length > 0) doubts.push(m('layout.doubtColumnMarks', { marks: listOf(unknown.map(show), 6) }));
  const has = (side: string): boolean => words.some((word) => word === side);
  // A studio that marks one side will mark the other some day.
  const twins = [
    ['c', 's'],
    ['client', 'server'],
  ].flatMap((pair) => (pair.some(has) ? pair : []));
  return Object.fromEntries(
    [...words, ...twins].map((word) => [word.startsWith('#') ? '#*' : word, meant(word) ?? 'keep']),
  );
}

/** The marks that a column has beside the records. In the ids' own column, only a sign before an id can be one. */
function rowMarksIn(
  samples: readonly Sample[],
  column: number,
  holdsIds: boolean,
  dataRow: number,
  doubts: Text[],
): Marks | undefined {
  const tally = new Map<string, number>();
  let records = 0;
  let others = 0;
  for (const sample of samples) {
    const { sheet } = sample;
    const { grid } = sheet;
    if (holdsIds && samples.length === 1 && !isNumeric(sample.bodyBelow(dataRow - 1).get(column))) continue;
    for (let line = grid.lineFrom(dataRow); line < grid.rows.length; line++) {
      const cell = grid.cells[grid.slot(line, column)];
      const text = holdsIds && typeof cell !== 'string' ? '' : fold(sheet.text(grid.slot(line, column)));
      const isFilled =
        grid.starts[line + 1]! - grid.starts[line]! > (cell === undefined ? 1 : 2) ||
        (grid.columns[grid.starts[line + 1]! - 1]! > column && sample.at(dataRow - 1)?.cells.length === 2);
      const sign =
        /^#[\da-f]{6}$|^[$*~%]\d/.test(text) || (holdsIds && !/^(#|\/\/|--|;)/.test(text))
          ? undefined
          : offSignOf(text);
      const word = sign ? `${sign}*` : !holdsIds && usualMarkOf(text) ? text : undefined;
      if (isFilled) records++;
      if (word !== undefined) tally.set(word, (tally.get(word) ?? 0) + Number(isFilled));
      else if (text !== '' && !holdsIds) others++;
    }
    const sign = holdsIds
      ? undefined
      : offSignOf(
          cellIn(
            sample.top.find(({ row }) => row === dataRow - 1),
            column,
          )?.text ?? '',
        );
    if (sign && !tally.has(`${sign}*`)) tally.set(`${sign}*`, 0);
  }
  const [usual, times = 0] = [...tally].toSorted((a, b) => b[1] - a[1])[0] ?? [];
  const letter = columnName(column);
  if (others > 0 && samples.length > 1 && times * 2 <= records)
    doubts.push(m('layout.doubtRemarks', { column: letter }));
  if (usual === undefined || (holdsIds && times * 2 > records)) return undefined;
  const isSign = usual.endsWith('*');
  const headerHasIt = samples.some(({ top }) =>
    top.some(
      (row) => row.row < dataRow && `${offSignOf(cellIn(row, column)?.text ?? '')}*` === usual && row.cells.length > 2,
    ),
  );
  const exports = isSign && times * 2 > records && (!headerHasIt || times === records);
  if (isSign && times * 3 > records && times * 3 < records * 2) {
    const values = { mark: show(usual.slice(0, -1)), column: letter };
    doubts.push(exports ? m('layout.doubtMarkedKept', values) : m('layout.doubtMarkedDropped', values));
  }
  if (exports) return { [usual.slice(0, -1)]: 'keep', '*': 'drop' };
  return {
    ...Object.fromEntries(
      [...tally.keys()].toSorted().map((word) => [word, word.endsWith('*') ? 'drop' : usualMarkOf(word)!]),
    ),
    '*': 'keep',
  };
}

/** A column of remarks may stand beside each of several others, under one name. */
function repeatedRemarks(rows: readonly Row[]): Marks | undefined {
  const repeated = rows.flatMap(({ cells }) => {
    const remarks = cells.map(({ text }) => text).filter((text) => isRemarkName(text) && !isNoteHeader(text));
    return remarks.filter((text, i) => remarks.indexOf(text) < i && !text.includes('*'));
  });
  return repeated.length > 0 ? Object.fromEntries(repeated.map((name) => [name, 'drop'])) : undefined;
}
