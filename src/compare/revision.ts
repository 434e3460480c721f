import { existsSync, lstatSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { FileSystem, Listing, Stat } from '../files/file-system.js';
import { ConfigError } from '../model/diagnostic.js';
import { ensure } from '../model/json.js';
import { shownPath } from '../model/paths.js';
import { show } from '../model/text.js';
import { m, type Text } from '../words/message.js';
import { askGit, git } from './git.js';

const [LINK, SUBMODULE] = ['120000', '160000'];
const MOST_LINKS = 40;

interface Entry {
  mode: string;
  hash: string;
  /** The repository or submodule that it is in. */
  top: string;
}

const topOf = (shown: string | undefined): string | undefined => (shown ? realpathSync.native(shown) : undefined);

/** The files of a commit, standing in for those on disk, so that the config's globs find what they would have then. */
export class Revision implements FileSystem {
  private readonly entries = new Map<string, Entry>();
  private readonly folders = new Map<string, string[]>();
  private readonly links = new Map<string, string>();
  /** Where the files are now that git knows to have moved. Today's config looks for them there. */
  private readonly moves = new Map<string, string>();
  private readonly top: string;

  constructor(root: string, name: string) {
    this.top = topOf(
      git(root, ['rev-parse', '--show-toplevel'], m('compare.notInRepository'))
        .toString()
        .replace(/\r?\n$/, ''),
    )!;
    const verify = ['rev-parse', '--verify', '--quiet', '--end-of-options', `${name}^{commit}`];
    const commit = git(root, verify, m('compare.notARevision', { name: show(name) }))
      .toString()
      .trim();
    const moves =
      askGit(this.top, ['diff', '--name-status', '-z', '--find-renames', '--diff-filter=R', commit, '--'])?.split(
        '\0',
      ) ?? [];
    for (let i = 0; i + 2 < moves.length; i += 3)
      this.moves.set(join(this.top, moves[i + 1]!), join(this.top, moves[i + 2]!));
    this.addTree(this.top, commit, m('compare.cannotList'));
  }

  stat(path: string): Stat | undefined {
    const real = this.follow(path);
    const entry = this.entries.get(real);
    const kind = this.folders.has(real) || entry?.mode === SUBMODULE ? 'folder' : entry && 'file';
    return kind && { kind, stamp: entry?.hash ?? real, isSure: true, size: 0, changedAt: 0 };
  }

  list(folder: string): Listing {
    const real = this.enter(this.follow(folder));
    const listing: Listing = { identity: real, files: [], folders: [] };
    for (const name of this.folders.get(real) ?? [])
      listing[this.stat(join(real, name))?.kind === 'folder' ? 'folders' : 'files'].push(name);
    return listing;
  }

  /** Through the repository's filters, which is how Git LFS gives the workbook and not its pointer. */
  read(path: string): Buffer {
    const real = this.follow(path);
    const entry = this.entries.get(real);
    if (!entry) throw Object.assign(new Error(`${path} is not in the revision`), { code: 'ENOENT' });
    const file = shownPath(entry.top, real);
    return git(entry.top, ['cat-file', '--filters', `--path=${file}`, entry.hash], m('compare.cannotRead', { file }));
  }

  /** Why git cannot know whether a file on disk is new. Nothing, if it can. */
  whyUnknown(path: string): Text | undefined {
    const real = realpathSync.native(path);
    const own = topOf(askGit(dirname(real), ['rev-parse', '--show-toplevel']));
    let top = own;
    while (top !== undefined && top !== this.top)
      top = topOf(askGit(top, ['rev-parse', '--show-superproject-working-tree']));
    if (top === undefined) return own === undefined ? m('compare.outsideRepository') : m('compare.otherRepository');
    return askGit(dirname(real), ['check-ignore', '--quiet', '--', `./${basename(real)}`]) === undefined
      ? undefined
      : m('compare.ignoredByGit');
  }

  /** Where a path leads in the commit. A link that only the disk has is followed as it is there. */
  private follow(path: string, hops = 0): string {
    if (dirname(path) === path) return path;
    const real = join(this.enter(this.follow(dirname(path), hops)), basename(path));
    const entry = this.entries.get(real);
    if (entry?.mode === LINK && hops < MOST_LINKS) {
      const target = ensure(this.links, real, () =>
        git(entry.top, ['cat-file', 'blob', entry.hash], m('compare.cannotRead', { file: basename(real) })).toString(),
      );
      return this.follow(resolve(dirname(real), target), hops + 1);
    }
    if (entry || this.folders.has(real) || !existsSync(real)) return real;
    // Above the repository, this also gives the spelling that git has for a folder.
    const onDisk = lstatSync(real).isSymbolicLink() || !real.startsWith(this.top) ? realpathSync.native(real) : real;
    return onDisk === real || hops >= MOST_LINKS ? real : this.follow(onDisk, hops + 1);
  }

  /** A submodule is listed when something in it is first asked for. */
  private enter(folder: string): string {
    const entry = this.entries.get(folder);
    if (entry?.mode !== SUBMODULE || this.folders.has(folder)) return folder;
    const refusal = m('compare.submoduleUnreadable', { path: shownPath(this.top, folder) });
    if (!existsSync(join(folder, '.git')))
      throw ConfigError.of('git-failed', refusal, m('compare.submoduleUnreadableHint'));
    this.addTree(folder, entry.hash, refusal);
    return folder;
  }

  private addTree(top: string, commit: string, refusal: Text): void {
    const lines = git(top, ['ls-tree', '-r', '-z', commit], refusal).toString().split('\0');
    if (top !== this.top) this.folders.set(top, []);
    for (const line of lines.filter(Boolean)) {
      const tab = line.indexOf('\t');
      const [[mode = '', , hash = ''], path] = [line.slice(0, tab).split(' '), join(top, line.slice(tab + 1))];
      const moved = this.moves.get(path) ?? path;
      for (const known of [path, moved]) this.entries.set(known, { mode, hash, top });
      // Under a glob, a workbook of another name is another table.
      this.addName(basename(moved) === basename(path) ? moved : path);
    }
  }

  private addName(path: string): void {
    const folder = dirname(path);
    if (folder === path) return;
    if (!this.folders.has(folder)) this.addName(folder);
    ensure(this.folders, folder, () => []).push(basename(path));
  }
}
