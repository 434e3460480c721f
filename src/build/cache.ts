import { join } from 'node:path';
import { cacheFolderOf, openCacheFolder } from '../config/load.js';
import type { TableFacts } from '../convert/job.js';
import { digest } from '../model/digest.js';
import { BUILD_ID } from '../model/package.js';
import type { Project } from '../model/project.js';
import { clearTempFiles, readIfThere, writeAtomically } from '../write/atomic.js';
import type { Book } from './books.js';
import type { Written } from './disk.js';
import type { Remembered } from './file-memo.js';

/** What one run leaves for the next. It holds no data of any table: the outputs on disk are the data. */
export interface Memory {
  books: [string, Remembered<Book>][];
  outputs: [string, Remembered<string | undefined>][];
  written: [string, Written][];
  tables: [id: string, { signature: string; facts: TableFacts; columns: [string, string[]][] }][];
  code: [path: string, { signature: string; hash: string }][];
}

export const blankMemory = (): Memory => ({ books: [], outputs: [], written: [], tables: [], code: [] });

/** One file for each config. Its first line seals the rest, so a damaged one or another version's is simply not used. */
export class Cache {
  private readonly name: string;
  private seal?: string;

  constructor(private readonly project: Project) {
    this.name = `build-${project.id}.cache`;
  }

  read(): Memory {
    const bytes = readIfThere(join(cacheFolderOf(this.project.root), this.name));
    const end = bytes?.indexOf('\n') ?? -1;
    if (!bytes || end < 0) return blankMemory();
    const body = bytes.subarray(end + 1);
    this.seal = this.sealOf(body);
    if (bytes.toString('latin1', 0, end) === this.seal) return JSON.parse(body.toString()) as Memory;
    this.seal = undefined;
    return blankMemory();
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
