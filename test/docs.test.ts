import assert from 'node:assert/strict';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { Ajv } from 'ajv';
import * as SheetJS from 'xlsx';
import { build } from '../src/library.js';
import { CODES } from '../src/model/diagnostic.js';
import { DEFAULT_LIMITS } from '../src/model/limits.js';
import { CLI, Folder, REPO } from './support/folder.js';
import { example, priced } from './support/game.js';
import { sheetOf } from './support/markdown.js';
import { workbook } from './support/workbook.js';

const PAGES = [
  'README.md',
  'README.zh.md',
  ...fs.readdirSync(join(REPO, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];
const read = (file: string) => fs.readFileSync(join(REPO, file), 'utf8');
const blocksIn = (text: string, language: string) =>
  [...text.matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'gm'))].map(([, code]) => code!);

describe('the manual', () => {
  for (const page of PAGES) {
    for (const section of read(page).split('<!-- example -->').slice(1)) {
      const [source = '', json = ''] = section.split(/^```json\n|^```\n(?!\n```json)/m);
      const sheets = source.match(/(^\|.*\n)+/gm)!.map(sheetOf);
      it(`has the right result for the sheet ${sheets[0]![0]} in ${page}`, async () => {
        const task = `{ input: 'design/items.xlsx', ...${blocksIn(source, 'js')[0] ?? '{}'}, name: 'it' }`;
        const folder = new Folder({
          'design/items.xlsx': workbook(Object.fromEntries(sheets)),
          'xlsx2json.config.cjs': `module.exports = { tasks: [${task}] }`,
        });
        const { report, tables } = await build(undefined, { cwd: folder.root });
        assert.deepEqual([report.diagnostics, tables.it], [[], JSON.parse(json)]);
      });
    }

    for (const [i, config] of blocksIn(read(page), 'ts')
      // The walk-through's config needs its own workbooks, so test/walkthrough.test.ts runs it.
      .filter((code) => code.includes('defineConfig(') && page !== 'docs/walkthrough.md')
      .entries()) {
      it(`has a config that builds: number ${i + 1} in ${page}`, async () => {
        const folder = new Folder({ 'xlsx2json.config.ts': config });
        const sheet = config.includes("'table'")
          ? [
              ['id', 'enemy'],
              [1, 'a'],
            ]
          : [['a', 1]];
        const book = workbook(
          config.includes("'Battle'") ? { Battle: [[1, 2]], Items: [['id'], [1]] } : { Items: sheet },
        );
        for (const [, input] of config.matchAll(/input: '(.*?)'/g)) folder.write(input!.replace('*', 'a'), book);
        for (const [, schema] of config.matchAll(/schema: '(.*?)'/g)) folder.write(schema!, {});
        assert.match(await folder.must(process.execPath, CLI, '--once'), /^written /);
      });
    }
  }

  for (const [page, heading, mistake] of [
    ['docs/schemas.md', 'Make a column required', { sheet: 'Items', origin: 'B3', value: '' }],
    ['docs/schemas.md', 'Link two tables', { sheet: 'Drops', origin: 'B3', value: 1009 }],
    ['docs/rules.md', 'Over several tables', { sheet: 'Shop', origin: 'B2', value: 50 }],
    ['docs/outputs.md', 'Outputs'],
    ['docs/outputs.md', 'Targets'],
  ] as const) {
    it(`shows the real results under "${heading}" in ${page}`, async () => {
      const section = read(page).split(`# ${heading}\n`)[1]!.split('\n## ')[0]!;
      const folder = new Folder();
      const bookOf = (name: string) => `design/${name.toLowerCase()}.xlsx`;
      for (const [name, grid] of section.match(/^\| \w+ \| A \|.*\n(\|.*\n)+/gm)!.map(sheetOf))
        folder.write(bookOf(name), workbook({ [name]: grid }));
      // The last file that the section shows is the output. The others are its config and schemas.
      const files = [...section.matchAll(/`([\w./]+)`:\n\n```\w+\n([^]*?)^```/gm)];
      const [, output, json] = files.pop()!;
      for (const [, path, text] of files) folder.write(path!, text!);
      await folder.must(process.execPath, CLI, '--once');
      assert.deepEqual(JSON.parse(fs.readFileSync(folder.path(output!), 'utf8')), JSON.parse(json!));
      if (!mistake) return;

      const { sheet, origin, value } = mistake;
      const book = SheetJS.read(fs.readFileSync(folder.path(bookOf(sheet))));
      SheetJS.utils.sheet_add_aoa(book.Sheets[sheet]!, [[value]], { origin });
      folder.write(bookOf(sheet), SheetJS.write(book, { type: 'buffer' }));
      assert.equal((await folder.run('--once')).stdout.replace(/.*\n$/, ''), blocksIn(section, 'text')[0]);
    });
  }

  it('has scripts that run', async () => {
    const folder = new Folder({
      'design/items.xlsx': priced(1),
      'task.json': [{ input: 'design/items.xlsx', sheet: 'Items', range: 'B2:C2' }],
      'library.mjs': blocksIn(read('docs/library.md'), 'js')[0]!,
      'moved.cjs': blocksIn(read('docs/from-xlsx-json.md'), 'js')[0]!,
      'node_modules/.keep': '',
    });
    fs.symlinkSync(REPO, folder.path('node_modules/xlsx2json-watch'), 'junction');
    assert.equal(await folder.must(process.execPath, 'library.mjs'), 'true Sword\nunchanged\n');
    assert.equal(await folder.must(process.execPath, 'moved.cjs'), '[ { Sword: 1 } ]\n');
  });

  it("shows in the README what the example game's saves really print", async () => {
    const folder = example();
    await folder.once();
    const book = SheetJS.read(fs.readFileSync(folder.path('examples/design/items.xlsx')));
    for (const [i, [origin, value]] of Object.entries({ I5: 150, E7: 'ten' }).entries()) {
      SheetJS.utils.sheet_add_aoa(book.Sheets.Items!, [[value]], { origin });
      folder.write('examples/design/items.xlsx', SheetJS.write(book, { type: 'buffer' }));
      assert.equal((await folder.run('--once')).stdout.replace(/.*\n$/, ''), blocksIn(read('README.md'), 'text')[i]);
    }
  });

  it('shows a report that fits its schema', () => {
    assert.ok(
      new Ajv().validate(
        JSON.parse(read('schemas/report.schema.json')),
        JSON.parse(blocksIn(read('docs/command.md'), 'json')[0]!),
      ),
    );
  });

  it('lists every diagnostic code, and no other', () => {
    const listed = [...read('docs/diagnostics.md').matchAll(/^\| `([\w-]+)`.*\|.+\|.+\|$/gm)].map(([, code]) => code!);
    assert.deepEqual(listed.toSorted(), CODES.toSorted());
  });

  it('lists every option, limit and flag', async () => {
    const { config, task } = JSON.parse(read('schemas/config.schema.json')).definitions;
    const options = Object.keys({ ...config.properties, ...task.properties }).filter((name) => name !== '$schema');
    assert.deepEqual(
      options.filter((name) => !read('docs/config.md').includes(`\`${name}\``)),
      [],
    );
    for (const [name, limit] of Object.entries(DEFAULT_LIMITS))
      assert.ok(read('docs/config.md').includes(`| \`${name}\` | ${limit.toLocaleString('en')} |`), name);
    const flags = (await new Folder().must(process.execPath, CLI, '--help')).match(/--[a-z-]+/g)!;
    assert.deepEqual(
      flags.filter((flag) => !read('docs/command.md').includes(flag)),
      [],
    );
  });

  it('has no link that leads nowhere', () => {
    for (const page of PAGES) {
      for (const [link, file, anchor] of read(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)) {
        const headings = read(file ? join(dirname(page), file) : page).match(/(?<=^#+ ).*/gm) ?? [];
        assert.ok(
          !anchor ||
            headings.some(
              (heading) =>
                heading
                  .toLowerCase()
                  .replace(/[^\p{L}\p{N} _-]/gu, '')
                  .replaceAll(' ', '-') === anchor,
            ),
          `${page}: ${link}`,
        );
      }
    }
  });
});
