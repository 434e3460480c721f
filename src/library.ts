import { resolve } from 'node:path';
import { Engine, type TableView } from './engine/engine.js';
import { loadProject } from './config/load.js';
import { resolveConfig } from './config/resolve.js';
import type { AnyConfig, LegacyTask } from './config/types.js';
import { ConfigError, describe, isError } from './model/diagnostic.js';
import { type Json, type JsonObject, setOwn } from './model/json.js';
import { renderReport, type Report } from './model/report.js';
import { Daemon } from './watch/daemon.js';
import { RenderingWatcher } from './watch/rendering-watcher.js';
import type { Watcher } from './watch/watcher.js';
import type { LoadProject } from './watch/reloader.js';
import { type Language, loadLanguage } from './words/render.js';
import { decode } from './write/formats.js';

/** A config itself, the path of its file, or nothing to have it searched for. */
export type ConfigInput = AnyConfig | string | undefined;

export interface BuildOptions {
  /** What the paths of a config object are relative to, and where a config file is looked for. */
  cwd?: string;
  /** Of the messages. It is English by default, whatever the system's. */
  lang?: Language;
}

export interface WatchOptions extends BuildOptions {
  /** Polls, for network shares, WSL and containers. */
  poll?: boolean;
}

export interface BuildResult {
  report: Report<string>;
  /** The data of each table that was not failed or held, by its name. */
  tables: Record<string, Json>;
}

const builtData = ({ verdict, newest }: TableView): Json | undefined =>
  verdict === 'good' && newest?.json ? decode(newest.json, { format: 'json' }) : undefined;

function loaderOf(config: ConfigInput, { cwd = '.' }: BuildOptions): LoadProject {
  const root = resolve(cwd);
  if (typeof config === 'string' || config === undefined)
    return (dependencies) => loadProject({ cwd: root, file: config, dependencies });
  return (dependencies) => Promise.resolve().then(() => resolveConfig(config, { root, dependencies }));
}

/** Loads the caller's language, and makes a `ConfigError` from `work` follow it, as the report does. */
async function inLanguage<Result>(work: () => Promise<Result>, { lang }: BuildOptions): Promise<Result> {
  await loadLanguage(lang);
  try {
    return await work();
  } catch (thrown) {
    throw lang && thrown instanceof ConfigError ? new ConfigError(thrown.findings, lang) : thrown;
  }
}

async function buildOnce(
  config: ConfigInput,
  options: BuildOptions,
): Promise<{ report: Report; engine: Engine; states: readonly TableView[] }> {
  const engine = new Engine(await loaderOf(config, options)(new Set()), { mode: 'once' });
  try {
    return { report: (await engine.build()).state, engine, states: engine.tables };
  } finally {
    await engine.close();
  }
}

/** Builds once. Errors in the data are in the report; only a wrong config rejects, with a `ConfigError`. */
export async function build(config?: ConfigInput, options: BuildOptions = {}): Promise<BuildResult> {
  const { report, states } = await inLanguage(() => buildOnce(config, options), options);
  const tables: JsonObject = {};
  for (const state of states) {
    const data = builtData(state);
    if (data !== undefined) setOwn(tables, state.plan.name, data);
  }
  return { report: renderReport(report, options.lang), tables };
}

/** Builds, then keeps the outputs up to date until it is closed. */
export async function watch(config?: ConfigInput, options: WatchOptions = {}): Promise<Watcher> {
  const daemon = await inLanguage(() => Daemon.start(loaderOf(config, options), { poll: options.poll }), options);
  return new RenderingWatcher(daemon, options.lang);
}

export interface ExtractOptions extends BuildOptions {
  /** Writes nothing, and reports a catalog that is not up to date as an error. */
  check?: boolean;
}

/** Brings the translators' catalogs up to date. Only a wrong config rejects, with a `ConfigError`. */
export async function extract(config?: ConfigInput, options: ExtractOptions = {}): Promise<Report<string>> {
  const { extractTexts } = await import('./engine/extract.js');
  const work = async (): Promise<Report> => extractTexts(await loaderOf(config, options)(new Set()), options.check);
  return renderReport(await inLanguage(work, options), options.lang);
}

export type LegacyCallback = (error: Error | null, jsonArr?: Json[]) => void;

async function convertTasks(tasks: readonly LegacyTask[]): Promise<Json[]> {
  if (!Array.isArray(tasks))
    throw new TypeError('xlsx2json(tasks) takes an array of tasks. For a config, call build(config).');
  const { report, engine, states } = await buildOnce(tasks as readonly LegacyTask[], {});
  if (!report.ok)
    throw Object.assign(
      new Error(
        report.diagnostics
          .filter(isError)
          .slice(0, 20)
          .map((found) => describe(found))
          .join('\n'),
      ),
      {
        report: renderReport(report),
      },
    );
  return engine.project.tasks.map((task) => builtData(states.find(({ plan }) => plan.task === task)!)!);
}

/** The call of the npm package `xlsx-json`: one result for each task, in their order. */
export function xlsx2json(tasks: readonly LegacyTask[]): Promise<Json[]>;
export function xlsx2json(tasks: readonly LegacyTask[], callback: LegacyCallback): void;
export function xlsx2json(tasks: readonly LegacyTask[], callback?: LegacyCallback): Promise<Json[]> | void {
  const result = convertTasks(tasks);
  if (!callback) return result;
  // Outside the promise, so that what the callback throws is an ordinary exception and never calls it again.
  result.then(
    (jsonArr) => process.nextTick(callback, null, jsonArr),
    (thrown: unknown) => process.nextTick(callback, thrown),
  );
}
