import assert from 'node:assert/strict';
import { codes, Folder, statuses, wrote } from '../support/folder.js';
import { CONFIG, game, priced, shop } from '../support/game.js';
import { book as sheet } from '../support/luban-project.js';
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

  it('has keys that are required in every language, unless their type is also used without them', async () => {
    const record = (title: string) => ({ title, type: 'object', properties: { id: { type: ['integer', 'null'] } } });
    const task = (name: string, schema: object) => ({
      input: 'a.xlsx',
      name,
      layout: 'table',
      key: 'id',
      schema,
      output: `${name}.json`,
    });
    const node = {
      ...record('Node'),
      properties: { id: { type: 'integer' }, next: { $ref: '#/additionalProperties' } },
    };
    const folder = new Folder({
      'a.xlsx': sheet('id', '1'),
      [CONFIG]: {
        tasks: [
          task('items', { type: 'object', additionalProperties: record('Item') }),
          task('nodes', { type: 'object', additionalProperties: node }),
        ],
        codegen: [LOADER, ...['gdscript', 'csharp'].map((language) => ({ language, loader: true, output: language }))],
      },
    });
    await folder.once();
    assert.match(folder.text(LOADER.output), /interface Item {\s+readonly id: number;/);
    assert.match(folder.text(LOADER.output), /interface Node {\s+readonly id\?: number;/);
    assert.match(folder.text('gdscript'), /class ItemRecord extends _Record:\s+var id: int/);
    assert.match(folder.text('csharp'), /public (readonly )?long Id\b/);
  });

  it('follows the good tables while another stays behind, but never runs ahead of that one', async () => {
    const task = { input: '*.xlsx', layout: 'table', key: 'id', output: 'build/{book}.json' };
    const folder = new Folder({
      'items.xlsx': sheet('id', 'int', '1', '2'),
      'drops.xlsx': sheet('id¦item', 'int¦ref(items)', '1¦2'),
      [CONFIG]: { tasks: [task], codegen },
    });
    const save = async (files: Record<string, Parameters<Folder['write']>[1]>) => {
      for (const [name, content] of Object.entries(files)) folder.write(name, content);
      const found = statuses(await folder.once());
      return ['build/items.json', 'build/drops.json', FILE].map((file) => found[file]);
    };
    await folder.once();
    const failed = await save({
      'items.xlsx': sheet('id¦early', 'int¦int', '1¦x', '2¦1'),
      'drops.xlsx': sheet('id¦item¦rate', 'int¦ref(items)¦int', '1¦2¦5'),
    });
    assert.deepEqual(failed, ['failed', 'written', 'written']);
    assert.deepEqual(
      [/readonly rate/.test(folder.text(FILE)), /readonly early/.test(folder.text(FILE))],
      [true, false],
    );

    const heldWithSameFields = await save({
      'items.xlsx': sheet('id', 'int', '1'),
      'more.xlsx': sheet('id', 'int', '1'),
    });
    assert.deepEqual([heldWithSameFields[0], heldWithSameFields[2]], ['held', 'written']);
    const heldWithNewField = await save({ 'items.xlsx': sheet('id¦early', 'int¦int', '1¦1') });
    assert.deepEqual([heldWithNewField[0], heldWithNewField[2]], ['held', 'held']);

    const schema = {
      type: 'object',
      additionalProperties: { properties: { early: { type: 'integer' } }, required: ['early'] },
    };
    const tasks = [
      { ...task, input: 'items.xlsx', schema },
      { ...task, input: 'drops.xlsx' },
    ];
    const withNewSchema = await save({ 'items.xlsx': sheet('id', 'int', '1', '2'), [CONFIG]: { tasks, codegen } });
    assert.deepEqual([withNewSchema[0], withNewSchema[2]], ['failed', 'held']);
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
