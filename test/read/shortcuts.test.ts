import assert from 'node:assert/strict';
import { DEFAULT_LIMITS } from '../../src/model/limits.js';
import { openWorkbook } from '../../src/read/open.js';
import { Zip } from '../../src/read/zip.js';
import { sheetXml, workbookParts } from '../support/workbook.js';
import { zip } from '../support/zip.js';

const LARGE = workbookParts({ S: sheetXml(`<row><c><v>7</v></c></row>${'<!-- weight -->'.repeat(300_000)}`) });

async function readPrepared(bytes: Buffer, limits = {}) {
  const book = openWorkbook(bytes, 'book.xlsx', { limits: { ...DEFAULT_LIMITS, ...limits } });
  await book.prepare!('S');
  return () => book.read('S').cells;
}

describe('a sheet that is inflated on another thread', () => {
  it('is read like any other, and can be read again', async () => {
    const read = await readPrepared(zip(LARGE));
    assert.deepEqual([read(), read()], [[7], [7]]);
  });

  it('reports its errors when it is read', async () => {
    const bytes = zip(LARGE);
    assert.throws(await readPrepared(bytes, { inflatedSize: 1_000_000 }), /unpacks to/);
    assert.throws(await readPrepared(zip({ ...LARGE, 'xl/sharedStrings.xml': '<other/>' })), /not a string table/);
    const { offset, packedSize } = new Zip(bytes, DEFAULT_LIMITS).find('xl/worksheets/sheet1.xml')!;
    assert.throws(await readPrepared(bytes.fill(0xff, offset + 100, offset + packedSize)), /does not unpack/);
  });
});

describe('a small part that was inflated before', () => {
  it('is not affected by changes to the earlier copy, and is still compared with its checksum', () => {
    const text = 'the same in every workbook '.repeat(10);
    const archive = new Zip(zip({ part: text }), DEFAULT_LIMITS);
    const entry = archive.find('part')!;
    archive.unpack(entry).fill(0);
    assert.equal(archive.unpack(entry).toString(), text);
    assert.throws(() => archive.unpack({ ...entry, crc: 1 }), /fails its checksum/);
  });
});
