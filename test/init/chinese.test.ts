import assert from 'node:assert/strict';
import { CLI, Folder } from '../support/folder.js';
import { workbook } from '../support/workbook.js';

/** What `init` prints in Chinese. It fails if two English words follow each other outside commands, cells and quotations. */
async function initInChinese(folder: Folder, ...flags: string[]) {
  const said = await folder.must(process.execPath, CLI, 'init', '--lang', 'zh', ...flags);
  const prose = said.replaceAll(/^ {2}\d+ +记录 .*|`[^`\n]*`|“[^”\n]*”/gm, '');
  assert.doesNotMatch(prose, /\b[A-Za-z]+,? [A-Za-z]+\b/);
  return said;
}

const items = (price: number) =>
  workbook({
    Item: [
      ['id', 'name', 'price'],
      ['int', 'string', 'int'],
      [1, '剑', price],
      [2, '盾', 20],
      [3, '弓', 30],
      [4, '斧', 40],
    ],
    草稿: [[1, 2, 3]],
  });

describe('xlsx2json init --lang zh', () => {
  it('describes its sample in Chinese', async () => {
    const said = await initInChinese(new Folder(), '--launchers');
    assert.match(said, /已生成一个示例：design\/game\.xlsx[^]*Items\.rarity 像是枚举[^]*即可启动/);
  });

  it('describes a project, and what it adds later, in Chinese', async () => {
    const folder = new Folder({ 'design/item.xlsx': items(10), 'design/broken.xlsx': 'PK' });
    assert.match(await initInChinese(folder), /未纳入导表：\n {2}1 张工作表是备注或演算草稿[^]*broken\.xlsx：/);
    assert.match(folder.text('xlsx2json.config.ts'), /broken\.xlsx', \/\/ Until this is fixed: [ -~]+\n/);
    assert.match(await initInChinese(folder), /没有需要添加的内容/);
    folder.write('more/gear.xlsx', items(11));
    assert.match(await initInChinese(folder), /已向 xlsx2json\.config\.ts 添加 1 个任务/);
  });

  it("compares another exporter's files in Chinese", async () => {
    const exported = ['剑', '盾', '弓', '斧'].map((name, i) => ({ id: i + 1, name, price: 10 * (i + 1) }));
    const said = await initInChinese(new Folder({ 'design/item.xlsx': items(12), 'res/item.json': exported }));
    assert.match(said, /res\/item\.json：文件中 \[0\]\.price 为 10，而 Item!C3 中为 12/);
  });
});
