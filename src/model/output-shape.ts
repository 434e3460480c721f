import type { Json, Scalar } from './json.js';
import type { Path } from './key-path.js';

/** What an empty cell is written as. `zero` is the zero value of the column's type, and `text` is `""` whatever the type. */
export type EmptyValue = 'absent' | 'null' | 'zero' | 'text';

export const COLUMN_KINDS = ['number', 'string', 'boolean', 'array', 'object'] as const;
export type ColumnKind = (typeof COLUMN_KINDS)[number];

/** The column that keys a table. */
export interface TableKey {
  path: Path;
  /** Whether its values are numbers, if that is known. As an object's keys they are text. */
  isNumber?: boolean;
}

/** How a table's records are arranged in a file. It is applied when the file is written, and undone when it is read. */
export interface OutputShape {
  /** A keyed table is written as an array, in the order of its rows or `sorted` by its keys. */
  array?: boolean | 'sorted';
  /** The table has one record, which is written by itself. */
  single?: boolean;
  omitKey?: boolean;
  /** Each record is reduced to its value in this column. */
  column?: string;
  /** Each record has only these fields, each with the column that it is taken from. */
  fields?: Readonly<Record<string, string>>;
  /** The names that the data stands under, the outermost first. In a task they may hold placeholders. */
  wrap?: readonly string[];
  /** Constant members beside the outermost of those names. */
  beside?: Readonly<Record<string, Scalar>>;
  empty?: Partial<Record<ColumnKind, EmptyValue>>;
  /** What keys the records, to read the file back by. It is `true` for a table's own id column, until that is known. */
  key?: TableKey | true;
}

/** The names that `transform` and `render` are told. For merged sheets, `book` and `sheet` are the first one's. */
export interface TableNames {
  table: string;
  /** The workbook's name without its extension. */
  book: string;
  sheet: string;
  /** For the `render` of an output with `{lang}`: the language of the data. */
  language?: string;
}

export type Render = (data: Json, names: TableNames) => unknown;

export function zeroOf(kind: ColumnKind): Json {
  return { number: 0, string: '', boolean: false, array: [], object: {} }[kind];
}

export function kindOfValue(value: Exclude<Json, null>): ColumnKind {
  return Array.isArray(value) ? 'array' : (typeof value as ColumnKind);
}

/** What is written for an empty cell in a column of some kind. */
export function emptyValueOf(mode: EmptyValue | undefined, kind: ColumnKind): Json | undefined {
  return { absent: undefined, null: null, zero: zeroOf(kind), text: '' }[mode ?? 'absent'];
}
