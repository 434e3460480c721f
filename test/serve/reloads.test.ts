import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { mapOf } from '../support/convert.js';
import { eventually, Folder } from '../support/folder.js';
import { CONFIG, drops, DROPS_TASK, game, items, ITEMS_TASK, priced, shop } from '../support/game.js';
import { seeded } from '../support/random.js';
import { LOADER } from '../support/typescript-loader.js';
import { workbook } from '../support/workbook.js';

interface Answer {
  version: string;
  fields: Record<string, string[] | null>;
  files: Record<string, string>;
}

const codegen = [LOADER];

async function served(folder: Folder) {
  const daemon = await folder.daemon('--serve', '0');
  const request = (loader: string, after?: string) =>
    fetch(`${daemon.url}/loaders/${loader}${after ? `?after=${encodeURIComponent(after)}` : ''}`);
  const ask = async (after?: string, loader = 'tables.ts') => (await (await request(loader, after)).json()) as Answer;
  return { ...daemon, request, ask };
}

describe("a loader's feed", () => {
  it('gives all files at first, and then waits for those that change', async () => {
    const folder = game({ codegen });
    const { ask } = await served(folder);
    const { version, files, fields } = await ask();
    assert.deepEqual(Object.keys(files).toSorted(), ['drops', 'items', 'tuning']);
    assert.deepEqual([fields.items, (await ask('unknown')).files], [['id', 'name', 'price'], files]);
    const waiting = ask(version);
    folder.save('design/items.xlsx', priced(11));
    assert.deepEqual((await waiting).files, { items: folder.text('build/items.json') });
  });

  it('changes nothing for a failed or a held save', async () => {
    const folder = game({ codegen });
    const { ask, next } = await served(folder);
    const first = await ask();
    for (const [status, book] of [
      ['failed', priced('ten')],
      ['held', items([1, 'Sword', 15])],
    ] as const) {
      folder.save('design/items.xlsx', book);
      await next(({ outputs }) => outputs.some((output) => output.status === status));
      assert.deepEqual(await ask(), first);
    }
    const waiting = ask(first.version);
    folder.save('design/drops.xlsx', drops(['slime', 1]));
    assert.deepEqual(Object.keys((await waiting).files).toSorted(), ['drops', 'items']);
  });

  it('never mixes two builds while saves keep coming in', async () => {
    const names = Array.from({ length: 40 }, (_, i) => `sheet${i}`);
    const random = seeded(1);
    const bookOf = (round: number) => workbook(Object.fromEntries(names.map((name) => [name, [['round', round]]])));
    const tasks = [{ input: 'all.xlsx', output: 'build/{sheet}.json' }];
    const folder = new Folder({ 'all.xlsx': bookOf(0), [CONFIG]: { tasks, codegen, debounce: 0 } });
    const { ask } = await served(folder);
    const seen = new Set<number>();
    let last = Infinity;
    const follow = async (isWaiting: boolean) => {
      const texts: Record<string, string> = {};
      for (let [version, round] = ['', -1]; round !== last;) {
        const answer = await ask(isWaiting ? version : undefined);
        const rounds = Object.values(Object.assign(texts, answer.files)).map((text) => JSON.parse(text).round);
        [version, round] = [answer.version, rounds[0]];
        assert.deepEqual(rounds, Array(names.length).fill(round));
        seen.add(round);
        // The daemon collects the files for the first request after a build, so that has to come at any moment.
        await sleep(random.int(80));
      }
    };
    let hasEnded = false;
    const following = Promise.all([follow(true), follow(false)]).finally(() => (hasEnded = true));
    const save = async () => {
      for (let round = 1; last === Infinity; round++) {
        if (seen.size >= 25 || hasEnded) last = round;
        folder.save('all.xlsx', bookOf(round));
        await sleep(round % 40);
      }
    };
    await Promise.all([following, save()]);
  });

  it('does not answer while only some files of a build are in place', async () => {
    const bookOf = (round: number) => workbook({ a: [['round', round]], b: [['round', round]] });
    const folder = new Folder({
      'all.xlsx': bookOf(0),
      [CONFIG]: { tasks: [{ input: 'all.xlsx', output: 'build/{sheet}.json' }], codegen },
      // This stands for another program that has b.json open, for as long as the file `locked` exists.
      'lock.cjs': `const fs = require('node:fs');
        const { renameSync } = fs;
        fs.renameSync = (from, to) => {
          if (to.endsWith('b.json') && fs.existsSync('locked')) throw Object.assign(new Error('busy'), { code: 'EBUSY' });
          renameSync(from, to);
        };
        require('node:module').syncBuiltinESMExports();`,
    });
    const { url } = await folder.daemonWith(['--require', './lock.cjs'], '--serve', '0');
    folder.write('locked', '');
    folder.save('all.xlsx', bookOf(1));
    await eventually(() => folder.json('build/a.json').round === 1);
    const answer = fetch(`${url}/loaders/tables.ts`);
    await fetch(`${url}/report`);
    folder.remove('locked');
    const { files } = (await (await answer).json()) as Answer;
    assert.equal(files.a, files.b);
  });

  it('serves a bundled file once', async () => {
    const tasks = [ITEMS_TASK, DROPS_TASK].map((task, i) => {
      const name = ['items', 'drops'][i];
      return { ...task, name, output: { path: 'build/all.json', wrap: name } };
    });
    const folder = game({ tasks, codegen });
    const { ask } = await served(folder);
    const { version, files } = await ask();
    assert.deepEqual(files, { all: folder.text('build/all.json') });
    folder.save('design/drops.xlsx', drops(['slime', 2]));
    assert.deepEqual((await ask(version)).files, { all: folder.text('build/all.json') });
  });

  it("gives each target's loader only its own data", async () => {
    const targets = ['client', 'server'];
    const folder = shop(
      { codegen: targets.map((target) => ({ ...LOADER, target, output: `${target}/数据.ts` })) },
      {
        output: targets.map((target) => ({ path: `${target}/items.json`, target })),
        schema: mapOf({ price: { 'x-targets': ['server'] } }),
      },
    );
    const { ask } = await served(folder);
    const answers = await Promise.all(targets.map((target) => ask(undefined, `${target}%2F数据.ts`)));
    assert.deepEqual(
      answers.map((answer) => JSON.stringify(answer).includes('price')),
      [false, true],
    );
  });

  it('refuses a route that is malformed or names no loader', async () => {
    const { request } = await served(shop({ codegen: [LOADER, { language: 'typescript', output: 'types.ts' }] }));
    const answers = await Promise.all(['%E0', '', 'types.ts', 'build%2Fitems.json'].map((name) => request(name)));
    assert.deepEqual(
      answers.map(({ status }) => status),
      [400, 404, 404, 404],
    );
  });

  it('follows a reload of the config', async () => {
    const folder = game({ codegen });
    const { ask, request } = await served(folder);
    const waiting = ask((await ask()).version);
    folder.save(CONFIG, { tasks: [{ ...ITEMS_TASK, output: { path: 'build/items.json', array: true } }], codegen });
    const { version, fields, files } = await waiting;
    assert.deepEqual([Object.keys(fields), files], [['items'], { items: folder.text('build/items.json') }]);
    const orphan = request('tables.ts', version);
    folder.save(CONFIG, { tasks: [ITEMS_TASK] });
    await orphan;
    assert.equal((await request('tables.ts', version)).status, 404);
  });
});
