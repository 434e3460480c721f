// What a code folder holds now, as its files' headers tell it.
import { join } from 'node:path';
import { identityOf } from '../../files/file-system.js';
import { Folders } from '../../files/folders.js';
import { pathKey } from '../../model/paths.js';
import type { PlannedCode } from '../../plan/planned.js';
import type { Ledger } from '../ledger.js';
import type { CodeOnDisk } from '../model.js';
import { type Header, nameInHeader, readHeader } from './header.js';

export class CodeFolder {
  private readonly folders = new Folders();
  /** By path. A file is read again only when its hash has changed. */
  private readonly headers = new Map<string, { hash: string; header: Header }>();

  constructor(private readonly ledger: Ledger) {}

  /** The files that we once wrote, and that are not among the `wanted` paths. */
  strays(code: PlannedCode, wanted: readonly string[]): string[] {
    const paths = new Set(wanted);
    const others = this.list(code).filter(({ path }) => !paths.has(path));
    const twins = new Map(others.length > 0 ? wanted.map((path) => [pathKey(path), path]) : []);
    return others.flatMap(({ name, path }) => {
      if (!this.headerOf(name, path)?.isOurs) return [];
      // Where case does not count, the old name of a renamed type is the new one's file.
      const twin = twins.get(pathKey(path));
      return twin !== undefined && this.ledger.look(twin).hash && identityOf(twin) === identityOf(path) ? [] : path;
    });
  }

  /** Which layouts the code on disk reads. */
  survey(code: PlannedCode): CodeOnDisk {
    const headers = this.list(code).map(({ name, path }) => this.headerOf(name, path));
    // An edited file still reads its data, but a file that is ours has the last word.
    const layouts = new Map(
      headers
        .toSorted((a, b) => Number(a?.isOurs ?? false) - Number(b?.isOurs ?? false))
        .flatMap((header) => header?.layouts ?? []),
    );
    return {
      layoutOf: (file) => layouts.get(nameInHeader(file)),
      isForeign: layouts.size === 0 && !headers.includes(undefined),
      isEmpty: headers.length === 0,
    };
  }

  /** It is undefined if the file cannot be read. */
  private headerOf(name: string, path: string): Header | undefined {
    const known = this.headers.get(path);
    if (known && known.hash === this.ledger.look(path).hash) return known.header;
    const { found, bytes } = this.ledger.read(path);
    if (!bytes) return undefined;
    const header = readHeader(name, bytes);
    this.headers.set(path, { hash: found.hash!, header });
    return header;
  }

  private list({ folder, extension, otherFolders }: PlannedCode): { name: string; path: string }[] {
    const seen = new Set<string>();
    const walk = (path: string, prefix: string): { name: string; path: string }[] => {
      const listing = otherFolders.includes(path) ? undefined : this.folders.list(path);
      if (!listing || seen.has(listing.identity)) return [];
      seen.add(listing.identity);
      return [
        ...listing.files.flatMap((file) =>
          file.endsWith(extension) ? { name: prefix + file, path: join(path, file) } : [],
        ),
        ...listing.folders.flatMap((below) =>
          below.startsWith('.') || below === 'node_modules' ? [] : walk(join(path, below), `${prefix}${below}/`),
        ),
      ];
    };
    return walk(folder, '');
  }
}
