import { ensure } from './json.js';
import { escapeRegExp, fold } from './text.js';

export type RowRole = 'names' | 'types' | 'captions' | 'targets' | 'skip';

/** What a mark does to what carries it. A list names the only targets that it goes to. */
export type Mark = 'keep' | 'drop' | readonly string[];

/** By the mark's text, in any letter case. `*` stands for any text, and `''` is an empty cell. */
export type Marks = Readonly<Record<string, Mark>>;

/** The way in which a studio writes its tables. */
export interface Convention {
  /** The role of each row above the records, from row 1. A second `names` row names the parts of merged names. */
  rows: readonly RowRole[];
  /** Each record is a column. All other fields then speak of the sheet with its rows and columns swapped. */
  vertical?: boolean;
  /** The columns' names, for sheets that have no row of them. */
  names?: readonly string[];
  /** The first column that can hold data. `A` by default. */
  firstColumn?: string;
  /** The column that holds `marks.rows`. By default, the one before `firstColumn`, or else `A`. */
  markColumn?: string;
  /** Marks in a `targets` row, in the `markColumn`, in place of a column's name, and on a workbook's name. */
  marks?: { columns?: Marks; rows?: Marks; names?: Marks; books?: Marks };
  /** The studio's type words, each with the type that it stands for, or `note` for a column that is no data. */
  types?: Readonly<Record<string, string>>;
  /** What splits a cell into a list, the outermost first. */
  separators?: readonly string[];
  /** What an empty cell means under a number, boolean or date type. `error` by default. */
  emptyNumber?: 'error' | 'absent' | 'zero';
  /** What a row without an id is. `record` by default. */
  withoutId?: 'record' | 'skip' | 'continue';
  /** What follows a sign in a name: `{ ':': 'part' }` for `Items:1`, `{ '#': 'type' }` for `hp#int`. */
  afterName?: Readonly<Record<string, 'part' | 'type' | 'note'>>;
  /**
   * The language of the columns that are not written as `name@zh`. `*` stands for the name of the field:
   * `{ '*_zh': 'zh' }`. Names without one are the languages of a single text: `{ English: 'en', Korean: 'ko' }`.
   */
  languageColumns?: Readonly<Record<string, string>>;
  /** What columns of one name are. `error` by default. */
  repeatedNames?: 'error' | 'list';
  /** Which sheets of a workbook a task reads, if it names none. `all` by default. */
  sheets?: 'all' | 'first';
}

const readers = new WeakMap<Marks, { exact: Map<string, Mark>; patterns: [RegExp, Mark][] }>();

/** What a text means as a mark. An exact one wins over a pattern, and an earlier pattern over a later. */
export function markOf(marks: Marks | undefined, text: string): Mark | undefined {
  if (!marks) return undefined;
  const { exact, patterns } = ensure(readers, marks, () => {
    const entries = Object.entries(marks).map(([written, mark]): [string, Mark] => [fold(written), mark]);
    return {
      exact: new Map(entries),
      patterns: entries.flatMap(([written, mark]): [RegExp, Mark][] =>
        written.includes('*') ? [[new RegExp(`^${written.split('*').map(escapeRegExp).join('.*')}$`, 's'), mark]] : [],
      ),
    };
  });
  const wanted = fold(text);
  return exact.get(wanted) ?? patterns.find(([pattern]) => pattern.test(wanted))?.[1];
}

export const targetsIn = (mark: Mark | undefined): readonly string[] | undefined =>
  typeof mark === 'object' ? mark : undefined;

/** The targets that two limits both allow. Nothing stands for all. */
export function sharedTargets(a?: readonly string[], b?: readonly string[]): readonly string[] | undefined {
  return a && b ? a.filter((target) => b.includes(target)) : (a ?? b);
}
