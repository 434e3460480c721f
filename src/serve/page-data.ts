// What the server tells its own page. Unlike the feed, this may change with any release.
import type { OutputReport, Report, Status } from '../model/report.js';
import type { Entry } from '../report/problems.js';
import type { Text } from '../words/message.js';

/** A piece of a sheet around a cell. Rows and columns count from 0. */
export interface Excerpt {
  columns: number[];
  rows: { row: number; isHeader: boolean; cells: { text: string; isNumber: boolean }[] }[];
  marked: { row: number; column: number };
}

export interface Save {
  id: number;
  time: number;
  durationMs: number;
  errors: number;
  outputs: OutputReport[];
}

export interface TableSummary {
  name: string;
  status: Status;
  paths: string[];
  sources: string[];
  targets: string[];
  /** Whether its members are records, and not settings. */
  isTable: boolean;
  /** That of its first workbook, below the one that all have in common. */
  folder: string;
}

export type Problem = Entry & { excerpt?: Excerpt };

export interface Hits {
  table: string;
  amount: number;
  records: { path: string; name?: string; match: string }[];
}

export interface PageState {
  project: string;
  errors: number;
  warnings: number;
  /** Those of the last save, and the others by table. */
  fresh: Problem[];
  older: { table: string; entries: Problem[] }[];
  saves: Save[];
  tables: TableSummary[];
  locales: Report['locales'];
}

/** The values in one table that point at one column of another, as parallel lists. */
export interface LinkList {
  from: string;
  to: string;
  /** '' for the keys. */
  column: string;
  paths: string[];
  values: string[];
  /** What the records of some values are called. */
  names?: [value: string, name: string][];
}

/** What a designer calls a column and its values. */
export interface ColumnInfo {
  caption?: string;
  description?: string;
  /** Its type in plain words, such as "list of whole numbers". */
  type?: Text;
  /** The names of an enum's values, by the value as text. Only the values that the column holds are listed. */
  enumNames?: Record<string, EnumName>;
}

/** An enum's value as the code names it (`WEAPON`), and as designers type it (`武器`). */
export interface EnumName {
  name: string;
  label?: string;
}

export interface TableDetails {
  /** By column, named as `cellsOf` does (`.stats.atk`). In a settings table they are by a dot and the setting's path. */
  columns: Record<string, ColumnInfo>;
  links: LinkList[];
  /** The numbers that the last save of this table replaced, by path. */
  before: [path: string, value: number][];
}
