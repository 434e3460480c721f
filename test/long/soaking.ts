import assert from 'node:assert/strict';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { eventually, Folder } from '../support/folder.js';
import { CONFIG } from '../support/game.js';
import { assertConsistent, assertValid, LINKED_CONFIG, LinkedGame } from '../support/linked-game.js';
import { seeded } from '../support/random.js';
import { workbook } from '../support/workbook.js';

/** Loaded into the daemon: answers each line of input with its heap after a collection, and its open handles. */
const PROBE = `if (require('worker_threads').isMainThread) process.stdin.on('data', () => {
  gc();
  const handles = require('fs').existsSync('/proc/self/fd') ? require('fs').readdirSync('/proc/self/fd').length : 0;
  const resources = process.getActiveResourcesInfo().filter((name) => name !== 'Timeout').length;
  console.error('probe ' + JSON.stringify({ heapMb: +(process.memoryUsage().heapUsed / 1e6).toFixed(1), handles: handles + resources }));
});`;

/** Abuses the real daemon while a reader polls its outputs. It throws at the first promise that is broken. */
export async function soak(actions: number, seed: number) {
  const random = seeded(seed);
  const game = new LinkedGame();
  const levels = { input: 'levels/*.xlsx', output: 'build/levels/{book}.json' };
  const level = () => workbook({ S: [['n', random.int(100)]] });
  const folder = new Folder({
    ...game.files(),
    'levels/first.xlsx': level(),
    'probe.cjs': PROBE,
    [CONFIG]: { tasks: [...LINKED_CONFIG.tasks, levels] },
  });
  const { child, said, reports } = await folder.daemonWith(['--expose-gc', '-r', './probe.cjs']);

  let reads = 0;
  let fault: unknown;
  const reader = setInterval(() => {
    try {
      for (const name of ['items', 'drops', 'quests']) assertValid(folder.text(`build/${name}.json`));
      reads += 3;
    } catch (thrown) {
      fault ??= thrown;
    }
  }, 1).unref();

  const samples: { heapMb: number; handles: number }[] = [];
  const settleAndSample = async () => {
    game.mend();
    for (const [file, bytes] of Object.entries(game.files())) folder.save(file, bytes);
    const fresh = await folder.freshOutputs();
    await eventually(() => {
      try {
        return isDeepStrictEqual(folder.snapshot('build'), fresh);
      } catch {
        // A staged file went away between the listing and the read.
        return false;
      }
    });
    assertConsistent(folder);
    said.stderr = '';
    child.stdin.write('\n');
    await eventually(() => said.stderr.includes('}'));
    samples.push(JSON.parse(said.stderr.slice(said.stderr.indexOf('{'))));
  };

  const levelFile = () => `levels/${random.int(4)}.xlsx`;
  const ACTIONS = [
    ...Array.from({ length: 6 }, () => () => folder.save(...game.edit(random))),
    () => folder.write(...game.edit(random)),
    () => folder.write('design/drops.xlsx', game.bytes('drops').subarray(0, random.int(900))),
    () => fs.rmSync(folder.path('design/quests.xlsx'), { force: true }),
    () => folder.save(levelFile(), level()),
    () => fs.rmSync(folder.path(levelFile()), { force: true }),
    (from = levelFile()) => folder.has(from) && folder.rename(from, levelFile()),
    () => {
      if (random.int(8) > 0) return;
      fs.cpSync(folder.path('design'), folder.path('next'), { recursive: true });
      folder.remove('design');
      folder.rename('next', 'design');
    },
  ];
  const stretch = Math.ceil(actions / (actions < 1000 ? 2 : 10));
  for (let done = 1; done <= actions && !fault; done++) {
    random.pick(ACTIONS)();
    await sleep(random.pick([0, 0, 5, 30, 40, 130]));
    if (done % stretch === 0) await settleAndSample();
  }
  clearInterval(reader);

  assert.ifError(fault);
  assert.ok(!reports.all.some(({ diagnostics }) => diagnostics.some(({ code }) => code === 'internal-error')));
  const [middle, last] = [samples[(samples.length - 1) >> 1]!, samples.at(-1)!];
  assert.ok(
    last.heapMb < middle.heapMb + 2 && last.handles <= middle.handles + 2,
    `the daemon grows: ${JSON.stringify(samples)}`,
  );
  return { actions, builds: reports.all.length, reads, samples };
}
