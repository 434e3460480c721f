import assert from 'node:assert/strict';
import { init } from '../../src/init/init.js';
import { render } from '../../src/words/render.js';
import { build } from '../../src/library.js';
import { exporter } from '../support/exporter.js';
import { Folder } from '../support/folder.js';
import { seeded } from '../support/random.js';

const SEEDS = Number(process.env.SEEDS ?? 40);

describe('init, on projects of random exporters', () => {
  it('reproduces every file, and a new workbook follows the others', async function () {
    this.timeout(SEEDS * 3000);
    const failures: string[] = [];
    for (let seed = Number(process.env.FIRST_SEED ?? 0), n = 0; n < SEEDS; n++, seed++) {
      const { books, exported, newcomer, about } = exporter(seeded(seed));
      const folder = new Folder({ ...books, ...exported });
      const said = (await init(folder.root, folder.root)).map((line) => render(line)).join('\n');
      try {
        folder.remove('game');
        const { report } = await build(undefined, { cwd: folder.root });
        assert.deepEqual(report.diagnostics, []);
        assert.deepEqual(Object.keys(folder.snapshot('game')).length, Object.keys(exported).length);
        for (const [file, data] of Object.entries(exported)) assert.deepEqual(folder.json(file), data);

        folder.write(newcomer.path, newcomer.book);
        await build(undefined, { cwd: folder.root });
        assert.deepEqual(folder.json(newcomer.file), newcomer.content);
      } catch (thrown) {
        failures.push(
          `${seed}: ${about}\n${said}\n${folder.text('xlsx2json.config.ts')}${(thrown as Error).message.slice(0, 600)}`,
        );
      }
    }
    assert.equal(failures.length, 0, failures.slice(0, 4).join('\n\n'));
  });
});
