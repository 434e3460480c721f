import assert from 'node:assert/strict';
import { init } from '../../src/init/init.js';
import { render } from '../../src/words/render.js';
import { build } from '../../src/library.js';
import { Folder } from '../support/folder.js';
import { largeStudio } from '../support/large-studio.js';
import { type Rows, workbook } from '../support/workbook.js';

const N = null;
const times = <T>(count: number, make: (n: number) => T): T[] => Array.from({ length: count }, (_, n) => make(n + 1));
const book = (rows: Rows) => workbook({ S: rows });

async function started(files: Record<string, Buffer | string>) {
  const folder = new Folder(files);
  const statuses: string[] = [];
  const said = (await init(folder.root, folder.root, undefined, (status) => statuses.push(render(status))))
    .map((line) => render(line))
    .join('\n');
  const { report } = await build(undefined, { cwd: folder.root });
  const records = (name: string): Record<string, unknown>[] => Object.values(folder.json(`build/${name}.json`));
  return { folder, said, statuses, report, records, config: folder.text('xlsx2json.config.ts') };
}

const typed = (n: number, length = 2): Rows => [
  ['id', `v${n}`],
  ['int', 'int'],
  ['编号', '值'],
  ...times(length, (i) => [i, n]),
];
const tables = (count: number) => Object.fromEntries(times(count, (n) => [`d/t${n}.xlsx`, book(typed(n))]));

describe('init, on one sheet', () => {
  const CASES: [string, Rows, unknown[]][] = [
    [
      'HEADER and END before the data',
      [
        ['字段', '主键', '血量'],
        [N, 'int', 'int'],
        ['HEADER', 'id', 'hp'],
        [N, 1, 30],
        ['END', 3, 10],
      ],
      [
        { id: 1, hp: 30 },
        { id: 3, hp: 10 },
      ],
    ],
    [
      'two rows of names that are not merged',
      [
        ['key', 'fr', N],
        [N, 'label', 'help'],
        ['bow', 'Arc', 'Tire'],
      ],
      [{ key: 'bow', fr: { label: 'Arc', help: 'Tire' } }],
    ],
    [
      'a note on the second line of a name',
      [
        ['id', 'Loot\n#Ref=Item'],
        [1, 5],
      ],
      [{ id: 1, Loot: 5 }],
    ],
    [
      'a name that wraps',
      [
        ['id', 'Max\nHP'],
        [1, 5],
      ],
      [{ id: 1, 'Max\nHP': 5 }],
    ],
    [
      'JSON of any depth under a flat list',
      [
        ['id', 'waves'],
        ['int', 'int[]'],
        [1, '[4,[3,[2]]]'],
        [2, '[1,2]'],
      ],
      [
        { id: 1, waves: [4, [3, [2]]] },
        { id: 2, waves: [1, 2] },
      ],
    ],
    [
      'a map type',
      [
        ['id', 'buff'],
        ['int', 'map<string,int[]>'],
        [1, 'a:1,2'],
      ],
      [{ id: 1, buff: 'a:1,2' }],
    ],
    [
      'a list word of sentences',
      [
        ['id', 'at', 'tips'],
        ['int', 'ArrayInt', 'StringList'],
        [1, '1,5', 'Run, then hide|Wait'],
        [2, '2,5', 'Eat, then sleep'],
      ],
      [
        { id: 1, at: [1, 5], tips: ['Run, then hide', 'Wait'] },
        { id: 2, at: [2, 5], tips: ['Eat, then sleep'] },
      ],
    ],
    [
      'columns of one type with separators of their own',
      [
        ['id', 'a', 'b'],
        ['int', 'string[]', 'string[]'],
        [1, 'x|1,y|2', 'p|q'],
        [2, 'z|3', 'r'],
      ],
      [
        { id: 1, a: ['x|1', 'y|2'], b: ['p', 'q'] },
        { id: 2, a: ['z|3'], b: ['r'] },
      ],
    ],
    [
      'nested lists with opposite separators',
      [
        ['id', 'a', 'b'],
        ['int', 'int[][]', 'float[][]'],
        [1, '1,2;3,4', '1;2,3;4'],
      ],
      [
        {
          id: 1,
          a: [
            [1, 2],
            [3, 4],
          ],
          b: [
            [1, 2],
            [3, 4],
          ],
        },
      ],
    ],
    [
      'texts with an empty column',
      [
        ['word', 'parent', 'en', 'es'],
        ['BUY', N, 'Buy', 'Comprar'],
        ['GO', N, 'Go', 'Ir'],
      ],
      [
        { word: 'BUY', en: 'Buy', es: 'Comprar' },
        { word: 'GO', en: 'Go', es: 'Ir' },
      ],
    ],
    [
      'a half-empty column called key',
      [
        ['index', 'key', 'sound'],
        ['int', 'string', 'string'],
        [1, 'bgm', 'A'],
        [2, N, 'B'],
      ],
      [
        { index: 1, key: 'bgm', sound: 'A' },
        { index: 2, sound: 'B' },
      ],
    ],
    ['a header and no records', [['year', 'round', 'track', 'winner']], []],
  ];
  for (const [title, rows, expected] of CASES) {
    it(`reads ${title}`, async () => {
      const { records, report } = await started({ 'd/a.xlsx': book(rows) });
      assert.deepEqual(
        [report.diagnostics.filter(({ severity }) => severity === 'error'), records('a')],
        [[], expected],
      );
    });
  }

  it('gives a type word its own separator in the convention', async () => {
    const { config } = await started({
      'a.xlsx': book([
        ['id', 'drops'],
        ['int', 'ArrayString'],
        [1, 'a|1,b|2'],
        [2, 'c|1'],
      ]),
    });
    assert.match(config, /ArrayString: 'string\[\] sep\(","\)'/);
  });

  it('says that rows below END are read', async () => {
    const { said } = await started({
      'a.xlsx': book([
        ['HEADER', 'id', 'hp'],
        [N, 'int', 'int'],
        [N, 1, 3],
        ['END', 2, 1],
        [N, 3, 1],
      ]),
    });
    assert.match(said, /The rows below "END" in a\.xlsx.*A4 are read as records too/);
  });

  it('reads text in a file named .xls, but no web page', async () => {
    const { records, said } = await started({ 'd/a.xls': 'ID\tPrefab\n1\tStone\n', 'd/b.xls': '<table>,\n</table>' });
    assert.deepEqual(records('a'), [{ ID: 1, Prefab: 'Stone' }]);
    assert.match(said, /b\.xls: The file is not a workbook/);
  });

  it('reads a folder whose name starts with !', async () => {
    const { report } = await started({
      '!d/a.xlsx': book(typed(1)),
      '!d/b.xlsx': book(typed(2)),
      '!d/x (1).xlsx': book([[1, 2], [3]]),
    });
    assert.deepEqual([report.outputs.length, report.diagnostics], [2, []]);
  });
});

describe('init, choosing by trial', () => {
  const et = (marks: Rows[number], rowMark: string | null = N) =>
    book([
      [],
      [N, N, ...marks],
      [N, N, '编号', '描述'],
      [N, N, 'Id', 'Desc'],
      [N, N, 'int', 'string'],
      [N, N, 1, 'a'],
      [N, rowMark, 2, 'b'],
    ]);

  it('gives a project with the header of a preset that preset', async () => {
    const { config, records } = await started({ 'd/a.xlsx': et([]), 'd/b.xlsx': et([N, '#']) });
    assert.match(config, /convention: \{\s+preset: 'et',\s+sheets: 'first',\s+\}/);
    assert.deepEqual(records('b'), [{ Id: 1 }, { Id: 2 }]);
  });

  it('passes over a preset that gives more errors', async () => {
    const { config, records } = await started({ 'd/a.xlsx': et([], 'check this'), 'd/b.xlsx': et([N, '#']) });
    assert.doesNotMatch(config, /preset/);
    assert.deepEqual([records('a').length, records('b')], [2, [{ Id: 1 }, { Id: 2 }]]);
  });

  it('keeps the marks that a preset lacks', async () => {
    const { records } = await started({ 'd/a.xlsx': et([N, 'none']), 'd/b.xlsx': et([N, 's']) });
    assert.deepEqual(records('a'), [{ Id: 1 }, { Id: 2 }]);
  });

  it('gives a handful of odd sheets no convention, unless one is long, and names them', async () => {
    const odd = (length: number) => book([['id', 'name'], ...times(length, (i) => [i, `n${i}`])]);
    const few = await started({ ...tables(20), 'd/odd.xlsx': odd(3) });
    assert.equal(few.config.match(/input:/g)!.length, 1);
    assert.match(few.said, /odd\.xlsx › S: it does not have the header rows of the other 20 tables/);
    assert.equal((await started({ ...tables(20), 'd/odd.xlsx': odd(150) })).records('odd').length, 150);
  });

  it('reads every sheet that fits the main convention, whatever it is called', async () => {
    const dungeon = [
      ['id', 'boss', 'level'],
      ['int', 'string', 'int'],
      ['编号', '首领', '等级'],
      [1, 'a', 2],
    ];
    const withScratch = times(20, (n) => [
      `d/t${n}.xlsx`,
      workbook({
        S: typed(n),
        [`calc${n}`]: [[1, 2], [3]],
        ...(n < 5 && { [['副本', 'Sheet2', 'temp', 'More'][n - 1]!]: dungeon }),
        ...(n === 5 && { 'S (2)': typed(n) }),
      }),
    ]);
    const { report, config } = await started(Object.fromEntries(withScratch));
    assert.deepEqual([report.outputs.length, report.diagnostics, config.match(/input:/g)!.length], [24, [], 2]);
  });

  it('writes about a screen for a large studio, reads all its tables and none of its scratch', async () => {
    const { files, lengths } = largeStudio(60, 300);
    const { folder, config, said, statuses, report, records } = await started(files);
    assert.ok(config.split('\n').length < 40 && config.match(/input:/g)!.length <= 2, config);
    assert.deepEqual(report.diagnostics, []);
    const names = Object.keys(folder.snapshot('build')).map((file) => file.replace('.json', ''));
    assert.deepEqual(Object.fromEntries(names.map((name) => [name, records(name).length])), lengths);
    assert.match(said, /the largest first: excel\/plan\.xlsx › Sheet1 \(400 rows\)/);
    assert.ok(
      statuses.includes('Reading 61 workbooks… 60 done') &&
        statuses.some((status) => status.startsWith('Trying conventions')),
    );
  });
});
