import assert from 'node:assert/strict';
import * as fc from 'fast-check';
import * as SheetJS from 'xlsx';
import { cellName } from '../../src/model/address.js';
import { DEFAULT_LIMITS } from '../../src/model/limits.js';
import { openWorkbook } from '../../src/read/open.js';
import { clean, convert, convertFile } from '../support/convert.js';
import { date, MAIN, sheetXml, workbook, workbookParts } from '../support/workbook.js';
import { zip } from '../support/zip.js';

function cellsOf(bytes: Buffer, sheet = 'S', limits = {}) {
  const grid = openWorkbook(bytes, 'book.xlsx', { limits: { ...DEFAULT_LIMITS, ...limits } }).read(sheet);
  const cells = {};
  grid.each((row, column, slot) => (cells[cellName(row, column)] = grid.cells[slot]));
  return cells;
}

const rowsOf = (xml: string) => cellsOf(workbook({ S: sheetXml(xml) }));
const withStrings = (entries: string, count: number) => {
  const cells = Array.from({ length: count }, (_, i) => `<c t="s"><v>${i}</v></c>`).join('');
  const parts = workbookParts({ S: sheetXml(`<row>${cells}</row>`) });
  return Object.values(cellsOf(zip({ ...parts, 'xl/sharedStrings.xml': `<sst xmlns="${MAIN}">${entries}</sst>` })));
};

describe('the .xlsx reader', () => {
  const FORMS: [string, string, object][] = [
    [
      'attributes in any order, quoting and spacing',
      `<row\n r = '2'><c t='b'\tr="B2" ><v> 1 </v ></c\n></row>`,
      { B2: true },
    ],
    ['comments and instructions', '<!-- <row> --><row><?pi ?><c><v>1<!--x-->2</v></c></row>', { A1: 12 }],
    ['CDATA', '<row><c t="inlineStr"><is><t>a<![CDATA[<b>&amp;]]></t></is></c></row>', { A1: 'a<b>&amp;' }],
    ['entities, once', '<row><c t="str"><v>&amp;lt;&#x1F48E;&#21073;&quot;</v></c></row>', { A1: '&lt;💎剑"' }],
    ['a > inside an attribute', '<row x="a>b"><c r="A1"><f x="/>">1</f><v>5</v></c></row>', { A1: 5 }],
    [
      'missing addresses',
      '<row><c/><c><v>1</v></c></row><row/><row><c r="C3"><v>2</v></c><c><v>3</v></c></row>',
      { B1: 1, C3: 2, D3: 3 },
    ],
    [
      'cells out of order',
      '<row r="2"><c r="B2"><v>1</v></c><c r="A2"><v>2</v></c></row><row r="1"><c r="A1"><v>3</v></c></row>',
      { A1: 3, A2: 2, B2: 1 },
    ],
    [
      'numbers in every spelling',
      '<row><c><v>-1.5E-3</v></c><c><v>+2</v></c><c r="C1"><v>.5</v></c><c r="D1"><v>0.30000000000000004</v></c></row>',
      { A1: -0.0015, B1: 2, C1: 0.5, D1: 0.1 + 0.2 },
    ],
    [
      'escapes, but not what only looks like one',
      '<row><c t="str"><v>a_x000A_b_x005F_x0041__Xface_</v></c></row>',
      { A1: 'a\nb_x0041__Xface_' },
    ],
    ['line ends as XML defines them', '<row><c t="str"><v>a\r\nb&#13;</v></c></row>', { A1: 'a\nb\r' }],
    ['the last cell of a sheet', '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>', { XFD1048576: 1 }],
  ];
  for (const [title, xml, cells] of FORMS) it(`reads ${title}`, () => assert.deepEqual(rowsOf(xml), cells));

  it('joins rich text and leaves phonetic runs out', () => {
    const entries =
      '<si><t>a</t><r><rPr><b/></rPr><t>b</t></r><rPh><t>x</t></rPh></si><si/> <si><t>c</t></si><si><r><t>d</t></r></si>';
    assert.deepEqual(withStrings(entries, 4), ['ab', '', 'c', 'd']);
    assert.deepEqual(withStrings('<si><r><t><![CDATA[</si>]]></t></r></si><si><t>e</t></si>', 2), ['</si>', 'e']);
  });

  it('reads prefixed, strict and UTF-16 parts', () => {
    const parts = workbookParts({ S: [['名', 1]] });
    for (const [name, xml] of Object.entries(parts).filter(([part]) => /^xl\/(?!_rels)/.test(part))) {
      const strict = String(xml)
        .replaceAll(/<(\/?)(?=\w)/g, '<$1x:')
        .replace(`xmlns="${MAIN}"`, 'xmlns:x="http://purl.oclc.org/ooxml/spreadsheetml/main"')
        .replaceAll(/\br:id|xmlns:r/g, (found) => found.replace('r', 'rel'));
      const bytes = Buffer.from(`\ufeff${strict.replace('UTF-8', 'UTF-16')}`, 'utf16le');
      parts[name] = name.includes('sheet1') ? bytes.swap16() : bytes;
    }
    assert.deepEqual(cellsOf(zip(parts)), { A1: '名', B1: 1 });
  });

  it('reads stored entries, zip64 and a zip comment', () => {
    for (const options of [{ stored: true }, { zip64: true }, { comment: 'PK\u0005\u0006 is in this comment, too' }]) {
      assert.deepEqual(cellsOf(workbook({ S: [['a', 1]] }, options)), { A1: 'a', B1: 1 });
    }
  });

  it('unpacks only the sheet that is asked for', () => {
    const bytes = workbook({ S: [[1]], Broken: { xml: '<worksheet><sheetData>' } });
    assert.deepEqual(cellsOf(bytes), { A1: 1 });
    assert.throws(() => cellsOf(bytes, 'Broken'), /ends too early/);
  });

  const FAULTS: [string, RegExp][] = [
    ['<row><c><v>1x</v></c></row>', /A1 holds "1x"/],
    ['<row><c r="A1" t="s"><v>9</v></c></row>', /A1 holds "9"/],
    ['<row><c r="A1" t="q"><v>1</v></c></row>', /type "q"/],
    ['<row><c><w/></c></row>', /unknown element <w>/],
    ['<row><c><v>1</c></row>', /<c> appears where <v> should end/],
    ['<row><c t="str"><v>&nope;</v></c></row>', /not a known entity/],
    ['<row><c r="XFE1"><v>1</v></c></row>', /no sheet has a cell XFE1/],
    ['<row r="1"><c r="A1"><v>1</v></c><c r="A1"><v>2</v></c></row>', /two cells at A1/],
    ['<!DOCTYPE x [<!ENTITY a "b">]>', /document type/],
  ];
  for (const [xml, message] of FAULTS) it(`refuses ${xml}`, () => assert.throws(() => rowsOf(xml), message));

  it('checks checksums', () => {
    const bytes = workbook({ S: [[12_345]] }, { stored: true });
    bytes.write('54321', bytes.indexOf('12345'));
    assert.throws(() => cellsOf(bytes), /fails its checksum/);
  });

  it('says why a file is no workbook', () => {
    const whole = workbook({ S: [[1]] });
    const locked = Buffer.concat([Buffer.from('d0cf11e0a1b11ae1', 'hex'), Buffer.from('EncryptedPackage', 'utf16le')]);
    const files: [Buffer, string][] = [
      [Buffer.alloc(0), 'empty-file'],
      [Buffer.alloc(100), 'not-a-workbook'],
      [whole.subarray(0, -30), 'damaged-workbook'],
      [Buffer.from('version https://git-lfs.github.com/spec/v1\n'), 'lfs-pointer'],
      [zip({ 'a.txt': 'a' }), 'not-a-workbook'],
      [locked, 'password-protected'],
    ];
    for (const [bytes, code] of files) assert.throws(() => cellsOf(bytes), { code });
  });

  it('agrees with SheetJS on generated workbooks, whichever of the two wrote them', () => {
    // SheetJS turns CR LF into LF and unescapes more than the standard says, so those are tested above.
    const text = fc.string({ unit: 'grapheme', minLength: 1 }).filter((found) => !/\r|_x/i.test(found));
    const number = fc.oneof(
      fc.integer(),
      fc.integer().map((n) => n / 1000),
      fc.double({ noNaN: true, noDefaultInfinity: true }).map((n) => n + 0),
    );
    const cell = fc.oneof(
      text,
      fc.string({ minLength: 1 }).filter((found) => !/_x/i.test(found)),
      number,
      fc.boolean(),
      fc.constant(null),
    );
    const property = fc.property(
      fc.array(fc.array(cell, { maxLength: 30 }), { maxLength: 12 }),
      fc.boolean(),
      (rows, flag) => {
        const book = SheetJS.utils.book_new(SheetJS.utils.aoa_to_sheet(rows), 'S');
        for (const bytes of [
          workbook({ S: rows }, { stored: flag }),
          SheetJS.write(book, { type: 'buffer', bookSST: true, compression: flag }),
        ]) {
          const theirs = Object.entries(SheetJS.read(bytes).Sheets.S!).flatMap(([address, found]) =>
            address[0] === '!' ? [] : [[address, found.v]],
          );
          assert.deepEqual(cellsOf(bytes), Object.fromEntries(theirs));
        }
      },
    );
    fc.assert(property, { seed: 1, numRuns: 150 });
  });
});

describe('values', () => {
  it('writes dates and times as ISO text', async () => {
    const row = [
      date(46_082),
      date(46_082.4375, 'm/d/yy h:mm'),
      date(0.4375, 'h:mm'),
      date(1.5, '[h]:mm'),
      date(46_082.5),
      date(46_082, 'yyyy"年"m"月"d"日"'),
      date(59),
    ];
    assert.deepEqual(await clean(convert([row], { layout: 'raw' })), [
      ['2026-03-01', '2026-03-01T10:30:00', '10:30:00', '36:00:00', '2026-03-01T12:00:00', '2026-03-01', '1900-02-28'],
    ]);
  });

  it('gives a time outside one day as a span, and not as a date in 1900', async () => {
    assert.deepEqual(await clean(convert([[date(1.5, 'h:mm'), date(-0.25, 'h:mm')]], { raw: true })), [
      ['36:00:00', '-06:00:00'],
    ]);
  });

  it('takes no number for a date because of quoted text, colours or exponents', async () => {
    const formats = ['0" days"', '[Red]0.00', '0.0E+00', '0\\m', 'General', '#,##0_);(#,##0)', 'G/通用格式'];
    assert.deepEqual(await clean(convert([formats.map((format) => ({ v: 5, format }))], { layout: 'raw' })), [
      formats.map(() => 5),
    ]);
  });

  it('reads the 1904 system, ISO cells and serial numbers', async () => {
    assert.deepEqual(await clean(convertFile(workbook({ S: [['d', date(44_620)]] }, { date1904: true }))), {
      d: '2026-03-01',
    });
    const iso = sheetXml(
      '<row><c t="d"><v>2026-03-01T10:30:00Z</v></c><c t="d"><v>2026-03-01</v></c><c t="d"><v>10:30:00</v></c></row>',
    );
    assert.deepEqual(await clean(convert(iso, { layout: 'raw' })), [['2026-03-01T10:30:00', '2026-03-01', '10:30:00']]);
    assert.deepEqual(await clean(convert([['d', date(46_082)]], { dates: 'serial' })), { d: 46_082 });
  });

  it('cuts fractions to 15 digits, and leaves text and whole numbers alone', async () => {
    const data = await clean(
      convert([[1.1 * 100, 1 / 3, '007', 2 ** 53 - 1, { v: 'x', formula: 'A1' }]], { layout: 'raw' }),
    );
    assert.deepEqual(data, [[110, 0.333_333_333_333_333, '007', 2 ** 53 - 1, 'x']]);
  });

  it('gives the text that Excel shows', async () => {
    const row = [{ v: 0.075, format: '0.0%' }, { v: 1234.5, format: '#,##0.00' }, date(46_082, 'd mmm yyyy'), true, 7];
    assert.deepEqual(await clean(convert([row], { layout: 'raw', values: 'displayed' })), [
      ['7.5%', '1,234.50', '1 Mar 2026', 'TRUE', '7'],
    ]);
  });

  it('reports an error cell or an uncalculated formula only where it is used', async () => {
    const rows = [
      ['a', { error: '#DIV/0!' }, null, { error: '#N/A' }],
      ['b', { formula: '1+1' }],
    ];
    assert.deepEqual((await convert(rows, { range: 'A:B' })).messages, [
      'B1 The cell shows the error #DIV/0!',
      'B2 The formula has never been calculated',
    ]);
  });
});

describe('other formats', () => {
  const book = SheetJS.utils.book_new(
    SheetJS.utils.aoa_to_sheet([['名', 1.5, true, { t: 'n', v: 46_082, z: 'yyyy\\-mm\\-dd' }]]),
    'S',
  );
  for (const bookType of ['xls', 'xlsb', 'ods'] as const) {
    it(`reads ${bookType} by its content, whatever its name`, async () => {
      const bytes = SheetJS.write(book, { type: 'buffer', bookType });
      assert.deepEqual(await clean(convertFile(bytes, { layout: 'raw' })), [['名', 1.5, true, '2026-03-01']]);
    });
  }

  it('refuses an .xls that is cut short', () => {
    const rows = Array.from({ length: 500 }, (_, i) => [i, `row ${i}`]);
    const bytes = SheetJS.write(SheetJS.utils.book_new(SheetJS.utils.aoa_to_sheet(rows), 'S'), {
      type: 'buffer',
      bookType: 'xls',
    });
    assert.throws(() => cellsOf(bytes.subarray(0, bytes.length / 2)), { code: 'damaged-workbook' });
  });
});
