import assert from 'node:assert/strict';
import { read } from 'xlsx';
import { loadBook } from '../../src/merge/inputs.js';
import { merge } from '../../src/merge/merge.js';
import { PLAIN_RECIPE } from '../../src/model/project.js';
import { extended, merged, sheetsOf, withTable } from '../support/merging.js';
import { sheetXml, workbook } from '../support/workbook.js';

type Version = any[][] | Buffer;
const N = null;
const H = ['id', 'name', 'atk'];
const [A, B, C, D] = [
  [1, 'Sword', 10],
  [2, 'Bow', 20],
  [3, 'Axe', 30],
  [4, 'Club', 40],
];
const BASE: any[][] = [H, A, B, C];
const WIDER = BASE.map((row, i) => [...row, i === 0 ? 'def' : i + 4]);

const bytesOf = (version: Version) => (Buffer.isBuffer(version) ? version : workbook({ S: version }));
const run = (base: Version, ours: Version, theirs: Version, prefer?: 'ours' | 'theirs') =>
  merged(bytesOf(base), bytesOf(ours), bytesOf(theirs), prefer);
const trimmed = (rows: any[][]) => rows.map((row) => row.slice(0, row.findLastIndex((cell) => cell !== N) + 1));
const turned = (rows: any[][]) => rows[0]!.map((_, at) => rows.map((row) => row[at]));

/** Both of these try the sides in both orders. */
function gives(base: Version, one: Version, other: Version, wanted: any[][], sheet = 'S') {
  for (const { bytes, conflicts } of [run(base, one, other), run(base, other, one)]) {
    assert.deepEqual(conflicts, []);
    assert.deepEqual(trimmed(sheetsOf(bytes)[sheet]!), wanted);
  }
}
function clashes(base: Version, one: Version, other: Version, message: RegExp) {
  for (const { conflicts } of [run(base, one, other), run(base, other, one)]) assert.match(conflicts.join(), message);
}

describe('matching records', () => {
  it('follows a changed id', () => {
    const changed = BASE.with(3, [300, 'Axe', 30]);
    gives(BASE, changed, WIDER, WIDER.with(3, [300, 'Axe', 30, 7]));
    const twins = BASE.with(2, [2, 'Axe', 30]);
    gives(twins, twins.with(3, [9, 'Axe', 30]), twins.with(3, [3, 'Axe', 31]), twins.with(3, [9, 'Axe', 31]));
    clashes(BASE, changed, BASE.with(3, [31, 'Axe', 30]), /changed twice: base 3/);
    clashes(BASE, changed, [H, A, B], /edited on one side and deleted/);
    clashes(BASE, changed, [...BASE, [300, 'Club', 40]], /would have it twice/);
  });

  it('follows records that were renumbered', () => {
    const renumbered = [H, A, [2, 'Club', 40], [3, 'Bow', 20], [4, 'Axe', 35]];
    gives(BASE, renumbered, BASE.with(2, [2, 'Bow', 21]), renumbered.with(3, [3, 'Bow', 21]));
  });

  it('does not take a level for its neighbour whose numbers it got', () => {
    const of = (...costs: number[]) => [['id', 'cost', 'hp'], ...costs.map((cost, i) => [i + 1, cost, cost * 2])];
    clashes(of(10, 20, 30), of(20, 30, 40), of(10, 25, 30), /changed twice/);
  });

  it('takes no new record for a deleted one because both have the usual values', () => {
    const of = (...rows: any[][]) => [[...H, 'a', 'b', 'c', 'd'], ...rows.map((row) => [...row, 0, 0, 0, 0])];
    clashes(of(A, B, C), of(A, B, D), of(A, B, [3, 'Axe', 31]), /edited on one side and deleted/);
  });

  it('makes a doubtful match a conflict', () => {
    const doubtful = BASE.with(3, [300, 'Axe', 35]);
    clashes(BASE, doubtful, WIDER, /The row 3 may have become 300/);
    clashes(BASE, doubtful, [H, A, B], /The row 3 may have become 300/);
    assert.deepEqual(sheetsOf(run(BASE, doubtful, [H, A, B], 'theirs').bytes).S, [H, A, B]);
  });

  it('does not lose both copies of a doubled id', () => {
    clashes([...BASE, [3, 'Pick', 35]], BASE, BASE.with(3, [3, 'Pick', 35]), /none would be left/);
  });

  it('lets both sides use rows that are prepared for new records', () => {
    const of = (...rows: any[][]) => [...rows, ...Array.from({ length: 8 - rows.length }, () => [N, N, 0])];
    const [E, prepared] = [
      [5, 'Wand', 50],
      [N, N, 0],
    ];
    const { bytes, conflicts } = run(of(...BASE), of(...BASE, D), of(...BASE, E));
    assert.deepEqual([conflicts, sheetsOf(bytes).S], [[], [...BASE, D, E, prepared, prepared, prepared]]);
  });

  it('does not take a new row of a repeated id for a deleted one elsewhere', () => {
    const of = (...levels: number[]) => [
      ['id', 'level', 'icon', 'size'],
      ...levels.map((level) => [1, level, 'wood', 3]),
    ];
    clashes(of(1, 2, 3), of(2, 3, 4), of(1, 2, 3).with(1, [1, 1, 'iron', 3]), /edited on one side and deleted/);
  });

  it('names the new values that go with a deleted row or column', () => {
    assert.equal(
      run(BASE, [H, A, B], WIDER).findings[0]!.message,
      'The row 3 was deleted by ours, so the new values that theirs has in it are left out: 7 (D4)',
    );
    const narrow = BASE.map((row) => row.slice(0, 2));
    assert.match(run(BASE, [...BASE, D], narrow).findings[0]!.message, /column atk was deleted by theirs.*40 \(C5\)/);
  });
});

describe('a record of several rows', () => {
  const HEADER = [
    ['##var', 'id', 'name', '*rewards', N],
    ['##type', 'int', 'string', 'list,Reward'],
  ];
  const of = (...rows: any[][]) => [...HEADER, ...rows.map((row) => [N, ...row])];
  const FIRST = [
    [1, 'Q1', 101, 1],
    [N, N, 102, 2],
  ];
  const rowsOf = (...versions: Parameters<typeof run>) => trimmed(sheetsOf(run(...versions).bytes).S!).slice(2);

  it('is taken whole when both sides have added its id', () => {
    const ours = of(...FIRST, [3, 'Ours', 104, 1], [N, N, 105, 1]);
    const theirs = of(...FIRST, [3, 'Theirs', 201, 1], [N, N, 202, 2], [N, N, 203, 2]);
    assert.equal(run(of(...FIRST), ours, theirs).conflicts.length, 1);
    assert.deepEqual(rowsOf(of(...FIRST), ours, theirs, 'ours'), ours.slice(2));
    assert.deepEqual(rowsOf(of(...FIRST), ours, theirs, 'theirs'), theirs.slice(2));
  });

  it('stays or goes whole when one side has deleted it', () => {
    const other = [2, 'Q2', 103, 1];
    const [base, ours] = [of(other, ...FIRST), of(other)];
    for (const theirs of [of(other, FIRST[0]!, [N, N, 102, 9]), of(other, ...FIRST, [N, N, 104, 1])]) {
      assert.deepEqual(rowsOf(base, ours, theirs, 'ours'), ours.slice(2));
      assert.deepEqual(rowsOf(base, ours, theirs, 'theirs'), theirs.slice(2));
    }
  });

  it('does not apply an edit to the element that has moved into the first row', () => {
    const edited = of([1, 'Q1', 101, 5], FIRST[1]!);
    clashes(
      of(...FIRST, [N, N, 103, 1]),
      of([1, 'Q1', 103, 1], FIRST[1]!),
      [...edited, [N, N, N, 103, 1]],
      /rows of the record 1/,
    );
  });
});

describe('matching columns and sheets', () => {
  it("lines up Luban's sub-names", () => {
    const before = [
      ['##var', 'bean', '*fields'],
      ['##var', N, 'name', 'type'],
      [N, 'Item', 'id', 'int'],
    ];
    const after = [before[0]!, ['##var', N, 'name', 'alias', 'type'], [N, 'Item', 'id', N, 'int']];
    gives(before, [...before, [N, 'Pos', 'x', 'long']], after, [...after, [N, 'Pos', 'x', N, 'long']]);
  });

  it('reads the old headers of Luban by key', () => {
    for (const header of [
      [['##', 'row=true', 'title_rows=2'], H, ['编号', '名字', '攻击']],
      [['##'], H],
    ])
      gives([...header, A, B], [...header, C, A, B], [...header, A, [2, 'Bow', 21]], [...header, C, A, [2, 'Bow', 21]]);
    const of = (...rows: any[][]) => [['##', ...H], ...rows.map((row) => [N, ...row])];
    gives(of(A, B), of(C, A, B), of(A, [2, 'Bow', 21]), of(C, A, [2, 'Bow', 21]));
  });

  it('merges vertical sheets by key', () => {
    const of = (...rows: any[][]) =>
      trimmed(
        turned([['##column#var', ...H], ...rows.map((row) => [N, ...row])]).map((row) => row.map((cell) => cell ?? N)),
      );
    gives(of(A, B), of(C, A, B), of(A, [2, 'Bow', 21]), of(C, A, [2, 'Bow', 21]));

    const load = (bytes: Buffer) => loadBook(bytes, 'book', undefined);
    const [base, ours, theirs] = [
      [H, A, B],
      [H, C, A, B],
      [H, A, [2, 'Bow', 21], D],
    ].map((rows) => load(bytesOf(turned(rows))));
    const recipe = { ...PLAIN_RECIPE, layout: 'table', convention: { rows: ['names'], vertical: true } } as const;
    const { bytes } = merge({ base, ours: ours!, theirs: theirs! }, { load, recipeOf: () => recipe });
    assert.deepEqual(turned(sheetsOf(bytes!).S!), [H, C, A, [2, 'Bow', 21], D]);
  });

  it('judges a renamed column row for row', () => {
    const renamed = ['id', 'name', 'attack'];
    gives(BASE, BASE.with(0, renamed), [...BASE, D], [renamed, A, B, C, D]);
    clashes(BASE, [renamed, [1, 'Sword', 100], [2, 'Bow', 200], C], [...BASE, D], /atk may have become attack/);
    const flags = [
      ['id', 'name', 'canSell'],
      [1, 'a', 0],
      [2, 'b', 0],
      [3, 'c', 1],
    ];
    const replaced = [
      ['id', 'isBoss', 'name'],
      [1, 1, 'a'],
      [2, 0, 'b'],
      [3, 0, 'c'],
    ];
    gives(flags, replaced, [...flags, [4, 'd', 1]], [...replaced, [4, N, 'd']]);
  });

  it('follows a sheet that was renamed and edited', () => {
    const retuned = [H, [1, 'Sword', 11], [2, 'Bow', 22], [3, 'Axe', 33], D, [5, 'Wand', 50], [6, 'Whip', 60]];
    gives(
      BASE,
      workbook({ Items: retuned }),
      BASE.with(1, [1, 'Blade', 10]),
      retuned.with(1, [1, 'Blade', 11]),
      'Items',
    );
  });

  it('lets a sheet without keys grow, but not be sorted', () => {
    const map = [
      [0, 1, 2],
      [3, 4, 5],
      [6, 7, 8],
    ];
    gives(map, [...map, [9, 9, 9]], map.with(0, [1, 1, 2]), [...map.with(0, [1, 1, 2]), [9, 9, 9]]);
    clashes(map, map.toReversed(), map.with(0, [6, 1, 2]), /moved cells that no key/);
  });

  it('splits a text file as a build does', () => {
    const of = (...lines: string[]) => Buffer.from(`id,a,b\n${lines.join('\n')}\n\u001a`);
    const { bytes } = merged(of('1, "x,y"'), of('1, "z,y"'), of('1, "x,w"', '2,c,d'));
    assert.equal(bytes.toString(), of('1, "z,w"', '2,c,d').toString());
  });

  it('merges a sheet with one far cell', () => {
    const of = (a: number, b: number) =>
      workbook({
        S: sheetXml(
          `<row r="1"><c r="A1"><v>${a}</v></c><c r="B1"><v>${b}</v></c></row><row r="20000"><c r="XFD20000"><v>1</v></c></row>`,
        ),
      });
    const { A1, B1, XFD20000 } = read(merged(of(1, 2), of(3, 2), of(1, 4)).bytes).Sheets.S!;
    assert.deepEqual([A1.v, B1.v, XFD20000.v], [3, 4, 1]);
  });
});

describe('a lookup with a literal number', () => {
  const inserted = BASE.map((row, i) => row.toSpliced(2, 0, i === 0 ? 'level' : 7));
  const of = (rows: any[][], formula?: string) =>
    extended(
      {
        S: rows,
        U: [
          ['id', 'damage'],
          [1, formula ? { formula, v: 1 } : 5],
        ],
      },
      {
        'xl/workbook.xml': `<definedNames><definedName name="Items">S!$A$1:$${'ABCD'[rows[0]!.length - 1]}$4</definedName></definedNames>`,
      },
    );

  it('follows its row or column', () => {
    for (const [rows, formula, wanted] of [
      [
        inserted,
        'VLOOKUP(MAX(1,A2)&",",S!A:C,3,0)+VLOOKUP(A2,S!A:C,2)',
        'VLOOKUP(MAX(1,A2)&",",S!A:D,4,0)+VLOOKUP(A2,S!A:D,2)',
      ],
      [
        inserted,
        'INDEX(S!A1:C4,MATCH(A2,S!A:A,0),3)+INDEX(S!A2:C2,3)',
        'INDEX(S!A1:D4,MATCH(A2,S!A:A,0),4)+INDEX(S!A2:D2,4)',
      ],
      [inserted, 'VLOOKUP(A2,Items,{2,3},0)', 'VLOOKUP(A2,Items,{2,4},0)'],
      [BASE.map(([a, b, c]) => [a, c, b]), 'VLOOKUP(A2,S!A:C,3,0)', 'VLOOKUP(A2,S!A:C,2,0)'],
      [[H, D, A, B, C], 'HLOOKUP("atk",S!A1:C4,2,0)', 'HLOOKUP("atk",S!A1:C5,3,0)'],
    ] as [any[][], string, string][])
      assert.equal(
        read(merged(of(BASE), of(BASE, formula), of(rows)).bytes, { sheetStubs: true }).Sheets.U!.B2.f,
        wanted,
      );
  });

  it("follows a Table's column", () => {
    const ours = withTable(BASE.with(3, [3, { formula: 'VLOOKUP(1,T[[id]:[atk]],3,0)&VLOOKUP(1,T,3,0)', v: 1 }, 30]));
    const { bytes } = merged(withTable(BASE), ours, withTable(inserted));
    assert.equal(read(bytes, { sheetStubs: true }).Sheets.S!.B4.f, 'VLOOKUP(1,T[[id]:[atk]],4,0)&VLOOKUP(1,T,4,0)');
  });

  it('conflicts if its column is gone, or the searched column is no longer the first', () => {
    for (const rows of [BASE.map(([a, , c]) => [a, c]), BASE.map(([a, b, c]) => [b, a, c])])
      clashes(of(BASE), of(BASE, 'VLOOKUP(A2,S!A:C,2,0)'), of(rows), /deleted, or separated by sorting/);
  });
});
