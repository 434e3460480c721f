import { realpathSync, rmSync } from 'node:fs';
import { connect, createServer, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ConfigError, systemCodeOf } from '../model/diagnostic.js';
import { digest } from '../model/digest.js';
import type { Project } from '../model/project.js';
import { shorten } from '../model/text.js';
import { t } from '../words/phrase.js';

const ANSWER_TIME = 1500;

/** A local socket and not a file with a process id in it: the system frees it when its owner dies, however it dies. */
function addressOf({ root, id }: Project): string {
  const name = `xlsx2json-${digest(realpathSync.native(root), id).slice(0, 16)}`;
  if (process.platform === 'win32') return `\\\\.\\pipe\\${name}`;
  return process.platform === 'linux' ? `\0${name}` : join(tmpdir(), `${name}.sock`);
}

/** Who holds an address; nothing if nobody does. */
function askHolder(address: string): Promise<string | undefined> {
  return new Promise((resolve) => {
    const socket = connect(address).setEncoding('utf8');
    const end = (holder?: string): void => {
      socket.destroy();
      resolve(holder);
    };
    socket.setTimeout(ANSWER_TIME, () => end(t('a process that does not answer')));
    socket
      .on('data', (text: string) => end(shorten(text, 100)))
      .on('error', () => end())
      .on('close', () => end());
  });
}

function listen(address: string): Promise<Server> {
  const introduction = t('process {0}, since {1}', process.pid, new Date().toISOString());
  const server = createServer((socket) =>
    socket.on('error', () => undefined).end(introduction, () => socket.destroy()),
  );
  return new Promise((resolve, reject) => server.on('error', reject).listen(address, () => resolve(server.unref())));
}

/** Makes this the only daemon on a config, and gives the way to let go. */
export async function takeLock(project: Project): Promise<() => void> {
  for (let attempt = 0; attempt < 2; attempt++) {
    let address = '';
    try {
      const server = await listen((address = addressOf(project)));
      return () => void server.close();
    } catch (thrown) {
      // Where sockets are forbidden, working without a lock is better than not working.
      if (systemCodeOf(thrown) !== 'EADDRINUSE') break;
    }
    const holder = await askHolder(address);
    if (holder !== undefined) {
      const hint = t('Use that one, or stop it first. `xlsx2json --once` may run beside it.');
      throw ConfigError.of('already-running', t('A daemon is already running on this config: {0}', holder), hint, {
        file: project.file,
      });
    }
    if (address.startsWith('/')) rmSync(address, { force: true });
  }
  return () => undefined;
}
