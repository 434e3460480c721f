import { existsSync, lstatSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { Options, PublicExplorer } from 'cosmiconfig';
import { ConfigError, messageOf, ReasonError } from '../model/diagnostic.js';
import { getOwn, type Json } from '../model/json.js';
import { load } from '../model/package.js';
import { shownPath } from '../model/paths.js';
import type { Project } from '../model/project.js';
import { m } from '../words/message.js';
import { parseLenientJson, parseYaml, readText } from './documents.js';
import { resolveConfig } from './resolve.js';
import { importScript } from './script.js';

const NAME = 'xlsx2json';
const SCRIPTS = ['.ts', '.mts', '.cts', '.js', '.mjs', '.cjs'];
const EXTENSIONS = [...SCRIPTS, '.json', '.yaml', '.yml'];
export const CONFIG_NAMES = [
  ...EXTENSIONS.map((ext) => `${NAME}.config${ext}`),
  ...['', ...EXTENSIONS].map((ext) => `.${NAME}rc${ext}`),
];

export interface LoadOptions {
  cwd: string;
  /** Without one, the config is searched for from `cwd` up to the nearest package.json. */
  file?: string;
  /** Whether compiled code may be kept. */
  cache?: boolean;
  /** Gathers the files that were read, also when loading fails. */
  dependencies?: Set<string>;
}

export function cacheFolderOf(root: string): string {
  return existsSync(join(root, 'node_modules'))
    ? join(root, 'node_modules', '.cache', NAME)
    : join(root, `.${NAME}-cache`);
}

/** Makes the cache folder, hidden from git. Nothing, if the project cannot be written to. */
export function openCacheFolder(root: string): string | undefined {
  const folder = cacheFolderOf(root);
  try {
    if (mkdirSync(folder, { recursive: true }) !== undefined) writeFileSync(join(folder, '.gitignore'), '*\n');
    return folder;
  } catch {
    return undefined;
  }
}

/** The files that may be the config, the nearest first, up to the folder of the nearest package.json. */
function* candidatesFrom(folder: string): Generator<string> {
  for (const name of [...CONFIG_NAMES, 'package.json']) {
    const path = join(folder, name);
    if (isFileOrLink(path)) yield path;
  }
  if (!existsSync(join(folder, 'package.json')) && dirname(folder) !== folder) yield* candidatesFrom(dirname(folder));
}

function isFileOrLink(path: string): boolean {
  try {
    return !lstatSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** The files that a config names in `$import`, whether or not they exist. */
function importsOf(path: string, content: unknown): string[] {
  const config = basename(path) === 'package.json' ? getOwn(content as Json, NAME) : (content as Json);
  return [getOwn(config, '$import')]
    .flat()
    .flatMap((name) => (typeof name === 'string' ? resolve(dirname(path), name) : []));
}

/** The project that a config file describes; nothing if there is no config to be found. */
export async function findProject({
  cwd,
  file,
  cache,
  dependencies = new Set(),
}: LoadOptions): Promise<Project | undefined> {
  let reading = resolve(cwd, file ?? '.');
  if (file !== undefined) dependencies.add(reading);
  const loader = (parse: (path: string) => unknown) => async (path: string) => {
    reading = path;
    const config = await parse(path);
    for (const imported of importsOf(path, config)) dependencies.add(imported);
    // cosmiconfig passes over an empty file, which would hide the mistake.
    return config ?? {};
  };
  const script = loader((path) => importScript(path, dependencies, cache ? openCacheFolder(dirname(path)) : undefined));
  const yaml = loader((path) => parseYaml(readText(path)));
  // cosmiconfig's own entry point first reads package.json and .config/config.*, and fails on what other tools keep there.
  const { Explorer } = load<{
    Explorer: new (options: Options & { moduleName: string; metaConfigFilePath: null }) => PublicExplorer;
  }>('cosmiconfig/dist/Explorer.js');
  const explorer = new Explorer({
    moduleName: NAME,
    metaConfigFilePath: null,
    transform: (result) => result,
    mergeImportArrays: true,
    mergeSearchPlaces: true,
    searchPlaces: [...CONFIG_NAMES, 'package.json'],
    searchStrategy: 'none',
    cache: false,
    ignoreEmptySearchPlaces: false,
    loaders: {
      ...Object.fromEntries(SCRIPTS.map((ext) => [ext, script])),
      '.json': loader((path) =>
        basename(path) === 'package.json' && !readText(path).includes(`"${NAME}"`)
          ? {}
          : parseLenientJson(readText(path)),
      ),
      '.yaml': yaml,
      '.yml': yaml,
      noExt: yaml,
    },
  });
  let found;
  try {
    // cosmiconfig's own search takes a config that throws ENOENT or EACCES for one that is not there.
    for (const path of file === undefined ? candidatesFrom(reading) : [reading]) {
      reading = path;
      found = await explorer.load(path);
      if (found) break;
    }
  } catch (thrown) {
    const reason =
      thrown instanceof ReasonError
        ? thrown.reason
        : messageOf(thrown)
            .split('\nRequire stack')[0]!
            .replaceAll(/\s*\n\s*/g, ' ');
    const message = existsSync(reading) ? m('config.cannotLoad', { reason }) : m('config.doesNotExist');
    throw ConfigError.of('invalid-config', message, undefined, { file: shownPath(cwd, reading) });
  }
  if (!found) return undefined;
  dependencies.add(found.filepath);
  // A config file with another of the supported names may replace this one.
  if (file === undefined) for (const name of CONFIG_NAMES) dependencies.add(join(dirname(found.filepath), name));
  return resolveConfig(found.config ?? {}, { root: dirname(found.filepath), path: found.filepath, dependencies });
}

export async function loadProject(options: LoadOptions): Promise<Project> {
  const project = await findProject(options);
  if (project) return project;
  throw ConfigError.of('invalid-config', m('config.notFound'), m('config.notFoundHint'));
}
