import { digest } from '../model/digest.js';
import { ensure } from '../model/json.js';
import type { Project, Recipe } from '../model/project.js';
import type { Memory } from './cache.js';
import type { Disk } from './disk.js';
import type { Plan, PlannedTable } from './planned.js';
import { hasUnwrittenColumns } from './project-checks.js';
import { keepSpares } from './spares.js';
import { isValid, type TableState, type Version } from './state.js';
import { untouchedByTextEdits } from './text-edits.js';

/** The state of every table from build to build, and which of them need converting. */
export class Tables {
  all: readonly TableState[] = [];
  private readonly remembered = new Map<string, Version>();
  private readonly recipes = new Map<Recipe, string>();
  private project?: Project;

  constructor(
    private readonly disk: Disk,
    remembered: Memory['tables'],
  ) {
    for (const [id, { columns, ...rest }] of remembered) {
      this.remembered.set(id, { ...rest, columns: new Map(columns.map(([name, values]) => [name, new Set(values)])) });
    }
  }

  /** Takes up a new plan. A table that it shares with the last one keeps its state. */
  adopt(project: Project, plan: Plan): void {
    if (project !== this.project) this.recipes.clear();
    this.project = project;
    const old = new Map(this.all.map((table) => [table.plan.id, table]));
    this.all = plan.tables.map((planned) => {
      const state = old.get(planned.id);
      // Results are matched to outputs by position, so they do not outlive a change to the list.
      if (state && JSON.stringify(state.plan.outputs) === JSON.stringify(planned.outputs)) {
        return Object.assign(state, { plan: planned });
      }
      const version = this.remembered.get(planned.id);
      this.remembered.delete(planned.id);
      const fits = version?.facts.hashes.length === planned.outputs.length;
      return fits ? { plan: planned, current: version, good: version } : { plan: planned };
    });
  }

  /** Those whose sheets, options or outputs on disk have changed, and that are not being converted already. */
  stale(): TableState[] {
    return this.all.filter((table) => {
      const { plan, current } = table;
      if (table.converting !== undefined || plan.unsettled || plan.faults.length > 0) return false;
      if (current?.signature !== this.signatureOf(plan)) return true;
      const expected = current.pending?.map(({ baseHash }) => baseHash) ?? current.facts.hashes;
      return isValid(table) && plan.outputs.some(({ path }, i) => this.disk.hashOf(path) !== expected[i]);
    });
  }

  /** Takes out of `stale` the tables whose workbooks have changed only in texts that they do not use. */
  spareFromTextEdits(stale: TableState[], bytes: ReadonlyMap<string, Uint8Array>): TableState[] {
    const candidates = stale.filter(
      ({ plan, current }) =>
        current?.signature.startsWith(this.bareSignatureOf(plan)) && current.signature !== this.signatureOf(plan),
    );
    const spared = untouchedByTextEdits(candidates, bytes);
    for (const { plan, current } of spared) current!.signature = this.signatureOf(plan);
    return spared.length > 0 ? this.stale().filter((table) => stale.includes(table)) : stale;
  }

  signatureOf(plan: PlannedTable): string {
    return this.bareSignatureOf(plan) + plan.signature;
  }

  private bareSignatureOf({ task, recipe, bareSignature, outputs }: PlannedTable): string {
    // A function may mean something new whenever the config has been loaded again.
    const options = (): unknown[] => [recipe, this.project!.codegen.length > 0, task.transform && Math.random()];
    return `${ensure(this.recipes, recipe, () => digest(JSON.stringify(options())))} ${JSON.stringify(outputs)} ${bareSignature} `;
  }

  /** Lets go of the data that the disk has, so that a daemon's memory does not follow its project's size. */
  release(): void {
    for (const table of this.all) {
      keepSpares(table, this.disk);
      if (!table.good) continue;
      table.good.pending = undefined;
      if (table.good.json && !hasUnwrittenColumns(table)) table.good.json = undefined;
    }
  }

  /** What a `transform` returns may depend on anything, so its tables are left out and converted in every run. */
  toMemory(): Memory['tables'] {
    return this.all.flatMap((table): Memory['tables'] => {
      if (!table.good || table.plan.task.transform || hasUnwrittenColumns(table)) return [];
      const { signature, facts, columns } = table.good;
      return [
        [table.plan.id, { signature, facts, columns: [...columns].map(([name, values]) => [name, [...values]]) }],
      ];
    });
  }
}
