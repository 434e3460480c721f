import type { LinkGroup, TableFacts } from '../convert/job.js';
import { type Diagnostic, error, faultyPlaces, isError, type Place, placeName, warning } from '../model/diagnostic.js';
import { ensure } from '../model/json.js';
import { shownPath } from '../model/paths.js';
import { didYouMean, MOST_SUGGESTIONS } from '../model/suggest.js';
import { listed, shorten, show } from '../model/text.js';
import type { Assets } from './assets.js';
import type { Contents } from './contents.js';
import type { TableState } from './state.js';
import { resolveTarget } from './targets.js';

const MOST_HOLDERS = 20;

const shownId = (value: string): string => (/^-?[1-9]\d*$|^0$/.test(value) ? shorten(value) : show(value));

function placeOfUse(facts: TableFacts, group: LinkGroup, i: number): Place {
  const { file, sheet } = facts.sheets[group.sheets[i]!] ?? facts.sheets[0] ?? {};
  return { file, sheet, ...(group.cells[i] && { cell: group.cells[i] }) };
}

/** The indexes of a group's values that a set lacks. Both are immutable, so a save pays only for what it changed. */
const memo = new WeakMap<LinkGroup, WeakMap<ReadonlySet<string>, number[]>>();
function lacking(group: LinkGroup, values: ReadonlySet<string>): number[] {
  const bySet = ensure(memo, group, () => new WeakMap<ReadonlySet<string>, number[]>());
  return ensure(bySet, values, () => group.values.flatMap((value, i) => (values.has(value) ? [] : i)));
}

/** Checks the links between tables: in the workbooks, and in what would be on disk after a build. */
export class Links {
  private readonly byName: Map<string, TableState>;

  constructor(
    private readonly root: string,
    private readonly tables: readonly TableState[],
    private readonly contents: Contents,
    private readonly assets: Assets,
  ) {
    this.byName = new Map(tables.map((table) => [table.plan.name, table]));
  }

  /** The values of a table that point at nothing. */
  check({ current, plan }: TableState): Diagnostic[] {
    if (!current || plan.faults.length > 0 || current.facts.links.length === 0) return [];
    const { facts } = current;
    const faulty = faultyPlaces(facts.diagnostics);
    const found = facts.links.flatMap((group) =>
      group.kind === 'asset' ? this.checkAssets(facts, group) : this.checkReferences(facts, group),
    );
    return found.filter((diagnostic) => !faulty.has(placeName(diagnostic)));
  }

  /**
   * Takes out of `writable` every table whose new version would break a link on disk, and says why.
   * Holding one table may hold another, so this runs until nothing more is held.
   */
  hold(writable: Set<TableState>): Map<TableState, Diagnostic[]> {
    const held = new Map<TableState, Diagnostic[]>();
    for (let size = -1; size !== writable.size;) {
      size = writable.size;
      for (const table of this.tables) {
        const holds = writable.has(table) ? this.waitsFor(table, writable) : this.holdsBack(table, writable);
        for (const [victim, reason] of holds) held.set(victim, [...(held.get(victim) ?? []), reason]);
      }
      for (const victim of held.keys()) writable.delete(victim);
    }
    return held;
  }

  /** Whether some link names a table that is no longer there. */
  isMissed(name: string): boolean {
    const gone = new Map([[name, true]]);
    const groups = this.tables.flatMap((table) => [
      ...(table.current?.facts.links ?? []),
      ...(table.verdict === 'good' ? [] : this.contents.writtenLinks(table).map(({ group }) => group)),
    ]);
    return groups.some((group) => !resolveTarget(group, this.byName) && resolveTarget(group, gone));
  }

  private checkAssets(facts: TableFacts, group: LinkGroup): Diagnostic[] {
    let missing = 0;
    return group.values.flatMap((value, i) => {
      const problem = this.assets.check(group.name, value, missing < MOST_SUGGESTIONS);
      if (problem) missing++;
      return problem ? error(problem.code, problem.message, problem.hint, placeOfUse(facts, group, i)) : [];
    });
  }

  private checkReferences(facts: TableFacts, group: LinkGroup): Diagnostic[] {
    const target = resolveTarget(group, this.byName);
    if (!target) {
      const hint = `The tables are ${listed([...this.byName.keys()])}. Give the task that name, or change the link.`;
      return [
        error(
          'unknown-reference',
          `This links to the table ${show(group.name)}, and there is none`,
          hint,
          placeOfUse(facts, group, 0),
        ),
      ];
    }
    const { table, column } = target;
    const latest = this.contents.latest(table, column);
    if (!latest) return [];
    // A table with errors may have lost a record to them, which is no fault of this one.
    const isSound = !table.current!.facts.diagnostics.some(isError);
    const absent = lacking(group, latest);
    const written = isSound || absent.length === 0 ? undefined : this.contents.written(table, column);
    const unknown = written ? absent.filter((i) => latest.size > 0 && !written.has(group.values[i]!)) : absent;
    const what = column === '' ? `a key of ${table.plan.name}` : `in the column ${column} of ${table.plan.name}`;
    const source = listed(
      table.plan.sources.map((place) => placeName(place)),
      3,
    );
    return unknown.map((i, nth) => {
      const value = group.values[i]!;
      const hint = `${nth < MOST_SUGGESTIONS ? didYouMean(value, latest) : ''}It was looked for in ${source}.`;
      return error(
        'unknown-reference',
        `${shownId(value)} is not ${what} (${shorten(group.paths[i]!)})`,
        hint,
        placeOfUse(facts, group, i),
      );
    });
  }

  /** A new version may use values that another table has not written yet. */
  private waitsFor(table: TableState, writable: ReadonlySet<TableState>): [TableState, Diagnostic][] {
    const { facts } = table.current!;
    return facts.links.flatMap((group): [TableState, Diagnostic][] => {
      const target = resolveTarget(group, this.byName);
      if (!target || writable.has(target.table)) return [];
      const uses = lacking(group, this.contents.written(target.table, target.column));
      if (uses.length === 0 || (table.current === table.good && this.contents.isOnDisk(table, table.good))) return [];
      const { name } = target.table.plan;
      const cells = uses
        .slice(0, MOST_HOLDERS)
        .map((i) => `${shownId(group.values[i]!)} in ${placeName(placeOfUse(facts, group, i))}`);
      const message = `${table.plan.name} is held: it uses what ${name} has not written yet: ${listHolders(cells, uses.length)}`;
      return [
        [
          table,
          warning('output-held', message, `It is written as soon as ${name} is.`, placeOfUse(facts, group, uses[0]!)),
        ],
      ];
    });
  }

  /** A table that stays as it is on disk may use values that another's new version has dropped. */
  private holdsBack(user: TableState, writable: ReadonlySet<TableState>): [TableState, Diagnostic][] {
    const seen = new Set<string>();
    return this.contents.writtenLinks(user).flatMap(({ output, group }): [TableState, Diagnostic][] => {
      const target = resolveTarget(group, this.byName);
      if (!target || !writable.has(target.table) || seen.has(group.name)) return [];
      const { table, column } = target;
      const latest = this.contents.latest(table, column);
      const dropped = latest ? lacking(group, latest) : [];
      if (dropped.length === 0) return [];
      // A link that is broken already is not broken by writing.
      const written = this.contents.written(table, column);
      const uses = dropped.filter((i) => written.has(group.values[i]!));
      if (uses.length === 0) return [];
      seen.add(group.name);
      const places = uses
        .slice(0, MOST_HOLDERS)
        .map((i) => this.cellOfWrittenUse(user, group, i) ?? { file: shownPath(this.root, output) });
      const cells = places.map(
        (place, n) =>
          `${shownId(group.values[uses[n]!]!)} in ${placeName(place)}${place.cell ? '' : ` at ${group.paths[uses[n]!]}`}`,
      );
      const message = `${table.plan.name} is held: ${user.plan.name} still uses ${listHolders(cells, uses.length)}`;
      const hint = `Put it back, or take it out of ${user.plan.name}. Both are written as soon as they agree and have no errors.`;
      return [[table, warning('output-held', message, hint, places[0])]];
    });
  }

  /** The cell behind a link on disk: as the workbook has it now, or else as it last had it. */
  private cellOfWrittenUse(
    { current, good }: TableState,
    { kind, name, values, paths }: LinkGroup,
    i: number,
  ): Place | undefined {
    for (const facts of [current?.facts, good?.facts]) {
      const group = facts?.links.find((found) => found.kind === kind && found.name === name);
      const samePath = group?.paths.indexOf(paths[i]!) ?? -1;
      const at = group?.values[samePath] === values[i] ? samePath : (group?.values.indexOf(values[i]!) ?? -1);
      if (facts && group && at >= 0) return placeOfUse(facts, group, at);
    }
    return undefined;
  }
}

function listHolders(shown: readonly string[], total: number): string {
  return shown.join(', ') + (total > shown.length ? ` and ${total - shown.length} more` : '');
}
