import { Converter } from '../convert/converter.js';
import type { Diagnostic } from '../model/diagnostic.js';
import { isObject, type Json, type JsonObject, recordsOf } from '../model/json.js';
import { formatPath } from '../model/key-path.js';
import { PLAIN_RECIPE, type Recipe } from '../model/project.js';
import type { SchemaObject } from '../model/schema.js';
import type { LinkTarget } from '../model/link.js';
import { listSchemasOf } from './lists.js';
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
  /** What a schema has to say of list columns: that they are nested deeper than their type, or their separators. */
  listSchemas: Record<string, SchemaObject>;
  /** Cells below the header that reach no record. */
  cellsLost: number;
  isKeyedBySheet: boolean;
  links: LinkTarget[];
  diagnostics: Diagnostic[];
}

const converter = new Converter();

/** Enough records to show whether a header fits. */
const TOP_RECORDS = 10;

export const tryOut = (sheet: Surveyed, format: SheetFormat): Promise<Trial> =>
  convert(sheet, format, format.convention ? listSchemasOf(sheet, format.convention) : {});

/** A quick trial of the header and the first records. */
export function tryTopRows(sheet: Surveyed, format: SheetFormat): Promise<Trial> {
  const { grid } = sheet.sample.sheet;
  const bottom = grid.rows[grid.lineFrom(format.convention?.rows.length ?? 0) + TOP_RECORDS];
  return convert(sheet, format, {}, { top: 0, left: 0, bottom });
}

async function convert(
  sheet: Surveyed,
  format: SheetFormat,
  listSchemas: Trial['listSchemas'],
  range?: Recipe['range'],
): Promise<Trial> {
  const { book, name, children } = sheet;
  const schema = Object.keys(listSchemas).length > 0 ? { items: { properties: listSchemas } } : undefined;
  const source = { file: book.file, sheet: name, children: format.layout === 'table' ? children : [], isNamed: true };
  const { table, diagnostics } = await converter.convert(
    { recipe: { ...PLAIN_RECIPE, ...format, schema, range }, sources: [source], outputs: [] },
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
    listSchemas,
    cellsLost: laidOut?.countLostCells() ?? 0,
    isKeyedBySheet: laidOut?.key !== undefined,
    links: table?.links ?? [],
    diagnostics,
  };
}
