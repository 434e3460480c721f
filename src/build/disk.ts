import { digest } from '../model/digest.js';
import { readIfThere } from '../write/atomic.js';
import { FileMemo, type Remembered } from './file-memo.js';

/** A file that we wrote, or found just as we would have written it. */
export interface Written {
  hash: string;
  /** For an output with placeholders: that path as the config has it, so that only its task ever removes the file. */
  owner?: string;
  table: string;
}

/** What the outputs on disk hold now, and what we last left in them. */
export class Disk {
  readonly memo: FileMemo<string | undefined>;
  readonly written: Map<string, Written>;

  constructor(remembered: Iterable<[string, Remembered<string | undefined>]>, written: Iterable<[string, Written]>) {
    this.memo = new FileMemo(remembered);
    this.written = new Map(written);
  }

  /** Nothing, if there is no such file. */
  hashOf(path: string): string | undefined {
    return this.memo.get(path, (stats) => {
      const bytes = stats && readIfThere(path);
      return bytes && digest(bytes);
    });
  }

  /** Takes note of a file that has just been put in place, without reading it back. */
  justWrote(path: string, hash: string): void {
    this.memo.doubt(path);
    this.memo.get(path, () => hash);
  }

  /** How a file differs from what we last left in it: now, or when its hash was `found`. */
  tampering(
    path: string,
    { found }: { found?: string } = { found: this.hashOf(path) },
  ): 'deleted' | 'edited' | undefined {
    const left = this.written.get(path)?.hash;
    if (left === undefined || left === found) return undefined;
    return found === undefined ? 'deleted' : 'edited';
  }
}
