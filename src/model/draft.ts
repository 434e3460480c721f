import { cellName } from './address.js';
import type { Place } from './diagnostic.js';
import type { Grid } from './grid.js';
import type { JsonObject } from './json.js';
import type { Path } from './key-path.js';
import type { SchemaObject } from './schema.js';

export interface SheetSource {
  file: string;
  sheet: string;
  grid: Grid;
  /** The grid has the sheet's rows as its columns. */
  transposed?: boolean;
}

/** Where a value came from, or where it belongs. Worked out only when someone asks. */
export interface Origin {
  source: SheetSource;
  row: number;
  column: number;
  /**
   * `cell`: the value is this cell's. `inside`: it is a part of this cell's. `group`: it spans several cells, of which
   * this is the first. `near`: no cell is meant for it, and this one is the closest.
   */
  match: 'cell' | 'inside' | 'group' | 'near';
  /** In a table, the column's header. */
  head?: string;
}

export type Locate = (path: Path) => Origin | undefined;

export function placeOf(origin: Pick<Origin, 'source' | 'row' | 'column'> | undefined): Place {
  if (!origin) return {};
  const { source, row, column } = origin;
  // A file that is no workbook has no cells.
  if (row < 0) return { file: source.file };
  return {
    file: source.file,
    sheet: source.sheet,
    cell: source.transposed ? cellName(column, row) : cellName(row, column),
  };
}

/** The records of one sheet, before a schema has typed them. */
export interface SheetRecords {
  source: SheetSource;
  records: JsonObject[];
  locate(record: number, path: Path): Origin;
  /** The column that keys the output. */
  key?: Path;
  /** What the sheet's own types say of one record. */
  schema?: SchemaObject;
  /** The only targets that some records go to, by their index. */
  targets: ReadonlyMap<number, readonly string[]>;
  /** Counted from 0. A vertical sheet has none. */
  headerRow?: number;
}

/** What a task's schema can tell the table layout about a header. */
export interface HeaderGuide {
  /** The path as the schema spells it, or nothing if the schema does not name it. */
  spell(path: Path): Path | undefined;
  /** The property that the schema reads a column into, by its header as it is written, or `false` if it leaves it out. */
  column(header: string, inside?: Path): string | false | undefined;
  /** Whether the schema says what type the values have. */
  types(path: Path): boolean;
  /** The type of the values, if they can only be numbers. */
  numberType?(path: Path): 'integer' | 'number' | undefined;
  /** Whether it lets the value be a list. */
  allowsList(path: Path): boolean;
  /** Whether it gives the values another type than the sheet does. */
  overrules(path: Path, type: SchemaObject): boolean;
  /** Whether the schema names any column. */
  hasNames?: boolean;
  /** Whether the table is to be an object or an array, if the schema says. */
  isKeyed?: boolean;
}

export const NO_GUIDE: HeaderGuide = {
  spell: () => undefined,
  column: () => undefined,
  types: () => false,
  allowsList: () => true,
  overrules: () => false,
};
