import { failedResult, type Job, type TableResult, type TableSpec } from '../convert/job.js';
import { type BookSource, OpenBooks } from '../convert/open-books.js';
import { type Converted, toResult } from '../convert/result.js';
import { ValidatorCache } from '../convert/validator-cache.js';
import { ANY_FORMAT, frontEndOf } from '../front-ends/registry.js';
import { diagnosticOf, type Place } from '../model/diagnostic.js';

/** Runs jobs on one thread: each table is converted and encoded by its own front end. */
export class JobRunner {
  readonly validators = new ValidatorCache();

  async run(job: Job): Promise<TableResult[]> {
    const books = new OpenBooks(job.files);
    const results: TableResult[] = [];
    for (const spec of job.tables) {
      try {
        await books.prepare(spec);
        results.push(await toResult(spec, await this.convert(spec, books), job.mostChanges, ANY_FORMAT));
      } catch (thrown) {
        results.push(failedResult([diagnosticOf(thrown, placeOfTable(spec))]));
      }
    }
    return results;
  }

  async convert(spec: TableSpec, books: BookSource): Promise<Converted> {
    return frontEndOf(spec.recipe).convert(spec, books, this.validators);
  }
}

export function placeOfTable({ sources: [first] }: TableSpec): Place {
  return first ? { file: first.file, sheet: first.sheet } : {};
}
