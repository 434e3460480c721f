import { isObject, type Json, type JsonObject } from '../model/json.js';

/** Small enough that a batch's text dies young; the text of a whole table would take several times its file's size. */
const RECORDS_PER_BATCH = 200;

/** The bytes of `JSON.stringify`, made a batch of records at a time. */
export function encodeJson(data: Json, indent: number, finalNewline: boolean): Buffer {
  const end = finalNewline ? '\n' : '';
  const keys = isObject(data) ? Object.keys(data) : undefined;
  const length = keys?.length ?? (Array.isArray(data) ? data.length : 0);
  if (length <= RECORDS_PER_BATCH) return Buffer.from(JSON.stringify(data, null, indent) + end);

  const closing = indent > 0 ? 2 : 1;
  const pieces: Buffer[] = [];
  for (let from = 0; from < length; from += RECORDS_PER_BATCH) {
    const to = from + RECORDS_PER_BATCH;
    const batch = keys ? pick(data as JsonObject, keys.slice(from, to)) : (data as Json[]).slice(from, to);
    const bytes = Buffer.from(JSON.stringify(batch, null, indent));
    // Each later batch opens with a comma in place of its bracket, and only the last keeps its closing one.
    if (from > 0) bytes.write(',');
    pieces.push(to < length ? bytes.subarray(0, -closing) : bytes);
  }
  return Buffer.concat([...pieces, Buffer.from(end)]);
}

function pick(object: JsonObject, keys: readonly string[]): JsonObject {
  const picked = Object.create(null) as JsonObject;
  for (const key of keys) picked[key] = object[key]!;
  return picked;
}
