import assert from 'node:assert/strict';
import { codes, statuses, wrote } from '../support/folder.js';
import { game, priced, shop } from '../support/game.js';
import { LOADER } from '../support/typescript-loader.js';
import { workbook } from '../support/workbook.js';

const FILE = 'build/tables.ts';
const codegen = [{ ...LOADER, output: FILE }];
const withWeight = workbook({
  Items: [
    ['id', 'name', 'price', 'weight'],
    [1, 'Sword', 10, 2.5],
    [2, 'Shield', 20, 4],
  ],
});

describe("a loader's file", () => {
  it('is refused for a language that has none, and is required for GDScript', async () => {
    const MISTAKES: [object, RegExp][] = [
      [{ language: 'go', loader: true }, /There is no loader for go/],
      [{ language: 'gdscript' }, /Add loader: true/],
      [{ language: 'typescript', loader: 'yes' }, /loader/],
    ];
    for (const [entry, message] of MISTAKES) {
      const { status, stdout, stderr } = await shop({ codegen: [{ ...entry, output: 'code.txt' }] }).run('--once');
      assert.equal(status, 2);
      assert.match(stdout + stderr, message);
    }
  });

  it('needs a target if a table has only outputs for targets, and files that it can tell apart', async () => {
    const targeted = await shop({ codegen }, { output: { path: 'items.json', target: 'client' } }).once();
    assert.deepEqual(codes(targeted), ['codegen-failed']);
    assert.match(targeted.diagnostics[0]!.message, /target: 'client'/);
    const tasks = ['json', 'txt'].map((name) => ({
      name,
      input: 'design/tuning.xlsx',
      output: { path: `same.${name}`, format: 'json' },
    }));
    assert.match((await game({ tasks, codegen }).once()).diagnostics[0]!.message, /both named same/);
  });

  it('is covered by --check, and changes with the columns but not with the values', async () => {
    const folder = game({ codegen });
    await folder.once();
    const text = folder.text(FILE);
    assert.ok(!text.includes(folder.root));
    assert.equal((await folder.run('--check')).status, 0);
    folder.write(FILE, `${text}// edited`);
    assert.deepEqual([(await folder.run('--check')).status, folder.text(FILE)], [1, `${text}// edited`]);
    await folder.once();
    folder.write('design/items.xlsx', priced(11));
    assert.deepEqual([statuses(await folder.once())[FILE], folder.text(FILE)], ['unchanged', text]);
    folder.write('design/items.xlsx', withWeight);
    assert.equal(statuses(await folder.once())[FILE], 'written');
    assert.deepEqual(folder.snapshot('build'), await folder.freshOutputs());
  });

  it('is the same from a daemon as from a clean build', async () => {
    const folder = game({ codegen });
    await folder.once();
    const { next } = await folder.daemon();
    for (const book of [withWeight, priced(12)]) {
      folder.save('design/items.xlsx', priced('ten'));
      await next(({ ok }) => !ok);
      folder.save('design/items.xlsx', book);
      await next(wrote(FILE));
      assert.deepEqual(folder.snapshot('build'), await folder.freshOutputs());
    }
  });
});
