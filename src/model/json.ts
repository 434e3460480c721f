export type Scalar = string | number | boolean;
export type Json = Scalar | null | Json[] | JsonObject;
export interface JsonObject {
  [key: string]: Json;
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isScalar(value: unknown): value is Scalar {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean';
}

/** Reads a member without falling through to `constructor` and the rest of the prototype. */
export function getOwn(parent: Json | undefined, step: string | number): Json | undefined {
  if (Array.isArray(parent)) return typeof step === 'number' ? parent[step] : undefined;
  return isObject(parent) && Object.hasOwn(parent, step) ? parent[step] : undefined;
}

/** Sets a member; plain assignment would take `__proto__` as an order to change the prototype. */
export function setOwn(parent: JsonObject, key: string, value: Json): void {
  if (key !== '__proto__') parent[key] = value;
  else Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true });
}

export function getPath(root: Json | undefined, path: readonly (string | number)[]): Json | undefined {
  let value = root;
  for (const step of path) value = getOwn(value, step);
  return value;
}

/** The records of a table, whether it is keyed or a list. */
export function recordsOf(data: Json | undefined): Json[] {
  if (Array.isArray(data)) return data;
  return isObject(data) ? Object.values(data) : [];
}

/** Deep equality in which the order of an object's keys does not count. */
export function sameJson(a: Json | undefined, b: Json | undefined): boolean {
  if (a === b) return true;
  if (Array.isArray(a)) return Array.isArray(b) && a.length === b.length && a.every((item, i) => sameJson(item, b[i]));
  if (!isObject(a) || !isObject(b)) return false;
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => sameJson(a[key], getOwn(b, key)));
}

export function parseJson(text: string): Json {
  return JSON.parse(text) as Json;
}

/** The value under a key, made on first use. */
export function ensure<K, V>(
  map: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}

/** Every key and plain value in some data, as text. */
export function scalarsIn(data: Json | undefined, found: string[] = []): string[] {
  if (isScalar(data)) found.push(String(data));
  if (isObject(data)) for (const key in data) found.push(key);
  for (const member of recordsOf(data)) scalarsIn(member, found);
  return found;
}

/** Every plain value in some data, with its path. */
export function* leavesOf(data: Json, path: (string | number)[] = []): Generator<[(string | number)[], Scalar]> {
  if (isScalar(data)) yield [path, data];
  else if (data !== null)
    for (const [step, child] of Array.isArray(data) ? data.entries() : Object.entries(data))
      yield* leavesOf(child, [...path, step]);
}
