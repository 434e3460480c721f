import assert from 'node:assert/strict';
import { build } from '../../src/library.js';
import { mapOf } from '../support/convert.js';
import { codes, eventually, Folder, says } from '../support/folder.js';
import { type Rows, workbook } from '../support/workbook.js';

const HEADER: Rows = [
  ['id', 'name', 'hp', 'tags', 'boss'],
  ['int', 'string', 'int?', 'int[]', 'bool?'],
];
const FOES: Rows = [...HEADER, [3, 'Wolf', 30, '7,9', true], [1]];
const WOLF = { id: 3, name: 'Wolf', hp: 30, tags: [7, 9], boss: true };
const CONFIG = 'xlsx2json.config.json';

const task = (output: unknown, more: object = {}) => ({ input: 'design', layout: 'table', key: 'id', output, ...more });
const game = (output: unknown, more?: object) =>
  new Folder({ [CONFIG]: { tasks: [task(output, more)] }, 'design/Foes_all.xlsx': workbook({ BigFoe: FOES }) });
const changesOf = ({ outputs }: Awaited<ReturnType<Folder['once']>>) =>
  outputs.flatMap(({ changes }) => changes.map(({ path, cell, to }) => [path, cell, to]));

describe('the shape of an output', () => {
  it('is an array in the order of the rows, an object without ids, one column, or wrapped', async () => {
    const folder = game([
      { path: 'array.json', array: true },
      { path: 'bare.json', omitKey: true },
      { path: 'names.json', column: 'name' },
      { path: 'list.json', column: 'name', array: true },
      { path: 'wrapped.txt', format: 'json', array: true, wrap: ['data', 'list'] },
    ]);
    assert.equal((await folder.once()).status, 0);
    const { id: _id, ...bare } = WOLF;
    assert.deepEqual(['array.json', 'bare.json', 'names.json', 'list.json', 'wrapped.txt'].map(folder.json), [
      [WOLF, { id: 1 }],
      { 1: {}, 3: bare },
      { 3: 'Wolf' },
      ['Wolf', null],
      { data: { list: [WOLF, { id: 1 }] } },
    ]);

    folder.write('design/Foes_all.xlsx', workbook({ BigFoe: FOES.with(2, [3, 'Fox', 30, '7,9', true]) }));
    assert.deepEqual(
      changesOf(await folder.once()),
      ['3.name', '3.name', '3.name', '[0].name', '3.name'].map((path) => [path, 'B3', 'Fox']),
    );
  });

  it('fills empty cells, by their type and only in the columns of its target', async () => {
    const folder = game(
      [
        { path: 'zero.json', empty: 'zero' },
        { path: 'null.json', empty: 'null', target: 'client' },
        { path: 'mixed.json', empty: { string: 'zero', array: 'null', number: 'text' }, target: 'server' },
      ],
      { schema: mapOf({ hp: { minimum: 1, 'x-targets': ['server'] } }) },
    );
    assert.deepEqual(codes(await folder.once()), []);
    assert.deepEqual(
      ['zero.json', 'null.json', 'mixed.json'].map((file) => folder.json(file)[1]),
      [
        { id: 1, name: '', hp: 0, tags: [], boss: false },
        { id: 1, name: null, tags: null, boss: null },
        { id: 1, name: '', hp: '', tags: null },
      ],
    );
  });

  it('picks and renames fields, and keys a table by its first column if it has to be an object', async () => {
    const folder = game({ path: 'a.json', array: false, fields: { text: 'en' } }, { key: true });
    const texts = (yes: string) =>
      workbook({
        S: [
          ['word', 'en', 'ko'],
          ['yes', yes, '예'],
        ],
      });
    folder.write('design/Foes_all.xlsx', texts('Yes'));
    await folder.once();
    assert.deepEqual(folder.json('a.json'), { yes: { text: 'Yes' } });
    folder.write('design/Foes_all.xlsx', texts('OK'));
    assert.deepEqual(changesOf(await folder.once()), [['yes.en', 'B2', 'OK']]);
  });

  it('reports a new order of the rows, and still refuses a repeated id', async () => {
    const folder = game({ path: 'a.json', array: true });
    await folder.once();
    folder.write('design/Foes_all.xlsx', workbook({ BigFoe: [...HEADER, FOES[3]!, FOES[2]!] }));
    assert.equal((await folder.once()).outputs[0]!.reordered, 1);
    folder.write('design/Foes_all.xlsx', workbook({ BigFoe: [...FOES, [3]] }));
    assert.deepEqual(codes(await folder.once()), ['duplicate-key']);
  });

  it('names files by filtered placeholders, and merges the workbooks that then share a name', async () => {
    const folder = game('out/{book|before:_|lower}-{sheet|snake}.json');
    folder.write('design/Foes_more.xlsx', workbook({ BigFoe: [...HEADER, [8]] }));
    await folder.once();
    assert.deepEqual(Object.keys(folder.json('out/foes-big_foe.json')), ['1', '3', '8']);
  });

  it('tells transform and render the names, and gives render the shaped data', async () => {
    const folder = game('unused.json');
    const render = (rows: { name?: string }[], names: object) =>
      `${JSON.stringify(names)} ${rows.map(({ name }) => name).join()}`;
    let told;
    const transform = (data: unknown, names: object) => ((told = names), data);
    const config = { tasks: [task({ path: 'foes.csv', array: true, render }, { transform })] };
    const { report } = await build(config as never, { cwd: folder.root });
    const names = { table: 'foes', book: 'Foes_all', sheet: 'BigFoe' };
    assert.deepEqual([report.ok, told, folder.text('foes.csv')], [true, names, `${JSON.stringify(names)} Wolf,`]);

    const broken = await build({ tasks: [task({ path: 'foes.csv', render: () => 5 })] } as never, { cwd: folder.root });
    assert.equal(
      broken.report.diagnostics[0]!.message,
      'The render function failed: it returned neither text nor bytes',
    );
    assert.match(folder.text('foes.csv'), /Wolf/);
  });

  it('lets checks see the records without filled cells, with the cache as without', async () => {
    const folder = new Folder({
      'design/a.xlsx': workbook({ S: FOES }),
      'xlsx2json.config.mjs': `export default { tasks: [${JSON.stringify(task({ path: 'a.json', array: true, empty: 'zero', wrap: 'list' }))}],
        checks: [({ tables, warn }) => warn('a', [], JSON.stringify(tables.a[1]))] }`,
    });
    for (const _ of ['first', 'cached']) assert.equal((await folder.once()).diagnostics[0]!.message, '{"id":1}');
  });

  it('refuses options that contradict each other or the task', async () => {
    for (const [output, message] of [
      [{ path: 'a.json', array: true, omitKey: true }, /both `omitKey` and `array`/],
      [{ path: 'a.lua', wrap: '{sheet}' }, /writes several tables to "a.lua"/],
      ['{book|small}.json', /unknown placeholder \{book\|small\}[^]*The filters are lower/],
      ['a.txt', /format: 'json'/],
    ] as const) {
      const { status, stderr } = await game(output).run('--once');
      assert.equal(status, 2);
      assert.match(stderr, message);
    }
    const { diagnostics } = await game({ path: 'a.json', column: 'nam' }).once();
    assert.equal(diagnostics[0]!.message, 'There is no column "nam" to write to an output');
  });

  it('says that a transform left no columns, instead of listing none', async () => {
    const tasks = `[{ ...${JSON.stringify(task({ path: 'a.json', column: 'name' }))}, transform: () => [{}] }]`;
    const folder = new Folder({
      'xlsx2json.config.mjs': `export default { tasks: ${tasks} };`,
      'design/Foes.xlsx': workbook({ FOES }),
    });
    const { diagnostics } = await folder.once();
    assert.equal(
      diagnostics[0]!.hint,
      'The data has no columns. If the task has a `transform`, check what it returns.',
    );
  });

  it('nests a child sheet in its parent', async () => {
    const children = { loot: { sheet: 'Loot', parent: '&foe' } };
    const folder = game({ path: '{sheet}.json', array: true, empty: 'zero' }, { children });
    const loot: Rows = [
      ['&foe', 'item', 'count'],
      ['int', 'string', 'int?'],
      [3, 'fang', 2],
      [3, 'pelt'],
    ];
    folder.write('design/Foes_all.xlsx', workbook({ Foe: FOES, Loot: loot }));
    assert.deepEqual(codes(await folder.once()), []);
    const wanted = [
      [
        { item: 'fang', count: 2 },
        { item: 'pelt', count: 0 },
      ],
      [],
    ];
    assert.deepEqual(
      folder.json('Foe.json').map((foe: { loot: unknown }) => foe.loot),
      wanted,
    );

    folder.write('design/Foes_all.xlsx', workbook({ Foe: FOES }));
    assert.deepEqual(codes(await folder.once()), ['missing-sheet']);
    assert.equal(folder.json('Foe.json')[0].loot.length, 2);
  });
});

describe('a file that several tables share', () => {
  const items = (...ids: unknown[]) => workbook({ S: [['id'], ['int'], ...ids.map((id) => [id])] as Rows });
  const drops = (item: unknown) =>
    workbook({
      S: [
        ['id', 'item'],
        ['int', 'int'],
        [1, item],
      ] as Rows,
    });
  const shared = () =>
    new Folder({
      [CONFIG]: {
        tasks: [task({ path: 'build/all.json', array: true, wrap: '{book}' }, { schema: 'rules/{book}.json' })],
      },
      'rules/drops.json': mapOf({ item: { 'x-ref': 'items' } }),
      'design/items.xlsx': items(2, 1),
      'design/drops.xlsx': drops(2),
      'design/zones.xlsx': items(5),
    });
  const ALL = { drops: [{ id: 1, item: 2 }], items: [{ id: 2 }, { id: 1 }], zones: [{ id: 5 }] };

  it('is the JSON of one object, and each of its tables is reported and fails by itself', async () => {
    const folder = shared();
    await folder.once();
    assert.equal(folder.text('build/all.json'), `${JSON.stringify(ALL, null, 2)}\n`);
    assert.equal((await folder.run('--check')).status, 0);

    folder.write('design/items.xlsx', items(2, 'x'));
    folder.write('design/zones.xlsx', items(6));
    const { outputs } = await folder.once();
    assert.deepEqual(
      outputs.map(({ table, path, status }) => `${table} ${path} ${status}`),
      ['drops build/all.json unchanged', 'items build/all.json failed', 'zones build/all.json written'],
    );
    assert.deepEqual(folder.json('build/all.json'), { ...ALL, zones: [{ id: 6 }] });
  });

  it('keeps the links of a table whose workbook cannot be read, without a cache', async () => {
    // The tables are named after their sheets, so only the file still tells which those were.
    const folder = shared();
    folder.write(CONFIG, {
      tasks: [
        task(
          { path: 'build/all.json', array: true, wrap: '{book}' },
          { input: ['design/items.xlsx', 'design/zones.xlsx'] },
        ),
        task(
          { path: 'build/all.json', array: true, wrap: 'dr{sheet}' },
          { input: 'design/drops.xlsx', schema: 'rules/drops.json' },
        ),
      ],
    });
    folder.write(
      'design/drops.xlsx',
      workbook({
        ops: [
          ['id', 'item'],
          [1, 2],
        ],
      }),
    );
    await folder.once('--no-cache');
    folder.write('design/drops.xlsx', 'not a workbook');
    folder.write('design/items.xlsx', items(1));
    assert.ok(codes(await folder.once('--no-cache')).includes('output-held'));
    assert.deepEqual(folder.json('build/all.json'), ALL);
  });

  it('loses a table whose workbook has gone, with the cache or without', async () => {
    for (const flags of [[], ['--no-cache']]) {
      const folder = shared();
      await folder.once(...flags);
      folder.remove('design/zones.xlsx');
      assert.equal((await folder.run('--check', ...flags)).status, 1);
      await folder.once(...flags);
      assert.deepEqual(folder.snapshot('build'), await folder.freshOutputs());
    }
  });

  it('is put back whole by the daemon, with the last good data of a failed table', async () => {
    const folder = shared();
    const { next } = await folder.watch();
    folder.save('design/zones.xlsx', items('x'));
    await next(says('wrong-type'));
    folder.write('build/all.json', '{"items": [');
    await eventually(() => folder.text('build/all.json') === `${JSON.stringify(ALL, null, 2)}\n`);
  });

  it('is shared by tasks too, but not with an output that is the whole file', async () => {
    const tasks = ['items', 'zones'].map((name) =>
      task({ path: 'all.json', wrap: name }, { input: `design/${name}.xlsx` }),
    );
    const folder = shared();
    folder.write(CONFIG, { indent: 0, tasks });
    await folder.once();
    assert.equal(folder.text('all.json'), '{"items":{"1":{"id":1},"2":{"id":2}},"zones":{"5":{"id":5}}}\n');
    folder.write(CONFIG, { tasks: [task({ path: 'items.json', wrap: '{book}' }), task('{book}.json')] });
    assert.equal((await folder.run('--once')).status, 2);
  });
});

describe('rows that are kept from the client', () => {
  const convention = { rows: ['names'], firstColumn: 'B', marks: { rows: { s: ['server'] } } };
  const sided = (sheets: Record<string, Rows>, more?: object) =>
    new Folder({
      [CONFIG]: { tasks: [task({ path: 'a.json', target: 'client', empty: 'null' }, { convention, ...more })] },
      'design/a.xlsx': workbook(sheets),
    });

  it('cannot be nested in a record that the client gets', async () => {
    const sheets: Record<string, Rows> = {
      A: [
        [null, 'id'],
        ['s', 1],
        [null, 2],
      ],
      B: [
        [null, 'of', 'seed'],
        ['s', 1, 5],
        ['s', 2, 777],
      ],
    };
    const { diagnostics } = await sided(sheets, { children: { seeds: { sheet: 'B', parent: 'of' } } }).once();
    assert.deepEqual(
      diagnostics.map(({ cell, code }) => `${cell} ${code}`),
      ['B3 stray-value'],
    );
  });

  it("do not show it their sheet's columns as empty cells", async () => {
    const folder = sided({
      A: [
        [null, 'id', 'hp'],
        [null, 1],
      ],
      B: [
        [null, 'id', 'hp', 'cheat'],
        ['s', 2, 5, 777],
      ],
    });
    await folder.once();
    assert.deepEqual(folder.json('a.json'), { 1: { id: 1, hp: null } });
  });
});
