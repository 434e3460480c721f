import type { Report } from '../model/report.js';

/** A running daemon, as the library's users see it. */
export interface Watcher {
  /** Every output and every problem, as they are now. */
  readonly report: Report<string>;
  /** The first build's report comes too, right after `watch` has resolved. */
  on(event: 'build', listener: (report: Report<string>) => void): this;
  once(event: 'build', listener: (report: Report<string>) => void): this;
  off(event: 'build', listener: (report: Report<string>) => void): this;
  /** Ends when nothing more will be written. It may be called again. */
  close(): Promise<void>;
}
