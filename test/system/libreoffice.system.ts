import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import { CLI, codes, Folder, wrote } from '../support/folder.js';
import { priced, shop } from '../support/game.js';
import { date, workbook } from '../support/workbook.js';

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

  it('saves over a watched workbook without a false alarm', async () => {
    const folder = shop({}, { input: 'design/*.xlsx' });
    const { next, reports } = await folder.daemon();
    folder.write('draft/items.xlsx', priced(11));
    await saveAs(folder, 'draft/items.xlsx', 'xlsx', 'design');
    await next(wrote('build/items.json'));
    assert.deepEqual([folder.json('build/items.json')[1].price, reports.all.flatMap(codes)], [11, []]);
  });
});
