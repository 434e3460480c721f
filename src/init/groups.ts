import { posix } from 'node:path';
import { conventionOf, type Inferred } from '../layout/infer/convention.js';
import { type HeaderRows, type Reading, readingOf } from '../layout/infer/reading.js';
import type { Vocabulary } from '../layout/infer/vocabulary.js';
import { CLOSE, type Evidence } from '../layout/infer/weights.js';
import { isAllText } from '../layout/table/rows.js';
import { placeName } from '../model/diagnostic.js';
import { ensure } from '../model/json.js';
import { m, type Text } from '../words/message.js';
import type { Surveyed } from './survey.js';

/** A sheet follows the others unless more than this speaks against it: one of texts alone cannot tell by itself. */
const TOLERANCE = 3;
/** What a sheet's vote for a header loses for each unit that speaks against it. */
const DISCOUNT = 0.15;

/** Sheets that are written alike. */
export interface Group extends Inferred {
  header: HeaderRows;
  sheets: Surveyed[];
}

export interface Voter {
  sheet: Surveyed;
  reading: Reading;
  evidence: Evidence;
}

export function voterOf(sheet: Surveyed, vocabulary: Vocabulary): Voter | undefined {
  const evidence = { sample: sheet.sample, vocabulary, isCautious: false };
  const reading = readingOf(evidence);
  return reading && { sheet, reading, evidence };
}

const keyOf = ({ names, hasParts, types, dataRow }: HeaderRows): string => [names, hasParts, types, dataRow].join();

/** How much less likely a header is for a sheet than its own. */
function lossOf({ sheet: { sample }, reading, evidence }: Voter, header: HeaderRows): number {
  if (keyOf(reading) === keyOf(header)) return 0;
  const types = sample.at(header.types);
  // A row of types that are all the studio's own is none to a sheet by itself.
  const hasTypes =
    reading.types === header.types || (reading.types === undefined && types !== undefined && isAllText(types));
  const start = hasTypes && reading.hasParts === header.hasParts ? reading.lossOfStart(header.dataRow) : Infinity;
  if (start > TOLERANCE) return Infinity;
  const names =
    readingOf(evidence, { dataRow: header.dataRow, types: header.types })?.lossOfNames(header.names) ?? Infinity;
  return names > TOLERANCE ? Infinity : start + names;
}

/** Lets the sheets vote for the header that most of them fit, then those that do not for another, and so on. */
export function groupSheets(voters: readonly Voter[], vocabulary: Vocabulary): Group[] {
  const headers = [...new Map(voters.map(({ reading }) => [keyOf(reading), reading as HeaderRows])).values()];
  const losses = new Map(
    voters.map((voter) => [voter, new Map(headers.map((header) => [header, lossOf(voter, header)]))]),
  );
  const loss = (voter: Voter, header: HeaderRows): number => losses.get(voter)!.get(header)!;
  const chosen: HeaderRows[] = [];
  for (let left = voters; left.length > 0;) {
    const voting = left;
    const votes = (header: HeaderRows): number =>
      voting.reduce((sum, voter) => sum + Math.max(0, 1 - loss(voter, header) * DISCOUNT), 0);
    const winner = headers.reduce((most, header) => (votes(header) > votes(most) ? header : most));
    chosen.push(winner);
    left = left.filter((voter) => loss(voter, winner) === Infinity);
  }

  // A sheet that fits several goes with the others in its folder.
  const folderOf = ({ sheet }: Voter): string => posix.dirname(sheet.book.file);
  const fitting = (voter: Voter): HeaderRows[] => chosen.filter((header) => loss(voter, header) < Infinity);
  const decided = new Map<string, HeaderRows[]>();
  for (const voter of voters)
    if (fitting(voter).length === 1) ensure(decided, folderOf(voter), () => []).push(fitting(voter)[0]!);
  const members = new Map(chosen.map((header): [HeaderRows, Voter[]] => [header, []]));
  for (const voter of voters) {
    const near = decided.get(folderOf(voter)) ?? [];
    const pull = (header: HeaderRows): number =>
      (TOLERANCE * near.filter((found) => found === header).length) / (near.length + 1) - loss(voter, header);
    members.get(fitting(voter).reduce((most, header) => (pull(header) > pull(most) ? header : most)))!.push(voter);
  }
  const groups = [...members].flatMap(([header, found]) => {
    const rival = chosen.find(
      (other) =>
        other !== header && other.names === header.names && found.every((voter) => loss(voter, other) < Infinity),
    );
    const parts = byFirstColumn(
      header,
      found.map(({ sheet }) => sheet),
      vocabulary,
    );
    parts[0]?.doubts.unshift(...doubtsAbout(header, found, rival));
    return parts;
  });
  return groups.toSorted((a, b) => b.sheets.length - a.sheets.length);
}

/** Splits a group if some sheets have their row marks in a column where others have data. */
function byFirstColumn(header: HeaderRows, sheets: readonly Surveyed[], vocabulary: Vocabulary): Group[] {
  const groupOf = (found: readonly Surveyed[]): Group => ({
    header,
    sheets: [...found],
    ...conventionOf(
      found.map(({ sample }) => sample),
      header,
      vocabulary,
    ),
  });
  const byColumn = new Map<string | undefined, Surveyed[]>();
  for (const sheet of sheets) ensure(byColumn, groupOf([sheet]).convention.firstColumn, () => []).push(sheet);
  const parts = [...byColumn.values()].map(groupOf);
  const hasOwnMarks = ({ convention }: Group): boolean =>
    convention.firstColumn !== undefined && convention.marks?.rows !== undefined;
  const plain = parts.filter((part) => !hasOwnMarks(part)).flatMap((part) => part.sheets);
  return [...parts.filter(hasOwnMarks), ...(plain.length > 0 ? [groupOf(plain)] : [])];
}

function doubtsAbout(header: HeaderRows, voters: readonly Voter[], rival: HeaderRows | undefined): Text[] {
  if (voters.length === 0) return [];
  const [{ sheet }] = voters as [Voter];
  const place = placeName({ file: sheet.book.file, sheet: sheet.name });
  const where = voters.length > 1 ? m('init.placeAndMoreSheets', { place, count: voters.length - 1 }) : place;
  const isClose = (loss: (reading: Reading) => number): boolean =>
    voters.reduce((sum, { reading }) => sum + Math.min(loss(reading), TOLERANCE * 2), 0) < CLOSE * voters.length;
  const versus =
    (dataRow: number) =>
    (reading: Reading): number =>
      reading.lossOfStart(dataRow) - reading.lossOfStart(header.dataRow);
  const last = Math.max(header.names + Number(header.hasParts), header.types ?? 0);
  const isFilled = (row: number): boolean => voters.some((voter) => voter.sheet.sample.at(row)?.isNote === false);
  const doubts: Text[] = [];
  if (isFilled(header.dataRow) && (isClose(versus(header.dataRow + 1)) || (rival && rival.dataRow > header.dataRow)))
    doubts.push(m('init.rowMayBeHeader', { row: header.dataRow + 1, where }));
  if (
    header.dataRow - 1 > last &&
    isFilled(header.dataRow - 1) &&
    (isClose(versus(header.dataRow - 1)) || (rival && rival.dataRow < header.dataRow))
  )
    doubts.push(m('init.rowMayBeRecord', { row: header.dataRow, where }));
  const names = Array.from({ length: header.dataRow }, (_, row) => row).find(
    (row) =>
      row !== header.names &&
      isClose((reading) => reading.lossOfNames(row) - Math.min(reading.lossOfNames(header.names), TOLERANCE)),
  );
  const isSame =
    names !== undefined &&
    voters.every(
      ({ sheet: { sample } }) =>
        String(sample.at(names)?.cells.map(({ text }) => text)) ===
        String(sample.at(header.names)?.cells.map(({ text }) => text)),
    );
  if (names !== undefined && !isSame)
    doubts.push(m('init.namesMayBeElsewhere', { where, row: header.names + 1, other: names + 1 }));
  return doubts;
}
