// One workbook's three versions with the config that reads them, to be merged as often as it takes.
import { dirname, resolve } from 'node:path';
import { findProject } from '../config/load.js';
import { InputError } from '../model/diagnostic.js';
import type { Limits } from '../model/limits.js';
import { PLAIN_RECIPE, type Recipe } from '../model/project.js';
import { problemOf } from '../plan/books.js';
import { loadBook, type Tasks, tasksFor } from './inputs.js';
import { merge, type MergeOptions, type Outcome } from './merge.js';
import type { Side, Three } from './model.js';

export type LoadedBook = ReturnType<typeof loadBook>;
export type Versions = { base?: LoadedBook; ours: LoadedBook; theirs: LoadedBook };

export interface SessionOptions extends Pick<Recipe, 'layout' | 'key' | 'encoding'> {
  cwd: string;
  config?: string;
  /** The paths that the workbook may have in the project, the likeliest first. */
  paths: readonly string[];
  /** The workbook's own path, if it is known. */
  path?: string;
  /** What messages call each version's file. */
  files: Three<string>;
}

/** Runs some work on one version's file, and names that file in its error. */
export function withFileName<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    const { code, message, hint } = problemOf(thrown);
    throw new InputError(code, message, hint, { ...(thrown instanceof InputError && thrown.place), file });
  }
}

export class MergeSession {
  /** The workbook's own path, as far as it can be told. */
  readonly path: string;

  private constructor(
    private readonly bytes: Three<Buffer>,
    private readonly options: SessionOptions,
    private readonly tasks: Tasks,
    private readonly limits?: Limits,
  ) {
    this.path = options.path ?? tasks.path ?? options.files.ours;
  }

  /** Git runs a merge driver at the top of the repository, so the config is first looked for from the workbook's folder. */
  static async open(bytes: Three<Buffer>, options: SessionOptions): Promise<MergeSession> {
    const { cwd, config } = options;
    const paths = options.paths.map((path) => resolve(cwd, path));
    let session: MergeSession | undefined;
    for (const folder of new Set(config === undefined ? [dirname(paths[0]!), cwd] : [cwd])) {
      const project = await findProject({ cwd: folder, file: config });
      const tasks = tasksFor(project, paths, bytes.ours);
      if (tasks.path !== undefined) return new MergeSession(bytes, options, tasks, project?.limits);
      if (!session?.limits) session = new MergeSession(bytes, options, tasks, project?.limits);
    }
    return session!;
  }

  /** A merge changes the books that it is given, so each one needs its own. An empty base means that both sides added the file. */
  load(): Versions {
    const { bytes, options } = this;
    const open = (side: Side): LoadedBook => withFileName(options.files[side], () => this.read(bytes[side]));
    return { base: bytes.base.length > 0 ? open('base') : undefined, ours: open('ours'), theirs: open('theirs') };
  }

  merge(prefer: MergeOptions['prefer'], versions = this.load()): Outcome {
    const { tasks } = this;
    const { layout, key } = this.options;
    const isText = !('parts' in versions.ours);
    return merge(versions, {
      prefer,
      load: (bytes) => this.read(bytes),
      recipeOf: (sheet) => (layout ? { ...PLAIN_RECIPE, layout, key } : isText ? tasks.first : tasks.recipeOf(sheet)),
    });
  }

  private read(bytes: Buffer): LoadedBook {
    return loadBook(bytes, this.path, this.options.encoding ?? this.tasks.first?.encoding ?? 'auto', this.limits);
  }
}
