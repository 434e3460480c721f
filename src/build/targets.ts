import type { LinkTarget } from '../schema/keywords.js';
import { squash } from '../model/text.js';

export interface Target<Table> {
  table: Table;
  /** '' for the table's keys. */
  column: string;
}

/** Finds the table that an `x-ref` names. An `x-asset` names none. */
export function resolveTarget<Table>(
  { kind, name }: LinkTarget,
  tables: ReadonlyMap<string, Table>,
): Target<Table> | undefined {
  if (kind === 'asset') return undefined;
  if (kind === 'sheet-ref') return resolveLubanName(name, tables);
  // A table's name may have dots of its own, so the longest one wins.
  for (let end = name.length; end > 0; end = name.lastIndexOf('.', end - 1)) {
    const table = tables.get(name.slice(0, end));
    if (table) return { table, column: name.slice(end + 1) };
  }
  return undefined;
}

/** Luban's `item.TbItem` is our table of that name, or else `TbItem`, `item` or `items`. */
function resolveLubanName<Table>(written: string, tables: ReadonlyMap<string, Table>): Target<Table> | undefined {
  const [name = '', column = ''] = written.split('@');
  const last = name.slice(name.lastIndexOf('.') + 1);
  const bare = last.replace(/^Tb/, '');
  for (const candidate of [name, last, bare, `${bare}s`]) {
    const alike = [...tables.keys()].filter((found) => squash(found.replace(/^#/, '')) === squash(candidate));
    const table = tables.get(candidate) ?? (alike.length === 1 ? tables.get(alike[0]!) : undefined);
    if (table) return { table, column };
  }
  return resolveTarget({ kind: 'ref', name: written }, tables);
}
