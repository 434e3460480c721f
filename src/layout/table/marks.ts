import { parseColumn } from '../../model/address.js';
import { type Convention, type Mark, markOf, type Marks, targetsIn } from '../../model/convention.js';
import { didYouMean } from '../../model/suggest.js';
import { listed, show } from '../../model/text.js';
import type { Sheet } from '../sheet.js';
import { t } from '../../words/phrase.js';

export const firstColumnOf = ({ firstColumn = 'A' }: Convention): number => parseColumn(firstColumn)!;

export const markColumnOf = (convention: Convention): number =>
  convention.markColumn === undefined
    ? Math.max(firstColumnOf(convention) - 1, 0)
    : parseColumn(convention.markColumn)!;

/** What a cell means as a mark. One that the convention lacks is an error: it might have been meant to keep a secret. */
export function readMark(sheet: Sheet, slot: number, marks: Marks | undefined): Mark {
  const text = sheet.text(slot);
  const mark = markOf(marks, text) ?? (text === '' ? 'keep' : undefined);
  if (mark) return mark;
  const known = Object.keys(marks ?? {}).filter(Boolean);
  const hint = t("{0}The convention's marks are {1}.", didYouMean(text, known), listed(known.map(show)) || 'none');
  sheet.error(slot, 'unknown-mark', t('{0} is not a known mark', show(text)), hint);
  return 'drop';
}

/** Several rows may mark a column, as one for each target does. It goes wherever any of them sends it. */
export function joinMarks(marks: readonly Mark[]): Mark {
  const targets = marks.flatMap((mark) => targetsIn(mark) ?? []);
  return targets.length > 0 ? [...new Set(targets)] : marks.includes('drop') ? 'drop' : 'keep';
}
