import assert from 'node:assert/strict';
import fs from 'node:fs';
import { mock } from 'node:test';
import { build } from '../../src/library.js';
import { afterwards } from '../support/cleanup.js';
import { codes, Folder, statuses } from '../support/folder.js';
import { workbook } from '../support/workbook.js';

const named = (...names: string[]) => workbook(Object.fromEntries(names.map((name, i) => [name, [['n', i]]])));
const run = (files, ...tasks) => {
  const folder = new Folder(files);
  return build({ tasks }, { cwd: folder.root }).then((result) => ({ ...result, folder }));
};

describe('inputs and outputs', () => {
  it('fans out by book and sheet, and passes over locks, notes and conflicted copies', async () => {
    const files = {
      'd/a.xlsx': named('One', '#x', '!y'),
      'd/B.XLSX': named('One'),
      'd/~$a.xlsx': 'lock',
      'd/._a.xlsx': 'twin',
      "d/a (Kim's conflicted copy 2026-03-01).xlsx": named('One'),
    };
    const { report, tables } = await run(files, { input: 'd/*.xlsx', output: 'out/{book}/{sheet}.json' });
    assert.deepEqual(statuses(report), { 'out/B/One.json': 'written', 'out/a/One.json': 'written' });
    assert.deepEqual([codes(report), Object.keys(tables)], [['conflicted-copy'], ['B/One', 'a/One']]);
  });

  it('merges sheets in sorted file order, then sheet order', async () => {
    const files = {
      'b.xlsx': workbook({ T2: [['n'], [3]], T1: [['n'], [4]] }),
      'a.xlsx': workbook({ T: [['n'], [1]], Other: [['n'], [2]] }),
      'old.xlsx': named('T'),
    };
    const { tables } = await run(files, {
      input: ['b.xlsx', '*.xlsx', '!old*'],
      sheet: 'T*',
      layout: 'table',
      name: 'all',
    });
    assert.deepEqual(tables, { all: [{ n: 1 }, { n: 3 }, { n: 4 }] });
  });

  it('finds names in another case, spacing or Unicode form, and prefers an exact name to a glob', async () => {
    const files = { ['アイテム が (1).xlsx'.normalize('NFD')]: named(' items ', 'a{b,c}', 'ab') };
    const input = 'アイテム が (1).xlsx'.normalize('NFC');
    assert.deepEqual(
      (await run(files, { input, sheet: 'Items', name: 'a' }, { input, sheet: 'a{b,c}', name: 'b' })).tables,
      { a: { n: 0 }, b: { n: 1 } },
    );
  });

  it('lists the sheets when one is missing, and goes on with the other tasks', async () => {
    const { report } = await run(
      { 'a.xlsx': named('Items', 'Drops') },
      { input: 'a.xlsx', sheet: 'Itmes', output: 'x.json' },
      { input: 'no/*.xlsx', output: 'y.json' },
      { input: 'a.xlsx', sheet: 'Drops', output: 'z.json' },
    );
    assert.deepEqual(statuses(report), { 'x.json': 'failed', 'y.json': 'failed', 'z.json': 'written' });
    assert.deepEqual(codes(report), ['missing-sheet', 'missing-input']);
    assert.equal(report.diagnostics[0]?.hint, 'Did you mean "Items"? The sheets are "Items", "Drops".');
  });

  it('keeps a sheet name inside the output folder, and fit for Windows', async () => {
    const { folder } = await run(
      { 'a.xlsx': named('../../up', 'CON', 'a<b>:"c"', 'end.', '..') },
      { input: 'a.xlsx', output: 'out/{sheet}/x.json' },
    );
    assert.deepEqual(fs.readdirSync(folder.path('out')).toSorted(), ['CON_', '__', '___.._up', 'a_b___c_', 'end_']);
  });

  it('refuses two sheets whose outputs Windows could not tell apart', async () => {
    for (const [first, second] of [
      ['Items', 'items'],
      ['a<b', 'a>b'],
    ]) {
      const { report, folder } = await run(
        { 'a.xlsx': named(first!), 'b.xlsx': named(second!) },
        { input: '*.xlsx', output: 'out/{sheet}.json' },
      );
      assert.deepEqual([codes(report), folder.snapshot('out')], [['duplicate-output'], {}]);
    }
  });

  it('takes two tasks that fan out to one file for a config error', async () => {
    await assert.rejects(
      run({ 'a.xlsx': named('S') }, { input: 'a.xlsx', output: '{sheet}.json' }, { input: 'a.xlsx', output: 'S.json' }),
      /of two tasks/,
    );
  });

  it('opens a workbook once for all the tasks that read it', async () => {
    const reads = mock.method(fs, 'readFileSync');
    afterwards(() => mock.restoreAll());
    const { tables } = await run(
      { 'a.xlsx': named('A', 'B') },
      { input: 'a.xlsx', sheet: 'A' },
      { input: '*.xlsx', sheet: 'B' },
    );
    assert.deepEqual(tables, { A: { n: 0 }, B: { n: 1 } });
    assert.equal(reads.mock.calls.filter((call) => String(call.arguments[0]).endsWith('a.xlsx')).length, 1);
  });
});
