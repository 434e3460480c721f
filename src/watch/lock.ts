import { realpathSync, rmSync } from 'node:fs';
import { connect, createServer, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ConfigError, systemCodeOf } from '../model/diagnostic.js';
import { digest } from '../model/digest.js';
import type { Project } from '../model/project.js';
import { shorten } from '../model/text.js';
import { m, type Text } from '../words/message.js';

const ANSWER_TIME = 1500;

/** A local socket and not a file with a process id in it: the system frees it when its owner dies, however it dies. */
function addressOf({ root, id }: Project): string {
  const name = `xlsx2json-${digest(realpathSync.native(root), id).slice(0, 16)}`;
  if (process.platform === 'win32') return `\\\\.\\pipe\\${name}`;
  return process.platform === 'linux' ? `\0${name}` : join(tmpdir(), `${name}.sock`);
}

/** The holder sends its process id and start time. Any other answer, such as an older version's, is shown as it is. */
function describeHolder(answer: string): Text {
  const [, pid, since] = /^(\d{1,10}) (\S{1,30})$/.exec(answer) ?? [];
  return pid && since ? m('watch.holder', { pid, since }) : shorten(answer, 100);
}

/** Describes the process that holds an address, or returns undefined if none does. */
function askHolder(address: string): Promise<Text | undefined> {
  return new Promise((resolve) => {
    const socket = connect(address).setEncoding('utf8');
    const end = (holder?: Text): void => {
      socket.destroy();
      resolve(holder);
    };
    socket.setTimeout(ANSWER_TIME, () => end(m('watch.silentHolder')));
    socket
      .on('data', (text: string) => end(describeHolder(text)))
      .on('error', () => end())
      .on('close', () => end());
  });
}

function listen(address: string): Promise<Server> {
  const introduction = `${process.pid} ${new Date().toISOString()}`;
  const server = createServer((socket) =>
    socket.on('error', () => undefined).end(introduction, () => socket.destroy()),
  );
  return new Promise((resolve, reject) => server.on('error', reject).listen(address, () => resolve(server.unref())));
}

/** Makes this the only daemon on a config, and returns a function that releases the lock. */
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
      const hint = m('watch.alreadyRunningHint');
      throw ConfigError.of('already-running', m('watch.alreadyRunning', { holder }), hint, {
        file: project.file,
      });
    }
    if (address.startsWith('/')) rmSync(address, { force: true });
  }
  return () => undefined;
}
