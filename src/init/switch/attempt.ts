// Reads some sheets in one way, learns the schema that their exports call for, and checks the result against those.
import { arrange, columnsOfTable } from '../../convert/arrange.js';
import { Converter } from '../../convert/converter.js';
import { treeOf } from '../../convert/empty-cells.js';
import type { Finished } from '../../convert/finish.js';
import { shapeOf } from '../../config/outputs.js';
import { type Convention, targetsIn } from '../../model/convention.js';
import { describe, type Diagnostic, isError, messageOf } from '../../model/diagnostic.js';
import { idColumnOf } from '../../model/id-column.js';
import { getOwn, isObject, type Json, type JsonObject, recordsOf, type Scalar } from '../../model/json.js';
import { PLAIN_RECIPE, type Recipe } from '../../model/project.js';
import { isSchemaObject, type SchemaObject } from '../../model/schema.js';
import { tableSchema } from '../../schema/infer.js';
import { Shape } from '../../schema/shape.js';
import { ascends } from '../../write/shape.js';
import { filledIn } from '../columns.js';
import { align } from './align.js';
import { CellTypes } from './cell-types.js';
import { emptiesOf, emptyOption, type Gap, gapsIn } from './empties.js';
import { learnValue, type Observation, within } from './fields.js';
import { layoutOf, recordSchema, type TableLayout, type Wanted } from './layout.js';
import { type Attempt, type Reading, type Reproduction, sideOf, type Source } from './model.js';
import { compareVerdicts, different, type Verdict, verdictOn } from './verdict.js';

const converter = new Converter();

interface Run {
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

const firstError = ({ diagnostics }: Run): string | undefined => {
  const found = diagnostics.find(isError);
  return found && describe({ ...found, hint: undefined });
};

export function failure(source: Source, reading: Reading, why: string): Attempt {
  const outputs = source.exports.map((exported) => ({
    exported,
    verdict: different(why),
    shape: {},
    empties: new Map(),
    targets: [],
  }));
  return { source, reading, outputs, children: [], columns: [], rows: new Map(), diagnostics: [] };
}

/** Tries to reproduce the exports of a table that is written in some convention. */
export async function attemptTable(source: Source, options: Reading & { convention: Convention }): Promise<Attempt> {
  const { convention } = options;
  const layout = layoutOf(source, convention);
  const { key, children, wanted } = layout;
  const names = layout.columns.flatMap((column) => layout.fields.get(column) ?? []);
  const reading: Reading = {
    ...options,
    layout: 'table',
    // `true` suits the most tables, so that they can share a task.
    key: key === undefined || key === (idColumnOf(names) ?? names[0]) ? true : key,
    ...(children.size > 0 && {
      children: Object.fromEntries([...children].map(([name, child]) => [name, child.options])),
    }),
  };
  for (const [name, child] of children) layout.properties.set(name, { type: 'array', items: recordSchema(child) });
  const schemaNow = (): SchemaObject => tableSchema(recordSchema(layout), key !== undefined);

  const typed = await run(source, reading, schemaNow());
  if (!typed.table?.tables.length) return failure(source, reading, firstError(typed) ?? 'its sheet has no header');
  const hasTypes = typed.table.sheetSchema !== undefined;
  const untyped = hasTypes
    ? await run(source, { ...reading, convention: withoutTypes(convention) }, schemaNow())
    : typed;
  const raw = untyped.records.length === typed.records.length ? untyped : typed;
  const alignments = wanted.map(({ records, exported }) =>
    align(typed.records, { records, ids: exported.ids }, key, options.repeatedKeys),
  );
  const observe = (nth: number): Observation[] =>
    alignments[nth]!.flatMap((at, i) =>
      at < 0 ? [] : { raw: raw.records[at], typed: typed.records[at], wanted: wanted[nth]!.records[i] },
    );
  const learnt = learnFields(
    layout,
    wanted.map((_, nth) => observe(nth)),
    typed,
    new CellTypes(convention.separators),
  );
  addTargets(layout, typed);

  const targets = [
    ...new Set([...targetsOf(convention), ...(source.exports.length > 1 ? source.exports.map(sideOf) : [])]),
  ];
  let last = await run(source, reading, schemaNow(), targets);
  const emptiesNow = (): ReturnType<typeof emptiesOf>[] =>
    wanted.map((found, nth) => emptiesOf(gapsOf(last, layout, found, alignments[nth]!)));
  let empties = emptiesNow();
  if (addDefaults(layout, empties)) {
    last = await run(source, reading, schemaNow(), targets);
    empties = emptiesNow();
  }

  const exportedRows = new Set(alignments.flat());
  const [first] = typed.table.tables;
  const rows = new Map(first!.records.map((_, i) => [first!.locate(i, []).row, exportedRows.has(i)]));
  const isImplied =
    (key !== undefined) === (idColumnOf(names) !== undefined) && layout.properties.size + layout.ignored.length === 0;
  return {
    source,
    reading,
    schema: isImplied ? undefined : schemaNow(),
    outputs: wanted
      .map((found, nth) => reproduce(last, found, key, empties[nth]!.allowed, targets))
      .map((output) =>
        output.verdict.kind === 'stale' && endsAtGap(rows)
          ? { ...output, verdict: { ...output.verdict, kind: 'different' } }
          : output,
      ),
    children: [...children.values()].map(({ sheet }) => sheet),
    hasIdColumn: idColumnOf(names) !== undefined,
    columns: layout.columns.map((column) => {
      const field = layout.fields.get(column);
      const exports = wanted.filter(({ fields }) => field !== undefined && (fields.includes(field) || field === key));
      return { ...column, exports: exports.map(({ exported }) => exported), schema: learnt.get(field ?? '') };
    }),
    rows,
    diagnostics: last.diagnostics,
  };
}

/** Many exporters stop at the first empty row, so the rows below it may be drafts and not new records. */
function endsAtGap(rows: Attempt['rows']): boolean {
  const all = [...rows];
  const last = all.findLastIndex(([, isExported]) => isExported);
  return last >= 0 && last + 1 < all.length && all[last + 1]![0] > all[last]![0] + 1;
}

/** Tries to reproduce the exports of a sheet of key paths, or of plain rows. */
export async function attemptCells(source: Source, layout: 'keypath' | 'raw'): Promise<Attempt> {
  const found = await run(source, { layout });
  const attempt = failure(source, { layout }, firstError(found) ?? 'its sheet cannot be read');
  const { table, diagnostics } = found;
  if (!table || diagnostics.some(isError)) return attempt;
  const outputs = attempt.outputs.map((output) => ({
    ...output,
    targets: [undefined],
    verdict: verdictOn(output.exported, table.data, table.locate),
  }));
  return { ...attempt, outputs, diagnostics };
}

export function targetsOf({ marks = {} }: Convention): string[] {
  return Object.values(marks).flatMap((kind) => Object.values(kind).flatMap((mark) => targetsIn(mark) ?? []));
}

/** Adds to the layout what each field's values call for, and returns that. */
function learnFields(
  layout: TableLayout,
  observations: Observation[][],
  { table }: Run,
  types: CellTypes,
): Map<string, SchemaObject> {
  const learnt = new Map<string, SchemaObject>();
  const stated = Shape.of(table!.sheetSchema).record(isObject(table!.data));
  for (const field of new Set([...layout.fields.values(), ...layout.children.keys()])) {
    const own = observations[layout.wanted.findIndex(({ fields }) => fields.includes(field))] ?? [];
    const schema = learnValue(
      own.map((record) => within(record, field)),
      types,
      stated.child(field),
    );
    if (!schema) continue;
    learnt.set(field, schema);
    const isId =
      field === layout.key &&
      schema.type === 'number' &&
      own.every(({ wanted }) => Number.isInteger(getOwn(wanted, field)));
    layout.properties.set(field, merged(layout.properties.get(field), isId ? { ...schema, type: 'integer' } : schema));
  }
  return learnt;
}

function merged(a: SchemaObject = {}, b: SchemaObject): SchemaObject {
  const inner = (x: unknown, y: unknown): SchemaObject =>
    merged(isSchemaObject(x) ? x : {}, isSchemaObject(y) ? y : {});
  const names = [...new Set([a, b].flatMap(({ properties = {} }) => Object.keys(properties)))];
  const properties = names.map((name) => [name, inner(a.properties?.[name], b.properties?.[name])] as const);
  return {
    ...a,
    ...b,
    ...(a.items && b.items && { items: inner(a.items, b.items) }),
    ...(names.length > 0 && { properties: Object.fromEntries(properties) }),
  };
}

/** A column that only some exports have, and that the sheet does not mark, is marked in the schema. */
function addTargets({ wanted, fields, key, properties }: TableLayout, { table }: Run): void {
  const whole = wanted.filter(({ column, renamed, records }) => column === undefined && !renamed && records.length > 0);
  const stated = Shape.of(table!.sheetSchema).record(isObject(table!.data));
  for (const field of new Set(fields.values())) {
    const having = whole.filter((found) => found.fields.includes(field));
    const sides = [...new Set(having.map(({ exported }) => sideOf(exported)))];
    const isLacking = whole.some(({ exported }) => !sides.includes(sideOf(exported)));
    if (field !== key && sides.length > 0 && isLacking && !stated.child(field).get('x-targets'))
      properties.set(field, { ...properties.get(field), 'x-targets': sides });
  }
}

function gapsOf(
  { table, records, recipe }: Run,
  { key, columns, fields }: TableLayout,
  wanted: Wanted,
  alignment: readonly number[],
): Gap[] {
  if (!table) return [];
  const pairs = alignment.flatMap((at, i) => (at < 0 ? [] : [[records[at], wanted.records[i]] as const]));
  const shape = Shape.of(recipe.schema, table.sheetSchema).record(key !== undefined);
  const gaps = gapsIn(treeOf(columnsOfTable(table, false)), shape, pairs);
  // A column that is empty all the way down, and not in the export, says nothing unless no other column does.
  const isBlank = (field: unknown): boolean =>
    columns.some((column) => column.own === field && !fields.has(column) && filledIn([column]).length === 0);
  const own = gaps.filter(({ path: [field] }) => wanted.fields.includes(String(field)));
  return own.length > 0 || wanted.column !== undefined || wanted.renamed
    ? own
    : gaps.filter(({ path: [field] }) => isBlank(field));
}

/** Gives the columns their defaults, and ignores the empty ones that an exporter which fills cells has left out. Says if it did. */
function addDefaults(layout: TableLayout, empties: readonly ReturnType<typeof emptiesOf>[]): boolean {
  const gaps = empties.flatMap(({ defaults }) => defaults).filter(({ value }) => value !== undefined);
  for (const { path, value } of gaps) {
    const nested = path
      .slice(1)
      .reduceRight<SchemaObject>(
        (inner, step) =>
          typeof step === 'number' ? { items: inner } : { properties: Object.fromEntries([[step, inner]]) },
        { default: value },
      );
    layout.properties.set(String(path[0]), merged(layout.properties.get(String(path[0])), nested));
  }
  const fills = empties.some(({ allowed }) => emptyOption(allowed) !== undefined);
  const blank = layout.columns.filter(
    (column) => fills && column.own && !layout.fields.has(column) && !layout.ignored.includes(column.name),
  );
  layout.ignored.push(...blank.map(({ name }) => name));
  return gaps.length + blank.length > 0;
}

/** Whether some records have another order than their rows. Rows that were added since the export do not count. */
function isReordered(records: readonly JsonObject[], key: string, rows: readonly string[] = []): boolean {
  const places = new Map(rows.map((id, i) => [id, i]));
  return !ascends(records.flatMap((record) => places.get(String(getOwn(record, key) as Scalar)) ?? []));
}

function reproduce(
  last: Run,
  { exported, column, fields, renamed, records: wanted }: Wanted,
  key: string | undefined,
  empties: Reproduction['empties'],
  targets: string[],
): Reproduction {
  const { table, recipe } = last;
  const isAscending = key !== undefined && ascends(wanted.map((record) => getOwn(record, key)));
  const isSorted = isAscending && isReordered(wanted, key, table?.order);
  const shape: Reproduction['shape'] = {
    ...(key !== undefined && !exported.ids && { array: isSorted ? 'sorted' : true }),
    ...(key !== undefined &&
      exported.ids?.length &&
      column === undefined &&
      !renamed &&
      !fields.includes(key) && { omitKey: true }),
    ...(column !== undefined && { column }),
    ...(renamed && { fields: renamed }),
  };
  const fault = firstError(last);
  if (fault !== undefined || !table)
    return { exported, shape, empties, targets: [], verdict: different(fault ?? 'its sheet cannot be read') };
  const verdictFor = (target: string | undefined): Verdict => {
    try {
      const { written, records, order } = arrange(
        table,
        { recipe },
        { target, shape: shapeOf({ ...shape, empty: emptyOption(empties) }, {}) },
      );
      const isWhole = recordsOf(records).length === recordsOf(table.data).length;
      const stepOf = (step: string | number): string | number => (shape.array ? order![Number(step)]! : step);
      return verdictOn(exported, written as Json, ([step, ...rest]) =>
        step === undefined || !isWhole ? undefined : table.locate([stepOf(step), ...rest]),
      );
    } catch (thrown) {
      return different(messageOf(thrown));
    }
  };
  const tried = [undefined, ...targets].map((target) => ({ target, verdict: verdictFor(target) }));
  const { verdict } = tried.toSorted((a, b) => compareVerdicts(a.verdict, b.verdict))[0]!;
  return {
    exported,
    shape,
    isAscending,
    empties,
    verdict,
    targets: tried.flatMap((found) => (compareVerdicts(found.verdict, verdict) === 0 ? [found.target] : [])),
  };
}
