import { parentPort } from 'node:worker_threads';
import { JobRunner } from './runner.js';
import { type Job, packed } from '../convert/job.js';

const runner = new JobRunner();

async function answer(job: Job): Promise<void> {
  const results = await runner.run(job);
  // Small buffers are slices of a pool, which has to stay here.
  const large = results
    .flatMap(({ outputs }) => outputs.map(({ bytes }) => bytes))
    .filter((bytes) => bytes.length > Buffer.poolSize);
  parentPort!.postMessage(
    results.map(packed),
    large.map(({ buffer }) => buffer as ArrayBuffer),
  );
}

// The pool matches answers to jobs by their order.
let previous = Promise.resolve();
parentPort!.on('message', (job: Job) => {
  previous = previous.then(() => answer(job));
});
