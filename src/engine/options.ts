import type { FileSystem } from '../files/file-system.js';
import type { Report } from '../model/report.js';
import type { PlannedTable } from '../plan/planned.js';
import type { Progress } from './produce/batches.js';

export interface EngineOptions {
  /** `once` keeps every table's data, for the library to return; `check` decides, and writes nothing. */
  mode: 'once' | 'check' | 'watch';
  cache?: boolean;
  /** How many changes of each output a report lists. All, by default. */
  mostChanges?: number;
  onProgress?: (progress: Progress) => void;
  /** Where the inputs are, if not on disk. */
  files?: FileSystem;
  /** A workbook or a sheet that is not there is no fault, and has no table. */
  isLenient?: boolean;
  /** Each table that is converted lists its translatable texts, in `tables[i].newest.texts`. Use it without the cache. */
  listsTexts?: boolean;
  /** The only tables to convert. Nothing is then checked across tables. */
  only?: (table: PlannedTable) => boolean;
  /** The data, as JSON, that a table is to be compared with; `null` if it had none. */
  baseline?: (table: PlannedTable) => Uint8Array | null | undefined;
}

export interface Outcome {
  /** Every output, and every problem that stands. */
  state: Report;
  /** The same, without the outputs that this build had nothing to do with. Nothing, if there is no news at all. */
  report?: Report;
  /** Milliseconds after which another build has work to do without any event. */
  retryIn: number;
  /** The tables whose workbooks this build took up. */
  saved?: ReadonlySet<string>;
}
