import fs from 'node:fs';
import { join } from 'node:path';

interface Subscription {
  ready?: Promise<unknown>;
  close(): unknown;
}

type Subscribe = (
  folder: string,
  onName: (name: string | null) => void,
  onError: (thrown: unknown) => void,
) => Subscription;

async function subscriber(): Promise<Subscribe> {
  // On each event chokidar looks at every file in the folder. Windows refuses to replace a file meanwhile, which may be a save.
  if (process.platform === 'win32')
    return (folder, onName, onError) => fs.watch(folder, (_event, name) => onName(name)).on('error', onError);
  const { watch } = await import('chokidar');
  return (folder, onName, onError) => {
    const watcher = watch(folder, {
      depth: 0,
      ignoreInitial: true,
      atomic: false,
      ignored: (path) => path.replaceAll('\\', '/') !== folder.replaceAll('\\', '/'),
    });
    // The raw events are the ones that chokidar neither delays nor drops.
    watcher.on('raw', (_event, name) => onName(name)).on('error', onError);
    const ready = new Promise((settle) => {
      watcher.once('ready', () => settle(undefined)).once('error', settle);
      setTimeout(settle, 1000).unref();
    });
    return { ready, close: () => watcher.close() };
  };
}

/**
 * Hears of changes in some folders. Only the folders are watched, never a workbook, so nothing of ours stays open on
 * a file that Excel wants to replace. An event only says where to look: its kind is not trusted.
 */
export class FolderEvents {
  /** Each watcher, with the identity of the folder it was set on. */
  private readonly watchers = new Map<string, { identity: string; watcher: Subscription }>();
  private closed = false;

  constructor(
    private readonly onChange: (path: string) => void,
    private readonly onError: (thrown: unknown) => void,
  ) {}

  /** Watches just these folders. One that has been swapped for another of its name is watched anew. */
  async follow(identities: ReadonlyMap<string, string>): Promise<void> {
    const subscribe = await subscriber();
    const work: unknown[] = [];
    for (const [folder, { identity, watcher }] of this.watchers) {
      if (identities.get(folder) === identity) continue;
      this.watchers.delete(folder);
      work.push(watcher.close());
    }
    for (const [folder, identity] of this.closed ? [] : identities) {
      if (this.watchers.has(folder)) continue;
      try {
        const watcher = subscribe(folder, (name) => this.onChange(join(folder, name ?? '')), this.onError);
        this.watchers.set(folder, { identity, watcher });
        work.push(watcher.ready);
      } catch (thrown) {
        this.onError(thrown);
      }
    }
    await Promise.allSettled(work);
  }

  async close(): Promise<void> {
    this.closed = true;
    if (this.watchers.size > 0) await this.follow(new Map());
  }
}
