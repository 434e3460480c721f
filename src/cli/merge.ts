import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { findProject } from '../config/load.js';
import { loadBook, tasksFor } from '../merge/inputs.js';
import { merge, type Outcome } from '../merge/merge.js';
import { type Editor, type Side, three, type Three } from '../merge/model.js';
import { diagnosticOf, InputError } from '../model/diagnostic.js';
import { shownPath } from '../model/paths.js';
import { PLAIN_RECIPE } from '../model/project.js';
import { type Report, verdictOn } from '../model/report.js';
import { printable } from '../model/text.js';
import { problemOf } from '../plan/books.js';
import { formatDiagnostics, type Palette } from '../report/terminal.js';
import { t } from '../words/phrase.js';
import { writeAtomically, writeFault } from '../write/atomic.js';
import { formatTables } from './diff.js';
import type { Printer } from './printer.js';
import { layoutOptions, type ProjectFlags } from './project.js';

export interface MergeFlags extends ProjectFlags {
  prefer?: Editor;
  path?: string;
}

function formatMerge({ ok, outputs, diagnostics, notices }: Report, file: string, paint: Palette): string[] {
  const end = ok ? t('Merged into {0}.', file) : t('Not merged: {0} is as it was.', file);
  // Conflicts are alike, and each has to be read.
  const findings = [...diagnostics, ...notices].flatMap((found) => formatDiagnostics([found], paint));
  return [...formatTables(outputs, paint), ...findings, printable(paint.local?.(end) ?? end)];
}

export async function runMerge(files: Three<string>, flags: MergeFlags, printer: Printer): Promise<number> {
  const [started, cwd] = [performance.now(), process.cwd()];
  const target = resolve(flags.out ?? files.ours);
  const project = await findProject({ cwd, file: flags.config });
  const { layout, key } = layoutOptions(flags);
  const naming = <T>(side: Side, work: () => T): T => {
    try {
      return work();
    } catch (thrown) {
      const { code, message, hint } = problemOf(thrown);
      throw new InputError(code, message, hint, {
        ...(thrown instanceof InputError && thrown.place),
        file: files[side],
      });
    }
  };
  let file = flags.path ?? shownPath(cwd, target);
  let outcome: Outcome;
  try {
    const bytes = three((side) => naming(side, () => readFileSync(files[side])));
    const tasks = tasksFor(
      project,
      [flags.path ?? files.ours, target, files.theirs, files.base].map((path) => resolve(path)),
      bytes.ours,
    );
    const path = flags.path ?? tasks.path ?? files.ours;
    if (flags.out === undefined && !/\.\w+$/.test(files.ours.replace(/^.*\.merge_file/, '')))
      file = shownPath(cwd, resolve(path));
    const load = (content: Buffer): ReturnType<typeof loadBook> =>
      loadBook(content, path, flags.encoding ?? tasks.first?.encoding ?? 'auto');
    const open = (side: Side): ReturnType<typeof loadBook> => naming(side, () => load(bytes[side]));
    const versions = {
      base: bytes.base.length > 0 ? open('base') : undefined,
      ours: open('ours'),
      theirs: open('theirs'),
    };
    const isText = !('parts' in versions.ours);
    outcome = merge(versions, {
      prefer: flags.prefer,
      load,
      recipeOf: (sheet) => (layout ? { ...PLAIN_RECIPE, layout, key } : isText ? tasks.first : tasks.recipeOf(sheet)),
    });
    const merged = outcome.bytes ?? (flags.out === undefined ? undefined : bytes.ours);
    if (merged && verdictOn(outcome.findings).ok)
      await writeAtomically(target, merged).catch(
        (thrown: unknown) =>
          (outcome = { outputs: [], findings: [{ ...writeFault(cwd, target, thrown), hint: undefined }] }),
      );
  } catch (thrown) {
    outcome = { outputs: [], findings: [diagnosticOf(thrown)] };
  }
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
  return report.ok ? 0 : 1;
}
