import { isObject, type Json, type JsonObject } from '../model/json.js';

/** Small enough that a batch's text dies young; the text of a whole table would take several times its file's size. */
const RECORDS_PER_BATCH = 100;
const MOST_SPARE = 500_000_000;

/** The bytes of `JSON.stringify`, made a batch of records at a time. */
export function encodeJson(data: Json, indent: number, finalNewline: boolean): Buffer {
  const end = finalNewline ? '\n' : '';
  const keys = isObject(data) ? Object.keys(data) : undefined;
  const length = keys?.length ?? (Array.isArray(data) ? data.length : 0);
  if (length <= RECORDS_PER_BATCH) return Buffer.from(JSON.stringify(data, null, indent) + end);

  const closing = indent > 0 ? 2 : 1;
  let bytes = Buffer.alloc(0);
  let size = 0;
  for (let from = 0; from < length; from += RECORDS_PER_BATCH) {
    const to = Math.min(from + RECORDS_PER_BATCH, length);
    const batch = keys ? pick(data as JsonObject, keys.slice(from, to)) : (data as Json[]).slice(from, to);
    const text = JSON.stringify(batch, null, indent);
    const room = size + text.length * 3 + end.length;
    if (room > bytes.length) {
      // Sized for the rest by what has come so far. Pages that are never written to take no memory.
      const larger = Buffer.allocUnsafeSlow(
        Math.ceil(room + Math.min(((size + text.length) / to) * (length - to) * 1.25, MOST_SPARE)),
      );
      bytes.copy(larger, 0, 0, size);
      bytes = larger;
    }
    const start = size;
    size += bytes.write(text, size);
    // Each later batch opens with a comma in place of its bracket, and only the last keeps its closing one.
    if (from > 0) bytes.write(',', start);
    if (to < length) size -= closing;
  }
  return bytes.subarray(0, size + bytes.write(end, size));
}

function pick(object: JsonObject, keys: readonly string[]): JsonObject {
  const picked = Object.create(null) as JsonObject;
  for (const key of keys) picked[key] = object[key]!;
  return picked;
}
