import assert from 'node:assert/strict';
import { build } from '../../src/library.js';
import { listOf, mapOf, table } from '../support/convert.js';
import { codes, Folder } from '../support/folder.js';
import { type Rows, type SheetSpec, workbook } from '../support/workbook.js';

const NAMES = ['id', 'name', 'hp'];
const RECORDS: Rows = [
  [1, 'Wolf', 30],
  [2, 'Bear', 90],
  [3, 'Snake', 10],
  [4, 'Imp', 4],
];
const FOES = [NAMES, ...RECORDS];
const TEXTS: Rows = [
  ['word', 'en'],
  ['yes', 'Yes'],
  ['back', 'Go back'],
  ['quit', 'Leave'],
];

async function refusal(sheet: SheetSpec, convention: object, more: object = {}) {
  const { diagnostics } = await table(sheet, { convention: { rows: ['names'], ...convention }, ...more });
  assert.deepEqual(
    diagnostics.map(({ code }) => code),
    ['convention-mismatch'],
  );
  return `${diagnostics[0]!.cell} ${diagnostics[0]!.message} ${diagnostics[0]!.hint}`;
}

/** Builds a workbook, replaces it, and builds again. */
async function edited(before: Record<string, SheetSpec>, after: Record<string, SheetSpec>, options: object = {}) {
  const folder = new Folder({ 'a.xlsx': workbook(before) });
  const config = {
    tasks: [{ input: 'a.xlsx', convention: { rows: ['names'] }, key: true, output: 'a.json', ...options }],
  };
  await build(config as never, { cwd: folder.root });
  const good = folder.text('a.json');
  folder.write('a.xlsx', workbook(after));
  const { report } = await build(config as never, { cwd: folder.root });
  const said = report.diagnostics.map(
    ({ severity, sheet, cell, message }) => `${severity} ${sheet}!${cell} ${message}`,
  );
  return { said, output: report.outputs[0]!, isKept: folder.text('a.json') === good };
}

describe('a header that has moved', () => {
  it('is refused below a title, with or without a type row or a schema', async () => {
    const moved =
      /^A2 A row seems to have been inserted before the header: the names are in row 2, and should be in row 1 Undo/;
    assert.match(await refusal([['Foes v2'], ...FOES], {}), moved);
    assert.match(await refusal([['Texts', 'v2'], ...TEXTS], {}, { schema: listOf({ word: {}, en: {} }) }), moved);
    assert.match(await refusal([[], NAMES, ['int', 'string', 'int'], ...RECORDS], { rows: ['names', 'types'] }), moved);
  });

  it('is refused when a row above it is deleted, or one is inserted into it', async () => {
    assert.match(
      await refusal(FOES, { rows: ['captions', 'names'] }, { key: 'id', schema: mapOf({ hp: {} }) }),
      /^A1 A row seems to have been deleted before/,
    );
    assert.match(
      await refusal([NAMES, [], ['编号', '名字', '血量'], ...RECORDS], { rows: ['names', 'captions'] }),
      /^A3 Row 2 seems to have been inserted into the header/,
    );
  });

  it('is not suspected where a table of texts has no captions', async () => {
    const rows = [['id', 'en'], [], ['Title', 'Foes'], ['ui_ok', 'OK'], ['ui_no', 'No']];
    assert.deepEqual((await table(rows, { convention: { rows: ['names', 'captions'] } })).codes, []);
  });

  it('says how to allow a row of types', async () => {
    assert.match(
      await refusal([NAMES, ['int', 'string', 'int(1..99)'], ...RECORDS], {}),
      /^A2 Row 2 looks like a row of types.*rows: \['names', 'types'\]/,
    );
    const rows = [NAMES, ['int', 'string', 'int'], ['编号', '名字', '血量'], ...RECORDS];
    assert.match(await refusal(rows, { rows: ['names', 'captions'] }), /rows: \['names', 'types', 'captions'\]/);
  });

  it('is refused when it is merged with a record', async () => {
    assert.match(
      await refusal({ rows: FOES, merges: ['B1:B2'] }, {}),
      /^B1 A cell of the header is merged with the record in row 2/,
    );
  });

  it('is refused when a column is inserted before the marks, or theirs is deleted', async () => {
    const marks = { rows: { '#*': 'drop', '*': 'keep' }, names: { '': 'drop' } };
    const shifted = FOES.map((row, i) => [null, i === 2 ? '#' : null, ...row]);
    assert.match(
      await refusal(shifted, { firstColumn: 'B', marks }),
      /^B3 A column seems to have been inserted before the marks: they are in column B, and should be in column A/,
    );
    assert.match(
      await refusal(
        FOES.with(2, ['#2', 'Bear', 90]).map((row) => [null, ...row]),
        { marks },
      ),
      /^B3 A column seems to have been inserted/,
    );
    assert.match(
      await refusal(FOES, { firstColumn: 'B', marks }),
      /^A1 A column seems to have been deleted: "id" is in column A/,
    );
  });

  it('is a warning where captions may have been pushed down among texts', async () => {
    const [names, ...records] = TEXTS;
    const before = { S: [names!, ['编号', '英文'], ...records] };
    const options = { convention: { rows: ['names', 'captions'] } };
    const { said } = await edited(before, { S: before.S.toSpliced(1, 0, ['ask Kim', 'soon']) }, options);
    assert.deepEqual(said, ['warning S!A3 The new first record, "编号", looks like a row of captions']);
    assert.deepEqual((await edited(before, { S: before.S.toSpliced(2, 0, ['no', 'No']) }, options)).said, []);
  });

  it('is noticed by the last output where the sheet alone does not show it', async () => {
    const sorted = await edited({ S: TEXTS }, { S: [TEXTS[2]!, TEXTS[3]!, TEXTS[0]!, TEXTS[1]!] });
    assert.match(sorted.said.join(), /^error S!A3 .*the names are in row 3, and should be in row 1$/);
    const headless = await edited({ S: TEXTS }, { S: TEXTS.slice(1) });
    assert.match(headless.said.join(), /^error S!A1 A row of the header seems to have been deleted/);
    assert.deepEqual([sorted.isKept, headless.isKept], [true, true]);
  });
});

describe('a header row that only the last output shows to be wrong', () => {
  const CAPTIONS = ['Number', 'Title', 'Health'];
  const captioned = { convention: { rows: ['names', 'captions'] }, key: undefined };

  it('is refused when it is deleted or sorted in a task without a convention', async () => {
    for (const S of [RECORDS, [...RECORDS, NAMES]]) {
      const { said, isKept } = await edited({ S: FOES }, { S }, { convention: undefined, layout: 'table' });
      assert.match(said.join('\n'), /^error S!A\d A row .*seems to have been/m);
      assert.ok(isKept);
    }
  });

  it('is refused when one of several merged sheets loses it', async () => {
    const A = FOES.slice(0, 3);
    const { said, isKept } = await edited({ A, B: [NAMES, ...RECORDS.slice(2)] }, { A, B: RECORDS.slice(2) });
    assert.match(said.join('\n'), /^error B!A1 A row of the header seems to have been deleted/m);
    assert.ok(isKept);
  });

  it('is refused when a filled row pushes it among the records', async () => {
    const foes = [NAMES, CAPTIONS, ...RECORDS];
    const added = await edited({ S: foes }, { S: foes.toSpliced(1, 0, ['a', 'b', 'c']) }, captioned);
    assert.match(added.said.join('\n'), /^error S!A3 A row seems to have been added to the header/m);
    const texts = TEXTS.toSpliced(1, 0, ['Name', 'English']);
    const above = await edited({ S: texts }, { S: [['Notes', 'More'], ...texts] }, captioned);
    assert.match(above.said.join('\n'), /^error S!A2 A row seems to have been inserted before/m);
    assert.match(
      await refusal(
        [['key', 'en'], [], ['Text key', 'English'], ['ui_ok', 'OK'], ['ui_no', 'No']],
        captioned.convention,
      ),
      /^A3 Row 2 seems to have been inserted into the header/,
    );
  });

  it('is accepted when the convention is corrected to leave out captions that were exported', async () => {
    const folder = new Folder({ 'a.xlsx': workbook({ S: [NAMES, CAPTIONS, ...RECORDS] }) });
    const run = (rows: string[]) =>
      build({ tasks: [{ input: 'a.xlsx', convention: { rows }, output: 'a.json' }] } as never, { cwd: folder.root });
    await run(['names']);
    assert.match(folder.text('a.json'), /Health/);
    assert.deepEqual((await run(['names', 'captions'])).report.diagnostics, []);
    assert.doesNotMatch(folder.text('a.json'), /Health/);
  });
});

describe('names that stand over the values of other columns', () => {
  it('are one warning when they are swapped or shifted', async () => {
    const moved =
      'The names in the header seem to have been swapped or shifted: the values of "name" are now under "hp"';
    assert.deepEqual((await edited({ S: FOES }, { S: [['id', 'hp', 'name'], ...RECORDS] })).said, [
      `warning S!B1 ${moved}`,
    ]);
    assert.ok((await edited({ S: FOES }, { S: [['id', 'hp'], ...RECORDS] })).said.includes(`warning S!B1 ${moved}`));
  });

  it('are not suspected when whole columns move, or one is copied to another and refilled', async () => {
    const prices = (...rows: Rows) => ({ S: [['id', 'price', 'last'], ...rows] });
    assert.deepEqual((await edited(prices([1, 5, 3], [2, 6, 4]), prices([1, 7, 5], [2, 8, 6]))).said, []);
    assert.deepEqual((await edited({ S: FOES }, { S: FOES.map((row) => [row[0]!, row[2]!, row[1]!]) })).said, []);
  });
});

describe('a row of marks', () => {
  const convention = { rows: ['names', 'targets'], marks: { columns: { s: ['server'], all: 'keep' } } };
  const output = [
    { path: 'a.json', target: 'client' },
    { path: 'b.json', target: 'server' },
  ];
  const marked = (mark: string | null): Rows => [NAMES, [null, null, mark], ...RECORDS];
  const said = async (S: Rows) => (await edited({ S: marked('s') }, { S }, { convention, output })).said;

  it('gives a warning when a mark is cleared, but not when it is replaced or a column is added', async () => {
    assert.deepEqual(await said(marked(null)), [
      'warning S!C2 The column "hp" has no mark any more, and now also goes to the target "client"',
    ]);
    assert.deepEqual(await said(marked('all')), []);
    assert.deepEqual(await said([[...NAMES, 'atk'], [null, null, 's'], ...RECORDS.map((row) => [...row, 5])]), []);
  });

  it('is refused when it is deleted or pushed down', async () => {
    assert.match(await refusal(FOES, convention), /^A2 A row of the header seems to have been deleted/);
    assert.match(await refusal(marked('s').toSpliced(1, 0, []), convention), /^C3 A row seems to have been added/);
  });
});

describe('a column that has gone', () => {
  it('is one warning and one change when it is renamed', async () => {
    const { said, output } = await edited(
      { S: FOES },
      { S: [['id', 'name', 'hpp'], ...RECORDS.with(0, [1, 'Wolf', 31])] },
    );
    assert.deepEqual(said, ['warning S!C1 The column "hp" has been renamed to "hpp"']);
    assert.deepEqual(
      output.changes.map(({ path, from, to, records }) => [path, from, to, records]),
      [
        ['*.hp', 'hp', 'hpp', 4],
        ['1.hpp', 30, 31, undefined],
      ],
    );
    assert.deepEqual(output.counts, { added: 0, removed: 0, changed: 2 });
  });

  it('is one warning at its header when that is cleared or the column is deleted', async () => {
    const gone = ['warning S!B1 The column "name" has disappeared from all 4 records that had it'];
    const cleared = { S: [['id', null, 'hp'], ...RECORDS] };
    assert.deepEqual((await edited({ S: FOES }, cleared)).said, gone);
    assert.deepEqual(
      (await edited({ S: FOES }, cleared, { convention: { rows: ['names'], marks: { names: { '': 'drop' } } } })).said,
      gone,
    );
    const deleted = { S: FOES.map((row) => row.toSpliced(1, 1)) };
    assert.deepEqual((await edited({ S: FOES }, deleted, { schema: mapOf({ name: { default: 'x' } }) })).said, gone);
    const { said, output } = await edited({ S: FOES }, deleted, { key: undefined });
    assert.deepEqual([said, output.changes.map(({ op, path }) => `${op} ${path}`)], [gone, ['remove *.name']]);
  });

  it('is noticed in one of several merged sheets', async () => {
    const sheets = (name: string) => ({ A: FOES.slice(0, 3), B: [['id', name, 'hp'], ...RECORDS.slice(2)] });
    assert.deepEqual((await edited(sheets('name'), sheets('nam'))).said, [
      'warning B!B1 The column "name" has been renamed to "nam"',
    ]);
  });

  it('is noticed when it is the id of one of the sheets in a list', async () => {
    const sheets = (id: string) => ({ A: FOES.slice(0, 3), B: [[id, 'name', 'hp'], ...RECORDS.slice(2)] });
    assert.deepEqual((await edited(sheets('id'), sheets('idd'), { key: undefined })).said, [
      'warning B!A1 The column "id" has been renamed to "idd"',
    ]);
  });

  it('is one warning when its name is cleared in a vertical sheet', async () => {
    const turned = (name: string | null) => ({
      S: [
        ['id', 1, 2],
        [name, 'Wolf', 'Bear'],
        ['hp', 30, 90],
      ],
    });
    assert.deepEqual(
      (await edited(turned('name'), turned(null), { convention: { rows: ['names'], vertical: true } })).said,
      ['warning S!A2 The column "name" has disappeared from all 2 records that had it'],
    );
  });

  it('is no warning when a record or a value is removed, or the column is marked for another target', async () => {
    const sparse = [[...NAMES, 'boss'], [1, 'Wolf', 30, true], ...RECORDS.slice(1)];
    assert.deepEqual((await edited({ S: sparse }, { S: sparse.toSpliced(1, 1) })).said, []);
    assert.deepEqual((await edited({ S: sparse }, { S: sparse.with(1, RECORDS[0]!) })).said, []);
    const marked = (mark: string | null) => ({ S: [NAMES, [null, null, mark], ...RECORDS] });
    const convention = { rows: ['names', 'targets'], marks: { columns: { s: ['server'] } } };
    const output = [
      { path: 'a.json', target: 'client' },
      { path: 'b.json', target: 'server' },
    ];
    assert.deepEqual((await edited(marked(null), marked('s'), { convention, output })).said, []);
  });

  it('is a warning when its type is cleared', async () => {
    const typed = (type: string | null) => ({
      S: [
        ['id', 'drops'],
        ['int', type],
        [1, '7,8'],
        [2, '9,9'],
      ],
    });
    const { said } = await edited(typed('int[]'), typed(null), { convention: { rows: ['names', 'types'] } });
    assert.deepEqual(said, [
      'warning S!B1 The values of the column "drops" have changed type, for example from [7,8] to "7,8"',
    ]);
  });

  it('is noticed without an old output, where the schema has it', async () => {
    const options = {
      convention: { rows: ['names'], marks: { names: { '': 'drop' } } },
      schema: listOf({ id: {}, name: {}, hp: {} }),
    };
    assert.deepEqual((await table([['id', null, 'hp'], ...RECORDS], options)).codes, ['B1 unknown-property']);
  });

  it('is one line in the terminal, and is not reported again by the next run', async () => {
    const folder = new Folder({
      'a.xlsx': workbook({ S: FOES }),
      'xlsx2json.config.json': { tasks: [{ input: 'a.xlsx', layout: 'table', key: 'id', output: 'a.json' }] },
    });
    await folder.once();
    folder.write('a.xlsx', workbook({ S: [['id', 'name', 'life'], ...RECORDS] }));
    assert.match(
      (await folder.run('--once')).stdout,
      /a.json {2}1 changed\n {2}~ \*.hp → \*.life \(4 records\) {2}a.xlsx › S!C1\n/,
    );
    assert.deepEqual(codes(await folder.once()), []);
  });
});

describe('a schema of one record, given to a whole table', () => {
  it('is a warning for a keyed table and for a list, but not if it names a key', async () => {
    const schema = { properties: { hp: { minimum: 50 } } };
    for (const key of ['id', undefined])
      assert.deepEqual((await table(FOES, { key, schema })).codes, ['invalid-schema']);
    const settings = [
      ['name', 'hp'],
      ['hp', 5],
    ];
    assert.deepEqual(
      (await table(settings, { key: 'name', schema: { properties: { hp: { type: 'object' } } } })).codes,
      [],
    );
  });
});
