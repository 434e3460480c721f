import assert from 'node:assert/strict';
import fs from 'node:fs';
import { build } from '../../src/library.js';
import { contradictingNumbers } from '../../src/locales/numbers.js';
import { mapOf } from '../support/convert.js';
import { codes, Folder } from '../support/folder.js';
import { seeded } from '../support/random.js';
import { type Rows, type SheetSpec, workbook } from '../support/workbook.js';

const LOCALES = { source: 'en', languages: ['zh', 'zh-TW'] };
const TASK = { input: 'items.xlsx', sheet: 'S', layout: 'table', key: 'id', output: 'build/{lang}/items.json' };

const po = (...entries: [id: string, source: string, text: string][]) =>
  entries.map(([id, source, text]) => `msgctxt "items/${id}"\nmsgid "${source}"\nmsgstr "${text}"\n`).join('\n');

async function translate(sheet: SheetSpec, task: object = {}, { catalog = '', sheets = {}, locales = {} } = {}) {
  const folder = new Folder({ 'items.xlsx': workbook({ S: sheet, ...sheets }), 'zh.po': catalog });
  const config: any = { locales: { ...LOCALES, catalog: '{lang}.po', ...locales }, tasks: [{ ...TASK, ...task }] };
  const { report } = await build(config, { cwd: folder.root });
  const read = (language: string) =>
    folder.has(`build/${language}/items.json`) ? folder.json(`build/${language}/items.json`) : undefined;
  const found = report.diagnostics.map(({ code, cell }) => `${code} ${cell}`);
  return { folder, report, found, en: read('en'), zh: read('zh'), tw: read('zh-TW') };
}

describe('a language column', () => {
  it('is no field, and falls back to the parent language and then to the source', async () => {
    const rows = [
      ['id', 'name', 'name@ZH', 'name@zh_tw'],
      [1, 'Sword', '剑', '劍'],
      [2, 'Bow', '弓'],
      [3, 'Axe'],
    ];
    const schema = {
      type: 'object',
      additionalProperties: { properties: { id: {}, name: {} }, required: ['name'], additionalProperties: false },
    };
    const { en, zh, tw, found, report } = await translate(rows, { schema });
    assert.deepEqual([en[1], zh[1], found], [{ id: 1, name: 'Sword' }, { id: 1, name: '剑' }, []]);
    assert.deepEqual(
      Object.values<any>(tw).map(({ name }) => name),
      ['劍', '弓', 'Axe'],
    );
    assert.deepEqual(report.locales!.zh, { translated: 2, missing: 1, stale: 0, broken: 0 });
    assert.deepEqual(report.notices.filter(({ code }) => code === 'missing-translation').length, 2);
  });

  const styles: Record<string, [SheetSpec, object?]> = {
    'an empty type': [
      [
        ['id', 'name', 'name@zh', 'hp'],
        ['int', 'string', null, 'int'],
        [1, 'Sword', '剑', 5],
      ],
    ],
    'a type': [
      [
        ['id', 'name', 'name@zh', 'hp'],
        ['int', 'string translate', 'string', 'int'],
        [1, 'Sword', '剑', 5],
      ],
    ],
    'the source language': [
      [
        ['id', 'name@en', 'name@zh', 'hp'],
        [1, 'Sword', '剑', 5],
      ],
    ],
    'a place before its source': [
      [
        ['id', 'name@zh', 'name', 'hp'],
        [1, '剑', 'Sword', 5],
      ],
    ],
    'types after names': [
      [
        ['Id', 'Name', 'Chinese', 'HP'],
        ['id#int', 'name#string', 'name@zh#string', 'hp#int'],
        [1, 'Sword', '剑', 5],
      ],
      { convention: 'koalaylj' },
    ],
    'a stated type row': [
      [
        ['id', 'name', 'name@zh', 'hp'],
        ['int', 'string', null, 'int'],
        [1, 'Sword', '剑', 5],
      ],
      { convention: { rows: ['names', 'types'] } },
    ],
    "Luban's header": [
      [
        ['##var', 'id', 'name', 'name@zh', 'hp'],
        ['##type', 'int', 'string', null, 'int'],
        [null, 1, 'Sword', '剑', 5],
      ],
    ],
    'a vertical sheet': [
      [
        ['id', 1],
        ['name', 'Sword'],
        ['name@zh', '剑'],
        ['hp', 5],
      ],
      { convention: { rows: ['names'], vertical: true } },
    ],
    'a suffix': [
      [
        ['id', 'name_en', 'name_zh', 'hp'],
        [1, 'Sword', '剑', 5],
      ],
      { convention: { rows: ['names'], languageColumns: { '*_en': 'en', '*_zh': 'zh' } } },
    ],
    'a capital': [
      [
        ['id', 'name', 'NameZh', 'hp'],
        [1, 'Sword', '剑', 5],
      ],
      { convention: { rows: ['names'], languageColumns: { '*Zh': 'zh', '*Me': 'me' } } },
    ],
    'a whole name': [
      [
        ['id', 'name', 'Chinese', 'Korean', 'hp'],
        [1, 'Sword', '剑', '검', 5],
      ],
      { convention: { rows: ['names'], languageColumns: { name: 'en', Chinese: 'zh', Korean: 'ko' } } },
    ],
    'remarks after @': [
      [
        ['id', 'name@shown', 'name@zh', 'hp'],
        [1, 'Sword', '剑', 5],
      ],
      { convention: { rows: ['names'], afterName: { '@': 'note' } } },
    ],
    'key paths': [
      [
        [null, 'id', 'name', 'name@zh', 'hp'],
        [1, 1, 'Sword', '剑', 5],
      ],
      { layout: 'keypath', key: undefined },
    ],
  };
  for (const [style, [sheet, task]] of Object.entries(styles))
    it(`is read with ${style}`, async () => {
      const { en, zh, found } = await translate(sheet, task);
      assert.equal(
        JSON.stringify([found, en, zh]),
        JSON.stringify([[], { 1: { id: 1, name: 'Sword', hp: 5 } }, { 1: { id: 1, name: '剑', hp: 5 } }]),
      );
    });

  it('translates nested texts, lists and child sheets', async () => {
    const rows = [
      ['id', 'desc.short', 'desc.short@zh', 'lines[0]', 'lines[0]@zh', 'tags', 'tags@zh'],
      ['int', 'string', null, 'string', null, 'string[]', null],
      [1, 'Sharp', '锋利', 'Hi', '你好', 'old,rare', '旧,稀有'],
      [2, null, null, null, null, 'old,rare', '旧'],
    ];
    const sheets = {
      Uses: [
        ['item', 'verb', 'verb@zh'],
        [1, 'Cut', '砍'],
      ],
    };
    const { zh, found } = await translate(rows, { children: { uses: { sheet: 'Uses', parent: 'item' } } }, { sheets });
    assert.deepEqual(zh[1], {
      id: 1,
      desc: { short: '锋利' },
      lines: ['你好'],
      tags: ['旧', '稀有'],
      uses: [{ verb: '砍' }],
    });
    assert.deepEqual([zh[2].tags, new Set(found)], [['old', 'rare'], new Set(['broken-translation G4'])]);
  });

  it('is never lost without a warning', async () => {
    const rows = [
      ['id', 'name', 'name@fr', 'title@zh', 'name@zh', 'mail@home', 'id@zh'],
      [1, null, 'Épée', '题', '剑', 'x', '一'],
    ];
    const { zh, found } = await translate(rows);
    assert.deepEqual(zh, { 1: { id: 1, 'mail@home': 'x' } });
    assert.deepEqual(found, [
      'unknown-language C1',
      'unused-translation D1',
      'unused-translation E2',
      'unused-translation G2',
    ]);
  });

  it('ships a number as its text, and no broken translation', async () => {
    const rows: Rows = [
      ['id', 'name', 'name@zh'],
      [1, 'Half', { v: 0.5, format: '0%' }],
      [2, 'Hit {0}', '打'],
      [3, 'Bow', { error: '#N/A' }],
      [4, 'Axe', '一二三四五六七八九'],
      [5, 'Heals 25', '回复10'],
    ];
    const { zh, found, report } = await translate(rows, { schema: mapOf({ name: { type: 'string', maxLength: 8 } }) });
    assert.deepEqual(
      Object.values<any>(zh).map(({ name }) => name),
      ['50%', 'Hit {0}', 'Bow', 'Axe', '回复10'],
    );
    assert.deepEqual(found, [
      'broken-translation C3',
      'broken-translation C4',
      'broken-translation C5',
      'doubtful-translation C6',
    ]);
    assert.equal(report.ok, true);
  });

  it('may write its numbers in its own way', () => {
    for (const [source, text] of [
      ['1,000.5 gold', '1.000,5 Gold'],
      ['Heals 25', '回复２５'],
      ['2 swords', '两把剑'],
      ['10,000 gold', '1万金币'],
      ['1,2,3', '1、2、3'],
    ])
      assert.equal(contradictingNumbers(source!, text!), undefined, source);
  });

  it('is an ordinary column in a table that has no output for each language', async () => {
    const { folder } = await translate(
      [
        ['id', 'name@zh'],
        [1, '剑'],
      ],
      { output: 'items.json' },
    );
    assert.deepEqual(folder.json('items.json'), { 1: { id: 1, 'name@zh': '剑' } });
  });
});

describe("a catalog's translation", () => {
  const rows = [
    ['id', 'name'],
    ['int', 'string translate'],
    [1, 'Heals 25'],
    [7, 'Bow'],
    [8, 'Axe'],
    [9, 'Cap'],
  ];
  const catalog = po(
    ['1/name', 'Heals 10', '回复10'],
    ['2/name', 'Bow', '弓'],
    ['3/name', 'Axe', '斧'],
    ['4/name', 'Axe', '斧头'],
    ['9/name', 'Cap', '帽'],
  );

  it('is not used when stale, and follows a changed id where that is unambiguous', async () => {
    const { zh, report } = await translate(rows, {}, { catalog });
    assert.deepEqual(
      Object.values<any>(zh).map(({ name }) => name),
      ['Heals 25', '弓', 'Axe', '帽'],
    );
    assert.deepEqual(report.locales!.zh, { translated: 2, missing: 1, stale: 1, broken: 0 });
  });

  it('has to be there in a release build', async () => {
    const { folder } = await translate(rows, {}, { catalog });
    folder.write('xlsx2json.config.json', {
      locales: { source: 'en', languages: ['zh'], catalog: '{lang}.po' },
      tasks: [TASK],
    });
    assert.equal((await folder.once('--strict')).status, 0);
    const release = await folder.once('--require-translations');
    assert.deepEqual([release.status, codes(release)], [1, ['stale-translation', 'missing-translation']]);
    assert.equal((await folder.once()).status, 0);
  });
});

describe('an output for each language', () => {
  const rows = [
    ['id', 'name', 'name@zh', 'hp'],
    [1, 'Sword', '剑', 5],
  ];

  it('goes through transform, shapes and render', async () => {
    const transform = (all: any) => ({ 1: { title: `${all[1].name}!`, note: 'Sharp' } });
    const schema = mapOf({ title: { 'x-translate': true }, note: { 'x-translate': true } });
    const output = [
      TASK.output,
      'all.json',
      { path: '{lang}.txt', render: (data: any, { language }: any) => language + data[1].title },
    ];
    const { zh, folder, report } = await translate(
      rows,
      { transform, schema, output },
      { catalog: po(['1/note', 'Sharp', '锋利']) },
    );
    assert.deepEqual(
      [zh, folder.text('zh.txt'), folder.json('all.json')[1].title],
      [{ 1: { title: '剑!', note: '锋利' } }, 'zh剑!', 'Sword!'],
    );
    assert.deepEqual(report.locales!.zh, { translated: 2, missing: 0, stale: 0, broken: 0 });
    const shared = await translate(rows, { output: { path: '{lang}.json', wrap: '{sheet}', column: 'name' } });
    assert.deepEqual(shared.folder.json('zh.json'), { S: { 1: '剑' } });
  });

  it('keeps a link in the source language, and warns if it leads to a translated column', async () => {
    const linked = [
      ['id', 'name', 'name@zh', 'next'],
      ['int', 'string', null, 'ref(items.name) translate'],
      [1, 'Sword', '剑', 'Sword'],
    ];
    const { zh, found } = await translate(linked, {}, { catalog: po(['1/next', 'Sword', '剑']) });
    assert.deepEqual([zh[1].next, found], ['Sword', ['link-lost D3']]);
  });

  it('is refused if a transform keys records by a translated text', async () => {
    const task = `{ ...${JSON.stringify(TASK)}, transform: (all) => ({ [all[1].name]: 1 }) }`;
    const config = `export default { locales: ${JSON.stringify(LOCALES)}, tasks: [${task}] }`;
    const folder = new Folder({ 'items.xlsx': workbook({ S: rows }), 'xlsx2json.config.mjs': config });
    assert.deepEqual(codes(await folder.once()), ['transform-failed']);
  });

  it("has a table's name without the language, and tells one edit once", async () => {
    const config = { locales: LOCALES, tasks: [{ ...TASK, output: 'items.{lang}.json' }] };
    const folder = new Folder({ 'items.xlsx': workbook({ S: rows }), 'xlsx2json.config.json': config });
    assert.deepEqual(
      (await folder.once()).outputs.map(({ table, language }) => `${table} ${language}`),
      ['items en', 'items zh', 'items zh-TW'],
    );
    folder.write('items.xlsx', workbook({ S: [rows[0]!, [1, 'Sword', '剑', 6]] }));
    assert.match(
      (await folder.run('--once')).stdout,
      /^written items.en.json .*also in zh, zh-TW\n.*1\.hp.*\nfully translated/,
    );
    folder.write('items.xlsx', workbook({ S: [rows[0]!, [1, 'Sword', '刀', 7]] }));
    const { stdout } = await folder.run('--once');
    assert.equal(stdout.match(/1\.hp/g)!.length, 1, stdout);
    assert.match(stdout, /items.zh.json.*\n.*1\.name.*刀.*S!C2/);
  });

  it('needs locales, and {lang} in no other place', async () => {
    for (const config of [
      { tasks: [TASK] },
      { locales: LOCALES, tasks: [{ ...TASK, name: '{lang}' }] },
      { locales: { ...LOCALES, catalog: 'all.po' }, tasks: [TASK] },
      { locales: { source: 'en', languages: ['zh', 'ZH'] }, tasks: [TASK] },
    ])
      await assert.rejects(build(config as any, { cwd: new Folder().root }), /\{lang\}|twice/);
  });
});

describe('for random tables in several languages', () => {
  const convention = {
    rows: ['names', 'targets'],
    firstColumn: 'B',
    marks: { columns: { s: ['server'] }, rows: { s: ['server'] } },
  };
  const output = ['client', 'server'].map((target) => ({ path: `build/${target}/{lang}/items.json`, target }));

  it("no server's text is in a client's file", async () => {
    for (let seed = 1; seed <= 40; seed++) {
      const { int, pick } = seeded(seed);
      const [own, isNarrower] = [pick(['s', null]), int(5) === 0];
      const rows = [
        [null, 'id', 'name', 'name@zh', 'word', 'word@zh'],
        [null, null, null, isNarrower ? 's' : null, 's', own],
        ...[1, 2, 3].map((id) =>
          id > 1 && int(2) ? ['s', id, 'sesame', '芝麻', 'sesame', '芝麻'] : [null, id, 'Bow', '弓', 'sesame', '芝麻'],
        ),
      ];
      const task = {
        convention,
        output,
        key: pick(['id', undefined]),
        transform: pick([undefined, (data: any) => data]),
      };
      const { folder, report } = await translate(rows, task);
      assert.deepEqual(codes(report), isNarrower ? ['target-lost'] : [], `seed ${seed}`);
      if (isNarrower) continue;
      for (const language of ['en', 'zh', 'zh-TW'])
        assert.doesNotMatch(folder.text(`build/client/${language}/items.json`), /sesame|芝麻/, `seed ${seed}`);
      assert.match(folder.text('build/client/zh/items.json'), /弓/);
      assert.match(folder.text('build/server/zh/items.json'), /芝麻/);
    }
  });

  it('an incremental build equals a clean one', async () => {
    const { int, pick } = seeded(1);
    const folder = new Folder();
    const some = <Item>(make: (id: number) => Item) => [1, 2, 3].filter((id) => id === 1 || int(3) > 0).map(make);
    const text = () => pick(['Bow', 'Axe', 'Hit {0}']);
    const edits = [
      () =>
        folder.write(
          'items.xlsx',
          workbook({ S: [['id', 'name', 'name@zh-TW'], ...some((id) => [id, text(), pick([null, '劍', '打{0}'])])] }),
        ),
      () =>
        folder.write(
          'zh.po',
          po(...some((id): [string, string, string] => [`${id}/name`, text(), pick(['弓', '打{0}'])])),
        ),
      () =>
        folder.write('xlsx2json.config.json', {
          locales: {
            source: 'en',
            languages: pick([
              ['zh', 'zh-TW'],
              ['zh-TW', 'zh'],
            ]),
            catalog: pick(['{lang}.po', '{lang}.po', undefined]),
          },
          tasks: [TASK],
        }),
    ];
    for (const edit of edits) edit();
    for (let step = 0; step < 25; step++) {
      pick(edits)();
      const { report } = await build(undefined, { cwd: folder.root, cache: true });
      const twin = new Folder(
        Object.fromEntries(
          ['zh.po', 'xlsx2json.config.json', 'items.xlsx'].map((file) => [file, fs.readFileSync(folder.path(file))]),
        ),
      );
      const clean = (await build(undefined, { cwd: twin.root })).report;
      assert.deepEqual(
        [folder.snapshot('build'), report.locales],
        [twin.snapshot('build'), clean.locales],
        `step ${step}`,
      );
    }
  });
});
