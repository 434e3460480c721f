import assert from 'node:assert/strict';
import type { Browser } from 'playwright-core';
import { afterwards } from '../support/cleanup.js';
import { Folder } from '../support/folder.js';
import { CONFIG, items, shop } from '../support/game.js';
import { book, definitions, lubanProject } from '../support/luban-project.js';
import { assertAccessible } from './accessibility.js';
import { launchChromium } from './chromium.js';

describe("the page's tables, keyboard and layout in Chromium", () => {
  let browser: Browser;
  before(async () => (browser = await launchChromium()));
  after(() => browser.close());

  async function visit(folder: Folder, route: string, width = 1280) {
    const { url } = await folder.daemon('--serve', '0');
    const page = await browser.newPage({ viewport: { width, height: 720 }, locale: 'en-US' });
    afterwards(() => page.close());
    await page.goto(`${url}/${route}`);
    const sees = (selector: string, text: string | RegExp) =>
      page.locator(selector, { hasText: text }).first().waitFor();
    const press = async (...keys: string[]) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    const boxOf = async (selector: string) => (await page.locator(selector).first().boundingBox())!;
    return { page, sees, press, boxOf };
  }

  const manyTables = (count: number) =>
    new Folder({
      ...Object.fromEntries(
        Array.from({ length: count }, (_, i) => [
          `design/${i < 2 ? 'caves' : 'zone'}/t${i + 1}.csv`,
          'id,name,hp\nint,string,int\n1,Bat,5\n2,Rat,7\n',
        ]),
      ),
      [CONFIG]: { tasks: [{ input: 'design/**/*.csv', layout: 'table', key: true, output: 'build/{book}.json' }] },
    });

  it('scrolls through 100,000 rows, and keeps the place, the order and the focus through a save', async () => {
    const stock = (name: string) =>
      `id,name,price\n${Array.from({ length: 100_000 }, (_, i) => `${i},${name}${i},${i}`).join('\n')}`;
    const folder = shop({}, { input: 'design/items.csv' });
    folder.write('design/items.csv', stock('old'));
    const { page, sees, press, boxOf } = await visit(folder, '#table=items', 400);
    await sees('.position', '100,000 rows');
    await page.focus('.records');
    await press('ArrowRight', 'ArrowRight', 'Enter', 'Enter');
    await sees('.records:focus .active[aria-sort=descending]', 'price');
    await sees('tbody tr:first-child', 'old99999');
    await press('Control+ArrowDown', 'ArrowUp', 'ArrowLeft');
    await sees('.active', /^old1$/);
    assert.ok((await page.locator('tbody tr').count()) < 60);
    const place = await boxOf('.active');

    folder.save('design/items.csv', stock('new'));
    await sees('.records:focus .active', /^new1$/);
    assert.equal((await boxOf('.active')).y, place.y);
    await press('End');
    const [grid, header, key] = [await boxOf('.records'), await boxOf('thead'), await boxOf('tbody th')];
    assert.ok(Number(await page.evaluate('document.querySelector(".records").scrollLeft')) > 0);
    assert.deepEqual([Math.round(header.y - grid.y), Math.round(key.x - grid.x)], [1, 1]);

    await press('Enter');
    await page.waitForURL(/#\/record\/items\/1$/);
    await page.locator('.records').waitFor({ state: 'detached' });
    await page.goBack();
    await sees('.records:focus tr:has(.active)', /^1new1/);
    await page.fill('input[type=search]', 'NEW49999');
    await sees('tbody', /^49999new49999/);
  });

  it('shows captions, types and enum names, and filters by them', async () => {
    const rank =
      '<enum name="Rank"><var name="LOW" alias="普通" value="1"/><var name="HIGH" alias="史诗" value="2"/></enum>';
    const foe = `<bean name="Foe"><var name="id" type="int"/><var name="hp" type="int" comment="血量"/>
      <var name="rank" type="Rank"/></bean><table name="TbFoe" value="Foe" input="Foes.xlsx"/>`;
    const folder = lubanProject({
      'Defines/common.xml': definitions(rank + foe),
      'Datas/Foes.xlsx': book('##var¦id¦hp¦rank', '¦7¦50¦普通', '¦8¦900¦史诗'),
    });
    const { page, sees } = await visit(folder, '#table=TbFoe');
    await sees('thead th', /^血量 hpwhole number$/);
    await sees('tbody td', /^史诗$/);
    await sees('tbody tr:has(th[data-line="3"])', /^8900史诗.*Foes\.xlsx › S › row 3$/);
    const expected = {
      史诗: ['8'],
      'rank=low': ['7'],
      'rank=2': ['8'],
      'rank!=史诗': ['7'],
      '血量>100': ['8'],
      'rank>5': [],
    };
    for (const [query, keys] of Object.entries(expected)) {
      await page.fill('input[type=search]', query);
      assert.deepEqual(await page.locator('tbody th').allInnerTexts(), keys, query);
    }
  });

  it('is used by keyboard alone', async () => {
    const { page, sees, press } = await visit(manyTables(30), '#table=t1');
    await sees('tbody', 'Bat');
    await press('Tab', 'Enter', 'ArrowDown', 'ArrowDown', 'ArrowRight');
    await sees('.records:focus .active', 'Rat');
    // Backwards from the grid come the plot, the table's search, the content and the list of tables.
    await press('Shift+Tab', 'Shift+Tab', 'Shift+Tab', 'Shift+Tab');
    await sees('nav a:focus', /^t1$/);
    await press('ArrowDown', 'Enter');
    await sees('.title', /^t2/);
    await press('ArrowLeft', 'ArrowLeft');
    await sees('nav details:not([open]) summary:focus', 'caves');
    await press('/', 'a', '/');
    assert.equal(await page.inputValue('#find:focus'), 'a/');
    await page.focus('#filter');
    await press('Control+k', 'r', 'a', 't', 'Enter');
    await sees('main:focus .hits', 'Rat');
  });

  for (const width of [683, 400])
    it(`at ${width} px, starts with the content and folds 300 tables away`, async () => {
      const { page, sees, boxOf } = await visit(manyTables(300), '', width);
      await sees('#subtitle', '300 tables');
      assert.ok((await boxOf('main')).y < 120);
      assert.equal(await page.isVisible('nav'), false);
      await page.click('#menu');
      await page.click('nav a:has-text("t300")');
      await sees('tbody', 'Bat');
      assert.equal(await page.isVisible('nav'), false);
      assert.ok((await boxOf('.records')).y < 260);
    });

  for (const width of [1280, 400])
    it(`at ${width} px, every view passes axe-core in both themes`, async () => {
      const folder = shop();
      const { page, sees } = await visit(folder, '', width);
      await sees('#status', 'All good');
      folder.save('design/items.xlsx', items([1, 'Sword', 30], [2, 'Shield', 20]));
      await sees('.changes li', '30');
      await assertAccessible(page);
      folder.save('design/items.xlsx', items([1, 'Sword', 'ten'], [2, 'Shield', 20]));
      await sees('td.marked', 'ten');
      await assertAccessible(page);
      await page.fill('#find', 'sword');
      await sees('.hits', 'Sword');
      await assertAccessible(page);
      if (width < 900) await page.click('#menu');
      await assertAccessible(page);
      await page.click('nav a:has-text("items")');
      await page.selectOption('select[aria-label="Column to plot"]', '.price');
      await assertAccessible(page);
      await page.click('.records tbody th a');
      await page.locator('.records').waitFor({ state: 'detached' });
      await sees('main', 'Sword');
      await assertAccessible(page);
    });
});
