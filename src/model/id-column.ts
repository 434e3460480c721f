import { getOwn, isObject, type Json } from './json.js';

const ID_NAME = /^(id|key|uid|guid|code|编号|編號|序号|番号|번호)$/i;
/** `ItemId`, `item_id`, `道具ID`; but not `grid` or `VALID`. */
const ENDS_IN_ID = /(?:[^A-Za-z][Ii][Dd]|[a-z]I[Dd]|[A-Z]Id|编号|編號)$/;

export const isIdName = (name: string): boolean => ID_NAME.test(name) || ENDS_IN_ID.test(name);

/**
 * The column that names a table's records, told by the header alone, so that no edit of a value changes it:
 * the one called `id`, or else the first if it is named like an id, or else one called `key`, `code` or the like.
 */
export function idColumnOf(names: readonly string[]): string | undefined {
  return (
    names.find((name) => name.toLowerCase() === 'id') ??
    names.slice(0, 1).find(isIdName) ??
    names.find((name) => ID_NAME.test(name))
  );
}

/** Whether each record has a whole number or a text of its own in a column. */
export function namesEach(records: readonly Json[], column: string): boolean {
  const ids = records.map((record) => getOwn(record, column));
  const isId = (id: Json | undefined): id is string | number =>
    Number.isInteger(id) || (typeof id === 'string' && id.trim() !== '');
  return ids.every(isId) && new Set(ids.map(String)).size === ids.length;
}

/** The id column of some records, or else their first, if it does name each of them. */
export function findKeyColumn(records: readonly Json[]): string | undefined {
  const names = Object.keys(isObject(records[0]) ? records[0] : {});
  return [idColumnOf(names), names[0]].find((name) => name !== undefined && namesEach(records, name));
}

/** What a designer knows a record by, besides its id. */
export function nameOfRecord(record: Json | undefined, id?: string): string | undefined {
  const texts = Object.entries(isObject(record) ? record : {}).filter(
    (entry): entry is [string, string] => typeof entry[1] === 'string' && entry[1] !== '' && entry[1] !== id,
  );
  return [/^(name|名称|名字|名前|이름)$/i, /name|title|label|名|이름/i]
    .map((pattern) => texts.find(([column]) => pattern.test(column))?.[1])
    .find(Boolean);
}
