import type { Diagnostic } from '../model/diagnostic.js';
import type { StringUse } from '../model/grid.js';
import type { OutputSpec, Recipe, Task } from '../model/project.js';
import type { Difference } from '../model/report.js';
import type { SchemaObject } from '../model/schema.js';
import type { LinkTarget } from '../schema/keywords.js';

export interface SheetRef {
  /** Relative to the project's root. */
  file: string;
  sheet: string;
  /** The `child@parent` sheets that are joined into it. */
  children: string[];
  /** The task names it outright. */
  isNamed: boolean;
}

export interface TableSpec {
  recipe: Recipe;
  sources: SheetRef[];
  outputs: OutputSpec[];
  /** Keeps the job on the main thread, as a function cannot be sent to a worker. */
  transform?: Task['transform'];
  /** Generated code needs types inferred from the data. */
  infer?: boolean;
}

/** The tables that come from the same workbooks, with the bytes of those. A job needs nothing else but old outputs. */
export interface Job {
  files: Map<string, Uint8Array>;
  tables: TableSpec[];
  /** How many changes of an output to list. */
  mostChanges: number;
}

/** All the values in a table that point at one target, as parallel lists. */
export interface LinkGroup extends LinkTarget {
  values: string[];
  paths: string[];
  /** Indexes into `TableFacts.sheets`; -1 for a value that `transform` made up. */
  sheets: number[];
  cells: string[];
}

/** What a build has to remember of a converted table. It is plain JSON, and is what the cache stores. */
export interface TableFacts {
  diagnostics: Diagnostic[];
  links: LinkGroup[];
  sheets: { file: string; sheet: string; headerRow?: number; strings?: StringUse }[];
  /** The sheets' own types, as a schema of the whole table. */
  sheetSchema?: SchemaObject;
  inferred?: SchemaObject;
  /** Of each output's bytes. A table with errors has none. */
  hashes: string[];
}

export interface OutputResult {
  bytes: Uint8Array;
  difference: Difference;
  /** Of the file that `difference` compares with; nothing if there was none. */
  baseHash?: string;
}

export interface TableResult {
  facts: TableFacts;
  /** The whole table as JSON: also if it has errors, as long as its sheets could be read. */
  json?: Uint8Array;
  outputs: OutputResult[];
}

export function failedResult(diagnostics: Diagnostic[]): TableResult {
  return { facts: { diagnostics, links: [], sheets: [], hashes: [] }, outputs: [] };
}
