// Runs the real converter on the sheets of one table.
import { Converter } from '../../convert/converter.js';
import type { Finished } from '../../convert/finish.js';
import { type Convention } from '../../model/convention.js';
import { type Diagnostic, isError } from '../../model/diagnostic.js';
import { type JsonObject } from '../../model/json.js';
import { PLAIN_RECIPE, type Recipe } from '../../model/project.js';
import { type SchemaObject } from '../../model/schema.js';
import type { Text } from '../../words/message.js';
import { withPlace } from '../lines.js';
import { type Reading, type Source } from './model.js';

const converter = new Converter();

export interface Run {
  recipe: Recipe;
  table?: Finished;
  /** In the order of their rows. */
  records: JsonObject[];
  diagnostics: Diagnostic[];
}

export async function run(
  { views }: Source,
  reading: Reading,
  schema?: SchemaObject,
  targets: string[] = [],
): Promise<Run> {
  const children = Object.entries(reading.children ?? {}).map(([name, child]) => ({ name, ...child }));
  const { layout, key, convention, dates = 'iso', values = 'stored', repeatedKeys } = reading;
  const recipe: Recipe = { ...PLAIN_RECIPE, layout, key, convention, dates, values, repeatedKeys, children, schema };
  const sources = views.map(({ source }) => ({
    file: source.book.file,
    sheet: source.name,
    children: [...(layout === 'table' ? source.children : []), ...children.map(({ sheet }) => sheet)],
    isNamed: true,
  }));
  const { table, diagnostics } = await converter.convert(
    { recipe, sources, outputs: targets.map((target) => ({ path: '', format: 'json', target })) },
    {
      bytesOf: () => Buffer.alloc(0),
      open: (file) => views.find(({ source }) => source.book.file === file)!.source.book.workbook,
    },
  );
  return { recipe, table, diagnostics, records: table?.tables.flatMap(({ records }) => records) ?? [] };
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
