import assert from 'node:assert/strict';
import { init } from '../../src/init/init.js';
import { render } from '../../src/words/render.js';
import { build } from '../../src/library.js';
import { Folder } from '../support/folder.js';
import { seeded } from '../support/random.js';
import { studio } from '../support/studio.js';

const SEEDS = Number(process.env.SEEDS ?? 40);

describe('init, on projects in random conventions', () => {
  it('recovers the records of each or says that it is unsure, and is seldom unsure', async function () {
    this.timeout(SEEDS * 3000);
    const wrong: string[] = [];
    let missed = 0;
    for (let seed = Number(process.env.FIRST_SEED ?? 0), n = 0; n < SEEDS; n++, seed++) {
      const { files, tables, about } = studio(seeded(seed));
      const folder = new Folder(files);
      const said = (await init(folder.root, folder.root)).map((line) => render(line)).join('\n');
      const { report } = await build(undefined, { cwd: folder.root });
      const found: Record<string, unknown[]> = {};
      for (const { file, sheet, to } of report.outputs.flatMap(({ changes }) => changes))
        (found[`${file}/${sheet}`] ??= []).push(to);
      try {
        assert.deepEqual(found, tables);
      } catch (thrown) {
        missed++;
        if (process.env.SHOW)
          console.log(seed, about, said, folder.text('xlsx2json.config.ts'), (thrown as Error).message.slice(0, 700));
        if (!said.includes('Unsure')) wrong.push(`${seed}: ${about}`);
      }
    }
    assert.deepEqual(wrong, []);
    assert.ok(missed <= SEEDS / 20, `${missed} projects were not recovered`);
  });
});
