import assert from 'node:assert/strict';
import { CLI, codes, Folder } from '../support/folder.js';
import { date, type Rows, workbook } from '../support/workbook.js';

const CONFIG = 'xlsx2json.config.ts';
const ITEMS: Rows = [
  ['id', 'name', 'price'],
  ['int', 'string', 'int'],
  [7, 'Fang', 5],
  [8, 'Pelt', 12],
  [9, 'Claw', 3],
  [4, 'Horn', 20],
];
const FOES: Rows = [
  ['id', 'name', 'hp'],
  ['int', 'string', 'int'],
  [3, 'Wolf', 30],
  [1, 'Bear', 90],
  [2, 'Snake', 10],
];
const recordsOf = ([names, , ...rows]: Rows) =>
  rows.map((row) => Object.fromEntries(names!.map((name, i) => [name, row[i]])));
const [items, foes] = [recordsOf(ITEMS), recordsOf(FOES)];
const BOOKS = { 'xls/items.xlsx': workbook({ Item: ITEMS }), 'xls/foes.xlsx': workbook({ Foe: FOES }) };

/** Runs init beside the exported files, which it must leave as they are. */
async function initWith(books: Record<string, Buffer>, exported: Record<string, object>) {
  const folder = new Folder({ ...books, ...exported });
  const said = await folder.must(process.execPath, CLI, 'init');
  for (const [file, data] of Object.entries(exported)) assert.equal(folder.text(file), JSON.stringify(data));
  return { folder, said };
}

/** The same, and then the files are deleted and have to come back. */
async function reproduces(books: Record<string, Buffer>, exported: Record<string, object>) {
  const { folder, said } = await initWith(books, exported);
  const files = Object.keys(exported);
  assert.match(said, new RegExp(`${files.length} of ${files.length} files? (is|are) reproduced exactly`));
  files.forEach(folder.remove);
  assert.deepEqual(codes(await folder.once()), []);
  assert.deepEqual(files.map(folder.json), Object.values(exported));
  return folder;
}

const one = (rows: Rows) => ({ 'xls/a.xlsx': workbook({ A: rows }) });

describe('init, beside the files of another exporter', () => {
  it('tells a stale file from one that it cannot reproduce, and leaves the second alone', async () => {
    const doubled = foes.map((foe) => ({ ...foe, hp: foe.hp * 2 }));
    const { folder, said } = await initWith(BOOKS, {
      'res/items.json': items.with(1, { ...items[1], price: 11 }),
      'res/foes.json': doubled,
    });
    assert.match(said, /0 of 2 files/);
    assert.match(said, /out of date.*\n {2}res\/items.json: it has 11 at \[1\].price, and Item!C4 gives 12\n/);
    assert.match(said, /cannot be reproduced.*\n {2}res\/foes.json: it has 60 at \[0\].hp, and Foe!C3 gives 30\n/);
    await folder.once();
    assert.deepEqual(
      [folder.json('res/items.json'), folder.json('res/foes.json'), folder.json('build/foes.json')[3]],
      [items, doubled, foes[0]],
    );
  });

  it('takes no file for stale that has a field which the sheet lacks', async () => {
    const { said } = await initWith(one(FOES.slice(0, 3)), { 'res/a.json': [{ ...foes[0], hash: 'f00d' }] });
    assert.match(said, /cannot be reproduced/);
  });

  it('never writes over a file that only shares a name, or one that holds more than its sheets', async () => {
    const others = { 'res/items.json': { frames: { a: { x: 0 } } }, 'res/gems.json': { checksum: 3, list: items } };
    const { folder, said } = await initWith(
      {
        ...BOOKS,
        'xls/items.xlsx': workbook({
          Item: [
            ['id', 'w'],
            [1, 2],
            [2, 5],
          ],
        }),
        'xls/gems.xlsx': workbook({ Gem: ITEMS }),
      },
      { 'res/foes.json': foes, ...others },
    );
    assert.match(said, /res\/gems.json: it also has checksum, which no sheet gives/);
    await folder.once();
    assert.deepEqual(Object.keys(others).map(folder.json), Object.values(others));
    assert.deepEqual(Object.keys(folder.snapshot('build')), ['gems.json', 'items.json']);
  });

  it('finds files by their content, prefers a workbook to its backup, and leaves out what is not exported', async () => {
    const books = {
      ...BOOKS,
      'xls/backup/foes.xlsx': workbook({ Foe: FOES }),
      'xls/items.xlsx': workbook({
        Item: ITEMS,
        Ideas: [
          ['id', 'idea'],
          ['int', 'string'],
          [1, 'Imp'],
        ],
      }),
    };
    const folder = await reproduces(books, { 'res/t1.json': foes, 'res/t2.json': items });
    assert.deepEqual([Object.keys(folder.snapshot('res')), folder.has('build')], [['t1.json', 't2.json'], false]);
    assert.doesNotMatch(folder.text(CONFIG), /backup/);
  });

  it('merges the workbooks of one file, and nests a child sheet', async () => {
    const more: Rows = [...FOES.slice(0, 2), [11, 'Imp', 4], [12, 'Orc', 55]];
    const loot: Rows = [
      ['&parent', 'thing', 'odds'],
      ['int', 'string', 'float'],
      [7, 'tooth', 0.5],
      [7, 'root', 0.25],
      [9, 'nail', 1],
    ];
    const parts: Record<number, object[]> = {
      7: [
        { thing: 'tooth', odds: 0.5 },
        { thing: 'root', odds: 0.25 },
      ],
      9: [{ thing: 'nail', odds: 1 }],
    };
    await reproduces(
      { ...BOOKS, 'xls/foes2.xlsx': workbook({ Foe: more }), 'xls/items.xlsx': workbook({ Item: ITEMS, Parts: loot }) },
      {
        'res/Monsters.json': [...foes, ...recordsOf(more)],
        'res/items.json': items.map((item) => ({ ...item, parts: parts[item.id] ?? [] })),
      },
    );
  });

  it('learns which side gets a column, so that a new workbook keeps its secrets too', async () => {
    const marked = (rows: Rows): Rows => [rows[0]!, rows[1]!, ['11', '11', '01'], ...rows.slice(2)];
    const visible = (records: typeof items) => records.map(({ id, name }) => ({ id, name }));
    const folder = await reproduces(
      { 'xls/items.xlsx': workbook({ Item: marked(ITEMS) }), 'xls/foes.xlsx': workbook({ Foe: marked(FOES) }) },
      {
        'client/items.json': visible(items),
        'client/foes.json': visible(foes),
        'server/items.json': items,
        'server/foes.json': foes,
      },
    );
    folder.write('xls/gems.xlsx', workbook({ Gem: marked(ITEMS) }));
    await folder.once();
    assert.deepEqual([folder.json('client/gems.json'), folder.json('server/gems.json')], [visible(items), items]);
  });

  it('learns a column that switches rows off, renamed columns, cut fractions and serial dates', async () => {
    const rows: Rows = [
      ['on', '编号', '名字', 'rate(%)', 'from'],
      [1, 101, 'Wolf', 33.7, date(46_000)],
      [0, 102, 'Bear', 1, date(46_001)],
      [1, 103, 'Snake', 8.9, date(46_002)],
      [1, 104, 'Imp', 7, date(46_003)],
    ];
    const wanted = [
      [101, 'Wolf', 33, 46_000],
      [103, 'Snake', 8, 46_002],
      [104, 'Imp', 7, 46_003],
    ];
    await reproduces(one(rows), { 'res/a.json': wanted.map(([id, name, rate, from]) => ({ id, name, rate, from })) });
  });

  it('writes a file for each language, as records or as bare texts', async () => {
    const rows: Rows = [
      ['ID', 'English', 'Korean'],
      ['yes', 'Yes!', '예'],
      ['back', 'Go back', '뒤로'],
      ['quit', 'Leave', '종료'],
    ];
    const texts = (column: number) => rows.slice(1).map((row) => [row[0], row[column]]);
    const records = (column: number) => texts(column).map(([id, value]) => ({ id, value }));
    await reproduces(one(rows), { 'res/en/a.json': records(1), 'res/ko/a.json': records(2) });
    await reproduces(one(rows), {
      'res/en.json': Object.fromEntries(texts(1)),
      'res/ko.json': Object.fromEntries(texts(2)),
    });
  });

  it('reproduces a sheet of settings', () =>
    reproduces(
      one([
        ['player.hp', 100],
        ['player.name', 'Ren'],
        ['gravity', 9.8],
      ]),
      { 'res/tuning.json': { player: { hp: 100, name: 'Ren' }, gravity: 9.8 } },
    ));

  it('refuses a new name at its cell until it is listed', async () => {
    const rows: Rows = [
      ['id', 'grade'],
      [1, 'Rare'],
      [2, 'Common'],
      [3, 'Rare'],
    ];
    const folder = await reproduces(one(rows), { 'res/a.json': [1, 0, 1].map((grade, i) => ({ id: i + 1, grade })) });
    folder.write('xls/a.xlsx', workbook({ A: [...rows, [4, 'Epic']] }));
    const [{ cell, hint }] = (await folder.once()).diagnostics as [any];
    assert.deepEqual([cell, /Common, Rare.*schemas\/a.schema.json/.test(hint)], ['B5', true]);
    folder.write(
      'schemas/a.schema.json',
      folder.text('schemas/a.schema.json').replace('"Rare": 1', '"Rare": 1, "Epic": 2'),
    );
    await folder.once();
    assert.equal(folder.json('res/a.json')[3].grade, 2);
  });

  it('points no task at a file if that task would also write other records to it', async () => {
    const part = (id: number, name: string): Rows => [
      ['id', 'title', 'cost'],
      [id, name, id * 3],
      [id + 1, `${name} II`, id * 5],
    ];
    const partOf = (id: number, name: string) => recordsOf(part(id, name).toSpliced(1, 0, []));
    // A task names its sheets for all its workbooks, so it cannot take X from one and Y from the other.
    const books = {
      'xls/items.xlsx': workbook({ Item: ITEMS, X: part(110, 'Axe'), Y: part(220, 'Bow') }),
      'xls/foes.xlsx': workbook({ Foe: FOES, X: part(330, 'Cap'), Y: part(440, 'Dart') }),
    };
    const gear = [...partOf(440, 'Dart'), ...partOf(110, 'Axe')];
    const { folder } = await initWith(books, { 'res/items.json': items, 'res/foes.json': foes, 'res/gear.json': gear });
    await folder.once();
    assert.deepEqual(folder.json('res/gear.json'), gear);
  });

  it('has nothing to add when it is run again', async () => {
    const folder = await reproduces(BOOKS, { 'res/all.json': { foes, items } });
    assert.match(await folder.must(process.execPath, CLI, 'init'), /There is nothing to add/);
  });
});
