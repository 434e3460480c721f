// The conventions that are worth trying on sheets whose exports are known.
import { conventionOf } from '../../layout/infer/convention.js';
import { readingOf } from '../../layout/infer/reading.js';
import { Vocabulary } from '../../layout/infer/vocabulary.js';
import { offSignOf } from '../../layout/infer/words.js';
import { columnName } from '../../model/address.js';
import type { Convention, Marks } from '../../model/convention.js';
import { ensure } from '../../model/json.js';
import { fold } from '../../model/text.js';
import { completeConvention } from '../complete-convention.js';
import type { Learnt } from '../learn.js';
import { withoutTypes } from './run.js';
import type { Attempt, Reading, Source } from './model.js';

const MOST_CANDIDATES = 3;

export type TableReading = Reading & { convention: Convention };

/** The distinct items, the most frequent first. */
export function byFrequency<T>(items: readonly T[]): T[] {
  const tally = new Map<string, { item: T; count: number }>();
  for (const item of items) ensure(tally, JSON.stringify(item) ?? '', () => ({ item, count: 0 })).count++;
  return [...tally.values()].toSorted((a, b) => b.count - a.count).map(({ item }) => item);
}

/** What is written for an empty cell is learnt for each output, and which sheets are read for each task. */
function neutral({ sheets: _sheets, ...convention }: Convention): Convention {
  return convention.emptyNumber ? { ...convention, emptyNumber: 'absent' } : convention;
}

/** The conventions that the sheets suggest by themselves, and those that their exports do. */
export function candidatesFor(sources: readonly Source[], { trials }: Learnt): TableReading[] {
  const [
    {
      namesRow,
      views: [first],
    },
  ] = sources as [Source];
  const learnt = sources
    .flatMap(({ views: [view] }) => (view!.isVertical ? [] : (trials.get(view!.source)?.format.convention ?? [])))
    .filter(({ rows }) => namesRow === undefined || rows.indexOf('names') === namesRow);
  const starts = byFrequency(sources.flatMap(({ dataRow }) => dataRow ?? []));
  const shown = starts.slice(0, MOST_CANDIDATES).flatMap((dataRow) => {
    const own = sources.filter((source) => (source.dataRow ?? dataRow) === dataRow);
    return conventionShownBy(own, namesRow, dataRow) ?? [];
  });
  const bare =
    namesRow === undefined ? [] : starts.slice(0, MOST_CANDIDATES).map((dataRow) => bareConvention(namesRow, dataRow));
  const all = [...byFrequency(learnt).slice(0, MOST_CANDIDATES), ...shown, ...bare].map(neutral);
  return byFrequency(all).map((convention) => ({
    convention: first!.isVertical ? { vertical: true, ...convention } : convention,
  }));
}

/** The simplest exporters know no types and no marks, whatever the sheets have, and take each column that has a name. */
function bareConvention(namesRow: number, dataRow: number): Convention {
  return {
    rows: Array.from({ length: dataRow }, (_, row) => (row === namesRow ? 'names' : 'skip')),
    marks: { names: { '': 'drop' } },
  };
}

function conventionShownBy(
  sources: readonly Source[],
  names: number | undefined,
  dataRow: number,
): Convention | undefined {
  const sheets = sources.flatMap(({ views }) => views.map(({ upright }) => upright));
  const samples = sheets.map(({ sample }) => sample);
  const vocabulary = new Vocabulary(samples);
  const readings = samples.flatMap(
    (sample) => readingOf({ sample, vocabulary, isCautious: false }, { names, dataRow }) ?? [],
  );
  const [header] = byFrequency(
    readings.map((found) => ({ names: found.names, hasParts: found.hasParts, types: found.types, dataRow })),
  );
  if (header && header.names < dataRow)
    return completeConvention({ header, sheets, ...conventionOf(samples, header, vocabulary) });

  // A sheet with no header has a key and a value in each row, and perhaps notes after them.
  const left = samples[0]!.top.find(({ row }) => row >= dataRow)?.cells[0]!.column;
  if (left === undefined || names !== undefined) return undefined;
  const rows = Array.from({ length: dataRow }, () => 'skip' as const);
  return {
    rows,
    names: ['key', 'value'],
    ...(left > 0 && { firstColumn: columnName(left) }),
    marks: { names: { '': 'drop' } },
  };
}

/** Small changes to a reading that may explain why it has not reproduced some exports. */
export function variantsOf(reading: TableReading, attempt: Attempt): TableReading[] {
  const { withoutId, marks: { rows, ...marks } = {}, markColumn: _column, ...rest } = reading.convention;
  const { convention } = reading;
  const { withoutId: _withoutId, ...keepingAll } = convention;
  const hasDates = attempt.source.views.some(({ source }) =>
    source.sample.sheet.grid.facts.formats.some((format) => format?.time),
  );
  const conventions: Convention[] = [
    ...(withoutId === 'skip' ? [] : [{ ...convention, withoutId: 'skip' as const }]),
    ...(withoutId ? [keepingAll] : []),
    ...(rows ? [{ ...rest, marks, ...(withoutId && { withoutId }) }] : []),
    ...(convention.rows.includes('types') ? [withoutTypes(convention)] : []),
    ...rowFilters(attempt).map(([column, found]) => ({
      ...convention,
      markColumn: columnName(column),
      marks: { ...marks, rows: found },
    })),
  ];
  return [
    ...conventions.map((found) => ({ ...reading, convention: found })),
    ...(attempt.diagnostics.some(({ code }) => code === 'duplicate-key')
      ? (['last', 'first'] as const).map((repeatedKeys) => ({ ...reading, repeatedKeys }))
      : []),
    ...(hasDates
      ? [
          { ...reading, dates: 'serial' as const },
          { ...reading, values: 'displayed' as const },
        ]
      : []),
  ];
}

/** The columns whose cells tell the rows that were exported from those that were not, with the marks that say so. */
function rowFilters({ rows, columns, source: { views } }: Attempt): [column: number, marks: Marks][] {
  const { sheet, top } = views[0]!.upright.sample;
  const rowsThat = (isExported: boolean): number[] =>
    [...rows].flatMap(([row, found]) => (found === isExported ? row : []));
  const [kept, dropped] = [rowsThat(true), rowsThat(false)];
  const width =
    kept.length > 0 && dropped.length > 0 ? Math.max(...top.map(({ cells }) => cells.at(-1)!.column)) + 1 : 0;
  return Array.from({ length: width }, (_, column): [number, Marks][] => {
    const textsIn = (found: readonly number[]): string[] => [
      ...new Set(found.map((row) => fold(sheet.text(sheet.grid.slotAt(row, column))))),
    ];
    const [on, off] = [textsIn(kept), textsIn(dropped)];
    const signs = [...new Set(off.map(offSignOf))];
    if (!signs.includes(undefined) && !signs.includes('*') && !on.some((text) => signs.includes(offSignOf(text))))
      return [[column, { ...Object.fromEntries(signs.map((sign) => [`${sign}*`, 'drop'])), '*': 'keep' }]];
    // Rows that were added since the export may differ from the others by chance, so a column of data has to be a plain switch.
    const isData = columns.some((found) => found.column === column && found.exports.length > 0);
    const isSwitch = dropped.length > 1 && [...on, ...off].every((text) => /^(0|1|true|false)$/.test(text));
    const isApart =
      on.length <= 2 && off.length <= 2 && !on.some((text) => off.includes(text)) && !off.join().includes('*');
    if (!isApart || (isData && !isSwitch)) return [];
    return [
      [
        column,
        Object.fromEntries([...on.map((text) => [text, 'keep']), ...off.map((text) => [text, 'drop'])]) as Marks,
      ],
    ];
  }).flat();
}
