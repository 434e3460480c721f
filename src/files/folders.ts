import { basename, dirname, join } from 'node:path';
import { messageOf, systemCodeOf } from '../model/diagnostic.js';
import { pathKey } from '../model/paths.js';
import { FileMemo } from './file-memo.js';
import { DISK, type FileSystem, isAbsence, type Listing, type Stat, statOf } from './file-system.js';

/** Folder listings, read again only when the folder has changed. What it holds is what the daemon watches. */
export class Folders {
  readonly memo: FileMemo<Listing | undefined>;

  constructor(private readonly files: FileSystem = DISK) {
    this.memo = new FileMemo([], files);
  }

  /** Nothing, if there is no such folder. */
  list(folder: string): Listing | undefined {
    const listing = this.memo.get(folder, (stat) => {
      try {
        return stat && stat.kind !== 'file' ? this.files.list(folder) : undefined;
      } catch (thrown) {
        if (!systemCodeOf(thrown)) throw thrown;
        return isAbsence(thrown)
          ? undefined
          : { identity: folder, files: [], folders: [], fault: systemCodeOf(thrown) || messageOf(thrown) };
      }
    });
    // A share may come back without any change to the folder.
    if (listing?.fault) this.memo.expire(folder);
    return listing;
  }

  kindOf(path: string): Stat['kind'] | undefined {
    return statOf(this.files, path)?.kind;
  }

  /** The folders that were listed and can be watched, each with its identity. */
  identities(): [string, string][] {
    return [...this.memo.entries].flatMap(([path, { value }]): [string, string][] =>
      value && !value.fault ? [[path, value.identity]] : [],
    );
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
