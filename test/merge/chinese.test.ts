import assert from 'node:assert/strict';
import { Folder } from '../support/folder.js';
import { bookOf } from '../support/repository.js';

/** The Latin words in a text, apart from the names of files, flags, codes and cells. */
const wordsIn = (text: string) =>
  text.replaceAll(/\w\.xlsx|--prefer \w+|merge-conflict/g, '').match(/[A-Za-z]{2,}/g) ?? [];

describe('a merge conflict with --lang zh', () => {
  const conflicting = () =>
    new Folder({
      'b.xlsx': bookOf([
        [1, '剑', 10],
        [2, '盾', 20],
      ]),
      'o.xlsx': bookOf([[1, '剑', null]]),
      't.xlsx': bookOf([
        [1, '剑', 12],
        [2, '盾', 21],
      ]),
    });
  const merge = (folder: Folder, ...flags: string[]) =>
    folder.run('merge', 'b.xlsx', 'o.xlsx', 't.xlsx', '--lang', 'zh', ...flags);

  it('is reported in Chinese only', async () => {
    const { status, stdout } = await merge(conflicting());
    assert.equal(status, 1);
    assert.match(stdout, /双方都修改了此单元格。原版：10，本地：空，对方：12/);
    assert.match(stdout, /行 2 被一方修改、被另一方删除。原版：20，本地：已删除，对方：21/);
    assert.deepEqual(wordsIn(stdout), []);
  });

  it('is settled in Chinese only, and names each dropped value once', async () => {
    const { status, stdout } = await merge(conflicting(), '--prefer', 'ours');
    assert.equal(status, 0);
    assert.match(stdout, /已采用本地的版本。/);
    assert.deepEqual(stdout.match(/\b(12|21)\b/g), ['12', '21']);
    assert.deepEqual(wordsIn(stdout), []);
  });

  it("leaves a designer's English as it is", async () => {
    const [b, o, t] = ['Salt', 'Salt and Pepper', 'empty'].map((name) => bookOf([[1, name, 10]]));
    const { stdout } = await merge(new Folder({ 'b.xlsx': b!, 'o.xlsx': o!, 't.xlsx': t! }));
    assert.match(stdout, /本地："Salt and Pepper"，对方："empty"/);
  });
});
