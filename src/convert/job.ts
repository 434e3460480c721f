import { basename, extname } from 'node:path';
import type { Diagnostic } from '../model/diagnostic.js';
import type { StringUse } from '../model/grid.js';
import type { Path } from '../model/key-path.js';
import type { LinkGroup } from '../model/link.js';
import type { CatalogPart, ColumnText, Coverage, SourceText } from '../model/locales.js';
import type { OutputShape, TableNames } from '../model/output-shape.js';
import type { OutputSpec, Recipe, Task } from '../model/project.js';
import type { Difference } from '../model/report.js';
import type { SchemaObject } from '../model/schema.js';
import type { ColumnFacts } from '../model/type-model.js';
import type { PlacedRecord } from '../model/record-place.js';

export interface SheetRef {
  /** Relative to the project's root. */
  file: string;
  sheet: string;
  /** The `child@parent` sheets that are joined into it. */
  children: string[];
  /** Its workbook is a text file. */
  isText?: boolean;
  /** The task names it outright. */
  isNamed: boolean;
}

export interface TableSpec {
  recipe: Recipe;
  sources: SheetRef[];
  /** Each with the bytes that it has now, to tell the changes by, and how those were written if that is known. */
  outputs: (OutputSpec & { before?: Uint8Array; writtenAs?: OutputSpec })[];
  /** The data, as JSON, that the whole table is to be compared with; `null` if it had none. */
  baseline?: Uint8Array | null;
  /** Keeps the job on the main thread, as a function cannot be sent to a worker. */
  transform?: Task['transform'];
  /** The table's name, for `transform` and `render`. */
  name?: string;
  /** The data that was last written, as JSON, if the outputs do not hold it. */
  previous?: Uint8Array;
  /** Checks need the data exactly as it is, which a target, a shape or a format may not preserve. */
  needsExactData?: boolean;
  /** Generated code needs types inferred from the data. */
  infer?: boolean;
  /** Its own part of each language's catalog. */
  translations?: CatalogPart[];
  /** The result is to list the table's translatable texts. An incomplete translation is then no error. */
  listsTexts?: boolean;
  /** The result is to have only the data and the place of each record. */
  listsPlaces?: boolean;
}

/** The tables that come from the same workbooks, with the bytes of those. A job needs nothing else. */
export interface Job {
  files: Map<string, Uint8Array>;
  tables: TableSpec[];
  /** How many changes of an output to list. */
  mostChanges: number;
}

/** What a build has to remember of a converted table. It is plain JSON, and is what the cache stores. */
export interface TableFacts {
  diagnostics: Diagnostic[];
  links: LinkGroup[];
  sheets: {
    file: string;
    sheet: string;
    headerRow?: number;
    strings?: StringUse;
    /** What the sheet calls the fields of a table whose types are defined elsewhere. */
    captions?: [field: string, caption: string][];
  }[];
  /** The sheets' own types, as a schema of the whole table. */
  sheetSchema?: SchemaObject;
  /** The column that keys it. */
  key?: Path;
  columns?: ColumnFacts[];
  /** From the data: of the whole table under '', and of each target's under its name. */
  inferred?: Record<string, SchemaObject>;
  /** In place of `sheetSchema`, for each target that some of its workbooks do not go to. */
  targetSchemas?: Record<string, SchemaObject>;
  /** The index of an output that gives back exactly the whole data. It is looked for only if checks need it. */
  exactOutput?: number;
  /** Some of its data goes to none of its outputs, which then cannot stand in for it. */
  isPartial?: boolean;
  /** Some of its records go only to some targets. */
  hasRowTargets?: boolean;
  /** How much of it is translated into each language. */
  coverage?: Record<string, Coverage>;
  /** The fields that have translatable texts. */
  translatedFields?: string[];
  /** Only in a comparison. */
  columnTexts?: ColumnText[];
  /** The characters of its translated fields as they are written: by language, and then by target ('' for all). */
  glyphs?: Record<string, Record<string, string>>;
}

export interface OutputResult {
  bytes: Uint8Array;
  hash: string;
  difference: Difference;
  /** With the key that the table has turned out to have. */
  shape?: OutputShape;
  /** It names no fields, and the old one had others. */
  hasNewLayout?: boolean;
}

export interface TableResult {
  facts: TableFacts;
  /** The whole table as JSON: also if it has errors, as long as its sheets could be read. */
  json?: Uint8Array;
  outputs: OutputResult[];
  /** With `listsTexts`, if the table is written for each language and has no errors. */
  texts?: SourceText[];
  /** With `listsPlaces`, if the table's sheets could be read. */
  places?: PlacedRecord[];
  /** From the `baseline`. */
  difference?: Difference;
}

export function failedResult(diagnostics: Diagnostic[]): TableResult {
  return { facts: { diagnostics, links: [], sheets: [] }, outputs: [] };
}

/** A result on its way from a worker. Long lists of changes cross several times faster as text. */
export interface Packed {
  result: TableResult;
  changes: string[];
}

export function packed(result: TableResult): Packed {
  return { result, changes: result.outputs.map(({ difference }) => JSON.stringify(difference.changes.splice(0))) };
}

export function unpacked({ result, changes }: Packed): TableResult {
  for (const [i, { difference }] of result.outputs.entries())
    difference.changes = JSON.parse(changes[i]!) as typeof difference.changes;
  return result;
}

/** The names that a table's functions are told. */
export function namesOf({ name, sources: [first] }: Pick<TableSpec, 'name' | 'sources'>): TableNames {
  const book = first ? basename(first.file, extname(first.file)) : '';
  return { table: name ?? book, book, sheet: first?.sheet ?? '' };
}
