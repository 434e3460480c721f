import { resolveTarget } from '../model/link.js';
import { stemOf } from '../plan/naming.js';
import { Vocabulary } from '../layout/infer/vocabulary.js';
import { isLuban } from '../luban/sheet/header.js';
import { columnName } from '../model/address.js';
import { markOf } from '../model/convention.js';
import { type Diagnostic, isError, isNotice, placeName } from '../model/diagnostic.js';
import { ensure } from '../model/json.js';
import { show } from '../model/text.js';
import { completeConvention } from './complete-convention.js';
import { gatherFollowers } from './followers.js';
import { type Group, groupSheets, type Voter, voterOf } from './groups.js';
import { isCopy, isFormal, isJumbled, isSuspect, isTidyTable, mayBeKeyPaths, textKeysIn } from './scratch.js';
import type { Book, Surveyed } from './survey.js';
import { type Trial, tryOut, type SheetFormat } from './trial.js';

export interface Learnt {
  /** The sheets that hold data. */
  trials: Map<Surveyed, Trial>;
  groups: Group[];
  /** Sheets that look like data and cannot be read, with the reason. All others are scratch. */
  obstacles: Map<Surveyed, string>;
}

const KEY_PATHS: SheetFormat = { layout: 'keypath' };
const LUBAN: SheetFormat = { layout: 'table' };

const reasonOf = ({ cell, message }: Diagnostic): string => [placeName({ cell }), message].filter(Boolean).join(': ');

/** Finds out which sheets of a project hold data, and how they are written. */
export async function learn(books: readonly Book[]): Promise<Learnt> {
  const all = books
    .flatMap(({ sheets }) => sheets)
    .filter((sheet) => !isCopy(sheet) && (isLuban(sheet.sample.top) || !stemOf(sheet.book.file).startsWith('#')));
  const plain = all.filter(({ sample }) => !isLuban(sample.top));
  const vocabulary = new Vocabulary(plain.map(({ sample }) => sample));
  const voters = plain.flatMap((sheet) => voterOf(sheet, vocabulary) ?? []);
  const isHeadless = ({ sheet }: Voter): boolean => (textKeysIn(sheet.sample) ?? 0) > 0;
  const formal = new Set(voters.filter(({ sheet, reading }) => isFormal(sheet, reading)));
  const tidy = (likeOthers: boolean): Voter[] =>
    voters.filter(
      (voter) => !formal.has(voter) && !isHeadless(voter) && isTidyTable(voter.sheet, voter.reading, likeOthers),
    );
  const informal = tidy(tidy(false).length > Math.max(formal.size, 1));
  const voting = new Set([...formal, ...informal].map(({ sheet }) => sheet));
  const loose = plain.filter((sheet) => !voting.has(sheet));
  const groups = gatherFollowers(groupSheets([...formal, ...informal], vocabulary), loose, vocabulary.types);
  const voted = new Set(groups.flatMap(({ sheets }) => sheets));

  const learnt: Learnt = { trials: new Map(), groups: [], obstacles: new Map() };
  const isFormalSheet = new Set([...formal].map(({ sheet }) => sheet));
  const isFormalGroup = ({ sheets }: Group): boolean => sheets.some((sheet) => isFormalSheet.has(sheet));
  const hasTables = new Set(groups.filter(isFormalGroup).flatMap(({ sheets }) => sheets.map(({ book }) => book)));
  for (const group of groups) {
    // Beside tables that are written for a program, a plain one has to be flawless to be more than a calculation.
    const isGuest = (sheet: Surveyed): boolean => !isFormalGroup(group) && hasTables.has(sheet.book);
    const isOutnumbered = !isFormalGroup(group) && formal.size > group.sheets.length;
    group.sheets = group.sheets.filter(
      (sheet) =>
        !isGuest(sheet) ||
        !isOutnumbered ||
        (!isSuspect(sheet) && /^[ -~]*$/.test(sheet.sample.at(group.header.names)?.cells[0]?.text ?? '')),
    );
    if (group.sheets.length === 0) continue;
    group.convention = completeConvention(group);
    const format: SheetFormat = { layout: 'table', convention: group.convention };
    for (const sheet of group.sheets) {
      const trial = await tryOut(sheet, format);
      const isFlawed = trial.diagnostics.some((found) =>
        isGuest(sheet) ? !isNotice(found) || found.code === 'row-left-out' : found.code === 'convention-mismatch',
      );
      const isDropped =
        (isOutnumbered && isJumbled(sheet, group.header)) ||
        markOf(group.convention.marks?.books, stemOf(sheet.book.file)) === 'drop';
      if (isFlawed && isFormalSheet.has(sheet))
        learnt.obstacles.set(sheet, reasonOf(trial.diagnostics.find(isError) ?? trial.diagnostics[0]!));
      if (!isFlawed && !isDropped) learnt.trials.set(sheet, trial);
    }
    group.sheets = group.sheets.filter((sheet) => learnt.trials.has(sheet));
    if (group.sheets.length > 0) learnt.groups.push(group);
  }

  const headless = new Map<number, SheetFormat>();
  for (const sheet of all.filter((found) => !voted.has(found))) {
    const column = isSuspect(sheet) ? undefined : textKeysIn(sheet.sample);
    const formats = isLuban(sheet.sample.top)
      ? [LUBAN]
      : [
          ...(mayBeKeyPaths(sheet) ? [KEY_PATHS] : []),
          ...(column === undefined
            ? []
            : [
                ensure(headless, column, (): SheetFormat => ({
                  layout: 'table',
                  convention: { rows: [], names: ['key', 'text'], firstColumn: columnName(column) },
                })),
              ]),
        ];
    for (const format of formats) {
      const trial = await tryOut(sheet, format);
      // A schema will type the columns whose types Luban has elsewhere.
      const fault = trial.diagnostics.find((found) =>
        format === LUBAN ? isError(found) && found.code !== 'unknown-type' : !isNotice(found),
      );
      if (!fault) {
        learnt.trials.set(sheet, trial);
        learnt.obstacles.delete(sheet);
        break;
      }
      if (format === LUBAN || sheet.book.sheets.length === 1 || /error-cell|uncalculated/.test(fault.code))
        learnt.obstacles.set(sheet, reasonOf(fault));
    }
  }
  return learnt;
}

/** A Luban link to a table that is not here would fail the first build. Says whether it has left a sheet out. */
export function leaveOutStranded({ trials, obstacles }: Learnt, names: readonly string[]): boolean {
  const tables = new Map(names.map((name) => [name, true]));
  for (const [sheet, { links }] of trials) {
    const stranded = links.find((link) => !resolveTarget(link, tables));
    if (!stranded) continue;
    obstacles.set(sheet, `it links to the table ${show(stranded.name)}; give that table's task this \`name\``);
    return trials.delete(sheet);
  }
  return false;
}
