import { ensure, isObject, isScalar, type Json, recordsOf, type Scalar } from '../model/json.js';
import { listed, shorten, squash } from '../model/text.js';
import type { Candidate } from './discover.js';

const MOST_ENUM_VALUES = 8;

function columnsOf(data: Json | undefined): Map<string, Scalar[]> {
  const columns = new Map<string, Scalar[]>();
  const visit = (value: Json, path: string): void => {
    if (isScalar(value)) ensure(columns, path, () => []).push(value);
    else if (Array.isArray(value)) for (const item of value) visit(item, `${path}[]`);
    else if (value) for (const [key, member] of Object.entries(value)) visit(member, path ? `${path}.${key}` : key);
  };
  for (const record of recordsOf(data)) visit(record, '');
  return columns;
}

/** Likely enums and links. They are only suggested: a wrong one in a schema would refuse good data. */
export function suggestKeywords(candidates: readonly Candidate[]): string[] {
  const tables = candidates.filter(({ layout, obstacle }) => layout === 'table' && !obstacle);
  const keyed = tables.flatMap(({ name, data }) =>
    isObject(data) ? [{ name, keys: new Set(Object.keys(data)) }] : [],
  );
  const foreign = tables.flatMap(({ name, foreignTypes = [] }) =>
    foreignTypes.length === 0
      ? []
      : `${name} has types from outside the sheet (${listed(foreignTypes)}): their columns are kept as typed until you describe them`,
  );
  const keywords = tables.flatMap(({ name, key, data }) =>
    [...columnsOf(data)].flatMap(([column, values]) => {
      const distinct = [...new Set(values)];
      if (column === key || /^id$/i.test(column) || distinct.some((value) => typeof value === 'boolean')) return [];
      // Small numbers are in every table's keys by chance, so for them the column has to be named after the table.
      const isDistinctive =
        distinct.length > 1 && distinct.every((value) => typeof value === 'string' || Number(value) >= 100);
      const target = keyed.find(
        (other) =>
          distinct.every((value) => other.keys.has(String(value))) &&
          (squash(column).includes(squash(other.name).replace(/s$/, '')) || (isDistinctive && other.name !== name)),
      );
      if (target)
        return `${name}.${column} looks like a link to ${target.name}: add "x-ref": ${JSON.stringify(target.name)}`;
      const isWords = distinct.every((value) => typeof value === 'string' && /^\p{L}[^,;|]{0,23}$/u.test(value));
      const repeats =
        distinct.length > 1 && distinct.length <= MOST_ENUM_VALUES && values.length >= distinct.length * 2;
      return isWords && repeats
        ? `${name}.${column} looks like an enum: add "enum": ${shorten(JSON.stringify(distinct), 200)}`
        : [];
    }),
  );
  return [...foreign, ...keywords];
}
