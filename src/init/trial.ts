import { Converter } from '../convert/converter.js';
import { Sheet } from '../layout/sheet.js';
import { layOutTable } from '../layout/table/table.js';
import type { Convention } from '../model/convention.js';
import { NONE } from '../model/grid.js';
import type { Diagnostic } from '../model/diagnostic.js';
import { isObject, type Json, type JsonObject, recordsOf } from '../model/json.js';
import { formatPath } from '../model/key-path.js';
import { PLAIN_RECIPE, type Recipe } from '../model/project.js';
import type { SchemaObject } from '../model/schema.js';
import type { LinkTarget } from '../model/link.js';
import { guideFor } from '../schema/guide.js';
import { Shape } from '../schema/shape.js';
import { listSchemasOf } from './lists.js';
import type { Surveyed } from './survey.js';

/** How some sheets are to be read. */
export type SheetFormat = Pick<Recipe, 'convention'> & { layout: 'table' | 'keypath' };

/** What a trial is scored by. */
export interface Outcome {
  sheet: Surveyed;
  diagnostics: Diagnostic[];
  /** Cells below the header that reach no record. */
  cellsLost: number;
}

/** What a sheet gives when it is read in one way. */
export interface Trial extends Outcome {
  format: SheetFormat;
  data: Json;
  records: JsonObject[];
  /** The names at the top of a record, in the header's order. */
  columns: string[];
  /** What the sheet says of them. */
  typed: Record<string, unknown>;
  /** What a schema has to say of list columns: that they are nested deeper than their type, or their separators. */
  listSchemas: Record<string, SchemaObject>;
  isKeyedBySheet: boolean;
  links: LinkTarget[];
}

const converter = new Converter();

/** Enough records to show whether a header fits. */
const TOP_RECORDS = 10;

/** A quick trial of the header and the first records. It runs only the layout, so it finds no errors in values. */
export function tryTopRows(sheet: Surveyed, convention: Convention): Outcome & { records: number; columns: number } {
  const { source, grid } = sheet.sample.sheet;
  const range = { top: 0, left: 0, bottom: grid.rows[grid.lineFrom(convention.rows.length) + TOP_RECORDS] };
  const diagnostics: Diagnostic[] = [];
  const top = new Sheet(source, { ...PLAIN_RECIPE, layout: 'table', convention, range }, diagnostics);
  const table = top.attempt(NONE, () => layOutTable(top, guideFor(Shape.of(undefined))));
  return {
    sheet,
    diagnostics,
    cellsLost: table?.countLostCells() ?? 0,
    records: table?.records.length ?? 0,
    columns: table?.columns.length ?? 0,
  };
}

export async function tryOut(sheet: Surveyed, format: SheetFormat): Promise<Trial> {
  const { book, name, children } = sheet;
  const listSchemas = format.convention ? listSchemasOf(sheet, format.convention) : {};
  const schema = Object.keys(listSchemas).length > 0 ? { items: { properties: listSchemas } } : undefined;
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
    listSchemas,
    cellsLost: laidOut?.countLostCells() ?? 0,
    isKeyedBySheet: laidOut?.key !== undefined,
    links: table?.links ?? [],
    diagnostics,
  };
}
