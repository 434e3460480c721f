import assert from 'node:assert/strict';
import { PRESETS } from '../../src/config/presets.js';
import { clean, convert, convertFile, listOf, table } from '../support/convert.js';
import { Folder, says, wrote } from '../support/folder.js';
import { CONFIG } from '../support/game.js';
import { date, type Rows, workbook, workbookParts } from '../support/workbook.js';
import { zip } from '../support/zip.js';

const _ = null;
const flags = ['Public', 'Private', 'Save', 'Cache', 'Ref', 'Force', 'Upload'].map((label) => [label, 1]);

const SHEETS: Record<keyof typeof PRESETS, [Rows, unknown]> = {
  et: [
    [
      [],
      [_, _, _, '#'],
      [_, _, 'Id', '注', '表'],
      [_, _, 'Id', _, 'List'],
      [_, _, 'int', _, 'int[]'],
      [_, '#off', 1],
      [_, _, 2, 'x', '1,2'],
    ],
    [{ Id: 2, List: [1, 2] }],
  ],
  gameframework: [
    [
      ['#', 'Title'],
      ['#', 'Id', _, 'Path'],
      ['#', 'int', _, 'Vector2[]'],
      ['#', _, '备注'],
      [_, 1, 'x', '[1,2],[3,5]'],
      ['#', 2],
    ],
    [
      {
        Id: 1,
        Path: [
          [1, 2],
          [3, 5],
        ],
      },
    ],
  ],
  excel2json: [[['ID', 'On'], ['int', 'bool'], ['编号', '开'], [1]], [{ ID: 1, On: false }]],
  noahgameframe: [[['Id', 'Hp'], ['Type', 'int'], ...flags, ['Desc', '血'], [7, 5]], [{ Id: '7', Hp: 5 }]],
  tabtoy: [
    [['ID', 'L', 'L'], ['int32', '[]int32', '[]int32'], ['RepeatCheck:true'], ['编号', '表'], [1, 4, 5], ['#2', 6]],
    [{ ID: 1, L: [4, 5] }],
  ],
  oops: [
    [
      ['编号【KEY】', '注'],
      ['id', 'memo'],
      ['int', 'any'],
      ['server', 'server_no'],
      ['client', 'client_no'],
      [1, 'x'],
    ],
    [{ id: 1 }],
  ],
  bakingsheet: [
    [['Id', 'Texts:Hi', '$memo', 'Exp'], ['a', 'Hello', 'x', 1], [_, _, _, 2], ['$b']],
    [{ Id: 'a', Texts: { Hi: 'Hello' }, Exp: [1, 2] }],
  ],
  xresloader: [
    [
      ['编号', '甲', '乙', '名'],
      ['id@unique', 'n', 'n', 'arr[0].name'],
      [1, 2, 3, 'a'],
    ],
    [{ id: 1, n: [2, 3], arr: [{ name: 'a' }] }],
  ],
  koalaylj: [
    [
      ['数', '表'],
      ['n#number', 'l#[]'],
      ['1', '2,3'],
    ],
    [{ n: 1, l: [2, 3] }],
  ],
};

describe('a convention', () => {
  for (const convention of Object.keys(PRESETS) as (keyof typeof PRESETS)[]) {
    it(`is there as the preset ${convention}`, async () => {
      const [rows, records] = SHEETS[convention];
      const { data, messages, notices } = await convert(rows, { convention });
      assert.deepEqual([data, messages, notices], [records, [], []]);
    });
  }

  it('guesses nothing, and refuses a sheet that does not fit', async () => {
    const [names, types, captions] = [
      ['id', 'hp'],
      ['int', 'int'],
      ['编号', '血'],
    ];
    const faultOf = async (...rows: Rows) =>
      (await convert(rows, { convention: 'excel2json' })).messages.map((text) => text.replace(/The sheet.*?: /, ''));
    assert.deepEqual(await faultOf(names, types, [1, 2], [2, 3]), [
      'A3 row 3 should have the captions, but looks like a record',
    ]);
    assert.deepEqual(await faultOf(names, ['string', 'int'], ['ok'], ['no', 1]), [
      'A3 row 3 should have the captions, but looks like a record',
    ]);
    assert.deepEqual(await faultOf(names, types, captions, ['client', 'server'], [1, 2]), [
      'A4 row 4 should be the first record, but has marks',
    ]);
    assert.deepEqual(await faultOf(names, captions, types, [1, 2]), ['A2 row 2 should have the types, and has none']);
    assert.deepEqual(await faultOf([], names, types, captions), [
      'A2 A row seems to have been inserted before the header: the names are in row 2, and should be in row 1',
    ]);
    assert.deepEqual(await faultOf(names, [1, 2]), ['A2 row 2 should have the types, but has "1"']);
    assert.deepEqual(
      await clean(
        convert(
          [
            ['a', 'b'],
            ['int', 'text'],
          ],
          { convention: { rows: ['names'] } },
        ),
      ),
      [{ a: 'int', b: 'text' }],
    );
  });

  it('says what an empty number means', async () => {
    const read = (emptyNumber: string) =>
      convert([['id', 'n'], ['int', 'int'], [1]], { convention: { rows: ['names', 'types'], emptyNumber } });
    assert.deepEqual(
      [(await read('error')).codes, await clean(read('absent')), await clean(read('zero'))],
      [['B3 missing-value'], [{ id: 1 }], [{ id: 1, n: 0 }]],
    );
  });

  it('splits lists at its separators, the outermost first', async () => {
    const rows = [
      ['a', 'b', 'c'],
      ['int[][]', 'int[]', 'string[]'],
      ['1_2#3_4', '5_6', 'fire_ball#ice'],
    ];
    assert.deepEqual(await clean(convert(rows, { convention: { rows: ['names', 'types'], separators: ['#', '_'] } })), [
      {
        a: [
          [1, 2],
          [3, 4],
        ],
        b: [5, 6],
        c: ['fire_ball', 'ice'],
      },
    ]);
  });

  const et = (mark: string, rowMark = 's') =>
    workbook({
      S: [[], [_, _, _, mark], [], [_, _, 'Id', 'Seed'], [_, _, 'int', 'int'], [_, _, 1, 77], [_, rowMark, 2, 88]],
    });

  it('sends columns, rows and workbooks to their targets', async () => {
    const output = ['client', 'server'].map((target) => ({ target, path: `${target}/{book}.json` }));
    const folder = new Folder({
      'd/a.xlsx': et('s'),
      'd/b@s.xlsx': et(''),
      'd/#c.xlsx': et(''),
      [CONFIG]: { convention: 'et', tasks: [{ input: 'd', layout: 'table', output }] },
    });
    assert.equal((await folder.once('--strict')).status, 0);
    assert.deepEqual(
      [
        folder.json('client/a.json'),
        folder.json('client/b@s.json'),
        folder.json('server/a.json').length,
        folder.has('server/#c.json'),
      ],
      [[{ Id: 1 }], [], 2, false],
    );
  });

  it('refuses a mark that it does not list', async () => {
    assert.deepEqual((await convertFile(et('srv', 'x'), { convention: 'et' })).codes, [
      'D2 unknown-mark',
      'B7 unknown-mark',
    ]);
  });

  describe('with an invalid mark in the targets row', () => {
    const convention = { rows: ['names', 'targets'], marks: { columns: { all: 'keep', none: 'drop' } } };
    const marked = (...marks: string[]) => [['id', 'hp'], marks, [1, 30], [2, 30]];

    it('does not also report the key column as missing', async () => {
      const folder = new Folder({
        'a.xlsx': workbook({ S: marked('both', 'srv') }),
        [CONFIG]: { tasks: [{ input: 'a.xlsx', convention, key: 'id', output: 'a.json' }] },
      });
      const { diagnostics } = JSON.parse((await folder.run('--once', '--json')).stdout);
      assert.deepEqual(
        [diagnostics.map(({ code }: { code: string }) => code), folder.has('a.json')],
        [['unknown-mark', 'unknown-mark'], false],
      );
    });

    it('does not key the table by another column', async () => {
      const { codes } = await convert(marked('both', 'all'), { convention, key: true, schema: { type: 'object' } });
      assert.deepEqual(codes, ['A2 unknown-mark']);
    });

    it('does not also report a required column as missing', async () => {
      const schema = listOf({ hp: { type: 'integer' } }, { required: ['hp'] });
      assert.deepEqual((await convert(marked('all', 'srv'), { convention, schema })).codes, ['B2 unknown-mark']);
    });

    it('does not check a column that may be a note against the schema', async () => {
      const schema = listOf({ id: { type: 'integer' } }, { additionalProperties: false });
      assert.deepEqual((await convert(marked('all', 'nnoe'), { convention, schema })).codes, ['B2 unknown-mark']);
    });

    it('still reports a key column that a valid mark drops, without an empty list of columns', async () => {
      const { diagnostics } = await convert(marked('none', 'none'), { convention, key: 'id' });
      assert.deepEqual(
        diagnostics.map(({ code, hint }) => [code, hint]),
        [['missing-header', undefined]],
      );
    });
  });

  it('is checked with the config', async () => {
    await assert.rejects(convert([], { convention: 'ett' }), /Did you mean "et"/);
    await assert.rejects(convert([], { convention: { rows: ['types'] } }), /needs either a 'names' row/);
    await assert.rejects(
      convert([], { convention: { preset: 'et', types: { V: 'vec' } } }),
      /"vec", which is not a type/,
    );
    await assert.rejects(convert([], { convention: 'et', header: 2 }), /has a convention, and `header`/);
  });
});

describe('a sheet without a convention', () => {
  const records = [
    [1, '狼', 30],
    [2, '熊', 90],
  ];
  const HEADERS: Record<string, Rows> = {
    'export flags': [
      ['id', 'name', 'hp'],
      ['int', 'string', 'int'],
      ['编号', '名字', '血量'],
      [110, 110, 100],
    ],
    'marks for client and server': [
      ['id', 'name', 'hp'],
      ['int', 'string', 'int'],
      ['all', 'client', 'server'],
    ],
    'words of its own': [
      ['id', 'name', 'hp'],
      ['ganz', 'wort', 'zahl'],
      ['both', 'both', 'client'],
    ],
    'captions between names and types': [
      ['id', 'name', 'hp'],
      ['Its number', 'Shown name', 'Hit points'],
      ['int', 'string', 'int'],
    ],
  };
  for (const [title, header] of Object.entries(HEADERS)) {
    it(`has its records found under ${title}`, async () =>
      assert.deepEqual(
        (await table([...header, ...records])).data,
        records.map(([id, name, hp]) => ({ id, name, hp })),
      ));
  }

  it('keeps a header that has the name of a type, and a first record with a slip', async () => {
    assert.deepEqual(
      await clean(
        table([
          ['Id', 'Text'],
          [1, 'a'],
          [2, 'b'],
        ]),
      ),
      [
        { Id: 1, Text: 'a' },
        { Id: 2, Text: 'b' },
      ],
    );
    assert.deepEqual(
      (
        await table([
          ['id', 'hp'],
          ['string', 'int'],
          ['axe', 'ten'],
          ['bow', 5],
        ])
      ).codes,
      ['B3 wrong-type'],
    );
  });

  it('warns where a first record may be captions', async () => {
    assert.deepEqual(
      (
        await table([
          ['key', 'en'],
          ['string', 'string'],
          ['键', '英文'],
          ['ok', 'OK'],
          ['no', 'No'],
        ])
      ).codes,
      ['A3 header-guessed'],
    );
  });
});

describe('what is no data', () => {
  const head = [
    ['id', 'price'],
    ['sword', 100],
    ['bow', 80],
  ];
  const two = [
    { id: 'sword', price: 100 },
    { id: 'bow', price: 80 },
  ];

  it("is left out if it is an Excel Table's totals row", async () => {
    const parts = workbookParts({ S: [...head, ['mean', 90]] });
    parts['xl/worksheets/_rels/sheet1.xml.rels'] =
      '<Relationships><Relationship Id="t" Type="x/table" Target="../tables/t.xml"/></Relationships>';
    parts['xl/tables/t.xml'] = '<table ref="A1:B4" totalsRowCount="1"/>';
    assert.deepEqual(await clean(convertFile(zip(parts), { layout: 'table' })), two);
  });

  it('is left out if it is a total, a merged heading, or formulas past the last record', async () => {
    const said = async (sheet) => {
      const { data, codes, notices } = await table(sheet);
      assert.deepEqual(data, two);
      return [...codes, ...notices];
    };
    assert.deepEqual(await said([...head, ['合计', 180]]), ['A4 row-left-out']);
    assert.deepEqual(await said({ rows: [head[0], ['Weapons'], ...head.slice(1)], merges: ['A2:B2'] }), [
      'A2 Row 2 is left out: a heading that is merged across the columns',
    ]);
    assert.deepEqual(await said([...head, [_, { formula: 'C4', v: 0 }], [_, { formula: 'C5+1', v: 1 }]]), [
      'B4 Rows 4, 5 are left out: only formulas, below the last id',
    ]);
    assert.equal((await table([...head, ['total', 180]])).data.length, 3);
    assert.equal((await clean(table([...head, ['Total', 7]]))).length, 3);
  });

  it('is left out if it is hidden under a merge, a repeated note column, or a sheet of notes', async () => {
    assert.deepEqual(await clean(convert({ rows: [['speed', 10, 'stale', 99]], merges: ['B1:D1'] })), { speed: 10 });
    assert.deepEqual(
      await clean(
        table([
          ['id', '_', 'n', '_'],
          [1, 'a', 2, 'b'],
        ]),
      ),
      [{ id: 1, n: 2 }],
    );
    const withNotes = (Notes: Rows) => convertFile(workbook({ Notes, Items: head }), { layout: 'table', key: 'id' });
    assert.deepEqual(Object.values(await clean(withNotes([['Ask about the prices']]))), two);
    assert.deepEqual(
      (
        await withNotes([
          ['ident', 'price'],
          ['axe', 5],
        ])
      ).codes,
      ['A1 missing-header'],
    );
  });

  it('never makes an empty output in silence', async () => {
    assert.deepEqual((await convert([[_, 'BRAKE', 'brake']], { layout: 'keypath' })).codes, ['empty-output']);
    const { codes, notices } = await table([head[0]!]);
    assert.deepEqual([codes, notices], [[], ['The sheet has cells, but its output is empty']]);
  });
});

describe('a column', () => {
  it('is a list if its name is merged over several', async () => {
    const sheet = {
      rows: [
        ['id', 'reward'],
        [1, 101, _, 'x'],
      ],
      merges: ['B1:D1'],
    };
    assert.deepEqual(await clean(table(sheet)), [{ id: 1, reward: [101, 'x'] }]);
    assert.deepEqual((await table(sheet, { schema: listOf({ reward: { items: { type: 'integer' } } }) })).codes, [
      'D2 wrong-type',
    ]);
  });

  it('gets a warning for a date among its numbers', async () => {
    assert.deepEqual((await table([['v'], [1.5], [2.5], [3], [4], [date(44_105, 'd.m')]])).codes, ['A6 mixed-column']);
  });

  it("has the schema's type, and a real clash with the type row is one error", async () => {
    const read = (word: string, type: string, ...values) =>
      table([['id', 'v'], ['int', word], ...values.map((v, i) => [i, v])], { schema: listOf({ v: { type } }) });
    assert.deepEqual(await clean(read('long', 'string', '166722679628365824')), [{ id: 0, v: '166722679628365824' }]);
    assert.deepEqual((await read('float', 'integer', 1.5, 2.5)).messages, [
      `B2 v is "float" here, but a whole number in the task's schema, which 1.5 is not`,
    ]);
    assert.deepEqual((await read('float', 'integer', 1, 'x')).codes, ['B4 wrong-type']);
  });

  it('may be called id in a child sheet too', async () => {
    const book = workbook({
      stages: [['id#id'], ['s1']],
      'foes@stages': [
        ['id#id[]', 'id'],
        ['s1', 'bat'],
      ],
    });
    assert.deepEqual(await clean(convertFile(book, { layout: 'table' })), { s1: { id: 's1', foes: [{ id: 'bat' }] } });
  });
});

describe('a glob task', () => {
  const book = (...rows: Rows) => workbook({ S: rows });
  const project = () =>
    new Folder({
      'd/items.xlsx': workbook({
        S: [
          ['name', 'ID'],
          ['a', 7],
        ],
        Old: [['ID'], [1]],
      }),
      'd/dlc/items.xlsx': book(['ItemId'], [8]),
      'd/path.xlsx': book(['x', 'y'], [1, 2]),
      'd/draft.xlsx': book(['id'], [1]),
      'schemas/gone.json': {},
      [CONFIG]: {
        ignore: ['d/draft.xlsx', '**/Old'],
        tasks: [
          {
            input: 'd',
            layout: 'table',
            key: true,
            schema: 'schemas/{folder}/{book}.json',
            output: 'out/{folder}/{book}.json',
          },
        ],
      },
    });

  it('keys each table by its own id, keeps folders apart, and gives notice of what is not read', async () => {
    const folder = project();
    const { status, notices } = await folder.once('--strict');
    assert.deepEqual(
      ['items', 'dlc/items', 'path'].map((name) => folder.json(`out/${name}.json`)),
      [{ 7: { name: 'a', ID: 7 } }, { 8: { ItemId: 8 } }, [{ x: 1, y: 2 }]],
    );
    assert.deepEqual(
      [status, notices.map(({ code, file }) => `${code} ${file}`)],
      [0, ['unread-workbook d/draft.xlsx', 'unread-sheet d/items.xlsx', 'unused-schema schemas/gone.json']],
    );
  });

  it('takes up a new schema, and tells of a new sheet, while it watches', async () => {
    const folder = project();
    const { next } = await folder.watch();
    folder.save('schemas/path.json', { type: 'object' });
    await next(wrote('out/path.json'));
    assert.deepEqual(folder.json('out/path.json'), { 1: { x: 1, y: 2 } });
    folder.save(
      'd/path.xlsx',
      workbook({
        S: [
          ['x', 'y'],
          [1, 2],
        ],
        Old: [[1]],
      }),
    );
    await next(({ notices }) => notices.some(({ file }) => file === 'd/path.xlsx'));
    folder.save('schemas/dlc/items.json', { additionalProperties: { properties: { ItemId: { maximum: 3 } } } });
    await next(says('out-of-range'));
  });
});
