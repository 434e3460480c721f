import { rmdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { type Diagnostic, notice } from '../model/diagnostic.js';
import { fileOf, shownPath } from '../model/paths.js';
import { hasPlaceholder } from '../model/placeholders.js';
import { baseOfTemplate } from '../model/template.js';
import { StagedFile, writeAtomically, writeFault } from '../write/atomic.js';
import type { Decision } from './decide/decide.js';
import type { Ledger } from './ledger.js';
import type { PlannedOutput } from '../plan/planned.js';
import { m } from '../words/message.js';
import type { Artifact } from './model.js';
import { type Write, writesOf } from './writes.js';

export interface Applied {
  /** Why some subjects' files cannot be written. If there are any, the disk is as it was, and there is more to decide. */
  refused: Map<string, Diagnostic>;
  diagnostics: Diagnostic[];
}

/** Carries a decision out, all of it or none. Every file is staged before the first rename. `first` are tried before the others. */
export async function apply(
  root: string,
  decisions: readonly Decision[],
  ledger: Ledger,
  first: ReadonlySet<string>,
): Promise<Applied> {
  const refused = new Map<string, Diagnostic>();
  const refuse = ({ ids, path }: Write, thrown: unknown): void => {
    for (const id of ids) refused.set(id, writeFault(root, path, thrown));
  };
  const { writes, emptied } = writesOf(decisions, ledger);
  const isFirst = ({ ids }: Write): number => Number(ids.some((id) => first.has(id)));
  const staged = writes
    .toSorted((a, b) => isFirst(b) - isFirst(a))
    .flatMap((write) => {
      try {
        return { ...write, file: new StagedFile(write.path, write.bytes) };
      } catch (thrown) {
        refuse(write, thrown);
        return [];
      }
    });
  // Read before the first rename, so that the renames follow each other as closely as they can.
  const olds = staged.slice(0, -1).map(({ path }) => (refused.size > 0 ? undefined : ledger.read(path)));
  const renamedAt = Date.now();
  for (const [i, write] of staged.entries()) {
    const { file } = write;
    try {
      if (refused.size > 0) file.discard();
      else await file.commit();
    } catch (thrown) {
      refuse(write, thrown);
      const undo = staged.slice(0, i).map(async (done, at) => {
        const { bytes, found } = olds[at]!;
        if (bytes) await writeAtomically(done.path, bytes);
        else if (!found.fault) rmSync(done.path);
      });
      await Promise.allSettled(undo);
    }
  }
  if (refused.size > 0) return { refused, diagnostics: [] };

  for (const { path, hash, bytes } of staged) ledger.noteWritten(path, hash, bytes.length, renamedAt);
  for (const { subject, op } of decisions) {
    if (op === 'write' || op === 'keep')
      ledger.entries.set(subject.id, { name: subject.name, artifact: onceWritten(subject.artifact!) });
    if (op !== 'remove') continue;
    for (const output of subject.outputs) {
      try {
        const path = fileOf(output.path);
        if (path === output.path || emptied.has(path)) remove({ ...output, path });
      } catch (thrown) {
        refused.set(subject.id, writeFault(root, output.path, thrown));
      }
    }
    if (!refused.has(subject.id)) ledger.entries.delete(subject.id);
  }
  const hint = m('engine.wasReadOnlyHint');
  const overridden = staged
    .filter(({ file }) => file.wasReadOnly)
    .map(({ path }) =>
      notice('output-read-only', m('engine.wasReadOnly'), hint, {
        file: shownPath(root, path),
      }),
    );
  return { refused: new Map(), diagnostics: [...overridden, ...refused.values()] };
}

/** Without the data that the disk now has, so that a daemon's memory does not follow its project's size. */
function onceWritten(artifact: Artifact): Artifact {
  if (artifact.files.every(({ fresh }) => !fresh)) return artifact;
  const files = artifact.files.map(({ fresh: _written, ...file }) => file);
  return { ...artifact, files, json: artifact.facts.isPartial ? artifact.json : undefined };
}

/** Removes a file, and the folders that were made for it if they are empty now. Their companions go with them. */
function remove({ path, template, companion, base }: PlannedOutput): void {
  const removeCompanion = (of: string): void => {
    if (companion !== undefined) rmSync(of + companion, { force: true });
  };
  rmSync(path, { force: true });
  const top = base ?? (template !== undefined && hasPlaceholder(template) ? baseOfTemplate(template) : path);
  try {
    removeCompanion(path);
    for (let folder = dirname(path); folder.length > top.length; folder = dirname(folder)) {
      rmdirSync(folder);
      removeCompanion(folder);
    }
  } catch {
    // Something else is in it.
  }
}
