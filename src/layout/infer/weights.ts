// Weights that rank the possible roles of a sheet's top rows. They propose headers, which `init` then tries with the
// converter. The unit is arbitrary, and two readings less than `CLOSE` apart count as equally likely.
import { parseColumnType } from '../../model/column-type.js';
import { isIdName } from '../../model/id-column.js';
import { squash } from '../../model/text.js';
import { cellIn, isAllText, type Row, type RowCell } from '../table/rows.js';
import { type Column, isNumeric, type Sample, type SampleRow } from './sample.js';
import type { Vocabulary } from './vocabulary.js';
import { isDigitFlags, isEverydayWord, isIdentifier, isIdentifiers, isWording, kindOf, usualMarkOf } from './words.js';

export const CLOSE = 1;
/** A row is a record unless the evidence for a header outweighs this. */
const RECORD = -2;

export interface Evidence {
  sample: Sample;
  vocabulary: Vocabulary;
  /**
   * In a build, where nobody reads what was inferred, one word among numbers is taken for a typo and reported.
   * `init` shows its reading, and has other sheets to go by.
   */
  isCautious: boolean;
  /** The row of names is known. */
  hasNames?: boolean;
}

type Body = ReadonlyMap<number, Column>;

const share = <T>(items: readonly T[], test: (item: T) => unknown): number =>
  items.filter(test).length / (items.length || 1);

/** Whether a row has words in all the columns, at least one, where `least` or more rows below have numbers. */
export function standsOut(row: Row, body: Body, least = 1): boolean {
  const above = row.cells.filter(
    ({ column }) => isNumeric(body.get(column)) && body.get(column)!.cells.length >= least,
  );
  return isAllText(row) && above.length > 0 && above.every((cell) => kindOf(cell) !== 'number');
}

/** Whether a row says which columns go where, in words that the records below do not have. */
export function isMarksRow({ cells }: Row, body: Body): boolean {
  const isMark = ({ text, column }: RowCell): boolean =>
    usualMarkOf(text) !== undefined && !body.get(column)?.cells.some((cell) => usualMarkOf(cell.text));
  return (
    share(cells, isMark) >= 0.75 &&
    cells.some(({ text }) => !/^(a|x|no|off|key|none)$/i.test(text) && usualMarkOf(text))
  );
}

/** Whether a row names types. A misspelt or foreign one must not turn it into a record. */
export function isTypeRow(row: SampleRow, { sample, vocabulary }: Evidence): boolean {
  if (!isAllText(row)) return false;
  const typeOf = (text: string): unknown => parseColumnType(text, vocabulary.types);
  const types = row.cells.filter(({ text }) => typeOf(text));
  const isWhole = types.length === row.cells.length;
  // In a table about types, their columns go on with them. Of two rows that are all types, the first counts.
  const repeats = (other: Row | undefined): boolean =>
    types.every(({ column }) => typeOf(cellIn(other, column)?.text ?? ''));
  const at = sample.rows.indexOf(row);
  if (
    types.length === 0 ||
    (at > 1 && repeats(sample.rows[at - 1])) ||
    (!isWhole && (repeats(sample.rows[at + 1]) || isMarksRow(row, sample.bodyBelow(row.row))))
  )
    return false;

  const isPlain = types.some(({ text }) => !isEverydayWord(text));
  const isMost = types.length * 2 > row.cells.length;
  if (isMost && isPlain) return true;
  const last = sample.lastRowsBelow(row.row);
  if (isMost) return types.some(({ column }) => isNumeric(last.get(column))) || vocabulary.covers(row);
  const looksLikeTypes = row.cells.every(({ text }) => /^[\w.<>[\]{}(),?|:=# -]+$/.test(text));
  const isConfirmedByData =
    standsOut(row, last) &&
    (isPlain ||
      (at > 0 && isIdentifiers(sample.rows[at - 1]!) && types.some(({ column }) => isNumeric(last.get(column)))));
  return looksLikeTypes && (isConfirmedByData || (isPlain && types.length * 2 === row.cells.length));
}

/** The evidence that a row holds the columns' names, given that it is in the header. */
export function nameWeight(row: Row, body: Body, types: Row | undefined, { vocabulary }: Evidence): number {
  const { cells } = row;
  const texts = cells.map(({ text }) => text);
  const columns =
    types?.cells.map(({ column }) => column) ?? (body.size > 0 ? [...body.keys()] : cells.map(({ column }) => column));
  const identifiers = share(cells, ({ text, isText }) => isText && isIdentifier(text));
  return (
    4 * share(columns, (column) => cellIn(row, column)) +
    (identifiers >= 0.9 ? 2.5 : 0) +
    (types?.row === row.row + 1 ? 1.2 : 0) -
    4 * (1 - new Set(texts).size / texts.length) -
    6 * share(cells, (cell) => kindOf(cell) === 'number') -
    (isMarksRow(row, body) || vocabulary.covers(row) ? 4 : 0)
  );
}

/** Letters and digits by their kinds, so that `ui_ok` and `ui_no`, or `w1` and `w2`, meet. */
export const patternOf = (text: string): string =>
  text
    .replaceAll(/[a-z]+/g, 'a')
    .replaceAll(/[A-Z]+/g, 'A')
    .replaceAll(/\d+/g, '0')
    .replaceAll(/[^ -~]+/g, '字');

/** Whether a number is where a column of rising ids would have it. Nothing, if the column has no such order. */
function continues(value: number, { cells }: Column): boolean | undefined {
  const ids = cells.map(({ text }) => Number(text));
  return ids.every((id, i) => id > (ids[i - 1] ?? -Infinity))
    ? value < ids[0]! && (ids[0]! - value <= 10 || value >= 100)
    : undefined;
}

/**
 * The evidence that a row is part of the header and not the first record. It is compared with the `body` of
 * records below it, and with the header rows `above`.
 */
export function headerWeight(
  row: SampleRow,
  body: Body,
  above: readonly Row[],
  types: Row | undefined,
  evidence: Evidence,
): number {
  const { vocabulary, isCautious } = evidence;
  const { cells } = row;
  if (row.isNote) return 0;
  const declaredTypes = new Map(
    types?.cells.map(({ column, text }) => [column, parseColumnType(text, vocabulary.types)?.schema.type]),
  );
  const declared = (column: number): unknown => declaredTypes.get(column);
  const wantsNumber = (column: number): boolean =>
    declared(column) === 'integer' ||
    declared(column) === 'number' ||
    (declared(column) !== 'string' && isNumeric(body.get(column)));
  const [first = types?.cells[0]?.column] = body.keys();
  const mayBeFlags = !isCautious || types !== undefined || cells.some(({ text }) => text.length > 1);
  const isFlags =
    mayBeFlags &&
    cells.length > 1 &&
    cells.slice(vocabulary.isLabelled(row) ? 1 : 0).every(({ text }) => isDigitFlags(text));

  let weight = RECORD;
  /** How many cells are at odds with their columns in a way that a single typo would not be. */
  let oddities = 0;
  const seen = new Set<string>();
  for (const cell of cells) {
    const column = body.get(cell.column);
    const [kind, isFirst] = [kindOf(cell), cell.column === first];
    if (kind === 'number' && isFlags) {
      const isInOrder = isFirst && column ? continues(Number(cell.text), column) : undefined;
      const isOdd = isInOrder === false || (column !== undefined && column.numbers * 2 < column.cells.length);
      weight += isInOrder ? -3 : isOdd || /^0\d/.test(cell.text) ? 2 : 0;
      if (isOdd && types) oddities++;
    } else if (kind === 'number') weight -= wantsNumber(cell.column) ? (isFirst ? 4 : 2) : 0;
    else if (wantsNumber(cell.column)) {
      if (kind === 'sign' || !isWording(cell.text) || (!column && kind === 'ascii') || seen.has(cell.text)) continue;
      seen.add(cell.text);
      weight += isFirst ? 3 : 1.5;
      oddities += kind === 'wide' && isFirst ? 2 : 1;
    } else if (column && kind === 'wide' && column.ascii + column.numbers === column.cells.length) {
      // Without a type row to promise more header, texts in two scripts are nothing unusual.
      if (isFirst && (types || !isCautious || cells.some((other) => wantsNumber(other.column)))) weight += 2.5;
      if (types && cells.some((other) => wantsNumber(other.column))) oddities++;
    } else if (isFirst && column?.cells.some(({ text }) => patternOf(text) === patternOf(cell.text))) weight -= 1.5;
  }

  // Captions often say a name again, and a second row of names always does.
  const echoes = cells.filter(
    (cell) =>
      cell.isText &&
      above.some((upper) => {
        const name = squash(cellIn(upper, cell.column)?.text ?? '');
        return (
          upper !== types &&
          name.length > 1 &&
          !/\d/.test(cell.text.replace(name, '')) &&
          squash(cell.text).includes(name)
        );
      }),
  );
  const isRepeat = echoes.length > 1 && echoes.length * 2 > cells.length;
  const isMarks = isMarksRow(row, body) && body.size > 0;
  // Under captions in words, the names come as identifiers.
  const wordsAbove = above.filter((upper) => upper !== types && !isMarksRow(upper, body));
  const mayBeNames =
    !evidence.hasNames &&
    isAllText(row) &&
    isIdentifiers(row) &&
    wordsAbove.every((upper) => !isIdentifiers(upper) && isAllText(upper)) &&
    cells.length >= (wordsAbove.at(-1)?.cells.length ?? 0);
  const startsWithId = mayBeNames && isIdName(cells[0]!.text);
  // In a build, the row below the types is a record of texts unless it starts with the name of an id.
  const isNames = mayBeNames && (!types || !isCautious || startsWithId);
  const isPlainlyNames =
    isNames && (/^id$/i.test(cells[0]!.text) || (startsWithId && types !== undefined) || standsOut(row, body, 2));
  const isUnlikeItsColumn = ({ column, text }: RowCell): boolean =>
    body.get(column)?.cells.every((cell) => patternOf(cell.text) !== patternOf(text)) ?? false;
  const isDoubtful =
    mayBeNames && !isNames && cells.every(({ text }) => /^[a-z]/.test(text)) && cells.some(isUnlikeItsColumn);
  weight +=
    (isRepeat ? 3 : 0) + (isMarks ? 4 : 0) + (startsWithId ? 4 : 0) + (row.isMarked && isAllText(row) ? 1.5 : 0);
  if (isPlainlyNames) weight = Math.max(weight, standsOut(row, body, 2) ? CLOSE : CLOSE / 2);
  if (isDoubtful) weight = Math.max(weight, -CLOSE / 2);
  if (first !== undefined && !cellIn(row, first) && isAllText(row) && types) weight += 1.5;
  if (vocabulary.covers(row)) weight += isFlags ? 7 : 4;
  if (vocabulary.isLabelled(row)) weight += 3.5;

  const isTypo =
    oddities < 2 && !isPlainlyNames && !(isMarks && cells.length > 1) && !(isRepeat && oddities > 0) && !row.isMarked;
  return isCautious && isTypo ? Math.min(weight, -CLOSE / 2) : weight;
}
