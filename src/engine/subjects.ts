import { identityOf } from '../files/file-system.js';
import { error, isError } from '../model/diagnostic.js';
import { fileOf, memberOf, partPath, pathKey, shownPath } from '../model/paths.js';
import { allTasks, type Project, type Task } from '../model/project.js';
import { noDifference } from '../model/report.js';
import type { Ledger } from './ledger.js';
import type { Plan, PlannedOutput } from '../plan/planned.js';
import { m } from '../words/message.js';
import type { Artifact, Subject } from './model.js';
import type { Versions } from './versions.js';

/** What a producer has for one owner of files. */
export type Offer = Pick<
  Subject,
  'id' | 'name' | 'kind' | 'table' | 'artifact' | 'diagnostics' | 'isPending' | 'fitsLastGood' | 'code' | 'goesWith'
> & {
  outputs: readonly PlannedOutput[];
};

/** Whether something that has gone has to stay for now, because it only just went or its `owners` may still have it. */
type Waits = (id: string, owners: readonly Task[]) => boolean;

/** Sets what the producers offer beside what is on disk. */
export class Subjects {
  /** When each owner of files was first found to have gone. */
  private goneSince = new Map<string, number>();

  constructor(
    private readonly ledger: Ledger,
    private readonly versions: Versions,
    /** A sheet that is being moved to another workbook is gone only for a moment. */
    private readonly grace: number,
    /** The files that other configs or commands say are theirs. */
    private readonly othersFiles: () => ReadonlySet<string>,
  ) {}

  gather(project: Project, plan: Plan, offers: readonly Offer[]): Subject[] {
    const since = this.goneSince;
    this.goneSince = new Map();
    const waits: Waits = (id, owners) => {
      if (!owners.every((task) => plan.complete.has(task))) return true;
      this.goneSince.set(id, since.get(id) ?? Date.now());
      return Date.now() - this.goneSince.get(id)! < this.grace;
    };
    const known = [...offers, ...this.findGone(project, offers, waits)];
    return [...known, ...this.findStrayParts(project, known, waits)].map((offer) => this.subjectOf(project, offer));
  }

  /** Milliseconds until the next owner has been gone for long enough. */
  retryIn(): number {
    return Math.min(
      ...[...this.goneSince.values()].map((since) => since + this.grace - Date.now() + 1).filter((time) => time > 1),
    );
  }

  private subjectOf({ root }: Project, offer: Offer): Subject {
    const { ledger, versions } = this;
    const { artifact, table } = offer;
    const left = ledger.entries.get(offer.id)?.artifact;
    const leftFiles = new Map(left?.files.map((file) => [file.path, file]));
    const outputs = offer.outputs.map((output) => ({
      ...output,
      found: ledger.look(output.path),
      left: leftFiles.get(output.path)?.hash,
      leftLayout: leftFiles.get(output.path)?.readBy?.layout,
    }));
    const locked = outputs.flatMap(({ path, found: { fault } }) =>
      fault
        ? error(
            'write-failed',
            fault === 'EBUSY'
              ? m('engine.outputInUse', { code: fault })
              : m('engine.outputUnreadable', { code: fault }),
            m('engine.outputUnreadableHint'),
            { file: shownPath(root, path) },
          )
        : [],
    );
    // A file that changed while the build ran has no bytes at hand. That is for the next build.
    const isOutrun = artifact?.files.some(({ hash, fresh }, i) => !fresh && outputs[i]?.found.hash !== hash) === true;
    const isValid = locked.length === 0 && !offer.diagnostics.some(isError);
    return {
      ...offer,
      outputs,
      diagnostics: locked.length > 0 && offer.kind !== 'gone' ? [...offer.diagnostics, ...locked] : offer.diagnostics,
      isPending: offer.isPending || (isOutrun && isValid && offer.kind !== 'gone'),
      latest: artifact && offer.kind === 'table' && table?.faults.length === 0 ? versions.of(artifact) : undefined,
      onDisk: versions.onDisk(outputs, left, [
        table?.recipe.schema,
        (artifact ?? left)?.facts.sheetSchema ?? left?.facts.sheetSchema,
      ]),
      backup: left && locked.length === 0 && !offer.code ? this.backupOf(left, outputs) : undefined,
    };
  }

  private backupOf(left: Artifact, outputs: Subject['outputs']): Subject['backup'] {
    const files = left.files.flatMap((file) => {
      const [bytes, found] = [this.ledger.backupOf(file.hash), outputs.find(({ path }) => path === file.path)?.found];
      return bytes && found ? { ...file, fresh: { bytes, found, difference: noDifference() } } : [];
    });
    return files.length > 0 ? { files, version: this.versions.of(left) } : undefined;
  }

  /** The owners in the ledger that nothing makes any more. A file that somebody has changed is theirs, and is forgotten. */
  private findGone(project: Project, offers: readonly Offer[], waits: Waits): Offer[] {
    const { ledger } = this;
    const ids = new Set(offers.map(({ id }) => id));
    const gone = [...ledger.entries].filter(([id]) => !ids.has(id));
    const planned = new Map(
      gone.length > 0 ? offers.flatMap(({ outputs }) => outputs.map(({ path }) => [pathKey(path), path])) : [],
    );
    const others = gone.length > 0 ? this.othersFiles() : undefined;
    return gone.flatMap(([id, { name, artifact }]): Offer[] => {
      const owners = allTasks(project).filter((task) =>
        task.outputs.some(({ path }) => artifact.files.some(({ template }) => template === path)),
      );
      const outputs = artifact.files.filter(({ path, hash, template }) => {
        const [found, twin] = [ledger.look(path), planned.get(pathKey(path))];
        if (
          (found.hash !== hash && !found.fault) ||
          others!.has(pathKey(path)) ||
          !owners.some((task) => task.outputs.some((output) => output.path === template))
        )
          return false;
        // Where case does not count, the old name of a renamed sheet is the new one's file.
        return (
          twin === undefined ||
          !ledger.look(twin).hash ||
          memberOf(twin) !== memberOf(path) ||
          identityOf(fileOf(twin)) !== identityOf(fileOf(path))
        );
      });
      if (outputs.length === 0) return (ledger.entries.delete(id), []);
      const isPending = waits(id, owners) || outputs.some(({ path }) => ledger.look(path).fault);
      return [{ id, name, kind: 'gone', outputs, artifact, diagnostics: [], isPending }];
    });
  }

  /** A shared file holds its tables and nothing else, whether or not the ledger remembers what else it had. */
  private findStrayParts(project: Project, offers: readonly Offer[], waits: Waits): Offer[] {
    const parts = offers.flatMap(({ outputs }) => outputs.filter(({ isShared }) => isShared));
    const claimed = new Set(parts.map(({ path }) => path));
    const owners = project.tasks.filter(({ outputs }) => outputs.some(({ isShared }) => isShared));
    return [...new Set(parts.map(({ path }) => fileOf(path)))].flatMap((file) =>
      [...this.ledger.partsOf(file).keys()].flatMap((name): Offer[] => {
        const path = partPath(file, name);
        if (claimed.has(path)) return [];
        const outputs = [{ path, format: 'json' as const, isShared: true, shape: { wrap: [name] } }];
        return [{ id: path, name, kind: 'gone', outputs, diagnostics: [], isPending: waits(path, owners) }];
      }),
    );
  }
}
