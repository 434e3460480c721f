// Luban's definitions, resolved. All of it is plain data, so that it can go to a worker and into a cache key.
import type { Attributes } from '../layout/luban-sheet/type-text.js';
import type { OutputSpec, Project, Recipe, Section } from '../model/project.js';
import type { LubanCodeOutput, LubanDataOutput } from './config.js';

export type { Attributes };

export type Primitive =
  | 'bool'
  | 'byte'
  | 'short'
  | 'int'
  | 'long'
  | 'float'
  | 'double'
  | 'string'
  | 'text'
  | 'datetime';

export interface Type {
  kind: Primitive | 'enum' | 'bean' | 'list' | 'set' | 'map';
  /** The full name of an enum or a bean. */
  name?: string;
  isNullable?: boolean;
  /** A list that is declared as `array`. This only matters to generated code. */
  isArray?: boolean;
  key?: Type;
  element?: Type;
  attributes?: Attributes;
  /** What its `ref` stands for: columns of tables, of which any one will do. */
  refs?: { names: string[]; isOptional: boolean; isTableName: boolean };
}

export interface BeanField {
  name: string;
  type: Type;
  /** The names that its column may have, the most wanted first. */
  columns?: string[];
  groups?: string[];
  comment?: string;
  /** Its column may be absent. Only in the sheets of definitions. */
  isOptional?: boolean;
}

export interface Bean {
  name: string;
  /** With its parents' first. */
  fields: BeanField[];
  sep?: string;
  alias?: string;
  /** The full names of the beans below an abstract one that are not abstract themselves. */
  subtypes?: string[];
}

export interface Enum {
  isFlags: boolean;
  /** By name and by alias. */
  values: [string, number][];
}

/** A type, with all the beans that it is made of. */
export interface TypeWithBeans {
  type: Type;
  beans: Record<string, Bean>;
}

/** How one output is written. Its beans have only the fields of its target. */
export interface LubanOutput extends TypeWithBeans {
  isCompact?: boolean;
  lineEnd?: string;
}

/** All that the values of a table depend on besides their cells. */
export interface Types extends TypeWithBeans {
  enums: Record<string, Enum>;
  constants: [string, string][];
  timeZone: string;
}

export interface LubanTable extends Types {
  mode: 'map' | 'list' | 'one';
  /** Each is a list of fields that is unique as a whole. */
  indexes: string[][];
  includeTags: readonly string[];
  excludeTags: readonly string[];
  /** A failed validator is an error. */
  isStrict: boolean;
  /** Its bean is read from the header of its first sheet. */
  isFromHeader: boolean;
  /** All the groups of luban.conf. */
  groups: readonly string[];
  /** The targets that it is written for. */
  targets: { name: string; groups: string[] }[];
  assetFolder?: string;
  texts?: { entries: [key: string, value: string][]; replacesKeys: boolean };
}

/** The config's `luban`, with its defaults. */
export interface LubanSettings {
  conf: string;
  /** Their folders are absolute. */
  outputs: LubanDataOutput[];
  code: Required<LubanCodeOutput>[];
  timeZone: string;
  options: Attributes;
  includeTags: readonly string[];
  excludeTags: readonly string[];
  variants: Attributes;
  isStrict: boolean;
}

/** The name of this front end. */
export const LUBAN = 'luban';

// The rest of the program carries these without knowing their types.
export const sectionOf = ({ sections }: Project): Section<LubanSettings> | undefined =>
  sections[LUBAN] as Section<LubanSettings> | undefined;
export const definitionOf = ({ frontEnd }: Recipe): LubanTable => frontEnd!.data as LubanTable;
export const encodingOf = ({ frontEnd }: Pick<OutputSpec, 'frontEnd'>): LubanOutput => frontEnd!.data as LubanOutput;

export const moduleOf = (name: string): string => name.slice(0, Math.max(0, name.lastIndexOf('.')));
export const shortName = (name: string): string => name.slice(name.lastIndexOf('.') + 1);
export const fullName = (...parts: string[]): string => parts.filter(Boolean).join('.');

/** How `$type` names a subtype. */
export const typeTag = (base: string, subtype: string): string =>
  moduleOf(base) === moduleOf(subtype) ? shortName(subtype) : subtype;

/** The bean that a value of a declared type is. */
export function beanOf({ beans }: TypeWithBeans, { name }: Type, tag: unknown): Bean {
  const bean = beans[name!]!;
  return beans[bean.subtypes?.find((subtype) => typeTag(bean.name, subtype) === tag) ?? bean.name]!;
}

export const sharesGroup = (groups: readonly string[], others: readonly string[]): boolean =>
  groups.some((group) => group === '*' || others.includes(group));

/** Luban compares a field's groups literally, so `*` is no wildcard here. */
export const isExported = ({ groups = [] }: BeanField, exported: readonly string[]): boolean =>
  groups.length === 0 || groups.some((group) => exported.includes(group));

export const splitList = (text: string | undefined, marks = /[,;]/): string[] =>
  (text ?? '')
    .split(marks)
    .map((part) => part.trim())
    .filter(Boolean);
