import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFolderOf, openCacheFolder } from '../config/load.js';
import type { Remembered } from '../files/file-memo.js';
import { digest } from '../model/digest.js';
import { BUILD_ID } from '../model/package.js';
import { pathKey } from '../model/paths.js';
import type { Project } from '../model/project.js';
import { clearTempFiles, readIfThere, writeAtomically } from '../write/atomic.js';
import type { StoredLedger } from './ledger.js';
import type { Book } from '../plan/books.js';
import type { StoredColumns } from './versions.js';

/** What one run leaves for the next: hashes, ids and diagnostics. The outputs on disk are the data. */
export interface Memory extends StoredLedger {
  books: [string, Remembered<Book>][];
  columns: StoredColumns;
  /** The changed files that `afterBuild` has not yet taken without failing. */
  owed: string[];
  /** A digest of the defined types with which `afterBuild` last passed. */
  types?: string;
}

export const blankMemory = (): Memory => ({ books: [], found: [], entries: [], columns: [], owed: [] });

/** One file for each config. Its first line seals the rest, so a damaged one or another version's is simply not used. */
export class Cache {
  private readonly name: string;
  private seal?: string;

  constructor(private readonly project: Project) {
    this.name = `build-${project.id}.cache`;
  }

  read(name = this.name): Memory {
    const bytes = readIfThere(join(cacheFolderOf(this.project.root), name));
    const end = bytes?.indexOf('\n') ?? -1;
    const [seal, body] = [bytes?.toString('latin1', 0, end), bytes?.subarray(end + 1)];
    if (!body || seal !== this.sealOf(body)) return blankMemory();
    if (name === this.name) this.seal = seal;
    return JSON.parse(body.toString()) as Memory;
  }

  /** The outputs of the other configs and commands that are run here, by `pathKey`. */
  othersFiles(): Set<string> {
    try {
      const names = readdirSync(cacheFolderOf(this.project.root)).filter(
        (name) => /^build-.*\.cache$/.test(name) && name !== this.name,
      );
      return new Set(
        names.flatMap((name) =>
          this.read(name).entries.flatMap(([, { artifact }]) => artifact.files.map(({ path }) => pathKey(path))),
        ),
      );
    } catch {
      return new Set();
    }
  }

  async write(memory: Memory): Promise<void> {
    const body = JSON.stringify(memory);
    const seal = this.sealOf(body);
    const folder = seal === this.seal ? undefined : openCacheFolder(this.project.root);
    if (folder === undefined) return;
    clearTempFiles(folder);
    try {
      await writeAtomically(join(folder, this.name), `${seal}\n${body}`);
      this.seal = seal;
    } catch {
      // Without a cache the next run is only slower.
    }
  }

  private sealOf(body: string | Uint8Array): string {
    return digest(BUILD_ID, this.project.root, body);
  }
}
