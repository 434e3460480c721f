import assert from 'node:assert/strict';
import fs from 'node:fs';
import { read, write } from 'xlsx';
import { CLI, codes, Folder, itWithGit } from '../support/folder.js';
import { CONFIG } from '../support/game.js';
import { sheetsOf } from '../support/merging.js';
import { workbook } from '../support/workbook.js';

const HEAD = ['id', 'code', 'price'];
const book = (...rows: any[][]) => workbook({ S: [HEAD, ...rows] });
const rowsOf = (folder: Folder, file: string) => sheetsOf(fs.readFileSync(folder.path(file))).S!.slice(1);

describe('the merge command', () => {
  for (const flags of ['', ' --path %P'])
    itWithGit(`merges two branches by the config's key, as git's driver${flags}`, async () => {
      const folder = new Folder({
        [CONFIG]: { tasks: [{ input: '道具.xlsx', layout: 'table', key: 'code', output: 'items.json' }] },
        '.gitattributes': '*.xlsx merge=xlsx2json\n',
      });
      const commit = async (...rows: any[][]) => {
        folder.write('道具.xlsx', book(...rows));
        await folder.git('add', '-A');
        await folder.git('commit', '-m', 'edit');
      };
      await folder.git('init', '-b', 'main');
      await folder.git('config', 'merge.xlsx2json.driver', `"${process.execPath}" "${CLI}" merge %O %A %B${flags}`);
      await commit([1, 'a', 10], [2, 'b', 20]);
      await folder.git('checkout', '-b', 'other');
      await commit([1, 'c', 30], [2, 'a', 10], [3, 'b', 20]);
      await folder.git('checkout', 'main');
      await commit([1, 'a', 11], [2, 'b', 20]);
      assert.match(await folder.git('merge', 'other', '-m', 'merge'), /~ a\.id 1 → 2 {2}道具\.xlsx › S!A3/);
      assert.deepEqual(rowsOf(folder, '道具.xlsx'), [
        [1, 'c', 30],
        [2, 'a', 11],
        [3, 'b', 20],
      ]);
    });

  it('writes nothing at a conflict, and with --out leaves ours alone', async () => {
    const folder = new Folder({
      'b.xlsx': book([1, 'a', 1]),
      'o.xlsx': book([1, 'a', 2]),
      't.xlsx': book([1, 'x', 3]),
    });
    const before = folder.snapshot();
    const { status, stdout } = await folder.run('merge', 'b.xlsx', 'o.xlsx', 't.xlsx');
    assert.equal(status, 1);
    assert.match(stdout, /o\.xlsx › S!C2 {2}The cell was changed twice: base 1, ours 2, theirs 3/);
    assert.deepEqual(folder.snapshot(), before);
    assert.equal(
      (await folder.run('merge', 'b.xlsx', 'o.xlsx', 't.xlsx', '--prefer', 'ours', '--out', 'm.xlsx')).status,
      0,
    );
    assert.deepEqual([rowsOf(folder, 'm.xlsx'), rowsOf(folder, 'o.xlsx')], [[[1, 'x', 2]], [[1, 'a', 2]]]);
  });

  it('lets no stale result reach the game', async () => {
    const of = (id: number, price: number) => book([1, 'a', price], [2, 'b', { formula: 'C2*2', v: 20 }], [id, 'c', 0]);
    const folder = new Folder({
      [CONFIG]: { tasks: [{ input: 'o.xlsx', layout: 'table', output: 'o.json' }] },
      base: of(3, 10),
      'o.xlsx': of(4, 10),
      theirs: of(3, 15),
    });
    assert.match((await folder.run('merge', 'base', 'o.xlsx', 'theirs')).stdout, /Open the workbook and save it once/);
    assert.match(codes(await folder.once()).join(), /formula/);
    assert.ok(!folder.has('o.json'));
  });

  it('merges a workbook that both sides have added', async () => {
    const folder = new Folder({
      'package.json': { name: 'game' },
      base: '',
      ours: book([1, 'a', 1]),
      theirs: book([1, 'a', 1], [2, 'b', 2]),
    });
    assert.equal((await folder.run('merge', 'base', 'ours', 'theirs')).status, 0);
    assert.deepEqual(rowsOf(folder, 'ours'), [
      [1, 'a', 1],
      [2, 'b', 2],
    ]);
  });

  it('refuses formats that it cannot write', async () => {
    for (const bookType of ['xls', 'xlsb', 'ods'] as const) {
      const folder = new Folder({ a: write(read(book([1, 'a', 1])), { type: 'buffer', bookType }) });
      const { status, stdout } = await folder.run('merge', 'a', 'a', 'a');
      assert.deepEqual([status, /Only \.xlsx, \.xlsm and \.csv can be merged/.test(stdout)], [1, true]);
    }
  });

  it('is offered by init, with the diff driver', async () => {
    const { stdout } = await new Folder({ 'a.xlsx': book([1, 'a', 1]) }).run('init');
    assert.match(stdout, /`xlsx2json init --git` sets up git to merge and compare workbooks/);
  });
});
