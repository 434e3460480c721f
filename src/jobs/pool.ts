import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { setImmediate as breathe } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import type PQueue from 'p-queue';
import { error, messageOf } from '../model/diagnostic.js';
import { packageFile } from '../model/package.js';
import { t } from '../words/phrase.js';
import { JobRunner, placeOfTable } from './runner.js';
import { failedResult, type Job, type Packed, type TableResult, unpacked } from '../convert/job.js';

/** More threads than this only contend for memory. */
const MOST_WORKERS = 8;
/** An idle worker holds tens of megabytes, and a new one costs a twentieth of a second. */
const IDLE_LIFE = 20_000;

/** Queues jobs for this thread or for workers. The two queues are apart, so a small save never waits for a huge one. */
export class Pool {
  readonly runner = new JobRunner();
  readonly size = Math.min(availableParallelism(), MOST_WORKERS);
  private queues?: Promise<{ here: PQueue; away: PQueue }>;
  private readonly workers = new Set<Worker>();
  private readonly idle = new Map<Worker, NodeJS.Timeout>();
  private closed = false;

  constructor(private readonly script = packageFile('dist', 'worker.js')) {}

  /** A transform may wait for anything, so its job is `unqueued`, and no other waits with it. */
  async run(jobOf: () => Job, where: 'here' | 'worker' | 'unqueued'): Promise<TableResult[]> {
    const { here, away } = await (this.queues ??= import('p-queue').then(({ default: Queue }) => ({
      here: new Queue({ concurrency: 1 }),
      away: new Queue({ concurrency: this.size }),
    })));
    if (where === 'worker') return away.add(() => this.runInWorker(jobOf()));
    if (where === 'unqueued') return this.runner.run(jobOf());
    return here.add(async () => {
      await breathe();
      return this.runner.run(jobOf());
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.workers].map((worker) => this.retire(worker)));
  }

  private async runInWorker(job: Job): Promise<TableResult[]> {
    const ended = new AbortController();
    try {
      if (this.closed) throw new Error(t('the build was cancelled'));
      const worker = this.hire();
      worker.postMessage(job);
      const exit = once(worker, 'exit', ended).then(([code]) =>
        Promise.reject(new Error(t('it exited with code {0}', code))),
      );
      const [results] = (await Promise.race([once(worker, 'message', ended), exit])) as [Packed[]];
      worker.unref();
      this.idle.set(worker, setTimeout(() => void this.retire(worker), IDLE_LIFE).unref());
      return results.map(unpacked);
    } catch (thrown) {
      const message = t('The thread that converted this sheet stopped: {0}', messageOf(thrown));
      const hint = t('If it ran out of memory, split the sheet, or raise --max-old-space-size in NODE_OPTIONS.');
      return job.tables.map((spec) => failedResult([error('worker-failed', message, hint, placeOfTable(spec))]));
    } finally {
      ended.abort();
    }
  }

  private hire(): Worker {
    for (const [worker, timer] of this.idle) {
      clearTimeout(timer);
      this.idle.delete(worker);
      worker.ref();
      return worker;
    }
    // The host's own flags, such as --eval or a loader, are not meant for our script.
    const worker = new Worker(this.script, { execArgv: [] });
    worker.on('error', () => void this.retire(worker)).on('exit', () => void this.retire(worker));
    this.workers.add(worker);
    return worker;
  }

  private async retire(worker: Worker): Promise<void> {
    clearTimeout(this.idle.get(worker));
    this.idle.delete(worker);
    if (this.workers.delete(worker)) await worker.terminate();
  }
}
