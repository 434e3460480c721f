import { nameOfRecord } from '../model/id-column.js';
import { isObject } from '../model/json.js';
import { shorten } from '../model/text.js';
import { captionOf, columnsIn, enumNamesIn, type TypedValue } from './columns.js';
import type { Hits, LinkList, Mention } from './page-data.js';
import { cellsOf, namesOf, type Row, Rows } from './page/rows.js';
import type { Records, Side } from './records.js';

const MAX_HITS = 8;

const fold = (text: string): string => text.normalize('NFKC').toLowerCase();

/** What a row is called: its id, or else its key. */
export function idOf({ rows: { keyColumn } }: Side, row: Row): string {
  return keyColumn === undefined ? row.key : String(cellsOf(row).get(keyColumn));
}

/** A record as a list of results shows it, with the value that it is listed for. */
export function mentionOf(records: Records, side: Side, row: Row, value?: TypedValue): Mention {
  const id = idOf(side, row);
  return {
    table: side.table.plan.name,
    target: side.target,
    key: row.key,
    id,
    name: nameOfRecord(row.value, id),
    field: value && {
      column: value.column,
      caption: captionOf(value.fields),
      value: typeof value.value === 'string' ? shorten(value.value) : value.value,
      enumNames: Object.fromEntries(enumNamesIn(records.model, value)),
    },
  };
}

/** The rows that `find` picks from the sides of a table. A record that several targets get is listed once. */
export async function amongSides(
  records: Records,
  sides: readonly Side[],
  find: (side: Side) => readonly Row[],
): Promise<{ side: Side; row: Row }[]> {
  const found = new Map<string, { side: Side; row: Row }>();
  for (const side of sides) {
    const rows = find(side);
    const isShifted = rows.length > 0 && side.table.written?.hasRowTargets && !isObject(side.data);
    const places = isShifted ? await records.placesIn(side) : undefined;
    for (const row of rows) {
      const key = places ? (places.get(row.key)?.key ?? `${side.target} ${row.key}`) : row.key;
      if (!found.has(key)) found.set(key, { side, row });
    }
  }
  return [...found.values()];
}

/** The first few records of each table that have all the words of a query, in their values or in their enums' names. */
export async function searchAll(records: Records, query: string): Promise<Hits[]> {
  const word = fold(query).trim().split(/\s/)[0]!;
  if (word === '') return [];
  const textOf = (value: TypedValue): string => {
    const names = enumNamesIn(records.model, value).flatMap(([, { name, label = '' }]) => [name, label]);
    return fold([String(value.value), ...names].join('\n'));
  };
  // Describing a table's columns takes time, and only an enum's name or a condition on a caption needs it.
  const needsColumns = Object.keys(records.model.enums).length > 0 || /[<>=:]/.test(fold(query));
  const find = ({ table, data, rows }: Side): Row[] => {
    if (!needsColumns) return rows.search(query);
    return new Rows(data, records.modelOf(table).hasRows, columnsIn(records.model, table.plan.name, data)).search(
      query,
    );
  };
  const hits: Hits[] = [];
  for (const [name, table] of records.tables) {
    const found = await amongSides(records, records.sidesOf(table), find);
    const mentions: Mention[] = [];
    for (const { side, row } of found.slice(0, MAX_HITS)) {
      const values = records.valuesIn(side)(row);
      const value = values.find((own) => textOf(own).includes(word));
      const place = (await records.placesIn(side)).get(row.key)?.place;
      mentions.push({ ...mentionOf(records, side, row, value), place });
    }
    if (found.length > 0) hits.push({ table: name, amount: found.length, records: mentions });
  }
  return hits;
}

/** Gives the links out of a table the names of the records that they lead to. */
export function withNames(lists: readonly LinkList[], from: string, records: Records): LinkList[] {
  return lists.map((list) => {
    if (list.from !== from) return list;
    const wanted = new Set(list.values);
    const names = (records.sidesOf(records.tables.get(list.to)!)[0]?.rows.all ?? []).flatMap((row) =>
      namesOf(row, list.column).flatMap((value): [string, string][] => {
        const name = wanted.has(value) ? nameOfRecord(row.value, value) : undefined;
        return name === undefined ? [] : [[value, name]];
      }),
    );
    return { ...list, names };
  });
}
