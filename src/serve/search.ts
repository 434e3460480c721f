import type { TableView } from '../engine/engine.js';
import { nameOfRecord } from '../model/id-column.js';
import { ensure } from '../model/json.js';
import { shorten } from '../model/text.js';
import type { TypeModel } from '../model/type-model.js';
import { decode } from '../write/formats.js';
import type { Hits, LinkList } from './page-data.js';
import { cellsOf, columnTitle, namesOf, Rows } from './page/rows.js';

const MAX_HITS = 8;

function rowsOf(table: TableView, { tables }: TypeModel): Rows | undefined {
  const bytes = table.json();
  const data = bytes && decode(bytes, { format: 'json' });
  const { hasRows } = tables.find(({ name }) => name === table.plan.name)!;
  return data === undefined ? undefined : new Rows(data, hasRows);
}

/** The first few records of each table that have all the words of a query. */
export function searchAll(tables: readonly TableView[], model: TypeModel, query: string): Hits[] {
  const word = query.normalize('NFKC').trim().toLowerCase().split(/\s/)[0]!;
  return tables.flatMap((table) => {
    const found = word === '' ? [] : (rowsOf(table, model)?.search(query) ?? []);
    const records = found.slice(0, MAX_HITS).map((row) => {
      const [column, leaf] =
        [...cellsOf(row)].find(([, value]) => String(value).normalize('NFKC').toLowerCase().includes(word)) ?? [];
      return {
        path: row.key,
        name: nameOfRecord(row.value),
        match: column === undefined ? '' : `${columnTitle(column)}: ${shorten(String(leaf))}`,
      };
    });
    return found.length > 0 ? { table: table.plan.name, amount: found.length, records } : [];
  });
}

/** Gives the links out of a table the names of the records that they lead to. */
export function withNames(
  lists: readonly LinkList[],
  from: string,
  tables: ReadonlyMap<string, TableView>,
  model: TypeModel,
): LinkList[] {
  const read = new Map<string, Rows['all']>();
  return lists.map((list) => {
    if (list.from !== from) return list;
    const wanted = new Set(list.values);
    const names = ensure(read, list.to, () => rowsOf(tables.get(list.to)!, model)?.all ?? []).flatMap((row) =>
      namesOf(row, list.column).flatMap((value): [string, string][] => {
        const name = wanted.has(value) ? nameOfRecord(row.value, value) : undefined;
        return name === undefined ? [] : [[value, name]];
      }),
    );
    return { ...list, names };
  });
}
