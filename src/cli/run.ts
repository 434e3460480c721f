import { Engine, type Progress } from '../engine/engine.js';
import { load as loadModule } from '../model/package.js';
import { Turns } from '../model/turns.js';
import type { LoadProject } from '../watch/reloader.js';
import { m } from '../words/message.js';
import { openInBrowser } from './browser.js';
import type { Printer, PrintOptions } from './printer.js';
import { loaderFor, type ProjectFlags, usageError } from './project.js';

/** A shutdown that takes longer than this waits no more. Outputs are whole at every moment anyway. */
const SHUTDOWN_TIME = 3000;
const MANY_WORKBOOKS = 100;
/** In bytes of sheet XML. */
const SMALL_WORKBOOK = 500_000;
/** The page's plot draws the curve from before a save out of its changes. */
const MOST_CHANGES_PLOTTED = 100_000;

export interface RunFlags extends ProjectFlags, PrintOptions {
  once?: boolean;
  poll?: boolean;
  serve?: number | true;
  host?: string;
  open?: boolean;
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

/**
 * Hundreds of small tables make much code warm and little of it hot, and Node 20's optimiser then takes a fifth of the
 * time from the threads that convert. The setting holds for the whole process, so the library leaves it alone.
 */
function optimiseLess({ total, weight }: Progress): void {
  if (total < MANY_WORKBOOKS || !process.versions.v8.startsWith('11.3.')) return;
  const v8 = loadModule<typeof import('node:v8')>('node:v8');
  v8.setFlagsFromString('--interrupt-budget=500000');
  // Inlining is most of the optimiser's work, and pays for itself only in the long loops of large sheets.
  if (weight / total < SMALL_WORKBOOK) v8.setFlagsFromString('--no-turbo-inlining');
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
    if (progress.done === 0) optimiseLess(progress);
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
  const mostChanges = Math.max(serving ? MOST_CHANGES_PLOTTED : 0, printer.mostChanges);
  const starting = Daemon.start(load, { poll, cache, mostChanges, onProgress: printer.progress });
  onInterrupt(async () => (await starting).close(), 0);
  const daemon = await starting;
  printer.root = daemon.engine.project.root;

  const listening =
    serving && new serving.LiveServer(daemon, host, flags.lang).listen(serve === true ? undefined : serve);
  const printing = new Turns();
  const first = new Promise((resolve) => daemon.once('build', resolve));
  daemon.on('build', (report) => {
    const { saved } = daemon;
    void printing.take(() => printer.report(report, saved));
  });
  try {
    const [address] = await Promise.all([listening, first]);
    await printing.take(() => {
      if (address !== undefined) printer.say(m('command.livePage', { address }));
      if (flags.open) openInBrowser(address!, () => printer.say(m('command.noBrowser')));
      printer.say(m('command.watching'));
    });
  } catch (thrown) {
    await daemon.close();
    throw thrown;
  }
  return undefined;
}

/** The main command. It gives its exit code, or nothing if it goes on as a daemon. */
export function run(inputs: readonly string[], given: RunFlags, printer: Printer): Promise<number | undefined> {
  const flags = given.open ? { ...given, serve: given.serve ?? true } : given;
  const isOnce = flags.once === true || flags.check === true;
  if (isOnce && flags.serve !== undefined) throw usageError(m('command.serveNeedsDaemon'));
  if (flags.host !== undefined && flags.serve === undefined) throw usageError(m('command.hostNeedsServe'));
  const load = loaderFor(inputs, flags);
  return isOnce ? runOnce(load, flags, printer) : runDaemon(load, flags, printer);
}
