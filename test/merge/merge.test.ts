import assert from 'node:assert/strict';
import { read } from 'xlsx';
import { copied } from '../../src/merge/references.js';
import { attached, extended, merged, partsOf, SHEET, sheetsOf, withTable } from '../support/merging.js';
import { sheetXml, workbook } from '../support/workbook.js';

const HEAD = ['id', 'name', 'price'];
const [A, B, C, D] = [
  [1, 'Sword', 10],
  [2, 'Bow', 20],
  [3, 'Axe', 30],
  [4, 'Club', 40],
];
const book = (...rows: any[][]) => workbook({ S: [HEAD, ...rows] });
function clean(...versions: Parameters<typeof merged>) {
  const { bytes, conflicts } = merged(...versions);
  assert.deepEqual(conflicts, []);
  return bytes;
}
const cellsOf = (bytes: Buffer, sheet = 'S') => read(bytes, { sheetStubs: true, cellNF: true }).Sheets[sheet]!;

describe('a merge', () => {
  it('names each conflict with its three values, and --prefer keeps all the rest', () => {
    const versions = [
      book(A, B, C),
      book([1, 'Sword', 11], [3, 'Pick', 30], D),
      book([1, 'Blade', 12], [2, 'Bow', 21], C, [4, 'Mace', 40]),
    ] as const;
    assert.deepEqual(merged(...versions).conflicts, [
      'C3 The row 2 was edited on one side and deleted on the other: base 20, ours deleted, theirs 21',
      'C2 The cell was changed twice: base 10, ours 11, theirs 12',
      'B4 Both sides have added 4: base has none, ours "Club", theirs "Mace"',
    ]);
    assert.deepEqual(sheetsOf(clean(...versions, 'ours')).S, [HEAD, [1, 'Blade', 11], [3, 'Pick', 30], D]);
    assert.deepEqual(sheetsOf(clean(...versions, 'theirs')).S, [
      HEAD,
      [1, 'Blade', 12],
      [2, 'Bow', 21],
      [3, 'Pick', 30],
      [4, 'Mace', 40],
    ]);
  });

  it('keeps the bytes of the parts that need no change', () => {
    const of = (price: number, note: string) => workbook({ S: [HEAD, [1, 'Sword', price]], Notes: [['a', note]] });
    const [before, after] = [of(10, 'mine'), clean(of(10, 'old'), of(10, 'mine'), of(11, 'old'))].map(partsOf);
    assert.deepEqual(
      Object.keys(after!).filter((name) => after![name] !== before![name]),
      [SHEET],
    );
  });

  it('adds, deletes and renames sheets, and follows a renamed column', () => {
    const other = [
      ['a', 1],
      ['b', 2],
    ];
    const result = clean(
      workbook({ S: [HEAD, A, B], Old: other }),
      workbook({ S: [HEAD, [1, 'Sword', 11], B], Old: other, Mine: [['x', { formula: 'S!C3', v: 20 }]] }),
      workbook({ 新: [['k', { v: 0.5, format: '0.0%' }]], 'All items': [['id', 'name', 'cost'], A, B] }),
    );
    assert.deepEqual(sheetsOf(result), {
      新: [['k', 0.5]],
      'All items': [['id', 'name', 'cost'], [1, 'Sword', 11], B],
      Mine: [['x', 20]],
    });
    assert.deepEqual([cellsOf(result, 'Mine').B1.f, cellsOf(result, '新').B1.z], ["'All items'!C3", '0.0%']);
  });

  it('matches key paths by path, and other sheets by place while their shape is the same', () => {
    const of = (...rows: any[][]) => workbook({ S: rows });
    const paths = clean(of(['a.x', 1], ['b', 2]), of(['a.x', 1], ['b', 3]), of(['new', 0], ['a.x', 5], ['b', 2]));
    assert.deepEqual(sheetsOf(paths).S, [
      ['new', 0],
      ['a.x', 5],
      ['b', 3],
    ]);
    const [base, ours] = [of([0, 0, 0], [0, 0, 0], [1, 0, 0]), of([1, 0, 0], [0, 0, 0], [1, 0, 0])];
    assert.deepEqual(sheetsOf(clean(base, ours, of([0, 0, 0], [0, 0, 0], [1, 0, 7]))).S, [
      [1, 0, 0],
      [0, 0, 0],
      [1, 0, 7],
    ]);
    assert.match(merged(base, ours, of([0, 0, 0], [1, 0, 0])).conflicts[0]!, /moved cells that no key/);
  });

  it('moves formulas, and drops just the results that may be stale', () => {
    const of = (...rows: any[][]) =>
      workbook({
        S: [[...HEAD, 'twice'], ...rows.map((row, i) => [...row, { formula: `C${i + 2}*2`, v: row[2] * 2 }])],
        Sum: [
          ['all', { formula: `SUM(S!D2:D${rows.length + 1})`, v: 1 }],
          ['more', { formula: 'B1+1', v: 2 }],
          ['apart', { formula: '"A1"&LOG10(1)', v: 'A10' }],
        ],
      });
    const result = clean(of(A, B), of(A, B, D), of(C, A, [2, 'Bow', 25]));
    const said = (sheet: string, ...cells: string[]) =>
      cells.map(
        (cell) =>
          new RegExp(`r="${cell}"[^>]*>(.*?)</c>`).exec(partsOf(result)[`xl/worksheets/sheet${sheet}.xml`]!)![1],
      );
    assert.deepEqual(said('1', 'D2', 'D3', 'D4', 'D5'), [
      '<f>C2*2</f><v>60</v>',
      '<f>C3*2</f><v>20</v>',
      '<f>C4*2</f>',
      '<f>C5*2</f><v>80</v>',
    ]);
    assert.deepEqual(said('2', 'B1', 'B2'), ['<f>SUM(S!D2:D5)</f>', '<f>B1+1</f>']);
    assert.equal(cellsOf(result, 'Sum').B3.v, 'A10');
    assert.match(partsOf(result)['xl/workbook.xml']!, /fullCalcOnLoad="1"/);
  });

  it('sees through names, shared formulas and array formulas', () => {
    const of = (first: number) =>
      extended(
        {
          S: sheetXml(
            `<row r="1"><c r="A1"><v>${first}</v></c><c r="B1"><f t="shared" si="0" ref="B1:B2">A1+1</f><v>2</v></c><c r="C1"><f t="array" ref="C1:C2">Both*2</f><v>2</v></c></row>` +
              '<row r="2"><c r="A2"><v>5</v></c><c r="B2"><f t="shared" si="0"/><v>6</v></c><c r="C2"><v>10</v></c></row>',
          ),
        },
        { 'xl/workbook.xml': '<definedNames><definedName name="Both">S!$A$1:$A$2</definedName></definedNames>' },
      );
    const xml = partsOf(clean(of(1), of(1), of(3)))[SHEET]!;
    assert.match(
      xml,
      /<f>A1\+1<\/f><\/c><c r="C1"><f t="array" ref="C1:C2">Both\*2<\/f><\/c>.*<f>A2\+1<\/f><v>6<\/v><\/c><c r="C2"\/>/,
    );
  });

  it('runs a filled-down formula on through the new rows of both', () => {
    const of = (...ids: number[]) =>
      book(...ids.map((id, i) => [id, 'x', i === 0 ? 1 : { formula: `C${i + 1}+1`, v: i + 1 }]));
    assert.match(
      partsOf(clean(of(1, 2), of(1, 2, 3), of(1, 2, 4)))[SHEET]!,
      /<f>C3\+1<\/f><v>3<\/v>.*<f>C4\+1<\/f><\/c>/,
    );
  });

  it('takes no counter of rows for a key', () => {
    const of = (...rows: any[][]) => book(...rows.map(([, ...rest], i) => [{ formula: 'ROW()-1', v: i + 1 }, ...rest]));
    const rows = sheetsOf(clean(of(A, B), of(A, [2, 'Bow', 99]), of(C, A, B))).S!;
    assert.deepEqual(
      rows.slice(1).map((row) => row.slice(1)),
      [
        ['Axe', 30],
        ['Sword', 10],
        ['Bow', 99],
      ],
    );
  });

  it('does not fuse what both sides have added under one name', () => {
    const of = (name: string) =>
      workbook({
        S: [HEAD, A],
        New: [
          ['id', name],
          [1, 5],
        ],
      });
    assert.deepEqual(merged(book(A), of('hp'), of('mp')).conflicts, ['Two sheets would have this name']);
    const level = (price: number) => book(A, [1, 'II', 20], [1, 'III', price]);
    assert.match(
      merged(book(A, [1, 'II', 20]), level(25), level(27)).conflicts.join(),
      /A4 Both sides have added a row/,
    );
  });

  it('refuses a formula whose cells the other side has deleted', () => {
    const ours = book(A, B, [3, 'Axe', { formula: 'C2+1', v: 11 }]);
    assert.match(
      merged(book(A, B, C), ours, book(B, C)).conflicts.join(),
      /=C2\+1 of ours uses cells that the other side has deleted/,
    );
  });

  it('moves merged cells, validations, names and comments, and brings theirs', () => {
    const of = (rows: any[][], at: number, more = '') =>
      extended(
        { S: [HEAD, ...rows] },
        {
          [SHEET]: `<mergeCells><mergeCell ref="D${at}:E${at}"/></mergeCells>${more}`,
          'xl/workbook.xml': `<definedNames><definedName name="Bow">S!$C$${at}</definedName></definedNames>`,
          ...attached(
            'comments',
            `<comments><commentList><comment ref="B${at}"><text><t>x</t></text></comment></commentList></comments>`,
          ),
        },
      );
    const rule = (range: string) =>
      `<dataValidations><dataValidation type="custom" sqref="${range}"><formula1>${range.slice(0, 2)}&gt;0</formula1></dataValidation></dataValidations>`;
    for (const swap of [false, true]) {
      const sides = [of([A, B, C], 3, rule('C3:C4')), of([D, A, B, C], 4)] as const;
      const parts = partsOf(clean(of([A, B, C], 3), sides[Number(swap)]!, sides[Number(!swap)]!));
      assert.match(parts[SHEET]!, /ref="D4:E4".*sqref="C4:C5"><formula1>C4&gt;0/);
      assert.match(parts['xl/workbook.xml']! + parts['xl/comments.xml'], /S!\$C\$4[^]*ref="B4"/);
    }
  });

  it('grows a Table by the rows and columns of both', () => {
    const theirs = withTable([
      ['id', 'atk', 'name', 'price'],
      [1, 5, 'Sword', 10],
      [3, 6, 'Axe', 30],
    ]);
    const table = partsOf(clean(withTable([HEAD, A]), withTable([HEAD, A, B]), theirs))['xl/table.xml']!;
    assert.match(
      table,
      /ref="A1:D4"><autoFilter ref="A1:D4"\/><tableColumns count="4">.*"id".*id="4" name="atk".*"name".*"price"/,
    );
  });

  it('merges a .csv by key, in our spelling', () => {
    const versions = ['id;name\n1;a\n2;b\n', '\ufeffid;name\r\n1;"剑"\r\n2;b\r\n', 'id,name\n3,x;y\n1,a\n2,007\n'];
    const [base, ours, theirs] = versions.map((text) => Buffer.from(text));
    assert.equal(clean(base!, ours!, theirs!).toString(), '\ufeffid;name\r\n3;"x;y"\r\n1;"剑"\r\n2;007\r\n');
  });

  it('finds references, and nothing that only looks like one', () => {
    const formula = `SUM(A1:$B$2,C:C,3:4)+'a''b'!A1+道具!A$1+LOG10(A1)&"A1"+T[[#This Row],[A1]]+[1]S!A1+A1_x+1E5`;
    assert.equal(
      copied(formula, 1, 1),
      `SUM(B2:$B$2,D:D,4:5)+'a''b'!B2+道具!B$1+LOG10(B2)&"A1"+T[[#This Row],[A1]]+[1]S!A1+A1_x+1E5`,
    );
  });
});
