import { resolve } from 'node:path';
import type { Logger, Plugin, ViteDevServer } from 'vite';
import { build, type ConfigInput, watch } from './library.js';
import { ConfigError, describe, isError } from './model/diagnostic.js';
import type { Report } from './model/report.js';
import { printable } from './model/text.js';
import { formatDiagnostics, formatReport, type Palette } from './report/terminal.js';
import { Daemon } from './watch/daemon.js';
import type { Watcher } from './watch/watcher.js';
import { m } from './words/message.js';
import { render } from './words/render.js';

export interface PluginOptions {
  /** A config or the path of one. By default it is searched for from Vite's root. */
  config?: ConfigInput;
  poll?: boolean;
}

const PLAIN: Palette = { red: String, yellow: String, green: String, cyan: String, dim: String, bold: String };

const errorText = (report: Report): string => formatDiagnostics(report.diagnostics.filter(isError), PLAIN).join('\n');

/** On a restart Vite makes the new server before it closes the old, and only one daemon may run on a config. */
const running = ((globalThis as Record<symbol, Map<string, Watcher> | undefined>)[Symbol.for('xlsx2json.vite')] ??=
  new Map<string, Watcher>());

function showOverlay({ ws }: ViteDevServer, report: Report): void {
  ws.send({ type: 'error', err: { plugin: 'xlsx2json', message: errorText(report), stack: '' } });
}

const logTo =
  (logger: Logger) =>
  (report: Report): void => {
    const lines = formatReport(report, PLAIN);
    if (lines.length > 0) logger[report.ok ? 'info' : 'error'](lines.join('\n'));
  };

/** Runs the daemon beside Vite's dev server and `vite build --watch`, and one build before any other. */
export default function xlsx2json({ config, poll }: PluginOptions = {}): Plugin {
  let cwd = '.';
  let isDev = false;
  const daemons = new WeakMap<object, Watcher>();
  let built: Promise<{ report: Report }> | undefined;
  let beside: Promise<Watcher | undefined> | undefined;

  const start = async (logger: Logger): Promise<Watcher | undefined> => {
    const key = JSON.stringify([cwd, typeof config === 'object' ? config : (config ?? '')]);
    await running.get(key)?.close();
    const started = await watch(config, { cwd, poll }).catch((thrown: unknown): undefined => {
      if (!(thrown instanceof ConfigError) || thrown.diagnostics[0]?.code !== 'already-running') throw thrown;
      logger.info(render(m('watch.viteUsesDaemon')));
    });
    if (started) running.set(key, started);
    started?.on('build', logTo(logger));
    return started;
  };

  return {
    name: 'xlsx2json',
    configResolved({ root, command }) {
      [cwd, isDev] = [root, command === 'serve'];
    },

    async buildStart() {
      if (isDev) return;
      if (this.meta.watchMode) {
        // The bundler sees the outputs change, also those in public/ that nothing imports. A bad save leaves them alone.
        const daemon = await (beside ??= start(this.environment.logger));
        const root = daemon instanceof Daemon ? daemon.engine.project.root : cwd;
        for (const { path } of daemon?.report.outputs ?? []) this.addWatchFile(resolve(root, path));
        return;
      }
      const { report } = await (built ??= build(config, { cwd }));
      for (const found of report.diagnostics) if (!isError(found)) this.warn(printable(describe(found)));
      if (!report.ok) this.error(errorText(report));
    },

    async closeWatcher() {
      await (await beside)?.close();
    },

    async configureServer(server) {
      const started = await start(server.config.logger);
      if (!started) return;
      daemons.set(server.config, started);
      let wasOk = true;
      started.on('build', (report) => {
        if (!report.ok) showOverlay(server, report);
        // An update with nothing in it is how Vite's client is told to take its overlay down.
        else if (!wasOk) server.ws.send({ type: 'update', updates: [] });
        wasOk = report.ok;
      });
      server.ws.on('connection', () => {
        if (!started.report.ok) showOverlay(server, started.report);
      });
    },

    async closeBundle() {
      built = undefined;
      await daemons.get(this.environment.getTopLevelConfig())?.close();
    },
  };
}
