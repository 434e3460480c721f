import { isObject, type Json, type JsonObject, setOwn } from '../model/json.js';

const CHUNK = 4096;

/** How many bytes two buffers share at their start, or at their end. Whole chunks only, which is near enough. */
function shared(a: Buffer, b: Buffer, most: number, atEnd: boolean): number {
  const chunkOf = (bytes: Buffer, at: number): Buffer =>
    atEnd ? bytes.subarray(bytes.length - at - CHUNK, bytes.length - at) : bytes.subarray(at, at + CHUNK);
  let size = 0;
  while (size + CHUNK <= most && chunkOf(a, size).equals(chunkOf(b, size))) size += CHUNK;
  return size;
}

/**
 * Parses `old`, given the `bytes` that `data` is written as. A save changes few records, so those before and after
 * them are taken from `data` and not parsed. Nothing, where that saves no work or the rest does not parse.
 */
export function parseNear(old: Buffer, bytes: Buffer, data: Json, indent: number): Json | undefined {
  const members = Array.isArray(data) ? data : isObject(data) ? Object.entries(data) : [];
  // Only a member of the top level starts a line with just this indent and this sign.
  const opener = Buffer.from(`,\n${' '.repeat(indent)}${Array.isArray(data) ? '{' : '"'}`);
  const commas: number[] = [];
  for (let at = bytes.indexOf(opener); at >= 0; at = bytes.indexOf(opener, at + 1)) commas.push(at);
  if (indent === 0 || commas.length !== members.length - 1) return undefined;

  const most = Math.min(old.length, bytes.length);
  const head = shared(old, bytes, most, false);
  const tail = shared(old, bytes, most - head, true);
  const [first, last] = [commas.findLastIndex((at) => at < head), commas.findIndex((at) => at >= bytes.length - tail)];
  if (first < 0 && last < 0) return undefined;
  const [open, close] = Array.isArray(data) ? '[]' : '{}';
  const from = first < 0 ? 0 : commas[first]! + 1;
  const to = last < 0 ? old.length : commas[last]! + old.length - bytes.length;
  let middle: Json;
  try {
    middle = JSON.parse(`${first < 0 ? '' : open}${old.toString('utf8', from, to)}${last < 0 ? '' : close}`) as Json;
  } catch {
    return undefined;
  }
  if (Object.keys(middle!).length === 0) return undefined;
  const [before, after] = [members.slice(0, first + 1), last < 0 ? [] : members.slice(last + 1)];
  if (Array.isArray(middle)) return [...before, ...middle, ...after];
  const object: JsonObject = {};
  for (const [key, value] of [...before, ...Object.entries(middle!), ...after] as [string, Json][])
    setOwn(object, key, value);
  return object;
}
