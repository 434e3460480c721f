import type { Convention } from '../../model/convention.js';
import type { HeaderGuide } from '../../model/draft.js';
import { listed, squash } from '../../model/text.js';
import { t } from '../../words/phrase.js';
import { conventionOf } from './convention.js';
import { type Hints, type Reading, readingOf } from './reading.js';
import type { Sample } from './sample.js';
import { Vocabulary } from './vocabulary.js';
import { CLOSE, isMarksRow, standsOut } from './weights.js';
import { hasTypeSuffix } from './words.js';

/** With more than this against every other reading, one that leaves a row out is only worth a notice. */
const PLAIN = 2.5;
const ALONE = new Vocabulary();
const STATE_IT = t('State how the sheets are written in a `convention`, which `xlsx2json init` learns from them');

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
  if (marks?.['*'] === 'drop' || doubts.some((doubt) => doubt.includes('marks.rows')))
    sample.sheet.warn(
      slot,
      'header-guessed',
      t('Most rows have a mark before them, which was taken to mean what it does in most such sheets'),
      `${STATE_IT}.`,
    );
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
  const message = t('Row {0} was taken for the header, and row {1} was left out', names.row + 1, rival.row + 1);
  sample.sheet.warn(
    names.cells[0]!.slot,
    'header-guessed',
    message,
    t("{0}, or set the task's `header` option.", STATE_IT),
  );
}

function doubtStart(sample: Sample, reading: Reading): void {
  const { sheet } = sample;
  const last = Math.max(reading.names + Number(reading.hasParts), reading.types ?? 0);
  const skipped = sample.below(last).filter(({ row }) => row < reading.dataRow && reading.lossOfStart(row) < Infinity);
  const [first] = sample.below(reading.dataRow - 1);
  if (skipped.length > 0) {
    const isPlain = skipped.every(({ row }) => reading.lossOfStart(row) > PLAIN);
    const rows = skipped.map(({ row }) => String(row + 1));
    const message = `${rows.length > 1 ? `Rows ${listed(rows)} were` : `Row ${rows[0]} was`} taken for part of the header, and left out`;
    sheet[isPlain ? 'notice' : 'warn'](
      skipped[0]!.cells[0]!.slot,
      'header-guessed',
      message,
      t("{0}, or set the task's `dataRow` option to {1} if that is right.", STATE_IT, reading.dataRow + 1),
    );
  }
  if (first && reading.lossOfStart(first.row + 1) < CLOSE) {
    const hint = t("If so, set the task's `dataRow` option to {0}.", first.row + 2);
    sheet.warn(
      first.cells[0]!.slot,
      'header-guessed',
      t('Row {0} looks like captions, but is read as a record', first.row + 1),
      hint,
    );
  }
}
