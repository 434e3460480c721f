import { decodeOutput } from '../front-ends/registry.js';
import type { TableFacts } from '../convert/job.js';
import { holdsRecords, outputsToReadBack } from '../write/formats.js';
import { encodeJson } from '../write/json.js';
import type { Ledger } from './ledger.js';
import type { PlannedTable } from '../plan/planned.js';
import type { Artifact, Verdict } from './model.js';

/** One table, for whoever shows or returns it. */
export interface TableView {
  plan: PlannedTable;
  /** Nothing, before its first conversion has ended. */
  verdict?: Verdict;
  /** As its workbooks are now. */
  newest?: Artifact;
  /** As it was last written. */
  written?: TableFacts;
  /**
   * The last good data as JSON, taken from the output that the game reads. Without a `target` that is the whole table if
   * it is written anywhere whole, and else its first output.
   */
  json(target?: string): Uint8Array | undefined;
}

export function viewOf(
  plan: PlannedTable,
  newest: Artifact | undefined,
  verdict: Verdict | undefined,
  ledger: Ledger,
): TableView {
  const left = ledger.entries.get(plan.id)?.artifact;
  const outputs = plan.outputs.filter(holdsRecords);
  const json: TableView['json'] = (target) => {
    if (outputs.length === 0) return target === undefined ? left?.json : undefined;
    const wanted = target ?? (outputs.some((output) => output.target === undefined) ? undefined : outputs[0]!.target);
    const [output] = outputsToReadBack(outputs.filter((found) => found.target === wanted));
    if (!output) return undefined;
    const hash = left?.files.find(({ path }) => path === output.path)?.hash;
    const own = hash === undefined ? undefined : ledger.bytesOf(output.path, hash);
    const isPlainJson = output.format === 'json' && !output.shape;
    if (own && isPlainJson) return own;
    // A file that we have not left so may hold anything.
    const bytes = own ?? ledger.read(output.path).bytes;
    const data = bytes && decodeOutput(bytes, (own && ledger.fileWith(output.path, hash)) ?? output);
    return data === undefined ? undefined : isPlainJson ? bytes : encodeJson(data, 0, false);
  };
  return { plan, verdict, newest, written: left?.facts, json };
}
