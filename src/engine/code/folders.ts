// Makes the folders of code that front ends plan.
import { join } from 'node:path';
import { failedResult } from '../../convert/job.js';
import { error, isError, ReasonError, reasonOf } from '../../model/diagnostic.js';
import { digest } from '../../model/digest.js';
import { ensure } from '../../model/json.js';
import { pathKey, shownPath } from '../../model/paths.js';
import type { Project } from '../../model/project.js';
import { noDifference } from '../../model/report.js';
import type { Plan, PlannedCode } from '../../plan/planned.js';
import { m } from '../../words/message.js';
import type { Ledger } from '../ledger.js';
import type { Artifact, CodeOnDisk } from '../model.js';
import type { Offer } from '../subjects.js';
import { withHeader } from './header.js';
import { CodeFolder } from './on-disk.js';

type Generated = { path: string; hash: string; bytes: Uint8Array }[];

/** Unity keeps one of these beside every file and folder, and complains of one that is left alone. */
const COMPANION = '.meta';

const idOf = ({ folder }: PlannedCode): string => `\0${folder}`;

async function generate(project: Project, code: PlannedCode): Promise<Generated> {
  const taken = new Set(project.codegen.map(({ path }) => pathKey(path)));
  const texts = await code.make();
  const [first] = texts.keys();
  return [...texts].map(([name, text]) => {
    const path = join(code.folder, name);
    if (taken.has(pathKey(path)))
      throw new ReasonError(m('engine.codeFileTaken', { path: shownPath(project.root, path) }));
    taken.add(pathKey(path));
    const read = code.tables.filter(({ codeFile }) => (texts.has(codeFile) ? codeFile : first) === name);
    const bytes = Buffer.from(
      withHeader(
        name,
        text,
        read.map(({ file, layout }) => [file, layout]),
      ),
    );
    return { path, bytes, hash: digest(bytes) };
  });
}

export class CodeFolders {
  private readonly disks = new Map<string, CodeFolder>();
  /** Code that has not been written yet, so that it is not generated again on every save while it waits. By folder. */
  private readonly waiting = new Map<string, { key: string; files: Generated }>();
  /** The plan of the code that was last known to be on disk, by folder. */
  private readonly written = new Map<string, PlannedCode>();

  constructor(private readonly ledger: Ledger) {}

  /** For each folder, its code, and the files of types that have gone. */
  async offer(project: Project, plan: Plan): Promise<Offer[]> {
    const offers: Offer[] = [];
    for (const code of plan.code) {
      const own = await this.offerCode(project, code);
      const wanted = own.artifact?.files.map(({ path }) => path);
      const strays = wanted ? this.diskOf(code).strays(code, wanted) : [];
      offers.push(own);
      if (strays.length === 0) continue;
      const outputs = strays.map((path) => ({
        path,
        format: 'text' as const,
        companion: COMPANION,
        base: code.folder,
      }));
      const { name } = code;
      offers.push({
        id: `${own.id}\0gone`,
        name,
        kind: 'gone',
        goesWith: own.id,
        outputs,
        diagnostics: [],
        isPending: false,
      });
    }
    return offers;
  }

  /** Takes note of the code that a build has left on disk. */
  noteWritten(plan: Plan): void {
    for (const code of plan.code) {
      if (code.isReady && this.ledger.entries.get(idOf(code))?.artifact.signature?.options === code.key)
        this.written.set(code.folder, code);
    }
  }

  /** What the code in a folder may have been made from: the plan that was last written, and the newest. */
  versionsOf(code: PlannedCode): PlannedCode[] {
    const written = this.written.get(code.folder);
    return written ? [written, code] : [code];
  }

  survey(code: PlannedCode): CodeOnDisk {
    return this.diskOf(code).survey(code);
  }

  private diskOf({ folder }: PlannedCode): CodeFolder {
    return ensure(this.disks, folder, () => new CodeFolder(this.ledger));
  }

  private async offerCode(project: Project, code: PlannedCode): Promise<Offer> {
    let surveyed: CodeOnDisk | undefined;
    const offer: Offer = {
      id: idOf(code),
      name: code.name,
      kind: 'code',
      code: { plan: code, onDisk: () => (surveyed ??= this.survey(code)) },
      outputs: [],
      diagnostics: code.diagnostics,
      isPending: code.unsettled,
    };
    if (!code.isReady || code.diagnostics.some(isError)) return offer;
    try {
      const artifact = await this.artifactOf(project, code);
      return { ...offer, artifact, outputs: artifact.files.map(({ path, format }) => ({ path, format })) };
    } catch (thrown) {
      const message = m('engine.codegenFailed', { language: code.name, reason: reasonOf(thrown) });
      const fault = error('codegen-failed', message, m('engine.codeFolderFailedHint'), { file: project.file });
      return { ...offer, diagnostics: [...code.diagnostics, fault] };
    }
  }

  /** The generator is loaded only if the definitions, or the files on disk, have changed. */
  private async artifactOf(project: Project, code: PlannedCode): Promise<Artifact> {
    const { ledger, waiting } = this;
    const { key, folder } = code;
    const previous = ledger.entries.get(idOf(code))?.artifact;
    const isCurrent =
      previous?.signature?.options === key &&
      previous.signature.cells === this.rivalsOf(project) &&
      previous.files.every(({ path, hash }) => ledger.look(path).hash === hash);
    if (isCurrent) return (waiting.delete(folder), previous);
    const whole = key + this.rivalsOf(project);
    if (waiting.get(folder)?.key !== whole) waiting.set(folder, { key: whole, files: await generate(project, code) });
    return {
      signature: { options: key, cells: this.rivalsOf(project), strings: '' },
      facts: failedResult([]).facts,
      files: waiting.get(folder)!.files.map(({ path, hash, bytes }) => ({
        path,
        format: 'text',
        hash,
        fresh: { bytes, found: ledger.look(path), difference: noDifference() },
      })),
    };
  }

  /** The other generated files, with which a folder's files must not clash. */
  private rivalsOf({ codegen }: Project): string {
    return codegen.map(({ path }) => path).join('\n');
  }
}
