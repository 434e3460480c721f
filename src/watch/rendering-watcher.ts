import { EventEmitter } from 'node:events';
import { renderReport, type Report } from '../model/report.js';
import type { Language } from '../words/render.js';
import type { Daemon } from './daemon.js';
import type { Watcher } from './watcher.js';

/** Hands on the daemon's reports with their messages in one language. */
export class RenderingWatcher extends EventEmitter<{ build: [Report<string>] }> implements Watcher {
  private readonly rendered = new WeakMap<Report, Report<string>>();

  constructor(
    private readonly daemon: Daemon,
    private readonly language?: Language,
  ) {
    super();
    daemon.on('build', (report) => this.emit('build', renderReport(report, language)));
  }

  get report(): Report<string> {
    const { report } = this.daemon;
    if (!this.rendered.has(report)) this.rendered.set(report, renderReport(report, this.language));
    return this.rendered.get(report)!;
  }

  close(): Promise<void> {
    return this.daemon.close();
  }
}
