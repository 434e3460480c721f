// Lowers one table into the type model: its schemas first, and then what only its sheets' headers know.
import { ensure } from '../model/json.js';
import type { Path } from '../model/key-path.js';
import type { SchemaObject } from '../model/schema.js';
import {
  allFieldsOf,
  type ColumnFacts,
  type DataType,
  fieldAt,
  innermostOf,
  isFloatWidth,
  type NamedTypes,
  type NumberWidth,
  type TableIndex,
  type TableTypes,
} from '../model/type-model.js';
import { withoutHiddenBranches } from './hidden-branches.js';
import { memberOf, type SchemaLowering, type ValueShapes } from './lower.js';
import { Shape } from './shape.js';

/** Each schema describes the whole table. */
export interface TableSchemas {
  name: string;
  /** The task's. */
  schema?: SchemaObject;
  /** From the type rows. */
  sheetSchema?: SchemaObject;
  /** The part of `sheetSchema` from the workbooks that go to the target, if some do not. */
  targetSchema?: SchemaObject;
  /** From the data. */
  inferred?: SchemaObject;
  /** It has the layout `table`. */
  isTable: boolean;
  /** The sheets describe the data before `transform`, and so say nothing about the output. */
  isTransformed: boolean;
}

export interface TableHeader {
  key?: Path;
  columns?: readonly ColumnFacts[];
}

/** The widths that columns have given to each type. */
const statedWidths = new WeakMap<DataType, Set<NumberWidth | undefined>>();

function shapesOf(table: TableSchemas, target: string | undefined): ValueShapes {
  const { schema, sheetSchema, targetSchema = sheetSchema, inferred, isTransformed } = table;
  const visible = schema && target !== undefined ? withoutHiddenBranches(schema, target) : schema;
  return {
    stated: Shape.of(visible, isTransformed ? undefined : targetSchema),
    // The data differs from place to place, so it would split up a schema's shared and recursive records.
    seen: Shape.of(schema ? undefined : inferred),
    targets: Shape.of(schema, sheetSchema),
  };
}

export class TableLowering {
  private readonly shapes: ValueShapes;
  private readonly type: DataType;

  constructor(
    private readonly table: TableSchemas,
    private readonly lowering: SchemaLowering,
    private readonly types: NamedTypes,
    private readonly target: string | undefined,
  ) {
    this.shapes = shapesOf(table, target);
    this.type = lowering.lower(this.shapes, table.name, table.isTable ? `${table.name} record` : undefined);
  }

  /** Call this once all tables have been constructed. Without a `header`, only the schemas count. */
  complete(header: TableHeader | undefined): TableTypes {
    this.lowering.finish();
    const { name, isTable, isTransformed } = this.table;
    const { key, columns = [] } = header ?? {};
    const hasSheetRecords = isTable && !isTransformed;
    let { type } = this;
    if (header && hasSheetRecords && type.kind === 'any')
      type = key ? { kind: 'map', key: { kind: 'string' }, value: type } : { kind: 'list', item: type };
    const isKeyed = isTable && (type.kind === 'map' || (hasSheetRecords && key !== undefined));
    const mode = isKeyed ? 'keyed' : type.kind === 'list' ? 'list' : 'settings';
    let record = type;
    if (type.kind === 'list') record = type.item;
    else if (isKeyed)
      record = type.kind === 'map' ? type.value : this.lowering.lower(memberOf(this.shapes), `${name} record`);
    this.lowering.finish();

    if (header && hasSheetRecords) {
      record = this.withUndeclaredColumns(record, columns, isKeyed);
      if (type.kind === 'list') type.item = record;
      else if (type.kind === 'map') type.value = record;
      for (const column of columns) this.applyColumn(record, column);
    }
    const keyField = isKeyed && key ? fieldAt(this.types, record, key) : undefined;
    if (keyField && type.kind === 'map') type.key = keyField.type;
    const indexes = mode === 'settings' || !header ? [] : indexesOf(this.types, record);
    const description = this.shapes.stated.get('description');
    return {
      mode,
      type,
      record,
      ...(keyField && { key }),
      indexes: indexes.filter(({ fields }) => !keyField || fields[0]!.join('\n') !== key!.join('\n')),
      ...(description !== undefined && { description }),
    };
  }

  /** Adds the columns that no schema or type row names. They are written too, and take their types from the data. */
  private withUndeclaredColumns(type: DataType, columns: readonly ColumnFacts[], isKeyed: boolean): DataType {
    const { lowering, table, shapes, target } = this;
    const isUnknown = type.kind === 'any' || (type.kind === 'map' && type.isFreeForm === true);
    if (type.kind !== 'record' && !isUnknown) return type;
    const owner = {
      stated: shapes.stated.record(isKeyed),
      seen: Shape.of(table.inferred).record(isKeyed),
      targets: shapes.targets.record(isKeyed),
    };
    // A column that a target's data does not have may be from a workbook that is kept from that target.
    const inHeader = target === undefined ? columns.map(({ path }) => String(path[0])) : [];
    const names = [...new Set([...inHeader, ...owner.seen.propertyNames()])].filter(
      (name) => !fieldAt(this.types, type, [name]) && lowering.isVisible(owner.targets.child(name)),
    );
    if (names.length === 0) return type;
    const id = type.kind === 'record' ? type.id : lowering.addRecord({ name: `${table.name} record`, fields: [] });
    const record = this.types.records[id]!;
    for (const name of names) {
      const field = lowering.lowerField(owner, record.name, name);
      // Other tables and other places may use the same record without this column.
      if (!isUnknown) field.isRequired = false;
      record.fields.push(field);
      record.union?.mergedFields?.push(field);
      for (const variant of record.union?.variants ?? []) {
        const { fields } = this.types.records[variant.record]!;
        fields.splice(record.fields.length - 1, 0, { ...field, isInherited: true });
      }
    }
    lowering.finish();
    return isUnknown ? { kind: 'record', id } : type;
  }

  private applyColumn(record: DataType, { path, caption, width }: ColumnFacts): void {
    const variants = record.kind === 'record' ? (this.types.records[record.id]!.union?.variants ?? []) : [];
    const owners = [record, ...variants.map((variant): DataType => ({ kind: 'record', id: variant.record }))];
    for (const field of owners.flatMap((owner) => fieldAt(this.types, owner, path) ?? [])) {
      if (caption !== undefined) field.caption ??= caption;
      const type = innermostOf(field.type);
      // Tables can share a record, and their type rows can disagree.
      const isContested = ensure(statedWidths, type, () => new Set<NumberWidth | undefined>()).add(width).size > 1;
      if (type.kind !== 'float' && type.kind !== 'integer') continue;
      if (isContested) delete type.width;
      else if (width && isFloatWidth(width) === (type.kind === 'float')) type.width = width;
    }
  }
}

/** The indexes on a record's fields, also on those in nested objects. */
function indexesOf(types: NamedTypes, type: DataType, path: Path = [], outer: readonly string[] = []): TableIndex[] {
  if (type.kind !== 'record' || outer.includes(type.id)) return [];
  return allFieldsOf(types.records[type.id]!).flatMap(({ name, type: inner, isUnique = false, isIndexed }) =>
    inner.kind !== 'record' && (isUnique || isIndexed)
      ? [{ fields: [[...path, name]], isUnique }]
      : indexesOf(types, inner, [...path, name], [...outer, type.id]),
  );
}
