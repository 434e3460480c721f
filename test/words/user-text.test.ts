import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { cacheFolderOf } from '../../src/config/load.js';
import { listOf } from '../support/convert.js';
import { Folder } from '../support/folder.js';

const project = (csv: string, properties: object) =>
  new Folder({
    'food.csv': csv,
    'xlsx2json.config.json': {
      tasks: [{ input: 'food.csv', output: 'food.json', layout: 'table', schema: listOf(properties) }],
    },
  });

const inChinese = async (folder: Folder) => (await folder.run('--once', '--lang', 'zh')).stdout;

describe("The user's text in a Chinese message", () => {
  it('is unchanged as an allowed value, on the first run and on the next', async () => {
    const folder = project('id,spice\n1,Salt and Peper\n', { spice: { enum: ['Salt and Pepper', 'a list'] } });
    for (const output of [await inChinese(folder), await inChinese(folder)]) {
      assert.match(output, /"Salt and Peper" 不是允许的值（spice 列）/);
      assert.match(output, /是不是想写 "Salt and Pepper"？可选值：Salt and Pepper、a list。/);
    }
  });

  it('is unchanged in a warning that an English run has left in the cache', async () => {
    const folder = project('id,Salt and Peper\n1,2\n', { id: {}, 'Salt and Pepper': { type: 'integer' } });
    const english = await folder.run('--once', '--lang', 'en');
    assert.match(english.stdout, /The schema has no "Salt and Peper", and the sheet has no "Salt and Pepper"/);
    const cache = cacheFolderOf(folder.root);
    const file = readdirSync(cache).find((name) => name.endsWith('.cache'));
    assert.match(readFileSync(`${cache}/${file}`, 'utf8'), /convert\.misspeltColumn/);
    assert.match(await inChinese(folder), /schema 中没有 "Salt and Peper"，而工作表中没有 "Salt and Pepper"/);
  });
});
