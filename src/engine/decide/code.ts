// Keeps a folder of generated code and the data files that it reads in one layout.
import { type Diagnostic, warning } from '../../model/diagnostic.js';
import { shownPath } from '../../model/paths.js';
import { listOf, m } from '../../words/message.js';
import type { CodeOnDisk, MadeFile, Subject } from '../model.js';
import type { Hold, Outlook, Rule, World } from './decide.js';

type Output = Subject['outputs'][number];

const isLate = (subject: Subject, outlook: Outlook): boolean => /hold|restore/.test(outlook.opOf(subject));
const madeFor = ({ artifact }: Subject, { path }: Output): MadeFile | undefined =>
  artifact?.files.find((file) => file.path === path);

/** The layout of the file that stays if its table is not written. Without a cache, the code beside it tells. */
function oldLayoutOf(subject: Subject, output: Output, code: () => CodeOnDisk): string | undefined {
  const { found, left, leftLayout, readBy } = output;
  const isPutBack = subject.backup?.files.some(({ path }) => path === output.path);
  if (leftLayout !== undefined && (found.hash === left || found.fault || isPutBack)) return leftLayout;
  return code().layoutOf(readBy!.file);
}

/** Whether the code on disk can read a table's new file. */
function isReadable(subject: Subject, output: Output, code: CodeOnDisk): boolean {
  const { readBy, fresh } = madeFor(subject, output)!;
  const layout = code.layoutOf(output.readBy!.file) ?? output.leftLayout;
  if (layout !== undefined) return layout === readBy?.layout;
  // Another tool's code does not say what it reads, so the old data file is the only evidence.
  return code.isForeign && !fresh?.hasNewLayout;
}

function holdsOf(own: Subject, { project, subjects }: World, outlook: Outlook): Hold[] {
  const { plan, onDisk } = own.code!;
  const folder = shownPath(project.root, plan.folder);
  const filesOf = ({ outputs }: Subject): Output[] =>
    outputs.filter(({ readBy }) => readBy?.folders.includes(plan.folder));
  const tables = subjects.filter(({ kind }) => kind === 'table');

  if (outlook.opOf(own) === 'write') {
    const behind = tables.filter((table) =>
      filesOf(table).some(
        (output) =>
          output.readBy!.layout !==
          (isLate(table, outlook) ? oldLayoutOf(table, output, onDisk) : madeFor(table, output)?.readBy?.layout),
      ),
    );
    if (behind.length === 0) return [];
    const names = behind.flatMap(({ name, isPending }) => (isPending ? [] : name));
    const message = m('engine.codeHeld', { tables: listOf(names, 3) });
    const why = warning('output-held', message, m('engine.codeHeldHint'), { file: folder });
    return [{ subject: own, why: names.length > 0 ? why : undefined }];
  }

  const whyOf = ({ name }: Subject): Diagnostic | undefined =>
    own.isPending
      ? undefined
      : warning('output-held', m('engine.heldForCode', { table: name, folder }), m('engine.heldForCodeHint'), {
          file: folder,
        });
  const isCodeLate = isLate(own, outlook);
  const ahead = tables.filter(
    (table) =>
      outlook.opOf(table) === 'write' &&
      filesOf(table).some((output) =>
        isCodeLate
          ? !isReadable(table, output, onDisk())
          : // The definitions have changed again since the table was converted.
            madeFor(table, output)?.readBy?.layout !== output.readBy!.layout,
      ),
  );
  // The old code still loads the file of a table that has gone, and still uses the types that have gone.
  const needed = subjects.filter(
    (subject) =>
      isCodeLate && outlook.opOf(subject) === 'remove' && (subject.goesWith === own.id || filesOf(subject).length > 0),
  );
  return [
    ...ahead.map((subject) => ({ subject, why: isCodeLate ? whyOf(subject) : undefined })),
    ...needed.map((subject) => ({ subject })),
  ];
}

export const codeAndDataAgree: Rule = {
  hold: (world, outlook) => world.subjects.flatMap((subject) => (subject.code ? holdsOf(subject, world, outlook) : [])),
};
