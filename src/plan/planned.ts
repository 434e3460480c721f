import type { SheetRef } from '../convert/job.js';
import type { Diagnostic } from '../model/diagnostic.js';
import type { CatalogPart } from '../model/locales.js';
import type { Fill } from '../model/placeholders.js';
import type { OutputSpec, Recipe, Task } from '../model/project.js';
import type { NamedTypes, TableTypes } from '../model/type-model.js';

/** One table to be made: the sheets that go into it and the files that come out. */
export interface PlannedTable {
  /** The same from build to build: its first output, or else its task and name. More may follow on further lines. */
  id: string;
  name: string;
  task: Task;
  fill: Fill;
  /** The task's, with this table's schema. */
  recipe: Recipe;
  /** For a table whose project defines its types: those that a target gets, with the records and enums that they use. */
  definedTypes?: (target: string | undefined) => TableTypes & NamedTypes;
  sources: SheetRef[];
  /** The absolute path of each source, by its name in `sources`. */
  files: Map<string, string>;
  outputs: PlannedOutput[];
  /** Its own part of each language's catalog. */
  translations?: CatalogPart[];
  /** Of its sheets without the workbooks' shared strings, and of those strings. */
  contents: { cells: string; strings: string };
  weight: number;
  /** Why it cannot be converted. */
  faults: Diagnostic[];
  /** One of its workbooks is being saved. */
  unsettled: boolean;
  /** All its workbooks may be copies of others, so it takes no other table's name away. */
  copy?: 'sure' | 'maybe';
}

export interface PlannedOutput extends OutputSpec {
  /** The path with placeholders that it comes from. Only such a file is ever removed, and only by a task that has this path. */
  template?: string;
  /** The folders of generated code that read it, the name by which they ask for it, and a digest of its layout. */
  readBy?: { folders: string[]; file: string; layout: string };
  /** When it is removed, so is the file whose name has this added, and so are the folders below `base` that it leaves empty. */
  companion?: string;
  base?: string;
}

/** A folder of code that a front end generates. The engine writes it together with the data files that it reads. */
export interface PlannedCode {
  /** What reports call it. */
  name: string;
  folder: string;
  /** That of all its files, with the dot. Their language has comments that start with `//`. */
  extension: string;
  /** The folders of other code, which may be inside this one. */
  otherFolders: string[];
  /** A digest of everything that its content depends on. */
  key: string;
  /** The definitions could all be read, and have no errors. Otherwise the code on disk stays. */
  isReady: boolean;
  /** A file of definitions is being saved. */
  unsettled: boolean;
  diagnostics: Diagnostic[];
  tables: CodeTable[];
  readsBinary: boolean;
  /** The game's own types that the definitions put in place of generated ones, whether or not a field has one today. */
  gameTypes: string[];
  /** The text of each file, by its path in the folder with forward slashes. */
  make(): Promise<Map<string, string>>;
}

/** A table that generated code loads, and whose data is written for it. */
export interface CodeTable {
  name: string;
  /** As in the `readBy` of its outputs. */
  file: string;
  layout: string;
  /** Its data file. */
  path: string;
  /** The file of code whose header records the layout. */
  codeFile: string;
  /** What the feed tells a running game, so that it can refuse data that it would misread. */
  fields: string[];
}

export interface Plan {
  tables: PlannedTable[];
  code: PlannedCode[];
  /** What belongs to no table. */
  diagnostics: Diagnostic[];
  /** The tasks whose inputs could all be read, so that an output they no longer have is truly gone. */
  complete: Set<Task>;
}
