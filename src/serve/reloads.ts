// Serves a generated loader the files that have changed, all from one build and in one answer.
import { EventEmitter, once } from 'node:events';
import type { ServerResponse } from 'node:http';
import type { LoaderFiles } from '../engine/engine.js';
import { digest } from '../model/digest.js';
import { ensure } from '../model/json.js';
import type { Daemon } from '../watch/daemon.js';

/** A request is answered after this long even if nothing has changed, before a client or a proxy gives up on it. */
const LONGEST_WAIT = 20_000;
/** A game that has an older version than these gets all files. */
const MOST_VERSIONS = 50;

interface Snapshot extends LoaderFiles {
  version: string;
  hashes: Map<string, string>;
}

export class Reloads {
  private readonly builds = new EventEmitter<{ build: [] }>().setMaxListeners(0);
  /** By route and language. They are taken when they are first asked for after a build. */
  private readonly snapshots = new Map<string, Promise<Snapshot | undefined>>();
  /** The hash of each file, by version. */
  private readonly versions = new Map<string, Snapshot['hashes']>();

  constructor(private readonly daemon: Daemon) {
    daemon.on('build', () => {
      this.snapshots.clear();
      this.builds.emit('build');
    });
  }

  /** The answer for a game that has the version `after`, once there is another. It is nothing if none comes in time. */
  async next(
    route: string,
    language: string | undefined,
    after: string | null,
    response: ServerResponse,
  ): Promise<string | undefined> {
    const ended = new AbortController();
    const timer = setTimeout(() => ended.abort(), LONGEST_WAIT).unref();
    response.once('close', () => ended.abort());
    try {
      while (this.daemon.engine.hasLoader(route)) {
        // Listening starts first, so that a build that ends while the files are read is not missed.
        const built = once(this.builds, 'build', ended).then(
          () => true,
          () => false,
        );
        const snapshot = await ensure(this.snapshots, `${route}?${language ?? ''}`, () => this.take(route, language));
        if (snapshot && snapshot.version !== after) return this.textOf(snapshot, after);
        if (!(await built)) return undefined;
      }
      // A reload of the config has removed the loader, which the game learns from its next request.
      return undefined;
    } finally {
      clearTimeout(timer);
      ended.abort();
    }
  }

  private async take(route: string, language: string | undefined): Promise<Snapshot | undefined> {
    const found = await this.daemon.engine.loaderFiles(route, language);
    if (!found) return undefined;
    const hashes = new Map([...found.files].map(([name, bytes]) => [name, digest(bytes)]));
    const version = digest(JSON.stringify([[...hashes], found.fields]));
    this.versions.delete(version);
    this.versions.set(version, hashes);
    if (this.versions.size > MOST_VERSIONS) this.versions.delete(this.versions.keys().next().value!);
    return { ...found, version, hashes };
  }

  private textOf({ version, hashes, files, fields, isBinary }: Snapshot, after: string | null): string {
    const known = this.versions.get(after ?? '');
    const changed = [...files].filter(([name]) => known?.get(name) !== hashes.get(name));
    const texts = changed.map(
      ([name, bytes]) =>
        [name, isBinary ? Buffer.from(bytes).toString('base64') : new TextDecoder().decode(bytes)] as const,
    );
    return JSON.stringify({ version, fields, files: Object.fromEntries(texts) });
  }
}
