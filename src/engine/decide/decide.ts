import type { Listing } from '../../files/file-system.js';
import { type Diagnostic, isError } from '../../model/diagnostic.js';
import { ensure } from '../../model/json.js';
import type { Project } from '../../model/project.js';
import type { Plan } from '../../plan/planned.js';
import type { MadeFile, Subject, Version } from '../model.js';

/** `keep`: its files are right already. `hold`: they stay as they are, because of an error or a rule. */
export type Op = 'write' | 'keep' | 'hold' | 'restore' | 'remove';

export interface World {
  project: Project;
  plan: Plan;
  subjects: readonly Subject[];
  /** The planned tables, by name. */
  tables: ReadonlyMap<string, Subject>;
  list(folder: string): Listing | undefined;
}

/** Each folder is looked at once, so the world stays the same however often it is asked. */
export function worldOf(
  project: Project,
  plan: Plan,
  subjects: readonly Subject[],
  folders: Pick<World, 'list'>,
): World {
  const listings = new Map<string, { listing?: Listing }>();
  const tables = new Map(
    subjects.flatMap((subject) => (subject.kind === 'table' ? [[subject.name, subject] as const] : [])),
  );
  return {
    project,
    plan,
    subjects,
    tables,
    list: (folder) => ensure(listings, folder, () => ({ listing: folders.list(folder) })).listing,
  };
}

/** The decision so far. */
export interface Outlook {
  opOf(subject: Subject): Op;
  /** What would be on disk afterwards. */
  after(subject: Subject): Version;
}

export interface Hold {
  subject: Subject;
  why?: Diagnostic;
}

/** Something that has to be true across tables. To add one, write it in a file of this folder and list it in rules.ts. */
export interface Rule {
  /** What is wrong with one table's newest version. An error fails that table. */
  check?(subject: Subject, world: World): Diagnostic[];
  /** The subjects that must not change as the outlook has it. It is asked again until no rule holds any more. */
  hold?(world: World, outlook: Outlook): Hold[];
  /** What there is to say of the project as a whole. */
  review?(world: World): Diagnostic[];
}

export interface Decision {
  subject: Subject;
  op: Op;
  /** Those to write, for `write` and `restore`. */
  files: readonly MadeFile[];
  diagnostics: Diagnostic[];
}

const NOTHING: Version = { links: () => [], values: () => new Set(), data: () => undefined, stamp: () => '' };

function changedIn(subject: Subject, files: readonly MadeFile[]): MadeFile[] {
  const hashes = new Map(subject.outputs.map(({ path, found }) => [path, found.hash]));
  return files.filter(({ path, hash }) => hashes.get(path) !== hash);
}

/** What is left to do for a subject that cannot have its newest version. */
function fallBack(subject: Subject): Pick<Decision, 'op' | 'files'> {
  const files = changedIn(subject, subject.backup?.files ?? []);
  return { op: files.length > 0 ? 'restore' : 'hold', files };
}

/** What a subject would do by itself. */
function wish(subject: Subject, diagnostics: readonly Diagnostic[]): Pick<Decision, 'op' | 'files'> {
  if (subject.isPending) return { op: 'hold', files: [] };
  if (subject.kind === 'gone') return { op: diagnostics.some(isError) ? 'hold' : 'remove', files: [] };
  if (!subject.artifact || diagnostics.some(isError)) return fallBack(subject);
  const files = changedIn(subject, subject.artifact.files);
  return { op: files.length > 0 ? 'write' : 'keep', files };
}

/**
 * Says what is to happen to every file. It reads nothing but the world, and changes nothing. `refused` are the subjects
 * whose files have turned out not to be writable.
 */
export function decide(
  world: World,
  rules: readonly Rule[],
  refused: ReadonlyMap<string, Diagnostic>,
): { decisions: Decision[]; diagnostics: Diagnostic[] } {
  const decisions = new Map(
    world.subjects.map((subject): [Subject, Decision] => {
      const checked =
        subject.isPending || !subject.latest ? [] : rules.flatMap((rule) => rule.check?.(subject, world) ?? []);
      const refusal = refused.get(subject.id);
      const diagnostics = [...subject.diagnostics, ...checked, ...(refusal ? [refusal] : [])];
      return [subject, { subject, diagnostics, ...(refusal ? { op: 'hold', files: [] } : wish(subject, diagnostics)) }];
    }),
  );
  const outlook: Outlook = {
    opOf: (subject) => decisions.get(subject)!.op,
    after(subject) {
      const op = outlook.opOf(subject);
      if (op === 'remove') return NOTHING;
      return (
        (op === 'restore' ? subject.backup?.version : op === 'hold' ? undefined : subject.latest) ?? subject.onDisk
      );
    },
  };

  // Holding one may hold another. Each round takes a step back from some subject, so it ends.
  for (;;) {
    const held = new Map<Subject, Diagnostic[]>();
    for (const { subject, why } of rules.flatMap((rule) => rule.hold?.(world, outlook) ?? []))
      if (outlook.opOf(subject) !== 'hold') ensure(held, subject, () => []).push(...(why ? [why] : []));
    if (held.size === 0) break;
    for (const [subject, reasons] of held) {
      const { op, diagnostics } = decisions.get(subject)!;
      const next = op === 'restore' ? { op: 'hold' as const, files: [] } : fallBack(subject);
      decisions.set(subject, { subject, ...next, diagnostics: [...diagnostics, ...reasons] });
    }
  }
  return { decisions: [...decisions.values()], diagnostics: rules.flatMap((rule) => rule.review?.(world) ?? []) };
}
