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
    const parent = dirname(path);
    const isThere = this.kindOf(path) !== undefined;
    if (isThere || parent === path) return isThere ? path : undefined;
    const folder = this.find(parent);
    const listing = folder === undefined ? undefined : this.list(folder);
    const name =
      listing && [...listing.files, ...listing.folders].find((found) => pathKey(found) === pathKey(basename(path)));
    return name === undefined ? undefined : join(folder!, name);
  }
}
