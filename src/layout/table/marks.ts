import { basename } from 'node:path';
import { parseColumn } from '../../model/address.js';
import { type Convention, type Mark, markOf, type Marks, sharedTargets, targetsIn } from '../../model/convention.js';
import { suggestion } from '../../model/suggest.js';
import { show } from '../../model/text.js';
import type { Sheet } from '../sheet.js';
import { listOf, m, sentences } from '../../words/message.js';

export const firstColumnOf = ({ firstColumn = 'A' }: Convention): number => parseColumn(firstColumn)!;

export const markColumnOf = (convention: Convention): number =>
  convention.markColumn === undefined
    ? Math.max(firstColumnOf(convention) - 1, 0)
    : parseColumn(convention.markColumn)!;

/** The only targets that a workbook's name lets it go to. */
export const targetsOfBook = (convention: Convention | undefined, file: string): readonly string[] | undefined =>
  targetsIn(markOf(convention?.marks?.books, basename(file).replace(/\.\w+$/, '')));

/** Whether a cell shows an error or has a formula without a result. Its text is empty, but it is not an empty cell. */
export const isFaulty = (sheet: Sheet, slot: number): boolean => typeof sheet.grid.cells[slot] === 'object';

const knownMark = (text: string, marks: Marks | undefined): Mark | undefined =>
  markOf(marks, text) ?? (text === '' ? 'keep' : undefined);

/** Whether `readMark` reports an error for a cell. */
export const isInvalidMark = (sheet: Sheet, slot: number, marks: Marks | undefined): boolean =>
  isFaulty(sheet, slot) || !knownMark(sheet.text(slot), marks);

/**
 * What a cell means as a mark. A faulty cell, or a mark that the convention lacks, is an error, because it might have
 * been meant to keep a secret.
 */
export function readMark(sheet: Sheet, slot: number, marks: Marks | undefined): Mark {
  if (isFaulty(sheet, slot)) {
    // Asking for the value reports the fault.
    sheet.value(slot);
    return 'drop';
  }
  const text = sheet.text(slot);
  const mark = knownMark(text, marks);
  if (mark) return mark;
  const known = Object.keys(marks ?? {}).filter(Boolean);
  const hint =
    known.length === 0
      ? m('layout.noMarks')
      : sentences(suggestion(text, known), m('layout.knownMarks', { marks: listOf(known.map(show)) }));
  sheet.error(slot, 'unknown-mark', m('layout.unknownMark', { mark: show(text) }), hint);
  return 'drop';
}

/** Several rows may mark a column, as one for each target does. It goes wherever any of them sends it. */
export function joinMarks(marks: readonly Mark[]): Mark {
  const targets = marks.flatMap((mark) => targetsIn(mark) ?? []);
  return targets.length > 0 ? [...new Set(targets)] : marks.includes('drop') ? 'drop' : 'keep';
}

/** Marks of different kinds, or on different cells of one value, all apply. The value goes only where each allows. */
export function strictestMark(marks: readonly (Mark | undefined)[]): Mark {
  return marks.includes('drop') ? 'drop' : (marks.map(targetsIn).reduce(sharedTargets, undefined) ?? 'keep');
}
