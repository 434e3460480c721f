import type { Place } from './diagnostic.js';
import { ensure } from './json.js';
import { formatPath, type Path } from './key-path.js';
import { squash } from './text.js';

/** What a value points at: a table (`x-ref`), a table under its Luban name, or a folder (`x-asset`). */
export interface LinkTarget {
  kind: 'ref' | 'sheet-ref' | 'asset';
  name: string;
  /** Other names, of which any one will do as well. */
  or?: string[];
  /** The only outputs' targets that the value goes to. */
  targets?: readonly string[];
  /** Of a file: it may have any one of these after the value. */
  endings?: string[];
  /** If it is broken, that is a warning, and holds nothing. */
  isSoft?: boolean;
}

export interface Link extends LinkTarget {
  value: string;
  path: Path;
}

/** All the values in a table that point at one target, as parallel lists. */
export interface LinkGroup extends LinkTarget {
  values: string[];
  paths: string[];
  /** Indexes into `places`. */
  sheets: number[];
  cells: string[];
  /** The sheets that the values are in, or the output that they were read from. */
  places: Place[];
}

export function groupLinks(links: readonly (Link & { place: Place })[]): LinkGroup[] {
  const groups = new Map<string, { group: LinkGroup; indexes: Map<string, number> }>();
  for (const { value, path, place, ...target } of links) {
    const { kind, name, or, targets, endings } = target;
    const { group, indexes } = ensure(
      groups,
      `${kind}\n${name}\n${or?.join()}\n${targets?.join()}\n${endings?.join()}`,
      () => ({
        group: { ...target, values: [], paths: [], sheets: [], cells: [], places: [] },
        indexes: new Map<string, number>(),
      }),
    );
    const { cell = '', ...sheet } = place;
    group.values.push(value);
    group.paths.push(formatPath(path));
    group.sheets.push(ensure(indexes, `${sheet.file}\n${sheet.sheet}`, () => group.places.push(sheet) - 1));
    group.cells.push(cell);
  }
  return [...groups.values()].map(({ group }) => group);
}

export const placeOfUse = ({ places, sheets, cells }: LinkGroup, i: number): Place => ({
  ...places[sheets[i]!],
  ...(cells[i] && { cell: cells[i] }),
});

export interface Target<Table> {
  table: Table;
  /** '' for the table's keys. */
  column: string;
}

/** All the tables that a link may point into. */
export function resolveTargets<Table>(link: LinkTarget, tables: ReadonlyMap<string, Table>): Target<Table>[] {
  return [link.name, ...(link.or ?? [])].flatMap((name) => resolveTarget({ kind: link.kind, name }, tables) ?? []);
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
