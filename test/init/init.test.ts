import assert from 'node:assert/strict';
import { CLI, Folder } from '../support/folder.js';
import { drops, priced } from '../support/game.js';
import { date, workbook } from '../support/workbook.js';

async function initAndBuild(folder: Folder, ...args: string[]) {
  const said = await folder.must(process.execPath, CLI, 'init', ...args);
  await folder.must(process.execPath, CLI, '--once');
  return said;
}

describe('xlsx2json init', () => {
  it('makes a sample in an empty folder', async () => {
    const folder = new Folder();
    assert.match(await initAndBuild(folder), /Items\.rarity looks like an enum/);
    assert.deepEqual(
      [folder.json('build/Items.json')[1003].stats, folder.json('build/Tuning.json').startingItems],
      [{ atk: 30 }, [1001, 1002]],
    );
  });

  it('guesses layouts, keys and schemas, and says what it skipped and suggests', async () => {
    const folder = new Folder({
      "design/it's (1).xlsx": priced(10),
      'design/drops.xlsx': drops(['slime', 1], ['bat', 2]),
      'design/more.xlsx': workbook({
        Sheet1: [
          ['hp', 1],
          ['mp', 2.5],
        ],
        Typed: [
          ['id', 'n'],
          ['int', 'float'],
          ['编号', '数'],
          [1, 2],
        ],
        Blank: [],
        '#x': [[1]],
        Bad: [['k', { error: '#REF!' }]],
      }),
      'design/broken.xlsx': 'x',
      'schemas/Items.schema.json': 'mine',
      'build/Drops.json': 'mine',
    });
    const said = await initAndBuild(folder, 'design');
    for (const line of [
      /Items → build-2\/Items\.json: a table of 2 records, keyed by id/,
      /broken\.xlsx: The file is not a workbook/,
      /Blank: it is empty/,
      /Bad: B1: The cell shows the error/,
      /Drops\.item looks like a link to Items/,
    ])
      assert.match(said, line);
    assert.deepEqual([folder.text('schemas/Items.schema.json'), folder.text('build/Drops.json')], ['mine', 'mine']);
    assert.deepEqual(
      [folder.json('build-2/more.json'), folder.json('build-2/Typed.json')],
      [{ hp: 1, mp: 2.5 }, { 1: { id: 1, n: 2 } }],
    );
    assert.deepEqual(folder.json('schemas/Items-2.schema.json').additionalProperties, {
      type: 'object',
      required: ['id', 'name', 'price'],
      properties: { id: { type: 'integer' }, name: { type: 'string' }, price: { type: 'integer' } },
    });
  });

  it('writes no schema that hides a slip, and skips captions', async () => {
    const rows = Array.from({ length: 8 }, (_, i) => [i, i === 3 ? '1O' : 10]);
    const folder = new Folder({ 'a.xlsx': workbook({ Units: [['id', 'hp'], ['编号', '生命'], ...rows] }) });
    assert.match(
      await initAndBuild(folder),
      /8 records, keyed by id, from row 3 on[^]*Units!B6: "1O" stands in a column of numbers/,
    );
    assert.equal((await folder.once('--strict')).status, 1);
  });

  it('takes over a task.json without changing its outputs', async () => {
    const folder = new Folder({
      'a.xlsx': workbook({ S: [['day', date(46_082)]] }),
      'task.json': [{ input: 'a.xlsx', sheet: 'S', output: 'a.json' }],
    });
    await initAndBuild(folder);
    assert.equal(folder.text('a.json'), '{\n    "day": 46082\n}');
  });

  it('leaves a config that is there alone', async () => {
    const folder = new Folder({ '.xlsx2jsonrc.yaml': 'tasks: []' });
    assert.deepEqual([(await folder.run('init')).status, Object.keys(folder.snapshot())], [2, ['.xlsx2jsonrc.yaml']]);
  });
});
