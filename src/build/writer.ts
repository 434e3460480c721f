import { rm } from 'node:fs/promises';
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

type Drop<Owner> = (owner: Owner, path: string, thrown: unknown) => ReadonlySet<Owner>;

/**
 * Writes the files of several owners, each owner's all or none. Every file is staged before the first rename.
 * When one fails, `drop` is told, with the disk as it was before, and answers with the owners that may still be written.
 */
export async function writeTogether<Owner>(
  writes: ReadonlyMap<Owner, readonly FileWrite[]>,
  drop: Drop<Owner>,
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
  for (const { owner, file } of staged) if (!allowed.has(owner)) file.discard();

  const ready = staged.filter(({ owner }) => allowed.has(owner));
  // Read before the first rename, so that the renames follow each other as closely as they can.
  const olds = ready.slice(0, -1).map(({ path }) => readIfThere(path));
  for (const [i, { owner, path, file }] of ready.entries()) {
    try {
      await file.commit();
    } catch (thrown) {
      for (const later of ready.slice(i + 1)) later.file.discard();
      await Promise.allSettled(
        ready.slice(0, i).map((done, at) => (olds[at] ? writeAtomically(done.path, olds[at]) : rm(done.path))),
      );
      const left = drop(owner, path, thrown);
      return writeTogether(new Map([...writes].filter(([other]) => left.has(other))), drop);
    }
  }
}
