import fs from 'node:fs';
import { join } from 'node:path';
import { systemCodeOf } from '../model/diagnostic.js';

/** A second write within one tick of the file system's clock leaves the same times. FAT and some shares tick in seconds. */
const FINE_TICK = 16;
const COARSE_TICK = 2000;

export interface Stat {
  kind: 'file' | 'folder' | 'other';
  /** Differs whenever the content does, if it `isSure`. */
  stamp: string;
  isSure: boolean;
  size: number;
  changedAt: number;
  /** When its content was last written. A rename does not alter it. */
  modifiedAt?: number;
  /** It stands in for another file, and is text whatever its name says. */
  isText?: boolean;
}

export interface Listing {
  /** Tells a folder from another of the same name, and from itself reached again through a link. */
  identity: string;
  files: string[];
  folders: string[];
  /** The system's code, if the folder is there and cannot be listed. */
  fault?: string;
}

/** Where inputs are read from: the disk, or a commit that stands in for it. */
export interface FileSystem {
  /** Nothing means that it is not there. What cannot be looked at throws. */
  stat(path: string): Stat | undefined;
  list(folder: string): Listing;
  read(path: string): Buffer;
}

/** Whether a file's content was certainly written before some moment. */
export const isOlderThan = ({ modifiedAt = Infinity }: Stat, time: number): boolean => modifiedAt < time - FINE_TICK;

export const isAbsence = (thrown: unknown): boolean => /^(ENOENT|ENOTDIR|ELOOP)$/.test(systemCodeOf(thrown));

/** NTFS numbers its files with 64 bits, and two of them may be one double. */
export function identityOf(path: string): string {
  const { dev, ino, birthtimeNs } = fs.statSync(path, { bigint: true });
  return `${dev} ${ino || path} ${birthtimeNs}`;
}

export const DISK: FileSystem = {
  stat(path) {
    try {
      const stats = fs.statSync(path, { throwIfNoEntry: false });
      if (!stats) return undefined;
      const { ino, size, mtimeMs, ctimeMs } = stats;
      return {
        kind: stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : 'other',
        // The change time is in it because no program can set that back, as a copy or a checkout does the mtime.
        stamp: `${ino} ${size} ${mtimeMs} ${ctimeMs}`,
        isSure: Math.abs(Date.now() - mtimeMs) > (ctimeMs % 1000 === 0 ? COARSE_TICK : FINE_TICK),
        size,
        changedAt: ctimeMs,
        modifiedAt: mtimeMs,
      };
    } catch (thrown) {
      if (isAbsence(thrown)) return undefined;
      throw thrown;
    }
  },
  list(folder) {
    const listing: Listing = { identity: identityOf(folder), files: [], folders: [] };
    for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
      const kind = entry.isSymbolicLink() ? statOf(DISK, join(folder, entry.name))?.kind : undefined;
      // A link that cannot be followed may be a folder, and listing it will say why.
      const isFolder =
        entry.isDirectory() || kind === 'folder' || (kind === 'other' && !/\.[a-z]{3,4}$/i.test(entry.name));
      listing[isFolder ? 'folders' : 'files'].push(entry.name);
    }
    return listing;
  },
  read: (path) => fs.readFileSync(path),
};

/** Something that cannot be looked at is there all the same, and reading it will say why. */
export function statOf(files: FileSystem, path: string): Stat | undefined {
  try {
    return files.stat(path);
  } catch (thrown) {
    if (!systemCodeOf(thrown)) throw thrown;
    return { kind: 'other', stamp: systemCodeOf(thrown), isSure: false, size: 0, changedAt: Date.now() };
  }
}
