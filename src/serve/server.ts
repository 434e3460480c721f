import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { ConfigError, messageOf, systemCodeOf } from '../model/diagnostic.js';
import { digest } from '../model/digest.js';
import { allLanguagesOf } from '../model/locales.js';
import { packageFile } from '../model/package.js';
import type { Daemon } from '../watch/daemon.js';
import { m } from '../words/message.js';
import type { Language } from '../words/render.js';
import { columnsOf } from './columns.js';
import { Feed, servedText } from './feed.js';
import { isAllowedOrigin, isOurHost } from './guard.js';
import { History } from './history.js';
import type { TableDetails } from './page-data.js';
import { pageModelOf } from './page-model.js';
import { linksOf, pageState } from './page-state.js';
import { recordDetails } from './record-details.js';
import { Records } from './records.js';
import { Reloads } from './reloads.js';
import { searchAll, withNames } from './search.js';

const DEFAULT_PORT = 4680;
const JSON_TYPE = 'application/json';

/** Everything that is served from a file. No path from a request ever reaches the disk. */
const ASSETS = new Map([
  ['/', ['index.html', 'text/html']],
  ['/page/main.js', ['main.js', 'text/javascript']],
  ['/page/style.css', ['style.css', 'text/css']],
] as [string, [file: string, type: string]][]);

const HEADERS = new Map([
  ['Cache-Control', 'no-cache'],
  ['X-Content-Type-Options', 'nosniff'],
  [
    'Content-Security-Policy',
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; base-uri 'none'",
  ],
  ['Vary', 'Origin'],
]);

function send(response: ServerResponse, status: number, body: string | Uint8Array, type = 'text/plain'): void {
  response
    .writeHead(status, { 'Content-Type': `${type}; charset=utf-8`, 'Content-Length': Buffer.byteLength(body) })
    .end(body);
}

function sendLater(response: ServerResponse, answer: Promise<object | undefined>): void {
  answer.then(
    (found) => (found ? send(response, 200, JSON.stringify(found), JSON_TYPE) : send(response, 404, 'Not found.\n')),
    (thrown: unknown) => send(response, 500, `${messageOf(thrown)}\n`),
  );
}

/** The live page and the feed. It only ever reads. */
export class LiveServer {
  private readonly server = createServer((request, response) => this.answer(request, response));
  private readonly feed = new Feed();
  private readonly history = new History();
  private readonly reloads: Reloads;
  /** The page's state is made when it is first asked for after a build. */
  private state?: string;

  constructor(
    private readonly daemon: Daemon,
    private readonly host = '127.0.0.1',
    /** Of the page, if it is not to follow the browser. */
    private readonly language?: Language,
  ) {
    this.reloads = new Reloads(daemon);
    daemon.on('build', (report) => {
      this.state = undefined;
      this.feed.publish(report);
      this.history.add(report, daemon.saved, daemon.engine);
    });
  }

  /** Gives the page's address. */
  async listen(port = DEFAULT_PORT): Promise<string> {
    const { server, host } = this;
    try {
      await once(server.listen(port, host), 'listening');
    } catch (thrown) {
      if (systemCodeOf(thrown) !== 'EADDRINUSE')
        throw ConfigError.of(
          'serve-failed',
          m('command.cannotServe', { host, port, reason: messageOf(thrown) }),
          m('command.cannotServeHint'),
        );
      throw ConfigError.of(
        'serve-failed',
        m('command.portInUse', { port }),
        m('command.portInUseHint', { port: port + 1 }),
      );
    }
    // Running out of handles on a new connection is no reason to stop building.
    server.on('error', () => undefined);
    const name = host === '0.0.0.0' || host === '::' ? 'localhost' : host;
    return `http://${name.includes(':') ? `[${name}]` : name}:${(server.address() as AddressInfo).port}/`;
  }

  private answer(request: IncomingMessage, response: ServerResponse): void {
    const { headers, method } = request;
    response.setHeaders(HEADERS);
    if (!isOurHost(headers, this.host)) return send(response, 403, 'This is not a name of this machine.\n');
    if (headers.origin !== undefined) {
      if (!isAllowedOrigin(headers.origin, headers.host, this.daemon.engine.project.allowedOrigins)) {
        return send(response, 403, "This origin is not in the config's allowedOrigins.\n");
      }
      response
        .setHeader('Access-Control-Allow-Origin', headers.origin)
        .setHeader('Access-Control-Expose-Headers', 'ETag');
      if (method === 'OPTIONS') {
        const allowed = {
          'Access-Control-Allow-Methods': 'GET, HEAD',
          'Access-Control-Allow-Headers': 'If-None-Match, Last-Event-ID, Cache-Control',
        };
        return void response.writeHead(204, allowed).end();
      }
    }
    if (method !== 'GET' && method !== 'HEAD')
      return send(response.setHeader('Allow', 'GET, HEAD'), 405, 'This server only reads.\n');
    try {
      this.route(request, response);
    } catch (thrown) {
      const isMalformed = thrown instanceof URIError || systemCodeOf(thrown) === 'ERR_INVALID_URL';
      send(response, isMalformed ? 400 : 500, `${messageOf(thrown)}\n`);
    }
  }

  private reload(pathname: string, language: string | undefined, after: string | null, response: ServerResponse): void {
    // Clients differ in which characters they escape.
    const route = `/loaders/${encodeURIComponent(decodeURIComponent(pathname.slice('/loaders/'.length)))}`;
    if (!this.daemon.engine.hasLoader(route)) return send(response, 404, 'The config has no such loader.\n');
    this.reloads.next(route, language, after, response).then(
      (body) => (body === undefined ? void response.writeHead(204).end() : send(response, 200, body, JSON_TYPE)),
      (thrown: unknown) => send(response, 500, `${messageOf(thrown)}\n`),
    );
  }

  private route(request: IncomingMessage, response: ServerResponse): void {
    const { daemon } = this;
    const { pathname, searchParams } = new URL(`http://localhost${request.url}`);
    const asset = ASSETS.get(pathname);
    if (asset)
      return send(
        response,
        200,
        readFileSync(packageFile('dist', 'page', asset[0]), 'utf8').replace(
          ' data-lang=""',
          ` data-lang="${this.language ?? ''}"`,
        ),
        asset[1],
      );
    if (pathname === '/events' && request.method === 'GET') return this.feed.join(response, daemon.report);
    if (pathname === '/report') return send(response, 200, servedText(daemon.report), JSON_TYPE);
    const language = searchParams.get('lang') ?? undefined;
    const languages = allLanguagesOf(daemon.engine.project.locales);
    if (language !== undefined && !languages.includes(language) && /^\/(?:loaders|tables)\//.test(pathname)) {
      const known = languages.length > 0 ? `Its languages are ${languages.join(', ')}.` : 'It has no locales.';
      return send(response, 404, `The config has no language ${JSON.stringify(language)}. ${known}\n`);
    }
    if (pathname.startsWith('/loaders/')) return this.reload(pathname, language, searchParams.get('after'), response);
    if (pathname === '/page/search')
      return sendLater(response, searchAll(new Records(daemon.engine), searchParams.get('q') ?? ''));
    if (pathname === '/page/state')
      return send(response, 200, (this.state ??= JSON.stringify(pageState(daemon, this.history))), JSON_TYPE);

    const [, route, encoded] = /^\/(tables|page\/(?:details|record|places))\/(.+)$/.exec(pathname) ?? [];
    const tables = new Map(daemon.engine.tables.map((table) => [table.plan.name, table]));
    const table = encoded === undefined ? undefined : tables.get(decodeURIComponent(encoded));
    if (!table) return send(response, 404, 'Not found.\n');
    const { name } = table.plan;
    const target = searchParams.get('target') ?? undefined;
    if (route === 'page/places') return sendLater(response, new Records(daemon.engine).placesBySheet(table, target));
    if (route === 'page/record')
      return sendLater(
        response,
        recordDetails(new Records(daemon.engine), table, searchParams.get('key') ?? '', target),
      );
    if (route !== 'tables') {
      const details: TableDetails = {
        columns: columnsOf(pageModelOf(daemon.engine), name, table.json(target)),
        links: withNames(linksOf(name, tables), name, new Records(daemon.engine)),
        before: this.history.numbersBefore(name),
      };
      return send(response, 200, JSON.stringify(details), JSON_TYPE);
    }
    const body = table.json(target, language);
    if (!body) return send(response, 404, 'This table has no good data yet, or none for that target.\n');
    const tag = `"${digest(body)}"`;
    response.setHeader('ETag', tag);
    if (request.headers['if-none-match']?.includes(tag)) response.writeHead(304).end();
    else send(response, 200, body, JSON_TYPE);
  }
}
