// Follows docs/walkthrough.md from top to bottom. Every sheet, edit, file, command and printed line comes from the page.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { delimiter, join } from 'node:path';
import * as SheetJS from 'xlsx';
import { Folder, itWithGit, REPO } from './support/folder.js';
import { installCommand, linkCommand } from './support/install.js';
import { sheetOf } from './support/markdown.js';
import { workbook } from './support/workbook.js';

const PAGE = fs.readFileSync(join(REPO, 'docs/walkthrough.md'), 'utf8');
const PACKAGE = JSON.parse(fs.readFileSync(join(REPO, 'package.json'), 'utf8'));
const AUTHOR = {
  GIT_AUTHOR_NAME: 't',
  GIT_AUTHOR_EMAIL: 't@example.com',
  GIT_COMMITTER_NAME: 't',
  GIT_COMMITTER_EMAIL: 't@example.com',
};

const withoutTimes = (text: string) => text.replaceAll(/ in [\d.]+ m?s$/gm, '');

/** Does what the page tells its reader to do. */
class Reader {
  folder = new Folder();
  readonly sheets = new Map<string, ReturnType<typeof sheetOf>>();

  /** Runs a command line. npx is replaced with what it does, which is to look in node_modules/.bin. */
  shell(command: string) {
    const PATH = this.folder.path('node_modules/.bin') + delimiter + process.env.PATH;
    return this.folder.exec('sh', ['-c', `${command.replace(/^npx /, '')} 2>&1`], { ...AUTHOR, PATH });
  }

  /** Packages are linked instead of downloaded, so that the test needs no network. */
  async setUp(command: string) {
    const tarball = `./${PACKAGE.name}-${PACKAGE.version}.tgz`;
    if (command === 'npm install' || command === `npm install --save-dev ${tarball}`) installCommand(this.folder);
    else if (command === 'npm install --save-dev tsx')
      linkCommand(this.folder, 'tsx', join(REPO, 'node_modules/tsx/dist/cli.mjs'));
    else {
      assert.doesNotMatch(command, /^npm install/);
      assert.equal((await this.shell(command)).status, 0, command);
    }
  }

  async runSession(session: string) {
    for (const [, command, printed] of session.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
      const { status, stdout } = await this.shell(command!);
      assert.equal(withoutTimes(stdout), withoutTimes(printed!), command);
      assert.equal(status, printed!.includes('✗') ? 1 : 0, command);
    }
  }

  saveSheet(file: string, sheet: ReturnType<typeof sheetOf>) {
    this.sheets.set(file, sheet);
    this.folder.write(file, workbook(Object.fromEntries([sheet])));
  }

  editCell(file: string, cell: string, value: number | null) {
    const sheet = this.sheets.get(file)!;
    const { r: row, c: column } = SheetJS.utils.decode_cell(cell);
    sheet[1].rows[row]![column] = value;
    this.saveSheet(file, sheet);
  }

  async clone() {
    const origin = this.folder;
    this.folder = new Folder();
    await this.folder.git('clone', origin.root, '.');
    assert.ok(this.folder.has('Watch data.cmd') && !this.folder.has('node_modules'));
  }

  async writeFile(file: string, content: string) {
    this.folder.write(file, content);
    for (const [, command] of content.matchAll(/- run: (npx .*)/g))
      assert.equal((await this.shell(command!)).status, 0, command);
  }
}

/** The page's ways of giving an instruction, each with what the reader does then. */
const INSTRUCTIONS: [RegExp, (reader: Reader, first: string, second: string, third: string) => unknown][] = [
  [/^`(\S+)`:\n\n((?:\|.*\n)+)/gm, (reader, file, table) => reader.saveSheet(file, sheetOf(table))],
  [/^`(\S+)`:\n\n```\w+\n([^]*?)^```/gm, (reader, file, content) => reader.writeFile(file, content)],
  [/In `(\S+)`, set (\w+) to `(\d+)`/g, (reader, file, cell, value) => reader.editCell(file, cell, Number(value))],
  [/In `(\S+)`, clear (\w+)/g, (reader, file, cell) => reader.editCell(file, cell, null)],
  [
    /now in `(\S+)`:\n\n```json\n([^]*?)^```/gm,
    (reader, file, json) => assert.deepEqual(reader.folder.json(file), JSON.parse(json)),
  ],
  [
    /^```sh\n([^]*?)^```/gm,
    async (reader, commands) => {
      for (const command of commands.trim().split('\n')) await reader.setUp(command);
    },
  ],
  [/^```console\n([^]*?)^```/gm, (reader, session) => reader.runSession(session)],
  [/clone the game's repository/g, (reader) => reader.clone()],
];

describe('the walk-through', () => {
  itWithGit('works from start to end, and prints what the page shows', async () => {
    const steps = INSTRUCTIONS.flatMap(([pattern, act]) => {
      const matches = [...PAGE.matchAll(pattern)];
      assert.notEqual(matches.length, 0, `the page has no instruction like ${String(pattern)}`);
      return matches.map((match) => ({ match, act }));
    }).toSorted((a, b) => a.match.index - b.match.index);
    const blockCount = PAGE.match(/^```\w/gm)!.length;
    assert.equal(steps.filter(({ match }) => match[0].includes('```')).length, blockCount, 'a code block is not run');

    const reader = new Reader();
    for (const { match, act } of steps) await act(reader, match[1] ?? '', match[2] ?? '', match[3] ?? '');
  });
});
