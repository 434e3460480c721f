import { FileMemo, type Remembered } from '../files/file-memo.js';
import { DISK, isAbsence, isOlderThan } from '../files/file-system.js';
import { messageOf, systemCodeOf } from '../model/diagnostic.js';
import { digest } from '../model/digest.js';
import { fileOf, memberOf } from '../model/paths.js';
import { splitParts } from '../write/shared-file.js';
import type { Artifact, Found, MadeFile } from './model.js';

/** What was last written for one owner, or found on disk just as we would have written it. */
export interface Entry {
  name: string;
  /** Its files' paths and hashes, and the links in them. */
  artifact: Artifact;
}

interface Part {
  hash: string;
  bytes: Buffer;
}

export interface StoredLedger {
  found: [string, Remembered<Found>][];
  entries: [id: string, Entry][];
}

/** What is on disk: what each output holds now, and whose it was and what it held when we last left it. */
export class Ledger {
  readonly found: FileMemo<Found>;
  readonly entries: Map<string, Entry>;
  /** A table in trouble cannot be converted again, so its last good files are kept in memory until it can. By hash. */
  private backups = new Map<string, Uint8Array>();

  /** The parts of the files that several tables share, as each was last read. */
  private readonly shared = new Map<string, { hash?: string; parts: Map<string, Part> }>();

  constructor(stored: StoredLedger) {
    this.found = new FileMemo(stored.found);
    this.entries = new Map(stored.entries);
  }

  look(path: string): Found {
    if (path !== fileOf(path)) return this.read(path).found;
    const found = this.found.get(path, (stat) => (stat && stat.kind !== 'folder' ? this.read(path).found : {}));
    // A lock can end without any change to the file.
    if (found.fault) this.found.expire(path);
    return found;
  }

  read(path: string): { found: Found; bytes?: Buffer } {
    const member = memberOf(path);
    if (member !== undefined) {
      const whole = this.look(fileOf(path));
      const part = this.partsOf(fileOf(path), whole).get(member);
      return part ? { found: { hash: part.hash }, bytes: part.bytes } : { found: whole.fault ? whole : {} };
    }
    try {
      const bytes = DISK.read(path);
      return { found: { hash: digest(bytes) }, bytes };
    } catch (thrown) {
      const code = systemCodeOf(thrown);
      if (isAbsence(thrown) || code === 'EISDIR') return { found: {} };
      this.found.expire(path);
      return { found: { fault: code || messageOf(thrown) } };
    }
  }

  /** What a shared file holds now, by the names of its members. */
  partsOf(file: string, { hash } = this.look(file)): ReadonlyMap<string, Part> {
    const known = this.shared.get(file);
    if (known && known.hash === hash) return known.parts;
    const { found, bytes } = hash === undefined ? { found: {} as Found, bytes: undefined } : this.read(file);
    const parts = new Map(
      [...(bytes ? splitParts(bytes) : [])].map(([name, part]) => [name, { hash: digest(part), bytes: part }]),
    );
    this.shared.set(file, { hash: found.hash, parts });
    return parts;
  }

  /** The content that a file of ours was left with, wherever that is still to be had. */
  bytesOf(path: string, hash: string): Uint8Array | undefined {
    const { found, bytes } = this.backups.has(hash)
      ? { found: { hash }, bytes: this.backups.get(hash) }
      : this.read(path);
    return found.hash === hash ? bytes : undefined;
  }

  /**
   * Takes note of a file that has just been put in place, without reading it back. Somebody may have deleted or edited
   * it already, so the next look reads it unless its content dates from before it was `renamedAt`.
   */
  noteWritten(path: string, hash: string, size: number, renamedAt: number): void {
    let isOurs = false;
    this.found.expire(path);
    this.found.get(path, (stat) => {
      isOurs = stat?.size === size && isOlderThan(stat, renamedAt);
      return { hash };
    });
    if (!isOurs) this.found.expire(path);
  }

  /** The entries without any data. Those that have to be converted again lose their signature: the `uncertain` ones, and those whose files lack some of their data. */
  store(uncertain: ReadonlySet<string>): StoredLedger['entries'] {
    return [...this.entries].map(([id, { name, artifact }]) => {
      const { signature, files } = artifact;
      // A changed column is news only in the run that wrote it.
      const facts = {
        ...artifact.facts,
        diagnostics: artifact.facts.diagnostics.filter(({ code }) => code !== 'column-changed'),
      };
      return [
        id,
        { name, artifact: { facts, files, signature: facts.isPartial || uncertain.has(id) ? undefined : signature } },
      ];
    });
  }

  /** How a file was written, if it still is as we left it. */
  fileWith(path: string, hash: string | undefined): MadeFile | undefined {
    for (const { artifact } of this.entries.values())
      for (const file of artifact.files) if (file.path === path && file.hash === hash) return file;
    return undefined;
  }

  backupOf(hash: string): Uint8Array | undefined {
    return this.backups.get(hash);
  }

  /** Keeps the last good files of these owners in memory, and no others. */
  backUp(ids: readonly string[]): void {
    const files = ids.flatMap((id) => this.entries.get(id)?.artifact.files ?? []);
    this.backups = new Map(
      files.flatMap(({ path, hash }) => {
        const bytes = this.backups.get(hash) ?? (this.look(path).hash === hash ? this.bytesOf(path, hash) : undefined);
        return bytes ? [[hash, bytes]] : [];
      }),
    );
  }
}
