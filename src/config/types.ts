import type { SectionConfigs } from '../front-ends/sections.js';
import type { Check } from '../model/check.js';
import type { Convention } from '../model/convention.js';
import type { Limits } from '../model/limits.js';
import type { ColumnKind, EmptyValue, TableNames } from '../model/output-shape.js';
import type { AfterBuild, ChildSheet, Layout } from '../model/project.js';
import type { Preset } from './presets.js';

/** A preset's name, or a convention. One with a `preset` changes that one. */
export type ConventionConfig = Preset | Convention | (Partial<Convention> & { preset: Preset });

export type OutputConfig = string | OutputOptions;

export interface OutputOptions {
  path: string;
  target?: string;
  /** For a path whose extension is no format, such as JSON in a `.txt` or `.bytes` file. */
  format?: 'json' | 'lua' | 'msgpack' | 'yaml';
  /** In Lua, a key that is a whole number is written as one: `items[1003]`. */
  integerKeys?: boolean;
  /** Writes a keyed table as an array, in the order of its rows or `sorted` by key. With `false`, a table that has no id column is keyed by its first. */
  array?: boolean | 'sorted';
  /** Writes the table's only record by itself. */
  single?: boolean;
  /** Leaves the key column out of the records of a keyed table. */
  omitKey?: boolean;
  /** Writes only this column's value in place of each record. */
  column?: string;
  /** Writes only these fields, each from the column that it names: `{ id: 'id', text: 'English' }`. */
  fields?: Readonly<Record<string, string>>;
  /** The name that the data stands under, or several for nested objects. Tables with one path and different names share the file. */
  wrap?: string | readonly string[];
  /** Constant members beside `wrap`, such as `{ version: 1 }`. Their texts may hold placeholders. */
  beside?: Readonly<Record<string, string | number | boolean>>;
  /** What is written for an empty cell, in all columns or by their type. It is `absent` by default. */
  empty?: EmptyValue | Partial<Record<ColumnKind, EmptyValue>>;
  /** Makes the file's text or bytes from the data. Give its parameter the type of your table. */
  render?(this: void, data: unknown, names: TableNames): string | Uint8Array | Promise<string | Uint8Array>;
}

export interface TaskConfig {
  /** A path, a glob, or a list of them. */
  input: string | readonly string[];
  /** A name, a glob, or a list of them. By default, every sheet whose name does not start with `#` or `!`. */
  sheet?: string | readonly string[];
  /** `A1:H52`, or open: `A3:H`, `B:F`. */
  range?: string;
  /** `keypath` by default. */
  layout?: Layout;
  /** The same as `layout: 'raw'`. */
  raw?: boolean;
  /** The column that keys a table. `true` is each table's own id column. Without one the output is an array. */
  key?: string | true;
  /** How the task's tables are written, in place of the config's convention. It implies `layout: 'table'`. */
  convention?: ConventionConfig;
  /** Sheets of the same workbook whose rows are nested in this table's records, by the name of the list that they make. */
  children?: Readonly<Record<string, Omit<ChildSheet, 'name'>>>;
  /** The sheet row of a table's header, counted from 1. */
  header?: number;
  typeRow?: number;
  dataRow?: number;
  /** A JSON Schema of the whole output, or the path of one in JSON or YAML, which may have placeholders. */
  schema?: string | object;
  /** `{folder}`, `{book}` and `{sheet}` fan out, and `{lang}` writes a file for each language; the extension picks the format. */
  output?: OutputConfig | readonly OutputConfig[];
  /** The table's name in reports and `x-ref`. By default, its first output's file name without the extension. */
  name?: string;
  values?: 'stored' | 'displayed';
  dates?: 'iso' | 'serial';
  /** Which row counts where several have one key. Without it, that is an error. */
  repeatedKeys?: 'first' | 'last';
  /** Of a .csv or .tsv that is not UTF-8, such as `gbk`, `shift_jis` or `windows-1252`. */
  encoding?: string;
  /** From the data to the data, run before validation. Give its parameter the type of your table. */
  transform?(this: void, data: unknown, names: TableNames): unknown;
}

export interface CodegenConfig {
  language: 'typescript' | 'csharp' | 'go' | 'cpp' | 'c++' | 'rust' | 'java' | 'kotlin' | 'python' | 'gdscript';
  /** Generates code that loads the tables, as well as their types. It is for `csharp`, `typescript` and `gdscript`. */
  loader?: boolean;
  output: string;
  /** Leaves out the properties that `x-targets` keeps from this target. */
  target?: string;
  namespace?: string;
}

export interface LocalesConfig {
  /** The language that designers write in, such as `en`. */
  source: string;
  /** The languages to translate into. An output with `{lang}` in its path is written for the source and for each of these. */
  languages: readonly string[];
  /** The translators' files, a .po or a .csv for each language: `locales/{lang}.po`. */
  catalog?: string;
  /** Where to list the characters that each language uses: `build/{lang}/glyphs.txt`. */
  glyphs?: string;
  /** A missing, stale or broken translation is an error. */
  requireComplete?: boolean;
}

export interface Config extends SectionConfigs {
  /** It may be left out beside `luban`. */
  tasks?: readonly TaskConfig[];
  /** How the tables are written. Without one, it is inferred for each sheet. */
  convention?: ConventionConfig;
  /** Workbooks and sheets that only a task which names them reads: `design/old`, `design/items.xlsx/Scratch`. */
  ignore?: readonly string[];
  /** Spaces for each level, 2 by default; 0 minifies. */
  indent?: number;
  /** Milliseconds of quiet after a save before it is built. */
  debounce?: number;
  codegen?: readonly CodegenConfig[];
  /** The languages of the game's texts. */
  locales?: LocalesConfig;
  /** Rules over several tables. */
  checks?: readonly Check[];
  /** A command or a function, run after a build that wrote something. */
  afterBuild?: AfterBuild;
  /** Origins besides localhost whose pages may read the live feed. */
  allowedOrigins?: readonly string[];
  limits?: Partial<Limits>;
}

/** A task of the npm package `xlsx-json`. */
export interface LegacyTask {
  input: string;
  sheet?: string;
  range?: string;
  raw?: boolean | string;
  output?: string;
}

export type AnyConfig = Config | readonly LegacyTask[];

/** Gives a config its types, and changes nothing. */
export function defineConfig(config: Config): Config;
export function defineConfig(config: readonly LegacyTask[]): readonly LegacyTask[];
export function defineConfig(config: AnyConfig): AnyConfig {
  return config;
}
