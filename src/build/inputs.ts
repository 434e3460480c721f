import { dirname, extname, join, resolve } from 'node:path';
import { ensure } from '../model/json.js';
import { load } from '../model/package.js';
import { shownPath } from '../model/paths.js';
import type { Task } from '../model/project.js';
import { compareText } from '../model/text.js';
import type { Folders } from './folders.js';

export const WORKBOOK_EXTENSION = /\.(xlsx|xlsm|xlsb|xls|ods|csv|tsv)$/i;
/** Excel's and WPS's lock files, and hidden files: LibreOffice's locks and macOS's `._` twins among them. */
export const NOT_A_SAVE = /^(~\$|\.)/;
/** Dropbox, Nextcloud, Syncthing and Nutstore, in English, Chinese, Japanese and Korean. */
const CONFLICTED =
  /conflicted copy|\((case |selective sync )?conflict\b|[._-]sync-conflict-|_conflict-\d|SFConflict|冲突副本|冲突文件|衝突的?複本|競合コピー|충돌(된|하는)? ?사본/i;
const GLOB = /[*?[\]{}()]/;

export interface Matches {
  files: string[];
  /** A sync tool's copies, which are left out. */
  conflicted: string[];
  /** The path that was named, if the pattern is no glob. It is in `files` whether it exists or not. */
  named?: string;
}

/** Ignores case, so that `*.xlsx` finds `A.XLSX` and a config means the same on every system. */
export function matcherOf(glob: string): (text: string) => boolean {
  const matches = load<typeof import('picomatch')>('picomatch')(glob.normalize('NFC'), { nocase: true, dot: true });
  return (text) => matches(text.normalize('NFC'));
}

/** Finds the files of `input` patterns. */
export class Inputs {
  private readonly matchers = new Map<string, (text: string) => boolean>();

  constructor(
    private readonly root: string,
    private readonly folders: Folders,
  ) {}

  /** A path that exists wins over its reading as a glob, and a folder stands for the workbooks below it. */
  expand(pattern: string): Matches {
    const path = resolve(this.root, pattern);
    const steps = pattern.split('/');
    const firstGlob = steps.findIndex((step) => GLOB.test(step));
    const found = /[*?]/.test(pattern) && !this.folders.kindOf(path) ? undefined : this.folders.find(path);
    const isFolder =
      found === undefined ? firstGlob < 0 && extname(path) === '' : this.folders.kindOf(found) === 'folder';
    if (isFolder) return this.walk(found ?? path, '**/*');
    if (found !== undefined || firstGlob < 0) {
      this.folders.list(dirname(found ?? path));
      return { files: [found ?? path], conflicted: [], named: found ?? path };
    }
    // A folder such as `Game (old)` is a name as well.
    let fixed = firstGlob;
    const baseOf = (count: number): string =>
      resolve(
        this.root,
        steps
          .slice(0, count)
          .map((step) => `${step}/`)
          .join(''),
      );
    while (fixed < steps.length - 1 && !/[*?]/.test(steps[fixed]!) && this.folders.kindOf(baseOf(fixed + 1))) fixed++;
    return this.walk(this.folders.find(baseOf(fixed)) ?? baseOf(fixed), steps.slice(fixed).join('/'));
  }

  /** Whether none of a task's `!` patterns leaves a file out. */
  keeps({ inputs }: Task, path: string): boolean {
    return !inputs.some(
      (input) => input.startsWith('!') && this.matcher(input.replace(/^!(\.\/)?/, ''))(shownPath(this.root, path)),
    );
  }

  /** All the files of a task that exist. */
  filesOf(task: Task): string[] {
    const files = task.inputs.flatMap((input) => (input.startsWith('!') ? [] : this.expand(input).files));
    return files.filter((path) => this.keeps(task, path) && this.folders.kindOf(path) === 'file');
  }

  private matcher(glob: string): (text: string) => boolean {
    return ensure(this.matchers, glob, () => matcherOf(glob));
  }

  private walk(base: string, glob: string): Matches {
    const matches = this.matcher(glob);
    const wanted = /\.txt\W*$/i.test(glob) ? /./ : WORKBOOK_EXTENSION;
    const result: Matches = { files: [], conflicted: [] };
    const visited = new Set<string>();
    const visit = (folder: string, prefix: string, depth: number): void => {
      const listing = this.folders.list(folder);
      if (!listing || visited.has(listing.identity)) return;
      visited.add(listing.identity);
      for (const name of listing.files) {
        if (NOT_A_SAVE.test(name) || !wanted.test(name) || !matches(prefix + name)) continue;
        result[CONFLICTED.test(name.normalize('NFC')) ? 'conflicted' : 'files'].push(join(folder, name));
      }
      for (const name of depth > 0 ? listing.folders.toSorted(compareText) : []) {
        if (!name.startsWith('.') && name !== 'node_modules') visit(join(folder, name), `${prefix + name}/`, depth - 1);
      }
    };
    visit(base, '', glob.includes('**') ? Infinity : glob.split('/').length - 1);
    return result;
  }
}
