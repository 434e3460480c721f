// Learns what an exporter writes for empty cells.
import { type ColumnTree, kindOfColumn } from '../../convert/empty-cells.js';
import type { OutputOptions } from '../../config/types.js';
import { ensure, getOwn, type Json, recordsOf, sameJson } from '../../model/json.js';
import type { Path } from '../../model/key-path.js';
import { COLUMN_KINDS, type ColumnKind, type EmptyValue, emptyValueOf } from '../../model/output-shape.js';
import type { Shape } from '../../schema/shape.js';

/** In the order in which they are preferred. */
const MODES: readonly EmptyValue[] = ['absent', 'zero', 'null', 'text'];

/** What was exported for the empty cells of one column. */
export interface Gap {
  path: Path;
  kind: ColumnKind;
  /** The usual value, and how many cells have it. */
  value: Json | undefined;
  count: number;
}

/** For each kind of column that has empty cells, the modes that reproduce them. */
export type AllowedEmpties = ReadonlyMap<ColumnKind, readonly EmptyValue[]>;

/** `pairs` are our values and the exported ones. */
export function gapsIn(
  node: ColumnTree,
  shape: Shape,
  pairs: readonly (readonly [Json | undefined, Json | undefined])[],
  path: Path = [],
): Gap[] {
  if (node.members.size > 0)
    return [...node.members].flatMap(([name, member]) =>
      gapsIn(
        member,
        shape.child(name),
        pairs.map(([ours, theirs]) => [getOwn(ours, name), getOwn(theirs, name)]),
        [...path, name],
      ),
    );
  const items = pairs.flatMap(([ours, theirs]) => recordsOf(ours).map((item, i) => [item, getOwn(theirs, i)] as const));
  const inItems = node.item?.members.size ? gapsIn(node.item, shape.child(-1), items, [...path, -1]) : [];
  const tally = new Map<string | undefined, Gap>();
  const kind = kindOfColumn(
    node,
    shape,
    pairs.map(([ours]) => ours),
  );
  for (const [, value] of pairs.filter(([ours]) => ours === undefined))
    ensure(tally, JSON.stringify(value), () => ({ path, kind, value, count: 0 })).count++;
  return [...inItems, ...[...tally.values()].toSorted((a, b) => b.count - a.count).slice(0, 1)];
}

const modesOf = ({ kind, value }: Gap): EmptyValue[] =>
  MODES.filter((mode) => sameJson(emptyValueOf(mode, kind), value));

/**
 * The modes that suit a table, and the columns that need a default of their own. A value that fills a single cell and is
 * no usual stand-in was more likely in the sheet when it was exported.
 */
export function emptiesOf(all: readonly Gap[]): { allowed: AllowedEmpties; defaults: Gap[] } {
  const gaps = all.filter((gap) => gap.count > 1 || modesOf(gap).length > 0);
  const allowed = new Map<ColumnKind, EmptyValue[]>();
  for (const kind of new Set(gaps.map((gap) => gap.kind))) {
    const own = gaps.filter((gap) => gap.kind === kind).map(modesOf);
    // A default can fill a cell, but cannot leave one out.
    const votes = MODES.map(
      (mode) => own.filter((modes) => modes.includes(mode)).length * (mode === 'absent' ? 1e6 : 1),
    );
    allowed.set(
      kind,
      MODES.filter((_, i) => votes[i] === Math.max(...votes)),
    );
  }
  return { allowed, defaults: gaps.filter((gap) => !modesOf(gap).includes(allowed.get(gap.kind)![0]!)) };
}

/** What two tables both allow. Nothing, if they disagree. */
export function bothAllow(a: AllowedEmpties, b: AllowedEmpties): AllowedEmpties | undefined {
  const both = new Map(a);
  for (const [kind, modes] of b)
    both.set(
      kind,
      modes.filter((mode) => a.get(kind)?.includes(mode) ?? true),
    );
  return [...both.values()].every(({ length }) => length > 0) ? both : undefined;
}

/** One mode for all columns if there is one, as it then also holds for the kinds that have no empty cell yet. */
export function emptyOption(allowed: AllowedEmpties): OutputOptions['empty'] {
  const uniform = MODES.find((mode) => [...allowed.values()].every((modes) => modes.includes(mode)));
  if (uniform) return uniform === 'absent' ? undefined : uniform;
  return Object.fromEntries(
    COLUMN_KINDS.flatMap(
      (kind) =>
        allowed
          .get(kind)
          ?.slice(0, 1)
          .flatMap((mode) => (mode === 'absent' ? [] : [[kind, mode]])) ?? [],
    ),
  );
}
