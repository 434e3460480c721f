import assert from 'node:assert/strict';
import { selectSheets } from '../../src/plan/sheets.js';
import { resolveConfig } from '../../src/config/resolve.js';
import { Converter } from '../../src/convert/converter.js';
import { OpenBooks } from '../../src/convert/open-books.js';
import { renderReport, verdictOn } from '../../src/model/report.js';
import { type SheetSpec, workbook } from './workbook.js';

const converter = new Converter();

interface Options {
  file?: string;
  legacy?: boolean;
  limits?: object;
  [option: string]: unknown;
}

/** Converts all sheets of a file in memory, as one task with these options would. */
export async function convertFile(bytes: Buffer, { file = 'book.xlsx', legacy, limits, ...options }: Options = {}) {
  const tasks = [{ input: file, ...options }];
  const task = resolveConfig(legacy ? tasks : { tasks, limits }, { root: process.cwd() }).tasks[0]!;
  const books = new OpenBooks(new Map([[file, bytes]]));
  const names = books.open(file, task.recipe).sheets;
  const sources = selectSheets(task, names).chosen.map((chosen) => ({ file, ...chosen }));
  const converted = await converter.convert(
    { recipe: task.recipe, sources, outputs: [], transform: task.transform },
    books,
  );
  const { diagnostics, notices } = renderReport({ ...verdictOn(converted.diagnostics), durationMs: 0, outputs: [] });
  return {
    table: converted.table,
    data: converted.table?.data as any,
    diagnostics,
    /** `A3 Row 3 is left out` */
    notices: notices.map(({ cell, message }) => [cell, message].filter(Boolean).join(' ')),
    /** `B2 wrong-type` */
    codes: diagnostics.map(({ cell, code }) => [cell, code].filter(Boolean).join(' ')),
    /** `B2 "ten" is not a number` */
    messages: diagnostics.map(({ cell, message }) => [cell, message].filter(Boolean).join(' ')),
  };
}

export const convert = (sheet: SheetSpec, options?: Options) => convertFile(workbook({ S: sheet }), options);
export const table = (sheet: SheetSpec, options?: Options) => convert(sheet, { layout: 'table', ...options });

/** The data of a conversion that must have nothing to say. */
export async function clean(conversion: ReturnType<typeof convert>) {
  const { data, messages } = await conversion;
  assert.deepEqual(messages, []);
  return data;
}

export const listOf = (properties: object, more: object = {}) => ({
  type: 'array',
  items: { type: 'object', properties, ...more },
});
export const mapOf = (properties: object, more: object = {}) => ({
  type: 'object',
  additionalProperties: { type: 'object', properties, ...more },
});
