import assert from 'node:assert/strict';
import fs from 'node:fs';
import { build } from '../../src/library.js';
import { book, definitions, lubanProject, rows } from '../support/luban-project.js';
import { date, workbook } from '../support/workbook.js';

async function built(files: Record<string, string | Buffer>, options: object = {}) {
  const folder = lubanProject(files, options);
  const { report } = await build(undefined, { cwd: folder.root });
  const has = folder.has('json/tbt.json');
  return {
    codes: report.diagnostics.map(({ severity, cell, code }) => [severity, cell, code].filter(Boolean).join(' ')),
    text: has ? folder.text('json/tbt.json') : '',
    data: has ? folder.json('json/tbt.json') : undefined,
    hex: has ? fs.readFileSync(folder.path('bin/tbt.bytes'), 'hex') : '',
  };
}

const one = (type: string, cell: any, options?: object) =>
  built({ 'Datas/#T.xlsx': workbook({ S: [...rows('##var¦id¦v', `##type¦int¦${type}`), [null, 1, cell]] }) }, options);

describe('a cell of a Luban project', () => {
  const VALUES: [type: string, cell: unknown, json: string, bin: string][] = [
    ['bool', 'Yes', 'true', '01'],
    ['byte', null, '0', '00'],
    ['short', -2, '-2', 'fffffe'],
    ['int', 16_384, '16384', 'c04000'],
    ['int', '0xFFFFFFFF', '-1', 'f0ffffffff'],
    ['int', 'MAX', '99', '63'],
    ['int?', 128, '128', '018080'],
    ['long', '9223372036854775807', '9223372036854775807', 'ff7fffffffffffffff'],
    ['float', 1.234_567_891, '1.2345679', '52069e3f'],
    ['double', 0.000_01, '1E-05', 'f168e388b5f8e43e'],
    ['string', '剑　💎"', String.raw`"剑\u3000\uD83D\uDC8E\""`, '0be58991e38080f09f928e22'],
    ['string', '""', '""', '00'],
    ['string#escape=1', String.raw`a\n`, String.raw`"a\n"`, '02610a'],
    ['datetime', '1970-1-2 8', '86400', 'c15180'],
    ['datetime', date(25_569), '-28800', 'ffffffffffffff8f80'],
    ['item.Quality', '金', '1', '01'],
    ['Access', 'READ|WRITE', '3', '03'],
    ['(list#sep=;),vec2', '1,2', '[{"x":1,"y":2}]', '010000803f00000040'],
    ['(map#sep=:;),string,int', 'b:1;a:2', '[["b",1],["a",2]]', '02016201016102'],
    ['Shape#sep=,', '圆,5', '{"$type":"Circle","r":5}', 'f07851a8f005'],
  ];
  for (const [type, cell, json, bin] of VALUES) {
    it(`of the type ${type} is ${json}`, async () => {
      const { text, hex, codes } = await one(type, cell, { options: { compact: '1' } });
      assert.deepEqual([codes, text, hex], [[], `[{"id":1,"v":${json}}]`, `0101${bin}`]);
    });
  }

  it('is left out if it is null, and is read in the time zone of the config', async () => {
    assert.deepEqual(await one('vec2?', null), {
      codes: [],
      text: '[\n  {\n    "id": 1\n  }\n]',
      data: [{ id: 1 }],
      hex: '010100',
    });
    assert.equal((await one('datetime', '1970-01-01', { timeZone: 'UTC' })).data[0].v, 0);
  });

  const FAULTS: [string, unknown, string][] = [
    ['int', 1.5, 'C3 wrong-type'],
    ['byte', 256, 'C3 out-of-range'],
    ['long', 1e18, 'C3 unsafe-integer'],
    ['string', 'null', 'C3 wrong-type'],
    ['int', date(46_000), 'C3 unwanted-date'],
    ['int', { error: '#REF!' }, 'C3 error-cell'],
    ['datetime', '2026-2-30', 'C3 wrong-type'],
    ['item.Quality', 'gold', 'C3 not-allowed'],
    ['vec2', '1', 'C3 missing-value'],
    ['(set#sep=,),int', '1,1', 'C3 duplicate-key'],
    ['Vec2', '1,2', 'C2 unknown-type'],
  ];
  for (const [type, cell, fault] of FAULTS)
    it(`of the type ${type} cannot be ${JSON.stringify(cell)}`, async () =>
      assert.deepEqual((await one(type, cell)).codes, [`error ${fault}`]));

  const VALIDATORS: [string, unknown, unknown, string][] = [
    ['int#ref=item.TbItem?', 0, 3, 'unknown-reference'],
    ['int#(range=[1,10))', 9, 10, 'out-of-range'],
    ['(list#sep=,#size=2),int', '1,2', '1', 'out-of-range'],
    ['item.Quality#set=GOLD', '金', 'WHITE', 'not-allowed'],
    ['string#regex=^a', 'ab', 'ba', 'invalid-value'],
    ['(list#sep=;#index=id),item.Cost', '1:1;200:1', '1:1;1:2', 'duplicate-value'],
    ['string#path=normal;*.conf', 'luban', 'other', 'missing-asset'],
    ['int!', 1, 0, 'missing-value'],
  ];
  for (const [type, good, bad, code] of VALIDATORS) {
    it(`of the type ${type} is checked, with a warning or under strict an error`, async () => {
      const options = { 'pathValidator.rootDir': 'Luban' };
      const results = [
        await one(type, good, { options }),
        await one(type, bad, { options }),
        await one(type, bad, { options, strict: true }),
      ];
      assert.deepEqual(
        results.map(({ codes, data }) => [codes, data !== undefined]),
        [
          [[], true],
          [[`warning C3 ${code}`], true],
          [[`error C3 ${code}`], false],
        ],
      );
    });
  }
});

describe('a sheet of a Luban project', () => {
  it('has names under names, and records of several rows', async () => {
    const sheet = book(
      '##var¦id¦[shape¦¦shape]¦[*costs¦costs]¦[*stock¦stock]¦[can¦can]',
      '##var¦¦$type¦r¦at¦id¦count¦$key¦$value¦READ¦WRITE',
      '##type¦int¦Shape¦¦¦list,item.Cost¦¦map,string,int¦¦Access',
      '¦1¦Circle¦2¦¦1¦5¦a¦1¦¦x',
      '¦¦¦¦¦200¦6',
      '¦2¦Box¦¦3,4',
    );
    assert.deepEqual((await built({ 'Datas/#T-注释.xlsx': sheet })).data, [
      {
        id: 1,
        shape: { $type: 'Circle', r: 2 },
        costs: [
          { id: 1, count: 5 },
          { id: 200, count: 6 },
        ],
        stock: [['a', 1]],
        can: 2,
      },
      { id: 2, shape: { $type: 'Box', at: { x: 3, y: 4 } }, costs: [], stock: [], can: 0 },
    ]);
  });

  it('has tags, variants and texts', async () => {
    const files = {
      'Datas/#T.xlsx': book('##var¦id¦n¦n@zh¦t', '##type¦int¦string¦¦text', 'Test¦1¦a¦甲¦k', 'live¦1¦b¦乙¦k'),
      'texts.json': '[{ "key": "k", "zh": "好" }]',
    };
    assert.deepEqual((await built(files)).codes, ['error B4 duplicate-key']);
    const options = {
      'l10n.provider': 'default',
      'l10n.textFile.path': '*@Luban/texts.json',
      'l10n.textFile.keyFieldName': 'key',
      'l10n.textFile.languageFieldName': 'zh',
      'l10n.convertTextKeyToValue': '1',
    };
    assert.deepEqual((await built(files, { excludeTags: ['test'], variants: { default: 'zh' }, options })).data, [
      { id: 1, n: '乙', t: '好' },
    ]);
    assert.deepEqual((await built(files, { includeTags: ['test'] })).data, [{ id: 1, n: 'a', t: 'k' }]);
  });

  it('may stand on its side, as one record', async () => {
    const files = {
      'Defines/common.xml': definitions(
        '<table name="TbT" value="T" mode="one" readSchemaFromFile="1" input="t.xlsx"/>',
      ),
    };
    assert.deepEqual(
      (await built({ ...files, 'Datas/t.xlsx': book('##column#var¦##type', 'hp¦int¦5', 'at¦vec2¦1,2') })).data,
      [{ hp: 5, at: { x: 1, y: 2 } }],
    );
    assert.deepEqual(
      (await built({ ...files, 'Datas/t.xlsx': book('##column#var¦##type', 'hp¦int¦5', 'at¦vec2¦1,x') })).codes,
      ['error C3 wrong-type'],
    );
  });
});

describe('the other files of a Luban project', () => {
  const table = definitions(
    '<bean name="T"><var name="id" type="int"/><var name="s" type="Shape"/><var name="m" type="map,int,string"/><var name="n" type="int?"/></bean><table name="TbT" value="T" input="t"/>',
  );

  it('give the same record in every format', async () => {
    const { data } = await built({
      'Defines/common.xml': table,
      'Datas/t/1.json': '{ "id": 1, "s": { "$type": "Circle", "r": 2 }, "m": [[3, "剑"]], /* a remark */ }',
      'Datas/t/2.yml': 'id: 2\ns: { $type: Circle, r: 2 }\nm: [[3, 剑]]',
      'Datas/t/3.xml':
        '<data><id>3</id><s type="Circle"><r>2</r></s><m><item><key>3</key><value>剑</value></item></m></data>',
      'Datas/t/4.lua': 'return { id = 4, s = { _type_ = "Circle", r = 2 }, m = { [3] = "剑" } }',
      'Datas/t/5.lit': "{5, {Circle, 2}, {{3, '剑'}}, null}",
      'Datas/t/6.asset':
        '%YAML 1.1\n--- !u!114 &1\nMonoBehaviour:\n  id: 6\n  s: { $type: Circle, r: 2 }\n  m: [[3, 剑]]',
      'Datas/t/_old.json': 'left out',
    });
    assert.deepEqual(
      data,
      [1, 2, 3, 4, 5, 6].map((id) => ({ id, s: { $type: 'Circle', r: 2 }, m: [[3, '剑']] })),
    );
  });

  it('are never run', async () =>
    assert.deepEqual(
      (await built({ 'Defines/common.xml': table, 'Datas/t/1.lua': 'return { id = os.time() }' })).codes,
      ['error invalid-value'],
    ));
});
