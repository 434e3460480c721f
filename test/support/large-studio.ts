import { type Rows, workbook } from './workbook.js';

const times = <T>(count: number, make: (n: number) => T): T[] => Array.from({ length: count }, (_, n) => make(n));

/** Two rows of names, types, captions and digit flags. A `#` in column A exports its row. */
function table(n: number, length: number, extra: number): Rows {
  const names = ['id', `name${n}`, 'hp', 'path', ...times(extra, (i) => `stat${n}_${i}`)];
  const records = times(length, (i): Rows[number] => [
    '#',
    1001 + i,
    `怪物${i}`,
    i * 5,
    `${i},0|6,-200`,
    ...times(extra, (k) => (i * 7 + k) % 90),
  ]);
  return [
    ['_flag', ...names],
    ['_flag', ...names],
    ['STRING', 'INT', 'STRING', 'INT', 'LIST<INT>', ...times(extra, () => 'INT')],
    ['标记', '编号', '名字', '血量', '路径', ...times(extra, (i) => `属性${i}`)],
    ['0', '110', '010', '110', '100', ...times(extra, () => '110')],
    ...(n % 7 === 0 ? [[null, '第一章']] : []),
    ...records,
  ];
}

const SCRATCH: ((n: number, own: Rows) => [string, Rows])[] = [
  (n) => ['Sheet2', times(9, (i) => [i, i * n, null, i / 4])],
  (n) => ['数值', [['等级', '经验', '时间'], ...times(12, (i) => [i + 1, i * n, i % 4 ? i : '待定'])]],
  (n) => ['Sheet3', [['id', 'hp', 'atk'], ...times(8, (i) => [i % 5, i * n, i === 3 ? { error: '#REF!' } : 2])]],
  (n) => [`关卡${n}`, times(6, (i) => times(7, (k) => ((i + k) % 3 ? null : 'x')))],
  (_, own) => ['Sheet1 (2)', own.slice(0, 8)],
  (n) => ['list', [['id', 'name'], ...times(6, (i) => [i + n, `道具${i}`])]],
  (n) => ['掉落', [['道具', '概率'], ['id', 'rate'], ...times(6, (i) => [(i % 4) + n, i / 10])]],
  (n) => ['cost', times(5, (i) => [`k${i}`, i * n])],
  (_, own) => ['Sheet4', own.slice(0, 8)],
];

/**
 * A studio whose workbooks have one table each, in the first sheet, with scratch sheets behind it. A few tables are
 * long, and a few are a little odd. Gives the files, and the number of records that each one has to yield.
 */
export function largeStudio(size: number, longest: number) {
  const files: Record<string, Buffer> = {};
  const lengths: Record<string, number> = {};
  for (let n = 0; n < size; n++) {
    const length = n < 4 ? longest - Math.floor((n * longest) / 7) : 3 + ((n * 37) % 120);
    let rows = table(n, length, n % 9);
    const change = (row: number, column: number, cell: Rows[number][number]) =>
      (rows[row] = rows[row]!.with(column, cell));
    // Numbers for captions, no row of flags, a studio's own type, and no mark column.
    if (n === 1) for (const column of [3, 5]) change(3, column, 100 + column);
    if (n === 2) rows[4] = [];
    if (n === 3) change(2, 4, 'POINTS');
    if (n === 5) rows = rows.map((row) => row.slice(1));
    if (n % 23 === 6) rows[1] = [];
    if (n % 29 === 8) rows[3] = [];
    const scratch = times(n % 3, (i) => SCRATCH[(n + Math.floor(n / 3) + i * 4) % SCRATCH.length]!(n, rows));
    files[`excel/t${n}.xlsx`] = workbook({ Sheet1: rows, ...Object.fromEntries(scratch) });
    lengths[`t${n}`] = length;
  }
  files['excel/plan.xlsx'] = workbook({ Sheet1: times(400, (i) => [i, i * 2, null, i % 7]) });
  return { files, lengths };
}
