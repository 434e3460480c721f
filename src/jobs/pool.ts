import { availableParallelism } from 'node:os';
import { setImmediate as breathe } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { error, ReasonError, reasonOf } from '../model/diagnostic.js';
import { packageFile } from '../model/package.js';
import { JobRunner, placeOfTable } from './runner.js';
import { failedResult, type Job, type Packed, type TableResult, unpacked } from '../convert/job.js';
import { m } from '../words/message.js';

/** More threads than this only contend for memory. */
const MOST_WORKERS = 8;
/** An idle worker holds tens of megabytes, and a new one costs a twentieth of a second. */
const IDLE_LIFE = 20_000;
/** This thread cannot hand out jobs while it converts, so a worker is sent up to this many at a time. */
const MOST_SENT = 3;

/** Where a job may run: on this thread, in a worker, or on whichever is free first. */
export type Queue = 'here' | 'worker' | 'either';

interface Request {
  jobOf: () => Job;
  queue: Queue;
  resolve: (results: TableResult[]) => void;
  reject: (thrown: unknown) => void;
}

interface Thread {
  worker: Worker;
  /** The jobs that it has not answered yet. It runs them in this order. */
  sent: { request: Request; job: Job }[];
  idleTimer?: NodeJS.Timeout;
}

function stoppedResults({ tables }: Job, reason: unknown): TableResult[] {
  const message = m('engine.workerStopped', { reason: reasonOf(reason) });
  const hint = m('engine.workerStoppedHint');
  return tables.map((spec) => failedResult([error('worker-failed', message, hint, placeOfTable(spec))]));
}

/** Queues jobs for this thread or for workers. The queues are separate, so a small save never waits for a huge one. */
export class Pool {
  readonly runner = new JobRunner();
  readonly size = Math.min(availableParallelism(), MOST_WORKERS);
  private readonly queues: Record<Queue, Request[]> = { here: [], worker: [], either: [] };
  private readonly threads = new Set<Thread>();
  private isConverting = false;
  private closed = false;

  constructor(private readonly script = packageFile('dist', 'worker.js')) {}

  /** A transform may wait for anything, so its job is `unqueued`, and no other waits with it. */
  async run(jobOf: () => Job, queue: Queue | 'unqueued'): Promise<TableResult[]> {
    if (queue === 'unqueued') return this.runner.run(jobOf());
    return new Promise((resolve, reject) => {
      this.queues[queue].push({ jobOf, queue, resolve, reject });
      this.dispatch();
    });
  }

  /** Starts a worker ahead of its first job, so that it loads while this thread is still planning. */
  warmUp(): void {
    if (this.closed || this.size === 1 || this.threads.size > 0) return;
    try {
      this.startThread();
    } catch {
      // The first job that needs a worker will report why none can start.
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    this.dispatch();
    await Promise.all([...this.threads].map((thread) => this.retire(thread)));
  }

  private dispatch(): void {
    const { here, worker, either } = this.queues;
    if (this.closed) for (const request of [...worker.splice(0), ...either.splice(0)]) this.send(request);
    const own = this.isConverting ? undefined : (here.shift() ?? either.shift());
    if (own) void this.runHere(own);
    while (worker.length > 0 && this.busyThreads().length < this.size) this.send(worker.shift()!);
    while (either.length > 0 && this.busyThreads().length < this.size - 1) this.send(either.shift()!);
    // The last jobs stay in the queue, so that they do not wait behind another while some thread is idle.
    for (let depth = 1; depth < MOST_SENT; depth++)
      for (const thread of this.busyThreads())
        if (thread.sent.length === depth && thread.sent[0]!.request.queue === 'either')
          if (either.length > this.size * depth) this.send(either.shift()!, thread);
  }

  private busyThreads(): Thread[] {
    return [...this.threads].filter(({ sent }) => sent.length > 0);
  }

  private async runHere({ jobOf, resolve, reject }: Request): Promise<void> {
    this.isConverting = true;
    try {
      await breathe();
      resolve(await this.runner.run(jobOf()));
    } catch (thrown) {
      reject(thrown);
    }
    this.isConverting = false;
    this.dispatch();
  }

  /** Sends a job to a busy worker if one is given, and else to an idle or a new one. */
  private send(request: Request, busy?: Thread): void {
    let job: Job | undefined;
    try {
      job = request.jobOf();
      if (this.closed) throw new ReasonError(m('engine.buildCancelled'));
      const thread = busy ?? [...this.threads].find(({ sent }) => sent.length === 0) ?? this.startThread();
      thread.worker.postMessage(job);
      thread.sent.push({ request, job });
      thread.worker.ref();
      clearTimeout(thread.idleTimer);
    } catch (thrown) {
      if (job) request.resolve(stoppedResults(job, thrown));
      else request.reject(thrown);
    }
  }

  private startThread(): Thread {
    // The host's own flags, such as --eval or a loader, are not meant for our script.
    const worker = new Worker(this.script, { execArgv: [] });
    const thread: Thread = { worker, sent: [] };
    let failure: unknown;
    worker.on('message', (results: Packed[]) => this.receive(thread, results));
    worker.on('error', (thrown) => {
      failure = thrown;
      void this.retire(thread);
    });
    worker.on('exit', (code) => this.recover(thread, failure ?? new ReasonError(m('engine.workerExited', { code }))));
    worker.unref();
    this.threads.add(thread);
    return thread;
  }

  private receive(thread: Thread, results: Packed[]): void {
    thread.sent.shift()?.request.resolve(results.map(unpacked));
    this.dispatch();
    if (thread.sent.length > 0 || !this.threads.has(thread)) return;
    thread.worker.unref();
    thread.idleTimer = setTimeout(() => void this.retire(thread), IDLE_LIFE).unref();
  }

  /** When a worker ends, only the job that it was running fails. The others go back to their queue. */
  private recover(thread: Thread, reason: unknown): void {
    void this.retire(thread);
    const [running, ...waiting] = thread.sent.splice(0);
    running?.request.resolve(stoppedResults(running.job, reason));
    this.queues.either.unshift(...waiting.map(({ request }) => request));
    this.dispatch();
  }

  private async retire(thread: Thread): Promise<void> {
    clearTimeout(thread.idleTimer);
    if (this.threads.delete(thread)) await thread.worker.terminate();
  }
}
