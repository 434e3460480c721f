import { runCommand } from '../files/command.js';
import { withinLimit } from '../model/deadline.js';
import { type Diagnostic, error, reasonOf } from '../model/diagnostic.js';
import { digest } from '../model/digest.js';
import { shownPath } from '../model/paths.js';
import type { Project } from '../model/project.js';
import { renderReport, type Report } from '../model/report.js';
import type { PlannedTable } from '../plan/planned.js';
import { m } from '../words/message.js';
import type { Ledger } from './ledger.js';

const digestOfTypes = (tables: readonly PlannedTable[]): string =>
  digest(
    JSON.stringify(
      tables.flatMap(({ name, outputs, definedTypes }) =>
        definedTypes ? outputs.map(({ target }) => [name, target, definedTypes(target)]) : [],
      ),
    ),
  );

/** Runs the config's `afterBuild` after the builds that changed a file, and after each later one until it has passed. */
export class AfterBuild {
  /** The outputs that the last run changed. Writing them again must not start it anew, or that would never end. */
  private changedByIt = new Set<string>();
  private failure: Diagnostic[] = [];

  constructor(
    private readonly ledger: Ledger,
    private readonly closing: AbortSignal,
    /** The changed files that it has not yet taken without failing. */
    public owed: string[],
    /** A digest of the defined types with which it last passed. */
    public types: string | undefined,
  ) {}

  /** Without a `report` nothing has happened, and a failure still stands. */
  async run(
    { afterBuild, root, file, limits }: Project,
    report: Report | undefined,
    tables: readonly PlannedTable[],
  ): Promise<Diagnostic[]> {
    if (afterBuild === undefined) return (this.owed = []);
    if (!report) return this.failure;
    const changed = report.outputs.flatMap(({ status, path }) =>
      status === 'written' || status === 'removed' ? path : [],
    );
    const isOwnDoing = changed.length > 0 && changed.every((path) => this.changedByIt.has(path));
    if (changed.length > 0) this.changedByIt.clear();
    const isFunction = typeof afterBuild === 'function';
    // Outputs that are already right were made from these types.
    if (isFunction && report.ok && changed.length + this.owed.length === 0) this.types ??= digestOfTypes(tables);
    if (isOwnDoing || changed.length + this.owed.length === 0) return this.failure;

    const paths = (this.owed = [...new Set([...this.owed, ...changed])]);
    const before = [...this.ledger.found.paths()].map((path) => [path, this.ledger.look(path).hash] as const);
    const types = isFunction ? digestOfTypes(tables) : undefined;
    try {
      const work = (signal: AbortSignal): unknown =>
        typeof afterBuild === 'string'
          ? runCommand(afterBuild, root, paths, signal)
          : afterBuild(renderReport(report), [...paths], { root, typesChanged: types !== this.types });
      await withinLimit(limits, 'afterBuildTime', work, this.closing);
      [this.owed, this.failure, this.types] = [[], [], types];
    } catch (thrown) {
      const hint = m('engine.afterBuildFailedHint');
      this.failure = [
        error('after-build-failed', m('engine.afterBuildFailed', { reason: reasonOf(thrown) }), hint, { file }),
      ];
    }
    this.changedByIt = new Set(
      before.flatMap(([path, hash]) => (this.ledger.look(path).hash === hash ? [] : shownPath(root, path))),
    );
    return this.failure;
  }
}
