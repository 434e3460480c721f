import type { TableResult } from '../convert/job.js';
import type { Pool } from '../jobs/pool.js';
import { runsFunctions } from '../model/project.js';
import type { PlannedTable } from '../plan/planned.js';
import { readIfThere } from '../write/atomic.js';

/** In bytes of sheet XML. A larger table would keep this thread from answering saves. */
const MOST_ON_THIS_THREAD = 4_000_000;

export type PlacedTable = Pick<TableResult, 'json' | 'places'>;

/** Reads a table's workbooks as they are now, for its data and the place of each record. It writes nothing. */
export async function readPlaces(table: PlannedTable, pool: Pool): Promise<PlacedTable> {
  const { name, recipe, sources, task, weight } = table;
  const files = new Map<string, Uint8Array>();
  try {
    for (const [file, path] of table.files) {
      const bytes = readIfThere(path);
      if (!bytes) return {};
      files.set(file, bytes);
    }
  } catch {
    // It is being saved, and another build follows.
    return {};
  }
  const spec = { name, recipe, sources, transform: task.transform, outputs: [], listsPlaces: true };
  const queue = runsFunctions(task) ? 'unqueued' : weight > MOST_ON_THIS_THREAD ? 'worker' : 'here';
  const [result] = await pool.run(() => ({ files, tables: [spec], mostChanges: 0 }), queue);
  return result ?? {};
}
