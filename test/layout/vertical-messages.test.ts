import assert from 'node:assert/strict';
import { table } from '../support/convert.js';

const _ = null;
const messagesOf = async (rows) =>
  (await table(rows, { convention: { rows: ['names', 'types'], vertical: true } })).messages;

describe('A message about a vertical sheet', () => {
  it('names columns when the header has moved', async () => {
    const rows = [
      [_, 'id', 'int', 1],
      [_, 'hp', 'int', 5],
    ];
    assert.deepEqual(await messagesOf(rows), [
      'B1 A column seems to have been inserted before the header: the names are in column B, and should be in column A',
    ]);
  });

  it('names the row that has no header', async () => {
    const rows = [
      ['id', 'int', 1, 2],
      ['hp', 'int', 5, 6],
      [_, _, 7, 8],
    ];
    assert.deepEqual(await messagesOf(rows), ['C3 Row 3 has no header, so its 2 values are left out']);
  });

  it('names the column that is left out', async () => {
    const rows = [
      ['id', 'int', 1, 2, 'Total'],
      ['hp', 'int', 5, 6, 11],
    ];
    const { notices } = await table(rows, { convention: { rows: ['names', 'types'], vertical: true } });
    assert.deepEqual(notices, ['E1 Column E is left out: a total']);
  });
});
