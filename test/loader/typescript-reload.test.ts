import assert from 'node:assert/strict';
import { afterwards } from '../support/cleanup.js';
import { eventually, Folder } from '../support/folder.js';
import { CONFIG } from '../support/game.js';
import { book } from '../support/luban-project.js';
import { importLoader, LOADER, readerOf } from '../support/typescript-loader.js';

const items = (...lines: string[]) => book('id¦price', 'int¦int', ...lines);
const drops = (...lines: string[]) => book('id¦item', 'string¦ref(items)', ...lines);

async function connected(mode: 'load' | 'lazy') {
  const task = { input: 'design/*.xlsx', layout: 'table', key: 'id', output: 'data/{book}.json' };
  const folder = new Folder({
    'design/items.xlsx': items('1¦10', '2¦20'),
    'design/drops.xlsx': drops('bat¦1'),
    [CONFIG]: { tasks: [task], codegen: [LOADER] },
  });
  const daemon = await folder.daemon('--serve', '0');
  const tables = (await importLoader(folder)).Tables[mode](readerOf(folder, 'data'));
  const events: unknown[] = [];
  const add = (event: unknown) => events.push(event instanceof Error ? event.message : event);
  tables.connect({ url: daemon.url, onReload: add, onRefuse: add });
  afterwards(() => tables.disconnect());
  const nextEvent = async () => {
    await eventually(() => events.length > 0);
    return events.shift();
  };
  return { folder, daemon, tables, nextEvent };
}

const change = (table: string, keys: object) => ({ table, added: [], changed: [], removed: [], ...keys });

describe('hot reload in TypeScript', () => {
  for (const mode of ['load', 'lazy'] as const)
    it(`swaps the tables of ${mode} after a good save, and not after a bad one`, async () => {
      const { folder, daemon, tables, nextEvent } = await connected(mode);
      const oldDrop = tables.drops.get('bat');
      folder.save('design/items.xlsx', items('1¦ten'));
      await daemon.next(({ ok }) => !ok);
      folder.save('design/items.xlsx', items('1¦11', '3¦30'));
      assert.deepEqual(await nextEvent(), [change('items', { added: [3], changed: [1], removed: [2] })]);
      assert.deepEqual([oldDrop.itemRef.price, tables.drops.get('bat').itemRef.price], [10, 11]);
    });

  it('loads all lazy tables on connecting, so that none is from a later save', async () => {
    const { folder, daemon, tables } = await connected('load');
    await daemon.stop();
    const lazy = tables.constructor.lazy(readerOf(folder, 'data'));
    lazy.connect({ url: daemon.url });
    lazy.disconnect();
    folder.save('design/items.xlsx', items('1¦11'));
    await folder.once();
    assert.equal(lazy.items.get(1).price, 10);
  });

  it('refuses data that has lost a column, and then takes the saves that it has missed', async () => {
    const { folder, tables, nextEvent } = await connected('load');
    folder.save('design/items.xlsx', book('id', 'int', '1', '2'));
    assert.match(String(await nextEvent()), /Table items, field price: the table no longer has this field/);
    folder.save('design/drops.xlsx', drops('bat¦2'));
    assert.match(String(await nextEvent()), /field price/);
    folder.save('design/items.xlsx', book('id¦price', 'int¦string', '1¦free', '2¦dear'));
    assert.match(String(await nextEvent()), /record 1, field price: expected an integer/);
    assert.equal(tables.drops.get('bat').itemRef.price, 10);
    folder.save('design/items.xlsx', items('1¦10', '2¦20'));
    assert.deepEqual(await nextEvent(), [change('drops', { changed: ['bat'] })]);
  });

  it('keeps reloading when a column is added while another table is failed', async () => {
    const { folder, daemon, tables, nextEvent } = await connected('load');
    folder.save('design/drops.xlsx', drops('bat¦7'));
    await daemon.next(({ ok }) => !ok);
    folder.save('design/items.xlsx', book('id¦armor¦price', 'int¦int¦int', '1¦5¦11', '2¦6¦20'));
    assert.deepEqual(await nextEvent(), [change('items', { changed: [1] })]);
    assert.deepEqual(tables.drops.get('bat').itemRef, { id: 1, price: 11 });
  });

  it('keeps reloading when a new field has the type of another field', async () => {
    const point = { $ref: '#/$defs/point' };
    const schemaWith = (points: object) => ({
      type: 'object',
      additionalProperties: { type: 'object', properties: { id: { type: 'integer' }, ...points } },
      $defs: { point: { type: 'object', properties: { x: { type: 'integer' } } } },
    });
    const task = {
      input: 'moves.xlsx',
      layout: 'table',
      key: 'id',
      schema: 'moves.schema.json',
      output: 'data/moves.json',
    };
    const folder = new Folder({
      'moves.xlsx': book('id¦to.x', '1¦2'),
      'moves.schema.json': schemaWith({ to: point }),
      [CONFIG]: { tasks: [task], codegen: [LOADER] },
    });
    await folder.once();
    const tables = (await importLoader(folder)).Tables.load(readerOf(folder, 'data'));
    folder.write('moves.schema.json', schemaWith({ from: point, to: point }));
    folder.write('moves.xlsx', book('id¦from.x¦to.x', '1¦0¦3'));
    const { url } = await folder.daemon('--serve', '0');
    afterwards(() => tables.disconnect());
    const event = await new Promise((resolve) => tables.connect({ url, onReload: resolve, onRefuse: resolve }));
    assert.deepEqual(event, [change('moves', { changed: [1] })]);
  });

  it('reconnects when the daemon is back, and reports a daemon that does not have its loader', async () => {
    const { folder, daemon, nextEvent } = await connected('load');
    await daemon.stop();
    folder.save('design/items.xlsx', items('1¦12', '2¦20'));
    const second = await folder.daemon('--serve', new URL(daemon.url).port);
    assert.deepEqual(await nextEvent(), [change('items', { changed: [1] })]);
    folder.save(CONFIG, { ...folder.json(CONFIG), codegen: [] });
    await second.next();
    assert.match(String(await nextEvent()), /404: The config has no such loader/);
  });
});
