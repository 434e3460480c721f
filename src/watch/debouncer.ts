/** Several files at once are a checkout or a sync, which pauses longer between files than a save does between steps. */
const BATCH_QUIET = 100;
/** A file that is quiet waits no longer than this for others that are not. */
const LONGEST_WAIT = 400;

/** Waits until each changed file has been quiet, and hands over those that changed together as one batch. */
export class Debouncer {
  /** When each file was last heard of. */
  private readonly heard = new Map<string, number>();
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly quietTime: () => number,
    private readonly flush: (paths: string[]) => void,
  ) {}

  get busy(): ReadonlySet<string> {
    return new Set(this.heard.keys());
  }

  add(path: string): void {
    this.heard.set(path, performance.now());
    this.timer ??= setTimeout(() => this.check(), this.quietTime());
  }

  has(path: string): boolean {
    return this.heard.has(path);
  }

  close(): void {
    clearTimeout(this.timer);
  }

  private check(): void {
    const now = performance.now();
    const quiet = this.heard.size > 1 ? Math.max(this.quietTime(), BATCH_QUIET) : this.quietTime();
    const times = [...this.heard.values()].toSorted((a, b) => a - b);
    const left = Math.min(times.at(-1)! + quiet, times[0]! + quiet + LONGEST_WAIT) - now;
    // Timers count whole milliseconds, and may come a fraction early.
    const ready = left >= 1 ? [] : [...this.heard].flatMap(([path, time]) => (time + quiet - now < 1 ? path : []));
    for (const path of ready) this.heard.delete(path);
    this.timer = this.heard.size > 0 ? setTimeout(() => this.check(), Math.max(left, 1)) : undefined;
    if (ready.length > 0) this.flush(ready);
  }
}
