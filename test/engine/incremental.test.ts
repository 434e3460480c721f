import assert from 'node:assert/strict';
import * as fc from 'fast-check';
import { Engine } from '../../src/engine/engine.js';
import { resolveConfig } from '../../src/config/resolve.js';
import { build } from '../../src/library.js';
import { Folder } from '../support/folder.js';
import { assertConsistent, LINKED_CONFIG, LinkedGame } from '../support/linked-game.js';
import { seeded } from '../support/random.js';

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
