import { rmSync } from 'node:fs';
import { type Diagnostic, error, messageOf, systemCodeOf } from '../model/diagnostic.js';
import { shownPath } from '../model/paths.js';
import { readIfThere, StagedFile, writeAtomically } from '../write/atomic.js';

export interface FileWrite {
  path: string;
  bytes: Uint8Array;
}

const REASONS = new Map([
  ['ENOSPC', 'the disk is full'],
  ['EDQUOT', 'the disk quota is used up'],
  ['EACCES', 'its folder is not writable'],
  ['EROFS', 'its folder is not writable'],
  ['EPERM', 'it is locked or read-only'],
  ['EBUSY', 'another program has it open'],
  ['EISDIR', 'a folder has that name'],
  ['ENOTDIR', 'a file stands where its folder should be'],
  ['EEXIST', 'a file stands where its folder should be'],
]);

export function writeFault(root: string, path: string, thrown: unknown): Diagnostic {
  const code = systemCodeOf(thrown);
  const reason = REASONS.has(code) ? `${REASONS.get(code)} (${code})` : messageOf(thrown);
  return error('write-failed', `The file cannot be written: ${reason}`, 'The daemon tries again by itself.', {
    file: shownPath(root, path),
  });
}

/**
 * Writes the files of several owners, each owner's all or none. Every file is staged before the first rename.
 * When one fails, `drop` is told, and answers with the owners that may still be written; the others are put back.
 */
export async function writeTogether<Owner>(
  writes: ReadonlyMap<Owner, readonly FileWrite[]>,
  drop: (owner: Owner, path: string, thrown: unknown) => ReadonlySet<Owner>,
): Promise<void> {
  let allowed: ReadonlySet<Owner> = new Set(writes.keys());
  const staged: { owner: Owner; path: string; file: StagedFile }[] = [];
  for (const [owner, files] of writes) {
    for (const { path, bytes } of files) {
      try {
        if (allowed.has(owner)) staged.push({ owner, path, file: new StagedFile(path, bytes) });
      } catch (thrown) {
        allowed = drop(owner, path, thrown);
      }
    }
  }

  // Read before the first rename, so that the renames follow each other as closely as they can.
  const olds = staged.map(({ path }, i) => (i < staged.length - 1 ? readIfThere(path) : undefined));
  const replaced: number[] = [];
  for (const [i, { owner, path, file }] of staged.entries()) {
    try {
      if (!allowed.has(owner)) file.discard();
      else {
        await file.commit();
        replaced.push(i);
      }
    } catch (thrown) {
      allowed = drop(owner, path, thrown);
    }
  }
  for (const i of replaced.filter((at) => !allowed.has(staged[at]!.owner))) {
    const [{ owner, path }, old] = [staged[i]!, olds[i]];
    try {
      if (old) await writeAtomically(path, old);
      else rmSync(path);
    } catch (thrown) {
      drop(owner, path, thrown);
    }
  }
}
