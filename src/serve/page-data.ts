// What the server tells its own page. Unlike the feed, this may change with any release.
import type { Diagnostic } from '../model/diagnostic.js';
import type { OutputReport, Status } from '../model/report.js';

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
}

export interface PageState {
  project: string;
  errors: number;
  warnings: number;
  problems: (Diagnostic & { excerpt?: Excerpt })[];
  saves: Save[];
  tables: TableSummary[];
}

/** The values in one table that point at one column of another, as parallel lists. */
export interface LinkList {
  from: string;
  to: string;
  /** '' for the keys. */
  column: string;
  paths: string[];
  values: string[];
}

export interface TableDetails {
  links: LinkList[];
  /** The numbers that the last save of this table replaced, by path. */
  before: [path: string, value: number][];
}
