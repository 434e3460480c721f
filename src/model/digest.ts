import { createHash } from 'node:crypto';

/** Tells contents apart. It guards against accidents, not attacks, so the fastest built-in hash serves. */
export function digest(...parts: readonly (string | Uint8Array)[]): string {
  const hash = createHash('sha1');
  for (const part of parts) hash.update(part);
  return hash.digest('base64url');
}
