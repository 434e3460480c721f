import { extname } from 'node:path';
import { COLUMN_KINDS, type OutputShape } from '../model/output-shape.js';
import { pathKey, resolvePath } from '../model/paths.js';
import { CASE_FILTERS, placeholdersIn, unknownPlaceholderIn } from '../model/placeholders.js';
import { type Format, type OutputSpec, templateOf } from '../model/project.js';
import { show } from '../model/text.js';
import { t } from '../words/phrase.js';
import type { OutputOptions, TaskConfig } from './types.js';

type Say = (message: string, hint?: string) => void;

const FORMATS = new Map<string, Format>([
  ['.json', 'json'],
  ['.lua', 'lua'],
  ['.msgpack', 'msgpack'],
  ['.yaml', 'yaml'],
  ['.yml', 'yaml'],
]);

export const optionsOf = ({ output = [] }: TaskConfig): OutputOptions[] =>
  [output].flat().map((found) => (typeof found === 'string' ? { path: found } : found));

/** The outputs of one of a config's `tasks`. */
export function resolveOutputs(
  task: TaskConfig,
  { tasks, root, legacy }: { tasks: readonly TaskConfig[]; root: string; legacy: boolean },
  say: Say,
): OutputSpec[] {
  const outputs = optionsOf(task).map((options): OutputSpec => {
    const { path, target, integerKeys, render } = options;
    const format = render ? 'text' : legacy ? 'json' : (options.format ?? FORMATS.get(extname(path).toLowerCase()));
    const shape = shapeOf(options, task);
    const isShared = shape?.wrap !== undefined && sharesItsFile(path, shape.wrap[0]!, tasks, root);
    if (!legacy) checkOutput(options, task, format, say);
    if (isShared && format !== 'json')
      say(
        `has several tables share ${show(path)}, which only a JSON file can`,
        t('Give each table a file of its own.'),
      );
    if (isShared && options.beside) say(`has \`beside\` on ${show(path)}, which several tables share`);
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
    say('has outputs that differ in their placeholders', t('Split it into two tasks.'));
  return outputs;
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

function checkOutput(options: OutputOptions, task: TaskConfig, format: Format | undefined, say: Say): void {
  const { path, integerKeys, render, wrap = [] } = options;
  if (!format)
    say(
      `has the output ${show(path)}, whose extension is no format`,
      t("Use one of {0}, or state the format: { path, format: 'json' }.", [...FORMATS.keys()].join(', ')),
    );
  if (integerKeys && format !== 'lua') say(`has \`integerKeys\` on ${show(path)}, which is no .lua file`);
  if (render !== undefined && typeof render !== 'function')
    say(`has a \`render\` on ${show(path)} that is not a function`);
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
    if (options[a] && options[b]) say(`has both \`${a}\` and \`${b}\` on ${show(path)}`, t('Remove one.'));
  for (const option of ['array', 'single', 'omitKey', 'column', 'fields', 'empty'] as const)
    if (options[option] && task.layout !== 'table')
      say(`has \`${option}\` on ${show(path)}, which only a table has`, t("Add layout: 'table'."));
  if ((options.omitKey || options.array === false) && task.key === undefined)
    say(
      `has \`${options.omitKey ? 'omitKey' : 'array: false'}\` on ${show(path)}, but no \`key\``,
      t("Name the key column, as in key: 'id'."),
    );
  if (options.array === 'sorted' && task.key === undefined)
    say(`has \`array: 'sorted'\` on ${show(path)}, but no \`key\``, t("Name the key column, as in key: 'id'."));
  const [name] = [wrap].flat();
  if (options.beside && (name === undefined || Object.hasOwn(options.beside, name)))
    say(`has \`beside\` on ${show(path)}, which needs a \`wrap\` with another name than its members`);
  const constants = Object.values(options.beside ?? {}).map(String);
  for (const part of ['folder', 'book', 'sheet'] as const)
    if (placeholdersIn(constants.join())[part] && !placeholdersIn(path)[part])
      say(`has {${part}} in \`beside\`, but not in the path ${show(path)}`);
  for (const unknown of [path, wrap, constants].flat().flatMap((text) => unknownPlaceholderIn(text) ?? []))
    say(
      `has the unknown placeholder ${unknown}`,
      unknown.includes('|')
        ? t('The filters are {0}.', [...CASE_FILTERS.keys(), 'before:SIGN', 'after:SIGN'].join(', '))
        : t('There are {folder}, {book} and {sheet}.'),
    );
}
