// What the server tells its own page. Unlike the feed, this may change with any release.
import type { Scalar } from '../model/json.js';
import type { RecordPlace } from '../model/record-place.js';
import type { Change, Difference, Report, Status } from '../model/report.js';
import type { Entry } from '../report/problems.js';
import type { Text } from '../words/message.js';

/** A piece of a sheet around a cell. Rows and columns count from 0. */
export interface Excerpt {
  columns: number[];
  rows: { row: number; isHeader: boolean; cells: { text: string; isNumber: boolean }[] }[];
  marked: { row: number; column: number };
}

export interface NamedChange extends Change {
  /** The target whose file it was found in. */
  target?: string;
  caption?: string;
  fromName?: EnumName;
  toName?: EnumName;
}

/** What a save did to the files of one table. */
export interface SavedTable extends Difference {
  table: string;
  status: Status;
  paths: string[];
  changes: NamedChange[];
}

export interface Save {
  id: number;
  time: number;
  durationMs: number;
  errors: number;
  tables: SavedTable[];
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

/** Whether a notice says that the game may misread its data. */
export const isUrgent = ({ first }: Entry): boolean => first.code === 'layout-changed';

export interface FieldValue extends ColumnInfo {
  column: string;
  value: Scalar | null | (Scalar | null)[];
}

/** A record in a list of results or links. */
export interface Mention {
  table: string;
  target?: string;
  /** Its row's key. It has none if no output has the record. */
  key?: string;
  id: string;
  name?: string;
  place?: RecordPlace;
  /** The value that it is listed for. */
  field?: FieldValue;
}

/** The first few of some records. */
export interface Mentions {
  amount: number;
  records: Mention[];
}

export interface Hits extends Mentions {
  table: string;
}

export interface RecordDetails extends Mention {
  fields: (FieldValue & { links: { value: string; to: Mention }[] })[];
  /** The records that link to it. It is absent if no link to its table is declared. */
  users?: Mentions;
  /** If nothing links to it: the records that hold its id all the same. */
  holders?: Mentions;
}

export interface PageState {
  project: string;
  errors: number;
  warnings: number;
  /** Those of the last save, and the others by table. */
  fresh: Problem[];
  older: { table: string; entries: Problem[] }[];
  /** Those of the last save. */
  notices: Entry[];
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

/** The places of the rows that come from one sheet, as parallel lists. */
export interface SheetPlaces {
  sheet: Omit<RecordPlace, 'cell'>;
  keys: string[];
  cells: (string | null)[];
}

export interface TableDetails {
  /** By column, named as `cellsOf` does (`.stats.atk`). In a settings table they are by a dot and the setting's path. */
  columns: Record<string, ColumnInfo>;
  links: LinkList[];
  /** The numbers that the last save of this table replaced, by path. */
  before: [path: string, value: number][];
}
