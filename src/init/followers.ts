import { posix } from 'node:path';
import type { Sample } from '../layout/infer/sample.js';
import { isIdentifier, kindOf } from '../layout/infer/words.js';
import { misfitOf } from '../layout/table/fit.js';
import { headerRow } from '../layout/table/plain-header.js';
import type { TypeWords } from '../model/column-type.js';
import { isIdName } from '../model/id-column.js';
import { fold } from '../model/text.js';
import type { Group } from './groups.js';
import { isSuspect } from './scratch.js';
import type { Surveyed } from './survey.js';

/** A group leads the sheets near it if it is this many times their number. */
const LEAD = 3;

/** What a header row looks like, if not what it says. */
function styleOf(sample: Sample, row: number): string {
  const cells = sample.at(row)?.cells ?? [];
  const most = (test: (cell: (typeof cells)[number]) => boolean): boolean =>
    cells.filter(test).length * 2 > cells.length;
  if (cells.length === 0) return '';
  return most((cell) => kindOf(cell) === 'number')
    ? 'numbers'
    : most((cell) => kindOf(cell) === 'wide')
      ? 'wide'
      : most(({ text }) => isIdentifier(text))
        ? 'code'
        : 'words';
}

function follows({ sample }: Surveyed, { sheets, convention, header }: Group, words: TypeWords): boolean {
  const inRole = (row: number): ReturnType<typeof headerRow> => headerRow(sample.sheet, convention, row);
  const isUsual = (row: number): boolean =>
    sheets.filter((other) => styleOf(other.sample, row) === styleOf(sample, row)).length * 4 >= sheets.length;
  if (misfitOf(sample.sheet, convention, words, inRole) || !convention.rows.every((_, row) => isUsual(row)))
    return false;
  // A lone row of names looks like the first pair of a sheet of settings, unless other tables have the name too.
  const [first] = inRole(header.names).cells;
  const isShared = sheets.some((other) =>
    other.sample.at(header.names)?.cells.some(({ text }) => fold(text) === fold(first!.text)),
  );
  return sample.rows.filter(({ row }) => row < header.dataRow).length > 1 || isIdName(first!.text) || isShared;
}

/**
 * A table of two records, or of texts alone, shows too little to be judged by itself. If its top rows look like those
 * of the sheets around it, it is written as they are. `loose` are the sheets that are in no group.
 */
export function gatherFollowers(groups: readonly Group[], loose: readonly Surveyed[], words: TypeWords): Group[] {
  const folderOf = ({ book }: Surveyed): string => posix.dirname(book.file);
  const move = (sheet: Surveyed, size: number): boolean => {
    const isMain = !isSuspect(sheet) && sheet === sheet.book.sheets[0];
    const near = (group: Group): number => group.sheets.filter((other) => folderOf(other) === folderOf(sheet)).length;
    const leader = groups.find(
      (group) => isMain && near(group) >= Math.max(size * LEAD, 2) && follows(sheet, group, words),
    );
    return leader?.sheets.push(sheet) !== undefined;
  };
  for (const group of groups.toReversed()) {
    const { length } = group.sheets;
    group.sheets = group.sheets.filter((sheet) => !move(sheet, length));
  }
  for (const sheet of loose) move(sheet, 0);
  return groups.filter(({ sheets }) => sheets.length > 0);
}
