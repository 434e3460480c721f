import assert from 'node:assert/strict';
import * as fc from 'fast-check';
import { Engine } from '../../src/engine/engine.js';
import { resolveConfig } from '../../src/config/resolve.js';
import { build } from '../../src/library.js';
import type { Check } from '../../src/model/check.js';
import { codes, Folder } from '../support/folder.js';
import { assertConsistent, LINKED_CONFIG, LinkedGame } from '../support/linked-game.js';
import { seeded } from '../support/random.js';
import { workbook } from '../support/workbook.js';

const edits = fc.array(fc.integer({ min: 1, max: 1e9 }), { minLength: 15, maxLength: 30 });

async function assertEqualsClean(folder: Folder, game: LinkedGame) {
  const twin = new Folder(game.files());
  assert.equal((await build(LINKED_CONFIG, { cwd: twin.root })).report.ok, true);
  assert.deepEqual(folder.snapshot('build'), twin.snapshot('build'));
}

describe('after any history of edits to three linked workbooks', () => {
  it('a daemon has kept the outputs valid and linked, and ends equal to a clean build', async () => {
    const seen = new Set<string>();
    const property = fc.asyncProperty(edits, async (seeds) => {
      const game = new LinkedGame();
      const folder = new Folder(game.files());
      const { daemon, next } = await folder.watch({ ...LINKED_CONFIG, debounce: 1 });
      const save = async (file: string, bytes: Buffer) => {
        folder.save(file, bytes);
        for (const { status } of (await next()).outputs) seen.add(status);
        assertConsistent(folder);
      };
      for (const seed of seeds) await save(...game.edit(seeded(seed)));
      game.mend();
      for (const [file, bytes] of Object.entries(game.files())) await save(file, bytes);
      await daemon.close();
      await assertEqualsClean(folder, game);
    });
    await fc.assert(property, { seed: 4, numRuns: 12, endOnFailure: true });
    assert.deepEqual([...seen].toSorted(), ['failed', 'held', 'unchanged', 'written']);
  });

  it('one-off builds, with and without the cache, have done the same', async () => {
    const property = fc.asyncProperty(edits, async (seeds) => {
      const game = new LinkedGame();
      const folder = new Folder(game.files());
      const buildOnce = async (cache: boolean) => {
        const engine = new Engine(resolveConfig(LINKED_CONFIG, { root: folder.root }), { mode: 'once', cache });
        await engine.build();
        await engine.close();
        assertConsistent(folder);
      };
      await buildOnce(true);
      for (const seed of seeds) {
        folder.write(...game.edit(seeded(seed)));
        if (seed % 5 > 0) await buildOnce(seed % 4 > 0);
      }
      game.mend();
      for (const [file, bytes] of Object.entries(game.files())) folder.write(file, bytes);
      await buildOnce(true);
      await assertEqualsClean(folder, game);
    });
    await fc.assert(property, { seed: 5, numRuns: 25, endOnFailure: true });
  });
});

describe('a check, with outputs of any target, format and shape', () => {
  const OUTPUTS = [
    { path: 'build/plain.json' },
    { path: 'build/whole.lua' },
    { path: 'build/whole.yaml' },
    { path: 'build/client.json', target: 'client' },
    { path: 'build/server.msgpack', target: 'server' },
    { path: 'build/server.lua', target: 'server' },
    { path: 'build/rows.json', array: true },
    { path: 'build/keyless.json', omitKey: true, wrap: 'data' },
    { path: 'build/filled.json', empty: 'zero' },
    { path: 'build/costs.json', column: 'cost' },
    { path: 'build/all.json', wrap: 'items' },
  ];
  const properties = { cost: { 'x-targets': ['server'] }, tags: { type: 'array', default: [] }, more: { default: {} } };
  const items = (cost: number | string) =>
    workbook({
      S: [
        ['name', 'id', 'cost', 'weight'],
        ['Sword', 'z', cost, 3],
        ['Shield', 'a', 5],
      ],
    });
  const shop = (price: number) =>
    workbook({
      S: [
        ['id', 'price'],
        ['z', price],
      ],
    });

  async function buildWith(folder: Folder, output: object[], cache: boolean, weight: object = {}) {
    let seen = '';
    const check: Check = ({ tables, error }) => {
      seen = JSON.stringify([tables.items, tables.shop]);
      if (tables.shop.z.price < tables.items.z.cost) error('shop', ['z', 'price'], 'Too cheap');
    };
    const schema = { additionalProperties: { properties: { ...properties, weight } } };
    const tasks = [
      { name: 'items', input: 'items.xlsx', layout: 'table', key: 'id', schema, output },
      {
        name: 'shop',
        input: 'shop.xlsx',
        layout: 'table',
        key: 'id',
        output: { path: 'build/all.json', wrap: 'shop' },
      },
    ];
    const engine = new Engine(resolveConfig({ tasks, checks: [check] }, { root: folder.root }), {
      mode: 'once',
      cache,
    });
    const { state } = await engine.build();
    await engine.close();
    return { seen, codes: codes(state).filter((code) => code !== 'unused-target') };
  }

  it('sees with the cache what it sees in a clean build', async () => {
    const verdicts = new Set<string>();
    for (let seed = 0; seed < 30; seed++) {
      const { int, pick } = seeded(seed + 1);
      const output =
        seed < OUTPUTS.length ? [OUTPUTS[seed]!] : [...new Set([0, 1, 2].map(() => pick(OUTPUTS.slice(1))))];
      const files = { 'items.xlsx': items(50), 'shop.xlsx': shop(60) };
      const folder = new Folder(files);
      assert.deepEqual((await buildWith(folder, output, true)).codes, []);
      for (let step = 0; step < 3; step++) {
        if (step === 1) folder.write('items.xlsx', (files['items.xlsx'] = items(int(100))));
        else folder.write('shop.xlsx', (files['shop.xlsx'] = shop(int(100))));
        const [cached, twin] = [await buildWith(folder, output, true), new Folder(files)];
        assert.deepEqual(cached, await buildWith(twin, output, false), JSON.stringify(output));
        if (cached.codes.length === 0) assert.deepEqual(folder.snapshot('build'), twin.snapshot('build'));
        verdicts.add(cached.codes.join());
      }
    }
    assert.deepEqual([...verdicts].toSorted(), ['', 'check']);
  });

  it("sees all targets' columns in the last good data of a table that has errors", async () => {
    const folder = new Folder({ 'items.xlsx': items(50), 'shop.xlsx': shop(60) });
    const once = () => buildWith(folder, OUTPUTS.slice(3, 5), false, { 'x-targets': ['client'] });
    const [before] = JSON.parse((await once()).seen);
    folder.write('items.xlsx', workbook({ S: [['id'], ['z'], ['z']] }));
    folder.write('shop.xlsx', shop(1));
    const { seen, codes: found } = await once();
    assert.deepEqual([JSON.parse(seen)[0], found.toSorted()], [before, ['check', 'duplicate-key']]);
  });
});
