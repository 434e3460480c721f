import assert from 'node:assert/strict';
import { clean, convertFile, listOf, mapOf, table } from '../support/convert.js';
import { date, type SheetSpec, sheetXml, workbook } from '../support/workbook.js';

const _ = null;

describe('the table layout', () => {
  it('nests headers, keys records, and makes nothing of empty cells', async () => {
    const rows = [['id', 'stats.atk', 'drops[1].id'], [7, 1, 2], [], ['x', _, '']];
    assert.deepEqual(await clean(table(rows, { key: 'id' })), {
      7: { id: 7, stats: { atk: 1 }, drops: [null, { id: 2 }] },
      x: { id: 'x' },
    });
  });

  it('leaves out notes and ghost rows, but not data that starts with #', async () => {
    const rows = [
      ['id', '#memo', '!x', '//y', 'n'],
      ['## off', 1, 1, 1, 1],
      ['// off', _, _, _, 1],
      ['# section'],
      ['#FF8800', { error: '#REF!' }, _, _, 2],
      ['', 'memo alone', _, _, ' '],
    ];
    assert.deepEqual(await clean(table(rows)), [{ id: '#FF8800', n: 2 }]);
  });

  it('names both cells of a duplicate key or header', async () => {
    assert.deepEqual(
      (
        await table(
          [
            ['id', 'n'],
            [1, 1],
            ['1', 2],
            [_, 3],
          ],
          { key: 'id' },
        )
      ).messages.slice(0, 2),
      ['A3 The key "1" is in both A2 and A3', 'A4 This row has no id'],
    );
    assert.deepEqual(
      (
        await table([
          ['a', ' a', 'b', 'b.c'],
          [1, 2, 3, 4],
        ])
      ).messages,
      [
        'B1 The header "a" is in both A1 and B1',
        'D1 "b" in C1 and "b.c" in D1 disagree on whether b is a value, an object or a list',
      ],
    );
    const merged = await convertFile(workbook({ One: [['id'], [1]], Two: [['id'], [1]] }), {
      layout: 'table',
      key: 'id',
    });
    assert.deepEqual(merged.messages, ['A2 The key 1 is in both One!A2 and A2']);
  });

  it('lists the columns when the key is not among them', async () => {
    const [problem] = (
      await table(
        [
          ['ident', 'name'],
          [1, 'a'],
        ],
        { key: 'idnet' },
      )
    ).diagnostics;
    assert.equal(problem?.hint, 'Did you mean "ident"? The columns are ident, name.');
  });

  it('finds the header under titles and captions, and right of blank columns', async () => {
    const body = [
      [_, ' id ', 'name', 'hp'],
      [_, 1, 'a', 2],
    ];
    for (const above of [
      [[], []],
      [['Items'], []],
      [['Items'], ['As of March']],
      [['## a note']],
      [[_, '编号', '名字', '血量']],
    ]) {
      assert.deepEqual(await clean(table([...above, ...body])), [{ id: 1, name: 'a', hp: 2 }]);
    }
    assert.deepEqual(await clean(table([['x', 'y', 'z', 'w'], ...body], { header: 2 })), [{ id: 1, name: 'a', hp: 2 }]);
  });

  const HEADERS: [string, SheetSpec, object, unknown, string[]?][] = [
    [
      'texts that are names of types',
      [
        ['id', 'label'],
        ['text', 'Text'],
        ['ok', 'OK'],
      ],
      {},
      [
        { id: 'text', label: 'Text' },
        { id: 'ok', label: 'OK' },
      ],
    ],
    [
      'types further down',
      [
        ['a', 'b'],
        ['x', 'y'],
        ['int', 'bool'],
      ],
      { header: 1 },
      [
        { a: 'x', b: 'y' },
        { a: 'int', b: 'bool' },
      ],
    ],
    [
      'a table about types',
      [
        ['name', 'type'],
        ['hp', 'int'],
        ['mp', 'float'],
      ],
      {},
      [
        { name: 'hp', type: 'int' },
        { name: 'mp', type: 'float' },
      ],
    ],
    [
      'a // note as the first column',
      [
        ['//memo', 'id', 'name'],
        ['x', 'a', 'Sword'],
      ],
      {},
      [{ id: 'a', name: 'Sword' }],
    ],
    [
      'a ## note as the first column',
      [
        ['##memo', 'n', 'name'],
        ['x', 1, 'Sword'],
      ],
      {},
      [{ n: 1, name: 'Sword' }],
    ],
    [
      'a record named like the key',
      [
        ['ID', 'text'],
        ['a', 'A'],
        ['id', 'Your id'],
      ],
      { key: 'id' },
      { a: { ID: 'a', text: 'A' }, id: { ID: 'id', text: 'Your id' } },
    ],
    [
      'a # in a value',
      [
        ['name', 'link'],
        ['b', 'help.html#text'],
      ],
      {},
      [{ name: 'b', link: 'help.html#text' }],
    ],
    [
      'one column with notes beside it',
      [['name'], ['a', 'note'], ['b', 'x']],
      {},
      [{ name: 'a' }, { name: 'b' }],
      ['B2 data-without-header'],
    ],
    [
      'captions above names',
      [
        ['Hero level', '经验'],
        ['level', 'xp'],
        [1, 5],
        [2, 9],
      ],
      {},
      [
        { level: 1, xp: 5 },
        { level: 2, xp: 9 },
      ],
    ],
    [
      'what may be captions',
      [
        ['Key', 'Text (en)'],
        ['id', 'Identifier'],
        ['a', 'A'],
      ],
      {},
      [{ id: 'a', Identifier: 'A' }],
      ['A2 header-guessed'],
    ],
    ['captions below names', [['id'], ['编号'], [1], [2]], {}, [{ id: 1 }, { id: 2 }], ['A2 header-guessed']],
    [
      'types above names',
      [
        ['int', 'string'],
        ['id', 'name'],
        [1, 2],
      ],
      {},
      [{ id: 1, name: '2' }],
    ],
    [
      'foreign types',
      [
        ['id', 'at', 'kind'],
        ['int', 'vec3', 'list<int>'],
        [1, 'a', '2'],
      ],
      {},
      [{ id: 1, at: 'a', kind: [2] }],
    ],
    [
      'only merged groups',
      {
        rows: [
          ['pos', _, 'size'],
          ['x', 'y', 'w', 'h'],
          [1, 2, 3, 4],
        ],
        merges: ['A1:B1', 'C1:D1'],
      },
      {},
      [{ pos: { x: 1, y: 2 }, size: { w: 3, h: 4 } }],
    ],
    [
      'captions for groups',
      {
        rows: [
          ['基础', _, '属性'],
          ['n', 'a', 'b', 'c'],
          [1, 2, 3, 4],
        ],
        merges: ['A1:B1', 'C1:D1'],
      },
      {},
      [{ n: 1, a: 2, b: 3, c: 4 }],
    ],
    [
      'groups above types',
      {
        rows: [
          ['id', 'stats'],
          [_, 'atk', 'def'],
          ['int', 'int', 'int'],
          [1, 3, 4],
        ],
        merges: ['A1:A2', 'B1:C1'],
      },
      {},
      [{ id: 1, stats: { atk: 3, def: 4 } }],
    ],
    [
      'a header merged down over captions',
      {
        rows: [
          ['id', 'name'],
          [_, '名字'],
          [1, 'a'],
        ],
        merges: ['A1:A2'],
      },
      {},
      [{ id: 1, name: 'a' }],
    ],
  ];
  for (const [title, sheet, options, data, codes = []] of HEADERS) {
    it(`finds the header of a sheet with ${title}`, async () => {
      const found = await table(sheet, options);
      assert.deepEqual([found.data, found.codes], [data, codes]);
    });
  }

  it('warns of a misspelt column, a key with a space, and a schema of one record', async () => {
    assert.deepEqual(
      (
        await table(
          [
            ['id', 'prise'],
            ['axe ', 5],
          ],
          { key: 'id', schema: mapOf({ price: { default: 10 } }) },
        )
      ).codes,
      ['B1 unknown-property', 'A2 spaced-key'],
    );
    assert.deepEqual((await table([['id'], [1]], { key: 'id', schema: { properties: { id: {} } } })).codes, [
      'invalid-schema',
    ]);
  });

  it('says so when it has guessed that a row of several cells is a title', async () => {
    const { data, codes } = await table([['Items', 'v2'], [], ['a', 'b', 'c'], [1, 2, 3]]);
    assert.deepEqual([data, codes], [[{ a: 1, b: 2, c: 3 }], ['A3 header-guessed']]);
  });

  it("matches headers to the schema's properties, whatever their case and spacing", async () => {
    const schema = mapOf({ id: {}, maxHp: {}, stats: { properties: { atk: {} } } });
    assert.deepEqual(
      await clean(
        table(
          [
            ['ID', 'Max HP', 'Stats.ATK'],
            [1, 2, 3],
          ],
          { key: 'id', schema },
        ),
      ),
      { 1: { id: 1, maxHp: 2, stats: { atk: 3 } } },
    );
  });

  it('takes words with a dot or brackets as they are', async () => {
    assert.deepEqual(
      await clean(
        table([
          ['No.', 'Price [gold]', 2026],
          [1, 2, 3],
        ]),
      ),
      [{ 'No.': 1, 'Price [gold]': 2, 2026: 3 }],
    );
  });

  it('warns of data under no header, and of a number stored as text', async () => {
    const { data, messages } = await table([
      ['a', 'b'],
      [1, 2, 'lost'],
      [3, '4'],
      [5, 6],
    ]);
    assert.deepEqual(data[1], { a: 3, b: '4' });
    assert.deepEqual(messages, [
      'C2 Column C has no header, so its 1 value is left out',
      'B3 "4" is text in a column of numbers (b)',
    ]);
  });

  it('warns of a word among many numbers, and of merged sheets that have nothing in common', async () => {
    assert.deepEqual((await table([['a'], [1], [2], ['1O'], [4], [5]])).codes, ['A4 mixed-column']);
    const book = workbook({
      Items: [['id'], [1]],
      Notes: [
        ['day', 'change'],
        [1, 'prices'],
      ],
    });
    assert.deepEqual((await convertFile(book, { layout: 'table' })).codes, ['unlike-sheets']);
  });

  it('reads hidden rows and columns', async () => {
    const rows =
      '<row><c t="str"><v>a</v></c><c t="str"><v>b</v></c></row><row hidden="1"><c><v>1</v></c><c><v>2</v></c></row>';
    const xml = sheetXml(rows).xml.replace('<sheetData>', '<cols><col min="2" max="2" hidden="1"/></cols>$&');
    assert.deepEqual(await clean(table({ xml })), [{ a: 1, b: 2 }]);
  });

  it('gives a merged value to all the cells it covers', async () => {
    const sheet = {
      rows: [
        ['id', 'a', 'b'],
        [1, 'x'],
        [2, 'hidden'],
        [3, 'y', 'z'],
      ],
      merges: ['B2:C3'],
    };
    assert.deepEqual(await clean(table(sheet)), [
      { id: 1, a: 'x', b: 'x' },
      { id: 2, a: 'x', b: 'x' },
      { id: 3, a: 'y', b: 'z' },
    ]);
  });

  it('reads two rows of headers under a merged one', async () => {
    const sheet = {
      rows: [
        ['id', 'stats'],
        [_, 'atk', 'def'],
        [1, 2, 3],
      ],
      merges: ['A1:A2', 'B1:C1'],
    };
    assert.deepEqual(await clean(table(sheet)), [{ id: 1, stats: { atk: 2, def: 3 } }]);
  });

  it('collects a list from the rows that continue a record', async () => {
    const rows = [
      ['id', 'name', 'drops[].id', 'drops[].tags[]'],
      [1, 'a', 10, 'x'],
      [_, _, _, 'y'],
      [_, _, 11],
      [2, 'b'],
      [3, 'c', 12],
      [_, _, 13],
    ];
    assert.deepEqual(await clean(table({ rows, merges: ['A6:A7', 'B6:B7'] }, { key: 'id' })), {
      1: { id: 1, name: 'a', drops: [{ id: 10, tags: ['x', 'y'] }, { id: 11 }] },
      2: { id: 2, name: 'b' },
      3: { id: 3, name: 'c', drops: [{ id: 12 }, { id: 13 }] },
    });
  });

  it('points into continued rows, and refuses a value there that would be lost', async () => {
    const schema = listOf({ drops: { items: { properties: { id: { type: 'integer' } } } } });
    assert.deepEqual(
      (
        await table(
          [
            ['id', 'name', 'drops[].id'],
            [1, 'a', 10],
            [_, 'b', 'x'],
          ],
          { schema },
        )
      ).codes,
      ['B3 stray-value', 'C3 wrong-type'],
    );
  });
});

describe('a type row', () => {
  const head = [
    ['id', 'name', 'rate', 'on', 'day', 'ids', 'extra'],
    ['int', 'string', 'float', 'bool', 'date', 'int[]', 'int?'],
  ];

  it('is found by itself and types its columns', async () => {
    const data = await clean(
      table([...head, ['1', 7, '5%', 'yes', date(46_082), '1;2'], [2, _, 1, 0, '2026/3/2', 3, 4]]),
    );
    assert.deepEqual(data, [
      { id: 1, name: '7', rate: 0.05, on: true, day: '2026-03-01', ids: [1, 2] },
      { id: 2, rate: 1, on: false, day: '2026-03-02', ids: [3], extra: 4 },
    ]);
  });

  it('requires a value unless the type has a ?', async () => {
    assert.deepEqual((await table([['a', 'b', 'c'], ['int', 'int', 'int?'], [1]])).codes, ['B3 missing-value']);
  });

  it('skips captions, and says so unless dataRow does', async () => {
    const rows = [
      ['id', 'name'],
      ['int', 'string'],
      ['编号', '名字'],
      [1, 'a'],
    ];
    assert.deepEqual(await clean(table(rows, { dataRow: 4 })), [{ id: 1, name: 'a' }]);
    const inferred = await table(rows);
    assert.deepEqual(
      [inferred.data, [...inferred.messages, ...inferred.notices]],
      [[{ id: 1, name: 'a' }], ['A3 Row 3 was taken for part of the header, and left out']],
    );
    assert.deepEqual(await clean(table([rows[1]!, rows[0]!, ['1', 2]], { typeRow: 1, header: 2 })), [
      { id: 1, name: '2' },
    ]);
  });

  it('is not taken for data because of one misspelt type', async () => {
    const { data, messages, notices } = await table([
      ['a', 'b', 'c'],
      ['int', 'flaot', 'bool'],
      [1, 2, true],
    ]);
    assert.deepEqual(
      [data, messages, notices],
      [[{ a: 1, b: 2, c: true }], [], ['B2 "flaot" is not a known type, so its column is left as it is typed']],
    );
  });

  it("is added to by the task's schema", async () => {
    assert.deepEqual(
      (
        await table(
          [
            ['a', 'b'],
            ['int', 'int'],
            ['5', 'x'],
          ],
          { schema: listOf({ a: { maximum: 3 } }) },
        )
      ).codes,
      ['A3 out-of-range', 'B3 wrong-type'],
    );
  });
});

describe("koalaylj/xlsx2json's sheets", () => {
  it('reads name#type headers under captions', async () => {
    const rows = [
      ['编号', '名', '数', '开', '日', '表', '物', '注'],
      ['id#id', 'a#string', 'b#number', 'c#bool', 'd#date', 'e#[]', 'f#{}', '!g#string'],
      [1, 2, '3', 'TRUE', date(46_082), '1,"x"', 'k:1', 'n'],
    ];
    assert.deepEqual(await clean(table(rows)), {
      1: { id: 1, a: '2', b: 3, c: true, d: '2026-03-01', e: [1, 'x'], f: { k: 1 } },
    });
  });

  const family = (...rewards) =>
    workbook({
      stages: [
        ['id#id', 'name'],
        ['s1', 'a'],
        ['s2', 'b'],
      ],
      'boss@stages': [
        ['m#id', 'lv#number'],
        ['s2', '9'],
      ],
      'reward@stages': [['m#id[]', 'gold#number'], ...rewards],
    });

  it('joins child@parent sheets', async () => {
    assert.deepEqual(await clean(convertFile(family(['s1', 1], ['s1', 2]), { layout: 'table', sheet: 'stages' })), {
      s1: { id: 's1', name: 'a', reward: [{ gold: 1 }, { gold: 2 }] },
      s2: { id: 's2', name: 'b', boss: { lv: 9 } },
    });
  });

  it("reports a child's faults in the child's sheet", async () => {
    const { diagnostics } = await convertFile(family(['s3', 1], ['s1', 1], ['s1', 'x']), { layout: 'table' });
    assert.deepEqual(
      diagnostics.map(({ sheet, cell, code }) => `${sheet}!${cell} ${code}`),
      ['reward@stages!A2 unknown-parent', 'reward@stages!B4 wrong-type'],
    );
  });
});
