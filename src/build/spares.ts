import { digest } from '../model/digest.js';
import type { OutputReport } from '../model/report.js';
import { readIfThere, writeAtomically } from '../write/atomic.js';
import type { Disk } from './disk.js';
import type { TableState } from './state.js';

/** What had happened to each file that was written again, by path. */
export type Restored = Map<string, OutputReport['restored']>;

/** A table in trouble cannot be converted again, so its last good outputs are kept in memory until it can. */
export function keepSpares(table: TableState, disk: Disk): void {
  if (table.spare || table.verdict === 'good' || !table.good) return;
  table.spare = new Map();
  for (const { path } of table.plan.outputs) {
    const bytes = readIfThere(path);
    if (bytes && digest(bytes) === disk.written.get(path)?.hash) table.spare.set(path, bytes);
  }
}

/** Puts back those of them that somebody has deleted or edited. */
export async function restoreSpares(tables: readonly TableState[], disk: Disk, restored: Restored): Promise<void> {
  for (const [path, bytes] of tables.flatMap(({ spare }) => [...(spare ?? [])])) {
    const how = disk.tampering(path);
    if (!how) continue;
    try {
      await writeAtomically(path, bytes);
      disk.justWrote(path, digest(bytes));
      restored.set(path, how);
    } catch {
      // The rescan will bring us here again.
      disk.memo.doubt(path);
    }
  }
}
