import { type Diagnostic, error, InputError, isError, notice } from '../model/diagnostic.js';
import { ensure } from '../model/json.js';
import type { Recipe } from '../model/project.js';
import { noDifference, type OutputReport } from '../model/report.js';
import { listOf, m, type Text } from '../words/message.js';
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
  sideName,
} from './model.js';
import { MergePlan } from './plan.js';
import { dropStaleResults, type Result } from './stale.js';
import { settleStructure, shown } from './structure.js';
import type { XlsxBook } from './xlsx/book.js';
import { namesOf } from './xlsx/names.js';
import { writeXlsx } from './xlsx/write.js';

type LoadedBook = XlsxBook | TextBook;

export interface MergeOptions {
  /** The side to take at every conflict, or a function that gives it for each. */
  prefer?: Editor | ((choice: Choice) => Editor | undefined);
  recipeOf(sheet: string): Recipe | undefined;
  /** Opens the result, to check it. */
  load(bytes: Buffer): LoadedBook;
}

export interface Outcome {
  /** Nothing, if there are conflicts, or if the result is our version as it is. */
  bytes?: Buffer;
  outputs: OutputReport[];
  findings: Diagnostic[];
  /** The conflicts among the findings that a choice of one side would settle. */
  choices?: Choice[];
}

const isXlsx = (book: LoadedBook): book is XlsxBook => 'parts' in book;

/** Throws unless the written workbook has just the cells that were meant. */
function verify(pages: readonly Page[], result: Result): void {
  const say = (cell: Cell | undefined): string =>
    cell?.formula?.startsWith(SPILT)
      ? SPILT
      : [contentOf(cell), cell?.value ?? '', ...(cell?.style ?? PLAIN)].join('\n');
  const fail = (place: Diagnostic | { sheet: string }): never => {
    const hint = m('merge.readBackFailedHint');
    throw new InputError('merge-conflict', m('merge.readBackFailed'), hint, place);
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
      ({ sheet, cell, message }) => (sheet === value.sheet || cell === address) && mentions(message, shown(value.cell)),
    );
    if (!isNamed) ensure(byRow, JSON.stringify([value.side, value.sheet, value.row]), () => []).push(value);
  }
  return [...byRow.values()].map((values) => {
    const [{ side, sheet, row, column }] = values as [LostValue];
    const texts = listOf(
      values.map(({ cell }) => shown(cell)),
      Infinity,
    );
    const place = placeAt(sheet, row, column);
    return findings.length > 0
      ? notice(
          'merge-conflict',
          m('merge.valuesDropped', { side: sideName(side), values: texts }),
          m('merge.valuesDroppedHint'),
          place,
        )
      : error(
          'merge-conflict',
          m('merge.valuesWouldBeLost', { side: sideName(side), values: texts }),
          m('merge.mergeByHand'),
          place,
        );
  });
}

/** Whether a message has this text as one of its values, at any depth. */
function mentions(text: Text | number, value: string): boolean {
  if (typeof text !== 'object') return text === value;
  return ('id' in text ? Object.values(text.values ?? {}) : text.parts).some((part) => mentions(part, value));
}

/** Merges three versions. Without a `base`, each side has added all that it has. */
export function merge(
  versions: { base?: LoadedBook; ours: LoadedBook; theirs: LoadedBook },
  options: MergeOptions,
): Outcome {
  const { ours, theirs, base } = versions;
  if ([base ?? ours, theirs].some((book) => isXlsx(book) !== isXlsx(ours)))
    throw new InputError('merge-conflict', m('merge.formatsDiffer'), m('merge.mergeByHand'));
  const conflicts = new Conflicts(options.prefer);
  const plan = new MergePlan(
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
  if (conflicts.hasErrors) return { outputs: [], findings: conflicts.all, choices: conflicts.open };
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
    m('merge.resultsCleared', { count: stale }),
    m('merge.resultsClearedHint'),
  );
  return { bytes, outputs, findings: [...conflicts.all, ...losses, ...(stale > 0 ? [advice] : [])] };
}
