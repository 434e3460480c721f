import { dirname, extname } from 'node:path';
import { FileMemo } from '../files/file-memo.js';
import { listSchemaFolder } from '../config/schema-template.js';
import { ConfigError, type Diagnostic, diagnosticOf } from '../model/diagnostic.js';
import { digest } from '../model/digest.js';
import type { Project } from '../model/project.js';
import { readIfThere } from '../write/atomic.js';
import { m, sentences } from '../words/message.js';

/** Loads a project, and tells `dependencies` of every file that it reads, also when it throws. */
export type LoadProject = (dependencies: Set<string>) => Promise<Project>;

function listingOf(folder: string): string {
  try {
    return JSON.stringify(listSchemaFolder(folder));
  } catch {
    return 'unreadable';
  }
}

/** Notices when the config, a file that it imports or a schema has changed, and loads them again. */
export class Reloader {
  readonly memo = new FileMemo<string>();
  /** Why the config on disk is not the one in use. */
  faults: Diagnostic[] = [];
  private contents = new Map<string, string>();
  private lastGood: readonly string[] = [];

  constructor(private readonly loadProject: LoadProject) {}

  async start(): Promise<Project> {
    const project = await this.loadProject(new Set());
    this.note((this.lastGood = project.dependencies), new Map());
    return project;
  }

  /** Says whether anything had changed. `adopt` may refuse a project by throwing; the last good one then stays. */
  async refresh(adopt: (project: Project) => Promise<void>): Promise<boolean> {
    const before = new Map([...this.contents.keys()].map((path) => [path, this.contentOf(path)]));
    if ([...before].every(([path, content]) => this.contents.get(path) === content)) return false;
    const dependencies = new Set<string>();
    try {
      await adopt(await this.loadProject(dependencies));
      this.lastGood = [...dependencies];
      this.faults = [];
    } catch (thrown) {
      const faults = thrown instanceof ConfigError ? thrown.findings : [diagnosticOf(thrown)];
      this.faults = faults.map((fault) => ({
        ...fault,
        hint: sentences(fault.hint, m('watch.lastConfigStays')),
      }));
    }
    this.note([...this.lastGood, ...dependencies], before);
    return true;
  }

  /** The folders that its files are in, and those in which a schema may come. */
  folders(): Set<string> {
    return new Set(
      [...this.memo.paths()].flatMap((path) => (extname(path) === '' ? [dirname(path), path] : dirname(path))),
    );
  }

  /** Keeps what a file held before the loading began, so that an edit made meanwhile is noticed. */
  private note(paths: readonly string[], before: ReadonlyMap<string, string>): void {
    this.contents = new Map(paths.map((path) => [path, before.get(path) ?? this.contentOf(path)]));
    for (const path of this.memo.entries.keys()) if (!this.contents.has(path)) this.memo.entries.delete(path);
  }

  private contentOf(path: string): string {
    return this.memo.get(path, (stats) =>
      digest(stats ? (stats.kind === 'folder' ? listingOf(path) : (readIfThere(path) ?? '')) : 'missing'),
    );
  }
}
