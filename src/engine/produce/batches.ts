import type { Job, TableSpec } from '../../convert/job.js';
import type { Pool, Queue } from '../../jobs/pool.js';
import { ensure } from '../../model/json.js';
import { runsFunctions } from '../../model/project.js';
import type { Ledger } from '../ledger.js';
import type { PlannedTable } from '../../plan/planned.js';
import type { Artifact, Found } from '../model.js';

/** In bytes of sheet XML. Below it, a worker takes longer to start and warm up than the work itself. */
const WORTH_A_WORKER = 16_000_000;

export interface Order {
  table: PlannedTable;
  signature: Artifact['signature'];
  spec: Omit<TableSpec, 'outputs'>;
}

export interface Progress {
  done: number;
  total: number;
  /** Of the work that is left, in bytes of sheet XML. */
  weight: number;
}

export interface BatchOptions {
  /** The workbooks, by path. */
  bytes: Map<string, Uint8Array>;
  ledger: Ledger;
  pool: Pool;
  mostChanges: number;
  /** The main thread has to stay free for other saves. */
  isWatching: boolean;
  onProgress?: (progress: Progress) => void;
}

const sum = (numbers: readonly number[]): number => numbers.reduce((total, number) => total + number, 0);

/** Returns a listener for the weights of changed workbooks. It starts a worker as soon as one is likely to pay off. */
export function warmUpWhenWorthIt(pool: Pool): (weight: number) => void {
  let [total, heaviest] = [0, 0];
  return (weight) => {
    total += weight;
    heaviest = Math.max(heaviest, weight);
    if (total - heaviest > WORTH_A_WORKER / 2) pool.warmUp();
  };
}

/** Converts tables, in groups by the workbooks they read so that each is opened once, here or in workers. */
export async function convertTables(orders: readonly Order[], options: BatchOptions): Promise<Map<string, Artifact>> {
  const { ledger, pool, mostChanges, onProgress } = options;
  const groups = new Map<string, Order[]>();
  for (const order of orders)
    ensure(
      groups,
      JSON.stringify([[...order.table.files.keys()], runsFunctions(order.table.task) && order.table.id]),
      () => [],
    ).push(order);
  // The longest first, so that no core is left with a large one at the end.
  const batches = [...groups.values()]
    .map((group) => ({
      group,
      weight: sum(group.map(({ table }) => table.weight)),
      files: new Map([...group[0]!.table.files].map(([file, path]) => [file, options.bytes.get(path)!])),
    }))
    .toSorted((a, b) => b.weight - a.weight);
  options.bytes.clear();
  const movable = batches.filter(({ group }) => !runsFunctions(group[0]!.table.task));
  const total = sum(movable.map(({ weight }) => weight));
  const paysOff = options.isWatching
    ? total > WORTH_A_WORKER
    : pool.size > 1 && total - (movable[0]?.weight ?? 0) > WORTH_A_WORKER / 2;
  // This thread takes a share unless it has to answer saves. A huge job may run out of memory, which only a worker survives.
  const queueFor = (weight: number): Queue => {
    if (!paysOff) return 'here';
    return options.isWatching || weight > WORTH_A_WORKER ? 'worker' : 'either';
  };

  const artifacts = new Map<string, Artifact>();
  const progress = { done: 0, total: batches.length, weight: sum(batches.map(({ weight }) => weight)) };
  if (batches.length > 0) onProgress?.({ ...progress });
  const running = batches.map(async ({ group, files, weight }) => {
    const found = new Map<string, Found>();
    // The old outputs are read when the job's turn has come, so that they are not all in memory at once.
    const jobOf = (): Job => ({
      files,
      mostChanges,
      tables: group.map(({ spec, table }) => ({
        ...spec,
        // Copying a part parses its entries.
        translations: spec.translations?.map((part) => ({ ...part })),
        outputs: table.outputs.map((output) => {
          const old = ledger.read(output.path);
          found.set(output.path, old.found);
          return {
            ...output,
            // A run that only lists the texts reports no changes.
            before: spec.listsTexts ? undefined : old.bytes,
            writtenAs: output.frontEnd && ledger.fileWith(output.path, old.found.hash),
          };
        }),
      })),
    });
    const results = await pool.run(jobOf, runsFunctions(group[0]!.table.task) ? 'unqueued' : queueFor(weight));
    for (const [i, { outputs, ...result }] of results.entries()) {
      const { table, signature } = group[i]!;
      const made = outputs.map(({ hash, shape, ...fresh }, at) => ({
        ...table.outputs[at]!,
        ...(shape && { shape }),
        hash,
        fresh: { ...fresh, found: found.get(table.outputs[at]!.path)! },
      }));
      artifacts.set(table.id, { ...result, signature, files: made });
    }
    files.clear();
    progress.done++;
    progress.weight -= weight;
    onProgress?.({ ...progress });
  });
  await Promise.all(running);
  return artifacts;
}
