import assert from 'node:assert/strict';
import { subscribe } from '../../src/client.js';
import { afterwards } from '../support/cleanup.js';
import { eventually } from '../support/folder.js';
import { bilingual, swords } from '../support/languages.js';
import { compile, importLoader, LOADER, readerOf } from '../support/typescript-loader.js';

const codegen = [LOADER];

describe('loaders and the feed in a language', () => {
  const PLACES: [items: unknown, levels: string, folder: string, asked: string[]][] = [
    ['build/{lang}/items.json', 'build/{lang}/levels.json', 'build/zh', ['items', 'levels']],
    ['build/{lang}/items.json', 'build/levels.json', 'build', ['zh/items', 'levels']],
    ['build/items.{lang}.json', 'build/levels.json', 'build', ['items.zh', 'levels']],
    ['build/{lang}/items.json', 'build/en/levels.json', 'build', ['zh/items', 'en/levels']],
    [['build/items.json', 'build/{lang}/items.json'], 'build/levels.json', 'build', ['zh/items', 'levels']],
  ];
  for (const [items, levels, below, files] of PLACES)
    it(`finds the files of ${String(items)} and ${levels}`, async () => {
      const folder = bilingual(items, levels, { codegen });
      assert.equal((await folder.once()).status, 0);
      const { Tables } = await importLoader(folder);
      const asked: string[] = [];
      const read = (file: string) => (asked.push(file), readerOf(folder, below)(file));
      const tables = Tables.load(read, 'zh');
      assert.deepEqual([asked, tables.items.get(1).name, tables.levels.get(1).xp], [files, '剑', 100]);
      assert.equal((await Tables.loadAsync(read, 'zh')).items.get(1).name, '剑');
    });

  it('loads the source language by default, refuses an unknown one, and reloads in its own', async () => {
    const folder = bilingual('build/{lang}/items.json', 'build/levels.json', { codegen });
    const { url } = await folder.daemon('--serve', '0');
    await compile(folder, [LOADER.output]);
    const { Tables } = await importLoader(folder);
    const read = readerOf(folder, 'build');
    assert.deepEqual(Tables.allLanguages, ['en', 'zh']);
    assert.throws(() => Tables.lazy(read, 'fr'), /no language "fr". The languages are en, zh/);
    const both = [Tables.load(read), Tables.lazy(read, 'zh')];
    for (const tables of both) tables.connect({ url });
    afterwards(() => both.forEach((tables) => tables.disconnect()));
    for (const price of [11, 12]) {
      folder.save('items.xlsx', swords('宝剑', price));
      await eventually(() => both.every(({ items }) => items.get(1).price === price));
    }
    assert.deepEqual(
      both.map(({ items, loadedLanguage }) => `${loadedLanguage} ${items.get(1).name}`),
      ['en Sword', 'zh 宝剑'],
    );
  });

  it('serves a table in a language', async () => {
    const folder = bilingual('build/{lang}/items.json', 'build/levels.json', { codegen });
    const { url } = await folder.daemon('--serve', '0');
    const get = (path: string) => fetch(new URL(path, url));
    for (const [path, file] of [
      ['items', 'en/items'],
      ['items?lang=en', 'en/items'],
      ['items?lang=zh', 'zh/items'],
      ['levels?lang=zh', 'levels'],
    ])
      assert.equal(await (await get(`/tables/${path}`)).text(), folder.text(`build/${file}.json`));
    for (const path of ['/tables/items', '/loaders/tables.ts']) {
      const response = await get(`${path}?lang=fr`);
      assert.equal(response.status, 404);
      assert.match(await response.text(), /no language "fr". Its languages are en, zh/);
    }

    const names: string[] = [];
    afterwards(subscribe<{ name: string }[]>('items', (items) => names.push(items[1]!.name), { url, language: 'zh' }));
    await eventually(() => names.length === 1);
    folder.save('items.xlsx', swords('宝剑'));
    await eventually(() => names.length === 2);
    assert.deepEqual(names, ['剑', '宝剑']);
  });
});
