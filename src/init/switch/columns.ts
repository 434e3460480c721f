// Says which column of a sheet each exported field comes from.
import { splitName } from '../../layout/table/column-names.js';
import { type Convention, markOf } from '../../model/convention.js';
import { getOwn, type Json } from '../../model/json.js';
import { squash } from '../../model/text.js';
import { bodyOf, filledIn, type RawColumn } from '../columns.js';
import type { Surveyed } from '../survey.js';
import { addCellTokens, headOf, tokenOf, tokensIn } from './tokens.js';

export interface Column extends RawColumn {
  /** The field that it is read into unless a schema says otherwise. Nothing, if the convention leaves it out. */
  own?: string;
}

/** The columns of some merged sheets, each with the values of all. */
export function columnsOf(sheets: readonly Surveyed[], convention: Convention): Column[] {
  const { names: dropped, ...marks } = convention.marks ?? {};
  const byHeader = new Map<string, Column>();
  for (const column of sheets.flatMap((sheet) => bodyOf(sheet, { ...convention, marks }).columns)) {
    const known = byHeader.get(column.name);
    const own = markOf(dropped, column.name) === 'drop' ? undefined : fieldOf(column.name, convention);
    byHeader.set(column.name, known ? { ...known, values: [...known.values, ...column.values] } : { ...column, own });
  }
  return [...byHeader.values()];
}

function fieldOf(header: string, convention: Convention): string {
  const { name } = splitName(header, convention);
  const signs = Object.entries(convention.afterName ?? {}).flatMap(([sign, meaning]) =>
    meaning === 'part' ? sign : [],
  );
  return ['.', '[', ...signs].reduce((head, sign) => head.split(sign)[0]!, name).trim() || name;
}

function shareOf(tokens: ReadonlySet<string>, within: ReadonlySet<string>): number {
  return [...tokens].filter((token) => within.has(token)).length / (tokens.size || 1);
}

/** The column that holds some values and little else. */
export function columnWith(values: readonly Json[], columns: readonly Column[]): Column | undefined {
  const wanted = tokensIn([...values]);
  const scores = columns.map((column) => {
    const [whole, pieces] = [tokensIn(filledIn([column])), new Set<string>()];
    for (const value of filledIn([column])) addCellTokens(value, pieces);
    const found = shareOf(wanted, pieces);
    const inOrder = values.filter((value, i) => [...tokensIn(value)][0] === tokenOf(column.values[i] ?? '')).length;
    return found < 0.6 ? 0 : found + shareOf(whole, wanted) + inOrder / values.length;
  });
  const best = Math.max(0, ...scores);
  return best > 0 ? columns[scores.indexOf(best)] : undefined;
}

/** The field of each column that has one. A column goes by its name, then by a like name, and then by its values. */
export function matchColumns(
  columns: readonly Column[],
  records: readonly Json[],
  fields: readonly string[],
): Map<Column, string> {
  const matched = new Map<Column, string>();
  const valuesOf = (field: string): Json[] => records.map((record) => getOwn(record, field) ?? null);
  const isStructured = (field: string): boolean =>
    valuesOf(field).some((value) => typeof value === 'object' && value !== null);
  const tests: ((column: Column, field: string) => boolean)[] = [
    ({ name }, field) => name === field,
    ({ name, own }, field) => own === field && (!/[.[]/.test(name) || isStructured(field)),
    ({ name }, field) => squash(name) === squash(field),
    ({ name, own }, field) => [headOf(name), own ?? ''].some((head) => squash(head) === squash(field)),
  ];
  const free = (): Column[] => columns.filter((column) => !matched.has(column));
  const unmatched = (): string[] => fields.filter((field) => ![...matched.values()].includes(field));
  for (const test of tests)
    for (const field of unmatched()) {
      const found = free().filter((column) => test(column, field));
      // Several columns make one field only as the parts of a path.
      for (const column of found.filter(({ own }, i) => i === 0 || (own === field && isStructured(field))))
        matched.set(column, field);
    }
  for (const field of unmatched()) {
    const column = columnWith(valuesOf(field), free());
    if (column) matched.set(column, field);
  }
  return matched;
}

/** Whether a schema has to name a column's header for it to be read into a field as it was exported. */
export function needsHeader({ name, own, values }: Column, field: string, records: readonly Json[]): boolean {
  if (own === undefined || squash(own) !== squash(field)) return true;
  // `a.b` may have been a plain name to the exporter, and `tags[]` a list in one cell.
  const isListInCell = name.endsWith('[]') && values.length <= records.length + 1;
  const isPlain = records.every((record) => typeof (getOwn(record, field) ?? 0) !== 'object');
  return /[.[]/.test(name) && (isListInCell || isPlain);
}
