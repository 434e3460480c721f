import assert from 'node:assert/strict';
import { merged, sheetsOf } from '../support/merging.js';
import { type CellSpec, workbook } from '../support/workbook.js';

const bookWith = (flag: CellSpec, price: number) =>
  workbook({
    S: [
      ['id', 'sold', 'price'],
      [1, flag, price],
    ],
  });

describe('merging a workbook that LibreOffice has saved', () => {
  it('does not take =TRUE() for an edit of TRUE', () => {
    const { bytes, conflicts } = merged(
      bookWith(true, 1),
      bookWith(false, 1),
      bookWith({ formula: 'TRUE()', v: true }, 2),
    );
    assert.deepEqual([conflicts, sheetsOf(bytes).S![1]], [[], [1, false, 2]]);
  });
});
