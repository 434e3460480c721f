// Adds to a table's schema what its exports call for: types, targets and defaults.
import { columnsOfTable } from '../../convert/arrange.js';
import { treeOf } from '../../convert/empty-cells.js';
import { getOwn, isObject } from '../../model/json.js';
import { isSchemaObject, type SchemaObject } from '../../model/schema.js';
import { Shape } from '../../schema/shape.js';
import { filledIn } from '../columns.js';
import { CellTypes } from './cell-types.js';
import { emptiesOf, emptyOption, type Gap, gapsIn } from './empties.js';
import { learnValue, type Observation, within } from './fields.js';
import { type TableLayout, type Wanted } from './layout.js';
import { sideOf } from './model.js';
import type { Run } from './run.js';

/** Adds to the layout what each field's values call for, and returns that. */
export function learnFields(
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
export function addTargets({ wanted, fields, key, properties }: TableLayout, { table }: Run): void {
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

export function gapsOf(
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
export function addDefaults(layout: TableLayout, empties: readonly ReturnType<typeof emptiesOf>[]): boolean {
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
