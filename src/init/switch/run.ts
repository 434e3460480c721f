// Runs the real converter on the sheets of one table.
import { Converter } from '../../convert/converter.js';
import type { Finished } from '../../convert/finish.js';
import { type Convention } from '../../model/convention.js';
import { type Diagnostic, isError } from '../../model/diagnostic.js';
import { type JsonObject } from '../../model/json.js';
import { type OutputSpec, PLAIN_RECIPE, type Recipe } from '../../model/project.js';
import { type SchemaObject } from '../../model/schema.js';
import type { Text } from '../../words/message.js';
import { withPlace } from '../lines.js';
import { type Reading, type Source } from './model.js';

const converter = new Converter();

export interface Run {
  recipe: Recipe;
  table?: Finished;
  /** The table in each other language, if it is split by language. */
  translations: Map<string, Finished>;
  /** In the order of their rows. */
  records: JsonObject[];
  diagnostics: Diagnostic[];
}

export async function run(
  { views, split }: Source,
  reading: Reading,
  schema?: SchemaObject,
  targets: string[] = [],
): Promise<Run> {
  const children = Object.entries(reading.children ?? {}).map(([name, child]) => ({ name, ...child }));
  const { layout, key, convention, dates = 'iso', values = 'stored', repeatedKeys } = reading;
  const recipe: Recipe = {
    ...PLAIN_RECIPE,
    layout,
    key,
    convention,
    dates,
    values,
    repeatedKeys,
    children,
    schema,
    locales: split?.locales,
  };
  const sources = views.map(({ source }) => ({
    file: source.book.file,
    sheet: source.name,
    children: [...(layout === 'table' ? source.children : []), ...children.map(({ sheet }) => sheet)],
    isNamed: true,
  }));
  // Only what an output in the source language gets is translated.
  const outputs = [...(split ? [undefined] : []), ...targets].map((target): OutputSpec => ({
    path: '',
    format: 'json',
    target,
    language: split?.locales.source,
  }));
  const { table, translated, diagnostics } = await converter.convert(
    { recipe, sources, outputs },
    {
      bytesOf: () => Buffer.alloc(0),
      open: (file) => views.find(({ source }) => source.book.file === file)!.source.book.workbook,
    },
  );
  const translations = new Map<string, Finished>();
  for (const language of translated ? split!.locales.languages : [])
    translations.set(language, await translated!.inLanguage(language));
  return { recipe, table, translations, diagnostics, records: table?.tables.flatMap(({ records }) => records) ?? [] };
}

/** The same rows and marks, with every cell left as it is. */
export function withoutTypes(convention: Convention): Convention {
  const afterName = Object.entries(convention.afterName ?? {}).map(
    ([sign, meaning]) => [sign, meaning === 'type' ? 'note' : meaning] as const,
  );
  return {
    ...convention,
    rows: convention.rows.map((role) => (role === 'types' ? 'skip' : role)),
    afterName: Object.fromEntries(afterName),
  };
}

export const firstError = ({ diagnostics }: Run): Text | undefined => {
  const found = diagnostics.find(isError);
  return found && withPlace(found);
};
