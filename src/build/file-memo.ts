import { type Stats, statSync } from 'node:fs';

/** A second write within one tick of the file system's clock leaves the same times. FAT and some shares tick in seconds. */
const FINE_TICK = 16;
const COARSE_TICK = 2000;

export interface Remembered<T> {
  stamp: string;
  /** Whether an equal stamp proves that the content is the same. */
  sure: boolean;
  value: T;
}

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** The change time is in it because no program can set that back, as a copy or a checkout does the mtime. */
function stampOf(stats: Stats | undefined): string {
  return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : '';
}

function isSure(stats: Stats | undefined): boolean {
  return !stats || Math.abs(Date.now() - stats.mtimeMs) > (stats.ctimeMs % 1000 === 0 ? COARSE_TICK : FINE_TICK);
}

/** Remembers what was learnt from files for as long as they stay the same. */
export class FileMemo<T> {
  readonly entries: Map<string, Remembered<T>>;
  private readonly used = new Set<string>();

  constructor(entries: Iterable<[string, Remembered<T>]> = []) {
    this.entries = new Map(entries);
  }

  get(path: string, read: (stats: Stats | undefined, old: T | undefined) => T): T {
    // The stamp comes first: a write in between then makes the entry look old, not new.
    const stats = statOf(path);
    const stamp = stampOf(stats);
    const known = this.entries.get(path);
    this.used.add(path);
    if (known?.sure && known.stamp === stamp) return known.value;
    const sure = isSure(stats);
    const value = read(stats, known?.value);
    this.entries.set(path, { stamp, sure, value });
    return value;
  }

  /** What was last learnt, without a look at the file. */
  peek(path: string): Remembered<T> | undefined {
    this.used.add(path);
    return this.entries.get(path);
  }

  /** Makes the next `get` read the file, whatever its stamp. */
  doubt(path: string): void {
    const known = this.entries.get(path);
    if (known) known.sure = false;
  }

  mayHaveChanged(path: string): boolean {
    const known = this.entries.get(path);
    return known !== undefined && (!known.sure || known.stamp !== stampOf(statOf(path)));
  }

  /** Forgets the files that nobody has asked for since the last sweep. */
  sweep(): void {
    for (const path of this.entries.keys()) if (!this.used.has(path)) this.entries.delete(path);
    this.used.clear();
  }
}
