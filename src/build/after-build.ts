import { spawn, spawnSync } from 'node:child_process';
import { delimiter, join } from 'node:path';
import { withinLimit } from '../model/deadline.js';
import { type Diagnostic, error, messageOf } from '../model/diagnostic.js';
import { shownPath } from '../model/paths.js';
import type { Project } from '../model/project.js';
import type { Report } from '../model/report.js';
import type { Disk } from './disk.js';

/** Windows allows 32,767 characters for a variable. A longer list is on standard input alone. */
const MOST_IN_ENVIRONMENT = 30_000;
const KEPT_OUTPUT = 1000;

const IS_WINDOWS = process.platform === 'win32';

/** Ending the shell alone would leave the command running. */
function killTree(pid: number | undefined): void {
  try {
    if (IS_WINDOWS) spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], { windowsHide: true });
    else if (pid !== undefined) process.kill(-pid);
  } catch {
    // It has just ended.
  }
}

function runCommand(command: string, root: string, paths: readonly string[], signal: AbortSignal): Promise<void> {
  const list = paths.join('\n');
  const pathName = Object.keys(process.env).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH';
  const env = {
    ...process.env,
    [pathName]: [join(root, 'node_modules', '.bin'), process.env[pathName]].join(delimiter),
    XLSX2JSON_CHANGED: list.length <= MOST_IN_ENVIRONMENT ? list : undefined,
  };
  return new Promise((resolve, reject) => {
    const child = spawn(command, { shell: true, cwd: root, env, windowsHide: true, detached: !IS_WINDOWS });
    signal.addEventListener('abort', () => killTree(child.pid));
    let said = '';
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text: string) => (said = (said + text).slice(-KEPT_OUTPUT)));
      signal.addEventListener('abort', () => stream.destroy());
    }
    // A command that does not read its input closes the pipe early.
    child.stdin.on('error', () => undefined).end(`${list}\n`);
    child.on('error', reject).on('close', (code, killer) => {
      if (code === 0) resolve();
      else reject(new Error(`it ended with ${killer ?? `exit code ${code}`}${said.trim() && `: ${said.trim()}`}`));
    });
  });
}

/** Runs the config's `afterBuild` after the builds that changed a file. */
export class AfterBuild {
  /** The outputs that the last run changed. Writing them again must not start it anew, or that would never end. */
  private spoilt = new Set<string>();

  constructor(
    private readonly disk: Disk,
    private readonly closing: AbortSignal,
  ) {}

  async run(project: Project, report: Report): Promise<Diagnostic[]> {
    const { afterBuild, root, file } = project;
    const changed = report.outputs.filter(({ status }) => status === 'written' || status === 'removed');
    const paths = changed.map(({ path }) => path);
    const isOwnDoing = paths.every((path) => this.spoilt.has(path));
    if (paths.length > 0) this.spoilt.clear();
    if (afterBuild === undefined || isOwnDoing) return [];

    const hashes = (): (string | undefined)[] =>
      [...this.disk.memo.entries.keys()].map((path) => this.disk.hashOf(path));
    const before = hashes();
    try {
      const work = (signal: AbortSignal): unknown =>
        typeof afterBuild === 'string' ? runCommand(afterBuild, root, paths, signal) : afterBuild(report, paths);
      await withinLimit(project.limits, 'afterBuildTime', work, this.closing);
      return [];
    } catch (thrown) {
      return [
        error(
          'after-build-failed',
          `afterBuild failed: ${messageOf(thrown)}`,
          'The outputs were written all the same.',
          { file },
        ),
      ];
    } finally {
      const after = hashes();
      this.spoilt = new Set(
        [...this.disk.memo.entries.keys()].flatMap((path, i) => (before[i] === after[i] ? [] : shownPath(root, path))),
      );
    }
  }
}
