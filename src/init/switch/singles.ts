// A file of settings may be a table's only record: one row below a header, or one column beside the names.
import { isObject } from '../../model/json.js';
import type { ExportedFile, ExportedTable } from './exports.js';
import type { Attempt } from './model.js';

const MOST_SETTINGS = 2000;

/** The file as a table of one record, if it could be that. */
export function asSingle(file: ExportedFile): ExportedTable | undefined {
  const record = file.data;
  if (!isObject(record)) return undefined;
  const fields = Object.keys(record);
  if (fields.length < 2 || fields.length > MOST_SETTINGS || fields.some((name) => /^\d+$/.test(name))) return undefined;
  return { file, wrap: [], value: [record], isColumn: false, isSingle: true, records: [record], fields };
}

const filesOf = ({ outputs }: Attempt): ExportedFile[] => outputs.map(({ exported }) => exported.file);

/** Takes the `singles` that are exact in place of the other attempts at their files. */
export function withSingles(attempts: readonly Attempt[], singles: readonly Attempt[]): Attempt[] {
  const exact = singles.filter(({ outputs }) => outputs.every(({ verdict }) => verdict.kind === 'exact'));
  const files = new Set(exact.flatMap(filesOf));
  const rest = attempts.map((attempt) => ({
    ...attempt,
    outputs: attempt.outputs.filter(({ exported }) => !files.has(exported.file)),
  }));
  return [...rest.filter(({ outputs }) => outputs.length > 0), ...exact];
}
