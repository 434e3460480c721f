import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Diagnostic, error, ReasonError, reasonOf, systemCodeOf } from '../model/diagnostic.js';
import { shownPath } from '../model/paths.js';
import { m, withContext } from '../words/message.js';

/** The leading dot keeps Unity and Godot from importing it. */
const TEMP_NAME = /^\.xlsx2json-(\d+)-\w+\.tmp$/;
/** Windows refuses a rename while the game, an editor or a virus scanner has the target open. */
const BUSY = new Set(['EPERM', 'EBUSY', 'EACCES']);
const READ_ONLY = 'READ_ONLY';
const RENAME_DELAYS = [10, 20, 40, 80, 160, 320];
/** No build keeps a staged file this long, so its process id must have passed to another program. */
const ABANDONED_AFTER = 10 * 60_000;

/** New content that lies whole beside its target, one rename away from replacing it. */
export class StagedFile {
  /** Windows refuses to replace such a file. Other systems go by its folder. */
  readonly wasReadOnly: boolean;
  private readonly target: string;
  private readonly temp: string;

  constructor(path: string, bytes: Uint8Array | string) {
    const old = fs.statSync(path, { throwIfNoEntry: false });
    if (old?.isDirectory()) throw Object.assign(new ReasonError(m('write.isFolder')), { code: 'EISDIR' });
    this.wasReadOnly = old !== undefined && (old.mode & 0o222) === 0;
    // Through a symbolic link, and not over it.
    this.target = old ? fs.realpathSync(path) : path;
    this.temp = join(dirname(this.target), `.xlsx2json-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
    fs.mkdirSync(dirname(this.target), { recursive: true });
    try {
      fs.writeFileSync(this.temp, bytes, { flag: 'wx', mode: old && (old.mode & 0o777) | 0o200 });
    } catch (thrown) {
      this.discard();
      throw thrown;
    }
  }

  async commit(): Promise<void> {
    for (let attempt = 0; ; attempt++) {
      try {
        return fs.renameSync(this.temp, this.target);
      } catch (thrown) {
        const isBusy = BUSY.has(systemCodeOf(thrown));
        if (!isBusy || this.wasReadOnly || attempt === RENAME_DELAYS.length) {
          this.discard();
          throw isBusy && this.wasReadOnly
            ? Object.assign(new ReasonError(m('write.readOnly')), { code: READ_ONLY })
            : thrown;
        }
        await sleep(RENAME_DELAYS[attempt]);
      }
    }
  }

  discard(): void {
    try {
      fs.unlinkSync(this.temp);
    } catch {
      // It is gone already, or the next start clears it.
    }
  }
}

export async function writeAtomically(path: string, bytes: Uint8Array | string): Promise<void> {
  await new StagedFile(path, bytes).commit();
}

export function readIfThere(path: string): Buffer | undefined {
  try {
    return fs.readFileSync(path);
  } catch {
    return undefined;
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (thrown) {
    return systemCodeOf(thrown) === 'EPERM';
  }
}

/** Removes what a killed process had staged in a folder. What a running one has staged stays. */
export function clearTempFiles(folder: string): void {
  try {
    for (const name of fs.readdirSync(folder)) {
      const pid = TEMP_NAME.exec(name)?.[1];
      const path = join(folder, name);
      if (pid && (!isRunning(Number(pid)) || Date.now() - fs.statSync(path).mtimeMs > ABANDONED_AFTER)) fs.rmSync(path);
    }
  } catch {
    // A folder that is not there yet has nothing to clear, and one that we may not change is reported on writing.
  }
}

const REASONS = new Map([
  ['ENOSPC', m('write.diskFull')],
  ['EDQUOT', m('write.quotaUsedUp')],
  ['EACCES', m('write.folderNotWritable')],
  ['EROFS', m('write.folderNotWritable')],
  ['EPERM', m('write.notPermitted')],
  ['EBUSY', m('write.inUse')],
  ['EISDIR', m('write.isFolder')],
  ['ENOTDIR', m('write.folderIsFile')],
  ['EEXIST', m('write.folderIsFile')],
]);

export function writeFault(root: string, path: string, thrown: unknown): Diagnostic {
  const code = systemCodeOf(thrown);
  if (code === READ_ONLY)
    return error('write-failed', m('write.failed', { reason: m('write.readOnly') }), m('write.readOnlyHint'), {
      file: shownPath(root, path),
    });
  const known = REASONS.get(code);
  const reason = known ? withContext(known, code) : reasonOf(thrown);
  return error('write-failed', m('write.failed', { reason }), m('write.retryHint'), {
    file: shownPath(root, path),
  });
}
