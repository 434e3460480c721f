import { extname } from 'node:path';
import type { Refuse } from '../model/diagnostic.js';
import { fillLanguage, LANGUAGE_PLACEHOLDER, type Locales } from '../model/locales.js';
import { COLUMN_KINDS, type OutputShape } from '../model/output-shape.js';
import { pathKey, resolvePath } from '../model/paths.js';
import { CASE_FILTERS, placeholdersIn, unknownPlaceholderIn } from '../model/placeholders.js';
import { type Format, type OutputSpec, templateOf } from '../model/project.js';
import { show } from '../model/text.js';
import { listOf, m } from '../words/message.js';
import { inEachLanguage } from './locales.js';
import type { OutputOptions, TaskConfig } from './types.js';

const FORMATS = new Map<string, Format>([
  ['.json', 'json'],
  ['.lua', 'lua'],
  ['.msgpack', 'msgpack'],
  ['.yaml', 'yaml'],
  ['.yml', 'yaml'],
]);

export const optionsOf = ({ output = [] }: TaskConfig): OutputOptions[] =>
  [output].flat().map((found) => (typeof found === 'string' ? { path: found } : found));

interface Surroundings {
  tasks: readonly TaskConfig[];
  root: string;
  legacy: boolean;
  where: string;
  locales?: Locales;
}

/** The outputs of one of a config's `tasks`. */
export function resolveOutputs(
  task: TaskConfig,
  { tasks, root, legacy, where, locales }: Surroundings,
  refuse: Refuse,
): OutputSpec[] {
  const outputs = optionsOf(task).map((options): OutputSpec => {
    const { path, target, integerKeys, render } = options;
    const format = render ? 'text' : legacy ? 'json' : (options.format ?? FORMATS.get(extname(path).toLowerCase()));
    const shape = shapeOf(options, task);
    const isShared = shape?.wrap !== undefined && sharesItsFile(path, shape.wrap[0]!, tasks, root);
    if (!legacy) checkOutput(options, task, format, where, refuse);
    if (!legacy && !locales && path.includes(LANGUAGE_PLACEHOLDER))
      refuse(m('locales.needsLocales', { where, path: show(path) }), m('locales.needsLocalesHint'));
    if (isShared && format !== 'json')
      refuse(m('config.sharedNotJson', { where, path: show(path) }), m('config.sharedNotJsonHint'));
    if (isShared && options.beside) refuse(m('config.besideShared', { where, path: show(path) }));
    return {
      path: resolvePath(root, path),
      format: format ?? 'json',
      ...(target !== undefined && { target }),
      ...(integerKeys && { integerKeys }),
      ...(shape && { shape }),
      ...(isShared && { isShared }),
      ...(render && { render }),
    };
  });
  if (new Set(outputs.map((output) => JSON.stringify(placeholdersIn(templateOf(output))))).size > 1)
    refuse(m('config.placeholdersDiffer', { where }), m('config.placeholdersDifferHint'));
  return outputs.flatMap((output) => inEachLanguage(output, locales));
}

/** A wrapped table shares its file if its name has a placeholder that the path lacks, or another output has that path. */
function sharesItsFile(path: string, name: string, tasks: readonly TaskConfig[], root: string): boolean {
  const [inPath, inName] = [placeholdersIn(path), placeholdersIn(name)];
  const key = pathKey(resolvePath(root, path));
  const sharers = tasks
    .flatMap(optionsOf)
    .filter((other) => other.wrap && pathKey(resolvePath(root, other.path)) === key);
  return sharers.length > 1 || (['folder', 'book', 'sheet'] as const).some((part) => inName[part] && !inPath[part]);
}

export function shapeOf(
  { array, single, omitKey, column, fields, wrap, beside, empty = 'absent' }: Omit<OutputOptions, 'path'>,
  { key }: Pick<TaskConfig, 'key'>,
): OutputShape | undefined {
  const byKind = typeof empty === 'string' ? COLUMN_KINDS.map((kind) => [kind, empty] as const) : Object.entries(empty);
  const filled = byKind.filter(([, value]) => value !== undefined && value !== 'absent');
  const shape: OutputShape = {
    ...(array && { array }),
    ...(single && { single }),
    ...(beside && { beside }),
    ...(omitKey && { omitKey }),
    ...(column !== undefined && { column }),
    ...(fields && { fields }),
    ...(wrap !== undefined && { wrap: [wrap].flat() }),
    ...(filled.length > 0 && { empty: Object.fromEntries(filled) }),
  };
  if (Object.keys(shape).length === 0) return undefined;
  return { ...shape, key: typeof key === 'string' ? { path: key.split('.') } : key };
}

function checkOutput(
  options: OutputOptions,
  task: TaskConfig,
  format: Format | undefined,
  where: string,
  refuse: Refuse,
): void {
  const { path, integerKeys, render, wrap = [] } = options;
  const output = { where, path: show(path) };
  if (!format)
    refuse(
      m('config.unknownExtension', output),
      m('config.unknownExtensionHint', { extensions: listOf([...FORMATS.keys()]) }),
    );
  if (integerKeys && format !== 'lua') refuse(m('config.integerKeysNotLua', output));
  if (render !== undefined && typeof render !== 'function') refuse(m('config.renderNotFunction', output));
  for (const [a, b] of [
    ['render', 'format'],
    ['omitKey', 'array'],
    ['omitKey', 'column'],
    ['omitKey', 'fields'],
    ['column', 'fields'],
    ['single', 'array'],
    ['single', 'omitKey'],
    ['single', 'column'],
  ] as const)
    if (options[a] && options[b])
      refuse(m('config.conflictingOptions', { ...output, first: a, second: b }), m('config.removeOne'));
  for (const option of ['array', 'single', 'omitKey', 'column', 'fields', 'empty'] as const)
    if (options[option] && task.layout !== 'table')
      refuse(m('config.outputOptionNeedsTable', { ...output, option }), m('config.addTableLayout'));
  if ((options.omitKey || options.array === false) && task.key === undefined)
    refuse(
      m('config.optionNeedsKey', { ...output, option: options.omitKey ? 'omitKey' : 'array: false' }),
      m('config.optionNeedsKeyHint'),
    );
  if (options.array === 'sorted' && task.key === undefined)
    refuse(m('config.optionNeedsKey', { ...output, option: "array: 'sorted'" }), m('config.optionNeedsKeyHint'));
  const [name] = [wrap].flat();
  if (options.beside && (name === undefined || Object.hasOwn(options.beside, name)))
    refuse(m('config.besideNeedsWrap', output));
  const constants = Object.values(options.beside ?? {}).map(String);
  for (const part of ['folder', 'book', 'sheet'] as const)
    if (placeholdersIn(constants.join())[part] && !placeholdersIn(path)[part])
      refuse(m('config.besidePlaceholder', { ...output, placeholder: `{${part}}` }));
  for (const unknown of [fillLanguage(path, ''), wrap, constants]
    .flat()
    .flatMap((text) => unknownPlaceholderIn(text) ?? []))
    if (unknown === LANGUAGE_PLACEHOLDER) refuse(m('locales.misplacedLanguage', { where }));
    else
      refuse(
        m('config.unknownPlaceholder', { where, placeholder: unknown }),
        unknown.includes('|')
          ? m('config.filtersAre', { names: listOf([...CASE_FILTERS.keys(), 'before:SIGN', 'after:SIGN'], Infinity) })
          : m('config.placeholdersAre'),
      );
}
