import assert from 'node:assert/strict';
import { mapOf } from '../support/convert.js';
import { CONFIG, ITEMS_TASK, priced, shop } from '../support/game.js';

const LOADER = { language: 'gdscript', loader: true, output: 'game_data.gd' };

describe('the generated GDScript', () => {
  it('is typed, has no paths of the machine, and does not change with the values', async () => {
    const folder = shop({ codegen: [{ ...LOADER, namespace: 'my.game' }] });
    await folder.once();
    const code = folder.text(LOADER.output);
    assert.match(code, /^class_name MyGameTables$/m);
    assert.match(code, /^\tvar price: int$/m);
    assert.match(code, /^\tfunc find\(key: int\) -> ItemsRecord:$/m);
    assert.doesNotMatch(code, /^\t* /m);
    assert.ok(!code.includes(folder.root));
    folder.save('design/items.xlsx', priced(11));
    await folder.once();
    assert.equal(folder.text(LOADER.output), code);
  });

  it("keeps users' text in its comment or string", async () => {
    const text = 'a"\\\nvar b\u202e[b]';
    const schema = mapOf({ price: { type: 'integer', description: text } });
    const folder = shop({ codegen: [LOADER] }, { schema, output: { path: 'build/items.json', wrap: [text] } });
    await folder.once();
    const code = folder.text(LOADER.output);
    assert.ok(code.includes('\t## a"\\ var b [lb]b]\n'));
    assert.ok(code.includes(String.raw`"wrap": ["a\"\\\U00000avar b\U00202e[b]"],`));
  });

  it('has only the tables of its target', async () => {
    const task = (target: string) => ({
      ...ITEMS_TASK,
      name: `${target}_items`,
      output: { path: `${target}/items.json`, target },
    });
    const folder = shop();
    folder.write(CONFIG, { tasks: [task('client'), task('backend')], codegen: [{ ...LOADER, target: 'client' }] });
    await folder.once();
    assert.match(folder.text(LOADER.output), /var client_items: ClientItemsTable/);
    assert.doesNotMatch(folder.text(LOADER.output), /backend/i);
  });
});
