import type { ServerResponse } from 'node:http';
import { renderReport, type Report } from '../model/report.js';

/** A client that is this far behind is dropped. It gets the current state when it comes back. */
const MOST_BUFFERED = 4_000_000;
const MOST_CLIENTS = 200;
const HEARTBEAT = 15_000;

/** A report as it is served. All of a new file is added, and its data is a request away. */
export const servedText = (report: Report): string =>
  JSON.stringify({
    ...renderReport(report),
    outputs: report.outputs.map((output) => (output.created ? { ...output, changes: [] } : output)),
  });

const eventOf = (report: Report): string => `event: build\ndata: ${servedText(report)}\n\n`;

/** The server-sent events. */
export class Feed {
  private readonly clients = new Set<ServerResponse>();

  constructor() {
    setInterval(() => this.send(':\n\n'), HEARTBEAT).unref();
  }

  join(response: ServerResponse, state: Report): void {
    if (this.clients.size >= MOST_CLIENTS) return void response.writeHead(503).end();
    response.writeHead(200, { 'Content-Type': 'text/event-stream; charset=utf-8' });
    response.write(`retry: 1000\n${eventOf(state)}`);
    this.clients.add(response.on('close', () => this.clients.delete(response)));
  }

  publish(report: Report): void {
    if (this.clients.size > 0) this.send(eventOf(report));
  }

  private send(text: string): void {
    for (const client of this.clients) {
      if (client.writableLength > MOST_BUFFERED) client.destroy();
      else client.write(text);
    }
  }
}
