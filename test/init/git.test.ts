import assert from 'node:assert/strict';
import { dirname } from 'node:path';
import { CLI, Folder, itWithGit } from '../support/folder.js';
import { installCommand } from '../support/install.js';
import { bookOf, Repository } from '../support/repository.js';

const XLSX = '*.xlsx merge=xlsx2json diff=xlsx2json';
const XLSM = '*.xlsm merge=xlsx2json diff=xlsx2json';
const swordAndAxe = (sword: number, axe: number) => [
  [1, 'Sword', sword],
  [2, 'Axe', axe],
];
const BOOK = { 'items.xlsx': bookOf(swordAndAxe(1, 2)) };

async function clone(files: Record<string, string> = {}) {
  const folder = new Folder({ ...BOOK, ...files });
  await folder.git('init');
  return folder;
}
const initGit = (folder: Folder, ...args: string[]) => folder.must(process.execPath, CLI, 'init', '--git', ...args);

describe('init --git', () => {
  it('is mentioned once, by the run that writes the config', async () => {
    const folder = new Folder(BOOK);
    assert.equal((await folder.run('init')).stdout.match(/^.*\bgit\b.*$/gm)?.length, 1);
    assert.doesNotMatch((await folder.run('init')).stdout, /git/);
  });

  itWithGit('writes a config, the attributes and the settings, and changes nothing the second time', async () => {
    const folder = await clone();
    assert.match(await initGit(folder), /Wrote xlsx2json.config.ts[^]*Added 2 lines to .gitattributes/);
    assert.equal(folder.text('.gitattributes'), `${XLSX}\n${XLSM}\n`);
    assert.deepEqual((await folder.git('config', '--local', '--get-regexp', 'xlsx2json')).trim().split('\n'), [
      'merge.xlsx2json.driver npx --no-install xlsx2json merge %O %A %B --path %P',
      'merge.xlsx2json.recursive binary',
      'diff.xlsx2json.textconv npx --no-install xlsx2json textconv',
    ]);
    const before = folder.snapshot();
    assert.match(await initGit(folder), /^Git is already set up.*\n$/);
    assert.match(await initGit(folder, '--lang', 'zh'), /已设置好/);
    assert.deepEqual(folder.snapshot(), before);
  });

  itWithGit('keeps the lines of Git LFS and the line endings', async () => {
    const lines = `${XLSX}\r\n${XLSM}\r\n# 配置表\r\n*.xlsx filter=lfs diff=lfs merge=lfs -text`;
    const folder = await clone({ '.gitattributes': lines });
    await initGit(folder);
    assert.equal(folder.text('.gitattributes'), `${lines}\r\n${XLSX}\r\n`);
    const attributes = await folder.git('check-attr', 'filter', 'merge', 'diff', 'text', '--', 'items.xlsx');
    assert.deepEqual(attributes.match(/\w+$/gm), ['lfs', 'xlsx2json', 'xlsx2json', 'unset']);
  });

  itWithGit('leaves an existing config alone, even one that init could not add to', async () => {
    for (const config of ['export default { tasks: [] };', 'export { default } from "./other.js";']) {
      const folder = await clone({ 'xlsx2json.config.ts': config });
      assert.match(await initGit(folder), /^Added 2 lines/);
      assert.equal(folder.text('xlsx2json.config.ts'), config);
    }
  });

  itWithGit('names the workbooks for which another attributes file wins', async () => {
    const folder = await clone({ 'old/.gitattributes': '*.xlsx binary\n', 'old/a.xlsx': '' });
    assert.match(await initGit(folder), /different merge driver for 1 workbook, such as old\/a.xlsx/);
  });

  for (const project of ['.', "Ann's 100%A tools"])
    itWithGit(`makes git merge and compare workbooks, with the project in ${project}`, async () => {
      const repository = new Repository(`${project}/items.xlsx`, {
        '.gitattributes': '',
        '.gitignore': 'node_modules\n',
        // The command is linked into the project, so npx has nothing to download.
        '.npmrc': 'offline=true\n',
      });
      await repository.git('init', '-b', 'main');
      installCommand(repository, project);
      await repository.diverge(swordAndAxe(1, 2), swordAndAxe(10, 2), swordAndAxe(1, 20));
      await repository.must('sh', '-c', 'cd "$0" && exec "$@"', project, process.execPath, CLI, 'init', '--git');
      await repository.git('merge', 'side', '-m', 'merge');
      assert.deepEqual(repository.rows, swordAndAxe(10, 20));
      assert.match(await repository.git('diff', 'HEAD^'), /^\+.*Axe.*20/m);
    });

  itWithGit('writes nothing outside a repository, or without git', async () => {
    const folder = new Folder(BOOK);
    for (const [env, message] of [
      [{ GIT_CEILING_DIRECTORIES: dirname(folder.root) }, /must be run in a git repository/],
      [{ PATH: folder.root }, /needs git, which could not be run/],
    ] as const) {
      const { status, stdout, stderr } = await folder.exec(process.execPath, [CLI, 'init', '--git'], env);
      assert.equal(status, 2);
      assert.match(stdout + stderr, message);
      assert.deepEqual(Object.keys(folder.snapshot()), ['items.xlsx']);
    }
  });
});
