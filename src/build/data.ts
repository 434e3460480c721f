import type { Json } from '../model/json.js';
import { readIfThere } from '../write/atomic.js';
import { decode } from '../write/formats.js';
import { encodeJson } from '../write/json.js';
import type { TableState } from './state.js';

/** The data of a table that a one-off build has found good. */
export function builtData({ verdict, good }: TableState): Json | undefined {
  return verdict === 'good' && good?.json ? decode(good.json, 'json') : undefined;
}

/**
 * A table's last good data as JSON, taken from the output that the game reads. Without a `target` that is the whole
 * table if it is written anywhere whole, and else its first output.
 */
export function lastGoodJson(
  { plan: { outputs }, good, verdict, spare }: TableState,
  target?: string,
): Uint8Array | undefined {
  if (outputs.length === 0) return target === undefined ? good?.json : undefined;
  const wanted = target ?? (outputs.some((output) => output.target === undefined) ? undefined : outputs[0]!.target);
  const candidates = outputs.filter((output) => output.target === wanted);
  const output =
    candidates.find(({ format }) => format === 'json') ??
    candidates.find(({ format }) => format !== 'lua') ??
    candidates[0];
  const bytes = output && (spare?.get(output.path) ?? readIfThere(output.path));
  if (!bytes || (output.format === 'json' && verdict === 'good')) return bytes;
  // The file of a table that has never been good here may hold anything.
  const data = decode(bytes, output.format);
  return data === undefined ? undefined : output.format === 'json' ? bytes : encodeJson(data, 0, false);
}
