import { spawn } from 'node:child_process';
import { delimiter, join } from 'node:path';
import { type Diagnostic, error, messageOf } from '../model/diagnostic.js';
import type { Project } from '../model/project.js';
import type { Report } from '../model/report.js';

/** Windows allows 32,767 characters for a variable. A longer list is on standard input alone. */
const MOST_IN_ENVIRONMENT = 30_000;
const KEPT_OUTPUT = 1000;

function runCommand(command: string, root: string, paths: readonly string[], signal: AbortSignal): Promise<void> {
  const list = paths.join('\n');
  const pathName = Object.keys(process.env).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH';
  const env = {
    ...process.env,
    [pathName]: [join(root, 'node_modules', '.bin'), process.env[pathName]].join(delimiter),
    XLSX2JSON_CHANGED: list.length <= MOST_IN_ENVIRONMENT ? list : undefined,
  };
  return new Promise((resolve, reject) => {
    const child = spawn(command, { shell: true, cwd: root, env, signal, windowsHide: true });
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

/** Runs the config's `afterBuild` if the build changed a file, and says how it failed. */
export async function runAfterBuild(
  { afterBuild, root, file, limits }: Project,
  report: Report,
  closing: AbortSignal,
): Promise<Diagnostic[]> {
  const paths = report.outputs.flatMap(({ status, path }) =>
    status === 'written' || status === 'removed' ? path : [],
  );
  if (afterBuild === undefined || paths.length === 0) return [];
  const stop = new AbortController();
  const stopped = new Promise((_, reject) =>
    stop.signal.addEventListener('abort', () => reject(stop.signal.reason as Error)),
  );
  const onClose = (): void => stop.abort(new Error('it was stopped with the daemon'));
  const timer = setTimeout(
    () => stop.abort(new Error(`it took over ${limits.afterBuildTime} ms (limits.afterBuildTime)`)),
    limits.afterBuildTime,
  );
  closing.addEventListener('abort', onClose);
  try {
    await Promise.race([
      stopped,
      typeof afterBuild === 'string' ? runCommand(afterBuild, root, paths, stop.signal) : afterBuild(report, paths),
    ]);
    return [];
  } catch (thrown) {
    return [
      error('after-build-failed', `afterBuild failed: ${messageOf(thrown)}`, 'The outputs were written all the same.', {
        file,
      }),
    ];
  } finally {
    clearTimeout(timer);
    closing.removeEventListener('abort', onClose);
  }
}
