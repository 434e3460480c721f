import { type Diagnostic, error, isError, warning } from '../model/diagnostic.js';
import { shownPath } from '../model/paths.js';
import type { Project } from '../model/project.js';
import { type Difference, noDifference, type OutputReport, type Status } from '../model/report.js';
import { readIfThere } from '../write/atomic.js';
import { differsOnlyInLineEnds } from '../write/formats.js';
import type { CodeFile, CodeMaker } from './code.js';
import type { Disk } from './disk.js';
import type { Links } from './links.js';
import { type Orphan, type Orphans, ownerOf } from './orphans.js';
import type { Restored } from './spares.js';
import { isValid, type TableState } from './state.js';
import { type FileWrite, writeFault, writeTogether } from './writer.js';

export interface CommitContext {
  project: Project;
  tables: readonly TableState[];
  links: Links;
  disk: Disk;
  code: CodeMaker;
  /** The files that have been written again, to which the commit adds its own. */
  restored: Restored;
  /** Nothing is written; what would be is `stale`. */
  checkOnly: boolean;
  /** An output that was changed behind our back gets a warning, which a one-off build has no cause for. */
  isWatching: boolean;
}

type Owner = TableState | CodeFile;

/** The end of a build: decides what may be written, writes it, and says what became of every output. */
export class Commit {
  readonly outputs = new Map<OutputReport, TableState | undefined>();
  readonly diagnostics: Diagnostic[] = [];
  private readonly allowed = new Set<Owner>();
  private readonly errors = new Map<Owner, Diagnostic[]>();
  private readonly held = new Map<TableState, Diagnostic[]>();

  constructor(private readonly context: CommitContext) {}

  async run(): Promise<void> {
    const { project, tables, links, code, checkOnly } = this.context;
    for (const table of tables) {
      const own =
        table.plan.faults.length > 0
          ? table.plan.faults
          : [...(table.current?.facts.diagnostics ?? []), ...links.check(table)];
      this.errors.set(table, own);
      if (isValid(table) && !own.some(isError)) this.allowed.add(table);
    }
    this.hold();
    // Code that ran ahead of the data on disk could not load it.
    const files = await code.make(project, tables, this.allowed.size < tables.length);
    for (const file of files) if (file.hash !== undefined) this.allowed.add(file);

    // What failed last time goes first: if it fails again, nothing has to be put back.
    const failedBefore = tables.filter((table) => table.verdict === 'failed' && this.allowed.has(table));
    const writes = new Map([...failedBefore, ...this.allowed].map((owner) => [owner, this.changedFiles(owner)]));
    const changed = new Set([...writes.values()].flat().map(({ path }) => path));
    if (!checkOnly)
      await writeTogether(writes, (owner, path, thrown) => this.drop(owner, writeFault(project.root, path, thrown)));
    for (const table of tables) this.concludeTable(table, changed);
    for (const file of files) this.concludeCode(file, changed);
  }

  /** Removes outputs whose sheets have gone. */
  clear(orphans: Orphans, due: readonly Orphan[]): void {
    // An output that another still links to stays, even when its sheet has gone.
    for (const orphan of due.filter(({ table }) => !this.context.links.isMissed(table))) {
      try {
        if (!this.context.checkOnly) orphans.remove(orphan);
        this.add(undefined, orphan.table, orphan.path, this.context.checkOnly ? 'stale' : 'removed');
      } catch (thrown) {
        this.diagnostics.push(writeFault(this.context.project.root, orphan.path, thrown));
      }
    }
  }

  private hold(): void {
    const writable = new Set(this.context.tables.filter((table) => this.allowed.has(table)));
    for (const [table, reasons] of this.context.links.hold(writable)) {
      this.held.set(table, reasons);
      this.allowed.delete(table);
    }
  }

  private drop(owner: Owner, fault: Diagnostic): ReadonlySet<Owner> {
    this.errors.set(owner, [...(this.errors.get(owner) ?? []), fault]);
    this.allowed.delete(owner);
    this.hold();
    if ('plan' in owner)
      for (const other of this.allowed) if ('spec' in other && other.bytes) this.allowed.delete(other);
    return this.allowed;
  }

  private changedFiles(owner: Owner): FileWrite[] {
    const { disk, checkOnly } = this.context;
    const wanted =
      'spec' in owner
        ? [{ path: owner.spec.path, hash: owner.hash, bytes: owner.bytes }]
        : owner.plan.outputs.map(({ path }, i) => ({
            path,
            hash: owner.current?.facts.hashes[i],
            bytes: owner.current?.pending?.[i]?.bytes,
          }));
    return wanted.flatMap(({ path, hash, bytes }) => {
      // Without bytes, it was right when the build began. If it has changed since, that is for the next build.
      if (disk.hashOf(path) === hash || !bytes) return [];
      const found = checkOnly && !path.endsWith('.msgpack') ? readIfThere(path) : undefined;
      return found && differsOnlyInLineEnds(found, bytes) ? [] : [{ path, bytes }];
    });
  }

  private concludeTable(table: TableState, changed: ReadonlySet<string>): void {
    const { disk, checkOnly, restored } = this.context;
    const { plan, current } = table;
    const own = this.errors.get(table)!;
    for (const found of [...own, ...(this.held.get(table) ?? [])])
      this.diagnostics.push({ ...found, table: plan.name });

    if (!this.allowed.has(table)) {
      const status = own.some(isError) ? 'failed' : this.held.has(table) ? 'held' : undefined;
      table.verdict = status ?? table.verdict;
      for (const [i, { path }] of status ? plan.outputs.entries() : []) {
        const difference = status === 'held' ? current?.pending?.[i]?.difference : undefined;
        this.add(table, plan.name, path, status!, difference);
      }
      return;
    }
    for (const [i, { path }] of plan.outputs.entries()) {
      const hash = current!.facts.hashes[i]!;
      const status = !changed.has(path) ? 'unchanged' : checkOnly ? 'stale' : 'written';
      if (status === 'written') restored.set(path, disk.tampering(path, { found: current!.pending![i]!.baseHash }));
      this.add(table, plan.name, path, status, status === 'unchanged' ? undefined : current!.pending![i]!.difference);
      if (status === 'written') disk.justWrote(path, hash);
      if (!checkOnly) disk.written.set(path, { hash, table: plan.name, owner: ownerOf(plan.task.outputs[i]!) });
    }
    table.verdict = 'good';
    table.good = current;
    table.spare = undefined;
  }

  private concludeCode(file: CodeFile, changed: ReadonlySet<string>): void {
    const { disk, checkOnly } = this.context;
    const { language, path } = file.spec;
    const faults = file.fault ? [file.fault] : (this.errors.get(file) ?? []);
    this.diagnostics.push(...faults);
    if (!this.allowed.has(file)) return this.add(undefined, language, path, faults.length > 0 ? 'failed' : 'held');
    if (changed.has(path) && !checkOnly) disk.justWrote(path, file.hash!);
    this.add(undefined, language, path, !changed.has(path) ? 'unchanged' : checkOnly ? 'stale' : 'written');
  }

  private add(
    owner: TableState | undefined,
    table: string,
    absolute: string,
    status: Status,
    difference: Difference = noDifference(),
  ): void {
    const { project, disk, isWatching } = this.context;
    const file = shownPath(project.root, absolute);
    const restored = this.context.restored.get(absolute);
    const kept = status === 'failed' || status === 'held' ? { kept: disk.hashOf(absolute) !== undefined } : {};
    this.outputs.set({ table, path: file, status, ...difference, ...kept, ...(restored && { restored }) }, owner);
    if (status === 'stale') {
      const hint = 'Run `xlsx2json --once` and commit the result.';
      this.diagnostics.push({ ...error('output-stale', 'The file is out of date', hint, { file }), table });
    } else if (restored && isWatching) {
      const message = `The file was ${restored === 'deleted' ? 'deleted' : 'edited by hand'}, and has been written again`;
      const hint = 'It is generated: make changes in its workbook.';
      this.diagnostics.push({ ...warning('output-restored', message, hint, { file }), table });
    }
  }
}
