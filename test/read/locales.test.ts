import assert from 'node:assert/strict';
import iconv from 'iconv-lite';
import * as SheetJS from 'xlsx';
import { DEFAULT_LIMITS } from '../../src/model/limits.js';
import { trim } from '../../src/model/text.js';
import { guessEncoding } from '../../src/read/encodings.js';
import { openWorkbook } from '../../src/read/open.js';
import { clean, convert, convertFile, listOf, table } from '../support/convert.js';
import { sheetXml } from '../support/workbook.js';
import { zip } from '../support/zip.js';

const csv = (text: string, options = {}) =>
  convertFile(Buffer.from(text), { file: 'a.csv', layout: 'table', ...options });
const valuesOf = (records: { v: unknown }[]) => records.map(({ v }) => v);
const column = (type: string, ...cells: Parameters<typeof String>[0][]) =>
  table([['id', 'v'], ['int', type], ...cells.map((cell, i) => [i + 1, cell])]);
const open = (bytes: Buffer, file: string) => openWorkbook(bytes, file, { limits: DEFAULT_LIMITS });
const text = (at: string, content: string) => `<c r="${at}" t="inlineStr"><is><t>${content}</t></is></c>`;
const odsText = (content: string) =>
  `<table:table-cell office:value-type="string"><text:p>${content}</text:p></table:table-cell>`;
const odsNumber = (value: number, more = '') =>
  `<table:table-cell ${more} office:value-type="float" office:value="${value}"/>`;

function ods(...rows: string[]) {
  const body = [odsText('id') + odsText('v'), ...rows]
    .map((row) => `<table:table-row>${row}</table:table-row>`)
    .join('');
  const content = `<office:document-content><office:body><office:spreadsheet><table:table table:name="S">${body}</table:table></office:spreadsheet></office:body></office:document-content>`;
  return convertFile(zip({ 'content.xml': content }), { file: 'a.ods', layout: 'table' });
}

describe('a text file from another locale', () => {
  it('has points between the thousands of integers', async () => {
    assert.deepEqual(valuesOf(await clean(csv('id;v\nint;int\n1;1.000\n2;50\n3;1.250.000'))), [1000, 50, 1_250_000]);
    const schema = listOf({ v: { type: 'integer' }, w: { type: 'number' } });
    assert.deepEqual(valuesOf(await clean(csv('id;v;w\n1;1.500;0,5\n2;2.000;1', { schema }))), [1500, 2000]);
  });

  it('gets a warning where a number has two readings', async () => {
    for (const file of [
      'id;v\nint;int\n1;1.000',
      'id;v\nint;float\n1;1.250',
      'id\tv\nint\tint\n1\t1.000\n2\t5',
      'id;v\nint;int\n1;1,000',
    ])
      assert.deepEqual((await csv(file)).codes, ['B3 ambiguous-value'], file);
  });

  it('gets that warning for a list, and for text that was pasted into a workbook', async () => {
    assert.deepEqual((await csv('id;v\nint;int[]\n1;1.000|2.000')).codes, ['B3 ambiguous-value']);
    assert.deepEqual((await column('int', 5, '25.000')).codes, ['B4 ambiguous-value']);
  });

  it('may have apostrophes between thousands', async () =>
    assert.deepEqual(valuesOf(await clean(csv('id;v\nint;int\n1;1’000'))), [1000]));

  it('keeps its fractions', async () => {
    assert.deepEqual(valuesOf(await clean(csv('id;v\nint;float\n1;1.250\n2;0.5'))), [1.25, 0.5]);
    assert.deepEqual(valuesOf(await clean(csv('id,v\nint,float\n1,1.000\n2,2'))), [1, 2]);
  });

  it('has booleans in its language', async () =>
    assert.deepEqual(valuesOf(await clean(csv('id;v\nint;bool\n1;WAHR\n2;FAUX\n3;ИСТИНА'))), [true, false, true]));

  it('gets a warning for an id that Excel has shortened', async () => {
    assert.deepEqual((await csv('id;v\nlong;float\n1,23457E+11;1,23457E+11')).codes, ['A3 rounded-number']);
    assert.deepEqual(valuesOf(await clean(csv('id,v\nint,long\n1,1.5E+12'))), [1.5e12]);
  });

  it('is refused with the markers of a merge conflict', async () => {
    const { messages } = await csv('id,v\na,1\n<<<<<<< HEAD\nb,2\n=======\nb,3\n>>>>>>> topic\n');
    assert.deepEqual(messages, ['Line 3 is a marker of an unresolved merge conflict']);
    assert.deepEqual(valuesOf(await clean(csv('id,v\na,"x\n>>>>>>> go"'))), ['x\n>>>>>>> go']);
  });

  it('is told to be Chinese or Korean from a few words', () => {
    assert.equal(guessEncoding(iconv.encode('id,name\n1,长剑\n2,大刀\n3,黄金盾\n', 'gbk')), 'gbk');
    assert.equal(guessEncoding(iconv.encode('id,name\n1,장검\n2,단검\n3,황금 방패\n', 'cp949')), 'euc-kr');
  });
});

describe("a formula's error as text", () => {
  it('is refused in any language', async () => {
    for (const error of ['#N/A', '#ERROR!', '#NV', '#¡REF!', '#ЗНАЧ!', 'Err:502']) {
      assert.deepEqual((await csv(`id,v\n1,${error}`)).codes, ['B2 error-cell']);
      const { codes } = await column('string', { v: error, formula: 'A1' });
      assert.deepEqual(codes, ['B3 error-cell']);
    }
  });

  it('is kept with a warning where there is no formula', async () => {
    const { data, codes } = await column('string', '#N/A', '#WIN!', '#FF8800');
    assert.deepEqual([valuesOf(data), codes], [['#N/A', '#WIN!', '#FF8800'], ['B3 error-cell']]);
  });
});

describe('pasted text', () => {
  it('may have invisible characters around a number', async () =>
    assert.deepEqual(valuesOf(await clean(column('int', '\u202d7\u202c', '\u200e8', '\u20669\u2069'))), [7, 8, 9]));

  it('keeps those that its script needs', () => {
    for (const word of ['שלום!\u200f', 'Zauber\u00adstab', '👨\u200d👩']) assert.equal(trim(word), word);
  });

  it('gets a warning for an invisible character in an id', async () =>
    assert.deepEqual(
      (
        await table([
          ['id', 'v'],
          ['fire\u200eball', 1],
        ])
      ).messages,
      ['A2 "fire\u200eball" contains the invisible character \\u200e'],
    ));

  it('may have curly quotes in a list', async () => {
    const lists = await clean(column('string[]', '[“a”,“b, c”]', '[‘a’，„b“]', '“a”,“b”', '["“a”"]', '“Hi!”,“Bye”'));
    assert.deepEqual(valuesOf(lists), [['a', 'b, c'], ['a', 'b'], ['a', 'b'], ['“a”'], ['“Hi!”', '“Bye”']]);
    assert.deepEqual(valuesOf(await clean(column('json', '{“a”: “it’s”}'))), [{ a: 'it’s' }]);
  });
});

describe('a date with two readings', () => {
  it('follows its column', async () => {
    assert.equal((await clean(column('date', '02.04.2026', '14.03.2026')))[0].v, '2026-04-02');
    assert.equal((await clean(column('date', '02/04/2026', '3/14/2026')))[0].v, '2026-02-04');
  });

  it('is refused if the column disagrees, or has another separator', async () => {
    assert.deepEqual((await column('date', '02/04/2026', '14/03/2026', '03/14/2026')).codes, ['B3 ambiguous-value']);
    assert.deepEqual((await column('date', '02/04/2026', '14.03.2026')).codes, ['B3 ambiguous-value']);
  });
});

describe('rows that a program has filled', () => {
  it('are no records with only an unticked checkbox', async () => {
    const { data, notices } = await table([
      ['id', 'v'],
      [1, false],
      [null, false],
      [2, true],
      [null, false],
    ]);
    assert.deepEqual(
      [valuesOf(data), notices],
      [[false, true], ['B3 Rows 3, 5 are left out: only unticked checkboxes']],
    );
  });

  it('are no records below the data with a checkbox in the first column', async () =>
    assert.deepEqual(valuesOf(await clean(table([['on', 'v'], [true, 'a'], [false, 'b'], [false], [false]]))), [
      'a',
      'b',
    ]));

  it('are no records where a formula spills past the last id', async () => {
    const rows = `<row r="1">${text('A1', 'id')}${text('B1', 'v')}</row><row r="2"><c r="A2"><v>1</v></c><c r="B2"><f t="array" ref="B2:B3">A2:A3*5</f><v>5</v></c></row><row r="3"><c r="B3"><v>0</v></c></row>`;
    assert.deepEqual(await clean(table(sheetXml(rows))), [{ id: 1, v: 5 }]);
    const matrix = 'table:formula="of:=[.A2:.A3]*5" table:number-matrix-rows-spanned="2"';
    assert.deepEqual(await clean(ods(odsNumber(1) + odsNumber(5, matrix), `<table:table-cell/>${odsNumber(0)}`)), [
      { id: 1, v: 5 },
    ]);
  });
});

describe('a workbook from another program', () => {
  it('may store a duration as ISO text', async () => {
    const sheet = sheetXml('<row r="1"><c r="A1" t="d"><v>PT36H0M0.000S</v></c></row>');
    assert.deepEqual(await clean(convert(sheet, { layout: 'raw' })), [['36:00:00']]);
  });

  it('may store a boolean as a formula with a number', async () =>
    assert.deepEqual(await clean(ods(odsNumber(1) + odsNumber(0, 'table:formula="of:=FALSE()"'))), [
      { id: 1, v: false },
    ]));

  it('has no table in a chart sheet', () => {
    const book = SheetJS.utils.book_new();
    for (const name of ['Data', 'Chart'])
      SheetJS.utils.book_append_sheet(book, SheetJS.utils.aoa_to_sheet([[1]]), name);
    const xls: Buffer = SheetJS.write(book, { type: 'buffer', bookType: 'xls' });
    xls[xls.lastIndexOf(Buffer.from('0908100000061000', 'hex')) + 6] = 0x20;
    const { FullPaths, FileIndex } = SheetJS.CFB.read(SheetJS.write(book, { type: 'buffer', bookType: 'xlsb' }), {
      type: 'buffer',
    });
    const parts: Record<string, Buffer> = {};
    for (const [i, path] of (FullPaths as string[]).entries())
      if (/\.(bin|xml|rels)$/.test(path))
        parts[path.replace('Root Entry/', '').replace('worksheets/sheet2', 'chartsheets/sheet2')] = Buffer.from(
          FileIndex[i].content,
        );
    const links = 'xl/_rels/workbook.bin.rels';
    parts[links] = Buffer.from(
      String(parts[links]).replace('worksheet" Target="worksheets/sheet2', 'chartsheet" Target="chartsheets/sheet2'),
    );
    parts['xl/chartsheets/sheet2.bin'] = Buffer.from('810100820100', 'hex');
    for (const opened of [open(xls, 'a.xls'), open(zip(parts), 'a.xlsb')])
      assert.deepEqual(
        opened.sheets.map(({ name }) => name),
        ['Data'],
      );
  });

  it('may be encrypted by a sensitivity label', () => {
    const file = SheetJS.CFB.utils.cfb_new();
    for (const name of ['/DRMEncryptedDataSpace', '/EncryptedPackage'])
      SheetJS.CFB.utils.cfb_add(file, name, Buffer.alloc(40));
    assert.throws(() => open(Buffer.from(SheetJS.CFB.write(file, { type: 'buffer' })), 'a.xlsx'), /sensitivity label/);
  });
});
