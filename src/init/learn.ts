import { Vocabulary } from '../layout/infer/vocabulary.js';
import { isLuban } from '../layout/luban-sheet/header.js';
import { columnName } from '../model/address.js';
import { markOf } from '../model/convention.js';
import { type Diagnostic, isError, isNotice } from '../model/diagnostic.js';
import { ensure } from '../model/json.js';
import { resolveTarget } from '../model/link.js';
import { show } from '../model/text.js';
import { stemOf } from '../plan/naming.js';
import { m, type Text } from '../words/message.js';
import { candidatesFor } from './candidates.js';
import { gatherFollowers } from './followers.js';
import { type Group, groupSheets, type Voter, voterOf } from './groups.js';
import { labelled } from './lines.js';
import { findOddSheets } from './odd-sheets.js';
import { chooseByTrial, isMismatch } from './score.js';
import { isCopy, isFormal, isJumbled, isSuspect, isTidyTable, mayBeKeyPaths, textKeysIn } from './scratch.js';
import type { SurveyedBook, OnProgress, Surveyed } from './survey.js';
import { type SheetFormat, type Trial, tryOut } from './trial.js';

export interface Learnt {
  /** The sheets that hold data. */
  trials: Map<Surveyed, Trial>;
  groups: Group[];
  /** Sheets that look like data and cannot be read, with the reason. All others are scratch. */
  obstacles: Map<Surveyed, Text>;
}

const KEY_PATHS: SheetFormat = { layout: 'keypath' };
const LUBAN: SheetFormat = { layout: 'table' };

const withCell = ({ cell = '', message }: Diagnostic): Text => labelled(cell, message);

/**
 * Finds out which sheets of a project hold data, and how they are written. The header rows' weights propose groups of
 * sheets. Trials with the real converter then decide which sheets join a larger group, and each group's convention.
 */
export async function learn(books: readonly SurveyedBook[], onProgress?: OnProgress): Promise<Learnt> {
  const all = books
    .flatMap(({ sheets }) => sheets)
    .filter((sheet) => !isCopy(sheet) && (isLuban(sheet.sample.top) || !stemOf(sheet.book.file).startsWith('#')));
  const plain = all.filter(({ sample }) => !isLuban(sample.top));
  onProgress?.(m('init.comparingHeaders', { count: plain.length }));
  const { groups, formal } = await findGroups(plain);
  const isFormalGroup = ({ sheets }: Group): boolean => sheets.some((sheet) => formal.has(sheet));
  const [main] = groups;
  const odd = main && isFormalGroup(main) ? findOddSheets(main, groups, plain) : undefined;
  const grouped = new Set(groups.flatMap(({ sheets }) => sheets));
  const formalBooks = new Set(groups.filter(isFormalGroup).flatMap(({ sheets }) => sheets.map(({ book }) => book)));

  const learnt: Learnt = { trials: new Map(), groups: [], obstacles: new Map() };
  for (const sheet of odd?.strays ?? [])
    learnt.obstacles.set(sheet, m('init.headerDiffers', { count: main!.sheets.length }));
  const total = [...grouped].filter((sheet) => !odd?.scratch.has(sheet) && !odd?.strays.has(sheet)).length;
  const tried = new Set<Surveyed>();
  for (const proposed of groups) {
    const isInformal = !isFormalGroup(proposed);
    const isMinority = isInformal && formal.size > proposed.sheets.length;
    // Beside a table that is written for a program, a plain one has to be flawless to be more than a calculation.
    const mustBeFlawless = (sheet: Surveyed): boolean => isInformal && formalBooks.has(sheet.book);
    const looksLikeScratch = (sheet: Surveyed): boolean =>
      isSuspect(sheet) || /[^ -~]/.test(sheet.sample.at(proposed.header.names)?.cells[0]?.text ?? '');
    const sheets = proposed.sheets
      .filter((sheet) => !odd?.scratch.has(sheet) && !odd?.strays.has(sheet))
      .filter((sheet) => !(isMinority && mustBeFlawless(sheet) && looksLikeScratch(sheet)));
    if (sheets.length === 0) continue;
    const { group, trials } = await chooseConvention({ ...proposed, sheets }, (sheet) =>
      onProgress?.(m('init.tryingConventions', { count: total, done: tried.add(sheet).size })),
    );
    for (const trial of trials) {
      const { sheet, diagnostics } = trial;
      const isFlawed = diagnostics.some((found) =>
        mustBeFlawless(sheet) ? !isNotice(found) || found.code === 'row-left-out' : isMismatch(found),
      );
      const isDropped =
        (isMinority && isJumbled(sheet, group.header)) ||
        markOf(group.convention.marks?.books, stemOf(sheet.book.file)) === 'drop';
      if (isFlawed && formal.has(sheet))
        learnt.obstacles.set(sheet, withCell(diagnostics.find(isError) ?? diagnostics[0]!));
      if (!isFlawed && !isDropped) learnt.trials.set(sheet, trial);
    }
    group.sheets = sheets.filter((sheet) => learnt.trials.has(sheet));
    if (group.sheets.length > 0) learnt.groups.push(group);
  }
  await tryOtherFormats(
    all.filter((sheet) => !grouped.has(sheet) && !odd?.scratch.has(sheet)),
    learnt,
  );
  return learnt;
}

/** The sheets that are written alike, the largest group first, and those whose header is plainly meant for a program. */
async function findGroups(sheets: readonly Surveyed[]): Promise<{ groups: Group[]; formal: Set<Surveyed> }> {
  const vocabulary = new Vocabulary(sheets.map(({ sample }) => sample));
  const voters = sheets.flatMap((sheet) => voterOf(sheet, vocabulary) ?? []);
  const formal = new Set(voters.filter(({ sheet, reading }) => isFormal(sheet, reading)));
  const headed = voters.filter((voter) => !formal.has(voter) && (textKeysIn(voter.sheet.sample) ?? 0) === 0);
  const tidy = (likeOthers: boolean): Voter[] =>
    headed.filter(({ sheet, reading }) => isTidyTable(sheet, reading, likeOthers));
  const tables = [...formal, ...tidy(tidy(false).length > Math.max(formal.size, 1))];
  const voting = new Set(tables.map(({ sheet }) => sheet));
  const loose = sheets.filter((sheet) => !voting.has(sheet));
  return {
    groups: await gatherFollowers(groupSheets(tables, vocabulary), loose, vocabulary),
    formal: new Set([...formal].map(({ sheet }) => sheet)),
  };
}

async function chooseConvention(
  proposed: Group,
  onTrial: (sheet: Surveyed) => void,
): Promise<{ group: Group; trials: Trial[] }> {
  // Tasks are drafted by the identity of a format, so all sheets of a candidate share one.
  const formats = new Map<Group, SheetFormat>();
  const { winner, trials } = await chooseByTrial(candidatesFor(proposed), proposed.sheets, (sheet, candidate) => {
    const group = candidate();
    onTrial(sheet);
    return tryOut(
      sheet,
      ensure(formats, group, (): SheetFormat => ({ layout: 'table', convention: group.convention })),
    );
  });
  return { group: winner(), trials };
}

/** Tries the sheets that have no plain header as Luban's, as key paths, and as a key and a text in each row. */
async function tryOtherFormats(sheets: readonly Surveyed[], learnt: Learnt): Promise<void> {
  const textFormats = new Map<number, SheetFormat>();
  const formatsFor = (sheet: Surveyed): SheetFormat[] => {
    if (isLuban(sheet.sample.top)) return [LUBAN];
    const formats = mayBeKeyPaths(sheet) ? [KEY_PATHS] : [];
    const column = isSuspect(sheet) ? undefined : textKeysIn(sheet.sample);
    if (column === undefined) return formats;
    const convention = { rows: [], names: ['key', 'text'], firstColumn: columnName(column) };
    return [...formats, ensure(textFormats, column, (): SheetFormat => ({ layout: 'table', convention }))];
  };
  for (const sheet of sheets) {
    for (const format of formatsFor(sheet)) {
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
        learnt.obstacles.set(sheet, withCell(fault));
    }
  }
}

/** A Luban link to a table that is not here would fail the first build. Says whether it has left a sheet out. */
export function leaveOutStranded({ trials, obstacles }: Learnt, names: readonly string[]): boolean {
  const tables = new Map(names.map((name) => [name, true]));
  for (const [sheet, { links }] of trials) {
    const stranded = links.find((link) => !resolveTarget(link, tables));
    if (!stranded) continue;
    obstacles.set(sheet, m('init.linkTargetMissing', { name: show(stranded.name) }));
    return trials.delete(sheet);
  }
  return false;
}
