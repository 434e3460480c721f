import type { Job } from '../convert/job.js';
import type { Pool } from '../convert/pool.js';
import { ensure } from '../model/json.js';
import type { Project } from '../model/project.js';
import { specOf, type TableState, type Version } from './state.js';

/** In bytes of sheet XML. Below it, a worker takes longer to start and warm up than the work itself. */
const WORTH_A_WORKER = 16_000_000;

export interface Batch {
  job: Job;
  tables: TableState[];
  weight: number;
  inWorker: boolean;
}

export interface BatchOptions {
  bytes: ReadonlyMap<string, Uint8Array>;
  mostChanges: number;
  threads: number;
  /** The main thread has to stay free for other saves. */
  isWatching: boolean;
}

/** Groups tables by the workbooks they read, so that each is opened once, and says where each group should run. */
export function batchTables(project: Project, tables: readonly TableState[], options: BatchOptions): Batch[] {
  const groups = new Map<string, TableState[]>();
  for (const table of tables) {
    const { files, task, id } = table.plan;
    ensure(groups, JSON.stringify([[...files.keys()], task.transform && id]), () => []).push(table);
  }
  const batches = [...groups.values()].map((group): Batch => {
    const files = new Map([...group[0]!.plan.files].map(([file, path]) => [file, options.bytes.get(path)!]));
    const job = { files, tables: group.map(({ plan }) => specOf(plan, project)), mostChanges: options.mostChanges };
    return { job, tables: group, weight: group.reduce((sum, { plan }) => sum + plan.weight, 0), inWorker: false };
  });

  const movable = batches.filter(({ job }) => !job.tables[0]!.transform);
  const total = movable.reduce((sum, { weight }) => sum + weight, 0);
  const largest = movable.reduce((most, { weight }) => Math.max(most, weight), 0);
  const paysOff = options.isWatching
    ? total > WORTH_A_WORKER
    : options.threads > 1 && total - largest > WORTH_A_WORKER / 2;
  for (const batch of movable) batch.inWorker = paysOff;
  // The longest first, so that no core is left with a large one at the end.
  return batches.toSorted((a, b) => b.weight - a.weight);
}

export interface Progress {
  done: number;
  total: number;
  /** Of the work that is left, in bytes of sheet XML. */
  weight: number;
}

export async function convertBatches(
  batches: readonly Batch[],
  pool: Pool,
  onProgress?: (progress: Progress) => void,
): Promise<Map<TableState, Version>> {
  const versions = new Map<TableState, Version>();
  const progress = { done: 0, total: batches.length, weight: batches.reduce((sum, { weight }) => sum + weight, 0) };
  if (batches.length > 0) onProgress?.({ ...progress });
  const running = batches.map(async ({ job, tables, weight, inWorker }) => {
    for (const [i, { facts, json, outputs }] of (await pool.run(job, inWorker)).entries()) {
      versions.set(tables[i]!, {
        signature: tables[i]!.converting!,
        facts,
        json,
        pending: outputs,
        columns: new Map(),
      });
    }
    job.files.clear();
    progress.done++;
    progress.weight -= weight;
    onProgress?.({ ...progress });
  });
  await Promise.all(running);
  return versions;
}
