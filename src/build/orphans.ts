import { rmdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { hasPlaceholder, pathKey, PLACEHOLDER } from '../model/paths.js';
import type { OutputSpec, Project } from '../model/project.js';
import type { Disk, Written } from './disk.js';
import { statOf } from './file-memo.js';
import type { Plan } from './planned.js';

/** Names the output with placeholders that a file came from. A plain output has no owner, and is never removed. */
export function ownerOf({ path }: OutputSpec): string | undefined {
  return hasPlaceholder(path) ? path : undefined;
}

export interface Orphan extends Written {
  path: string;
  /** The part of its path that no placeholder made. */
  base: string;
}

/** Finds the fanned-out outputs whose sheet or workbook has gone. */
export class Orphans {
  private since = new Map<string, number>();

  constructor(
    private readonly disk: Disk,
    /** A sheet that is being moved to another workbook is gone only for a moment. */
    private readonly grace: number,
  ) {}

  /** Those that are due for removal. A file that somebody has changed is theirs, and is forgotten. */
  find({ tasks, codegen }: Project, plan: Plan): Orphan[] {
    const planned = new Set([...plan.tables.flatMap(({ outputs }) => outputs), ...codegen].map(({ path }) => path));
    const plannedKeys = new Set([...planned].map(pathKey));
    const since = new Map<string, number>();
    const due: Orphan[] = [];
    for (const [path, written] of this.disk.written) {
      if (planned.has(path)) continue;
      const { owner = '' } = written;
      const owners = tasks.filter(({ outputs }) => outputs.some((output) => output.path === owner));
      // Where case does not count, the old name of a renamed sheet is the new one's file.
      const isTwin = plannedKeys.has(pathKey(path)) && this.isSameFile(path, planned);
      if (owners.length === 0 || isTwin || this.disk.tampering(path)) this.disk.written.delete(path);
      else if (owners.every((task) => plan.complete.has(task))) {
        since.set(path, this.since.get(path) ?? Date.now());
        const base = dirname(`${owner.slice(0, owner.search(PLACEHOLDER))}x`);
        if (Date.now() - since.get(path)! >= this.grace) due.push({ ...written, path, base });
      }
    }
    this.since = since;
    return due;
  }

  retryIn(): number {
    const left = [...this.since].flatMap(([path, since]) =>
      this.disk.written.has(path) ? since + this.grace - Date.now() : [],
    );
    return left.filter((time) => time > 0).reduce((least, time) => Math.min(least, time + 1), Infinity);
  }

  /** Removes the file, and the folders that its placeholders made if they are empty now. */
  remove({ path, base }: Orphan): void {
    rmSync(path, { force: true });
    this.disk.written.delete(path);
    try {
      for (let folder = dirname(path); folder.length > base.length; folder = dirname(folder)) rmdirSync(folder);
    } catch {
      // Something else is in it.
    }
  }

  private isSameFile(path: string, planned: ReadonlySet<string>): boolean {
    const twin = [...planned].find((found) => pathKey(found) === pathKey(path))!;
    return statOf(twin)?.ino === statOf(path)?.ino;
  }
}
