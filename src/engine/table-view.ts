import { decodeOutput } from '../front-ends/registry.js';
import type { TableFacts } from '../convert/job.js';
import { holdsRecords, outputsToReadBack } from '../write/formats.js';
import { encodeJson } from '../write/json.js';
import type { Ledger } from './ledger.js';
import type { PlannedOutput, PlannedTable } from '../plan/planned.js';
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
   * it is written anywhere whole, and else its first output. A table that is not written for each `language` is the same in all.
   */
  json(target?: string, language?: string): Uint8Array | undefined;
}

/** The output that the same entry of the config writes in another language. */
function inLanguage(source: PlannedOutput, all: readonly PlannedOutput[], language: string | undefined): PlannedOutput {
  const position = all.filter((output) => output.language === source.language).indexOf(source);
  const isTranslated = source.language !== undefined && language !== undefined;
  return isTranslated ? all.filter((output) => output.language === language)[position]! : source;
}

export function viewOf(
  plan: PlannedTable,
  newest: Artifact | undefined,
  verdict: Verdict | undefined,
  ledger: Ledger,
): TableView {
  const left = ledger.entries.get(plan.id)?.artifact;
  const outputs = plan.outputs.filter(holdsRecords);
  const json: TableView['json'] = (target, language) => {
    if (outputs.length === 0) return target === undefined ? left?.json : undefined;
    const localised = outputs.filter((output) => language !== undefined && output.language !== undefined);
    const preferred = localised.length > 0 ? localised : outputs;
    const wanted =
      target ?? (preferred.some((output) => output.target === undefined) ? undefined : preferred[0]!.target);
    const candidates = outputs.filter((found) => found.target === wanted);
    const translated = candidates.filter((found) => localised.includes(found));
    const [source] = outputsToReadBack(translated.length > 0 ? translated : candidates);
    if (!source) return undefined;
    const output = inLanguage(source, plan.outputs, language);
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
