import { join } from 'node:path';
import { sectionsIn } from '../front-ends/registry.js';
import { parseRange } from '../model/address.js';
import { ConfigError, type Diagnostic, error, type Refuse } from '../model/diagnostic.js';
import { digest } from '../model/digest.js';
import { DEFAULT_LIMITS, type Limits } from '../model/limits.js';
import { fillLanguage, LANGUAGE_PLACEHOLDER } from '../model/locales.js';
import { pathKey, resolvePath, shownPath } from '../model/paths.js';
import { type Fill, hasPlaceholder, PLACEHOLDER, placeholdersIn, unknownPlaceholderIn } from '../model/placeholders.js';
import { allTasks, PLAIN_RECIPE, type Project, type Recipe, type Task } from '../model/project.js';
import { show } from '../model/text.js';
import { m, sentences, type Text } from '../words/message.js';
import { checkConfig } from './check.js';
import { resolveConvention } from './convention.js';
import { resolveLocales } from './locales.js';
import { optionsOf, resolveOutputs } from './outputs.js';
import { SchemaBundler } from './schema-files.js';
import { filesOfTemplate } from './schema-template.js';
import type { Config, LegacyTask, TaskConfig } from './types.js';

/** A whole zip proves that its save has ended, so this only has to bridge the steps of one save. */
const DEFAULT_DEBOUNCE = 20;
const LEGACY_INDENT = 4;

/** Names that Windows users know their code pages by, and TextDecoder does not. */
const CODE_PAGES = new Map(Object.entries({ cp932: 'shift_jis', cp936: 'gbk', cp949: 'euc-kr', cp950: 'big5' }));

export interface ConfigSource {
  root: string;
  /** The config file, if there is one. */
  path?: string;
  /** Gathers every file that the project is made from. */
  dependencies?: Set<string>;
}

function fromLegacy(tasks: readonly LegacyTask[]): Config {
  return {
    indent: LEGACY_INDENT,
    tasks: tasks.map(({ input, sheet, range, raw, output }) => ({
      input,
      sheet: typeof sheet === 'number' ? String(sheet) : sheet,
      range: range || undefined,
      layout: raw ? 'raw' : 'keypath',
      output: output || undefined,
      dates: 'serial',
    })),
  };
}

/** Checks a config, fills in its defaults and loads its schemas. It throws a `ConfigError` with all that is wrong. */
export function resolveConfig(given: unknown, { root, path, dependencies = new Set() }: ConfigSource): Project {
  const file = path && shownPath(root, path);
  checkConfig(given, file);
  const legacy = Array.isArray(given);
  const config = legacy ? fromLegacy(given as LegacyTask[]) : (given as Config);
  const stated = Object.entries(config.limits ?? {}).filter(([, limit]) => limit !== undefined);
  const limits: Limits = { ...DEFAULT_LIMITS, ...Object.fromEntries(stated) };
  const faults: Diagnostic[] = [];
  const refuse = (message: Text, hint?: Text, code: Diagnostic['code'] = 'invalid-config'): void => {
    faults.push(error(code, message, hint, file === undefined ? {} : { file }));
  };

  const advice: Diagnostic[] = [];
  checkPaths(config, refuse);
  if (faults.length > 0) throw new ConfigError(faults);

  const locales = config.locales && resolveLocales(config.locales, root, refuse);
  const shared = config.convention && resolveConvention(config.convention, refuse);
  const tasks = (config.tasks ?? []).map((task, i): Task => {
    const where = `tasks[${i}]`;
    const { key, header, typeRow, dataRow, values = 'stored', dates = 'iso' } = task;
    const layout = task.raw ? 'raw' : (task.layout ?? (task.convention && 'table'));
    const outputs = resolveOutputs({ ...task, layout }, { tasks: config.tasks!, root, legacy, where, locales }, refuse);
    const convention = task.convention
      ? resolveConvention(task.convention, refuse, `${where}.convention`)
      : layout === 'table'
        ? shared
        : undefined;
    const range = task.range === undefined ? undefined : parseRange(task.range);
    const encoding = task.encoding && (CODE_PAGES.get(task.encoding.toLowerCase()) ?? task.encoding);
    checkTask({ ...task, layout: task.layout ?? layout, convention }, where, refuse);
    if (task.range !== undefined && !range)
      refuse(m('config.invalidRange', { where, range: show(task.range) }), m('config.invalidRangeHint'));
    if (encoding !== undefined && !isEncoding(encoding))
      refuse(m('config.unknownEncoding', { where, encoding: show(encoding) }), m('config.unknownEncodingHint'));

    const recipe: Recipe = {
      layout,
      range,
      key,
      ...(optionsOf(task).some(({ array, omitKey }) => array === false || omitKey) && { isAlwaysKeyed: true }),
      convention,
      ...(task.children && { children: Object.entries(task.children).map(([name, child]) => ({ name, ...child })) }),
      header,
      typeRow,
      dataRow,
      values,
      dates,
      ...(task.repeatedKeys && { repeatedKeys: task.repeatedKeys }),
      encoding,
      ...(locales &&
        outputs.some(({ language }) => language) && {
          locales: {
            source: locales.source,
            languages: locales.languages,
            requireComplete: locales.requireComplete,
            ...(locales.glyphs !== undefined && { listsGlyphs: true }),
          },
        }),
      legacy,
      indent: config.indent ?? 2,
      limits,
    };
    const dependOn = (found: string): void => void dependencies.add(found);
    const withSchema = (schemaPath: string, inline?: object): Recipe => {
      const schemaParts: string[] = [];
      const bundler = new SchemaBundler(root, (found) => {
        dependOn(found);
        if (found !== schemaPath) schemaParts.push(shownPath(root, found));
      });
      const schema = bundler.bundle(schemaPath, inline);
      advice.push(...bundler.advice);
      return {
        ...recipe,
        schema,
        schemaFile: inline ? file : shownPath(root, schemaPath),
        schemaParts,
      };
    };
    const common = {
      inputs: [task.input].flat().map((input) => input.replaceAll('\\', '/')),
      sheets: task.sheet === undefined ? undefined : [task.sheet].flat(),
      name: task.name,
      outputs,
      transform: task.transform,
    };
    if (task.schema === undefined) return { ...common, recipe };
    if (typeof task.schema !== 'string')
      return { ...common, recipe: withSchema(path ?? join(root, 'xlsx2json.config'), task.schema) };
    const template = resolvePath(root, task.schema);
    if (!hasPlaceholder(task.schema)) return { ...common, recipe: withSchema(template) };
    const recipes = filesOfTemplate(root, template, dependOn).map(
      (found) => [pathKey(found), withSchema(found)] as const,
    );
    return { ...common, recipe, schemas: { template, recipes: new Map(recipes) } };
  });
  const codegen = (config.codegen ?? []).map(({ output, ...rest }) => ({ ...rest, path: resolvePath(root, output) }));
  for (const [i, spec] of codegen.entries())
    if (spec.path.includes(LANGUAGE_PLACEHOLDER)) refuse(m('locales.misplacedLanguage', { where: `codegen[${i}]` }));
  for (const { language, loader } of codegen) {
    if (loader && !['csharp', 'typescript', 'gdscript'].includes(language))
      refuse(m('loader.unsupportedLanguage', { language }), m('loader.unsupportedLanguageHint'));
    if (!loader && language === 'gdscript') refuse(m('loader.loaderOnly'), m('loader.loaderOnlyHint'));
  }
  const sections = Object.fromEntries(
    sectionsIn(config).map(([frontEnd, section]) => [
      frontEnd.name,
      frontEnd.resolve(section, root, { ...PLAIN_RECIPE, limits }, refuse),
    ]),
  );
  const { afterBuild, checks = [] } = config;
  if (checks.some((check) => typeof check !== 'function')) refuse(m('config.checkNotFunction'));
  if (afterBuild !== undefined && typeof afterBuild !== 'string' && typeof afterBuild !== 'function')
    refuse(m('config.invalidAfterBuild'));

  // For each path in use, the message for an output that would overwrite it.
  const claims = new Map<string, (clash: { path: string; writer: string }) => Text>();
  for (const found of dependencies) claims.set(pathKey(found), (clash) => m('config.outputIsConfigFile', clash));
  for (const input of tasks.flatMap(({ inputs }) => inputs))
    claims.set(pathKey(resolvePath(root, input)), (clash) => m('config.outputIsInput', clash));
  const writers = [
    ...tasks.flatMap(({ outputs }, i) =>
      outputs.map((output) => [output.path, `tasks[${i}]`, output.isShared] as const),
    ),
    ...codegen.map((output, i) => [output.path, `codegen[${i}]`, false] as const),
    ...(['catalog', 'glyphs'] as const).flatMap((option) =>
      locales?.[option]?.includes(LANGUAGE_PLACEHOLDER)
        ? [locales.source, ...locales.languages].map(
            (language) => [fillLanguage(locales[option]!, language), `locales.${option}`, false] as const,
          )
        : [],
    ),
  ];
  // Outputs with placeholders are compared when the sheets are known.
  const sharedFiles = new Set<string>();
  for (const [output, writer, isShared] of writers.filter(([found]) => !hasPlaceholder(found))) {
    const other = isShared && sharedFiles.has(pathKey(output)) ? undefined : claims.get(pathKey(output));
    if (isShared) sharedFiles.add(pathKey(output));
    if (other)
      refuse(other({ path: shownPath(root, output), writer }), m('config.outputConflictHint'), 'output-conflict');
    claims.set(pathKey(output), (clash) => m('config.outputTwice', { ...clash, other: writer }));
  }
  const names = tasks.flatMap(({ name }) => (name === undefined || hasPlaceholder(name) ? [] : name));
  for (const name of new Set(names.filter((found, i) => names.indexOf(found) < i)))
    refuse(m('config.duplicateTaskName', { name: show(name) }));
  if (faults.length > 0) throw new ConfigError(faults);

  return {
    root,
    file,
    id: digest(
      file ??
        JSON.stringify(
          allTasks({ tasks, sections }).map(({ inputs, outputs }) => [
            inputs,
            outputs.map((output) => shownPath(root, output.path)),
          ]),
        ),
    ),
    dependencies: [...dependencies],
    tasks,
    sections,
    ignore: legacy ? undefined : (config.ignore ?? []).map((entry) => entry.replaceAll('\\', '/')),
    codegen,
    checks,
    ...(locales && { locales }),
    afterBuild,
    debounce: config.debounce ?? DEFAULT_DEBOUNCE,
    allowedOrigins: [...(config.allowedOrigins ?? [])],
    limits,
    advice,
  };
}

/** In JavaScript and JSON, `build\new.json` has a line break and no folder. */
function checkPaths({ tasks = [], codegen = [], ignore = [], ...rest }: Config, refuse: Refuse): void {
  const entries = [
    ...tasks.flatMap(({ input, output = [], schema = [] }) =>
      [input, output, typeof schema === 'string' ? schema : []].flat(),
    ),
    ...codegen.map(({ output }) => output),
    ...ignore,
    ...[rest.locales?.catalog ?? [], rest.locales?.glyphs ?? []].flat(),
    ...sectionsIn(rest).flatMap(([frontEnd, section]) => frontEnd.pathsIn(section)),
  ];
  for (const path of entries.map((entry) => (typeof entry === 'string' ? entry : entry.path)))
    if (/\p{Cc}/u.test(path))
      refuse(m('config.controlCharacter', { path: JSON.stringify(path) }), m('config.controlCharacterHint'));
}

function checkTask(task: TaskConfig, where: string, refuse: Refuse): void {
  if (task.name?.includes(LANGUAGE_PLACEHOLDER)) refuse(m('locales.misplacedLanguage', { where: `${where}.name` }));
  if (task.raw && task.layout !== undefined && task.layout !== 'raw')
    refuse(m('config.rawAndLayout', { where, layout: task.layout }));
  if (task.transform !== undefined && typeof task.transform !== 'function')
    refuse(m('config.transformNotFunction', { where }));
  for (const option of ['key', 'convention', 'children', 'header', 'typeRow', 'dataRow'] as const) {
    if (task[option] !== undefined && task.layout !== 'table')
      refuse(m('config.optionNeedsTable', { where, option }), m('config.addTableLayout'));
  }
  if (task.convention && (task.header ?? task.typeRow ?? task.dataRow) !== undefined)
    refuse(m('config.conventionAndRows', { where }), m('config.conventionAndRowsHint'));
  const [first] = optionsOf(task);
  const fans = placeholdersIn(first ? [first.path, first.wrap].flat().join() : (task.name ?? ''));
  const schema = typeof task.schema === 'string' ? task.schema : '';
  const stray =
    unknownPlaceholderIn(schema) ??
    [...schema.matchAll(PLACEHOLDER)].find(([, name]) => !fans[name as keyof Fill])?.[0];
  if (stray !== undefined)
    refuse(
      m('config.schemaPlaceholder', { where, placeholder: stray }),
      sentences(m('config.schemaPlaceholderHint'), m('config.placeholdersAre')),
    );
  const { header = 0, typeRow = 0, dataRow = Infinity } = task;
  if (dataRow <= Math.max(header, typeRow)) refuse(m('config.dataRowTooHigh', { where }));
  if (header > 0 && header === typeRow) refuse(m('config.headerIsTypeRow', { where }));
}

function isEncoding(name: string): boolean {
  try {
    return new TextDecoder(name).encoding !== '';
  } catch {
    return false;
  }
}
