import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pathKey } from '../model/paths.js';
import { FileMemo, statOf } from './file-memo.js';

export interface Listing {
  /** Tells a folder from another of the same name, and from itself reached again through a link. */
  identity: string;
  files: string[];
  folders: string[];
}

/** Folder listings, read again only when the folder has changed. What it holds is what the daemon watches. */
export class Folders {
  readonly memo = new FileMemo<Listing | undefined>();

  list(folder: string): Listing | undefined {
    return this.memo.get(folder, (stats) => {
      if (!stats?.isDirectory()) return undefined;
      const listing: Listing = {
        identity: `${stats.dev} ${stats.ino || folder} ${stats.birthtimeMs}`,
        files: [],
        folders: [],
      };
      try {
        for (const entry of readdirSync(folder, { withFileTypes: true })) {
          const isFolder = entry.isSymbolicLink()
            ? statOf(join(folder, entry.name))?.isDirectory()
            : entry.isDirectory();
          listing[isFolder ? 'folders' : 'files'].push(entry.name);
        }
      } catch {
        return undefined;
      }
      return listing;
    });
  }

  kindOf(path: string): 'file' | 'folder' | undefined {
    const stats = statOf(path);
    return stats && (stats.isDirectory() ? 'folder' : 'file');
  }

  /** A path as the disk spells it, which may be in another case or Unicode form. Nothing, if it is not there. */
  find(path: string): string | undefined {
    const [parent, wanted] = [dirname(path), basename(path)];
    const isThere = this.kindOf(path) !== undefined;
    if (parent === path) return isThere ? path : undefined;
    const folder = this.kindOf(parent) ? parent : this.find(parent);
    const listing = folder === undefined ? undefined : this.list(folder);
    // Even where the disk ignores case, as `{book}` has to be the same on every system.
    const names = listing ? [...listing.files, ...listing.folders] : [];
    const name = names.includes(wanted) ? wanted : names.find((found) => pathKey(found) === pathKey(wanted));
    return name === undefined ? (isThere ? path : undefined) : join(folder!, name);
  }
}
