import { dirname, extname, join, resolve } from 'node:path';
import { markOf } from '../model/convention.js';
import { ensure } from '../model/json.js';
import { isCatalog } from '../model/locales.js';
import { shownPath } from '../model/paths.js';
import type { Project, Task } from '../model/project.js';
import { compareText } from '../model/text.js';
import type { Folders } from '../files/folders.js';
import { stemOf } from './naming.js';
import { Exclusions, matcherOf, NOT_A_SAVE, WORKBOOK_EXTENSION } from '../files/patterns.js';

/** Names that only a sync tool gives. `copies.ts` has those that count only beside their original. */
const CONFLICTED =
  /conflicted copy|\((case |selective sync )?conflict\b|[._-]sync-conflict-|_conflict-\d|SFConflict|_\d{4}_(Case)?Conflict\b|Konfliktkopie|in Konflikt stehende|copie en conflit|c[oó]pia (en|em|in) confli|конфликтующая копия|冲突副本|冲突文件|衝突的?複本|競合コピー|충돌(된|하는)? ?사본/i;
const NONE: readonly string[] = [];
const GLOB = /[*?[\]{}()]/;

export interface Matches {
  files: string[];
  /** A sync tool's copies, which are left out. */
  conflicted: string[];
  /** The path that was named, if the pattern is no glob. It is in `files` whether it exists or not. */
  named?: string;
  /** The folders that cannot be listed, and why. */
  unlisted?: [string, string][];
  /** The folder that the pattern starts from. */
  base: string;
}

/** How a task has come by a workbook. */
export interface Match {
  /** Below the folder of its pattern, with slashes. */
  folder: string;
  /** The task names it outright. */
  isNamed: boolean;
  /** Its name suggests that it is a copy of another workbook. */
  copy?: 'sure' | 'maybe';
}

/** Finds the files of `input` patterns. */
export class Inputs {
  private readonly matchers = new Map<string, (text: string) => boolean>();
  private readonly exclusions = new WeakMap<readonly string[], Exclusions>();

  constructor(
    private readonly root: string,
    private readonly folders: Folders,
  ) {}

  /** A path that exists wins over its reading as a glob, and a folder stands for the workbooks below it. */
  expand(pattern: string): Matches {
    const path = resolve(this.root, pattern);
    const steps = pattern.split('/');
    const firstGlob = steps.findIndex((step) => GLOB.test(step));
    const found =
      /[*?]/.test(pattern) && !/file|folder/.test(this.folders.kindOf(path) ?? '')
        ? undefined
        : this.folders.find(path);
    const isFolder =
      found === undefined
        ? firstGlob < 0 && extname(path) === ''
        : this.folders.kindOf(found) === 'folder' || (this.folders.kindOf(found) === 'other' && extname(path) === '');
    if (isFolder) return this.walk(found ?? path, '**/*');
    if (found !== undefined || firstGlob < 0) {
      this.folders.list(dirname(found ?? path));
      return { files: [found ?? path], conflicted: [], named: found ?? path, base: dirname(found ?? path) };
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

  /** How a task reads a file that one of its patterns matches. Nothing, if something leaves the file out. */
  take(
    { ignore, locales }: Project,
    { inputs, recipe }: Task,
    path: string,
    { base, named }: Matches,
  ): Match | undefined {
    const file = shownPath(this.root, path);
    const isNamed = named !== undefined;
    const excluded = ensure(
      this.exclusions,
      inputs,
      () => new Exclusions(inputs.flatMap((input) => (input.startsWith('!') ? input.slice(1) : []))),
    );
    const isIgnored =
      isCatalog(locales, path) ||
      this.ignored(ignore).hasFile(file) ||
      markOf(recipe.convention?.marks?.books, stemOf(file)) === 'drop';
    if (excluded.hasFile(file) || (isIgnored && !isNamed)) return undefined;
    return { folder: shownPath(base, dirname(path)).replace(/^\.$/, '').normalize('NFC'), isNamed };
  }

  ignored(entries: readonly string[] = NONE): Exclusions {
    return ensure(this.exclusions, entries, () => new Exclusions(entries));
  }

  /** All the files of a task that exist. */
  filesOf(project: Project, task: Task): Map<string, Match> {
    const files = new Map<string, Match>();
    for (const matches of task.inputs.flatMap((input) => (input.startsWith('!') ? [] : this.expand(input)))) {
      for (const path of matches.files) {
        const found = this.take(project, task, path, matches);
        if (found && !files.has(path) && this.folders.kindOf(path) === 'file') files.set(path, found);
      }
    }
    return files;
  }

  /** The workbooks right in a folder. */
  beside(folder: string): string[] {
    return this.walk(folder, '*').files;
  }

  private matcher(glob: string): (text: string) => boolean {
    return ensure(this.matchers, glob, () => matcherOf(glob));
  }

  private walk(base: string, glob: string): Matches {
    const matches = /^(\*\*\/)?\*$/.test(glob) ? (): boolean => true : this.matcher(glob);
    const wanted = /\.txt\W*$/i.test(glob) ? /./ : WORKBOOK_EXTENSION;
    const result: Matches = { files: [], conflicted: [], base };
    const visited = new Set<string>();
    const visit = (folder: string, prefix: string, depth: number): void => {
      const listing = this.folders.list(folder);
      if (!listing || visited.has(listing.identity)) return;
      visited.add(listing.identity);
      if (listing.fault) (result.unlisted ??= []).push([folder, listing.fault]);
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
