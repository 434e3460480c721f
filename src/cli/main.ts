#!/usr/bin/env node
import { ConfigError, diagnosticOf } from '../model/diagnostic.js';
import { load, VERSION } from '../model/package.js';
import { failureReport } from '../model/report.js';
import { m } from '../words/message.js';
import { loadLanguage } from '../words/render.js';
import { describeOption, local, LocalCommand, localTitle } from './help.js';
import { Printer } from './printer.js';
import { run, type RunFlags } from './run.js';

const { InvalidArgumentError, Option } = load<typeof import('commander')>('commander');

const USAGE_OR_CONFIG = 2;

function parsePort(text: string): number {
  if (!/^\d{1,5}$/.test(text) || Number(text) > 65_535) throw new InvalidArgumentError(local(m('help.badPort')));
  return Number(text);
}

function parseCount(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError(local(m('help.badCount')));
  return Number(text);
}

function parseReportPath(text: string): string {
  if (!/\.(json|md)$/i.test(text)) throw new InvalidArgumentError(local(m('help.badReportPath')));
  return text;
}

/** Ends the process when its output has drained: a config or a transform may have left a timer or a socket open. */
function exit(code: number): void {
  process.exitCode = code;
  process.stdout.write('', () => process.stderr.write('', () => process.exit()));
}

async function perform(action: (flags: RunFlags, printer: Printer) => Promise<number | undefined>): Promise<void> {
  const flags = program.opts<RunFlags>();
  const printer = new Printer(flags);
  await loadLanguage(printer.language);
  try {
    const code = await action(flags, printer);
    if (code !== undefined) exit(code);
  } catch (thrown) {
    const isConfig = thrown instanceof ConfigError;
    await printer.refusal(failureReport(isConfig ? thrown.findings : [diagnosticOf(thrown)]));
    exit(isConfig ? USAGE_OR_CONFIG : 1);
  }
}

const program = new LocalCommand('xlsx2json')
  .description(local(m('help.description')))
  .version(VERSION, '-v, --version', local(m('help.version')))
  .helpOption('-h, --help', local(m('help.help')))
  .argument('[workbooks...]', local(m('help.workbooks')))
  .option('-c, --config <file>', local(m('help.config')))
  .option('--once', local(m('help.once')))
  .option('--check', local(m('help.check')))
  .option('--serve [port]', local(m('help.serve')), parsePort)
  .option('--open', local(m('help.open')))
  .addOption(new Option('--lang <language>', local(m('help.lang'))).choices(['en', 'zh']))
  .option('--host <address>', local(m('help.host')))
  .option('--poll', local(m('help.poll')))
  .option('--json', local(m('help.json')))
  .option('--report <file>', local(m('help.report')), parseReportPath)
  .option('--max-changes <count>', local(m('help.maxChanges')), parseCount)
  .option('--strict', local(m('help.strict')))
  .option('--require-translations', local(m('help.requireTranslations')))
  .option('--quiet', local(m('help.quiet')))
  .option('--no-cache', local(m('help.noCache')))
  .option('--out <folder>', local(m('help.out')))
  .addOption(new Option('--layout <layout>', local(m('help.layout'))).choices(['keypath', 'table', 'raw']))
  .option('--key <column>', local(m('help.key')))
  .option('--encoding <name>', local(m('help.encoding')))
  .addHelpText('after', local(m('help.examples')))
  .configureHelp({ showGlobalOptions: true, styleTitle: localTitle, optionDescription: describeOption })
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : USAGE_OR_CONFIG))
  .action((inputs: string[]) => perform((flags, printer) => run(inputs, flags, printer)));

program
  .command('init')
  .description(local(m('help.init')))
  .argument('[folder]', local(m('help.initFolder')), '.')
  .option('--git', local(m('help.git')))
  .option('--launchers', local(m('help.launchers')))
  .action((folder: string, own: object) =>
    perform(async (flags, printer) => (await import('./init.js')).runInit(folder, { ...flags, ...own }, printer)),
  );

program
  .command('extract')
  .description(local(m('catalog.help')))
  .action(() => perform(async (flags, printer) => (await import('./extract.js')).runExtract(flags, printer)));

program
  .command('diff')
  .description(local(m('help.diff')))
  .argument('<old>', local(m('help.diffOld')))
  .argument('[new]', local(m('help.diffNew')))
  .action((old: string, next?: string) =>
    perform(async (flags, printer) => (await import('./diff.js')).runDiff(old, next, flags, printer)),
  );

program
  .command('merge')
  .description(local(m('help.merge')))
  .argument('<base>', local(m('help.mergeBase')))
  .argument('<ours>')
  .argument('<theirs>')
  .addOption(new Option('--prefer <side>', local(m('help.mergePrefer'))).choices(['ours', 'theirs']))
  .option('--path <file>', local(m('help.mergePath')))
  .action((base: string, ours: string, theirs: string, own: object) =>
    perform(async (flags, printer) =>
      (await import('./merge.js')).runMerge({ base, ours, theirs }, { ...flags, ...own }, printer),
    ),
  );

program
  .command('resolve')
  .description(local(m('help.resolve')))
  .argument('[workbook]', local(m('help.resolveWorkbook')))
  .addOption(new Option('--prefer <side>', local(m('help.resolvePrefer'))).choices(['ours', 'theirs']))
  .action((file: string | undefined, own: object) =>
    perform(async (flags, printer) => (await import('./resolve.js')).runResolve(file, { ...flags, ...own }, printer)),
  );

program
  .command('textconv')
  .description(local(m('help.textconv')))
  .argument('<workbook>')
  .action((file: string) =>
    perform(async (flags, printer) => (await import('./textconv.js')).runTextconv(file, flags, printer)),
  );

// Whoever reads our output may go away, as `head` does; the builds must not end with it.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
await program.parseAsync();
