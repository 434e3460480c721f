import { layOutKeyPaths } from '../layout/keypath.js';
import { findPlainTable } from '../layout/guess.js';
import { layOutRaw } from '../layout/raw.js';
import type { Sheet } from '../layout/sheet.js';
import { joinChild } from '../layout/table/children.js';
import { layOutTable, type SheetTable } from '../layout/table/table.js';
import { isNoteRow, topRows } from '../layout/table/rows.js';
import {
  type Diagnostic,
  error,
  type Place,
  faultyPlaces,
  isError,
  notice,
  placeName,
  warning,
} from '../model/diagnostic.js';
import { type Origin, placeOf } from '../model/draft.js';
import { countWhile, NONE } from '../model/grid.js';
import { idColumnOf } from '../model/id-column.js';
import { getPath, isScalar, type Json, type JsonObject, recordsOf, setOwn } from '../model/json.js';
import { formatPath, type Path } from '../model/key-path.js';
import type { Recipe } from '../model/project.js';
import type { SchemaObject } from '../model/schema.js';
import { show, trim } from '../model/text.js';
import { guideFor } from '../schema/guide.js';
import { tableSchema } from '../schema/infer.js';
import { Shape } from '../schema/shape.js';
import { type Finding, Typer } from '../schema/typing.js';
import type { Validator } from '../schema/validator.js';
import { m } from '../words/message.js';
import { report, type Whereabouts } from './findings.js';
import type { SheetTranslations } from './languages/sheet-translations.js';
import type { takeLanguageKeys } from './languages/keys.js';
import { ruleFilesAt } from './rule-files.js';
import { warnOfUntagged, withoutUnrelatedSheets } from './unrelated-sheets.js';
import { findRenamed, warnOfHeaders } from './table-warnings.js';
import { findClashes, isOfClash } from './type-clashes.js';

export interface SheetFamily {
  sheet: Sheet;
  children: Sheet[];
  /** The task names the sheet outright. */
  isNamed: boolean;
}

export interface Assembly {
  recipe: Recipe;
  diagnostics: Diagnostic[];
  isTransformed: boolean;
  /** Which of the typing's findings to report. */
  keeps: (finding: Finding) => boolean;
  validatorOf: (schema: SchemaObject) => Validator;
  /** Only for a table that is written in several languages. */
  takeLanguageKeys?: typeof takeLanguageKeys;
}

/** A table's sheets, laid out, merged and typed. */
export interface Assembled extends Whereabouts {
  data: Json;
  sheetSchema?: SchemaObject;
  tables: SheetTable[];
  /** The sheets that gave no table, such as those that have none of the others' columns. */
  leftOut?: Sheet[];
  /** The keys of a keyed table, in the order of their rows. */
  order?: string[];
  /** The only targets that some records go to. */
  targets?: ReadonlyMap<Json, readonly string[]>;
  /** The types that each record's own sheet gives it. */
  schemaOf?: (record: Json) => SchemaObject | undefined;
  /** The translations that key-path sheets have. */
  translations?: SheetTranslations;
  /** Whether a finding has already been reported as a clash of types. */
  isAlreadyReported?: (finding: Finding) => boolean;
}

export function assemble(families: readonly SheetFamily[], assembly: Assembly): Assembled {
  const sheets = families.map(({ sheet }) => sheet);
  const fallback = sheets[0]?.place() ?? {};
  const assembled =
    assembly.recipe.layout === 'table'
      ? { ...assembleTable(families, assembly), fallback }
      : assembleCells(sheets, assembly, fallback);
  if (assembled.tables.every(({ records }) => records.length === 0) && recordsOf(assembled.data).length === 0)
    reportEmptyOutput(sheets, assembled.tables, assembly.diagnostics);
  return assembled;
}

function assembleCells(sheets: readonly Sheet[], assembly: Assembly, fallback: Place): Assembled {
  const { recipe, diagnostics } = assembly;
  if (recipe.layout === undefined && !recipe.legacy) sheets.forEach(warnIfTable);
  const { data, locate: locateWritten } =
    recipe.layout === 'raw' ? layOutRaw(sheets) : layOutKeyPaths(sheets, recipe.limits, diagnostics);
  const { locate = locateWritten, translations } =
    assembly.takeLanguageKeys?.(data, locateWritten, recipe.locales!, diagnostics) ?? {};
  const findings = new Typer(recipe.limits).run(data, Shape.of(recipe.schema), locate);
  report(diagnostics, findings.filter(assembly.keeps), {
    locate,
    fallback,
    ruleFiles: (path) => ruleFilesAt(recipe, path),
  });
  return { data, locate, fallback, tables: [], translations };
}

/** A table that has a plain header and no record yet is fine. Any other empty output probably means that the sheet was misread. */
function reportEmptyOutput(sheets: readonly Sheet[], tables: readonly SheetTable[], diagnostics: Diagnostic[]): void {
  const filled = sheets.find((sheet) => topRows(sheet, 1).length > 0);
  if (!filled || diagnostics.some(isError)) return;
  const hasOnlyHeader = ({ schema, key, columns, isBare }: SheetTable): boolean =>
    isBare &&
    (schema ??
      key ??
      filled.recipe.convention ??
      filled.recipe.schema ??
      idColumnOf(columns.map(({ path }) => formatPath(path)))) !== undefined;
  const isIntended = (tables.length > 0 && tables.every(hasOnlyHeader)) || topRows(filled).slice(1).some(isNoteRow);
  const hint = isIntended ? m('convert.noRecordsYet') : m('convert.emptyOutputHint');
  diagnostics.push((isIntended ? notice : warning)('empty-output', m('convert.emptyOutput'), hint, filled.place()));
}

function warnIfTable(sheet: Sheet): void {
  const place = findPlainTable(sheet.reportingTo([]));
  if (!place) return;
  const message = m('convert.looksLikeTable');
  const hint = m('convert.looksLikeTableHint');
  sheet.diagnostics.push(warning('looks-like-table', message, hint, place));
}

function assembleTable(families: readonly SheetFamily[], assembly: Assembly): Omit<Assembled, 'fallback'> {
  const { recipe } = assembly;
  const root = Shape.of(recipe.schema);
  const isKeyed = root.wants('object') === root.wants('array') ? recipe.isAlwaysKeyed : root.wants('object');
  const guide = guideFor(
    root.record(typeof recipe.key === 'string' || (isKeyed ?? (recipe.key === true && root.child(0).isOpen))),
    isKeyed,
  );
  const laidOut = families.map(({ sheet: whole, children, isNamed }) => {
    const found: Diagnostic[] = [];
    const sheet = whole.reportingTo(found);
    const table = sheet.attempt(NONE, () => layOutTable(sheet, guide, recipe.key));
    return {
      sheet,
      found,
      isNamed,
      table: table && children.reduce((parent, child) => joinChild(parent, child, guide), table),
    };
  });
  const tables = withoutUnrelatedSheets(laidOut).flatMap(({ table, found }) => {
    for (const diagnostic of found) assembly.diagnostics.push(diagnostic);
    return table ?? [];
  });
  assembly.diagnostics.push(...warnOfUntagged(laidOut.filter(({ table }) => table && tables.includes(table))));
  const keyed =
    typeof recipe.key === 'string' || tables.some(({ key }) => key) || (recipe.key === true && isKeyed === true);
  assembly.diagnostics.push(...warnOfHeaders(tables, root, keyed, recipe.key === true, assembly.isTransformed));
  const clashing = tables.flatMap((table) => typeRecords(table, root, keyed, assembly));

  const records = tables.flatMap((table) => table.records);
  let total = 0;
  const firsts = tables.map((table) => (total += table.records.length) - table.records.length);
  const locateRecord = (index: number | undefined, path: Path): Origin | undefined => {
    if (index === undefined || !(index < total)) return undefined;
    const at = countWhile(firsts, (first) => first <= index) - 1;
    return tables[at]!.locate(index - firsts[at]!, path);
  };
  const schemas = [
    ...new Map(tables.flatMap(({ schema }) => (schema ? [[JSON.stringify(schema), schema] as const] : []))).values(),
  ];
  const sheetSchema =
    schemas.length === 0 ? undefined : tableSchema(schemas.length === 1 ? schemas[0]! : { anyOf: schemas }, keyed);
  const byKey = keyed ? keyRecords(tables, locateRecord, assembly) : undefined;
  const owners =
    tables.length > 1 && sheetSchema
      ? new Map<Json, SheetTable>(tables.flatMap((table) => table.records.map((record) => [record, table] as const)))
      : undefined;
  return {
    schemaOf: (record) => (owners?.get(record) ?? tables[0])?.schema,
    data: byKey?.data ?? records,
    order: byKey && [...byKey.indexes.keys()],
    locate: (path) =>
      path.length === 0
        ? undefined
        : locateRecord(byKey ? byKey.indexes.get(String(path[0])) : Number(path[0]), path.slice(1)),
    split: (path) => ({ record: byKey && path.length > 0 ? String(path[0]) : undefined, inside: path.slice(1) }),
    renamed: (column, { file, sheet }) =>
      findRenamed(
        tables.find(({ source }) => source.file === file && source.sheet === sheet),
        root.record(keyed),
        column,
      ),
    sheetSchema,
    tables,
    leftOut: laidOut.flatMap(({ sheet, table }) => (table && tables.includes(table) ? [] : sheet)),
    targets: new Map(
      tables.flatMap((table) => [...table.targets].map(([at, targets]) => [table.records[at]!, targets])),
    ),
    isAlreadyReported: (finding) => isOfClash(clashing, finding),
  };
}

function keyOf({ key }: SheetTable, record: JsonObject): string | undefined {
  const value = key && getPath(record, key);
  return isScalar(value) && (typeof value !== 'string' || trim(value) !== '') ? String(value) : undefined;
}

/** Types one sheet's records, and checks them against the sheet's own types. Gives the columns whose types clash. */
function typeRecords(table: SheetTable, root: Shape, keyed: boolean, assembly: Assembly): Path[] {
  const { records, schema } = table;
  if (root.isOpen && !schema) return [];
  const { recipe } = assembly;
  const typer = new Typer(recipe.limits, recipe.convention?.separators);
  const where: Whereabouts = {
    locate: (path) => table.locate(Number(path[0]), path.slice(1)),
    fallback: {},
    split: (path) => ({ record: keyOf(table, records[Number(path[0])]!), inside: path.slice(1) }),
  };
  const within =
    (index: number) =>
    (finding: Finding): Finding => ({
      ...finding,
      path: [index, ...finding.path],
      within: finding.within && within(index)(finding.within),
    });
  const shapeOf = (index: number): Shape =>
    root.child(keyed ? (keyOf(table, records[index]!) ?? '') : index).and(schema);
  const findings = records.flatMap((record, index) => {
    const hadKey = keyOf(table, record) !== undefined;
    const found = typer.run(record, shapeOf(index), (path) => table.locate(index, path));
    // A default must not stand in for a key that was left out.
    if (table.key?.length === 1 && !hadKey) delete record[table.key[0]!];
    return found.length === 0 ? found : found.filter(assembly.keeps).map(within(index));
  });
  const { diagnostics, columns, rest } = findClashes(table, findings, root.record(keyed), recipe);
  assembly.diagnostics.push(...diagnostics);
  report(assembly.diagnostics, rest, {
    ...where,
    ruleFiles: ([, ...path]) => ruleFilesAt(recipe, [keyed ? '' : 0, ...path]),
  });
  if (!schema) return columns;
  const validator = assembly.validatorOf(schema);
  report(
    assembly.diagnostics,
    records.flatMap((record, index) => validator.run(record, shapeOf(index)).map(within(index))),
    where,
  );
  return columns;
}

function keyRecords(
  tables: readonly SheetTable[],
  locate: (index: number, path: Path) => Origin | undefined,
  { recipe: { repeatedKeys }, diagnostics }: Assembly,
): { data: JsonObject; indexes: Map<string, number> } {
  const data: JsonObject = {};
  const indexes = new Map<string, number>();
  const faulty = faultyPlaces(diagnostics);
  let index = -1;
  for (const table of tables) {
    const path = table.key ?? [];
    for (const record of table.records) {
      index++;
      const key = keyOf(table, record);
      const first = key === undefined ? undefined : indexes.get(key);
      if (key !== undefined && (first === undefined || repeatedKeys === 'last')) {
        indexes.set(key, index);
        setOwn(data, key, record);
        if (first === undefined) continue;
      }
      const place = placeOf(locate(index, path));
      if (first !== undefined) {
        const message = m('convert.duplicateKey', {
          key: show(getPath(record, path)),
          first: placeName(placeOf(locate(first, path)), place),
          second: place.cell ?? placeName(place),
        });
        const hint = repeatedKeys ? m('convert.duplicateKeyAllowed') : m('convert.duplicateKeyHint');
        diagnostics.push((repeatedKeys ? notice : error)('duplicate-key', message, hint, place));
      } else if (!faulty.has(placeName(place))) {
        const hint = m('convert.missingKeyHint');
        const column = formatPath(path);
        const message = column ? m('convert.missingNamedKey', { column }) : m('convert.missingKey');
        diagnostics.push(error('missing-key', message, hint, place));
      }
    }
  }
  return { data, indexes };
}
