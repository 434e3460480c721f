import assert from 'node:assert/strict';
import iconv from 'iconv-lite';
import { loadBook } from '../../src/merge/inputs.js';
import { findLostValues } from '../../src/merge/lost-values.js';
import { three } from '../../src/merge/model.js';
import { Folder, itWithGit } from '../support/folder.js';
import { CONFIG } from '../support/game.js';
import { merged } from '../support/merging.js';
import { bookOf, Repository } from '../support/repository.js';
import type { Rows } from '../support/workbook.js';

const [SWORD, BOW] = [
  [1, 'Sword', 10],
  [2, 'Bow', 20],
];
const BASE = [SWORD, BOW];
const priced = (sword: number, bow: number): Rows => [
  [1, 'Sword', sword],
  [2, 'Bow', bow],
];

async function stopped(onMain: Rows, onSide: Rows, command = ['merge', 'side']) {
  const repository = await new Repository().setUp();
  await repository.diverge(BASE, onMain, onSide);
  const { status, stdout } = await repository.attempt(...command);
  assert.equal(status, 1);
  return { repository, said: stdout };
}

describe('xlsx2json resolve', () => {
  itWithGit('is named by the driver, shows each conflict by branch and author, and adds the result', async () => {
    const { repository, said } = await stopped(priced(11, 21), priced(12, 22));
    assert.match(said, /run: npx xlsx2json resolve items\.xlsx\n/);
    const { status, stdout } = await repository.resolve('x\n1\n2\n');
    assert.match(
      stdout,
      /1\/2 {2}S!C2 {2}Both sides have changed the column price of the record 1\n +before: 10\n +main \(Ann\): 11\n +side \(Bo\): 12\n/,
    );
    assert.deepEqual([status, repository.rows], [0, priced(11, 22)]);
    assert.equal(await repository.git('status', '--short'), 'M  items.xlsx\n');
  });

  itWithGit('names the sides rightly in a rebase, and takes --prefer', async () => {
    const { repository } = await stopped(priced(11, 20), priced(12, 22), ['rebase', 'side']);
    const { stdout } = await repository.resolve('', 'items.xlsx', '--prefer', 'theirs');
    assert.match(stdout, /"ours" is side \(Bo\), and "theirs" is main \(Ann\)/);
    assert.deepEqual(repository.rows, priced(11, 22));
  });

  itWithGit('keeps both records of one new id, and says where the old id is still used', async () => {
    const { repository } = await stopped(
      [...BASE, [3, 'Axe', 30], [4, 'Club', 40]],
      [...BASE, [3, 'Wand', 50], [9, 'Orb', 3]],
    );
    const { status, stdout } = await repository.resolve('4\n');
    assert.match(
      stdout,
      /1\/1 .*added the record 3\n[^]*\[4\] Keep both, and give the record of side \(Bo\) the id 5\n[^]*its old id in S!C5/,
    );
    assert.deepEqual(
      [status, repository.rows.slice(2).map(String).toSorted()],
      [0, ['3,Axe,30', '4,Club,40', '5,Wand,50', '9,Orb,3']],
    );
  });

  itWithGit('drops the saved result of a formula that reads a renumbered id', async () => {
    const { repository } = await stopped(
      [...BASE, [3, 'Axe', 30]],
      [...BASE, [3, 'Wand', { formula: 'A4*100', v: 300 }]],
    );
    assert.match((await repository.resolve('4\n')).stdout, /1 formula lost the saved result/);
    assert.doesNotMatch(String(repository.rows), /300/);
  });

  itWithGit('changes nothing when the person stops, and keeps what they edited by hand', async () => {
    const { repository } = await stopped(priced(11, 21), priced(12, 22));
    assert.deepEqual([(await repository.resolve('2\n')).status, repository.rows], [1, priced(11, 21)]);
    assert.match(await repository.git('status', '--short'), /^UU/);
    repository.write('items.xlsx', bookOf([...priced(12, 21), [3, 'Axe', 30]]));
    assert.match((await repository.resolve('2\n')).stdout, /edited after git stopped/);
    assert.deepEqual(repository.rows, [...priced(12, 22), [3, 'Axe', 30]]);
    assert.equal((await repository.resolve('', 'items.xlsx')).status, 2);
  });
});

describe('xlsx2json resolve, after other git commands', () => {
  itWithGit('does not take their checked-out workbook for an edit of ours', async () => {
    const { repository } = await stopped(priced(11, 21), priced(12, 20));
    await repository.git('checkout', '--theirs', 'items.xlsx');
    await repository.resolve('2\n');
    assert.deepEqual(repository.rows, priced(12, 21));
  });

  itWithGit('does not give the values of a revert to the author of the reverted commit', async () => {
    const repository = await new Repository().setUp();
    for (const price of [10, 11, 12]) await repository.commit(priced(price, 20));
    await repository.attempt('revert', 'HEAD~');
    assert.match((await repository.resolve('2\n')).stdout, /the revert of main~1 \(Kim\): 10\n/);
  });
});

describe('the merge, as a driver', () => {
  itWithGit("finds the config from the workbook's folder, and applies its limits", async () => {
    const task = { input: 'items.xlsx', layout: 'table', key: 'name' };
    const repository = await new Repository('tools/items.xlsx', {
      [`tools/${CONFIG}`]: { tasks: [task], limits: { cells: 5 } },
    }).setUp();
    await repository.diverge(BASE, priced(11, 20), priced(10, 22));
    assert.match((await repository.attempt('merge', 'side')).stdout, /limit/);
  });

  itWithGit('reads and writes the pointers of Git LFS through its filter', async () => {
    // Like Git LFS, this filter keeps the files elsewhere and gives git a pointer to each.
    const filter = `const fs = require('fs'), given = fs.readFileSync(0), head = 'version https://git-lfs.github.com/spec/v1\\noid sha256:';
      const hash = require('crypto').createHash('sha256').update(given).digest('hex'), isPointer = given.toString().startsWith(head);
      if (process.argv[2] === 'smudge') process.stdout.write(fs.readFileSync('.git/' + given.toString().slice(head.length).trim()));
      else if (isPointer) process.stdout.write(given);
      else fs.writeFileSync('.git/' + hash, given), console.log(head + hash);`;
    const repository = await new Repository('items.xlsx', {
      'filter.cjs': filter,
      '.gitattributes': '*.xlsx filter=big merge=xlsx2json\n',
    }).setUp();
    for (const way of ['clean', 'smudge'])
      await repository.git('config', `filter.big.${way}`, `"${process.execPath}" filter.cjs ${way}`);
    await repository.diverge(BASE, priced(11, 20), priced(10, 22));
    await repository.git('merge', 'side', '-m', 'merge');
    assert.deepEqual(repository.rows, priced(11, 22));
    assert.match(await repository.git('show', 'HEAD:items.xlsx'), /^version https:\/\/git-lfs/);
  });

  itWithGit('stops a criss-cross merge whose sides have settled a cell differently', async () => {
    const repository = await new Repository().setUp();
    await repository.diverge(BASE, priced(11, 20), priced(12, 20));
    await repository.git('tag', 'first');
    await repository.attempt('merge', 'side');
    await repository.commit(priced(11, 21));
    await repository.git('checkout', 'side');
    await repository.attempt('merge', 'first');
    await repository.commit(priced(12, 20));
    assert.equal((await repository.attempt('merge', 'main', '-m', 'merge')).status, 1);
  });
});

describe("a merge's last checks", () => {
  it('count the values that a result lacks, however it was made', () => {
    const pagesOf = (rows: Rows) => loadBook(bookOf(rows), 'book', undefined).pages;
    const rows = { base: BASE, ours: [SWORD], theirs: [[1, 'Sword', 20], BOW, [3, 'Axe', 10]] };
    const lostIn = (result: Rows) =>
      findLostValues(
        three((side) => pagesOf(rows[side])),
        pagesOf(result),
      ).map(({ side, row, cell }) => `${side} ${row} ${cell.value}`);
    assert.deepEqual(
      lostIn([
        [1, 'Sword', 20],
        [3, 'Axe', 10],
      ]),
      [],
    );
    assert.deepEqual(lostIn([[1, 'Sword', 20]]), ['theirs 3 3', 'theirs 3 Axe', 'theirs 3 10']);
    assert.deepEqual(lostIn([SWORD, [3, 'Axe', 10]]), ['theirs 1 20']);
  });

  it('name every value that goes with a settled conflict', () => {
    const { findings } = merged(bookOf(BASE), bookOf([SWORD]), bookOf([SWORD, [2, 'Longbow', 77]]), 'ours');
    assert.match(findings.map(({ message }) => message).join('\n'), /"Longbow"[^]*77/);
  });

  it('refuse a result that does not read back', async () => {
    const text = (name: string, price: number) => `id,name,price\n1,${name},10\n2,黄金盾牌,${price}\n`;
    const folder = new Folder({
      'b.csv': iconv.encode(text('长剑', 20), 'gbk'),
      'o.csv': iconv.encode(text('长剑', 21), 'gbk'),
      't.csv': `\ufeff${text('검', 20)}`,
    });
    const { status, stdout } = await folder.run('merge', 'b.csv', 'o.csv', 't.csv', '--encoding', 'gbk');
    assert.deepEqual([status, /does not read back/.test(stdout)], [1, true]);
  });
});
