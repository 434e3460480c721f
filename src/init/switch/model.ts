import type { OutputOptions, TaskConfig } from '../../config/types.js';
import type { Convention } from '../../model/convention.js';
import type { Diagnostic } from '../../model/diagnostic.js';
import type { TableLocales } from '../../model/locales.js';
import type { SchemaObject } from '../../model/schema.js';
import type { InLanguage } from '../languages/paths.js';
import type { Surveyed } from '../survey.js';
import type { Column } from './columns.js';
import type { AllowedEmpties } from './empties.js';
import type { ExportedTable } from './exports.js';
import type { Verdict } from './verdict.js';
import type { View } from './views.js';

/** Some sheets, and the exported tables that were made from them: one, or one for each side or language. */
export interface Source {
  views: View[];
  exports: ExportedTable[];
  /** Where the exports show the names and the first record to be, counted from 0. */
  namesRow?: number;
  dataRow?: number;
  /** With it, `exports` has only the source language's file of each output that is split by language. */
  split?: Split;
}

/** How a table is written once for each language. */
export interface Split {
  locales: TableLocales;
  /** The headers of the columns that are translations, and so no fields. */
  translations: ReadonlySet<string>;
  /** The field of each column that has the source language in its header. */
  fields: ReadonlyMap<string, string>;
  /** For each export in the source language, its path with `{lang}` and the exports in the other languages. */
  files: ReadonlyMap<ExportedTable, { path: string; translations: InLanguage<ExportedTable>[] }>;
}

/** The options of a task that decide how its sheets are read. */
export interface Reading extends Pick<TaskConfig, 'layout' | 'key' | 'children' | 'dates' | 'values' | 'repeatedKeys'> {
  convention?: Convention;
}

/** How well one exported table is reproduced, and by which options. */
export interface Reproduction {
  exported: ExportedTable;
  verdict: Verdict;
  /** Another export's output writes it, by the `{lang}` in its path. */
  isTranslation?: boolean;
  shape: Pick<OutputOptions, 'array' | 'omitKey' | 'column' | 'fields'>;
  /** Its records are in the order of their keys. */
  isAscending?: boolean;
  empties: AllowedEmpties;
  /** The targets that all give this verdict. `undefined` is the whole table. */
  targets: (string | undefined)[];
}

/** What comes of reading a source in one way. */
export interface Attempt {
  source: Source;
  reading: Reading;
  schema?: SchemaObject;
  outputs: Reproduction[];
  /** The sheets that are nested in it. */
  children: Surveyed[];
  columns: LearntColumn[];
  hasIdColumn?: boolean;
  /** The rows of the first sheet that have a record, with whether it was exported. */
  rows: Map<number, boolean>;
  diagnostics: Diagnostic[];
}

export interface LearntColumn extends Column {
  /** The exports that have it. */
  exports: ExportedTable[];
  /** What a schema has to say about its values. */
  schema?: SchemaObject;
}

export const isReproduced = ({ verdict }: Reproduction): boolean => verdict.kind !== 'different';

/** The target that an export's path speaks of, or else its folder's name. */
export function sideOf({ file: { path } }: ExportedTable): string {
  if (/server|backend|服务[器端]|(^|[\W_])(svr|srv)([\W_]|$)/i.test(path)) return 'server';
  return /client|frontend|客户端|(^|\/)assets\//i.test(path)
    ? 'client'
    : path.split('/').slice(0, -1).join('-') || 'root';
}
