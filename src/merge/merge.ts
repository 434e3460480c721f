import { render } from '../words/render.js';
import { type Diagnostic, error, InputError, isError, notice } from '../model/diagnostic.js';
import { ensure } from '../model/json.js';
import type { Recipe } from '../model/project.js';
import { noDifference, type OutputReport } from '../model/report.js';
import { count, escapeRegExp, listed } from '../model/text.js';
import { t } from '../words/phrase.js';
import { changesOf, mergeCells } from './cells.js';
import type { TextBook } from './csv.js';
import { findLostValues, type LostValue } from './lost-values.js';
import {
  type Cell,
  type Choice,
  Conflicts,
  contentOf,
  eachCell,
  type Editor,
  type Page,
  PLAIN,
  placeAt,
  SPILT,
  three,
  type Three,
} from './model.js';
import { Plan } from './plan.js';
import { dropStaleResults, type Result } from './stale.js';
import { settleStructure, shown } from './structure.js';
import type { XlsxBook } from './xlsx/book.js';
import { namesOf } from './xlsx/names.js';
import { writeXlsx } from './xlsx/write.js';

type Book = XlsxBook | TextBook;

export interface MergeOptions {
  /** The side to take at every conflict, or a function that gives it for each. */
  prefer?: Editor | ((choice: Choice) => Editor | undefined);
  recipeOf(sheet: string): Recipe | undefined;
  /** Opens the result, to check it. */
  load(bytes: Buffer): Book;
}

export interface Outcome {
  /** Nothing, if there are conflicts, or if the result is our version as it is. */
  bytes?: Buffer;
  outputs: OutputReport[];
  findings: Diagnostic[];
  /** The conflicts among the findings that a choice of one side would settle. */
  choices?: Choice[];
}

const isXlsx = (book: Book): book is XlsxBook => 'parts' in book;

/** Throws unless the written workbook has just the cells that were meant. */
function verify(pages: readonly Page[], result: Result): void {
  const say = (cell: Cell | undefined): string =>
    cell?.formula?.startsWith(SPILT)
      ? SPILT
      : [contentOf(cell), cell?.value ?? '', ...(cell?.style ?? PLAIN)].join('\n');
  const fail = (place: Diagnostic | { sheet: string }): never => {
    const hint = t('Nothing was written. If the file is text, its encoding may lack a character of theirs.');
    throw new InputError('merge-conflict', t('The merged workbook does not read back as it should'), hint, place);
  };
  for (const [at, [{ name }, rows]] of [...result].entries()) {
    const page = pages.length === result.size && pages[at]!.name === name ? pages[at]! : fail({ sheet: name });
    const compare = (_: unknown, row: number, column: number): void => {
      if (say(rows[row]?.[column]) !== say(page.rows[row]?.[column]))
        fail({ ...placeAt(name, row, column), sheet: name });
    };
    eachCell(rows, compare);
    eachCell(page.rows, compare);
  }
}

/**
 * Names the values that the result lacks, row by row. Where a conflict was settled or a deletion was announced, they have
 * gone with it. Otherwise the merge has gone wrong.
 */
function describeLosses(lost: readonly LostValue[], findings: readonly Diagnostic[]): Diagnostic[] {
  const byRow = new Map<string, LostValue[]>();
  for (const value of lost) {
    const { cell: address } = placeAt(value.sheet, value.row, value.column);
    const isNamed = findings.some(
      ({ sheet, cell, message }) =>
        (sheet === value.sheet || cell === address) && mentions(render(message), shown(value.cell)),
    );
    if (!isNamed) ensure(byRow, JSON.stringify([value.side, value.sheet, value.row]), () => []).push(value);
  }
  return [...byRow.values()].map((values) => {
    const [{ side, sheet, row, column }] = values as [LostValue];
    const texts = listed(
      values.map(({ cell }) => shown(cell)),
      Infinity,
    );
    const place = placeAt(sheet, row, column);
    return findings.length > 0
      ? notice(
          'merge-conflict',
          t('The result does not have these values of {0}: {1}', side, texts),
          t('The cell is where that side has them.'),
          place,
        )
      : error(
          'merge-conflict',
          t('The merge would lose these values of {0}: {1}', side, texts),
          t('Merge this workbook by hand.'),
          place,
        );
  });
}

const mentions = (message: string, value: string): boolean =>
  new RegExp(`(?<![\\w.-])${escapeRegExp(value)}(?![\\w.])`).test(message);

/** Merges three versions. Without a `base`, each side has added all that it has. */
export function merge(versions: { base?: Book; ours: Book; theirs: Book }, options: MergeOptions): Outcome {
  const { ours, theirs, base } = versions;
  if ([base ?? ours, theirs].some((book) => isXlsx(book) !== isXlsx(ours)))
    throw new InputError(
      'merge-conflict',
      t('The three versions are not of one format'),
      t('Merge this workbook by hand.'),
    );
  const conflicts = new Conflicts(options.prefer);
  const plan = new Plan(
    three((side) => versions[side]?.pages ?? []),
    (sheet) => options.recipeOf(sheet),
  );
  const books =
    isXlsx(ours) &&
    ({ base: base ?? { ...ours, pages: [], root: ours.root.cloneNode(false) }, ours, theirs } as Three<XlsxBook>);
  const context = books && { plan, books, conflicts };
  if (context) plan.names = namesOf(context);
  settleStructure(plan, conflicts);
  const result: Result = new Map(plan.kept.map((sheet) => [sheet, mergeCells(plan, sheet, conflicts)]));
  const outputs = plan.all.flatMap((sheet): OutputReport | [] => {
    const [rows, named] = [result.get(sheet), { table: sheet.name, path: sheet.name }];
    if (!rows) return sheet.line.ours === undefined ? [] : { ...named, status: 'removed', ...noDifference() };
    const difference = changesOf(plan, sheet, rows);
    const isSame = difference.changes.length === 0 && !difference.reordered && !difference.created;
    return { ...named, status: isSame ? 'unchanged' : 'written', ...difference };
  });

  let [bytes, stale]: [Buffer | undefined, number] = [undefined, 0];
  if (context) {
    stale = dropStaleResults(plan, result, plan.names);
    bytes = writeXlsx(context, result, stale > 0);
  } else if (!isXlsx(ours) && outputs.some(({ status }) => status !== 'unchanged'))
    bytes = ours.write([...result.values()][0]!);
  if (conflicts.stand) return { outputs: [], findings: conflicts.all, choices: conflicts.open };
  const merged = bytes ? options.load(bytes).pages : ours.pages;
  if (bytes) verify(merged, result);
  const losses = describeLosses(
    findLostValues(
      three((side) => versions[side]?.pages ?? []),
      merged,
    ),
    conflicts.all,
  );
  if (losses.some(isError)) return { outputs: [], findings: losses };
  const advice = notice(
    'merge-recalculate',
    t('{0} lost the saved result, as the inputs may have changed', count(stale, 'formula')),
    t('Open the workbook and save it once. Until then a build refuses those cells.'),
  );
  return { bytes, outputs, findings: [...conflicts.all, ...losses, ...(stale > 0 ? [advice] : [])] };
}
