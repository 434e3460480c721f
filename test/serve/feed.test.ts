import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import { createServer, type IncomingMessage, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { subscribe } from '../../src/client.js';
import { noDifference } from '../../src/model/report.js';
import type { Engine } from '../../src/engine/engine.js';
import { Feed } from '../../src/serve/feed.js';
import { History } from '../../src/serve/history.js';
import { afterwards } from '../support/cleanup.js';
import { mapOf } from '../support/convert.js';
import { eventually, statuses } from '../support/folder.js';
import { game, priced, shop } from '../support/game.js';

async function open(url: string, path: string, headers = {}, method = 'GET') {
  const [response] = (await once(request(url, { path, headers, method }).end(), 'response')) as [IncomingMessage];
  afterwards(() => response.destroy());
  return response;
}

describe('the live feed', () => {
  it('sends the state on connecting, and each report when its files are in place', async () => {
    const folder = game();
    const { url } = await folder.daemon('--serve', '0');
    const [{ counts, changes }] = JSON.parse(await text(await open(url, '/report'))).outputs;
    assert.deepEqual([counts.added > 0, changes], [true, []]);
    let received = '';
    (await open(url, '/events')).on('data', (chunk) => (received += chunk)).on('error', () => {});
    const events = () => [...received.matchAll(/event: build\ndata: (.*)\n\n/g)].map(([, data]) => JSON.parse(data!));
    await eventually(() => events().length === 1);
    assert.equal(events()[0].outputs.length, 3);
    folder.save('design/items.xlsx', priced(11));
    await eventually(() => events().length === 2);
    assert.deepEqual(
      [statuses(events()[1]), folder.json('build/items.json')[1].price],
      [{ 'build/items.json': 'written' }, 11],
    );
    assert.equal(JSON.parse(await text(await open(url, '/report'))).outputs.length, 3);
  });

  it('serves the last good data with an ETag', async () => {
    const folder = shop({}, { name: '道具/a' });
    const { url, next } = await folder.daemon('--serve', '0');
    const path = `/tables/${encodeURIComponent('道具/a')}`;
    const first = await open(url, path);
    assert.equal(await text(first), folder.text('build/items.json'));
    const statusAfter = async (price) => {
      folder.save('design/items.xlsx', priced(price));
      await next();
      return (await open(url, path, { 'if-none-match': first.headers.etag })).statusCode;
    };
    assert.deepEqual([await statusAfter('ten'), await statusAfter(11)], [304, 200]);
  });

  it("serves a target's own data", async () => {
    const output = [
      { path: 's.lua', target: 'server' },
      { path: 'c.json', target: 'client' },
    ];
    const { url } = await shop({}, { output, schema: mapOf({ price: { 'x-targets': ['server'] } }) }).daemon(
      '--serve',
      '0',
    );
    const prices = ['server', 'client'].map(
      async (target) => JSON.parse(await text(await open(url, `/tables/s?target=${target}`)))[1].price,
    );
    assert.deepEqual(await Promise.all(prices), [10, undefined]);
  });

  it('answers only reads, from this machine and allowed origins, for its own routes', async () => {
    const { url } = await shop({ allowedOrigins: ['https://game.example'] }).daemon('--serve', '0');
    assert.match(url, /^http:\/\/127\.0\.0\.1:/);
    const REQUESTS: [number, string, object?, string?][] = [
      [200, '/', { host: 'localhost:1' }],
      [403, '/report', { host: 'evil.example' }],
      [403, '/report', { host: 'localhost.evil.example' }],
      [403, '/report', { host: 'evil.example@localhost' }],
      [403, '/report', { origin: 'https://evil.example' }],
      [403, '/report', { origin: 'null' }],
      [405, '/report', {}, 'POST'],
      [404, '/../package.json'],
      [404, '/tables/..%2Fdesign%2Fitems.xlsx'],
      [404, '/tables/__proto__'],
      [400, '/tables/%E0'],
    ];
    for (const [status, path, headers, method] of REQUESTS)
      assert.equal((await open(url, path, headers, method)).statusCode, status, `${path} ${JSON.stringify(headers)}`);
    for (const origin of ['http://localhost:5173', 'https://game.example']) {
      assert.equal((await open(url, '/tables/items', { origin })).headers['access-control-allow-origin'], origin);
    }
  });

  it('says that a port is in use', async () => {
    const { url } = await shop().daemon('--serve', '0');
    const { status, stderr } = await shop().run('--serve', new URL(url).port);
    assert.deepEqual([status, /Port \d+ is already in use/.test(stderr)], [2, true]);
  });

  const report = (message: string) => ({
    ok: true,
    durationMs: 0,
    outputs: [{ table: message, path: 'a', status: 'written' as const, ...noDifference() }],
    diagnostics: [],
    notices: [],
  });

  it('drops a client that does not read', async () => {
    const feed = new Feed();
    const server = createServer((_, response) => feed.join(response, report(''))).listen(0, '127.0.0.1');
    afterwards(() => server.close());
    await once(server, 'listening');
    const arrival = once(server, 'request');
    (await open(`http://127.0.0.1:${(server.address() as AddressInfo).port}`, '/')).on('error', () => {});
    const [, response] = await arrival;
    for (let i = 0; i < 50; i++) feed.publish(report('x'.repeat(1e6)));
    assert.equal(response.destroyed, true);
  });

  it('keeps a bounded history', () => {
    const history = new History();
    const engine = { project: {}, tables: [] } as unknown as Engine;
    for (let i = 0; i < 100; i++) history.add(report('a'), new Set(), engine);
    assert.deepEqual([history.saves.length, history.saves[0]?.id], [30, 100]);
  });
});

describe('the client', () => {
  it('calls back with new data only, and finds a daemon that was started again', async () => {
    const folder = game();
    const first = await folder.daemon('--serve', '0');
    const prices: number[] = [];
    const calls = new EventEmitter();
    afterwards(subscribe<any>('items', (items) => calls.emit('data', prices.push(items[1].price)), { url: first.url }));
    await once(calls, 'data');
    folder.save('design/items.xlsx', priced('ten'));
    await first.next();
    folder.save('design/items.xlsx', priced(11));
    await once(calls, 'data');
    await first.stop();
    folder.save('design/items.xlsx', priced(12));
    await folder.daemon('--serve', new URL(first.url).port);
    await eventually(() => prices.length === 3);
    assert.deepEqual(prices, [10, 11, 12]);
  });
});
