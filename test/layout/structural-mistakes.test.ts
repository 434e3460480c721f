import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { init } from '../../src/init/init.js';
import { build } from '../../src/library.js';
import { cellName } from '../../src/model/address.js';
import { Folder } from '../support/folder.js';
import { type Random, seeded } from '../support/random.js';
import { type Rows, type Value, workbook } from '../support/workbook.js';

const SEEDS = Number(process.env.SEEDS ?? 25);
const MISTAKES_EACH = 8;
const HEADERS = [
  ['names'],
  ['names', 'types'],
  ['captions', 'names'],
  ['names', 'captions'],
  ['names', 'types', 'captions'],
  ['title', 'names'],
  ['captions', 'names', 'types'],
];
const COLUMNS: [name: string, caption: string, type: string, cell: (i: number) => Value][] = [
  ['name', '名字', 'string', (i) => ['Wolf', 'Bear', 'Snake', 'Imp'][i % 4]! + i],
  ['icon', '图标', 'string', (i) => `pic_${i}`],
  ['hp', '血量', 'int', (i) => 30 + i * 7],
  ['speed', '速度', 'float', (i) => i + 0.5],
  ['drops', '掉落', 'int[]', (i) => `${i + 2},${i + 40}`],
];

/** A table in a random convention, some of whose rows are switched off. */
function design({ int, pick }: Random) {
  const header = pick(HEADERS);
  const [hasMarks, hasTextIds, isAllText] = [int(2) === 0, int(3) === 0, int(5) === 0];
  const columns = COLUMNS.filter(([, , type], i) => (isAllText ? type === 'string' : i === 2 || int(3) > 0));
  const heads: Record<string, Value[]> = {
    title: ['All our foes'],
    names: ['id', ...columns.map(([name]) => name)],
    captions: ['编号', ...columns.map(([, caption]) => caption)],
    types: [hasTextIds ? 'string' : 'int', ...columns.map(([, , type]) => type)],
  };
  const records = Array.from({ length: 7 + int(4) }, (_, i) => [
    hasTextIds ? `foe_${i}` : 101 + i,
    ...columns.map((column) => column[3](i)),
  ]);
  const rows = [...header.map((role) => heads[role]!), ...records];
  return { header, rows: hasMarks ? rows.map((row, i) => [i === header.length + 3 ? '#' : null, ...row]) : rows };
}

function mistake(
  { int, pick }: Random,
  rows: Value[][],
  dataRow: number,
): { name: string; rows: Rows; merges?: string[] } {
  const width = rows.at(-1)!.length;
  const [row, column] = [int(dataRow), int(width)];
  const cleared = (y: number, x: number) =>
    rows.with(
      y,
      rows[y]!.map((cell, i) => (i === x ? null : cell)),
    );
  const last = rows[0]![0] === null ? 1 : 0;
  return pick([
    () => ({ name: `insert an empty row at ${row}`, rows: rows.toSpliced(row, 0, []) }),
    () => ({ name: `insert a title at ${row}`, rows: rows.toSpliced(row, 0, ['Foes v2']) }),
    () => ({ name: `delete row ${row}`, rows: rows.toSpliced(row, 1) }),
    () => ({ name: `insert a column at ${column}`, rows: rows.map((cells) => cells.toSpliced(column, 0, null)) }),
    () => ({
      name: `delete column ${Math.max(column, last)}`,
      rows: rows.map((cells) => cells.toSpliced(Math.max(column, last), 1)),
    }),
    () => ({ name: `clear ${cellName(row, column)}`, rows: cleared(row, column) }),
    () => ({
      name: `merge ${cellName(row, column)} across`,
      rows: cleared(row, column + 1),
      merges: [`${cellName(row, column)}:${cellName(row, column + 1)}`],
    }),
    () => ({
      name: `merge ${cellName(row, column)} down`,
      rows: cleared(row + 1, column),
      merges: [`${cellName(row, column)}:${cellName(row + 1, column)}`],
    }),
    () => ({
      name: `sort by column ${column}`,
      rows: rows.toSorted((a, b) => String(a[column] ?? '\uffff').localeCompare(String(b[column] ?? '\uffff'), 'en')),
    }),
  ])();
}

describe('a structural mistake in a built project', () => {
  it('gives the right output, or the last good one with an error, or a changed one with a warning', async function () {
    this.timeout(SEEDS * 5000);
    const failures: string[] = [];
    for (let seed = Number(process.env.FIRST_SEED ?? 0), n = 0; n < SEEDS; n++, seed++) {
      const random = seeded(seed);
      const { header, rows } = design(random);
      const folder = new Folder({
        'design/foes.xlsx': workbook({ Foes: rows }),
        'design/more.xlsx': workbook({ More: rows }),
      });
      await init(folder.root, folder.root);
      const run = async () => (await build(undefined, { cwd: folder.root })).report;
      const first = await run();
      assert.deepEqual(first.diagnostics, [], `seed ${seed}`);
      const { path } = first.outputs.find((output) => /foes/i.test(output.path))!;
      const good = folder.text(path);
      for (let i = 0; i < MISTAKES_EACH; i++) {
        const { name, ...sheet } = mistake(random, rows, header.length);
        folder.write(path, good);
        folder.write('design/foes.xlsx', workbook({ Foes: sheet }));
        const { ok, diagnostics } = await run();
        const isSame = isDeepStrictEqual(folder.json(path), JSON.parse(good));
        const movesRows = /^(insert an?( empty)? (row|title)|delete row)/.test(name);
        const isNamed = diagnostics.some(({ code }) => code === 'convention-mismatch');
        if (ok ? !isSame && (movesRows || diagnostics.length === 0) : !isSame || (movesRows && !isNamed))
          failures.push(
            `seed ${seed}, ${header.join()}, ${JSON.stringify(rows.at(-1))}: ${name} gives [${diagnostics
              .map(({ message }) => message)
              .slice(0, 2)
              .join('; ')}]`,
          );
      }
    }
    assert.deepEqual(failures, []);
  });
});
