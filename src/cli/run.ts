import { Engine, type Progress } from '../engine/engine.js';
import { Turns } from '../model/turns.js';
import type { LoadProject } from '../watch/reloader.js';
import type { Printer, PrintOptions } from './printer.js';
import { loaderFor, type ProjectFlags, usageError } from './project.js';

/** A shutdown that takes longer than this waits no more. Outputs are whole at every moment anyway. */
const SHUTDOWN_TIME = 3000;

export interface RunFlags extends ProjectFlags, PrintOptions {
  once?: boolean;
  poll?: boolean;
  serve?: number | true;
  host?: string;
}

/** Calls `close` on Ctrl-C and its kin, then ends the process. */
function onInterrupt(close: () => Promise<void>, exitCode: number): void {
  let isClosing = false;
  const exit = (): never => process.exit(exitCode);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => {
      // npm passes on the Ctrl-C that the terminal has already sent us.
      if (isClosing) return;
      isClosing = true;
      setTimeout(exit, SHUTDOWN_TIME);
      close().then(exit, exit);
    });
  }
}

async function runOnce(load: LoadProject, flags: RunFlags, printer: Printer): Promise<number> {
  const project = await load(new Set());
  let isInterrupted = false;
  const finishCommit = (): Promise<void> => {
    isInterrupted = true;
    return engine.close();
  };
  const onProgress = (progress: Progress): void => {
    printer.progress(progress);
    // Until files are written, Ctrl-C may as well end the process at once, even in the middle of a long sheet.
    if (progress.done === progress.total) onInterrupt(finishCommit, 130);
  };
  const engine = new Engine(project, {
    mode: flags.check ? 'check' : 'once',
    cache: flags.cache,
    mostChanges: printer.mostChanges,
    onProgress,
  });
  printer.root = project.root;
  try {
    const { state } = await engine.build();
    if (isInterrupted) return 130;
    return (await printer.report(state)) ? 0 : 1;
  } finally {
    await engine.close();
  }
}

async function runDaemon(load: LoadProject, flags: RunFlags, printer: Printer): Promise<undefined> {
  const { Daemon } = await import('../watch/daemon.js');
  const { serve, host, poll, cache } = flags;
  const serving = serve === undefined ? undefined : await import('../serve/server.js');
  const mostChanges = serving ? Infinity : printer.mostChanges;
  const starting = Daemon.start(load, { poll, cache, mostChanges, onProgress: printer.progress });
  onInterrupt(async () => (await starting).close(), 0);
  const daemon = await starting;
  printer.root = daemon.engine.project.root;

  const listening = serving && new serving.LiveServer(daemon, host).listen(serve === true ? undefined : serve);
  const printing = new Turns();
  const first = new Promise((resolve) => daemon.once('build', resolve));
  daemon.on('build', (report) => void printing.take(() => printer.report(report)));
  try {
    const [address] = await Promise.all([listening, first]);
    await printing.take(() => {
      if (address !== undefined) printer.say(`Live page: ${address}`);
      printer.say('Watching for saves. Ctrl-C stops.');
    });
  } catch (thrown) {
    await daemon.close();
    throw thrown;
  }
  return undefined;
}

/** The main command. It gives its exit code, or nothing if it goes on as a daemon. */
export function run(inputs: readonly string[], flags: RunFlags, printer: Printer): Promise<number | undefined> {
  const isOnce = flags.once === true || flags.check === true;
  if (isOnce && flags.serve !== undefined)
    throw usageError('--serve needs the daemon, so it does not go with --once or --check');
  if (flags.host !== undefined && flags.serve === undefined) throw usageError('--host goes with --serve');
  const load = loaderFor(inputs, flags);
  return isOnce ? runOnce(load, flags, printer) : runDaemon(load, flags, printer);
}
