import { parentPort } from 'node:worker_threads';
import { Converter } from './converter.js';
import { type Job, packed } from './job.js';

const converter = new Converter();

async function answer(job: Job): Promise<void> {
  const results = await converter.run(job);
  // Small buffers are slices of a pool, which has to stay here.
  const large = results
    .flatMap(({ outputs }) => outputs.map(({ bytes }) => bytes))
    .filter((bytes) => bytes.length > Buffer.poolSize);
  parentPort!.postMessage(
    results.map(packed),
    large.map(({ buffer }) => buffer as ArrayBuffer),
  );
}

parentPort!.on('message', (job: Job) => void answer(job));
