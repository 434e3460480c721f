import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { systemCodeOf } from '../model/diagnostic.js';

/** The leading dot keeps Unity and Godot from importing it. */
const TEMP_NAME = /^\.xlsx2json-(\d+)-\w+\.tmp$/;
/** Windows refuses a rename while the game, an editor or a virus scanner has the target open. */
const BUSY = new Set(['EPERM', 'EBUSY', 'EACCES']);
const RENAME_DELAYS = [10, 20, 40, 80, 160, 320];
/** No build keeps a staged file this long, so its process id must have passed to another program. */
const ABANDONED_AFTER = 10 * 60_000;

/** New content that lies whole beside its target, one rename away from replacing it. */
export class StagedFile {
  private readonly target: string;
  private readonly temp: string;

  constructor(path: string, bytes: Uint8Array | string) {
    const old = fs.statSync(path, { throwIfNoEntry: false });
    if (old?.isDirectory()) throw Object.assign(new Error('a folder has that name'), { code: 'EISDIR' });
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
        if (!BUSY.has(systemCodeOf(thrown)) || attempt === RENAME_DELAYS.length) {
          this.discard();
          throw thrown;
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
