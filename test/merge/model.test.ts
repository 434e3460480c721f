import assert from 'node:assert/strict';
import { merged, sheetsOf } from '../support/merging.js';
import { type Random, seeded } from '../support/random.js';
import { workbook } from '../support/workbook.js';

interface Model {
  ids: number[];
  names: string[];
  cells: Record<string, number>;
}

let fresh = 1000;

function edited(base: Model, { int, pick }: Random, side: string, sorts: boolean): Model {
  const model = structuredClone(base);
  const { ids, names, cells } = model;
  const EDITS = [
    () => (cells[`${pick(ids)} ${pick(names)}`] = fresh++),
    () => ids.splice(int(ids.length), 1),
    () => names.length > 2 && names.splice(int(names.length), 1),
    () => {
      const id = 100 + int(12);
      if (ids.includes(id)) return;
      ids.splice(int(ids.length + 1), 0, id);
      for (const name of names) cells[`${id} ${name}`] = fresh++;
    },
    () => {
      const name = side + fresh;
      names.splice(int(names.length + 1), 0, name);
      for (const id of ids) cells[`${id} ${name}`] = fresh++;
    },
  ];
  for (let i = int(4); i >= 0; i--) EDITS[pick([0, 0, 0, 1, 2, 3, 3, 4])]!();
  if (sorts) ids.reverse();
  return model;
}

const bookOf = ({ ids, names, cells }: Model) =>
  workbook({ S: [['id', ...names], ...ids.map((id) => [id, ...names.map((name) => cells[`${id} ${name}`])])] });

/** The cells of the result, or nothing for a conflict. */
function expected(base: Model, ours: Model, theirs: Model) {
  const kept = (list: 'ids' | 'names'): any[] =>
    [...new Set([...ours[list], ...theirs[list]])].filter(
      (item) =>
        ![base, ours, theirs].some((model, i) =>
          i === 0 ? false : !(model[list] as any[]).includes(item) && (base[list] as any[]).includes(item),
        ),
    );
  const [ids, names] = [kept('ids'), kept('names')];
  const cells: Record<string, number> = {};
  for (const id of new Set([...ours.ids, ...theirs.ids]))
    for (const name of new Set([...ours.names, ...theirs.names])) {
      const [was, ...both] = [base, ours, theirs].map((model) =>
        model.ids.includes(id) && model.names.includes(name) ? model.cells[`${id} ${name}`] : undefined,
      );
      const edits = both.filter((value) => value !== undefined && value !== was);
      const stays = ids.includes(id) && names.includes(name);
      if (stays ? edits.length > 1 : was !== undefined && edits.length > 0) return undefined;
      if (stays && (edits[0] ?? was)) cells[`${id} ${name}`] = (edits[0] ?? was)!;
    }
  return { ids, cells };
}

describe('random edits on both sides', () => {
  it('merge as a simple model does', () => {
    let clean = 0;
    for (let seed = 1; seed <= 200; seed++) {
      const random = seeded(seed);
      const base: Model = { ids: [1, 2, 3, 4, 5, 6, 7], names: ['a', 'b', 'c', 'd', 'e', 'f', 'g'], cells: {} };
      for (const id of base.ids) for (const name of base.names) base.cells[`${id} ${name}`] = fresh++;
      const sorter = random.pick(['ours', 'theirs', '', '']);
      const [ours, theirs] = ['ours', 'theirs'].map((side) => edited(base, random, side, side === sorter)) as [
        Model,
        Model,
      ];
      const wanted = expected(base, ours, theirs);
      const { bytes, conflicts } = merged(bookOf(base), bookOf(ours), bookOf(theirs));
      assert.equal(conflicts.length > 0, !wanted, `seed ${seed}: ${conflicts.join()}`);
      if (!wanted) continue;
      clean++;
      const [head, ...rows] = sheetsOf(bytes).S!;
      const cells = rows.flatMap(([id, ...values]) =>
        values.flatMap((value, i) => (value === null ? [] : [[`${id} ${head![i + 1]}`, value]])),
      );
      assert.deepEqual(Object.fromEntries(cells), wanted.cells, `seed ${seed}`);
      assert.equal(rows.length, wanted.ids.length);
      const leader = (sorter === 'theirs' ? theirs : ours).ids;
      assert.deepEqual(
        rows.map(([id]) => id).filter((id) => leader.includes(id)),
        leader.filter((id) => wanted.ids.includes(id)),
        `seed ${seed}`,
      );
    }
    assert.ok(clean > 80 && clean < 190);
  });
});
