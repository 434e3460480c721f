import { parseColumnType, typeWordOf, type TypeWords } from '../../model/column-type.js';
import { ensure } from '../../model/json.js';
import { fold } from '../../model/text.js';
import type { Row } from '../table/rows.js';
import { isNumeric, type Sample } from './sample.js';
import { isDigitFlags, kindOf, usualMarkOf } from './words.js';

/** No header has more rows. */
export const HEADER_ROWS = 16;
const MOST_WORDS = 24;

/** What one row number holds throughout a project. */
interface RowUse {
  /** By word: how many cells have it, in which columns, and what is below them. */
  words: Map<
    string,
    { cells: number; columns: Set<number>; isRepeated: boolean; overNumbers: number; overTexts: number }
  >;
  /** By its first cell: the number of sheets. */
  labels: Map<string, number>;
  sheets: number;
  cells: number;
  /** Cells whose word stands elsewhere in their row too. Names never do. */
  repeats: number;
  /** Cells whose word comes again in the records below. */
  echoes: number;
  /** Sheets in which it is all digit flags, and some have several digits. */
  flags: number;
}

/** What the sheets of a project have in common at their tops, which one sheet alone cannot show. */
export class Vocabulary {
  /** The studio's own type words: those whose columns all hold one kind of value. */
  readonly types: TypeWords;
  private readonly uses = new Map<number, RowUse>();
  /** The rows that are made of a few words throughout the project. */
  private readonly withFewWords: ReadonlySet<RowUse>;

  constructor(samples: readonly Sample[] = []) {
    // Copies of one table repeat their records too, so they count once.
    const distinct = new Map(samples.map((sample) => [JSON.stringify(sample.rows.slice(0, 3).map(textsOf)), sample]));
    for (const sample of distinct.values())
      for (const row of sample.rows) if (row.row < HEADER_ROWS) this.add(sample, row);
    const withFewWords = [...this.uses.values()].filter(hasFewWords);
    this.withFewWords = new Set(withFewWords);
    const isKnown = ({ words, cells }: RowUse): boolean =>
      [...words].reduce((sum, [word, use]) => sum + (parseColumnType(word) ? use.cells : 0), 0) * 2 > cells;
    // Where one row has types that everybody knows, another predicts its columns only by chance.
    this.types = new Map((withFewWords.some(isKnown) ? withFewWords.filter(isKnown) : withFewWords).flatMap(typesIn));
  }

  /** Whether a row is made of the few words that this row has in every sheet, and that the records do not have. */
  covers({ row, cells }: Row): boolean {
    const use = this.uses.get(row);
    if (use && use.flags > 1 && use.flags * 2 > use.sheets) return cells.every(({ text }) => isDigitFlags(text));
    if (!use || !this.withFewWords.has(use)) return false;
    const shared = cells.filter(
      (cell) => kindOf(cell) !== 'number' && (use.words.get(fold(cell.text))?.columns.size ?? 0) > 1,
    );
    return shared.length >= cells.length * 0.6;
  }

  /** Whether a row starts with the word that this row starts with in most sheets, as if to say what it holds. */
  isLabelled({ row, cells: [first] }: Row): boolean {
    const use = this.uses.get(row);
    const sheets = use?.labels.get(first!.text) ?? 0;
    if (sheets <= 2 || sheets < use!.sheets * 0.6) return false;
    // Where the last rows have labels as well, those are the ids of records that each table has.
    return [...this.uses].some(
      ([later, { labels, sheets: all }]) => later > row && all > 1 && Math.max(0, ...labels.values()) * 2 <= all,
    );
  }

  private add(sample: Sample, row: Row): void {
    const use = ensure(this.uses, row.row, (): RowUse => ({
      words: new Map(),
      labels: new Map(),
      sheets: 0,
      cells: 0,
      repeats: 0,
      echoes: 0,
      flags: 0,
    }));
    const body = sample.lastRowsBelow(row.row);
    const [first] = row.cells;
    const texts = textsOf(row);
    use.sheets++;
    if (isFlagRow(row)) use.flags++;
    use.cells += texts.length;
    use.repeats += texts.length - new Set(texts).size;
    if (/^[^\d]+$/.test(first!.text)) use.labels.set(first!.text, (use.labels.get(first!.text) ?? 0) + 1);
    for (const [i, { column }] of row.cells.entries()) {
      const word = ensure(use.words, texts[i]!, () => ({
        cells: 0,
        columns: new Set<number>(),
        isRepeated: false,
        overNumbers: 0,
        overTexts: 0,
      }));
      const under = body.get(column);
      word.cells++;
      word.columns.add(column);
      word.isRepeated ||= texts.indexOf(texts[i]!) < i;
      if (under) word[isNumeric(under) ? 'overNumbers' : 'overTexts']++;
      if (under?.cells.some(({ text }) => fold(text) === texts[i])) use.echoes++;
    }
  }
}

const isFlagRow = ({ cells }: Row): boolean =>
  cells.length > 2 &&
  cells.every(({ text }) => isDigitFlags(text)) &&
  cells.filter(({ text }) => text.length > 1).length * 2 > cells.length;

const textsOf = ({ cells }: Row): string[] => cells.map(({ text }) => fold(text));

function hasFewWords({ words, sheets, cells, repeats, echoes }: RowUse): boolean {
  const usual = [...words.values()]
    .map((word) => word.cells)
    .toSorted((a, b) => b - a)
    .slice(0, MOST_WORDS);
  const covered = usual.reduce((sum, times) => sum + (times > 1 ? times : 0), 0);
  const ofRepeated = [...words.values()].reduce((sum, word) => sum + (word.isRepeated ? word.cells : 0), 0);
  return (
    sheets > 1 && ofRepeated * 3 >= cells && covered >= cells * 0.75 && repeats >= cells * 0.15 && echoes <= cells * 0.1
  );
}

/** The words of a row as types, if they predict their columns as types do, and as marks do not. */
function typesIn({ words }: RowUse): [word: string, type: string][] {
  const all = [...words].filter(([word]) => /\p{L}/u.test(word));
  const total = (side: 'overNumbers' | 'overTexts', list = all): number =>
    list.reduce((sum, [, word]) => sum + word[side], 0);
  const numeric = all.filter(([, { overNumbers, overTexts }]) => overNumbers > 0 && overTexts * 10 <= overNumbers);
  const marks = all.filter(([word]) => usualMarkOf(word));
  const predicts = total('overNumbers', numeric) >= Math.max(3, total('overNumbers') * 0.7) && total('overTexts') > 1;
  if (!predicts || total('overNumbers', marks) * 3 > total('overNumbers') * 2) return [];
  return all.flatMap(([word, { columns }]): [string, string][] =>
    columns.size < 2 || parseColumnType(word)
      ? []
      : [[typeWordOf(word), numeric.some(([found]) => found === word) ? 'float' : 'any']],
  );
}
