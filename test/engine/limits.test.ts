import assert from 'node:assert/strict';
import { CLI, Folder } from '../support/folder.js';
import { CONFIG } from '../support/game.js';
import { sheetXml, workbook } from '../support/workbook.js';
import { zip } from '../support/zip.js';

/** Builds one workbook with a heap of 64 MB. */
async function capped(bytes: Buffer, task = {}, limits = {}) {
  const folder = new Folder({
    'a.xlsx': bytes,
    [CONFIG]: { tasks: [{ input: 'a.xlsx', output: 'a.json', ...task }], limits },
  });
  const { status, stdout } = await folder.exec(process.execPath, ['--max-old-space-size=64', CLI, '--once']);
  return { status, stdout, folder };
}

const stray = sheetXml(
  '<row><c t="str"><v>a</v></c><c><v>1</v></c></row><row r="1048576"><c r="XFD1048576"><v>1</v></c></row>',
  '<mergeCells><mergeCell ref="C3:XFC1048575"/></mergeCells>',
);

function claimingSize(size: number) {
  const bytes = workbook({ S: [[1]] });
  bytes.writeUInt32LE(size, bytes.lastIndexOf('xl/worksheets/sheet1.xml') - 22);
  return bytes;
}

const repeatedOds = zip({
  'content.xml':
    '<d><o:body><o:spreadsheet><t:table t:name="S"><t:table-row t:number-rows-repeated="1000000"><t:table-cell o:value-type="float" t:number-columns-repeated="16000"/></t:table-row></t:table></o:spreadsheet></o:body></d>',
});

describe('limits, under a memory cap', () => {
  const CASES: [string, string, Buffer, object?, object?][] = [
    ['a large file', 'fileSize', workbook({ S: [] }), {}, { fileSize: 100 }],
    ['a part that unpacks to 4 GB', 'inflatedSize', claimingSize(4e9)],
    ['many cells', 'cells', workbook({ S: [[1, 2, 3]] }), {}, { cells: 2 }],
    ['a whole sheet of nulls', 'cells', workbook({ S: stray }), { raw: true }],
    ['repeated cells in an .ods', 'cells', repeatedOds],
    [
      'many skipped slots in a table',
      'cells',
      workbook({ S: [['a[900000]'], ...Array.from({ length: 100 }, () => [1])] }),
      { layout: 'table' },
    ],
    ['a deep path', 'pathDepth', workbook({ S: [['a.'.repeat(10_000), 1]] })],
    ['a large index', 'arrayIndex', workbook({ S: [['a[4000000000]', 1]] })],
    [
      'deep brackets',
      'nesting',
      workbook({ S: [['a', '['.repeat(30_000)]] }),
      { schema: { properties: { a: { type: 'array' } } } },
    ],
  ];
  for (const [title, limit, bytes, task, limits] of CASES) {
    it(`refuses ${title} by the name of its limit`, async () => {
      const { status, stdout } = await capped(bytes, task, limits);
      assert.deepEqual([status, stdout.includes(`(limits.${limit})`)], [1, true], stdout);
    });
  }

  it('lets a limit be raised', async () => {
    assert.equal((await capped(workbook({ S: [['a.'.repeat(40), 1]] }), {}, { pathDepth: 50 })).status, 0);
  });

  it('pays nothing for one stray value in the last cell', async () => {
    assert.deepEqual((await capped(workbook({ S: stray }))).folder.json('a.json'), { a: 1 });
    assert.deepEqual((await capped(workbook({ S: stray }), { layout: 'table' })).folder.json('a.json'), []);
  });
});
