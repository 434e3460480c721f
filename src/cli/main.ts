#!/usr/bin/env node
import { ConfigError, diagnosticOf } from '../model/diagnostic.js';
import { load, VERSION } from '../model/package.js';
import { failureReport } from '../model/report.js';
import { Printer } from './printer.js';
import { run, type RunFlags } from './run.js';

const { Command, InvalidArgumentError, Option } = load<typeof import('commander')>('commander');

const USAGE_OR_CONFIG = 2;

const EXAMPLES = `
Examples:
  xlsx2json init                     write a config for the workbooks in this folder
  xlsx2json --serve                  build, watch, and show the live page
  xlsx2json --check                  in CI: fail if data is invalid or an output is out of date
  xlsx2json items.xlsx --out build --key id --once

Exit codes: 0 fine; 1 errors in the data, a warning under --strict, out of date under --check; 2 usage or config.`;

function parsePort(text: string): number {
  if (!/^\d{1,5}$/.test(text) || Number(text) > 65_535)
    throw new InvalidArgumentError('A port is a number from 0 to 65535.');
  return Number(text);
}

function parseCount(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

function parseReportPath(text: string): string {
  if (!/\.(json|md)$/i.test(text)) throw new InvalidArgumentError('Its name must end in .json or .md.');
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
  try {
    const code = await action(flags, printer);
    if (code !== undefined) exit(code);
  } catch (thrown) {
    const isConfig = thrown instanceof ConfigError;
    await printer.refusal(failureReport(isConfig ? thrown.findings : [diagnosticOf(thrown)]));
    exit(isConfig ? USAGE_OR_CONFIG : 1);
  }
}

const program = new Command('xlsx2json')
  .description('Turns Excel workbooks into validated JSON, again at every save.')
  .version(VERSION, '-v, --version')
  .argument('[workbooks...]', 'files or folders to convert without a config')
  .option('-c, --config <file>', 'the config, if it is not to be searched for')
  .option('--once', 'build and exit')
  .option('--check', 'write nothing; fail if data is invalid or an output is out of date')
  .option('--serve [port]', 'serve the live page and feed (default port: 4680)', parsePort)
  .option('--open', 'serve the live page, and open it in the browser')
  .addOption(new Option('--lang <language>', "the messages' language (default: the system's)").choices(['en', 'zh']))
  .option('--host <address>', 'the address to serve on (default: 127.0.0.1)')
  .option('--poll', 'poll for changes: for network shares, WSL and containers')
  .option('--json', 'print one line of JSON for each build, and nothing else')
  .option('--report <file>', 'write each report to a .json or .md file', parseReportPath)
  .option(
    '--max-changes <count>',
    "list at most this many of each output's changes, and none of a new file",
    parseCount,
  )
  .option('--strict', 'fail on warnings too')
  .option('--quiet', 'print errors only')
  .option('--no-cache', 'neither read nor write the cache')
  .option('--out <folder>', 'without a config: where the JSON goes; for merge, the file to write')
  .addOption(
    new Option('--layout <layout>', 'without a config: how the sheets are laid out').choices([
      'keypath',
      'table',
      'raw',
    ]),
  )
  .option('--key <column>', 'without a config: the column that keys each table')
  .option('--encoding <name>', 'without a config: the encoding of a .csv that is not UTF-8')
  .addHelpText('after', EXAMPLES)
  .configureHelp({ showGlobalOptions: true })
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : USAGE_OR_CONFIG))
  .action((inputs: string[]) => perform((flags, printer) => run(inputs, flags, printer)));

program
  .command('init')
  .description('write a config and starter schemas for the workbooks in a folder')
  .argument('[folder]', 'where the workbooks are', '.')
  .option('--launchers', 'also write files that designers can double-click to start it')
  .action((folder: string, own: object) =>
    perform(async (flags, printer) => (await import('./init.js')).runInit(folder, { ...flags, ...own }, printer)),
  );

program
  .command('diff')
  .description('show what changed between two workbooks, or in the project since a git revision')
  .argument('<old>', 'the old workbook, or a revision such as HEAD or main')
  .argument('[new]', 'the new workbook')
  .action((old: string, next?: string) =>
    perform(async (flags, printer) => (await import('./diff.js')).runDiff(old, next, flags, printer)),
  );

program
  .command('merge')
  .description('merge two edited versions of a workbook into OURS, or into --out FILE')
  .argument('<base>', 'the version that both started from')
  .argument('<ours>')
  .argument('<theirs>')
  .addOption(new Option('--prefer <side>', 'settle conflicts between cells for one side').choices(['ours', 'theirs']))
  .option('--path <file>', "the workbook's own path, where the three are temporary copies")
  .action((base: string, ours: string, theirs: string, own: object) =>
    perform(async (flags, printer) =>
      (await import('./merge.js')).runMerge({ base, ours, theirs }, { ...flags, ...own }, printer),
    ),
  );

program
  .command('resolve')
  .description('settle the conflicts at which git has stopped, one by one')
  .argument('[workbook]', 'by default, every workbook that has a conflict')
  .addOption(
    new Option('--prefer <side>', 'take one side at every conflict, and ask nothing').choices(['ours', 'theirs']),
  )
  .action((file: string | undefined, own: object) =>
    perform(async (flags, printer) => (await import('./resolve.js')).runResolve(file, { ...flags, ...own }, printer)),
  );

program
  .command('textconv')
  .description('print a workbook as a line for each row, for git diff')
  .argument('<workbook>')
  .action((file: string) => perform(async (flags) => (await import('./textconv.js')).runTextconv(file, flags)));

// Whoever reads our output may go away, as `head` does; the builds must not end with it.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
await program.parseAsync();
