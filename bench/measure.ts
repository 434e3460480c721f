import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';

export const CLI = join(import.meta.dirname, '../dist/cli.js');
export const RUNS = Number(process.env.BENCH_RUNS ?? 5);

export interface Figures {
  ms: number;
  mib: number;
}

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1]!;

export function put(path: string, content: Buffer | object) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, Buffer.isBuffer(content) ? content : JSON.stringify(content));
}

/** Times a whole process. */
export function runNode(cwd: string, args: string[]): Figures {
  const started = performance.now();
  const { status, output } = spawnSync(process.execPath, ['-r', join(import.meta.dirname, 'peak.cjs'), ...args], {
    cwd,
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    maxBuffer: Infinity,
  });
  const ms = performance.now() - started;
  if (status !== 0) throw new Error(`${args.join(' ')} ended with ${status}: ${output.slice(1, 3).join('')}`);
  return { ms, mib: Number(String(output[3])) / 1024 };
}

/** Runs the contenders in turn, round after round, so that a busy moment of the machine hits them alike. */
export function inTurns<Name extends string>(contenders: Record<Name, () => Figures>): Record<Name, Figures> {
  const names = Object.keys(contenders) as Name[];
  const rounds = Array.from({ length: RUNS }, () => names.map((name) => contenders[name]()));
  const medians = names.map((name, i) => [
    name,
    { ms: median(rounds.map((round) => round[i]!.ms)), mib: median(rounds.map((round) => round[i]!.mib)) },
  ]);
  return Object.fromEntries(medians) as Record<Name, Figures>;
}

/** Starts the real daemon, and waits for its first report. */
export async function startDaemon(cwd: string) {
  const child = spawn(process.execPath, [CLI, '--json'], { cwd, stdio: ['ignore', 'pipe', 'ignore'] });
  const lines = createInterface({ input: child.stdout });
  const next = async () => JSON.parse((await once(lines, 'line', { signal: AbortSignal.timeout(120_000) }))[0]);
  await next();
  const stop = async () => {
    child.kill();
    await once(child, 'exit');
  };
  return { pid: child.pid!, next, stop };
}
