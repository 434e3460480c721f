import assert from 'node:assert/strict';
import { readHeaderFields } from '../../src/luban/project/definitions.js';
import { DEFAULT_LIMITS } from '../../src/model/limits.js';
import { openWorkbook } from '../../src/read/open.js';
import { type SheetSpec, sheetXml, workbook } from '../support/workbook.js';

const open = (Data: SheetSpec) => openWorkbook(workbook({ Data }), 'a.xlsx', { limits: DEFAULT_LIMITS });
const fieldsOf = (sheet: SheetSpec) =>
  readHeaderFields(open(sheet), 'a.xlsx', ['Data'])!.map(({ says }) => `${says.name}: ${says.type}`);
const twenty = Array.from({ length: 20 }, (_, i) => i + 1);

describe('reading only the header of a Luban sheet', () => {
  it('skips the later rows and keeps the merges', () => {
    const grid = open({ rows: twenty.map((id) => [id]), merges: ['A1:B1'] }).read('Data', 3);
    assert.equal(grid.rows.length, 3);
    assert.equal(grid.facts.merges.length, 1);
  });

  it('is not misled by an end tag in a comment', () => {
    const rows = twenty.map((id) => `<row><c><v>${id}</v></c></row>`).join('');
    assert.equal(open(sheetXml(rows, '<!-- </sheetData> -->')).read('Data', 3).rows.length, 20);
  });

  it('finds the types at the end of a long header', () => {
    assert.deepEqual(fieldsOf([['##var', 'id'], ...twenty.map(() => ['##', 'note']), ['##type', 'int']]), ['id: int']);
  });

  it('finds every field of a vertical sheet', () => {
    assert.deepEqual(
      fieldsOf([['##column#var', '##type'], ...twenty.map((i) => [`f${i}`, 'int', i])]),
      twenty.map((i) => `f${i}: int`),
    );
  });
});
