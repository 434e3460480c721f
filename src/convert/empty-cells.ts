// Writes a value for each empty cell, for games whose loaders expect every field.
import { ensure, getOwn, isObject, type Json, type JsonObject, recordsOf, setOwn } from '../model/json.js';
import type { Path } from '../model/key-path.js';
import { type ColumnKind, emptyValueOf, kindOfValue, type OutputShape } from '../model/output-shape.js';
import type { Shape } from '../schema/shape.js';
import { goesTo } from '../schema/targets.js';

/** The columns of a table as a tree. A place with `members` is an object, and one with an `item` is a list of columns. */
export interface ColumnTree {
  members: Map<string, ColumnTree>;
  item?: ColumnTree;
}

const leaf = (): ColumnTree => ({ members: new Map() });

export function treeOf(columns: readonly Path[]): ColumnTree {
  const root = leaf();
  for (const path of columns)
    path.reduce(
      (node, step) => (typeof step === 'number' ? (node.item ??= leaf()) : ensure(node.members, step, leaf)),
      root,
    );
  return root;
}

/** A column's kind is its type, or else that of its first value. One with neither holds text. */
export function kindOfColumn(node: ColumnTree, shape: Shape, values: readonly (Json | undefined)[]): ColumnKind {
  if (node.item) return 'array';
  const kinds = new Set(
    [...(shape.types ?? [])].flatMap((type) => (type === 'null' ? [] : type === 'integer' ? 'number' : type)),
  );
  if (kinds.size === 1) return [...kinds][0]!;
  const first = values.find((value) => value !== undefined && value !== null);
  return first === undefined ? 'string' : kindOfValue(first);
}

type Filler = (value: Json | undefined) => Json | undefined;

/**
 * A copy of a table with its empty cells filled, and each record's fields in the order of the columns.
 * A column that is kept from the `target` stays out.
 */
export function fillEmptyCells(
  data: Json,
  columns: ColumnTree,
  record: Shape,
  empty: NonNullable<OutputShape['empty']>,
  target: string | undefined,
): Json {
  const fillerOf = (node: ColumnTree, shape: Shape, values: readonly (Json | undefined)[]): Filler => {
    if (node.members.size > 0) return objectFiller(node, shape, values);
    const kind = kindOfColumn(node, shape, values);
    const blank = emptyValueOf(empty[kind], kind);
    if (!node.item?.members.size) return (value) => (value === undefined ? blank : value);
    const fillItem = objectFiller(node.item, shape.child(-1), values.flatMap(recordsOf));
    return (value) => (Array.isArray(value) ? value.map((item) => fillItem(item) ?? item) : (value ?? blank));
  };
  const objectFiller = (node: ColumnTree, shape: Shape, values: readonly (Json | undefined)[]): Filler => {
    const members = [...node.members]
      .filter(([name]) => target === undefined || goesTo(shape.child(name), target))
      .map(([name, member]) => {
        const column = values.map((value) => getOwn(value, name));
        return [name, fillerOf(member, shape.child(name), column)] as const;
      });
    return (value) => {
      if (value !== undefined && !isObject(value)) return value;
      const filled: JsonObject = {};
      for (const [name, fill] of members) {
        const member = fill(getOwn(value, name));
        if (member !== undefined) setOwn(filled, name, member);
      }
      for (const name in value) if (!Object.hasOwn(filled, name)) setOwn(filled, name, value[name]!);
      return value !== undefined || Object.keys(filled).length > 0 ? filled : undefined;
    };
  };
  const fill = objectFiller(columns, record, recordsOf(data));
  if (Array.isArray(data)) return data.map((item) => fill(item) ?? item);
  return isObject(data)
    ? Object.fromEntries(Object.entries(data).map(([key, item]) => [key, fill(item) ?? item]))
    : data;
}
