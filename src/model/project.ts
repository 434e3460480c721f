import type { Range } from './address.js';
import type { Check } from './check.js';
import type { Convention } from './convention.js';
import type { Diagnostic } from './diagnostic.js';
import type { Json } from './json.js';
import { DEFAULT_LIMITS, type Limits } from './limits.js';
import { allLanguagesOf, fillLanguage, type Locales, type TableLocales } from './locales.js';
import type { OutputShape, Render, TableNames } from './output-shape.js';
import type { Report } from './report.js';
import type { SchemaObject } from './schema.js';

export type Layout = 'keypath' | 'table' | 'raw';
/** `text` is generated code or the result of `render`, and `bin` is Luban's. */
export type Format = 'json' | 'lua' | 'msgpack' | 'yaml' | 'text' | 'bin';

/** Plain data that only the named front end understands. Everything else just stores, compares and passes it on. */
export interface FrontEndData<Data = unknown> {
  name: string;
  data: Data;
}

/** All that decides how sheets become data. Plain data, so that it can go to a worker and into a cache key. */
export interface Recipe {
  /** Nothing, if the config does not say: that is `keypath`, with a warning for a sheet that looks like a table. */
  layout?: Layout;
  range?: Range;
  /** `true` is each table's own id column. */
  key?: string | true;
  /** With `key: true`, a table that has no id column is keyed by its first, unless its schema says otherwise. */
  isAlwaysKeyed?: boolean;
  /** Which row counts where several have one key. */
  repeatedKeys?: 'first' | 'last';
  /** Without one, each sheet's is inferred. */
  convention?: Convention;
  children?: ChildSheet[];
  header?: number;
  typeRow?: number;
  dataRow?: number;
  values: 'stored' | 'displayed';
  dates: 'iso' | 'serial';
  encoding?: string;
  /** Self-contained: every `$ref` in it is a fragment of itself. */
  schema?: SchemaObject;
  /** Where the schema is written, for messages. */
  schemaFile?: string;
  /** The other files that it refers to. */
  schemaParts?: string[];
  /** The table's definition, if another front end than the config's tasks converts it. */
  frontEnd?: FrontEndData;
  /** How old and new records are paired to list changes, if the table's definition says so. */
  pairing?: { isGrid: boolean; key?: string };
  /** Only for a table that has an output for each language. */
  locales?: TableLocales;
  /** The output is `xlsx-json`'s, byte for byte. */
  legacy: boolean;
  indent: number;
  limits: Limits;
}

/** For a sheet that no task reads. */
export const PLAIN_RECIPE: Recipe = {
  values: 'stored',
  dates: 'iso',
  legacy: false,
  indent: 2,
  limits: DEFAULT_LIMITS,
};

export interface OutputSpec {
  /** Absolute. In a task it may hold placeholders. */
  path: string;
  format: Format;
  target?: string;
  integerKeys?: boolean;
  /** How the file is encoded, if another front end than the config's tasks writes it. */
  frontEnd?: FrontEndData;
  shape?: OutputShape;
  /** Several tables share the file, each under the first name of its `wrap`. */
  isShared?: boolean;
  render?: Render;
  /** The language of its texts, if the config has `{lang}` in its path. */
  language?: string;
  /** That path with `{lang}` still in it, which is the same for all the languages of one output. */
  languagePath?: string;
  /** Its language is not the source language, so it cannot stand in for the table's records. */
  isTranslation?: boolean;
}

/** All of an output that can hold placeholders, and so tells one table of its task from another. */
export const templateOf = ({ path, shape, isShared }: OutputSpec): string =>
  isShared ? `${path} ${shape!.wrap![0]}` : path;

/** A sheet whose rows are nested in the records of another, as the list `name`. */
export interface ChildSheet {
  name: string;
  sheet: string;
  /** Its column that holds the parent's key. */
  parent: string;
  /** That column stays in the nested records. */
  keepParent?: boolean;
}

export interface Task {
  /** Paths and globs, relative to the project's root unless they are absolute. */
  inputs: string[];
  sheets?: string[];
  name?: string;
  outputs: OutputSpec[];
  recipe: Recipe;
  /** For a `schema` with placeholders: that path, and the recipe for each file that it can stand for, by `pathKey`. */
  schemas?: { template: string; recipes: ReadonlyMap<string, Recipe> };
  transform?: (data: Json, names: TableNames) => unknown;
}

/** Whether a task runs functions of the config. These cannot go to a worker, and their results may depend on anything. */
export const runsFunctions = ({ transform, outputs }: Pick<Task, 'transform' | 'outputs'>): boolean =>
  transform !== undefined || outputs.some(({ render }) => render);

/** A front end's section of the config, with its defaults filled in. */
export interface Section<Settings = unknown> {
  settings: Settings;
  /** Stands for all the tables of the section. */
  task: Task;
}

export interface CodeSpec {
  language: string;
  path: string;
  target?: string;
  namespace?: string;
  loader?: boolean;
}

export interface AfterBuildContext {
  /** The folder of the config. */
  root: string;
  /** Whether a Luban project's types differ from when `afterBuild` last passed. It is true if no cache tells. */
  typesChanged: boolean;
}

export type AfterBuild =
  | string
  | ((report: Report<string>, changedPaths: string[], context: AfterBuildContext) => unknown);

/** A config with its defaults filled in and its schemas loaded. */
export interface Project {
  root: string;
  /** The config file, relative to the root. */
  file?: string;
  /** The same for every run of one config. It names the cache and the daemon's lock. */
  id: string;
  /** The config, the files that it imports, and its schemas. */
  dependencies: string[];
  tasks: Task[];
  /** The sections of the config that belong to other front ends, by the name of each. */
  sections: Record<string, Section>;
  /** Workbooks and sheets that are no data. Nothing, where what no task reads is no matter. */
  ignore?: string[];
  codegen: CodeSpec[];
  locales?: Locales;
  checks: readonly Check[];
  afterBuild?: AfterBuild;
  debounce: number;
  allowedOrigins: string[];
  /** What is doubtful in the config or its schemas. */
  advice: Diagnostic[];
  limits: Limits;
}

/** Every recipe that one of a task's tables can have. */
export const recipesOf = ({ recipe, schemas }: Task): Recipe[] => [recipe, ...(schemas?.recipes.values() ?? [])];

export const allTasks = ({ tasks, sections }: Pick<Project, 'tasks' | 'sections'>): Task[] => [
  ...tasks,
  ...Object.values(sections).map(({ task }) => task),
];

/** The files that are made from several tables. */
export function derivedPathsOf({ codegen, locales }: Project): string[] {
  const glyphs = allLanguagesOf(locales).flatMap((language) =>
    locales?.glyphs ? fillLanguage(locales.glyphs, language) : [],
  );
  return [...codegen.map(({ path }) => path), ...glyphs];
}
