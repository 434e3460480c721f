import assert from 'node:assert/strict';
import { merged, sheetsOf } from '../support/merging.js';
import { type Rows, workbook } from '../support/workbook.js';

const _ = null;

/** The records of the result, without the column of tags. */
function recordsOf(base: Rows, ours: Rows, theirs: Rows) {
  const { bytes, conflicts } = merged(workbook({ S: base }), workbook({ S: ours }), workbook({ S: theirs }));
  assert.deepEqual(conflicts, []);
  return sheetsOf(bytes).S!.flatMap(([tag, ...cells]) => (tag ? [] : [cells]));
}

/** A list that spans several columns. Each is its caption, and its values in the two records. */
const listOf = (...columns: [string | null, number, number][]): Rows => [
  ['##var', 'id', 'stats', ...columns.slice(1).map(() => _), 'name'],
  ['##', _, ...columns.map(([caption]) => caption)],
  [_, 1, ...columns.map(([, first]) => first), 'a'],
  [_, 2, ...columns.map((column) => column[2]), 'b'],
];

describe('merging columns that have no names and the same values', () => {
  it('keeps their order when a side inserts a column before them', () => {
    const records = recordsOf(
      listOf([_, 5, 6], [_, 0, 1], [_, 0, 1], [_, 0, 1]),
      listOf([_, 5, 6], [_, 0, 1], [_, 77, 1], [_, 0, 1]),
      listOf([_, 5, 6], [_, 8, 9], [_, 0, 1], [_, 0, 1], [_, 0, 1]),
    );
    assert.deepEqual(records[0], [1, 5, 8, 0, 77, 0, 'a']);
  });

  it('tells them apart by their captions when a side deletes one and adds another', () => {
    const records = recordsOf(
      listOf(['hp', 5, 6], ['fire', 0, 1], ['ice', 0, 1]),
      listOf(['hp', 5, 6], ['fire', 0, 1], ['ice', 77, 1]),
      listOf(['hp', 5, 6], ['ice', 0, 1], ['wind', 0, 1]),
    );
    assert.deepEqual(records[0], [1, 5, 77, 0, 'a']);
  });
});
