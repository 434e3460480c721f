import { ensure, getOwn, isScalar, type JsonObject } from '../../model/json.js';
import type { ExportedTable } from './exports.js';
import { TokenIndex, tokenOf, tokensIn } from './tokens.js';

/** For each exported record, the index of the sheet's record that it was made from, or -1. */
export function align(
  records: readonly JsonObject[],
  exported: Pick<ExportedTable, 'records' | 'ids'>,
  key?: string,
  repeatedKeys?: 'first' | 'last',
): number[] {
  const idOf = (record: JsonObject): string | undefined => {
    const id = key === undefined ? undefined : getOwn(record, key);
    return isScalar(id) ? tokenOf(id) : undefined;
  };
  const byId = new Map<string | undefined, number[]>();
  for (const [i, record] of records.entries()) ensure(byId, idOf(record), () => []).push(i);
  byId.delete(undefined);
  if (repeatedKeys === 'last') for (const rows of byId.values()) rows.reverse();
  const matched = exported.records.map(
    (record, i) => byId.get(exported.ids ? tokenOf(exported.ids[i]!) : idOf(record))?.shift() ?? -1,
  );
  if (matched.filter((at) => at >= 0).length * 2 > matched.length) return matched;
  if (records.length === exported.records.length) return [...records.keys()];

  // Without ids the records keep their order, so each is looked for below the one before it.
  const index = new TokenIndex(records.map((record) => tokensIn(record)));
  let next = 0;
  return exported.records.map((record) => {
    const tokens = tokensIn(record);
    const { at, score } = index.best(tokens, (shared, found) =>
      found < next ? 0 : shared / tokens.size - (found - next) / 1e6,
    );
    if (score < 0.5) return -1;
    next = at + 1;
    return at;
  });
}
