import assert from 'node:assert/strict';
import { build, createServer } from 'vite';
import xlsx2json from '../../src/vite.js';
import { afterwards } from '../support/cleanup.js';
import { eventually } from '../support/folder.js';
import { priced, shop } from '../support/game.js';

function webGame() {
  const folder = shop();
  folder.write(
    'index.html',
    '<script type="module">import items from "./build/items.json"; console.log(items)</script>',
  );
  return {
    folder,
    options: { root: folder.root, configFile: false, logLevel: 'silent', plugins: [xlsx2json()] } as const,
  };
}

describe('the Vite plugin', () => {
  it('builds the data before a production build, and fails that on an error', async () => {
    const { folder, options } = webGame();
    await build({ ...options, plugins: [xlsx2json()] });
    assert.ok(Object.values(folder.snapshot('dist')).some((text) => text.includes('Shield')));
    folder.write('design/items.xlsx', priced('ten'));
    await assert.rejects(build({ ...options, plugins: [xlsx2json()] }), /Items!C2 +"ten" is not a whole number/);
  });

  it('bundles again after a save under build --watch', async () => {
    const { folder, options } = webGame();
    const watcher: any = await build({ ...options, plugins: [xlsx2json()], build: { watch: {}, emptyOutDir: false } });
    afterwards(() => watcher.close());
    const bundled = (text: string) =>
      eventually(() => Object.values(folder.snapshot('dist')).some((code) => code.includes(text)));
    await bundled('Shield');
    for (const price of [4711, 4712]) {
      folder.save('design/items.xlsx', priced(price));
      await bundled(String(price));
    }
  });

  it('watches in dev, also after a restart', async () => {
    const { folder, options } = webGame();
    const server = await createServer({ ...options, plugins: [xlsx2json()], server: { host: '127.0.0.1', port: 0 } });
    afterwards(() => server.close());
    await server.listen();
    await server.restart();
    folder.save('design/items.xlsx', priced(11));
    await eventually(() => folder.json('build/items.json')[1].price === 11);
  });
});
