import assert from 'node:assert/strict';
import { diff } from '../../src/diff/diff.js';

const changes = (before, after) => diff(before, after, () => undefined).changes.map(({ op, path }) => `${op} ${path}`);
const records = (length: number, name = 'id') => Array.from({ length }, (_, i) => ({ [name]: i, hp: i % 7 }));

describe('the diff', () => {
  it('counts a whole record as one change, and goes into the others', () => {
    const found = diff(
      { 1: { stats: { atk: 120 }, a: 1 }, 2: { x: 1 } },
      { 1: { stats: { atk: 150 } }, 3: { y: 1 } },
      () => undefined,
    );
    assert.deepEqual(found, {
      counts: { added: 1, removed: 2, changed: 1 },
      changes: [
        { op: 'change', path: '1.stats.atk', from: 120, to: 150 },
        { op: 'remove', path: '1.a', from: 1 },
        { op: 'add', path: '3', to: { y: 1 } },
        { op: 'remove', path: '2', from: { x: 1 } },
      ],
    });
  });

  it('sees a row put in at the top as one add, with or without an id', () => {
    assert.deepEqual(changes(records(50), [{ id: 99, hp: 0 }, ...records(50)]), ['add [0]']);
    const alike = [
      [1, 1],
      [1, 1],
      [2, 2],
    ];
    assert.deepEqual(changes(alike, [[3, 3], ...alike]), ['add [0]']);
  });

  it('follows a record that moved and changed, and names it', () => {
    const after = records(5).toReversed();
    after[0]!.hp = 100;
    const { changes: found, reordered } = diff(records(5), after, () => undefined);
    assert.deepEqual([found, reordered], [[{ op: 'change', path: '[0].hp', from: 4, to: 100, record: 'id 4' }], 4]);
  });

  it('sees an edit of a record without an id as a change', () => {
    const rows = (x: number) => [
      { a: 1, b: 1 },
      { a: 1, b: x },
      { a: 1, b: 3 },
    ];
    assert.deepEqual(changes(rows(2), [{ a: 0, b: 0 }, ...rows(9)]), ['add [0]', 'change [2].b']);
  });

  it('reports a sort of 50,000 rows as a reordering and nothing else', () => {
    for (const before of [records(50_000), records(50_000).map(({ id, hp }) => ({ hp, half: id >> 1 }))]) {
      const { changes: found, reordered } = diff(
        before,
        before.toSorted((a, b) => a.hp - b.hp),
        () => undefined,
      );
      assert.deepEqual(found, []);
      assert.ok(reordered! > 40_000);
    }
  });

  it('counts all changes when it lists only some', () => {
    const { counts, changes: found } = diff([], records(100), () => undefined, 3);
    assert.deepEqual([counts.added, found.length], [100, 3]);
  });
});
