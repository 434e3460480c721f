import assert from 'node:assert/strict';
import { read, utils } from 'xlsx';
import { merged, sheetsOf } from '../support/merging.js';
import { type Random, seeded } from '../support/random.js';
import { workbook } from '../support/workbook.js';

/** Records, rows and columns have an identity here that the workbook does not show. */
interface Model {
  records: number[];
  ids: Record<number, number>;
  /** By record: its first row, and those that continue it. */
  rows: Record<number, string[]>;
  columns: string[];
  names: Record<string, string>;
  cells: Record<string, number>;
}

let fresh = 1000;

function fill(model: Model, row: string) {
  for (const column of model.columns) model.cells[`${row} ${column}`] = fresh++;
  return row;
}

/** Each record and column gets one edit at most, so that what is left of it still shows which one it is. */
function edited(base: Model, { int, pick }: Random, side: string, sorts: boolean): Model {
  const model = structuredClone(base);
  const { records, ids, rows, columns, names, cells } = model;
  const touched = new Set<number | string>();
  const once = <T extends number | string>(item: T, edit: (item: T) => unknown) =>
    !touched.has(item) && touched.add(item) && edit(item);
  const EDITS = [
    () => once(pick(records), (record) => (cells[`${pick(rows[record]!)} ${pick(columns)}`] = fresh++)),
    () => records.splice(int(records.length), 1),
    () => once('shape', () => columns.splice(int(columns.length), 1)),
    () => {
      const record = 100 + int(12);
      if (records.includes(record)) return;
      touched.add(record);
      records.splice(int(records.length + 1), 0, record);
      ids[record] = record;
      rows[record] = [fill(model, `${record}`), ...(int(2) ? [fill(model, `${side}${fresh}`)] : [])];
    },
    () =>
      once('shape', () => {
        const column = side + fresh;
        touched.add(column);
        columns.splice(int(columns.length + 1), 0, column);
        names[column] = column;
        for (const row of Object.values(rows).flat()) cells[`${row} ${column}`] = fresh++;
      }),
    () => once(pick(records), (record) => (ids[record] = fresh++)),
    () => once(pick(columns), (column) => (names[column] = `renamed${fresh++}`)),
    () => once(pick(records), (record) => rows[record]!.push(fill(model, `${side}${fresh}`))),
    () => once(pick(records), (record) => rows[record]!.length > 1 && rows[record]!.pop()),
  ];
  for (let i = int(4); i >= 0; i--) EDITS[pick([0, 0, 0, 1, 2, 3, 3, 4, 5, 5, 6, 7, 8])]!();
  if (sorts) records.reverse();
  return model;
}

/** With `merges`, the id of the record `MERGED` is one merged cell over its first two rows. */
function bookOf({ records, ids, rows, columns, names, cells }: Model, merges: boolean) {
  const grid: any[][] = [['id', ...columns.map((column) => names[column])]];
  const areas: string[] = [];
  for (const record of records) {
    if (merges && record === MERGED) areas.push(`A${grid.length + 1}:A${grid.length + 2}`);
    for (const [at, row] of rows[record]!.entries())
      grid.push([at === 0 ? ids[record] : null, ...columns.map((column) => cells[`${row} ${column}`])]);
  }
  return workbook({ S: { rows: grid, merges: rows[MERGED]!.length > 1 ? areas : [] } });
}
const MERGED = 2;

/** The facts of a model. Each needs some rows and columns to exist. */
function factsOf({ records, ids, rows, columns, names, cells }: Model) {
  const facts = new Map<string, { value: any; needs: string[] }>();
  for (const column of columns) facts.set(column, { value: names[column], needs: [column] });
  for (const record of records)
    for (const [at, row] of rows[record]!.entries()) {
      facts.set(row, { value: at === 0 ? ids[record] : 1, needs: [row, `${record}`] });
      for (const column of columns)
        facts.set(`${row} ${column}`, { value: cells[`${row} ${column}`], needs: [row, column, `${record}`] });
    }
  return facts;
}

/** The facts of the result, or nothing for a conflict. `lost` are the new values that go with a deleted row or column. */
function expected(models: Model[]) {
  const [base, ...sides] = models.map(factsOf);
  const isDeleted = (line: string) => base!.has(line) && sides.some((side) => !side.has(line));
  const [facts, lost] = [new Map<string, any>(), [] as number[]];
  for (const [name, { needs }] of sides.flatMap((side) => [...side])) {
    const was = base!.get(name)?.value;
    const edits = sides.flatMap((side) => side.get(name) ?? []).filter(({ value }) => value !== was);
    if (!needs.some(isDeleted)) {
      if (edits.length > 1 && name.includes(' ')) return undefined;
      if (new Set(edits.map(({ value }) => value)).size > 1) return undefined;
      facts.set(name, edits[0]?.value ?? was);
    } else if (edits.length > 0) {
      if (was !== undefined || !name.includes(' ')) return undefined;
      lost.push(edits[0]!.value);
    }
  }
  return { facts, lost };
}

function baseModel(): Model {
  const columns = ['a', 'b', 'c', 'd', 'e', 'f', 'g'];
  const names = Object.fromEntries(columns.map((column) => [column, column]));
  const base: Model = { records: [1, 2, 3, 4, 5, 6, 7], ids: {}, rows: {}, columns, names, cells: {} };
  for (const record of base.records) {
    base.ids[record] = record;
    base.rows[record] = [`${record}`, ...(record % 2 === 0 ? [`${record}+`] : [])].map((row) => fill(base, row));
  }
  return base;
}

describe('random edits on both sides', () => {
  it('merge as a simple model does', () => {
    let clean = 0;
    for (let seed = 1; seed <= 200; seed++) {
      const random = seeded(seed);
      const base = baseModel();
      const sorter = random.pick(['ours', 'theirs', '', '']);
      const [ours, theirs] = ['ours', 'theirs'].map((side) => edited(base, random, side, side === sorter));
      const models = [base, ours!, theirs!];
      const wanted = expected(models);
      const hasMerges = seed % 2 === 0;
      const [a, b, c] = models.map((model) => bookOf(model, hasMerges));
      const { bytes, conflicts, findings } = merged(a!, b!, c!);
      assert.equal(conflicts.length > 0, !wanted, `seed ${seed}: ${conflicts.join()}`);
      if (!wanted) continue;
      clean++;
      const { facts, lost } = wanted;
      for (const value of lost)
        assert.match(findings.map(({ message }) => message).join(), new RegExp(`\\b${value}\\b`), `seed ${seed}`);

      // Each value is unique, so it is enough to compare the id and the column that it stands under.
      const [head, ...rows] = sheetsOf(bytes).S!;
      let id: number;
      const found = rows.flatMap(([first, ...values]) => {
        id = first ?? id;
        return values.flatMap((value, i) => (value === null ? [] : `${value} ${id} ${head![i + 1]}`));
      });
      const needs = new Map([ours!, theirs!].flatMap((model) => [...factsOf(model)]));
      const cells = [...facts].flatMap(([name, value]) => {
        const [, column, record] = needs.get(name)!.needs;
        return record === undefined ? [] : `${value} ${facts.get(record)} ${facts.get(column!)}`;
      });
      assert.deepEqual(found.toSorted(), cells.toSorted(), `seed ${seed}`);

      const order = (sorter === 'theirs' ? theirs : ours)!.records.flatMap((record) => facts.get(`${record}`) ?? []);
      assert.deepEqual(
        rows.map(([first]) => first).filter((first) => order.includes(first)),
        order,
        `seed ${seed}`,
      );
      if (hasMerges && facts.has(`${MERGED}+`)) {
        const top = rows.findIndex(([first]) => first === facts.get(`${MERGED}`)) + 2;
        const areas = read(bytes).Sheets.S!['!merges']!.map((area) => utils.encode_range(area));
        assert.deepEqual(areas, [`A${top}:A${top + 1}`], `seed ${seed}`);
      }
    }
    assert.ok(clean > 80 && clean < 190, `${clean}`);
  });
});
