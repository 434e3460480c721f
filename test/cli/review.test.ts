import assert from 'node:assert/strict';
import fs from 'node:fs';
import { CLI, Folder, itWithGit } from '../support/folder.js';
import { CONFIG, drops, FAN_OUT, game, items, ITEMS_TASK, priced } from '../support/game.js';
import { date, workbook } from '../support/workbook.js';

async function committed(folder: Folder) {
  const { git } = folder;
  await git('init', '-q');
  await git('add', '.');
  await git('commit', '-qm', 'first');
  return git;
}

const changesOf = (stdout: string) =>
  JSON.parse(stdout).outputs.flatMap(({ table, changes }) => changes.map(({ op, path }) => `${table} ${op} ${path}`));

describe('xlsx2json diff', () => {
  it('compares two workbooks by how their sheets look, and writes nothing', async () => {
    const folder = new Folder({
      'old.xlsx': priced(10),
      'new.xlsx': items([3, 'Axe', 5], [1, 'Sword', 12], [2, 'Shield', 20]),
    });
    const before = folder.snapshot();
    assert.deepEqual(await folder.run('diff', 'old.xlsx', 'new.xlsx'), {
      status: 0,
      stderr: '',
      stdout:
        'Items  1 added, 1 changed\n  ~ 1.price 10 → 12  new.xlsx › Items!C3\n  + 3 {"id":3,"name":"Axe","price":5}  new.xlsx › Items!A2\n',
    });
    assert.equal((await folder.run('diff', 'old.xlsx', 'old.xlsx')).stdout, 'No changes.\n');
    assert.deepEqual(folder.snapshot(), before);
  });

  it('compares a .csv with a workbook, either way round, with a config and without', async () => {
    for (const folder of [game(), new Folder()]) {
      folder.write('design/items.xlsx', priced(10));
      folder.write('export.csv', 'id,name,price\n1,Sword,12\n2,Shield,20\n');
      for (const files of [
        ['export.csv', 'design/items.xlsx'],
        ['design/items.xlsx', 'export.csv'],
      ])
        assert.match(
          changesOf((await folder.run('diff', ...files, '--json')).stdout).join(),
          /^items change 1\.price$/i,
        );
    }
  });

  itWithGit('exits with 1 on a link that a build would refuse', async () => {
    const folder = game();
    await committed(folder);
    folder.write('new.xlsx', drops([1, 777]));
    assert.equal((await folder.run('diff', 'design/drops.xlsx', 'new.xlsx')).status, 1);
    folder.rename('new.xlsx', 'design/drops.xlsx');
    assert.equal((await folder.run('diff', 'HEAD')).status, 1);
  });

  itWithGit('follows a submodule and a link, and refuses a workbook that git does not keep', async () => {
    const tasks = ['design', 'linked', 'ignored'].map((name) => ({
      ...ITEMS_TASK,
      input: `${name}/items.xlsx`,
      output: `${name}.json`,
    }));
    const folder = new Folder({
      'design/items.xlsx': priced(10),
      'ignored/items.xlsx': priced(10),
      '.gitignore': 'ignored',
      [CONFIG]: { tasks },
    });
    fs.symlinkSync('design', folder.path('linked'), 'junction');
    for (const args of [
      ['init', '-q'],
      ['add', '.'],
      ['commit', '-qm', 'first'],
    ])
      await folder.git('-C', 'design', ...args);
    await folder.git('init', '-q');
    await folder.git('submodule', 'add', './design', 'design');
    await committed(folder);
    folder.write('design/items.xlsx', priced(11));
    const { status, stdout } = await folder.run('diff', 'HEAD', '--json');
    assert.deepEqual(changesOf(stdout), ['design change 1.price', 'linked change 1.price']);
    assert.deepEqual(
      [status, JSON.parse(stdout).diagnostics.map(({ code, table }) => `${code} ${table}`)],
      [1, ['git-failed ignored']],
    );
  });

  it("reads them by the config's task, if one of them is an input", async () => {
    const folder = game();
    folder.write('old.xlsx', items([1, 'Sword', '10'], [2, 'Shield', 21]));
    assert.deepEqual(changesOf((await folder.run('diff', 'old.xlsx', 'design/items.xlsx', '--json')).stdout), [
      'items change 2.price',
    ]);
  });

  it('shows sheets that came and went', async () => {
    const folder = new Folder({ 'old.xlsx': workbook({ A: [['x', 1]] }), 'new.xlsx': workbook({ B: [['y', 1]] }) });
    assert.deepEqual(changesOf((await folder.run('diff', 'old.xlsx', 'new.xlsx', '--json')).stdout), [
      'B add y',
      'A remove x',
    ]);
  });

  itWithGit('compares the whole project with a revision, from a folder inside the repository', async () => {
    const folder = new Folder({
      [`game/${CONFIG}`]: FAN_OUT,
      'game/design/道具.xlsx': workbook({ A: [['x', 1]] }),
      'game/design/gone.xlsx': workbook({ B: [['y', 1]] }),
    });
    await committed(folder);
    folder.write('game/design/道具.xlsx', workbook({ A: [['x', 2]] }));
    folder.write('game/design/new.xlsx', workbook({ C: [['z', 1]] }));
    folder.remove('game/design/gone.xlsx');
    const before = folder.snapshot('game');
    const { stdout } = await folder.run('diff', 'HEAD', '--json', '-c', `game/${CONFIG}`);
    assert.deepEqual([changesOf(stdout), folder.snapshot('game')], [['C add z', 'A change x', 'B remove y'], before]);
  });

  itWithGit('says what is wrong with a revision or a file', async () => {
    const folder = game();
    await committed(folder);
    const [revision, file] = [
      await folder.run('diff', 'nope'),
      await folder.run('diff', 'nope.xlsx', 'design/items.xlsx'),
    ];
    assert.deepEqual([revision.status, /"nope" is not a git revision/.test(revision.stderr)], [2, true]);
    assert.deepEqual([file.status, /nope\.xlsx +The file does not exist/.test(file.stderr)], [1, true]);
  });
});

describe('xlsx2json textconv', () => {
  it('prints a line for each row', async () => {
    const folder = new Folder({
      'a.xlsx': workbook({ S: [['a\nb', null, 1, '1'], [], [true, date(46_082), { error: '#N/A' }]] }),
    });
    assert.equal(
      (await folder.run('textconv', 'a.xlsx')).stdout,
      'S | A: "a\\nb" | C: 1 | D: "1"\nS | A: TRUE | B: 2026-03-01 | C: #N/A\n',
    );
  });

  itWithGit('lets git diff and git log -p show changed rows, even past a broken version', async () => {
    const folder = new Folder({ '.gitattributes': '*.xlsx diff=xlsx2json\n', 'a.xlsx': 'broken' });
    const git = await committed(folder);
    await git('config', 'diff.xlsx2json.textconv', `"${process.execPath}" "${CLI}" textconv`);
    folder.write('a.xlsx', drops(['slime', 1], ['bat', 2]));
    await git('commit', '-qam', 'second');
    folder.write('a.xlsx', drops(['rat', 3], ['slime', 1], ['bat', 2]));
    assert.deepEqual(
      (await git('diff')).split('\n').filter((line) => /^[+-]D/.test(line)),
      ['+Drops | A: "rat" | B: 3'],
    );
    assert.match(await git('log', '-p'), /\+Drops \| A: "bat" \| B: 2[^]*\+\(The file is not a workbook/);
  });
});
