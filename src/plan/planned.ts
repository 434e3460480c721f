import type { SheetRef } from '../convert/job.js';
import type { Diagnostic } from '../model/diagnostic.js';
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
}

export interface Plan {
  tables: PlannedTable[];
  /** What belongs to no table. */
  diagnostics: Diagnostic[];
  /** The tasks whose inputs could all be read, so that an output they no longer have is truly gone. */
  complete: Set<Task>;
}
