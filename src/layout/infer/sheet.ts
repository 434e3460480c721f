import type { Convention } from '../../model/convention.js';
import type { HeaderGuide } from '../../model/draft.js';
import { squash } from '../../model/text.js';
import { listOf, m } from '../../words/message.js';
import { conventionOf, isAboutMarks } from './convention.js';
import { type Hints, type Reading, readingOf } from './reading.js';
import type { Sample } from './sample.js';
import { Vocabulary } from './vocabulary.js';
import { CLOSE, isMarksRow, standsOut } from './weights.js';
import { hasTypeSuffix } from './words.js';

/** With more than this against every other reading, one that leaves a row out is only worth a notice. */
const PLAIN = 2.5;
const ALONE = new Vocabulary();

const fromOne = (row: number | undefined): number | undefined => row && row - 1;

export function hintsOf({ sheet: { recipe } }: Sample, guide: HeaderGuide): Hints {
  const key = typeof recipe.key === 'string' ? recipe.key : undefined;
  return {
    names: fromOne(recipe.header),
    types: fromOne(recipe.typeRow),
    dataRow: fromOne(recipe.dataRow),
    key,
    isKnown: (text) =>
      (key !== undefined && squash(text) === squash(key)) || guide.spell([text.split(/[.[]/)[0]!]) !== undefined,
  };
}

/** One sheet's reading, where there are no other sheets to go by. */
export const readAlone = (sample: Sample, hints?: Hints): Reading | undefined =>
  readingOf({ sample, vocabulary: ALONE, isCautious: true }, hints);

/** The convention of a sheet whose task states none. It says what it has left out, and where it may be wrong. */
export function inferConvention(sample: Sample, guide: HeaderGuide): Convention | undefined {
  const hints = hintsOf(sample, guide);
  const reading = readAlone(sample, hints);
  if (!reading) return undefined;
  const { convention, doubts } = conventionOf([sample], reading, ALONE);
  if (hints.names === undefined) doubtNames(sample, reading, hints);
  if (hints.dataRow === undefined) doubtStart(sample, reading);
  const slot = sample.at(reading.names)?.cells[0]!.slot ?? -1;
  // Marks are no part of what a task without a convention says, so they only leave out what is plainly switched off.
  const { rows: marks } = convention.marks ?? {};
  if (marks?.['*'] === 'drop' || doubts.some((doubt) => isAboutMarks(doubt, 'rows')))
    sample.sheet.warn(slot, 'header-guessed', m('layout.marksGuessed'), m('layout.marksGuessedHint'));
  return convention;
}

function doubtNames(sample: Sample, reading: Reading, { isKnown }: Hints): void {
  const names = sample.at(reading.names)!;
  const body = sample.bodyBelow(reading.dataRow - 1);
  const others = sample.rows.filter(
    (row) =>
      row.row < reading.dataRow && row !== names && row.row !== reading.types && !row.isNote && row.cells.length > 1,
  );
  const isSure =
    reading.types !== undefined ||
    names.cells.some(hasTypeSuffix) ||
    names.cells.filter(({ text }) => isKnown!(text)).length > 1 ||
    standsOut(names, body);
  // One row right above a header that is sure is its captions. Any other might be the header, or a record.
  const rival =
    others.find(({ row }) => reading.lossOfNames(row) < CLOSE) ??
    others.find(
      (row) =>
        row.row < names.row &&
        !row.cells.some(({ column }) => sample.merges.at(row.row, column)) &&
        !isMarksRow(row, body) &&
        (!isSure || (row.row < names.row - 1 && reading.types === undefined)),
    );
  if (!rival) return;
  const message = m('layout.headerGuessed', { row: names.row + 1, other: rival.row + 1 });
  sample.sheet.warn(names.cells[0]!.slot, 'header-guessed', message, m('layout.headerGuessedHint'));
}

function doubtStart(sample: Sample, reading: Reading): void {
  const { sheet } = sample;
  const last = Math.max(reading.names + Number(reading.hasParts), reading.types ?? 0);
  const skipped = sample.below(last).filter(({ row }) => row < reading.dataRow && reading.lossOfStart(row) < Infinity);
  const [first] = sample.below(reading.dataRow - 1);
  if (skipped.length > 0) {
    const isPlain = skipped.every(({ row }) => reading.lossOfStart(row) > PLAIN);
    const rows = skipped.map(({ row }) => String(row + 1));
    const message = m('layout.headerRowsGuessed', { rows: listOf(rows), count: rows.length });
    sheet[isPlain ? 'notice' : 'warn'](
      skipped[0]!.cells[0]!.slot,
      'header-guessed',
      message,
      m('layout.headerRowsGuessedHint', { row: reading.dataRow + 1 }),
    );
  }
  if (first && reading.lossOfStart(first.row + 1) < CLOSE) {
    const hint = m('layout.looksLikeCaptionsHint', { row: first.row + 2 });
    sheet.warn(first.cells[0]!.slot, 'header-guessed', m('layout.looksLikeCaptions', { row: first.row + 1 }), hint);
  }
}
