import { spawnSync } from 'node:child_process';
import { ConfigError } from '../model/diagnostic.js';
import { m, type Text } from '../words/message.js';

/** What git prints, or nothing if it fails. */
export function askGit(cwd: string, args: readonly string[]): string | undefined {
  const { status, stdout } = spawnSync('git', args, { cwd, windowsHide: true });
  return status === 0 ? stdout.toString().replace(/\r?\n$/, '') : undefined;
}

export function git(cwd: string, args: readonly string[], refusal: Text, input?: Buffer): Buffer {
  const { status, stdout, stderr, error } = spawnSync('git', args, {
    cwd,
    input,
    maxBuffer: 2 ** 30,
    windowsHide: true,
  });
  if (status === 0) return stdout;
  const why = error ? m('compare.gitNotRun', { reason: error.message }) : stderr.toString().trim().split('\n')[0];
  throw ConfigError.of('git-failed', refusal, why || m('compare.giveRevision'));
}
