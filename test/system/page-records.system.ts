import assert from 'node:assert/strict';
import axe from 'axe-core';
import type { Browser } from 'playwright-core';
import { afterwards } from '../support/cleanup.js';
import { Folder } from '../support/folder.js';
import { CONFIG, drops, game, items } from '../support/game.js';
import { book, costs, lubanProject } from '../support/luban-project.js';
import { workbook } from '../support/workbook.js';
import { launchChromium } from './chromium.js';

describe("the page's records and notices in Chromium", () => {
  let browser: Browser;
  before(async () => (browser = await launchChromium()));
  after(() => browser.close());

  async function visit(folder: Folder, hash = '', locale = 'en-US', colorScheme: 'light' | 'dark' = 'light') {
    const daemon = await folder.daemon('--serve', '0');
    const page = await browser.newPage({ viewport: { width: 683, height: 720 }, locale, colorScheme });
    afterwards(() => page.close());
    await page.goto(daemon.url + hash);
    const sees = (selector: string, text: string | RegExp) =>
      page.locator(selector, { hasText: text }).first().waitFor();
    const isAccessible = async () => {
      await page.evaluate(axe.source);
      assert.deepEqual(await page.evaluate('axe.run().then((found) => found.violations.map(({ id }) => id))'), []);
    };
    return { page, sees, isAccessible };
  }

  it('follows links in both directions by keyboard, and shows markup as text', async () => {
    const folder = game();
    const markup = '<img src=x>';
    folder.write('design/items.xlsx', items([1, 'Sword', 10], [2, markup, 20], [30, 'Bow', 5]));
    const { page, sees, isAccessible } = await visit(folder, '#/record/drops/bat');
    await page.locator('.record-fields a').press('Enter');
    await sees('.record-title', `items › 2 ${markup}`);
    await sees('p.record-place', 'design/items.xlsx › Items › row 3');
    assert.equal(await page.locator('img').count(), 0);
    await isAccessible();
    await page.locator('.record-users a', { hasText: 'drops › bat' }).press('Enter');
    await sees('.record-title', 'drops › bat');
    await page.evaluate("location.hash = '#/record/items/30'");
    await sees('.record-users', 'No other record uses 30.');
  });

  it('says what is known where no links are declared, and is not "All good" with a warning', async () => {
    const folder = new Folder({
      'items.xlsx': items([1010, 'Sword', 10]),
      'drops.xlsx': drops(['bat', 1010]),
      [CONFIG]: { tasks: [{ input: '*.xlsx', layout: 'table', key: 'id', output: 'build/{book}.json' }] },
    });
    const { page, sees } = await visit(folder, '#/record/items/1010');
    await sees('.record-users', /No links to items are declared.*drops › bat.*row 2/);
    folder.save(
      'items.xlsx',
      workbook({
        Items: [
          ['id', 'name', 'price'],
          [1010, 'Sword', 10, 'stray'],
        ],
      }),
    );
    await sees('#status', /^1 warning$/);
    assert.equal(await page.title(), '1 warning · xlsx2json');
  });

  it("shows a Luban project's captions, enum names and changed layout", async () => {
    const folder = lubanProject({
      'Datas/#Shop.xlsx': book(
        '##var¦id¦cost¦grade',
        '##type¦int¦item.Cost¦item.Quality',
        '##¦编号¦花费¦品质',
        '¦1¦200:3¦金',
      ),
    });
    const { page, sees, isAccessible } = await visit(folder, '#find=gold', 'zh-CN', 'dark');
    await sees('.hits li', /grade 品质: 金 \(GOLD\).*第 4 行/);
    await isAccessible();
    await page.evaluate("location.hash = ''");
    folder.save('Luban/Datas/__beans__.xlsx', costs('id¦int', 'count¦float'));
    await sees('#notices > .problem', 'tbshop.bytes');
    await sees('#status', '游戏代码需要更新');
    await isAccessible();
  });
});
