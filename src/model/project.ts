import type { Range } from './address.js';
import type { Json } from './json.js';
import type { Limits } from './limits.js';
import type { Report } from './report.js';
import type { SchemaObject } from './schema.js';

export type Layout = 'keypath' | 'table' | 'raw';
export type Format = 'json' | 'lua' | 'msgpack' | 'yaml';

/** All that decides how sheets become data. Plain data, so that it can go to a worker and into a cache key. */
export interface Recipe {
  /** Nothing, if the config does not say: that is `keypath`, with a warning for a sheet that looks like a table. */
  layout?: Layout;
  range?: Range;
  key?: string;
  header?: number;
  typeRow?: number;
  dataRow?: number;
  values: 'stored' | 'displayed';
  dates: 'iso' | 'serial';
  encoding?: string;
  /** Self-contained: every `$ref` in it is a fragment of itself. */
  schema?: SchemaObject;
  /** The output is `xlsx-json`'s, byte for byte. */
  legacy: boolean;
  indent: number;
  limits: Limits;
}

export interface OutputSpec {
  /** Absolute. In a task it may hold `{book}` and `{sheet}`. */
  path: string;
  format: Format;
  target?: string;
}

export interface Task {
  /** Paths and globs, relative to the project's root unless they are absolute. */
  inputs: string[];
  sheets?: string[];
  name?: string;
  outputs: OutputSpec[];
  recipe: Recipe;
  /** Where its schema is written, for messages. */
  schemaFile?: string;
  transform?: (data: Json) => unknown;
  /** If set, `{book}` is the workbook's path below this folder, and not its name alone. */
  bookRoot?: string;
}

export interface CodeSpec {
  language: string;
  path: string;
  target?: string;
  namespace?: string;
}

export type AfterBuild = string | ((report: Report, changedPaths: string[]) => unknown);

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
  codegen: CodeSpec[];
  afterBuild?: AfterBuild;
  debounce: number;
  allowedOrigins: string[];
  limits: Limits;
}
