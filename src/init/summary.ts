import { columnName } from '../model/address.js';
import { firstColumnOf, markColumnOf } from '../layout/table/marks.js';
import { cellIn, rowAt } from '../layout/table/rows.js';
import type { Convention, Mark } from '../model/convention.js';
import { describe, type Diagnostic, isError, isNotice, placeName } from '../model/diagnostic.js';
import { ensure } from '../model/json.js';
import { count, listed, numeral, printable, show } from '../model/text.js';
import { render } from '../words/render.js';
import { asConfig } from './candidates.js';
import { bodyOf } from './columns.js';
import type { Draft } from './draft.js';
import type { Group } from './groups.js';
import type { Learnt } from './learn.js';
import { LONG_TABLE } from './odd-sheets.js';
import { suggestKeywords } from './suggest.js';
import { lengthOf, type Survey, type Surveyed } from './survey.js';

const COLUMNS = 6;
const CELL_WIDTH = 13;
const MOST_PICTURES = 2;
/** Of the sheets that are left out. */
const MOST_NAMED = 4;

export const placeOfSheet = ({ book, name }: Surveyed): string =>
  placeName({ file: book.file, sheet: book.workbook.isText ? undefined : name });

const withLength = (sheet: Surveyed): string => `${placeOfSheet(sheet)} (${count(lengthOf(sheet), 'row')})`;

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
export function picture({ sheets, convention }: Pick<Group, 'sheets' | 'convention'>): string[] {
  const { rows } = convention;
  const filled = ({ sample }: Surveyed): number => sample.top.filter(({ row }) => row <= rows.length).length;
  const model = sheets.reduce((most, sheet) => (filled(sheet) > filled(most) ? sheet : most));
  const left = convention.marks?.rows ? markColumnOf(convention) : firstColumnOf(convention);
  const right = Math.max(...model.sample.top.map(({ cells }) => cells.at(-1)!.column));
  const columns = Array.from({ length: Math.min(COLUMNS, right - left + 1) }, (_, i) => left + i);
  const line = (label: string, texts: readonly string[]): string =>
    `  ${label.padEnd(15)}${texts.map(padded).join('')}`.trimEnd();
  const first = model.sample.sheet.grid.rows[bodyOf(model, convention).lines[0] ?? -1];
  const lines = [...rows.keys(), ...(first === undefined ? [] : [first])].flatMap((row) => {
    const role = rows[row] ?? 'record';
    if (role === 'skip' && rows[row - 1] === role) return [];
    const end = role === 'skip' ? [...rows, ''].findIndex((next, at) => at > row && next !== role) : row + 1;
    const cells = rowAt(model.sample.sheet, row);
    return line(
      `${(end > row + 1 ? `${row + 1}-${end}` : String(row + 1)).padEnd(5)}${role}`,
      columns.map((column) => cellIn(cells, column)?.text ?? ''),
    );
  });
  return [
    `${count(sheets.length, 'sheet is', 'sheets are')} written like ${placeOfSheet(model)}:`,
    line('', columns.map(columnName)),
    ...lines,
    ...conventionFacts(convention),
  ];
}

function conventionFacts(convention: Convention): string[] {
  const { marks, emptyNumber, withoutId, sheets } = convention;
  const meaning = (mark: Mark): string => (typeof mark === 'object' ? `→ ${mark.join(', ')}` : `${mark}s`);
  const about = (what: string, found: Readonly<Record<string, Mark>> = {}): string[] => {
    const told = Object.entries(found).filter(([, mark]) => mark !== 'keep' || found['*'] === 'drop');
    return told.length > 0
      ? [
          `${what}: ${listed(
            told.map(
              ([text, mark]) =>
                `${text === '' ? 'no name' : text === '*' ? 'anything else' : show(text.replace(/\*$/, '…'))} ${meaning(mark)}`,
            ),
            4,
          )}`,
        ]
      : [];
  };
  const config = asConfig(convention);
  const facts = [
    ...('preset' in config ? [`This is the preset ${show(config.preset)}`] : []),
    ...about('Columns', { ...marks?.columns, ...marks?.names }),
    ...about(`Rows, by column ${columnName(markColumnOf(convention))}`, marks?.rows),
    ...(emptyNumber ? [`An empty number is ${emptyNumber === 'zero' ? '0' : 'left out'}`] : []),
    ...(withoutId ? [`A row without an id ${withoutId === 'skip' ? 'is left out' : 'continues the record'}`] : []),
    ...(sheets === 'first' ? ["Only a workbook's first sheet is read"] : []),
  ];
  return facts.length > 0 ? [`  ${facts.join('. ')}.`] : [];
}

export function section(title: string, lines: readonly string[], most: number): string[] {
  const rest = lines.length > most + 1 ? lines.length - most : 0;
  return lines.length === 0
    ? []
    : [
        title,
        ...lines.slice(0, lines.length - rest).map((line) => `  ${line}`),
        ...(rest > 0 ? [`  … and ${numeral(rest)} more`] : []),
      ];
}

/** One line for each cause. */
export function causes(diagnostics: readonly Diagnostic[]): string[] {
  const byCode = new Map<string, Diagnostic[]>();
  for (const found of diagnostics) ensure(byCode, found.code, () => []).push(found);
  return [...byCode.values()].map(
    ([first, ...rest]) =>
      describe({ ...first!, hint: undefined }) + (rest.length > 0 ? ` (and ${numeral(rest.length)} like it)` : ''),
  );
}

/** About a screen, however large the project is. `isNew` picks the sheets to speak of. */
export function summarize(
  { books, faults }: Survey,
  learnt: Learnt,
  draft: Draft,
  isNew: (sheet: Surveyed) => boolean,
): string[] {
  const groups = learnt.groups
    .map((group) => ({ ...group, sheets: group.sheets.filter((sheet) => isNew(sheet) && learnt.trials.has(sheet)) }))
    .filter(({ sheets }) => sheets.length > 0);
  const trials = draft.tables.flatMap((table) => table.trials);
  const others = (what: string, sheets: readonly Surveyed[]): string[] =>
    sheets.length === 0
      ? []
      : [`${count(sheets.length, 'sheet')} with ${what}: ${listed(sheets.map(placeOfSheet), 1)}`];
  const read = (test: (format: (typeof trials)[number]['format']) => boolean): Surveyed[] =>
    trials.filter(({ format }) => test(format)).map(({ sheet }) => sheet);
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
      groups.length > 0 ? 'Also read:' : 'Read:',
      [
        ...groups
          .slice(MOST_PICTURES)
          .flatMap(({ sheets, convention }) => others(`the rows ${convention.rows.join(', ')}`, sheets)),
        ...others(
          'keys and values',
          read(({ layout }) => layout === 'keypath'),
        ),
        ...others(
          'a key and a text in each row',
          read(({ convention }) => convention?.names !== undefined),
        ),
        ...others(
          "Luban's tags",
          read(({ layout, convention }) => layout === 'table' && !convention),
        ),
      ],
      3,
    ),
    ...section(
      'Left out:',
      [
        ...(scratch.length > 0
          ? [
              `${count(scratch.length, 'sheet')} of scratch${scratch.length > MOST_NAMED ? ', the largest first' : ''}: ${listed(scratch.map(withLength), MOST_NAMED)}`,
            ]
          : []),
        ...[...learnt.obstacles.keys()]
          .filter(isNew)
          .toSorted(largestFirst)
          .map(
            (sheet) =>
              `${lengthOf(sheet) < LONG_TABLE ? placeOfSheet(sheet) : withLength(sheet)}: ${learnt.obstacles.get(sheet)}`,
          ),
        ...faults
          .filter(({ file }) => draft.ignore.some(({ entry }) => entry === file))
          .map((found) => describe(found)),
      ],
      MOST_NAMED + 1,
    ),
    ...section(
      'Unsure, so please check:',
      [
        ...new Set(groups.flatMap(({ doubts }) => doubts.map((doubt) => render(doubt)))),
        ...(lists.length > 0
          ? [`Ids repeat or are missing in ${listed(lists, 3)}, whose schemas therefore make lists of them.`]
          : []),
        ...causes(found.filter((diagnostic) => diagnostic.code === 'row-left-out' && isNotice(diagnostic))),
      ],
      5,
    ),
    ...section(
      'The build will point out:',
      causes(
        found.filter((diagnostic) => !isNotice(diagnostic)).toSorted((a, b) => Number(isError(b)) - Number(isError(a))),
      ),
      3,
    ),
    ...section('Suggestions for the schemas:', suggestKeywords(draft.tables), 3),
  ];
}
