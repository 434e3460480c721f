// What a merge needs from git: the versions in its index, the names of the sides, and the files behind LFS pointers.
import { readFileSync } from 'node:fs';
import { posix, resolve } from 'node:path';
import { askGit, git } from '../compare/git.js';
import { WORKBOOK_EXTENSION } from '../files/patterns.js';
import { ensure } from '../model/json.js';
import { m, type Text } from '../words/message.js';
import { type Editor, SIDES, type Three } from './model.js';

export const isLfsPointer = (bytes: Buffer): boolean =>
  bytes.length < 1024 && bytes.toString('latin1').startsWith('version https://git-lfs');

const unreadable = (path: string): Text => m('merge.unreadableInGit', { path });

function store(cwd: string, path: string, bytes: Buffer, filter: string): string {
  return git(cwd, ['hash-object', '-w', '--stdin', filter], unreadable(path), bytes).toString().trim();
}

/** A blob as a checkout would have it at `path`. */
export function checkedOut(cwd: string, path: string, hash: string): Buffer {
  // For this command, a path counts from the top of the repository.
  const prefix = askGit(cwd, ['rev-parse', '--show-prefix']) ?? '';
  return git(cwd, ['cat-file', '--filters', `--path=${posix.join(prefix, path)}`, hash], unreadable(path));
}

/** Git hands a merge driver the pointers, and takes its result as it is. Both directions go through the repository's own filter. */
export function behindPointer(cwd: string, path: string, pointer: Buffer): Buffer {
  return checkedOut(cwd, path, store(cwd, path, pointer, '--no-filters'));
}

export function pointerTo(cwd: string, path: string, bytes: Buffer): Buffer {
  return git(cwd, ['cat-file', 'blob', store(cwd, path, bytes, `--path=${path}`)], unreadable(path));
}

/** The workbooks that git has not merged, relative to `cwd`, each with the blobs of the sides that have it. */
export function unmergedWorkbooks(cwd: string, file: string | undefined): Map<string, Partial<Three<string>>> {
  const which = file === undefined ? ':/' : `:(literal)${file}`;
  const lines = git(cwd, ['ls-files', '--unmerged', '-z', '--', which], m('merge.notInRepository'));
  const found = new Map<string, Partial<Three<string>>>();
  for (const [, hash, stage, path] of lines.toString().matchAll(/\d+ (\w+) (\d)\t([^\0]+)/g))
    if (file !== undefined || WORKBOOK_EXTENSION.test(path!))
      ensure(found, path!, () => ({}) as Partial<Three<string>>)[SIDES[Number(stage) - 1]!] = hash;
  return found;
}

/** Each side by its branch and by who last changed the file there. In a rebase, "ours" is the branch that is rebased onto. */
export function sideNames(cwd: string, path: string): Record<Editor, Text> {
  const rebaseFile = (name: string): string | undefined =>
    ['rebase-merge', 'rebase-apply'].flatMap((folder) => {
      try {
        return readFileSync(
          resolve(cwd, askGit(cwd, ['rev-parse', '--git-path', `${folder}/${name}`]) ?? ''),
          'utf8',
        ).trim();
      } catch {
        return [];
      }
    })[0];
  const branchOf = (commit: string): string | undefined =>
    askGit(cwd, [
      'name-rev',
      '--name-only',
      '--no-undefined',
      '--refs=refs/heads/*',
      '--refs=refs/remotes/*',
      commit,
    ])?.replace(/^remotes\//, '') ?? askGit(cwd, ['rev-parse', '--short', commit]);
  const nameOf = (branch: string | undefined, commit: string): string => {
    const author = askGit(cwd, ['log', '-1', '--format=%an', commit, '--', `:(literal)${path}`]);
    return author ? `${branch ?? commit} (${author})` : (branch ?? commit);
  };
  const onto = rebaseFile('onto');
  const incoming = ['MERGE_HEAD', ...(onto ? ['REBASE_HEAD'] : []), 'CHERRY_PICK_HEAD', 'REVERT_HEAD'].find(
    (ref) => askGit(cwd, ['rev-parse', '--quiet', '--verify', ref]) !== undefined,
  );
  const rebased = incoming === 'REBASE_HEAD' ? rebaseFile('head-name')?.replace(/^refs\/heads\//, '') : undefined;
  const theirs = incoming ? nameOf(rebased ?? branchOf(incoming), incoming) : m('merge.incomingChanges');
  return {
    ours: nameOf(askGit(cwd, ['symbolic-ref', '--quiet', '--short', 'HEAD']) ?? branchOf(onto ?? 'HEAD'), 'HEAD'),
    // A revert brings the values from before that commit, which are not its author's.
    theirs: incoming === 'REVERT_HEAD' ? m('merge.revertOf', { commit: theirs }) : theirs,
  };
}

export function markResolved(cwd: string, path: string): void {
  git(cwd, ['add', '--', `:(literal)${path}`], m('merge.notStaged', { path }));
}
