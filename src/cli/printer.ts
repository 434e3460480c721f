import { resolve } from 'node:path';
import { isatty } from 'node:tty';
import type { Progress } from '../engine/engine.js';
import { type Diagnostic, isError, ReasonError } from '../model/diagnostic.js';
import { load } from '../model/package.js';
import { shownPath } from '../model/paths.js';
import { renderReport, type Report } from '../model/report.js';
import { printable } from '../model/text.js';
import { formatAnnotations } from '../report/annotations.js';
import { formatMarkdown } from '../report/markdown.js';
import { formatDiagnostics, formatReport, summaryOf, MOST_CHANGES_SHOWN, type Palette } from '../report/terminal.js';
import { Triage } from '../report/problems.js';
import { writeAtomically, writeFault } from '../write/atomic.js';
import { m, type Text } from '../words/message.js';
import { render, type Language } from '../words/render.js';

/** In bytes of sheet XML: about half a second's work. */
const LONG_BUILD = 20_000_000;

export interface PrintOptions {
  json?: boolean;
  report?: string;
  quiet?: boolean;
  strict?: boolean;
  lang?: Language;
  maxChanges?: number;
}

/** Windows and macOS give the user's language in the locale, not in the environment. */
export function systemLanguage(): Language {
  const { LC_ALL, LC_MESSAGES, LANG } = process.env;
  return /^zh/i.test(
    LC_ALL ||
      LC_MESSAGES ||
      LANG ||
      (process.platform === 'linux' ? '' : new Intl.DateTimeFormat().resolvedOptions().locale),
  )
    ? 'zh'
    : 'en';
}

function paletteFor(stream: { fd: number }, language: Language): Palette {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  // picocolors' own guess colours every pipe on Windows and in CI.
  const colours = load<typeof import('picocolors')>('picocolors').createColors(
    !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== '0' : isatty(stream.fd) && TERM !== 'dumb'),
  );
  return { ...colours, language };
}

/** Everything that the command says goes through here. With `--json`, standard output carries reports alone. */
export class Printer {
  /** What the paths in reports are relative to. */
  root = process.cwd();
  /** The report is `diff`'s, in which `stale` only means that a table differs. */
  isComparing = false;
  readonly language: Language;
  readonly paint: Palette;
  private noticed = new Set<string>();
  private readonly triage = new Triage();
  private showsProgress = false;

  constructor(private readonly options: PrintOptions) {
    this.language = options.lang ?? systemLanguage();
    this.paint = paletteFor(process.stdout, this.language);
  }

  /** What programs read is in English, unless `--lang` asks for another language. */
  private forPrograms(report: Report): Report<string> {
    return renderReport(report, this.options.lang);
  }

  /** How many changes of each output anybody will get to see. */
  get mostChanges(): number {
    const { json, report, maxChanges } = this.options;
    return maxChanges ?? (json || report !== undefined ? Infinity : MOST_CHANGES_SHOWN);
  }

  say(text: Text): void {
    if (!this.options.quiet)
      this.write(this.options.json ? process.stderr : process.stdout, [printable(this.local(text))]);
  }

  /** One of our own texts in the reader's language. */
  local(text: Text): string {
    return render(text, this.language);
  }

  /** Says what a person has to read in order to answer, also under `--quiet`. */
  tell(text: Text, prefix = ''): void {
    const line = prefix + printable(this.local(text));
    this.write(this.options.json ? process.stderr : process.stdout, [line]);
  }

  readonly progress = ({ done, total, weight }: Progress): void => {
    if (weight >= LONG_BUILD || this.showsProgress) this.status(m('command.progress', { total, done }));
  };

  /** Shows a line on a terminal until the next one, or any other output, replaces it. */
  readonly status = (text: Text): void => {
    if (!process.stderr.isTTY || this.options.quiet) return;
    this.showsProgress = true;
    process.stderr.write(`\r\u001b[K${this.local(text)}`);
  };

  /** Prints a report, writes it where `--report` says, and tells whether the run has passed. `text` words it, or names the tables that were saved. */
  async report(
    found: Report,
    text: ((report: Report) => string[]) | ReadonlySet<string> = new Set(),
  ): Promise<boolean> {
    const { json, strict, quiet, maxChanges } = this.options;
    const outputs = found.outputs.map((output) =>
      maxChanges === undefined ? output : { ...output, changes: output.changes.slice(0, maxChanges) },
    );
    const report = { ...found, outputs, ok: found.ok && !(strict && found.diagnostics.length > 0) };
    const fault = await this.save(report);
    if (fault) this.write(process.stderr, formatDiagnostics([fault], paletteFor(process.stderr, this.language)));
    const problems = report.diagnostics.filter((diagnostic) => strict || isError(diagnostic));
    this.write(
      process.stdout,
      json
        ? [JSON.stringify(this.forPrograms(report))]
        : quiet
          ? formatDiagnostics(problems, this.paint)
          : typeof text === 'function'
            ? text(report)
            : this.buildText(report, text),
    );
    this.annotate(report);
    return report.ok && !fault;
  }

  /** A fault of the config or the command line. */
  async refusal(report: Report): Promise<void> {
    this.write(process.stderr, formatDiagnostics(report.diagnostics, paletteFor(process.stderr, this.language)));
    if (this.options.json) this.write(process.stdout, [JSON.stringify(this.forPrograms(report))]);
    await this.save(report);
    this.annotate(report);
  }

  /** Notices and problems that the previous build printed are not printed in full again. */
  private buildText(report: Report, saved: ReadonlySet<string>): string[] {
    const before = this.noticed;
    this.noticed = new Set(report.notices.map((notice) => JSON.stringify(notice)));
    const notices = report.notices.filter(
      (notice) => !before.has(JSON.stringify(notice)) || notice.code === 'layout-changed',
    );
    const words = summaryOf(report);
    const summary = this.paint[report.ok ? 'green' : 'red'](`${report.ok ? '✓' : '✗'} ${this.local(words)}`);
    return [...formatReport({ ...report, notices }, this.paint, this.triage.take(report.diagnostics, saved)), summary];
  }

  private async save(report: Report): Promise<Diagnostic | undefined> {
    if (this.options.report === undefined) return undefined;
    const path = resolve(this.options.report);
    try {
      if (report.outputs.some((output) => resolve(this.root, output.path) === path))
        throw new ReasonError(m('command.reportIsOutput'));
      await writeAtomically(
        path,
        /\.md$/i.test(path)
          ? formatMarkdown(report, this.isComparing, this.options.lang)
          : `${JSON.stringify(this.forPrograms(report), null, 2)}\n`,
      );
      return undefined;
    } catch (thrown) {
      return { ...writeFault(process.cwd(), path, thrown), hint: m('command.reportPathHint') };
    }
  }

  private annotate(report: Report): void {
    if (process.env.GITHUB_ACTIONS !== 'true') return;
    const inRepository = (file: string): string =>
      shownPath(process.env.GITHUB_WORKSPACE ?? process.cwd(), resolve(this.root, file));
    this.write(
      this.options.json ? process.stderr : process.stdout,
      formatAnnotations(this.forPrograms(report).diagnostics, inRepository),
    );
  }

  private write(stream: NodeJS.WriteStream, lines: readonly string[]): void {
    if (this.showsProgress) process.stderr.write('\r\u001b[K');
    this.showsProgress = false;
    if (lines.length > 0 && stream.writable) stream.write(`${lines.join('\n')}\n`);
  }
}
