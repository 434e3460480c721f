import type { OutputResult, TableFacts, TableSpec } from '../convert/job.js';
import { isError } from '../model/diagnostic.js';
import type { Project } from '../model/project.js';
import type { PlannedTable } from './planned.js';

/** A table as one conversion left it. */
export interface Version {
  /** Of all that went into it. */
  signature: string;
  facts: TableFacts;
  /** The values that other tables have asked for: by column, and under '' its keys. */
  columns: Map<string, ReadonlySet<string>>;
  /** The whole data, kept only while the outputs on disk cannot stand in for it. */
  json?: Uint8Array;
  /** The outputs, until they are on disk. */
  pending?: OutputResult[];
}

export interface TableState {
  plan: PlannedTable;
  /** Nothing, while its first conversion runs. */
  current?: Version;
  /** The last version that was written. */
  good?: Version;
  /** While it is failed or held: its last good outputs by path, in case somebody deletes them. */
  spare?: Map<string, Uint8Array>;
  /** The signature that is being converted. */
  converting?: string;
  /** What the last report said of it. */
  verdict?: 'good' | 'failed' | 'held';
}

export function isValid({ plan, current }: TableState): boolean {
  return plan.faults.length === 0 && current !== undefined && !current.facts.diagnostics.some(isError);
}

export function specOf({ task, recipe, sources, outputs }: PlannedTable, { codegen }: Project): TableSpec {
  const infer = codegen.length > 0 && !recipe.schema;
  return { recipe, sources, outputs, transform: task.transform, infer };
}
