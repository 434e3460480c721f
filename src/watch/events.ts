import { join } from 'node:path';
import type { FSWatcher } from 'chokidar';

/**
 * Hears of changes in some folders through chokidar. Only the folders are watched, never a workbook, so nothing of
 * ours is open on a file that Excel wants to replace. An event only says where to look: its kind is not trusted.
 */
export class FolderEvents {
  /** Each watcher, with the identity of the folder it was set on. */
  private readonly watchers = new Map<string, { identity: string; watcher: FSWatcher }>();
  private closed = false;

  constructor(
    private readonly onChange: (path: string) => void,
    private readonly onError: (thrown: unknown) => void,
  ) {}

  /** Watches just these folders. One that has been swapped for another of its name is watched anew. */
  async follow(identities: ReadonlyMap<string, string>): Promise<void> {
    const { watch } = await import('chokidar');
    const work: Promise<unknown>[] = [];
    for (const [folder, { identity, watcher }] of this.watchers) {
      if (identities.get(folder) === identity) continue;
      this.watchers.delete(folder);
      work.push(watcher.close());
    }
    for (const [folder, identity] of this.closed ? [] : identities) {
      if (this.watchers.has(folder)) continue;
      const own = folder.replaceAll('\\', '/');
      const watcher = watch(folder, {
        depth: 0,
        ignoreInitial: true,
        atomic: false,
        ignored: (path) => path.replaceAll('\\', '/') !== own,
      });
      this.watchers.set(folder, { identity, watcher });
      // The raw events are the ones that chokidar neither delays nor drops.
      watcher.on('raw', (_event, name) => this.onChange(join(folder, name ?? ''))).on('error', this.onError);
      work.push(
        new Promise((settle) => {
          watcher.once('ready', () => settle(undefined)).once('error', settle);
          setTimeout(settle, 1000).unref();
        }),
      );
    }
    await Promise.allSettled(work);
  }

  async close(): Promise<void> {
    this.closed = true;
    if (this.watchers.size > 0) await this.follow(new Map());
  }
}
