// Gathers what the page shows of one record: its fields, its place, and its links in both directions.
import type { TableView } from '../engine/engine.js';
import { isObject } from '../model/json.js';
import { type LinkGroup, placeOfUse, resolveTargets } from '../model/link.js';
import { type DataType, innermostOf, type TypeModel } from '../model/type-model.js';
import { enumNamesIn, infoOf, type TypedValue } from './columns.js';
import type { Mention, Mentions, RecordDetails } from './page-data.js';
import { namesOf, type Row } from './page/rows.js';
import type { Records, Side } from './records.js';
import { amongSides, idOf, mentionOf } from './search.js';

const MOST_MENTIONS = 50;

const isWithin = (path: string, key: string): boolean =>
  path.startsWith(key) && (path.length === key.length || /[.[]/.test(path[key.length]!));

/** Whether any type of the project is declared as a link to a table, even if no record has a value for it yet. */
function declaresLinkTo({ records, tables }: TypeModel, name: string): boolean {
  const leadsThere = (type: DataType): boolean => {
    if (type.links?.some(({ table }) => table === name)) return true;
    if (type.kind === 'list') return leadsThere(type.item);
    if (type.kind === 'map') return leadsThere(type.key) || leadsThere(type.value);
    return (type.kind === 'tuple' ? type.items : type.kind === 'either' ? type.options : []).some(leadsThere);
  };
  const fields = Object.values(records).flatMap((record) => record.fields);
  return [...tables, ...fields].some(({ type }) => leadsThere(type));
}

/** The key of each row in the whole table, which is what the paths of links start with. */
async function wholeKeysOf(records: Records, side: Side): Promise<(row: Row) => string | undefined> {
  if (!side.table.written?.hasRowTargets || isObject(side.data)) return (row) => row.key;
  const places = await records.placesIn(side);
  return (row) => places.get(row.key)?.key;
}

/** The record that has a link, with the link's own field. */
async function userOf(records: Records, table: TableView, group: LinkGroup, index: number): Promise<Mention> {
  const path = group.paths[index]!;
  const place = { ...placeOfUse(group, index), isCell: true };
  for (const side of records.sidesOf(table)) {
    const keyOf = await wholeKeysOf(records, side);
    const owns = (row: Row): boolean => keyOf(row) !== undefined && isWithin(path, keyOf(row)!);
    const row = side.rows.all.findLast(owns);
    if (!row) continue;
    const column = path.slice(keyOf(row)!.length);
    const values = records.valuesIn(side)(row);
    const value = values.find((own) => isWithin(column, own.column));
    return { ...mentionOf(records, side, row, value), place };
  }
  return { table: table.plan.name, id: path, place };
}

async function usersOf(records: Records, table: TableView, rows: readonly Row[]): Promise<Mentions | undefined> {
  const users: Mentions = { amount: 0, records: [] };
  let isDeclared = declaresLinkTo(records.model, table.plan.name);
  for (const other of records.tables.values())
    for (const group of other.written?.links ?? []) {
      const targets = resolveTargets(group, records.tables).filter((target) => target.table === table);
      isDeclared ||= targets.length > 0;
      const names = new Set(targets.flatMap(({ column }) => rows.flatMap((row) => namesOf(row, column))));
      for (const [i, value] of names.size > 0 ? group.values.entries() : [])
        if (names.has(value) && users.amount++ < MOST_MENTIONS)
          users.records.push(await userOf(records, other, group, i));
    }
  return isDeclared ? users : undefined;
}

/** An enum's number stands for a name, and is no id. */
const isNumberedChoice = (type: DataType | undefined, value: TypedValue['value']): boolean =>
  type !== undefined && innermostOf(type).kind === 'enum' && typeof [value].flat()[0] === 'number';

/** The other records that hold a value. Their own ids do not count, as most tables number their rows alike. */
async function holdersOf(records: Records, id: string, own: readonly Row[]): Promise<Mentions> {
  const holders: Mentions = { amount: 0, records: [] };
  // A cell such as `1010,5;1011,2` is often a list that the game splits by itself.
  const holds = (item: unknown): boolean =>
    String(item) === id || (typeof item === 'string' && item.includes(id) && item.split(/[\s,;:|，；]/).includes(id));
  const holding = (side: Side, values: readonly TypedValue[]): TypedValue | undefined =>
    values.find(
      ({ column, value, type }) =>
        column !== side.rows.keyColumn && [value].flat().some(holds) && !isNumberedChoice(type, value),
    );
  for (const table of records.tables.values()) {
    const found = await amongSides(records, records.sidesOf(table), (side) => {
      const valuesOf = records.valuesIn(side);
      return side.rows.all.filter((row) => !own.includes(row) && holding(side, valuesOf(row)));
    });
    holders.amount += found.length;
    for (const { side, row } of found.slice(0, MOST_MENTIONS - holders.records.length)) {
      const place = (await records.placesIn(side)).get(row.key)?.place;
      holders.records.push({ ...mentionOf(records, side, row, holding(side, records.valuesIn(side)(row))), place });
    }
  }
  return holders;
}

/** The record that a link's value leads to. */
function follow(records: Records, group: LinkGroup, value: string): Mention | undefined {
  for (const { table, column } of resolveTargets(group, records.tables))
    for (const side of records.sidesOf(table)) {
      const row = side.rows.all.find((found) => namesOf(found, column).includes(value));
      if (row) return mentionOf(records, side, row);
    }
  return undefined;
}

/** `path` is a row's key or any path into the row. In a list it counts the records that `target` gets. */
export async function recordDetails(
  records: Records,
  table: TableView,
  path: string,
  target: string | undefined,
): Promise<RecordDetails | undefined> {
  const sides = records.sidesOf(table);
  const asked = target === undefined ? sides : [records.sideOf(table, target) ?? []].flat();
  const side = asked.find((own) => own.rows.at(path));
  const row = side?.rows.at(path);
  if (!side || !row) return undefined;
  const key = (await wholeKeysOf(records, side))(row);

  // Each target may have fields that the others lack.
  const rows: Row[] = [];
  const values = new Map<string, TypedValue>();
  for (const other of sides) {
    const keyOf = await wholeKeysOf(records, other);
    const same = other === side ? row : other.rows.all.find((found) => key !== undefined && keyOf(found) === key);
    if (!same) continue;
    rows.push(same);
    for (const value of records.valuesIn(other)(same)) values.set(value.column, value);
  }

  const links = (table.written?.links ?? []).flatMap((group) =>
    group.paths.flatMap((own, i) => {
      const value = group.values[i]!;
      const to = key !== undefined && isWithin(own, key) ? follow(records, group, value) : undefined;
      return to ? { column: own.slice(key!.length), value, to } : [];
    }),
  );
  const users = await usersOf(records, table, rows);
  const hasId = records.modelOf(table).hasRows && (side.rows.keyColumn !== undefined || isObject(side.data));
  return {
    ...mentionOf(records, side, row),
    place: (await records.placesIn(side)).get(row.key)?.place,
    fields: [...values.values()].map((value) => ({
      ...infoOf(records.model, value),
      column: value.column,
      value: value.value,
      enumNames: Object.fromEntries(enumNamesIn(records.model, value)),
      links: links.filter(({ column }) => isWithin(column, value.column)),
    })),
    users,
    holders: hasId && !users?.amount ? await holdersOf(records, idOf(side, row), rows) : undefined,
  };
}
