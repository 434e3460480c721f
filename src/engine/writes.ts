import { digest } from '../model/digest.js';
import { ensure } from '../model/json.js';
import { fileOf, memberOf } from '../model/paths.js';
import { asBuffer } from '../write/formats.js';
import { joinParts } from '../write/shared-file.js';
import type { Decision } from './decide/decide.js';
import type { Ledger } from './ledger.js';

/** A file on disk that is to be replaced. */
export interface Write {
  /** The subjects that it is written for. */
  ids: string[];
  path: string;
  bytes: Uint8Array;
  hash: string;
}

/**
 * The files that some decisions replace. All changes to the parts of a shared file, removals among them, are one write.
 * One that has no part left is not among them, but is `emptied`.
 */
export function writesOf(decisions: readonly Decision[], ledger: Ledger): { writes: Write[]; emptied: Set<string> } {
  const writes: Write[] = [];
  const shared = new Map<string, { ids: string[]; parts: Map<string, Buffer> }>();
  const partsToChange = (file: string, id: string): Map<string, Buffer> => {
    const { ids, parts } = ensure(shared, file, () => ({
      ids: [] as string[],
      parts: new Map([...ledger.partsOf(file)].map(([name, { bytes }]) => [name, bytes])),
    }));
    ids.push(id);
    return parts;
  };
  for (const { subject, op, files } of decisions) {
    for (const { path, hash, fresh } of files) {
      const member = memberOf(path);
      if (member === undefined) writes.push({ ids: [subject.id], path, bytes: fresh!.bytes, hash });
      else partsToChange(fileOf(path), subject.id).set(member, asBuffer(fresh!.bytes));
    }
    for (const { path } of op === 'remove' ? subject.outputs : []) {
      const member = memberOf(path);
      if (member !== undefined) partsToChange(fileOf(path), subject.id).delete(member);
    }
  }
  const emptied = new Set<string>();
  for (const [path, { ids, parts }] of shared) {
    const bytes = joinParts(parts);
    if (parts.size > 0) writes.push({ ids, path, bytes, hash: digest(bytes) });
    else emptied.add(path);
  }
  return { writes, emptied };
}
