import assert from 'node:assert/strict';
import { literal, summary } from '../../src/codegen/loader/csharp/text.js';
import { Folder } from '../support/folder.js';
import { CONFIG } from '../support/game.js';
import { book } from '../support/luban-project.js';

async function loaderOf(...lines: string[]) {
  const folder = new Folder({
    [CONFIG]: {
      tasks: [{ name: 'items', input: 'items.xlsx', layout: 'table', typeRow: 2, key: 'id', output: 'items.json' }],
      codegen: [{ language: 'csharp', loader: true, output: 'Game.cs' }],
    },
    'items.xlsx': book(...lines),
  });
  assert.equal((await folder.once()).status, 0);
  return folder.text('Game.cs');
}

describe('the C# loader', () => {
  it("keeps users' text as text", () => {
    assert.equal(literal('a"\\\n\u2028剑'), String.raw`"a\"\\\u000a\u2028\u5251"`);
    assert.deepEqual(summary('</summary>\u2028a & b'), [
      '/// <summary>',
      '/// &lt;/summary&gt;',
      '/// a &amp; b',
      '/// </summary>',
    ]);
  });

  it('gives a field its name before a link, and does not change with the values', async () => {
    const header = ['id¦next¦next_ref', 'int¦ref(items)¦string'];
    const code = await loaderOf(...header, '1¦1¦a');
    assert.match(code, /public string NextRef \{ get; \}/);
    assert.match(code, /public ItemsRecord NextRef_ =>/);
    assert.doesNotMatch(code, /Reflection|Newtonsoft/);
    assert.equal(await loaderOf(...header, '2¦3¦b', '3¦2'), code);
  });
});
