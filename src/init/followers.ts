// Moves sheets into a larger group if a trial shows that its convention reads them.
import { posix } from 'node:path';
import { conventionOf, isAboutMarks } from '../layout/infer/convention.js';
import type { Sample } from '../layout/infer/sample.js';
import type { Vocabulary } from '../layout/infer/vocabulary.js';
import { isIdentifier, kindOf } from '../layout/infer/words.js';
import { firstColumnOf } from '../layout/table/marks.js';
import { headerRow } from '../layout/table/plain-header.js';
import { isIdName } from '../model/id-column.js';
import { fold } from '../model/text.js';
import { withRepeatedNames } from './candidates.js';
import type { Group } from './groups.js';
import { chooseByTrial, scoreOf } from './score.js';
import { isSuspect } from './scratch.js';
import type { Surveyed } from './survey.js';
import { tryTopRows } from './trial.js';

/** A group takes in sheets that merely look like its own if it has this many times their number nearby. */
const LEAD = 3;

const folderOf = ({ book }: Surveyed): string => posix.dirname(book.file);

/** What kind of text most cells of a header row have. */
function styleOf(sample: Sample, row: number): string {
  const cells = sample.at(row)?.cells ?? [];
  const most = (test: (cell: (typeof cells)[number]) => boolean): boolean =>
    cells.filter(test).length * 2 > cells.length;
  if (cells.length === 0) return '';
  if (most((cell) => kindOf(cell) === 'number')) return 'numbers';
  if (most((cell) => kindOf(cell) === 'wide')) return 'wide';
  return most(({ text }) => isIdentifier(text)) ? 'code' : 'words';
}

/** A table of two records, or of texts alone, shows too little by itself, but its top rows look like its neighbours'. */
function looksLike(sheet: Surveyed, { sheets, convention, header }: Group, ownGroupSize: number): boolean {
  const { sample } = sheet;
  if (isSuspect(sheet) || sheet !== sheet.book.sheets[0]) return false;
  const near = sheets.filter((other) => folderOf(other) === folderOf(sheet));
  const isUsual = (row: number): boolean => {
    const style = styleOf(sample, row);
    return sheets.filter((other) => styleOf(other.sample, row) === style).length * 4 >= sheets.length;
  };
  const [first] = headerRow(sample.sheet, convention, header.names).cells;
  if (!first || near.length < Math.max(ownGroupSize * LEAD, 2) || !convention.rows.every((_, row) => isUsual(row)))
    return false;
  // A lone row of names looks like the first pair of a sheet of settings, unless other tables have the name too.
  const isShared = sheets.some((other) =>
    other.sample.at(header.names)?.cells.some(({ text }) => fold(text) === fold(first.text)),
  );
  return sample.rows.filter(({ row }) => row < header.dataRow).length > 1 || isIdName(first.text) || isShared;
}

/** Whether a sheet has the same names and first record in both groups. */
function readsAlike({ sample }: Surveyed, { header: a }: Group, { header: b }: Group): boolean {
  const [names, others] = [a, b].map(({ names: row }) => String(sample.at(row)?.cells.map(({ text }) => text)));
  return names === others && a.types === b.types && sample.below(a.dataRow - 1)[0] === sample.below(b.dataRow - 1)[0];
}

const tryUnder = (sheet: Surveyed, { convention }: Group): ReturnType<typeof tryTopRows> =>
  tryTopRows(sheet, convention);

/** Adds a sheet to a group if its header fits, and neither its first columns nor all its rows would be lost. */
function join(sheet: Surveyed, group: Group, vocabulary: Vocabulary): boolean {
  const trial = tryUnder(sheet, group);
  const { sheetsThatFit, cellsLost } = scoreOf([trial]);
  if (sheetsThatFit === 0 || trial.columns === 0 || (trial.records === 0 && cellsLost > 0)) return false;
  const { convention, doubts } = conventionOf([sheet.sample], group.header, vocabulary);
  if (firstColumnOf(convention) < firstColumnOf(group.convention)) return false;
  const { marks, rows } = group.convention;
  // Marks in a row that the group skips might keep a column from the client.
  if (rows.some((role, row) => role !== 'targets' && convention.rows[row] === 'targets')) return false;
  const columns = { ...convention.marks?.columns, ...marks?.columns };
  if (Object.keys(columns).length > Object.keys(marks?.columns ?? {}).length) {
    group.convention = { ...group.convention, marks: { ...marks, columns } };
    group.doubts.push(...doubts.filter((doubt) => isAboutMarks(doubt, 'columns')));
  }
  group.sheets.push(sheet);
  return true;
}

/** Of several rows of the same names, the one that the most sheets have. `others` have the group's row of types too. */
async function chooseNamesRow(group: Group, others: readonly Surveyed[]): Promise<Group> {
  const rivals = others.length > 0 ? withRepeatedNames(group) : [];
  if (rivals.length === 0) return group;
  return (await chooseByTrial([group, ...rivals], [...others, ...group.sheets], tryUnder)).winner;
}

/** `proposed` has the largest group first, and `loose` are the sheets that are in none. */
export async function gatherFollowers(
  proposed: readonly Group[],
  loose: readonly Surveyed[],
  vocabulary: Vocabulary,
): Promise<Group[]> {
  const groups = [...proposed];
  const [main, ...rest] = groups;
  if (main?.header.types !== undefined) {
    const alike = rest.filter(({ header }) => header.types === main.header.types).flatMap(({ sheets }) => sheets);
    groups[0] = await chooseNamesRow(main, alike);
  }
  const move = (sheet: Surveyed, own?: Group): boolean => {
    for (const group of own ? groups.slice(0, groups.indexOf(own)) : groups) {
      if (own?.header.types !== undefined && group.header.types === undefined) continue;
      // Type words in the right row are no coincidence, so a convention that has them needs no other evidence.
      const isProof =
        group.header.types !== undefined && (own?.header.types === undefined || readsAlike(sheet, own, group));
      if (!isProof && !looksLike(sheet, group, own?.sheets.length ?? 0)) continue;
      if (join(sheet, group, vocabulary)) return true;
    }
    return false;
  };
  for (const group of groups.toReversed()) group.sheets = group.sheets.filter((sheet) => !move(sheet, group));
  for (const sheet of loose) move(sheet);
  return groups.filter(({ sheets }) => sheets.length > 0);
}
