import { parseColumnType } from '../../model/column-type.js';
import { isIdName } from '../../model/id-column.js';
import { isAllText, type Row, rowAt } from '../table/rows.js';
import { isSecondTier, isTitle } from './merged-rows.js';
import type { SampleRow } from './sample.js';
import { HEADER_ROWS } from './vocabulary.js';
import { type Evidence, headerWeight, isTypeRow, nameWeight, standsOut } from './weights.js';
import { hasTypeSuffix, isDigitFlags, isIdentifiers, kindOf } from './words.js';

/** A wide row has more to say than a narrow one, but cannot outweigh several others. */
const SURELY_HEADER = 8;
const SURELY_RECORD = -10;

/** Where a sheet's names, types and records are, counted from 0. */
export interface HeaderRows {
  names: number;
  /** The next row names the parts of merged names. */
  hasParts: boolean;
  types?: number;
  dataRow: number;
}

/** What a task says of its sheets without a convention. */
export interface Hints extends Partial<Omit<HeaderRows, 'hasParts'>> {
  key?: string;
  /** Whether the task's key or schema has this name. */
  isKnown?: (text: string) => boolean;
}

/** One sheet's most likely header, and how much less likely any other is. */
export interface Reading extends HeaderRows {
  /** By how much the records' starting at another row, or the names' standing in one, is less likely. */
  lossOfStart(dataRow: number): number;
  lossOfNames(row: number): number;
}

/** Finds the row of types, then the end of the header, and then the names inside it. */
export function readingOf(evidence: Evidence, hints: Hints = {}): Reading | undefined {
  const { sample } = evidence;
  const { isKnown = (): boolean => false, dataRow = Infinity } = hints;
  const inHeader = sample.rows.filter(({ row }) => row < dataRow);
  const rows = inHeader.filter((row, i) => !row.isNote || isCommentedHeader(row, sample.rows[i + 1], isKnown));
  const others = rows.filter(({ row }) => row !== hints.types);
  const knownNames =
    hints.names === undefined ? (suffixedRow(others) ?? knownRow(others, hints)) : rowAt(sample.sheet, hints.names);
  const opening = others.find((row) => !isTitle(row, sample));
  const types =
    hints.types === undefined ? findTypes(inHeader, knownNames, evidence) : rowAt(sample.sheet, hints.types);

  // All rows down to the types are header. If those stand first, the names follow them.
  const above =
    types && inHeader.filter(({ row, cells }) => row < types.row && (cells.length > 1 || types.cells.length === 1));
  const least = knownNames ?? (types ? (above!.at(-1) ?? others.find(({ row }) => row > types.row)) : opening);
  if (!least || least.cells.length === 0) return undefined;
  const upper =
    hints.names === undefined ? rows.find((row) => isSecondTier(row, least, sample.merges, isKnown)) : undefined;
  const tiered = upper ?? least;
  const hasParts = isSecondTier(
    tiered,
    rowAt(sample.sheet, tiered.row + 1),
    sample.merges,
    hints.names === undefined ? isKnown : undefined,
  );
  // A row that a name is merged down into is no record, whatever else it holds.
  const bottoms = tiered.cells.map(({ column }) => sample.merges.at(tiered.row, column)?.bottom ?? 0);
  const last = Math.max(tiered.row + Number(hasParts), types?.row ?? 0, ...bottoms);

  const starts =
    hints.dataRow === undefined
      ? weighStarts(last, types, { ...evidence, hasNames: knownNames !== undefined })
      : new Map([[dataRow, 0]]);
  const start = best(starts);
  const body = sample.bodyBelow(start - 1);
  const candidates = (
    knownNames || hasParts ? [tiered] : types && sample.at(types.row)?.isNote ? inHeader : rows
  ).filter(
    ({ row, cells }) =>
      row === tiered.row ||
      (row < start &&
        (cells.length > 1 || row > tiered.row) &&
        row !== types?.row &&
        (types !== undefined || row >= least.row)),
  );
  const weights = new Map(candidates.map((row) => [row.row, nameWeight(row, body, types, evidence)]));
  const names = best(weights);
  return {
    names,
    hasParts,
    types: types?.row,
    dataRow: start,
    // Blank rows before the first record make no difference.
    lossOfStart(row) {
      const same = [...starts.keys()].findLast((found) => found <= row);
      const isSame = same !== undefined && !sample.below(same - 1).some((found) => found.row < row);
      return isSame ? starts.get(start)! - starts.get(same)! : Infinity;
    },
    lossOfNames: (row) => weights.get(names)! - (weights.get(row) ?? -Infinity),
  };
}

/** Of equals, the first. */
function best(weights: ReadonlyMap<number, number>): number {
  return [...weights].reduce((most, entry) => (entry[1] > most[1] + 1e-9 ? entry : most))[0];
}

const hasManyNumbers = ({ cells }: Row): boolean =>
  cells.filter(({ isText, text }) => !isText && !isDigitFlags(text)).length > Math.max(2, cells.length / 4);

/** For each row that the records may start at: all that speaks for the rows between `last` and it being header. */
function weighStarts(last: number, types: Row | undefined, evidence: Evidence): Map<number, number> {
  const { sample } = evidence;
  const starts = new Map([[last + 1, 0]]);
  const between = sample.rows.filter(({ row }) => row > last && row < last + HEADER_ROWS);
  const upper = sample.rows.filter((row) => row.row <= last && !row.isNote && !isTitle(row, sample));
  const weigh = (row: SampleRow, end: number): number => {
    const above = [...upper, ...between.filter((found) => found.row < row.row && !found.isNote)];
    const weight = headerWeight(row, sample.bodyBelow(end), above, sample.at(types?.row), evidence);
    return Math.max(SURELY_RECORD, Math.min(weight, SURELY_HEADER));
  };
  let weights: number[] = [];
  for (const row of between) {
    // Weighing a second row of plain numbers would only end the search.
    if (weights[0] === SURELY_RECORD && weights.length === 1 && hasManyNumbers(row)) break;
    // Earlier rows were compared with rows that now count as header. Weighing them again can raise them to 0 at most.
    weights = weights.map((weight, i) =>
      weight >= 0 ? weight : Math.max(weight, Math.min(0, weigh(between[i]!, row.row))),
    );
    weights.push(weigh(row, row.row));
    const sum = weights.reduce((total, weight) => total + weight);
    starts.set(row.row + 1, sum);
    if (sum < Math.max(...starts.values()) + SURELY_RECORD) break;
  }
  return starts;
}

function findTypes(rows: readonly SampleRow[], names: Row | undefined, evidence: Evidence): SampleRow | undefined {
  const { sample } = evidence;
  const candidates = rows.filter(({ isNote, isMarked }) => !isNote || isMarked).slice(0, HEADER_ROWS / 2);
  const isRecord = ({ cells }: Row): boolean =>
    cells.length > 1 && cells.some((cell) => kindOf(cell) === 'number' && !/^[01]+$/.test(cell.text));
  return candidates.find((row, i) => {
    if (row.row === names?.row || !isTypeRow(row, evidence)) return false;
    const isAboveNumbers = standsOut(row, sample.bodyBelow(row.row));
    const between = candidates.slice(0, i).filter((found) => !names || found.row > names.row);
    // Far down, and with no numbers to bear them out, words of types are more likely a record's.
    const isDoubtful =
      !isAboveNumbers &&
      between.length > 1 &&
      !row.cells.every(({ text }) => parseColumnType(text, evidence.vocabulary.types));
    if (isDoubtful && between.length > (sample.below(row.row).length > 0 ? 3 : 2)) return false;
    if (between.some(isRecord) && (!isAboveNumbers || names)) return false;
    if (names)
      return row.row < names.row
        ? row.row === names.row - 1 || isAboveNumbers
        : isAboveNumbers || (between.length < 2 && !between.some(isIdentifiers));
    // Types need names, above or below them.
    return between.length > 0 || (candidates[i + 1] !== undefined && isAllText(candidates[i + 1]!));
  });
}

/** A header whose first column is a `//` or `##` note looks like a note row itself. */
function isCommentedHeader(row: SampleRow, next: Row | undefined, isKnown: (text: string) => boolean): boolean {
  const rest = { ...row, cells: row.cells.slice(row.isMarked ? 0 : 1) };
  if (!next || rest.cells.length === 0 || !isAllText(row) || row.cells.at(-1)!.column < next.cells.at(-1)!.column)
    return false;
  const namesColumns = (found: Row): boolean => found.cells.some(({ text }) => isKnown(text) || isIdName(text));
  return isIdentifiers(rest) && (isAllText(next) ? namesColumns(rest) && !namesColumns(next) : rest.cells.length > 1);
}

/** The row of `name#type` headers, which stands first or under a row or two of captions. */
export function suffixedRow<R extends Row>(rows: readonly R[]): R | undefined {
  const end = rows.slice(0, 3).findIndex((row) => !isAllText(row));
  return rows.slice(0, end < 0 ? 3 : end).find(({ cells }) => cells.some(hasTypeSuffix));
}

/** The row with the most of the names that the task knows. */
function knownRow(rows: readonly Row[], { isKnown, key }: Hints): Row | undefined {
  let most: { row?: Row; score: number } = { score: 0 };
  for (const row of isKnown ? rows : []) {
    const known = row.cells.filter(({ text, isText }) => isText && isKnown!(text)).length;
    // Captions often repeat `ID` right above the real `id`, and a title may be one known word.
    const isUnderCaptions =
      most.row && most.row.row >= row.row - 2 && !isIdentifiers(most.row) && isIdentifiers(row) && isAllText(row);
    const exact =
      isUnderCaptions ||
      (most.row?.row === row.row - 1 &&
        !isIdentifiers(most.row) &&
        isAllText(row) &&
        row.cells.some(({ text }) => text === key))
        ? 0.5
        : 0;
    const score = known === 0 ? 0 : known + exact + (row.cells.length > 1 ? 0.75 : 0);
    if (score > most.score) most = { row, score };
    if (most.row && !isAllText(row)) break;
  }
  return most.row;
}
