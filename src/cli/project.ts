import { resolve } from 'node:path';
import { DISK, statOf } from '../files/file-system.js';
import { loadProject } from '../config/load.js';
import { resolveConfig } from '../config/resolve.js';
import { ConfigError } from '../model/diagnostic.js';
import { type Layout, recipesOf } from '../model/project.js';
import { suggestion } from '../model/suggest.js';
import type { LoadProject } from '../watch/reloader.js';
import { m, type Text } from '../words/message.js';

export interface ProjectFlags {
  config?: string;
  out?: string;
  layout?: Layout;
  key?: string;
  encoding?: string;
  cache?: boolean;
  check?: boolean;
  requireTranslations?: boolean;
}

export const usageError = (message: Text, hint?: Text): ConfigError => ConfigError.of('invalid-config', message, hint);

/** `--key` alone says that the sheets are tables. */
export function layoutOptions({
  layout,
  key,
  encoding,
}: ProjectFlags): Pick<ProjectFlags, 'layout' | 'key' | 'encoding'> {
  if (key !== undefined && layout !== undefined && layout !== 'table')
    throw usageError(m('command.keyWithLayout', { layout }));
  return { layout: layout ?? (key === undefined ? undefined : 'table'), key, encoding };
}

/** The project of a config file, or the one that workbooks on the command line stand for. */
export function loaderFor(inputs: readonly string[], flags: ProjectFlags): LoadProject {
  const cwd = process.cwd();
  if (inputs.length === 0) {
    const stray = (['out', 'layout', 'key', 'encoding'] as const).find((flag) => flags[flag] !== undefined);
    if (stray) throw usageError(m('command.flagNeedsWorkbooks', { flag: stray }), m('command.workbookExample'));
    return async (dependencies) => {
      const project = await loadProject({ cwd, file: flags.config, cache: flags.cache && !flags.check, dependencies });
      for (const { locales } of flags.requireTranslations ? [project, ...project.tasks.flatMap(recipesOf)] : [])
        if (locales) locales.requireComplete = true;
      return project;
    };
  }
  if (flags.config !== undefined) throw usageError(m('command.workbooksOrConfig'));
  if (flags.out === undefined && /^(build|watch|check|serve)$/.test(inputs[0]!)) {
    throw usageError(m('command.unknownCommand', { name: inputs[0]! }), m('command.unknownCommandHint'));
  }
  if (flags.out === undefined) {
    throw usageError(
      m('command.outMissing'),
      suggestion(inputs[0]!, ['init', 'extract', 'diff', 'merge', 'resolve', 'textconv']) || undefined,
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
