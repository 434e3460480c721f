import { join } from 'node:path';
import type { Problem } from '../model/diagnostic.js';
import { ensure } from '../model/json.js';
import { pathKey, resolvePath } from '../model/paths.js';
import { didYouMean } from '../model/suggest.js';
import { show } from '../model/text.js';
import type { Folders, Listing } from './folders.js';

/** Checks `x-asset` values against folder listings, because asking the disk would forgive case on Windows and macOS. */
export class Assets {
  private readonly listings = new Map<string, Listing | undefined>();
  private readonly names = new Map<string[], Map<string, string>>();

  constructor(
    private readonly root: string,
    private readonly folders: Folders,
  ) {}

  check(base: string, value: string, suggest: boolean): Problem | undefined {
    const refuse = (why: string, hint: string): Problem => ({
      code: 'missing-asset',
      message: `${show(value)} ${why}`,
      hint,
    });
    const steps = value.split('/').filter((step) => step !== '.');
    if (value.includes('\\'))
      return refuse('has a backslash, which only Windows reads as a folder mark', 'Use / in its place.');
    if (steps.length === 0 || steps.includes('..') || steps.includes(''))
      return refuse(`is not a path inside ${base}`, 'Type the path from that folder on.');

    let folder = resolvePath(this.root, base);
    for (const [i, step] of steps.entries()) {
      if (!this.listings.has(folder)) this.listings.set(folder, this.folders.list(folder));
      const entries = this.listings.get(folder)?.[i === steps.length - 1 ? 'files' : 'folders'] ?? [];
      const found = this.byName(entries).get(step.normalize('NFC'));
      if (found === undefined) {
        const twin = entries.find((name) => pathKey(name) === pathKey(step));
        if (twin)
          return refuse(
            `differs in letter case from ${show(twin)} in ${base}`,
            'Type it in the same case: phones and consoles tell the two apart.',
          );
        return refuse(
          `is not a file in ${base}`,
          `${suggest ? didYouMean(step, entries) : ''}Add the file, or correct its name.`,
        );
      }
      folder = join(folder, found);
    }
    return undefined;
  }

  private byName(entries: string[]): Map<string, string> {
    return ensure(this.names, entries, () => new Map(entries.map((name) => [name.normalize('NFC'), name])));
  }
}
