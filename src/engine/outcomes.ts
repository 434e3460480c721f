import { type Diagnostic, error, isError, notice, warning } from '../model/diagnostic.js';
import { digest } from '../model/digest.js';
import { shownPath } from '../model/paths.js';
import { noDifference, type OutputReport, type Report, type Status, verdictOn } from '../model/report.js';
import { firstDifference } from '../write/formats.js';
import { m, type Text } from '../words/message.js';
import type { Decision } from './decide/decide.js';
import type { Ledger } from './ledger.js';
import type { MadeFile, Verdict } from './model.js';

interface Outcome {
  verdict: Verdict;
  outputs: OutputReport[];
  diagnostics: Diagnostic[];
}

export interface Round {
  root: string;
  /** Nothing was written; what would have been is `stale`. */
  isCheck: boolean;
  /** An output that was changed behind our back gets a warning, which a first build has no cause for. */
  isFirst: boolean;
  /** The tables that were converted, or whose workbook was saved. */
  touched: ReadonlySet<string>;
  ledger: Ledger;
  locales?: Report['locales'];
  /** Gives a diagnostic about a catalog's entry the line that the entry is on now. */
  locate: (found: Diagnostic) => Diagnostic;
}

/** Words decisions as reports, and knows which of a report's outputs are news. */
export class Outcomes {
  private last = new Map<string, Outcome>();
  private standing?: string;

  verdictOf(id: string): Verdict | undefined {
    return this.last.get(id)?.verdict;
  }

  /** The whole state, and the same without the good outputs that the build had nothing to do with, if there is any news. */
  tell(decisions: readonly Decision[], others: readonly Diagnostic[], round: Round): { state: Report; news?: Report } {
    const before = this.last;
    this.last = new Map(
      decisions.flatMap((decision) => {
        const { id, isPending, kind } = decision.subject;
        const outcome =
          kind === 'gone' && decision.op !== 'remove'
            ? undefined
            : isPending
              ? asItStands(before.get(id))
              : outcomeOf(decision, round);
        return outcome ? [[id, outcome]] : [];
      }),
    );
    const outcomes = [...this.last];
    const { ok, diagnostics, notices } = verdictOn([
      ...others,
      ...outcomes.flatMap(([, outcome]) => outcome.diagnostics.map(round.locate)),
    ]);
    const state = {
      ok,
      durationMs: 0,
      outputs: outcomes.flatMap(([, { outputs }]) => outputs),
      diagnostics,
      notices,
      ...(round.locales && { locales: round.locales }),
    };

    const isNews = (id: string, { restored, status }: OutputReport): boolean =>
      round.isFirst ||
      restored !== undefined ||
      status === 'written' ||
      status === 'removed' ||
      round.touched.has(id) ||
      (this.verdictOf(id) !== before.get(id)?.verdict && !id.startsWith('\0'));
    const standing = digest(JSON.stringify([...diagnostics, ...notices].filter(({ code }) => !PASSING.has(code))));
    const hasNews =
      standing !== this.standing ||
      round.touched.size > 0 ||
      outcomes.some(([id, { outputs }]) => outputs.some((output) => isNews(id, output)));
    this.standing = standing;
    const outputs = outcomes.flatMap(([id, outcome]) =>
      outcome.outputs.filter((output) => output.status !== 'unchanged' || isNews(id, output)),
    );
    return { state, news: hasNews ? { ...state, outputs } : undefined };
  }
}

/** What one build has done, as against what stands. */
const PASSING = new Set<string>(['output-restored', 'output-read-only', 'layout-changed']);

function asItStands(outcome: Outcome | undefined): Outcome | undefined {
  const settle = ({ table, path, status, restored: _once, ...rest }: OutputReport): OutputReport =>
    status === 'written'
      ? { table, path, status: 'unchanged', ...(rest.language && { language: rest.language }), ...noDifference() }
      : { table, path, status, ...rest };
  return (
    outcome && {
      ...outcome,
      outputs: outcome.outputs.map(settle),
      diagnostics: outcome.diagnostics.filter(({ code }) => !PASSING.has(code)),
    }
  );
}

function outcomeOf(
  { subject, op, files, diagnostics: own }: Decision,
  { root, isCheck, isFirst, ledger }: Round,
): Outcome {
  const { name: table, artifact } = subject;
  const verdict = op !== 'hold' && op !== 'restore' ? 'good' : own.some(isError) ? 'failed' : 'held';
  const diagnostics = own.map((found) => ({ ...found, ...(subject.kind === 'table' && { table }) }));
  // Of a folder of code, only the files that change are listed. If there are none, the folder stands for them all.
  const changing = new Set(files.map(({ path }) => path));
  const listed = subject.code ? subject.outputs.filter(({ path }) => changing.has(path)) : subject.outputs;
  const outputs = listed.map(({ path: absolute, found, left, readBy, language }): OutputReport => {
    const path = shownPath(root, absolute);
    const made = (verdict === 'held' ? artifact?.files : files)?.find((file) => file.path === absolute);
    const why =
      isCheck && verdict === 'good' && (made ?? op === 'remove')
        ? whyStale(made, ledger.read(absolute).bytes)
        : undefined;
    const isWritten = !isCheck && files.some((file) => file.path === absolute);
    const status: Status =
      verdict !== 'good' ? verdict : why ? 'stale' : op === 'remove' ? 'removed' : isWritten ? 'written' : 'unchanged';
    const restored =
      isWritten && left !== undefined && left !== found.hash ? (found.hash ? 'edited' : 'deleted') : undefined;
    if (why)
      diagnostics.push({
        ...error('output-stale', why, m('engine.staleHint'), { file: path }),
        table,
      });
    if (verdict === 'good' && !readBy && artifact?.files.find((file) => file.path === absolute)?.fresh?.hasNewLayout) {
      const message = m('engine.layoutChanged', { table });
      diagnostics.push({
        ...notice('layout-changed', message, m('engine.layoutChangedHint'), {
          file: path,
        }),
        table,
      });
    }
    if (restored && !isFirst) {
      const message = restored === 'deleted' ? m('engine.restoredAfterDelete') : m('engine.restoredAfterEdit');
      diagnostics.push({
        ...warning('output-restored', message, m('engine.restoredHint'), { file: path }),
        table,
      });
    }
    return {
      table,
      path,
      status,
      ...(language !== undefined && { language }),
      ...(((status === 'written' || status === 'stale' || status === 'held') && made?.fresh?.difference) ||
        noDifference()),
      ...(verdict !== 'good' && { kept: isWritten || found.hash !== undefined || found.fault !== undefined }),
      ...(restored && { restored }),
    };
  });
  if (subject.code && outputs.length === 0) {
    const path = shownPath(root, subject.code.plan.folder);
    const state =
      verdict === 'good'
        ? { status: 'unchanged' as const }
        : ({ status: verdict, kept: !subject.code.onDisk().isEmpty } as const);
    outputs.push({ table, path, ...state, ...noDifference() });
  }
  return { verdict, outputs, diagnostics };
}

/** The message for an output that is out of date, or undefined if only its line endings differ. */
function whyStale(made: MadeFile | undefined, found: Uint8Array | undefined): Text | undefined {
  if (!made) return m('engine.staleWithoutSource');
  if (!found) return m('engine.staleMissing');
  const { bytes, difference } = made.fresh!;
  const where = firstDifference(found, bytes, made);
  const hasListedChanges =
    !difference.created && (Object.values(difference.counts).some(Boolean) || difference.reordered);
  return where && (hasListedChanges ? m('engine.stale') : m('engine.staleAt', { difference: where }));
}
