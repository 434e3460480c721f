import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Folder, REPO } from '../support/folder.js';

/** The working tree as a repository of its own, so that packing it neither needs a commit nor rebuilds dist/ here. */
async function copyOfRepository() {
  const copy = new Folder();
  const files = execFileSync('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    cwd: REPO,
    encoding: 'utf8',
  }).split('\0');
  for (const file of files.filter((name) => name && fs.existsSync(join(REPO, name))))
    copy.write(file, fs.readFileSync(join(REPO, file)));
  for (const args of [
    ['init', '-q'],
    ['add', '.'],
    ['commit', '-qm', 'all'],
  ])
    await copy.git(...args);
  return copy;
}

async function assertWorksFrom(source: string) {
  const project = new Folder({ 'package.json': { name: 'game', private: true } });
  await project.must('npm', 'install', '--save-dev', source);
  await project.must('npx', '--no-install', 'xlsx2json', 'init');
  await project.must('npx', '--no-install', 'xlsx2json', '--once');
  assert.ok(project.has('xlsx2json.config.ts'));
  assert.equal(project.json('build/Items.json')[1001].price, 10);
  assert.equal(
    await project.must(
      process.execPath,
      '-p',
      "typeof require('xlsx2json-watch').watch + typeof require('xlsx2json-watch/client').subscribe",
    ),
    'functionfunction\n',
  );
  assert.ok(
    ['page/index.html', 'page/main.js', 'worker.js', 'types/index.d.ts'].every((file) =>
      project.has(`node_modules/xlsx2json-watch/dist/${file}`),
    ),
  );
}

describe('installed elsewhere, the command runs with a .ts config', () => {
  it('from npm pack', async () => {
    const copy = await copyOfRepository();
    fs.symlinkSync(join(REPO, 'node_modules'), copy.path('node_modules'), 'junction');
    await copy.must('npm', 'pack');
    await assertWorksFrom(copy.path(fs.readdirSync(copy.root).find((name) => name.endsWith('.tgz'))!));
  });

  it('from a git URL', async () => assertWorksFrom(`git+${pathToFileURL((await copyOfRepository()).root).href}`));
});
