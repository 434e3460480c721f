import assert from 'node:assert/strict';
import fs from 'node:fs';
import { decode } from '@msgpack/msgpack';
import { allTables, buildAwkward } from '../support/awkward-data.js';

describe('generated code and binary outputs', () => {
  it('gives types that tsc accepts for the real output, and that refuse a wrong value', async () => {
    const folder = await buildAwkward([
      { language: 'typescript', output: 'types.ts' },
      { language: 'typescript', output: 'inner.ts', namespace: 'Game' },
    ]);
    const code = `import type { ItemsTable, Tables } from './types.js';
import type { Game } from './inner.js';
export const all: Tables = ${allTables(folder)};
export const inner: Game.等级Table = all.等级;
export const speed: number = all.tuning.player.speed;
// @ts-expect-error
export const wrong: ItemsTable = { 1: { id: 1, class: 'old' } };`;
    folder.write('use.ts', code);
    await folder.tsc('use.ts');
    assert.match(folder.text('types.ts'), /\* The id\.\n +\*\/\n +id: +number/);
  });

  it('offers the other languages by name', async () => {
    const wanted = {
      go: 'type Tables struct',
      'c++': 'struct Tables',
      rust: 'pub struct Tables',
      java: 'public static class Tables',
      kotlin: 'data class Tables',
      python: 'class Tables',
    };
    const folder = await buildAwkward(Object.keys(wanted).map((language) => ({ language, output: `out/${language}` })));
    for (const [language, text] of Object.entries(wanted))
      assert.ok(folder.text(`out/${language}`).includes(text), language);
  });

  it('writes MessagePack that decodes to the same data', async () => {
    const folder = await buildAwkward();
    assert.deepEqual(decode(fs.readFileSync(folder.path('items.msgpack'))), folder.json('items.json'));
  });
});
