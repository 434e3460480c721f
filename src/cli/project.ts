import { resolve } from 'node:path';
import { DISK, statOf } from '../files/file-system.js';
import { loadProject } from '../config/load.js';
import { resolveConfig } from '../config/resolve.js';
import { ConfigError } from '../model/diagnostic.js';
import type { Layout } from '../model/project.js';
import { didYouMean } from '../model/suggest.js';
import type { LoadProject } from '../watch/reloader.js';
import { t } from '../words/phrase.js';

export interface ProjectFlags {
  config?: string;
  out?: string;
  layout?: Layout;
  key?: string;
  encoding?: string;
  cache?: boolean;
  check?: boolean;
}

export const usageError = (message: string, hint?: string): ConfigError =>
  ConfigError.of('invalid-config', message, hint);

/** `--key` alone says that the sheets are tables. */
export function layoutOptions({
  layout,
  key,
  encoding,
}: ProjectFlags): Pick<ProjectFlags, 'layout' | 'key' | 'encoding'> {
  if (key !== undefined && layout !== undefined && layout !== 'table')
    throw usageError(t('--key does not go with --layout {0}', layout));
  return { layout: layout ?? (key === undefined ? undefined : 'table'), key, encoding };
}

/** The project of a config file, or the one that workbooks on the command line stand for. */
export function loaderFor(inputs: readonly string[], flags: ProjectFlags): LoadProject {
  const cwd = process.cwd();
  if (inputs.length === 0) {
    const stray = (['out', 'layout', 'key', 'encoding'] as const).find((flag) => flags[flag] !== undefined);
    if (stray)
      throw usageError(
        t('--{0} goes with workbooks on the command line', stray),
        t('For example: xlsx2json book.xlsx --out build'),
      );
    return (dependencies) => loadProject({ cwd, file: flags.config, cache: flags.cache && !flags.check, dependencies });
  }
  if (flags.config !== undefined) throw usageError(t('Give either workbooks or --config, not both'));
  if (flags.out === undefined && /^(build|watch|check|serve)$/.test(inputs[0]!)) {
    throw usageError(
      t('There is no command {0}', inputs[0]),
      t('`xlsx2json` builds and watches; add --once, --check or --serve.'),
    );
  }
  if (flags.out === undefined) {
    throw usageError(
      t('Say where the JSON should go, with --out FOLDER'),
      didYouMean(inputs[0]!, ['init', 'diff', 'merge', 'textconv']).trim() || undefined,
    );
  }

  // Sheets of different workbooks are often named alike, so each workbook gets a folder, unless there is only one.
  const isFolder = (input: string): boolean => statOf(DISK, resolve(input))?.kind === 'folder';
  const isSingle = inputs.length === 1 && !isFolder(inputs[0]!) && !/[*?]/.test(inputs[0]!);
  const output = `${flags.out}/${isSingle ? '' : '{book}/'}{sheet}.json`;
  const outputOf = (input: string): string => (isFolder(input) ? `${flags.out}/{folder}/{book}/{sheet}.json` : output);
  const unique = [...new Map(inputs.map((input) => [resolve(input), input])).values()];
  const config = { tasks: unique.map((input) => ({ input, output: outputOf(input), ...layoutOptions(flags) })) };
  return () => Promise.resolve({ ...resolveConfig(config, { root: cwd }), ignore: undefined });
}
