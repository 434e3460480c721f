import { spawn, spawnSync } from 'node:child_process';
import { delimiter, join } from 'node:path';
import { ReasonError } from '../model/diagnostic.js';
import { m } from '../words/message.js';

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

/** Runs a shell command with a list of paths as its input. It rejects with the end of what the command printed. */
export function runCommand(
  command: string,
  root: string,
  paths: readonly string[],
  signal: AbortSignal,
): Promise<void> {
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
      if (code === 0) return resolve();
      const status = killer ?? m('read.exitCode', { code: String(code) });
      const output = said.trim();
      reject(
        new ReasonError(
          output ? m('read.commandFailedWithOutput', { status, output }) : m('read.commandFailed', { status }),
        ),
      );
    });
  });
}
