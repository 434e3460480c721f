import assert from 'node:assert/strict';
import { afterwards } from '../support/cleanup.js';
import { CLI, eventually } from '../support/folder.js';
import { Repository } from '../support/repository.js';

describe('xlsx2json resolve, in a terminal and with Git LFS', () => {
  it('settles two conflicts in different ways', async () => {
    const repository = await new Repository('items.xlsx', {
      '.gitattributes': '*.xlsx filter=lfs merge=xlsx2json -text\n',
    }).setUp();
    await repository.git('lfs', 'install', '--local');
    await repository.diverge(
      [[1, 'Sword', 10]],
      [
        [1, 'Sword', 11],
        [2, 'Bow', 20],
      ],
      [
        [1, 'Sword', 12],
        [2, 'Wand', 50],
      ],
    );
    assert.match((await repository.attempt('merge', 'side')).stdout, /changed twice[^]*xlsx2json resolve/);

    const tmux = (...args: string[]) => repository.exec('tmux', ['-S', repository.path('.git/tmux'), ...args]);
    afterwards(() => tmux('kill-server'));
    const shows = (text: string) => eventually(async () => (await tmux('capture-pane', '-p')).stdout.includes(text));
    await tmux(
      'new-session',
      '-d',
      '-x',
      '160',
      '-y',
      '60',
      `"${process.execPath}" "${CLI}" resolve; echo "exit $?"; cat`,
    );
    await shows('[2] Take the version of side (Bo)');
    await tmux('send-keys', '2', 'Enter');
    await shows('[3] Keep both, and give the record of main (Ann) the id 3');
    await tmux('send-keys', '3', 'Enter');
    await shows('exit 0');

    assert.deepEqual(repository.rows.map(String).toSorted(), ['1,Sword,12', '2,Wand,50', '3,Bow,20']);
    await repository.git('commit', '-m', 'merge');
    assert.match(await repository.git('show', 'HEAD:items.xlsx'), /^version https:\/\/git-lfs/);
  });
});
