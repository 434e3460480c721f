import type { SheetRef } from '../convert/job.js';
import type { Diagnostic } from '../model/diagnostic.js';
import type { Fill } from '../model/paths.js';
import type { OutputSpec, Recipe, Task } from '../model/project.js';

/** One table to be made: the sheets that go into it and the files that come out. */
export interface PlannedTable {
  /** The same from build to build: its first output, or else its task and name. */
  id: string;
  name: string;
  task: Task;
  fill: Fill;
  /** The task's, with this table's schema. */
  recipe: Recipe;
  sources: SheetRef[];
  /** The absolute path of each source, by its name in `sources`. */
  files: Map<string, string>;
  outputs: OutputSpec[];
  /** Of its sheets' contents, and of the same without the workbooks' shared strings. */
  signature: string;
  bareSignature: string;
  weight: number;
  /** Why it cannot be converted. */
  faults: Diagnostic[];
  /** One of its workbooks is being saved. */
  unsettled: boolean;
  /** What it is called if its name is taken. */
  longName: string;
  /** Its claim to its name: a new sheet must not rename a table that the config spells out. */
  claim: number;
}

export interface Plan {
  tables: PlannedTable[];
  /** Faults that belong to no table. */
  diagnostics: Diagnostic[];
  /** The tasks whose inputs could all be read, so that an output they no longer have is truly gone. */
  complete: Set<Task>;
}
