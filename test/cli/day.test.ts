import assert from 'node:assert/strict';
import fs from 'node:fs';
import { mapOf, table } from '../support/convert.js';
import { CLI, eventually, Folder } from '../support/folder.js';
import { drops, game, items, ITEMS_TASK, priced, shop } from '../support/game.js';
import { workbook } from '../support/workbook.js';

const manyBad = () =>
  items([1, 'Sword', 1], [2, 'Shield', 2], ...Array.from({ length: 60 }, (_, i) => [i + 3, 'x', `bad ${i}`]));

describe('the terminal', () => {
  it("shows a cause once, this save's first, and older ones in a line for each table", async () => {
    const folder = game();
    folder.write('design/items.xlsx', manyBad());
    const { child } = folder.spawn(['--lang', 'en']);
    let text = '';
    child.stdout.on('data', (more) => (text += more));
    const printed = async (end: RegExp) => {
      await eventually(() => end.test(text));
      const lines = text.trim().split('\n');
      text = '';
      return lines;
    };
    const first = await printed(/Watching/);
    assert.deepEqual(
      [
        first.filter((line) => line.startsWith('error')).length,
        first.some((line) => /Also in 59 cells: C5, C6, .* and 39 more/.test(line)),
      ],
      [1, true],
    );
    folder.save('design/drops.xlsx', drops(['slime', 'sword']));
    const second = await printed(/✗.*\n/);
    assert.match(second[0]!, /^error {2}design\/drops.xlsx › Drops!B2/);
    assert.equal(second.at(-2), 'earlier  items  60 errors  design/items.xlsx › Items!C4');
    folder.save('design/tuning.xlsx', workbook({ Tuning: [['hp', 1]] }));
    assert.equal((await printed(/✗.*\n/)).length, 5);
    assert.equal((await folder.once()).diagnostics.length, 61);
  });

  it('says once that a record was just deleted, with the cells that use it', async () => {
    const folder = game();
    folder.write('design/drops.xlsx', drops(['slime', 2], ['bat', 2]));
    await folder.once();
    folder.write('design/items.xlsx', items([1, 'Sword', 10]));
    const { stdout } = await folder.run('--once', '--lang', 'en');
    assert.match(
      stdout,
      /^error .*B2 {2}2 \(Shield\) was just deleted from items, .*\n +Also in 1 cell: B3\n.*\n(held|failed)/,
    );
    assert.doesNotMatch(stdout, /Did you mean|warning {2}/);
  });

  it('gives its help and its usage errors in the language that --lang names', async () => {
    const run = (...args: string[]) => shop().exec(process.execPath, [CLI, ...args]);
    assert.match((await run('--lang', 'zh', '--help')).stdout, /^用法：[^]*--once +导表一次后退出/);
    assert.match((await run('merge', '--help', '--lang=zh')).stdout, /双方共同的基础版本/);
    assert.match((await run('--lang', 'en', '--help')).stdout, /^Usage:[^]*--once +build and exit/);
    assert.match((await run('diff', '--lang', 'zh')).stderr, /^错误：缺少必需的参数.*'old'/);
  });

  it('writes a Markdown report in the language that --lang names', async () => {
    const folder = shop();
    folder.write('design/items.xlsx', priced('ten'));
    await folder.exec(process.execPath, [CLI, '--once', '--lang', 'zh', '--report', 'report.md']);
    assert.match(folder.text('report.md'), /^## xlsx2json: 失败\n[^]*\| 级别 \| 位置 \|/);
  });

  it('speaks the language of the system, and leaves what programs read in English', async () => {
    const folder = shop();
    folder.write('design/items.xlsx', priced('is not ten'));
    const run = async (...args: string[]) =>
      (await folder.exec(process.execPath, [CLI, '--once', ...args], { LC_ALL: 'zh_CN.UTF-8' })).stdout;
    assert.match(
      await run(),
      /^错误 .*"is not ten" 不是整数（price 列，记录 1）\n +请填写 0 到 99999 之间的整数。规则位于 xlsx2json.config.json。\n失败 .*未写入。\n✗ 1 个错误，失败 1，用时/,
    );
    assert.deepEqual(
      [await run('--lang', 'en'), await run('--json'), await run('--json', '--lang', 'zh')].map((text) =>
        text.includes('整数'),
      ),
      [false, false, true],
    );
  });
});

describe('a message', () => {
  it('about a renamed column points at its header, and names the file that has the rule', async () => {
    const folder = shop({}, { schema: 'items.schema.json' });
    folder.write(
      'items.schema.json',
      mapOf({ id: {}, name: {}, price: { $ref: 'common.json' } }, { required: ['price'] }),
    );
    folder.write('common.json', { type: 'integer', minimum: 0 });
    folder.write(
      'design/items.xlsx',
      workbook({
        Items: [
          ['id', 'name', 'cost'],
          [1, 'a', 1],
          [2, 'b', 2],
        ],
      }),
    );
    assert.deepEqual(
      (await folder.once()).diagnostics.map(({ cell, message }) => `${cell} ${message}`),
      ['C1 The required column price is missing, and cost is not in the schema'],
    );
    folder.write('design/items.xlsx', priced(-1));
    assert.match((await folder.once()).diagnostics[0]!.hint!, /The rule is in common\.json\.$/);
  });

  it('warns of a word among the numbers of a column that the schema does not name', async () => {
    const rows = [
      ['id', 'price', 'weight'],
      [1, 1, 5],
      [2, 2, 'heavy'],
      [3, 3, 7],
      [4, 4, 8],
    ];
    assert.deepEqual((await table(rows, { key: 'id', schema: ITEMS_TASK.schema })).codes, ['C3 mixed-column']);
  });
});

describe('for designers', () => {
  it('--open shows the page in the browser', async function () {
    if (process.platform === 'win32') this.skip();
    const folder = shop();
    fs.writeFileSync(folder.path('browser'), '#!/bin/sh\necho "$1" > opened\n', { mode: 0o755 });
    folder.write('env.cjs', `process.env.BROWSER = ${JSON.stringify(folder.path('browser'))};`);
    const { url } = await folder.daemonWith(['--require', './env.cjs'], '--open', '--serve', '0');
    await eventually(() => folder.has('opened') && folder.text('opened') === `${url}/\n`);
  });

  it('init offers launchers, and writes them when asked', async () => {
    const folder = new Folder({ 'design/items.xlsx': priced(10) });
    assert.match((await folder.run('init')).stdout, /init --launchers/);
    await folder.run('init', '--launchers');
    for (const name of ['Watch data.cmd', 'Watch data.command'])
      assert.match(folder.text(name), /npx --no-install xlsx2json --open/);
  });
});
