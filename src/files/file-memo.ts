import { DISK, type FileSystem, type Stat, statOf } from './file-system.js';

export interface Remembered<T> {
  stamp: string;
  /** Whether an equal stamp proves that the content is the same. */
  sure: boolean;
  value: T;
}

/** Some files that a rescan keeps an eye on. */
export interface Watched {
  paths(): Iterable<string>;
  has(path: string): boolean;
  mayHaveChanged(path: string): boolean;
}

/** Remembers what was learnt from files for as long as they stay the same. */
export class FileMemo<T> implements Watched {
  readonly entries: Map<string, Remembered<T>>;
  private readonly used = new Set<string>();

  constructor(
    entries: Iterable<[string, Remembered<T>]> = [],
    private readonly files: FileSystem = DISK,
  ) {
    this.entries = new Map(entries);
  }

  get(path: string, read: (stat: Stat | undefined, old: T | undefined) => T): T {
    // The stamp comes first: a write in between then makes the entry look old, not new.
    const stat = statOf(this.files, path);
    const { stamp = '', isSure = true } = stat ?? {};
    const known = this.entries.get(path);
    this.used.add(path);
    if (known?.sure && known.stamp === stamp) return known.value;
    const value = read(stat, known?.value);
    this.entries.set(path, { stamp, sure: isSure, value });
    return value;
  }

  /** What was last learnt, without a look at the file. */
  peek(path: string): Remembered<T> | undefined {
    this.used.add(path);
    return this.entries.get(path);
  }

  /** Makes the next `get` read the file, whatever its stamp. */
  expire(path: string): void {
    const known = this.entries.get(path);
    if (known) known.sure = false;
  }

  paths(): Iterable<string> {
    return this.entries.keys();
  }

  has(path: string): boolean {
    return this.entries.has(path);
  }

  mayHaveChanged(path: string): boolean {
    const known = this.entries.get(path);
    return known !== undefined && (!known.sure || known.stamp !== (statOf(this.files, path)?.stamp ?? ''));
  }

  /** Forgets the files that nobody has asked for since the last time. */
  forgetUnused(): void {
    for (const path of this.entries.keys()) if (!this.used.has(path)) this.entries.delete(path);
    this.used.clear();
  }
}
