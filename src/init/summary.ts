import { columnName } from '../model/address.js';
import { firstColumnOf, markColumnOf } from '../layout/table/marks.js';
import { cellIn, rowAt } from '../layout/table/rows.js';
import type { Convention, Mark } from '../model/convention.js';
import { type Diagnostic, isError, isNotice, placeName } from '../model/diagnostic.js';
import { printable, show } from '../model/text.js';
import { listOf, m, sentences, type Text, withContext, identityOf } from '../words/message.js';
import { asConfig } from './candidates.js';
import { bodyOf } from './columns.js';
import type { Draft } from './draft.js';
import type { Group } from './groups.js';
import type { Learnt } from './learn.js';
import { indented, labelled, withPlace, section, linesByCode } from './lines.js';
import { LONG_TABLE } from './odd-sheets.js';
import { suggestKeywords } from './suggest.js';
import { lengthOf, type Survey, type Surveyed } from './survey.js';
import type { SheetFormat } from './trial.js';

const COLUMNS = 6;
const CELL_WIDTH = 13;
const MOST_PICTURES = 2;
/** Of the sheets that are left out. */
const MOST_NAMED = 4;

export const placeOfSheet = ({ book, name }: Surveyed): string =>
  placeName({ file: book.file, sheet: book.workbook.isText ? undefined : name });

const withLength = (sheet: Surveyed): Text =>
  withContext(placeOfSheet(sheet), m('init.rowCount', { count: lengthOf(sheet) }));

const largestFirst = (a: Surveyed, b: Surveyed): number => lengthOf(b) - lengthOf(a);

/** Cut or padded to a cell's width on a terminal, where a Chinese, Japanese or Korean letter takes two places. */
function padded(text: string): string {
  let [shown, width] = ['', 0];
  for (const char of printable(text.replaceAll(/\s+/g, ' '))) {
    const own = /[\u1100-\u115f\u2e80-\ud7a3\uf900-\ufaff\uff00-\uff60]/.test(char) ? 2 : 1;
    if (width + own >= CELL_WIDTH) return `${shown}…${' '.repeat(CELL_WIDTH - width)}`;
    [shown, width] = [shown + char, width + own];
  }
  return shown + ' '.repeat(CELL_WIDTH + 1 - width);
}

/** The top of a sheet that has something in as many of the convention's rows as any, with each row's role. */
export function picture({ sheets, convention }: Pick<Group, 'sheets' | 'convention'>): Text[] {
  const { rows } = convention;
  const filled = ({ sample }: Surveyed): number => sample.top.filter(({ row }) => row <= rows.length).length;
  const model = sheets.reduce((most, sheet) => (filled(sheet) > filled(most) ? sheet : most));
  const left = convention.marks?.rows ? markColumnOf(convention) : firstColumnOf(convention);
  const right = Math.max(...model.sample.top.map(({ cells }) => cells.at(-1)!.column));
  const columns = Array.from({ length: Math.min(COLUMNS, right - left + 1) }, (_, i) => left + i);
  const cellsOf = (texts: readonly string[]): string => texts.map(padded).join('').trimEnd();
  const line = (label: string, texts: readonly string[]): string => `  ${label.padEnd(15)}${cellsOf(texts)}`.trimEnd();
  const first = model.sample.sheet.grid.rows[bodyOf(model, convention).lines[0] ?? -1];
  const lines = [...rows.keys(), ...(first === undefined ? [] : [first])].flatMap((row): Text | Text[] => {
    const role = rows[row];
    if (role === 'skip' && rows[row - 1] === role) return [];
    const end = role === 'skip' ? [...rows, ''].findIndex((next, at) => at > row && next !== role) : row + 1;
    const cells = rowAt(model.sample.sheet, row);
    const numbers = (end > row + 1 ? `${row + 1}-${end}` : String(row + 1)).padEnd(5);
    const texts = columns.map((column) => cellIn(cells, column)?.text ?? '');
    // A header row's role is not translated, because it is the word that the config has in `rows`.
    return role ? line(numbers + role, texts) : m('init.recordRow', { row: numbers, cells: cellsOf(texts) });
  });
  return [
    m('init.writtenLike', { count: sheets.length, place: placeOfSheet(model) }),
    line('', columns.map(columnName)),
    ...lines,
    ...conventionFacts(convention),
  ];
}

function describeMark(text: string, meaning: Mark): Text {
  const mark = text === '' ? m('init.emptyMark') : text === '*' ? m('init.otherMarks') : show(text.replace(/\*$/, '…'));
  if (typeof meaning === 'object') return m('init.markTargets', { mark, targets: listOf(meaning, Infinity) });
  return meaning === 'keep' ? m('init.markKeeps', { mark }) : m('init.markDrops', { mark });
}

/** Marks that keep a row or column are only worth listing if all others drop it. */
function describeMarks(marks: Readonly<Record<string, Mark>> = {}): Text {
  const notable = Object.entries(marks).filter(([, meaning]) => meaning !== 'keep' || marks['*'] === 'drop');
  return listOf(
    notable.map(([text, meaning]) => describeMark(text, meaning)),
    4,
  );
}

function conventionFacts(convention: Convention): Text[] {
  const { marks, emptyNumber, withoutId, sheets } = convention;
  const config = asConfig(convention);
  const columnMarks = describeMarks({ ...marks?.columns, ...marks?.names });
  const rowMarks = describeMarks(marks?.rows);
  const facts = sentences(
    'preset' in config && m('init.preset', { name: show(config.preset) }),
    columnMarks && m('init.columnMarks', { marks: columnMarks }),
    rowMarks && m('init.rowMarks', { column: columnName(markColumnOf(convention)), marks: rowMarks }),
    emptyNumber && (emptyNumber === 'zero' ? m('init.emptyNumberIsZero') : m('init.emptyNumberIsLeftOut')),
    withoutId && (withoutId === 'skip' ? m('init.rowWithoutIdIsLeftOut') : m('init.rowWithoutIdContinues')),
    sheets === 'first' && m('init.firstSheetOnly'),
  );
  return facts ? [indented(facts)] : [];
}

const countAndFirst = (sheets: readonly Surveyed[]): { count: number; places: Text } => ({
  count: sheets.length,
  places: listOf(sheets.map(placeOfSheet), 1),
});

function describeFault(fault: Diagnostic): Text {
  const message = withPlace(fault);
  return fault.hint ? m('init.withHint', { message, hint: fault.hint }) : message;
}

/** About a screen, however large the project is. `isNew` picks the sheets to speak of. */
export function summarize(
  { books, faults }: Survey,
  learnt: Learnt,
  draft: Draft,
  isNew: (sheet: Surveyed) => boolean,
): Text[] {
  const groups = learnt.groups
    .map((group) => ({ ...group, sheets: group.sheets.filter((sheet) => isNew(sheet) && learnt.trials.has(sheet)) }))
    .filter(({ sheets }) => sheets.length > 0);
  const trials = draft.tables.flatMap((table) => table.trials);
  const sheetsIn = (
    id: 'init.sheetsWithKeyPaths' | 'init.sheetsWithTexts' | 'init.sheetsWithLubanTags',
    test: (format: SheetFormat) => boolean,
  ): Text[] => {
    const sheets = trials.filter(({ format }) => test(format)).map(({ sheet }) => sheet);
    return sheets.length > 0 ? [m(id, countAndFirst(sheets))] : [];
  };
  const scratch = books
    .flatMap(({ sheets }) => sheets)
    .filter((sheet) => isNew(sheet) && !learnt.trials.has(sheet) && !learnt.obstacles.has(sheet))
    .toSorted(largestFirst);
  const lists = draft.tables.filter(({ unfitId }) => unfitId !== undefined).map(({ name }) => name);
  const found = trials.flatMap(({ diagnostics, format }) =>
    diagnostics.filter(({ code }) => code !== 'unknown-type' || format.convention),
  );
  return [
    ...groups.slice(0, MOST_PICTURES).flatMap((group) => [...picture(group), '']),
    ...section(
      groups.length > 0 ? m('init.alsoReadTitle') : m('init.readTitle'),
      [
        ...groups
          .slice(MOST_PICTURES)
          .map(({ sheets, convention }) =>
            m('init.sheetsWithRows', { ...countAndFirst(sheets), rows: listOf(convention.rows, Infinity) }),
          ),
        ...sheetsIn('init.sheetsWithKeyPaths', ({ layout }) => layout === 'keypath'),
        ...sheetsIn('init.sheetsWithTexts', ({ convention }) => convention?.names !== undefined),
        ...sheetsIn('init.sheetsWithLubanTags', ({ layout, convention }) => layout === 'table' && !convention),
      ],
      3,
    ),
    ...section(
      m('init.leftOutTitle'),
      [
        ...(scratch.length > 0
          ? [
              m(scratch.length > MOST_NAMED ? 'init.scratchSheetsLargestFirst' : 'init.scratchSheets', {
                count: scratch.length,
                places: listOf(scratch.map(withLength), MOST_NAMED),
              }),
            ]
          : []),
        ...[...learnt.obstacles.keys()]
          .filter(isNew)
          .toSorted(largestFirst)
          .map((sheet) =>
            labelled(
              lengthOf(sheet) < LONG_TABLE ? placeOfSheet(sheet) : withLength(sheet),
              learnt.obstacles.get(sheet)!,
            ),
          ),
        ...faults.filter(({ file }) => draft.ignore.some(({ entry }) => entry === file)).map(describeFault),
      ],
      MOST_NAMED + 1,
    ),
    ...section(
      m('init.unsureTitle'),
      [
        ...new Map(groups.flatMap(({ doubts }) => doubts).map((doubt) => [identityOf(doubt), doubt])).values(),
        ...(lists.length > 0 ? [m('init.idsUnfit', { tables: listOf(lists, 3), count: lists.length })] : []),
        ...linesByCode(found.filter((diagnostic) => diagnostic.code === 'row-left-out' && isNotice(diagnostic))),
      ],
      5,
    ),
    ...section(
      m('init.buildFindingsTitle'),
      linesByCode(
        found.filter((diagnostic) => !isNotice(diagnostic)).toSorted((a, b) => Number(isError(b)) - Number(isError(a))),
      ),
      3,
    ),
    ...section(m('init.suggestionsTitle'), suggestKeywords(draft.tables), 3),
  ];
}
