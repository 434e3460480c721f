import assert from 'node:assert/strict';
import { CLI, Folder } from '../support/folder.js';
import { drops, priced } from '../support/game.js';
import { date, type Rows, workbook } from '../support/workbook.js';

const CONFIG = 'xlsx2json.config.ts';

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
      'build/drops.json': 'mine',
    });
    const said = await initAndBuild(folder, 'design');
    for (const line of [
      /1 +names +id +item/,
      /broken\.xlsx: The file is not a workbook/,
      /Bad: B1: The cell shows the error/,
      /drops\.item looks like a link to it's/,
    ])
      assert.match(said, line);
    assert.deepEqual([folder.text('schemas/Items.schema.json'), folder.text('build/drops.json')], ['mine', 'mine']);
    assert.deepEqual(Object.keys(folder.snapshot('build-2')), [
      'drops.json',
      "it's (1).json",
      'more.json',
      'more/Sheet1.json',
    ]);
    assert.deepEqual(
      [folder.json('build-2/more/Sheet1.json'), folder.json('build-2/more.json')],
      [{ hp: 1, mp: 2.5 }, { 1: { id: 1, n: 2 } }],
    );
    assert.deepEqual(folder.json("schemas-2/it's (1).schema.json").additionalProperties, {
      type: 'object',
      properties: { id: { type: 'integer' }, name: { type: 'string' }, price: { type: 'number' } },
    });
  });

  const typed = (n: number, ...more: Rows) => [['id', `v${n}`], ['int', 'int'], ['编号', '值'], [1, n], ...more];
  const hundred = () =>
    new Folder(
      Object.fromEntries(
        Array.from({ length: 100 }, (_, n) => [
          `design/${n < 50 ? 'a' : 'b'}/t${n % 50}.xlsx`,
          workbook({ Sheet1: typed(n), [`calc${n}`]: [[1, 2], [3]], Sheet3: [] }),
        ]),
      ),
    );

  it('says and writes about a screen for a hundred tables, and builds the next with no edit', async () => {
    const folder = hundred();
    const said = await initAndBuild(folder);
    assert.ok(said.split('\n').length < 25 && folder.text(CONFIG).split('\n').length < 25, said + folder.text(CONFIG));
    assert.deepEqual([Object.keys(folder.snapshot('build')).length, folder.has('schemas')], [100, false]);
    assert.deepEqual(
      [folder.json('build/a/t7.json'), folder.json('build/b/t7.json')],
      [{ 1: { id: 1, v7: 7 } }, { 1: { id: 1, v57: 57 } }],
    );
    folder.write(
      'design/c/new.xlsx',
      workbook({
        Any: [
          ['id', 'x'],
          ['int', 'float'],
          ['编号', '值'],
          [5, 0.5],
        ],
      }),
    );
    assert.equal((await folder.once('--strict')).status, 0);
    assert.deepEqual(folder.json('build/c/new.json'), { 5: { id: 5, x: 0.5 } });
  });

  it('adds what is new when it is run again, and changes nothing else', async () => {
    const folder = new Folder({
      'design/a.xlsx': workbook({ S: typed(1) }),
      'design/b.xlsx': workbook({ S: typed(2) }),
    });
    await initAndBuild(folder);
    folder.write(CONFIG, `// Mine: tasks: [\n${folder.text(CONFIG)}`);
    const before = folder.text(CONFIG);
    assert.match(await initAndBuild(folder), /nothing to add/);
    folder.write(
      'text/words.xlsx',
      workbook({
        S: [
          ['key', 'en', 'zh'],
          ['ok', 'OK', '好'],
          ['no', 'No', '不'],
        ],
      }),
    );
    folder.write(
      'design/c.xlsx',
      workbook({
        S: typed(3),
        Sums: [
          [1, 2],
          [3, 4],
        ],
      }),
    );
    folder.write(
      'design/d.xlsx',
      workbook({
        S: [
          ['speed', 1.5],
          ['jump', 2],
        ],
      }),
    );
    await initAndBuild(folder);
    const rest = before.split('\n');
    for (const line of folder.text(CONFIG).split('\n')) if (line === rest[0]) rest.shift();
    assert.deepEqual(rest, []);
    const built = Object.values(folder.snapshot('build')).map((text) => Object.keys(JSON.parse(text)).join());
    assert.deepEqual(built.toSorted(), ['1', '1', '1', 'ok,no', 'speed,jump']);
    assert.match(await initAndBuild(folder), /nothing to add/);
  });

  it('gives each folder its convention, and makes a list of a table whose ids repeat', async () => {
    const captioned = (n: number) =>
      workbook({
        S: [
          ['编号', '数量'],
          ['id', 'count'],
          [1, n],
          [n, 5],
        ],
      });
    const folder = new Folder({
      'server/a.xlsx': workbook({ S: typed(1) }),
      'server/b.xlsx': workbook({ S: typed(2, [2]) }),
      'client/a.xlsx': captioned(1),
      'client/b.xlsx': captioned(2),
    });
    assert.match(await initAndBuild(folder), /Ids repeat or are missing in a,/);
    assert.deepEqual(
      ['server/b', 'client/a'].map((name) => folder.json(`build/${name}.json`)),
      [
        { 1: { id: 1, v2: 2 }, 2: { id: 2 } },
        [
          { id: 1, count: 1 },
          { id: 1, count: 5 },
        ],
      ],
    );
  });

  it('suggests no link for numbers that are keys elsewhere by chance', async () => {
    const folder = new Folder({
      'texts.xlsx': workbook({
        S: [
          ['id', 'text'],
          [10_001, 'a'],
          [10_002, 'b'],
        ],
      }),
      'servers.xlsx': workbook({
        S: [
          ['id', 'Port', 'nameTextId'],
          [1, 10_001, 10_001],
          [2, 10_002, 10_001],
        ],
      }),
    });
    assert.deepEqual((await initAndBuild(folder)).match(/\S+(?= looks like a link)/g), ['servers.nameTextId']);
  });

  it('writes no schema that hides a slip, and skips captions', async () => {
    const rows = Array.from({ length: 8 }, (_, i) => [i, i === 3 ? '1O' : 10]);
    const folder = new Folder({ 'a.xlsx': workbook({ Units: [['id', 'hp'], ['编号', '生命'], ...rows] }) });
    assert.match(await initAndBuild(folder), /2 +captions +编号[^]*Units!B6: "1O" is in a column of numbers/);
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

  it('leaves a config alone that it cannot add to', async () => {
    const folder = new Folder({ '.xlsx2jsonrc.yaml': 'tasks: []' });
    assert.deepEqual([(await folder.run('init')).status, Object.keys(folder.snapshot())], [2, ['.xlsx2jsonrc.yaml']]);
  });
});

describe('init, beside five ordinary tables', () => {
  const ordinary = (header: Rows) =>
    Object.fromEntries(
      [1, 2, 3, 4, 5].map((n) => [`d/t${n}.xlsx`, workbook({ S: [...header, [n, `n${n}`, 5], [n + 1, 'x', 6]] })]),
    );
  const captioned = [
    ['编号', '名称', '血量'],
    ['id', 'name', 'hp'],
  ];
  const CASES: [string, Rows, Rows, unknown][] = [
    [
      'two short columns of text',
      captioned,
      [
        ['键', '文本'],
        ['key', 'text'],
        ['ok', '确定'],
        ['no', '取消'],
      ],
      [
        { key: 'ok', text: '确定' },
        { key: 'no', text: '取消' },
      ],
    ],
    ['one column', captioned, [['屏蔽词'], ['word'], ['foo'], ['bar']], [{ word: 'foo' }, { word: 'bar' }]],
    [
      'a last record of type words',
      captioned,
      [
        ['键', '中', '英'],
        ['key', 'zh', 'en'],
        ['ok', '好', 'OK'],
        ['string', '串', 'String'],
      ],
      [
        { key: 'ok', zh: '好', en: 'OK' },
        { key: 'string', zh: '串', en: 'String' },
      ],
    ],
    [
      'texts whose names are below their types',
      [captioned[0]!, ['int', 'string', 'int'], captioned[1]!],
      [
        ['键', '英文'],
        ['string', 'string'],
        ['key', 'en'],
        ['ok', 'OK'],
      ],
      [{ key: 'ok', en: 'OK' }],
    ],
  ];
  for (const [title, header, rows, records] of CASES) {
    it(`reads a table of ${title} as they are read`, async () => {
      const folder = new Folder({ ...ordinary(header), 'd/odd.xlsx': workbook({ S: rows }) });
      await initAndBuild(folder);
      assert.deepEqual(Object.values(folder.json('build/odd.json')), records);
    });
  }

  it('gives notice of a sheet that is added to a workbook, and does not merge it', async () => {
    const folder = new Folder(ordinary(captioned));
    await initAndBuild(folder);
    folder.write('d/t1.xlsx', workbook({ S: [...captioned, [1, 'a', 1]], Draft: [...captioned, [99, 'test', 9]] }));
    assert.deepEqual(
      [(await folder.once()).notices.map(({ sheet }) => sheet), Object.keys(folder.json('build/t1.json'))],
      [['Draft'], ['1']],
    );
  });
});
