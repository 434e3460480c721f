import { OpenBooks } from '../../convert/open-books.js';
import { isError } from '../../model/diagnostic.js';
import { digest } from '../../model/digest.js';
import { ensure } from '../../model/json.js';
import { type Project, type Recipe, runsFunctions } from '../../model/project.js';
import type { Ledger } from '../ledger.js';
import type { PlannedTable } from '../../plan/planned.js';
import type { Artifact } from '../model.js';
import type { Offer } from '../subjects.js';

type Signature = NonNullable<Artifact['signature']>;

/** Faults that say nothing of the workbook. */
const PASSING = new Set<string>(['worker-failed', 'transform-failed', 'internal-error']);

/** The newest artifact of every table, and which tables need a new one. */
export class Tables {
  private readonly artifacts = new Map<string, Artifact>();
  private readonly converting = new Set<string>();
  private readonly recipes = new WeakMap<Recipe, string>();
  /** A function may mean something new whenever the config has been loaded again. */
  private readonly loads = new WeakMap<Project, number>();
  private lastLoad = 0;

  constructor(private readonly ledger: Ledger) {
    for (const [id, { artifact }] of ledger.entries) if (artifact.signature) this.artifacts.set(id, artifact);
  }

  signatureOf(project: Project, { name, recipe, task, outputs, contents, translations }: PlannedTable): Signature {
    const load = runsFunctions(task) && [name, ensure(this.loads, project, () => ++this.lastLoad)];
    const options = JSON.stringify([
      ensure(this.recipes, recipe, () => digest(JSON.stringify(recipe))),
      project.codegen.length > 0,
      project.checks.length > 0,
      load,
      outputs,
      ...(translations ?? []).map((part) => [part.language, part.file, part.digest]),
    ]);
    return { options, ...contents };
  }

  /** Those whose sheets, options or outputs on disk have changed. With `retries`, also those that met a passing fault. */
  stale(project: Project, tables: readonly PlannedTable[], retries: boolean): PlannedTable[] {
    return tables.filter((table) => {
      if (this.converting.has(table.id) || table.unsettled || table.faults.length > 0) return false;
      const { signature, facts, files } = this.artifacts.get(table.id) ?? {};
      const { options, cells, strings } = this.signatureOf(project, table);
      if (signature?.options !== options || signature.cells !== cells || signature.strings !== strings) return true;
      if (retries && facts!.diagnostics.some(({ code }) => PASSING.has(code))) return true;
      // Its changes were told against a file that is no longer there, or could not be read then.
      return files!.some(({ path, hash, fresh }) => {
        const found = this.ledger.look(path);
        return !found.fault && (fresh?.found.fault !== undefined || found.hash !== (fresh ? fresh.found.hash : hash));
      });
    });
  }

  /**
   * All sheets of a workbook share one table of strings, so editing one text changes the signature of each. This carries
   * over the artifacts for which nothing else has changed, and none of the strings that they use, and says if any.
   */
  carryOver(project: Project, stale: readonly PlannedTable[], bytes: ReadonlyMap<string, Uint8Array>): boolean {
    let hasAny = false;
    const books = new OpenBooks(
      new Map(stale.flatMap(({ files }) => [...files].map(([file, path]) => [file, bytes.get(path)!]))),
    );
    for (const table of stale) {
      const [artifact, signature] = [this.artifacts.get(table.id), this.signatureOf(project, table)];
      if (artifact?.signature?.options !== signature.options || artifact.signature.cells !== signature.cells) continue;
      const { sheets } = artifact.facts;
      try {
        const isSame = sheets.every(
          ({ file, strings }) =>
            strings && books.open(file, table.recipe).digestStrings?.(strings.ranges) === strings.digest,
        );
        if (!isSame || sheets.length === 0) continue;
        this.artifacts.set(table.id, { ...artifact, signature });
        hasAny = true;
      } catch {
        // The conversion will meet the same fault, and report it.
      }
    }
    return hasAny;
  }

  newest(id: string): Artifact | undefined {
    return this.artifacts.get(id);
  }

  forget(id: string): void {
    this.artifacts.delete(id);
  }

  isConverting(id: string): boolean {
    return this.converting.has(id);
  }

  begin(tables: readonly PlannedTable[]): void {
    for (const { id } of tables) this.converting.add(id);
  }

  finish(artifacts: ReadonlyMap<string, Artifact>): void {
    for (const [id, artifact] of artifacts) {
      this.converting.delete(id);
      this.artifacts.set(id, artifact);
    }
  }

  /** It forgets the tables that the plan no longer has. */
  offer(tables: readonly PlannedTable[]): Offer[] {
    const ids = new Set(tables.map(({ id }) => id));
    for (const id of this.artifacts.keys()) if (!ids.has(id)) this.artifacts.delete(id);
    return tables.map((table) => {
      const { id, name, outputs, faults, unsettled } = table;
      const made = this.artifacts.get(id);
      // One that was made for other outputs than the table has now is of no use.
      const fits =
        made?.facts.diagnostics.some(isError) ||
        made?.files.map(({ path }) => path).join('\n') === outputs.map(({ path }) => path).join('\n');
      const artifact = fits ? made : undefined;
      const isPending = faults.length === 0 && (unsettled || this.converting.has(id) || !artifact);
      return {
        id,
        name,
        kind: 'table',
        table,
        outputs,
        artifact,
        isPending,
        diagnostics: faults.length > 0 ? faults : (artifact?.facts.diagnostics ?? []),
      };
    });
  }

  /** Takes the ledger's artifact, which is the same without the bytes, for each table that has been written. */
  release(): void {
    for (const [id, { artifact }] of this.ledger.entries)
      if (this.artifacts.get(id)?.facts === artifact.facts) this.artifacts.set(id, artifact);
  }
}
