import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import { build } from '../../src/library.js';
import { CLI, codes, Folder, wrote } from '../support/folder.js';
import { priced, shop } from '../support/game.js';
import { type Random, seeded } from '../support/random.js';
import { type CellSpec, date, workbook } from '../support/workbook.js';

const saveAs = (folder: Folder, file: string, format: string, out: string) =>
  folder.must(
    'soffice',
    `-env:UserInstallation=${pathToFileURL(folder.path('profile')).href}`,
    '--headless',
    '--convert-to',
    format,
    '--outdir',
    out,
    file,
  );

const HEAD = ['id', 'name', 'code', 'rate', 'on', 'day', 'moment', 'time', 'sum', 'group'];
const ROWS = [
  [
    1,
    ' 剑 <&>  💎\nsecond line',
    '007',
    { v: 0.075, format: '0.0%' },
    true,
    date(46_082),
    date(46_089.104_166_666_664, 'yyyy-mm-dd hh:mm'),
    date(0.4375, 'hh:mm:ss'),
    { formula: '1.1*100' },
    'a',
  ],
  [
    2,
    ' アイ   テム',
    { v: 7, format: '000' },
    -1234.5,
    false,
    date(36_526, 'yyyy"年"m"月"d"日"'),
    null,
    date(1.5, '[h]:mm:ss'),
    { formula: '"x"&"y"' },
  ],
];
const DATA = [
  {
    id: 1,
    name: ' 剑 <&>  💎\nsecond line',
    code: '007',
    rate: 0.075,
    on: true,
    day: '2026-03-01',
    moment: '2026-03-08T02:30:00',
    time: '10:30:00',
    sum: 110,
    group: 'a',
  },
  {
    id: 2,
    name: ' アイ   テム',
    code: '007',
    rate: -1234.5,
    on: false,
    day: '2000-01-01',
    time: '36:00:00',
    sum: 'xy',
    group: 'a',
  },
];

const DATES = [
  'yyyy-mm-dd',
  'm/d/yy;@',
  '[$-409]mmmm\\ d\\,\\ yyyy;@',
  'yyyy"年"m"月"d"日";@',
  '[$-411]ggge"年"m"月"d"日"',
  'yyyy"년" m"월" d"일"',
  'mmm-yy',
  '[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy',
];
const TIMES = ['h:mm', 'h:mm:ss AM/PM', 'mm:ss.0', 'hh:mm:ss.000', 'h"时"mm"分";@'];
const NUMBERS = [
  undefined,
  '0',
  '0.00',
  '#,##0',
  '0%',
  '0.00E+00',
  '# ?/?',
  '"¥"#,##0.00;[Red]\\-"¥"#,##0.00',
  '0"天"',
  '000',
  '0.0"s"',
  '[Blue]0;[Red]0;0',
];

function randomCell({ int, pick }: Random): CellSpec {
  const [day, time] = [100 + int(60_000), int(86_400) / 86_400];
  return pick<CellSpec>([
    { v: day, format: pick(DATES) },
    { v: day + time, format: pick([...DATES, 'yyyy-mm-dd hh:mm', 'm/d/yy h:mm:ss;@']) },
    { v: int(864_000) / 864_000, format: pick(TIMES) },
    { v: (int(4_000_000) - 1_000_000) / 864_000, format: pick(['[h]:mm', '[h]:mm:ss.0', '[mm]:ss']) },
    { v: (int(2_000_000) - 1_000_000) / pick([1, 100, 64]), format: pick(NUMBERS) },
    pick(['  a  b ', 'x\ny', '007', "it's <&>", '剑💎', '2026-03-01', true, false]),
  ]);
}

describe('LibreOffice', () => {
  for (const format of ['xlsx', 'xls', 'ods']) {
    it(`saves a workbook as .${format} that gives the same JSON, in any time zone`, async () => {
      const folder = new Folder({
        'book.xlsx': workbook({ Data: { rows: [HEAD, ...ROWS], merges: ['J2:J3'] }, Bad: [['a', { formula: '1/0' }]] }),
      });
      await saveAs(folder, 'book.xlsx', format, 'saved');
      const input = `saved/book.${format}`;
      folder.write('c.json', {
        tasks: [
          {
            input,
            sheet: 'Data',
            layout: 'table',
            schema: { items: { properties: { code: { type: 'string' } } } },
            output: 'a.json',
          },
          { input, sheet: 'Bad' },
        ],
      });
      for (const TZ of ['UTC', 'America/New_York', 'Asia/Shanghai']) {
        const { stdout, stderr } = await folder.exec(
          process.execPath,
          [CLI, '--once', '--json', '--no-cache', '-c', 'c.json'],
          { TZ },
        );
        assert.deepEqual(folder.json('a.json'), DATA);
        assert.deepEqual(
          [JSON.parse(stdout).diagnostics.map(({ cell, message }) => `${cell} ${message}`), stderr],
          [['B1 The cell shows the error #DIV/0!'], ''],
        );
      }
    });
  }

  for (const date1904 of [false, true]) {
    it(`saves random cells as .xls and .ods that give the JSON of the .xlsx${date1904 ? ', in the 1904 system' : ''}`, async () => {
      const random = seeded(date1904 ? 2 : 1);
      const rows = Array.from({ length: 400 }, () => Array.from({ length: 4 }, () => randomCell(random)));
      const folder = new Folder({ 'saved/book.xlsx': workbook({ "Hero's <Gear> & 剑": rows }, { date1904 }) });
      for (const format of ['xls', 'ods']) await saveAs(folder, 'saved/book.xlsx', format, 'saved');
      const [xlsx, ...others] = await Promise.all(
        ['xlsx', 'xls', 'ods'].map(async (format) => {
          const task = { input: `saved/book.${format}`, layout: 'raw', name: '{sheet}' } as const;
          const { report, tables } = await build({ tasks: [task] }, { cwd: folder.root });
          assert.deepEqual(report.diagnostics, []);
          return Object.entries<any>(tables).flatMap(([name, grid]) =>
            grid.flat().map((value, i) => JSON.stringify([name, rows.flat()[i], value])),
          );
        }),
      );
      assert.equal(xlsx!.length, 1600);
      for (const other of others)
        assert.deepEqual(
          other.filter((line, i) => line !== xlsx![i]),
          [],
        );
    });
  }

  it('saves over a watched workbook without a false alarm', async () => {
    const folder = shop({}, { input: 'design/*.xlsx' });
    const { next, reports } = await folder.daemon();
    folder.write('draft/items.xlsx', priced(11));
    await saveAs(folder, 'draft/items.xlsx', 'xlsx', 'design');
    await next(wrote('build/items.json'));
    assert.deepEqual([folder.json('build/items.json')[1].price, reports.all.flatMap(codes)], [11, []]);
  });
});
