import assert from 'node:assert/strict';
import * as SheetJS from 'xlsx';
import { guessEncoding } from '../../src/read/encodings.js';
import iconv from 'iconv-lite';
import { clean, convert, convertFile, listOf, table } from '../support/convert.js';
import { Folder } from '../support/folder.js';
import { date, sheetXml, workbook, workbookParts } from '../support/workbook.js';
import { zip } from '../support/zip.js';

const RAW = { layout: 'raw' };
const alternate = (xml: string) =>
  `<mc:AlternateContent xmlns:mc="mc"><mc:Choice Requires="hs"><hs:other/></mc:Choice><mc:Fallback>${xml}</mc:Fallback></mc:AlternateContent>`;

describe('an .xlsx of another program', () => {
  it('may wrap any element in mc:AlternateContent', async () => {
    const parts = workbookParts({ S: [[{ v: 1, format: '0.0' }, date(46_082), 'a', 'b']] });
    const wrapped = [
      /<xf numFmtId="164"[^>]*>/,
      /<numFmt [^>]*>/,
      /<si>.*?<\/si>/,
      /<t[ >].*?<\/t>/,
      /<c .*?<\/c>/,
      /<row.*<\/row>/,
      /<sheet [^>]*>/,
    ];
    for (const pattern of wrapped) {
      const changed = Object.entries(parts).map(([name, xml]) => [name, String(xml).replace(pattern, alternate)]);
      assert.notDeepEqual(Object.fromEntries(changed), parts);
      assert.deepEqual(await clean(convertFile(zip(Object.fromEntries(changed)), RAW)), [[1, '2026-03-01', 'a', 'b']]);
    }
  });

  it('may have backslashes in the names of its parts', async () => {
    const parts = Object.entries(workbookParts({ S: [['a']] })).map(([name, xml]) => [name.replaceAll('/', '\\'), xml]);
    assert.deepEqual(await clean(convertFile(zip(Object.fromEntries(parts)), RAW)), [['a']]);
  });

  it("has its pictures named as such, and WPS's own sheet skipped", async () => {
    const cells =
      '<c t="str"><f>_xlfn.DISPIMG("ID_1",1)</f><v>=DISPIMG("ID_1",1)</v></c><c t="e" vm="1"><v>#VALUE!</v></c>';
    assert.deepEqual(
      (await convert(sheetXml(`<row>${cells}</row>`), RAW)).messages,
      ['A1', 'B1'].map((cell) => `${cell} The cell holds a picture, which cannot be exported`),
    );
    assert.deepEqual(await clean(convertFile(workbook({ S: [[1]], WpsReserved_CellImgList: [[2]] }), RAW)), [[1]]);
  });

  it('gets a warning for a typed number that Excel has rounded', async () => {
    const row = [999_999_999_999_999, 166_722_679_628_365_000, { v: 1e18, formula: '1E+18' }, 1e30];
    assert.deepEqual((await convert([row], RAW)).codes, ['B1 rounded-number']);
  });
});

describe('built-in formats for Chinese, Japanese and Korean dates', () => {
  for (const bookType of ['xls', 'xlsb'] as const) {
    it(`are dates in an .${bookType}`, async () => {
      const sheet = SheetJS.utils.aoa_to_sheet([[{ t: 'n', v: 46_082, z: 'd-mmm-yy' }]]);
      const written: Buffer = SheetJS.write(SheetJS.utils.book_new(sheet), { type: 'buffer', bookType });
      // The style of the format 15 gets the id 31, which is yyyy年m月d日.
      const from = Buffer.from(bookType === 'xls' ? 'e000140000000f00' : '2f1000000f00', 'hex');
      const container = SheetJS.CFB.read(written, { type: 'buffer' });
      const part = container.FileIndex.find(({ name }) => /^(Workbook|styles\.bin)$/.test(name));
      part.content = Buffer.from(part.content);
      part.content[part.content.indexOf(from) + from.length - 2] = 31;
      const bytes = SheetJS.CFB.write(container, { type: 'buffer', fileType: bookType === 'xls' ? 'cfb' : 'zip' });
      const { table: read, data } = await convertFile(bytes, RAW);
      assert.deepEqual([data, read!.locate([0, 0])!.source.grid.format(0).code], [[['2026-03-01']], 31]);
    });
  }
});

describe('an .ods', () => {
  const ods = (cells: string, settings = '') =>
    zip({
      'content.xml': `<document-content><body><spreadsheet>${settings}<table t:name="Hero&apos;s"><table-row>${cells}</table-row></table></spreadsheet></body></document-content>`,
    });
  const cell = (type: string, value: string, text = '') =>
    `<table-cell office:value-type="${type}" office:${type}-value="${value}"><p>${text}</p></table-cell>`;

  it("goes by each cell's type, and keeps signs and fractions of times", async () => {
    const cells = cell('date', '2026-03-01') + cell('time', '-PT06H00M00S') + cell('time', 'PT00H01M30.5S');
    assert.deepEqual(await clean(convertFile(ods(cells), { ...RAW, sheet: "Hero's" })), [
      ['2026-03-01', '-06:00:00', '00:01:30.500'],
    ]);
  });

  it('counts its days from its own first day, and shows its own text', async () => {
    const bytes = ods(
      cell('date', '1904-01-11', '11. Jan.'),
      '<calculation-settings><null-date t:date-value="1904-01-01"/></calculation-settings>',
    );
    const values = await Promise.all(
      [{}, { dates: 'serial' }, { values: 'displayed' }].map((options) =>
        clean(convertFile(bytes, { ...RAW, ...options })),
      ),
    );
    assert.deepEqual(values.flat(2), ['1904-01-11', 10, '11. Jan.']);
  });
});

describe('displayed text', () => {
  const shown = (v: number | string, format: string) => convert([[{ v, format }]], { ...RAW, values: 'displayed' });

  it("is Excel's", async () => {
    const cases = [
      [125_000, '0\\.0,"万"', '12.5万'],
      [1.005, '0.00', '1.01'],
      [-2.5, '0', '-3'],
      [3, 'General"级"', '3级'],
      [46_082, '[$-804]aaaa', '星期日'],
      [1234.5, '[$€-407]#,##0.00', '€1,234.50'],
      [0.75, '上午/下午h"时"', '下午6时'],
      ['A', '"Lv."@', 'Lv.A'],
    ] as const;
    for (const [value, format, text] of cases) assert.deepEqual(await clean(shown(value, format)), [[text]]);
  });

  it('is an error where it cannot be told', async () => {
    for (const format of ['[DBNum1][$-804]General', '[$-411]ggge"年"', 'aaaa'])
      assert.deepEqual((await shown(46_082, format)).codes, ['A1 invalid-value']);
  });
});

describe('a .csv', () => {
  const csv = (content: string | Buffer, options = {}) =>
    convertFile(Buffer.from(content), { file: 'a.csv', layout: 'table', ...options });
  const WORDS = {
    gbk: '名字\n火焰之剑\n小型药水',
    big5: '名字\n火焰之劍\n小型藥水',
    shift_jis: '名前\n炎の剣\nポーション',
    'euc-kr': '이름\n불꽃의 검\n작은 물약',
    'windows-1252': 'nom\nÉpée brûlante\nGröße',
  };

  it('is read in the stated encoding, with all of CP949, unless it is plainly UTF-8', async () => {
    assert.deepEqual(await clean(csv(iconv.encode('n\n똠방', 'cp949'), { encoding: 'euc-kr' })), [{ n: '똠방' }]);
    const both = await csv(iconv.encode('n\n木矛', 'gbk'), { encoding: 'gbk' });
    assert.deepEqual([both.data, both.codes], [[{ n: '木矛' }], ['doubtful-csv']]);
    assert.deepEqual(await clean(csv('n\n中文', { encoding: 'gbk' })), [{ n: '中文' }]);
  });

  it('has its encoding guessed by init', async () => {
    for (const [name, text] of Object.entries(WORDS)) assert.equal(guessEncoding(iconv.encode(text, name)), name);
    const folder = new Folder({ 'design/a.csv': iconv.encode('id,name\n1,炎の剣\n2,ポーション\n', 'shift_jis') });
    assert.match((await folder.run('init')).stdout, /read as shift_jis, which gives "炎の剣"/);
    await folder.once();
    assert.equal(folder.json('build/a.json')[2].name, 'ポーション');
  });

  it('says when its delimiter is in doubt', async () => {
    assert.deepEqual((await csv('a,1;2\nb,3;4', RAW)).codes, ['doubtful-csv']);
    assert.deepEqual(await clean(csv('a;1,5\nb;3,25', RAW)), [
      ['a', 1.5],
      ['b', 3.25],
    ]);
  });

  it('loses no row to a stray quote in silence', async () => {
    assert.deepEqual((await csv('id,t\n1,5" nail\n2,"open\n3,x\n4,"b"\n')).codes, ['invalid-csv']);
    assert.deepEqual((await csv('id,t\n1,"open\n2,x\n3,nail 5"\n')).codes, ['doubtful-csv']);
    assert.deepEqual(await clean(csv('id,t\n1,"Hello,\nwell, then"\n2,1E-05', RAW)), [
      ['id', 't'],
      [1, 'Hello,\nwell, then'],
      [2, 0.000_01],
    ]);
  });

  it('is refused for one column past the limit, before it is split', async () =>
    assert.deepEqual((await csv(`${'1\n'.repeat(20)}"`, { limits: { cells: 10 } })).codes, ['limit-exceeded']));
});

describe('a list of objects in a cell', () => {
  it('splits where a name comes again', async () => {
    const schema = listOf({ r: listOf({ a: { type: 'integer' }, b: { type: 'integer' } }) });
    const two = [
      { a: 1, b: 2 },
      { a: 3, b: 4 },
    ];
    for (const text of [
      'a:1,b:2;a:3,b:4',
      'a:1;b:2|a:3;b:4',
      'a:1;b:2,a:3;b:4',
      '{a:1,b:2};{a:3,b:4}',
      'a:1,b:2;b:4,a:3;',
    ])
      assert.deepEqual(await clean(table([['r'], [text]], { schema })), [{ r: two }], text);
    for (const text of ['a:1;b:2', 'a:1,b:2;', 'a:1,b:2|'])
      assert.deepEqual(await clean(table([['r'], [text]], { schema })), [{ r: [two[0]] }]);
    assert.equal((await table([['r'], ['a:1;b:2;b:3']], { schema })).codes.length, 1);
  });
});
