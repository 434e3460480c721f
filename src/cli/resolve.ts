import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { checkedOut, markResolved, sideNames, unmergedWorkbooks } from '../merge/git.js';
import { type Answer, interview, type Question } from '../merge/interview.js';
import type { Outcome } from '../merge/merge.js';
import { type Editor, EDITORS, SIDES, three, type Three } from '../merge/model.js';
import { MergeSession } from '../merge/session.js';
import { ConfigError, diagnosticOf, error, isError, notice, placeName } from '../model/diagnostic.js';
import { m, type Text } from '../words/message.js';
import { readIfThere, writeAtomically } from '../write/atomic.js';
import { type MergeFlags, reportMerge } from './merge.js';
import type { Printer } from './printer.js';
import { layoutOptions } from './project.js';

type Names = Record<Editor, Text>;

/** Asks on the terminal. Answers can also be piped in, one on each line. */
class Prompter {
  private lines?: AsyncIterator<string>;

  constructor(private readonly printer: Printer) {}

  async ask(question: Question, names: Names): Promise<Answer | undefined> {
    const { freeId } = question;
    const answers: Answer[] = [false, true].flatMap((renumbers) =>
      renumbers && !freeId ? [] : EDITORS.map((side) => ({ side, renumbers })),
    );
    const options = answers.map(({ side, renumbers }) =>
      renumbers
        ? m('merge.keepBoth', { side: names[side], id: freeId! })
        : m('merge.takeVersion', { side: names[side] }),
    );
    for (const line of ['', ...this.describe(question, names)]) this.printer.tell(line);
    for (const [i, option] of options.entries()) this.printer.tell(option, `  [${i + 1}] `);
    for (;;) {
      this.printer.tell(m('merge.prompt'));
      this.lines ??= createInterface({ input: process.stdin, terminal: false })[Symbol.asyncIterator]();
      const next = await this.lines.next();
      const typed = next.done ? 'q' : next.value.normalize('NFKC').trim().toLowerCase();
      if (typed === 'q') return undefined;
      const answer = answers[Number(typed) - 1];
      if (answer) return answer;
    }
  }

  private describe({ choices, number, total }: Question, names: Names): Text[] {
    const [{ place, record, isSameNewId, message, column }] = choices as [Question['choices'][number]];
    const title = isSameNewId
      ? m('merge.recordAddedTwice', { record: record! })
      : record !== undefined && column !== undefined
        ? m('merge.fieldChangedTwice', { column, record })
        : message;
    const line = (label: Text, value: Text): Text => m('merge.valueLine', { label, value });
    const values = choices.flatMap((choice) => {
      if (!choice.values) return [];
      const { base, ours, theirs } = choice.values;
      const heading = isSameNewId ? `  ${choice.column ?? choice.place.cell}` : line(m('merge.before'), base);
      return [heading, line(names.ours, ours), line(names.theirs, theirs)];
    });
    return [m('merge.questionTitle', { number, total, place: placeName(place), title }), ...values];
  }
}

/**
 * The workbook as somebody has edited it since git stopped. A file with conflict markers is no such edit, and nor is
 * one of git's own versions, which `git checkout --theirs` leaves behind.
 */
function editedByHand(file: string, versions: Three<Buffer>): Buffer | undefined {
  const working = readIfThere(file);
  if (!working || /^<{7} /m.test(working.toString('latin1'))) return undefined;
  return SIDES.some((side) => versions[side].equals(working)) ? undefined : working;
}

/** Nothing, if the person has stopped. */
async function settle(
  path: string,
  blobs: Partial<Three<string>>,
  flags: MergeFlags,
  printer: Printer,
  prompter: Prompter,
): Promise<Outcome | undefined> {
  const cwd = process.cwd();
  const names = sideNames(cwd, path);
  const deleter = EDITORS.find((side) => blobs[side] === undefined);
  if (deleter) {
    const hint = m('merge.workbookDeletedHint');
    return {
      outputs: [],
      findings: [error('merge-conflict', m('merge.workbookDeleted', { side: names[deleter] }), hint)],
    };
  }
  const stored = three((side) => (blobs[side] === undefined ? Buffer.alloc(0) : checkedOut(cwd, path, blobs[side])));
  const edited = editedByHand(resolve(cwd, path), stored);
  const bytes = { ...stored, ours: edited ?? stored.ours };
  const options = {
    ...layoutOptions(flags),
    cwd,
    config: flags.config,
    encoding: flags.encoding,
    path,
    paths: [path],
    files: three(() => path),
  };
  const session = await MergeSession.open(bytes, options);
  printer.say(m('merge.sidesAre', { path, ours: names.ours, theirs: names.theirs }));
  const outcome = flags.prefer
    ? session.merge(flags.prefer)
    : await interview(session, names, (question) => prompter.ask(question, names));
  if (!outcome || outcome.findings.some(isError)) return outcome;
  if (edited)
    outcome.findings.push(
      notice(
        'merge-conflict',
        m('merge.editedByHand', { side: names.ours }),
        m('merge.editedByHandHint', { side: names.ours }),
      ),
    );
  await writeAtomically(resolve(cwd, path), outcome.bytes ?? bytes.ours);
  markResolved(cwd, path);
  return outcome;
}

/** Settles the workbooks at which git has stopped a merge, a rebase or a cherry-pick. */
export async function runResolve(file: string | undefined, flags: MergeFlags, printer: Printer): Promise<number> {
  const workbooks = unmergedWorkbooks(process.cwd(), file);
  if (workbooks.size === 0 && file !== undefined)
    throw ConfigError.of('git-failed', m('merge.noConflictInFile'), m('merge.noConflictInFileHint'), { file });
  if (workbooks.size === 0) printer.say(m('merge.noConflicts'));
  const prompter = new Prompter(printer);
  let isDone = true;
  for (const [path, blobs] of workbooks) {
    const started = performance.now();
    const outcome = await settle(path, blobs, flags, printer, prompter).catch((thrown: unknown): Outcome => {
      if (thrown instanceof ConfigError) throw thrown;
      return { outputs: [], findings: [diagnosticOf(thrown)] };
    });
    if (!outcome) {
      printer.tell(m('merge.notMerged', { file: path }));
      return 1;
    }
    isDone = (await reportMerge(outcome, path, started, printer)) && isDone;
  }
  if (isDone && workbooks.size > 0) printer.say(m('merge.allResolved'));
  return isDone ? 0 : 1;
}
