import fs from 'node:fs';
import { afterwards } from './cleanup.js';

/** Has the system refuse one path, as Windows does while a file is open. Gives the way to end that. */
export function refuse(method: 'readFileSync' | 'readdirSync' | 'renameSync', path: string, code: string) {
  const real: any = fs[method];
  const release = () => void (fs[method] = real);
  fs[method] = ((...args: unknown[]) => {
    if (args.slice(0, 2).includes(path)) throw Object.assign(new Error(`${code}: refused`), { code });
    return real(...args);
  }) as any;
  afterwards(release);
  return release;
}
