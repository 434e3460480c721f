import assert from 'node:assert/strict';
import { CLI, Folder } from '../support/folder.js';
import { type Rows, workbook } from '../support/workbook.js';

const FOES: Rows = [
  ['id', 'name', 'hp'],
  ['int', 'string', 'int'],
  [3, 'Wolf', 30],
  [10, 'Bear', 90],
  [2, 'Snake', 10],
  [5, 'Dragon', 700],
];
const recordsOf = ([names, , ...rows]: Rows) =>
  rows.map((row) => Object.fromEntries(names!.map((name, i) => [name, row[i]])));
const foes = recordsOf(FOES);

async function initWith(rows: Rows, files: Record<string, object>) {
  const folder = new Folder({ 'xls/foes.xlsx': workbook({ Foe: rows }), ...files });
  return { folder, said: await folder.must(process.execPath, CLI, 'init') };
}

async function reproduces(rows: Rows, data: object) {
  const { folder, said } = await initWith(rows, { 'res/foes.json': data });
  assert.match(said, /1 of 1 file is reproduced exactly/);
  folder.remove('res/foes.json');
  await folder.once();
  assert.deepEqual(folder.json('res/foes.json'), data);
  return folder;
}

describe('init, with the habits of common exporters', () => {
  it('leaves backups, fixtures and lists of names alone', async () => {
    const others = {
      'backup/foes.json': foes.slice(1),
      'res/foes - Copy.json': foes,
      'test/foes.json': foes,
      'art/manifest.json': foes.map(({ name }) => name),
    };
    const { folder } = await initWith(FOES, { 'res/foes.json': foes, ...others });
    folder.remove('res/foes.json');
    await folder.once();
    assert.deepEqual(folder.json('res/foes.json'), foes);
    for (const [file, data] of Object.entries(others)) assert.equal(folder.text(file), JSON.stringify(data));
  });

  it('does not take drafts below an empty row for new records', async () => {
    const { folder, said } = await initWith([...FOES, [], [9, 'Draft', 1]], { 'res/foes.json': foes });
    assert.match(said, /cannot be reproduced/);
    await folder.once();
    assert.deepEqual(folder.json('res/foes.json'), foes);
  });

  it('does not take a blank record for a deleted row', async () => {
    const { said } = await initWith(FOES, { 'res/foes.json': [...foes, { id: '', name: '', hp: '' }] });
    assert.match(said, /cannot be reproduced/);
  });

  it('does not take an exported heading for a deleted row', async () => {
    const { said } = await initWith(FOES, { 'res/foes.json': [...foes, { id: 'Id', name: 'Name', hp: 'Health' }] });
    assert.match(said, /cannot be reproduced/);
  });

  it('does not take a header row above records of text for a deleted row', async () => {
    const rows: Rows = [
      ['code', 'name'],
      ['string', 'string'],
      ...foes.map(({ id, name }) => [`foe${id as number}`, name!]),
    ];
    const { said } = await initWith(rows, { 'res/foes.json': [{ code: 'Key', name: 'Title' }, ...recordsOf(rows)] });
    assert.match(said, /cannot be reproduced/);
  });

  it('reproduces the export of a workbook whose name starts with #', async () => {
    const rows: Rows = [
      ['id', 'title'],
      ['int', 'string'],
      [11, 'Axe'],
      [12, 'Bow'],
    ];
    const files = { 'res/foes.json': foes, 'res/gear.json': recordsOf(rows) };
    const { folder } = await initWith(FOES, { 'xls/#gear.xlsx': workbook({ Gear: rows }), ...files });
    Object.keys(files).forEach(folder.remove);
    await folder.once();
    assert.deepEqual(Object.keys(files).map(folder.json), Object.values(files));
  });

  it('trims texts and replaces escapes', () =>
    reproduces(
      [...FOES, [6, ' Imp ', 4], [7, 'Big\\nRat ', 5]],
      [...foes, { id: 6, name: 'Imp', hp: 4 }, { id: 7, name: 'Big\nRat', hp: 5 }],
    ));

  it('splits a list at either of two separators', () =>
    reproduces(
      [
        ['id', 'gifts'],
        [1, '11_2;12_3'],
        [2, '13_4\n14_5'],
        [3, '15_6;\n16_7'],
      ],
      [1, 2, 3].map((id) => ({ id, gifts: [0, 1].map((i) => ({ item: 9 + id * 2 + i, n: id * 2 + i })) })),
    ));

  it("gives each record the tag with its table's name", () =>
    reproduces(FOES, { list: foes.map((foe) => ({ $type: 'FoeConfig', ...foe })) }));

  it('sorts an array by key, also after an edit', async () => {
    const folder = await reproduces(FOES, [foes[2], foes[0], foes[3], foes[1]]);
    folder.write('xls/foes.xlsx', workbook({ Foe: [...FOES, [4, 'Imp', 1]] }));
    await folder.once();
    assert.deepEqual(
      folder.json('res/foes.json').map(({ id }: any) => id),
      [2, 3, 4, 5, 10],
    );
  });

  for (const [which, hp] of [
    ['first', 30],
    ['last', 35],
  ] as const)
    it(`keeps the ${which} of two rows with one id`, async () => {
      const data = Object.fromEntries(foes.with(0, { ...foes[0], hp }).map((foe) => [foe.id, foe]));
      const folder = await reproduces([...FOES, [3, 'Wolf', 35]], data);
      const [{ code, cell }] = (await folder.once()).notices as [any];
      assert.deepEqual([code, cell], ['duplicate-key', 'A7']);
    });

  it('writes a single record by itself, and refuses a second', async () => {
    const rows: Rows = [
      ['cap', 'title', 'gifts'],
      ['int', 'string', 'int[]'],
      [60, 'My game', '11,12'],
    ];
    const data = { cap: 60, title: 'My game', gifts: [11, 12] };
    const folder = await reproduces(rows, data);
    folder.write('xls/foes.xlsx', workbook({ Foe: [...rows, [70, 'Other', 13]] }));
    assert.match((await folder.once()).diagnostics[0]!.message, /takes one record, but the table has 2/);
    assert.deepEqual(folder.json('res/foes.json'), data);
  });

  it('writes constants beside a table, also for a new workbook', async () => {
    const folder = await reproduces(FOES, { version: 2, name: 'foes', data: foes });
    folder.write('xls/pets.xlsx', workbook({ Pet: FOES }));
    await folder.once();
    assert.deepEqual(folder.json('res/pets.json'), { version: 2, name: 'pets', data: foes });
  });

  it('does not freeze a count beside a table', async () => {
    const { said } = await initWith(FOES, { 'res/foes.json': { count: 4, data: foes } });
    assert.match(said, /it also has count/);
  });

  it('reads each cell as JSON where the exporter does', () =>
    reproduces(
      [
        ['id', 'name', 'arg'],
        [1, 'Wolf', '1.5'],
        [2, 'Bear', 'fast'],
        [3, 'Snake', '{"a":[1]}'],
        [4, 'Dragon', 'null'],
      ],
      [1.5, 'fast', { a: [1] }, null].map((arg, i) => ({ id: i + 1, name: foes[i]!.name, arg })),
    ));

  it('trims a text that is only spaces', () =>
    reproduces([...FOES, [6, ' ', 4]], [...foes, { id: 6, name: '', hp: 4 }]));

  it('builds a table without types if its own refuse a cell', async () => {
    const lists: Rows = [
      ['id', 'title', 'tags'],
      ['int', 'string', 'string[]'],
      [1, 'Axe', 'x||y'],
      [2, 'Bow', 'p|q'],
    ];
    const { folder, said } = await initWith(FOES, {
      'xls/gear.xlsx': workbook({ Gear: lists }),
      'res/foes.json': foes,
      'res/gear.json': [
        { id: 1, title: 'Axe', tags: ['x', '', 'y'] },
        { id: 2, title: 'Bow', tags: ['p', 'q'] },
      ],
    });
    assert.match(said, /cannot be reproduced/);
    assert.deepEqual((await folder.once()).diagnostics, []);
    assert.equal(folder.json('build/gear.json')[0].tags, 'x||y');
  });

  it('ignores a type row that the exporter ignores', () =>
    reproduces([...FOES, [6, 404, 'none']], [...foes, { id: 6, name: 404, hp: 'none' }]));
});
