import { Converter } from '../convert/converter.js';
import { parseColumnType, typeWordsOf } from '../model/column-type.js';
import type { Diagnostic } from '../model/diagnostic.js';
import { isObject, type Json, type JsonObject, recordsOf } from '../model/json.js';
import { formatPath } from '../model/key-path.js';
import { PLAIN_RECIPE, type Recipe } from '../model/project.js';
import type { SchemaObject } from '../model/schema.js';
import type { LinkTarget } from '../model/link.js';
import { bodyOf, filledIn, fitsType } from './columns.js';
import type { Surveyed } from './survey.js';

/** How some sheets are to be read. */
export type SheetFormat = Pick<Recipe, 'convention'> & { layout: 'table' | 'keypath' };

/** What a sheet gives when it is read in one way. */
export interface Trial {
  sheet: Surveyed;
  format: SheetFormat;
  data: Json;
  records: JsonObject[];
  /** The names at the top of a record, in the header's order. */
  columns: string[];
  /** What the sheet says of them. */
  typed: Record<string, unknown>;
  /** The columns whose cells hold lists of lists, where the sheet's type has one level less. */
  deeper: Record<string, SchemaObject>;
  isKeyedBySheet: boolean;
  links: LinkTarget[];
  diagnostics: Diagnostic[];
}

const converter = new Converter();

export async function tryOut(sheet: Surveyed, format: SheetFormat): Promise<Trial> {
  const { book, name, children } = sheet;
  const deeper = deeperLists(sheet, format);
  const schema = Object.keys(deeper).length > 0 ? { items: { properties: deeper } } : undefined;
  const source = { file: book.file, sheet: name, children: format.layout === 'table' ? children : [], isNamed: true };
  const { table, diagnostics } = await converter.convert(
    { recipe: { ...PLAIN_RECIPE, ...format, schema }, sources: [source], outputs: [] },
    { bytesOf: () => Buffer.alloc(0), open: () => book.workbook },
  );
  const [laidOut] = table?.tables ?? [];
  return {
    sheet,
    format,
    data: table?.data ?? null,
    records: laidOut ? recordsOf(table!.data).filter(isObject) : [],
    columns: [...new Set(laidOut?.columns.map(({ path }) => formatPath(path.slice(0, 1))))],
    typed: laidOut?.schema?.properties ?? {},
    deeper,
    isKeyedBySheet: laidOut?.key !== undefined,
    links: table?.links ?? [],
    diagnostics,
  };
}

function deeperLists(sheet: Surveyed, { convention }: SheetFormat): Record<string, SchemaObject> {
  if (!convention?.rows.includes('types')) return {};
  const words = typeWordsOf(convention.types);
  const found = bodyOf(sheet, convention).columns.flatMap((column) => {
    const items = parseColumnType(column.word, words)?.schema;
    const fits = (type: SchemaObject): boolean => fitsType(filledIn([column]), type, convention.separators);
    const isDeeper =
      items?.type === 'array' && /^\w+$/.test(column.name) && !fits(items) && fits({ type: 'array', items });
    return isDeeper ? [[column.name, { type: 'array', items }] as const] : [];
  });
  return Object.fromEntries(found);
}
