import { spawnSync } from 'node:child_process';
import { basename, dirname, join, resolve } from 'node:path';
import { Folders, type Listing } from '../build/folders.js';
import { ConfigError } from '../model/diagnostic.js';
import { ensure } from '../model/json.js';
import { shownPath } from '../model/paths.js';
import { show } from '../model/text.js';

function git(cwd: string, args: readonly string[], refusal: string): Buffer {
  const { status, stdout, stderr, error } = spawnSync('git', args, { cwd, maxBuffer: 2 ** 30, windowsHide: true });
  if (status === 0) return stdout;
  const why = error ? `git cannot be run: ${error.message}` : stderr.toString().trim().split('\n')[0];
  throw ConfigError.of('git-failed', refusal, why || 'Give a revision such as HEAD or main, or two workbooks.');
}

/** The folders of a commit, standing in for those on disk, so that the config's globs find what they would have then. */
export class Revision extends Folders {
  private readonly listings = new Map<string, Listing>();
  private readonly top: string;
  private readonly commit: string;

  constructor(root: string, name: string) {
    super();
    const up = git(root, ['rev-parse', '--show-cdup'], 'The project is not in a git repository').toString().trim();
    this.top = resolve(root, up);
    const verify = ['rev-parse', '--verify', '--quiet', '--end-of-options', `${name}^{commit}`];
    this.commit = git(root, verify, `${show(name)} is not a git revision`)
      .toString()
      .trim();
    const files = git(this.top, ['ls-tree', '-r', '-z', '--name-only', this.commit], 'The revision cannot be listed');
    for (const file of files.toString().split('\0').filter(Boolean)) this.add(join(this.top, file), 'files');
  }

  override list(folder: string): Listing | undefined {
    return this.listings.get(folder);
  }

  override kindOf(path: string): 'file' | 'folder' | undefined {
    if (this.listings.has(path)) return 'folder';
    return this.listings.get(dirname(path))?.files.includes(basename(path)) ? 'file' : undefined;
  }

  /** Through the repository's filters, which is how Git LFS gives the workbook and not its pointer. */
  read(path: string): Buffer {
    const file = shownPath(this.top, path);
    return git(this.top, ['cat-file', '--filters', `${this.commit}:${file}`], `${file} cannot be read from git`);
  }

  private add(path: string, kind: 'files' | 'folders'): void {
    const folder = dirname(path);
    if (folder === path) return;
    if (!this.listings.has(folder)) this.add(folder, 'folders');
    ensure(this.listings, folder, () => ({ identity: folder, files: [], folders: [] }))[kind].push(basename(path));
  }
}
