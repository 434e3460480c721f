import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { checkedOut, markResolved, sideNames, unmergedWorkbooks } from '../merge/git.js';
import { type Answer, interview, type Question } from '../merge/interview.js';
import type { Outcome } from '../merge/merge.js';
import { type Editor, EDITORS, SIDES, three, type Three } from '../merge/model.js';
import { MergeSession } from '../merge/session.js';
import { ConfigError, diagnosticOf, error, isError, notice, placeName } from '../model/diagnostic.js';
import { t } from '../words/phrase.js';
import { readIfThere, writeAtomically } from '../write/atomic.js';
import { type MergeFlags, reportMerge } from './merge.js';
import type { Printer } from './printer.js';
import { layoutOptions } from './project.js';

type Names = Record<Editor, string>;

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
        ? t('Keep both, and give the record of {0} the id {1}', names[side], freeId)
        : t('Take the version of {0}', names[side]),
    );
    for (const line of ['', ...this.describe(question, names)]) this.printer.tell(line);
    for (const [i, option] of options.entries()) this.printer.tell(option, `  [${i + 1}] `);
    for (;;) {
      this.printer.tell(t('Type a number and press Enter, or q to stop.'));
      this.lines ??= createInterface({ input: process.stdin, terminal: false })[Symbol.asyncIterator]();
      const next = await this.lines.next();
      const typed = next.done ? 'q' : next.value.normalize('NFKC').trim().toLowerCase();
      if (typed === 'q') return undefined;
      const answer = answers[Number(typed) - 1];
      if (answer) return answer;
    }
  }

  private describe({ choices, number, total }: Question, names: Names): string[] {
    const [{ place, record, isSameNewId, message, column }] = choices as [Question['choices'][number]];
    const title = isSameNewId
      ? t('Both sides have added the record {0}', record)
      : record !== undefined && column !== undefined
        ? t('Both sides have changed the column {0} of the record {1}', column, record)
        : message;
    const values = choices.flatMap((choice) => {
      if (!choice.values) return [];
      const { base, ours, theirs } = choice.values;
      const heading = isSameNewId
        ? [`  ${choice.column ?? choice.place.cell}`]
        : [`    ${this.printer.local(t('before'))}: ${base}`];
      return [...heading, `    ${names.ours}: ${ours}`, `    ${names.theirs}: ${theirs}`];
    });
    return [`${number}/${total}  ${placeName(place)}  ${this.printer.local(title)}`, ...values];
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
    const hint = t('Keep it with `git add`, or delete it with `git rm`.');
    return {
      outputs: [],
      findings: [error('merge-conflict', t('The workbook was deleted by {0}', names[deleter]), hint)],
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
  printer.say(t('{0}: "ours" is {1}, and "theirs" is {2}.', path, names.ours, names.theirs));
  const outcome = flags.prefer
    ? session.merge(flags.prefer)
    : await interview(session, names, (question) => prompter.ask(question, names));
  if (!outcome || outcome.findings.some(isError)) return outcome;
  if (edited)
    outcome.findings.push(
      notice(
        'merge-conflict',
        t('The workbook was edited after git stopped, and was merged as the version of {0}', names.ours),
        t('If you edited a copy of the other version, the changes of {0} are missing.', names.ours),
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
    throw ConfigError.of(
      'git-failed',
      t('Git has no conflict in this file'),
      t('`git status` lists the files that have one.'),
      { file },
    );
  if (workbooks.size === 0) printer.say(t('No workbook has a conflict.'));
  const prompter = new Prompter(printer);
  let isDone = true;
  for (const [path, blobs] of workbooks) {
    const started = performance.now();
    const outcome = await settle(path, blobs, flags, printer, prompter).catch((thrown: unknown): Outcome => {
      if (thrown instanceof ConfigError) throw thrown;
      return { outputs: [], findings: [diagnosticOf(thrown)] };
    });
    if (!outcome) {
      printer.tell(t('Not merged: {0} is as it was.', path));
      return 1;
    }
    isDone = (await reportMerge(outcome, path, started, printer)) && isDone;
  }
  if (isDone && workbooks.size > 0)
    printer.say(t('The workbooks are added to git. Now finish the merge or the rebase as usual.'));
  return isDone ? 0 : 1;
}
