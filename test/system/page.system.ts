import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { createServer } from 'vite';
import * as SheetJS from 'xlsx';
import xlsx2json from '../../src/vite.js';
import { afterwards } from '../support/cleanup.js';
import { Folder, REPO } from '../support/folder.js';
import { example, items, priced, shop } from '../support/game.js';
import { bilingual, swords } from '../support/languages.js';
import { workbook } from '../support/workbook.js';
import { launchChromium } from './chromium.js';

/** SCREENSHOTS=folder keeps pictures of the page; the READMEs have day-en.png and day-zh.png. */
const { SCREENSHOTS } = process.env;

function exampleGame() {
  const folder = example('dungeon');
  /** Changes cells of one of its workbooks, and saves it. */
  const edit = (name: string, cells: Record<string, string | number>) => {
    const file = `dungeon/examples/design/${name}.xlsx`;
    const book = SheetJS.read(fs.readFileSync(folder.path(file)));
    for (const [origin, value] of Object.entries(cells))
      SheetJS.utils.sheet_add_aoa(book.Sheets[book.SheetNames[0]!]!, [[value]], { origin });
    folder.save(file, SheetJS.write(book, { type: 'buffer' }));
  };
  return { folder, edit, serve: (port = '0') => folder.daemon('-c', 'dungeon/xlsx2json.config.ts', '--serve', port) };
}

describe('in Chromium', () => {
  let browser: Browser;
  before(async () => (browser = await launchChromium()));
  after(() => browser.close());

  async function visit(url: string, locale = 'en-US') {
    const page = await browser.newPage({
      viewport: { width: 1280, height: 720 },
      locale,
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    const faults: string[] = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on(
      'request',
      (request) => /^(data:|http:\/\/127\.0\.0\.1:)/.test(request.url()) || faults.push(request.url()),
    );
    afterwards(() => page.close());
    await page.goto(url);
    const shoot = (name: string) => SCREENSHOTS && page.screenshot({ path: join(SCREENSHOTS, `${name}.png`) });
    const sees = (selector: string, text: string | RegExp) =>
      page.locator(selector, { hasText: text }).first().waitFor();
    return { page, faults, shoot, sees };
  }

  async function vite(options: Parameters<typeof createServer>[0]) {
    const server = await createServer({ logLevel: 'silent', server: { host: '127.0.0.1', port: 0 }, ...options });
    afterwards(() => server.close());
    return (await server.listen()).resolvedUrls!.local[0]!;
  }

  it('the page marks the cell of a bad save, and shows the change when it is mended', async () => {
    const { edit, serve } = exampleGame();
    const { page, faults, shoot, sees } = await visit((await serve()).url);
    await sees('#status', 'All good');
    const goodIcon = await page.getAttribute('#icon', 'href');
    edit('items', { I5: 150, E3: 100 });
    await sees('.changes li', /1003\.stats\.atk\s*120 → 150\s*\+25%\s*Items!I5/);

    edit('items', { E7: 'ten', D6: '史师' });
    await sees('td.marked', 'ten');
    assert.deepEqual(
      await page
        .locator('.problem')
        .last()
        .locator('.sheet tr')
        .allInnerTexts()
        .then((rows) => rows.slice(0, 2).map((row) => row.trim().split(/\s+/))),
      [
        ['A', 'C', 'D', 'E', 'F', 'G'],
        ['1', 'id', 'blurb', 'rarity', 'price', 'tags', 'stack'],
      ],
    );
    assert.equal(await page.title(), '2 problems · xlsx2json');
    assert.notEqual(await page.getAttribute('#icon', 'href'), goodIcon);

    edit('items', { E7: 90, D6: 'epic' });
    await sees('.changes li', /1004\.price\s*80 → 90/);
    assert.deepEqual(
      [await page.locator('.problem').count(), await page.title(), faults],
      [0, 'All good · xlsx2json', []],
    );

    edit('items', { A12: 3003 });
    await sees('.problem', /3001 \(.+\) was just deleted from items/);
    await page.emulateMedia({ colorScheme: 'dark' });
    await shoot('held-dark');
  });

  const SAID = {
    en: {
      status: '61 problems',
      fresh: /"dragn" is not one of the allowed values/,
      like: /Also in 59 cells: D4, D5/,
      older: '60 errors',
    },
    zh: {
      status: '61 个问题',
      fresh: /"dragn" 不是允许的值/,
      like: /另有 59 个单元格同样如此：D4、D5/,
      older: '60 个错误',
    },
  };
  for (const [language, said] of Object.entries(SAID)) {
    it(`in ${language}, the page of 100 tables shows a new mistake above 60 older ones, and finds its way around`, async () => {
      const names =
        language === 'zh'
          ? ['木剑', '铁剑', '烈焰之刃', '猎弓']
          : ['Wooden Sword', 'Iron Sword', 'Flame Blade', 'Hunting Bow'];
      const head = [
        ['id', 'name', 'kind', 'hp', 'drop'],
        ['int', 'string', 'enum(beast|dragon|undead)', 'int(1..9999)', 'ref(items)'],
      ];
      const foes = (count: number, hp = (i: number): unknown => 40 + i * 15, kind = 'dragon') =>
        workbook({
          Foes: [
            ...head,
            ...Array.from({ length: count }, (_, i): any => [
              i + 1,
              `${language === 'zh' ? '怪物' : 'Foe '}${i + 1}`,
              i === 2 ? kind : 'beast',
              hp(i),
              1001 + (i % 4),
            ]),
          ],
        });
      const zones = ['caves', 'desert', 'forest'].flatMap((zone) =>
        Array.from({ length: 33 }, (_, i) => [`dungeon/design/${zone}/${zone}_encounters_${i + 1}.xlsx`, foes(8)]),
      );
      const folder = new Folder({
        ...Object.fromEntries(zones),
        'dungeon/design/items.xlsx': items(...names.map((name, i) => [1001 + i, name, [10, 120, 900, 150][i]])),
        'dungeon/c.json': {
          tasks: [{ input: 'design', layout: 'table', key: true, output: 'build/{folder}/{book}.json' }],
        },
      });
      const { page, faults, shoot, sees } = await visit(
        (await folder.daemon('-c', 'dungeon/c.json', '--serve', '0')).url,
        language === 'zh' ? 'zh-CN' : 'en-US',
      );
      await page.locator('#top.good').waitFor();
      folder.save(
        'dungeon/design/caves/caves_encounters_7.xlsx',
        foes(60, (i) => `${40 + i} hp`),
      );
      await sees('.problem', said.like);
      folder.save(
        'dungeon/design/desert/desert_encounters_2.xlsx',
        foes(8, (i) => (i === 4 ? 250 : 40 + i * 15)),
      );
      await sees('.changes li', '100 → 250');
      folder.save('dungeon/design/forest/forest_encounters_12.xlsx', foes(8, undefined, 'dragn'));
      await sees('#status', said.status);
      await sees('#problems > .problem', said.fresh);
      await sees('.older summary', said.older);
      assert.deepEqual(
        [
          await page.locator('.problem:visible').count(),
          (await page.locator('nav a > :first-child').allInnerTexts()).slice(1, 3),
        ],
        [1, ['caves_encounters_7', 'forest_encounters_12']],
      );
      await shoot(`day-${language}`);
      await page.click('#problems > .problem .copy');
      assert.equal(await page.evaluate('navigator.clipboard.readText()'), 'Foes!C5');

      await page.fill('#filter', 'desert_encounters_3');
      assert.equal(await page.locator('nav details a').count(), 5);
      await page.locator('nav details a').first().click();
      await sees('.records td', new RegExp(`^1003 ${names[2]}$`));
      await page.fill('input[type=search]', 'hp > 100');
      for (const _ of ['up', 'down']) await page.click('.records th .label:text-is("hp")');
      assert.deepEqual(
        [
          await page.locator('.records tbody th').allInnerTexts(),
          await page.locator('.records thead .label').allInnerTexts(),
        ],
        [
          ['8', '7', '6'],
          ['id', 'name', 'kind', 'hp', 'drop'],
        ],
      );
      await shoot(`table-${language}`);

      await page.fill('#find', names[2]!);
      await page.locator('.hits li a', { hasText: '1003' }).click();
      await sees('.record-title', names[2]!);
      assert.deepEqual(faults, []);
    });
  }

  it('the page shows markup in a cell as text', async () => {
    const { edit, serve } = exampleGame();
    const { page, sees } = await visit((await serve()).url);
    const markup = '<img src=x onerror="window.ran=1">';
    edit('items', { B2: markup });
    await sees('.changes li', '<img src=x');
    edit('items', { E2: markup });
    await sees('td.marked', markup);
    await page.click('nav a:has-text("items")');
    await sees('.records td', markup);
    assert.deepEqual([await page.locator('img').count(), await page.evaluate('window.ran')], [0, undefined]);
  });

  it('the page follows a link, and plots a slip', async () => {
    const { edit, serve } = exampleGame();
    const { page, faults, shoot, sees } = await visit(`${(await serve()).url}/#table=drops`);
    await page.locator('.records td a', { hasText: '1003' }).click();
    await sees('tr.selected', 'Flame Blade');
    await page.fill('input[type=search]', 'potion');
    await sees('.position', /^2 of \d+ rows/);

    await page.click('nav a:has-text("levels")');
    await page.selectOption('select[aria-label="Column to plot"]', { label: 'Plot xp' });
    edit('levels', { B18: 465 });
    await page.locator('circle.changed').waitFor();
    assert.deepEqual(
      [await page.textContent('circle.changed'), await page.locator('polyline.before').count(), faults],
      ['17: 4650 → 465', 1, []],
    );
    await shoot('plot');
  });

  it('the page notifies of a failed save only when asked to, and reconnects', async () => {
    const { edit, serve } = exampleGame();
    const daemon = await serve();
    const { page, sees } = await visit(daemon.url);
    await page.evaluate(`window.told = []; window.Notification = class extends EventTarget {
      static permission = 'granted'; static requestPermission = async () => 'granted';
      constructor(title, { body }) { super(); told.push(body) } }; 0`);
    edit('items', { E2: 'first' });
    await sees('td.marked', 'first');
    await page.click('#notify');
    edit('items', { E2: 'second' });
    await sees('td.marked', 'second');
    assert.match(String(await page.evaluate('told')), /^[^"]*Items!E2: "second"[^"]*$/);

    await daemon.stop();
    await sees('#status', 'Disconnected');
    edit('items', { E2: 10 });
    await serve(new URL(daemon.url).port);
    await sees('#status', 'All good');

    await page.route('**/page/state', (route) => route.fulfill({ status: 500 }));
    edit('items', { E2: 'third' });
    await sees('#status', 'Status unknown');
  });

  it('shows how much of each language is translated', async () => {
    const folder = bilingual('build/{lang}/items.json', 'build/levels.json');
    const { url } = await folder.daemon('--serve', '0');
    await (await visit(url, 'zh-CN')).sees('#languages', /zh +已翻译 1\/2，缺失 1 条/);
    const { sees, shoot } = await visit(url);
    await sees('#languages', /zh +1 of 2 translated, 1 missing/);
    folder.save('items.xlsx', swords('剑 {0}'));
    await sees('#languages', '0 of 2 translated, 1 missing, 1 broken');
    await shoot('languages');
  });

  it('the example game takes up a new value without a reload', async () => {
    const { folder, edit, serve } = exampleGame();
    const daemon = await serve();
    const root = folder.path('dungeon/examples/game');
    fs.cpSync(join(REPO, 'examples/game'), root, { recursive: true });
    const { page, faults, shoot, sees } = await visit(`${await vite({ root })}?daemon=${daemon.url}`);
    await sees('#tuning', 'Speed 160');
    await page.evaluate('window.sameLoad = true');
    edit('tuning', { B2: 300 });
    await sees('#tuning', 'Speed 300');
    assert.deepEqual([await page.evaluate('window.sameLoad'), faults], [true, []]);
    await shoot('game');

    await page.goto(`${page.url()}&lang=zh`);
    await sees('#tuning', '木剑');
    const catalog = 'dungeon/examples/locales/zh.po';
    folder.save(catalog, folder.text(catalog).replace('木剑', '桃木剑'));
    await sees('#tuning', '桃木剑');
  });

  it("Vite's overlay shows a problem until it is mended", async () => {
    const folder = shop();
    folder.write('index.html', '<p>game</p>');
    folder.write('design/items.xlsx', priced('ten'));
    const { page, sees } = await visit(await vite({ root: folder.root, configFile: false, plugins: [xlsx2json()] }));
    await sees('vite-error-overlay .message', /Items!C2 +"ten"/);
    folder.save('design/items.xlsx', priced(11));
    await page.locator('vite-error-overlay').waitFor({ state: 'detached' });
    assert.equal(folder.json('build/items.json')[1].price, 11);
  });
});
