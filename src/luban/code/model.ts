// What Luban's C# is generated from. All of it is plain data.
import type { Diagnostic } from '../../model/diagnostic.js';
import type { NamedTypes, TableTypes } from '../../model/type-model.js';

export type CodeFormat = 'cs-bin' | 'cs-simple-json' | 'cs-newtonsoft-json';

/** One output of code. The defaults are those of Luban 4.8. */
export interface CodeOutput {
  target: string;
  format: CodeFormat;
  collections?: 'readonly' | 'mutable';
  simpleJsonNamespace?: string;
  flatFiles?: boolean;
  /** Where the daemon serves the data for hot reload. */
  route: string;
}

export interface CodeTable {
  /** The full one. */
  name: string;
  /** What the game's loader is asked for. */
  file: string;
  mode: TableTypes['mode'];
  /** The id of its record type. */
  record: string;
  /** Each is a list of fields. A keyed table has its key as the only one. */
  indexes: string[][];
  description?: string;
}

/** A type of the game that stands in for a bean or an enum. It is empty if all its mappers are for other targets. */
export interface Mapper {
  type?: string;
  /** The function that makes it from the bean. */
  create?: string;
}

export type Convention = 'none' | 'pascal' | 'camel' | 'snake' | 'upper';

/** Luban's kinds of names. `property` is for the members of beans, and `field` only for their labels in `ToString`. */
export type Naming = Record<'property' | 'field' | 'enumItem', Convention>;

export interface LubanCodeInput extends NamedTypes, Required<CodeOutput> {
  topModule: string;
  manager: string;
  tables: CodeTable[];
  /** By the id of the record or the enum. */
  mappers: Record<string, Mapper>;
  naming: Naming;
  lineEnd: string;
  /** What is wrong only for code. No code may be generated if one of them is an error. */
  diagnostics: Diagnostic[];
  /** A definition that the code needs has an error, which the catalog reports. No code may be generated then. */
  hasFaultyDefinitions: boolean;
}
