import { readFileSync } from 'node:fs';
import { basename, extname, resolve } from 'node:path';
import { behindPointer, isLfsPointer, pointerTo } from '../merge/git.js';
import type { Outcome } from '../merge/merge.js';
import { type Editor, type Side, three, type Three } from '../merge/model.js';
import { MergeSession, withFileName } from '../merge/session.js';
import { ConfigError, diagnosticOf } from '../model/diagnostic.js';
import { shownPath } from '../model/paths.js';
import { type Report, verdictOn } from '../model/report.js';
import { printable } from '../model/text.js';
import { formatDiagnostics, type Palette } from '../report/terminal.js';
import { m, type Text } from '../words/message.js';
import { writeAtomically, writeFault } from '../write/atomic.js';
import { formatTables } from './diff.js';
import type { Printer } from './printer.js';
import { layoutOptions, type ProjectFlags } from './project.js';
import { render } from '../words/render.js';

export interface MergeFlags extends ProjectFlags {
  prefer?: Editor;
  path?: string;
}

function formatMerge({ ok, outputs, diagnostics, notices }: Report, file: string, paint: Palette): string[] {
  const end = ok ? m('merge.merged', { file }) : m('merge.notMerged', { file });
  // Conflicts are alike, and each has to be read.
  const findings = [...diagnostics, ...notices].flatMap((found) => formatDiagnostics([found], paint));
  return [...formatTables(outputs, paint), ...findings, printable(render(end, paint.language))];
}

/** Prints what a merge of `file` has come to, and says whether it has succeeded. `advice` follows a conflict. */
export async function reportMerge(
  outcome: Outcome,
  file: string,
  started: number,
  printer: Printer,
  advice?: Text,
): Promise<boolean> {
  const report: Report = {
    ...verdictOn(outcome.findings.map((found) => ({ ...found, file: found.file ?? file }))),
    durationMs: Math.round(performance.now() - started),
    outputs: outcome.outputs.map((output) => ({
      ...output,
      path: file,
      changes: output.changes.map((change) => (change.cell ? { ...change, file } : change)),
    })),
  };
  printer.isComparing = true;
  await printer.report(report, (found) => formatMerge(found, file, printer.paint));
  if (advice !== undefined && outcome.choices?.length) printer.say(advice);
  return report.ok;
}

export async function runMerge(files: Three<string>, flags: MergeFlags, printer: Printer): Promise<number> {
  const [started, cwd] = [performance.now(), process.cwd()];
  const target = resolve(flags.out ?? files.ours);
  const isGitsCopy = flags.out === undefined && basename(files.ours).startsWith('.merge_file');
  const reading = layoutOptions(flags);
  let file = flags.path ?? shownPath(cwd, target);
  let outcome: Outcome;
  try {
    const given = three((side) => withFileName(files[side], () => readFileSync(files[side])));
    const { path } = flags;
    const isPointer = (side: Side): boolean => path !== undefined && isLfsPointer(given[side]);
    const bytes = three((side) => (isPointer(side) ? behindPointer(cwd, path!, given[side]) : given[side]));
    const paths = [path ?? files.ours, target, files.theirs, files.base];
    const session = await MergeSession.open(bytes, {
      ...reading,
      cwd,
      config: flags.config,
      encoding: flags.encoding,
      path,
      paths,
      files,
    });
    if (isGitsCopy || (flags.out === undefined && extname(files.ours) === ''))
      file = shownPath(cwd, resolve(session.path));
    outcome = session.merge(flags.prefer);
    const merged = outcome.bytes ?? (flags.out === undefined ? undefined : bytes.ours);
    if (merged && verdictOn(outcome.findings).ok)
      await writeAtomically(
        target,
        isPointer('ours') && flags.out === undefined ? pointerTo(cwd, path!, merged) : merged,
      ).catch(
        (thrown: unknown) =>
          (outcome = { outputs: [], findings: [{ ...writeFault(cwd, target, thrown), hint: undefined }] }),
      );
  } catch (thrown) {
    if (thrown instanceof ConfigError) throw thrown;
    outcome = { outputs: [], findings: [diagnosticOf(thrown)] };
  }
  // Without a file the command settles all workbooks, so a name that a shell would have to quote is left out.
  const command = `npx xlsx2json resolve${/^[\p{L}\p{N}_][\p{L}\p{N}_./-]*$/u.test(file) ? ` ${file}` : ''}`;
  const advice = isGitsCopy ? m('merge.resolveAdvice', { command }) : undefined;
  return (await reportMerge(outcome, file, started, printer, advice)) ? 0 : 1;
}
