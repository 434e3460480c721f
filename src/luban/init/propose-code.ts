// Decides for each code folder of a game whether we generate it or Luban goes on doing so.
import { isDeepStrictEqual } from 'node:util';
import { pathKey, shownPath } from '../../model/paths.js';
import { ensure } from '../../model/json.js';
import type { ProgramCall } from '../../plan/front-end.js';
import type { GeneratedCode } from '../../plan/front-end.js';
import { listOf, m, type Text } from '../../words/message.js';
import type { LubanCodeFormat, LubanCodeOutput, LubanDataOutput } from '../config.js';
import { optionsOf } from '../project/conf.js';
import { type ApiComparison, type CodeFiles, compareApi } from './compare-api.js';
import type { GameFiles } from './game-files.js';
import { callOf } from './luban-call.js';
import { type Command, hasVariable } from './script.js';
import { versionOf } from './version.js';

const DATA_FORMATS = new Map<string, LubanDataOutput['format']>([
  ['cs-bin', 'bin'],
  ['cs-simple-json', 'json'],
  ['cs-newtonsoft-json', 'json'],
]);
const MOST_NAMED = 3;
const STYLE_OPTIONS = /(^|\.)(codeStyle$|namingConvention\.)/;

/** The `-x` options by which things are named in code. */
type Style = Record<string, string>;

/** What the choice of data outputs has settled. */
export interface CodeContext {
  game: GameFiles;
  commands: readonly Command[];
  /** The commands that the data outputs come from. */
  inUse: ReadonlySet<Command>;
  data: readonly LubanDataOutput[];
  /** The `xargs` of the conf. */
  shared: Record<string, string>;
  /** Our files for an output, or none if the project has errors that keep them from being generated. */
  generate: (output: LubanCodeOutput, style: Style) => Promise<GeneratedCode | undefined>;
}

/** One `-c` of one command. */
interface Candidate {
  command: Command;
  target: string;
  format: string;
  /** Absolute. There is none if the script does not say. */
  path?: string;
  hasTemplates: boolean;
  style: Style;
}

interface Verdict {
  candidate: Candidate;
  /** There is none if the code is left to Luban. */
  output?: LubanCodeOutput;
  differences?: number;
  said: Text[];
}

export interface CodeProposal {
  outputs: LubanCodeOutput[];
  style: Style;
  generators: ProgramCall[];
  said: Text[];
}

function candidatesOf({ game, shared }: CodeContext, command: Command): Candidate[] {
  const { flags, cwd } = command;
  const own = optionsOf(flags.get('xargs') ?? []);
  const options = { ...shared, ...own };
  const style = Object.fromEntries(Object.entries(own).filter(([key]) => STYLE_OPTIONS.test(key)));
  return (flags.get('codetarget') ?? []).map((format) => {
    const written = options[`${format}.outputCodeDir`] ?? options.outputCodeDir;
    return {
      command,
      format,
      style,
      target: flags.get('target')![0] ?? '',
      path: !written || hasVariable(written) ? undefined : game.resolve(cwd, written),
      hasTemplates:
        flags.has('customtemplatedir') || Object.keys(options).some((key) => key.endsWith('codePostprocess')),
    };
  });
}

/** Many projects keep scripts that they never run. A folder counts if it has files, or if it belongs to our data. */
function candidatesInUse(context: CodeContext): Candidate[] {
  const { game, commands, inUse, data } = context;
  const all = commands.flatMap((command) => candidatesOf(context, command));
  const scripts = new Set([...inUse].map(({ script }) => script));
  const used = all.filter(
    ({ command, path }) => scripts.has(command.script) || (path && game.find(path, /(?<!\.meta)$/).length > 0),
  );
  const makesOnlyCode = ({ command, target }: Candidate): boolean =>
    !command.flags.has('datatarget') && data.some((output) => output.target === target);
  const wanted = all.filter(
    (candidate) =>
      used.includes(candidate) || (makesOnlyCode(candidate) && !used.some(({ target }) => target === candidate.target)),
  );
  const rank = ({ command }: Candidate): number => (inUse.has(command) ? 0 : 1);
  return wanted.toSorted((a, b) => rank(a) - rank(b));
}

/** Luban's own manager loads every table in its constructor. A template for lazy loading may change nothing else. */
function loadsDifferently(committed: CodeFiles): boolean {
  const managers = [...committed.values()].filter((text) => /Func<string,[^>]*>\s+\w+\)/.test(text));
  return managers.length > 0 && !managers.some((text) => text.includes('(loader("'));
}

function describe({ members, outdated, added, leftOver }: ApiComparison, files: number): Text[] {
  const first = (found: string[]): { count: number; first: Text } => ({
    count: found.length,
    first: listOf(found, MOST_NAMED),
  });
  return [
    outdated.length > 0 ? m('lubanInit.apiOutdated', first(outdated)) : m('lubanInit.apiSame', { members, files }),
    ...(added.length > 0 ? [m('lubanInit.apiAdded', first(added))] : []),
    ...(leftOver.length > 0 ? [m('lubanInit.leftOver', { files: listOf(leftOver, MOST_NAMED) })] : []),
  ];
}

const leftToLuban = ({ root }: GameFiles, candidate: Candidate, reason: Text): Verdict => {
  const { format, target, path } = candidate;
  return { candidate, said: [m('lubanInit.leftToLuban', { format, target, folder: shownPath(root, path!), reason })] };
};

async function judge({ game, data, generate }: CodeContext, candidate: Candidate): Promise<Verdict> {
  const { command, target, format, path, hasTemplates } = candidate;
  if (path === undefined)
    return { candidate, said: [m('lubanInit.noFolder', { format, script: shownPath(game.root, command.script) })] };
  const folder = shownPath(game.root, path);
  const leave = (reason: Text): Verdict => leftToLuban(game, candidate, reason);
  if (!DATA_FORMATS.has(format)) return leave(m('lubanInit.otherTarget'));
  if (hasTemplates) return leave(m('lubanInit.customTemplates'));
  if (!data.some((output) => output.target === target && output.format === DATA_FORMATS.get(format)))
    return leave(m('lubanInit.withoutData'));

  const present = game.find(path, /\.cs$/).map((file) => [shownPath(path, file), game.text(file)] as const);
  const marked = present.filter(([, text]) => /<auto-generated|Generated by xlsx2json/.test(text));
  const version = versionOf(game, format, new Map(marked.length > 0 ? marked : present));
  const output: LubanCodeOutput = { target, format: format as LubanCodeFormat, folder, ...version };
  const said: Text[] = [m('lubanInit.code', { format, target, folder })];
  const options = Object.entries(version).flatMap(([name, value]) => (value === undefined ? [] : `${name}: ${value}`));
  if (options.length > 0) said.push(m('lubanInit.version', { options: listOf(options) }));
  if (present.length === 0) return { candidate, output, said: [...said, m('lubanInit.nothingToCompare')] };

  const generated = await generate(output, candidate.style);
  if (!generated?.files.size) return leave(m('lubanInit.cannotCompare'));
  // Hand-written files may share the folder. They count only where one of ours would replace them.
  const ours = new Set([...generated.files.keys()].map(pathKey));
  const committed = new Map(present.filter((file) => marked.includes(file) || ours.has(pathKey(file[0]))));
  if (committed.size === 0) return leave(m('lubanInit.otherFiles'));
  const comparison = compareApi(committed, generated.files, generated.gameTypes);
  const { foreign, outdated, added } = comparison;
  if (foreign.length > 0)
    return leave(m('lubanInit.editedTemplates', { count: foreign.length, first: listOf(foreign, MOST_NAMED) }));
  if (loadsDifferently(committed)) return leave(m('lubanInit.loadsDifferently'));
  const differences = outdated.length + added.length;
  return { candidate, output, differences, said: [...said, ...describe(comparison, committed.size)] };
}

/** Several scripts may write one folder. The one whose code is there is the one in use. */
function bestOf(verdicts: readonly Verdict[]): Verdict {
  const custom = verdicts.find(({ candidate }) => candidate.hasTemplates);
  const proven = verdicts.filter(({ differences }) => differences !== undefined);
  return (
    proven.toSorted((a, b) => a.differences! - b.differences!)[0] ??
    (verdicts[0]!.output ? verdicts[0] : custom) ??
    verdicts[0]!
  );
}

export async function proposeCode(context: CodeContext): Promise<CodeProposal> {
  const byFolder = new Map<string, Verdict[]>();
  for (const candidate of candidatesInUse(context)) {
    const { path, format } = candidate;
    const key = pathKey(path ?? format);
    ensure(byFolder, key, () => []).push(await judge(context, candidate));
  }
  const best = [...byFolder.values()].flatMap((rivals) => {
    const { command } = bestOf(rivals).candidate;
    const together = rivals.filter(({ candidate }) => candidate.command === command);
    // Luban clears a folder when it writes it, so it cannot share one with us.
    return together.map((verdict) =>
      verdict.output && together.length > 1
        ? leftToLuban(context.game, verdict.candidate, m('lubanInit.sharedFolder'))
        : verdict,
    );
  });
  // One config has one naming style.
  const style = best.find(({ output }) => output)?.candidate.style ?? {};
  const verdicts = best.map((verdict) =>
    verdict.output && !isDeepStrictEqual(verdict.candidate.style, style)
      ? leftToLuban(context.game, verdict.candidate, m('lubanInit.otherStyle'))
      : verdict,
  );
  const left = new Map<Command, string[]>();
  for (const { candidate, output } of verdicts)
    if (!output && candidate.path) ensure(left, candidate.command, () => []).push(candidate.format);
  const calls = [...left].map(([command, formats]) => ({ command, call: callOf(context.game, command, formats) }));
  const generators = calls.flatMap(({ call }) => call ?? []);
  const unclear = calls.flatMap(({ command, call }) => (call ? [] : shownPath(context.game.root, command.script)));
  return {
    outputs: verdicts.flatMap(({ output }) => output ?? []),
    style,
    generators,
    said: [
      ...verdicts.flatMap(({ said }) => said),
      ...(generators.length > 0 ? [m('lubanInit.afterBuild')] : []),
      ...(unclear.length > 0 ? [m('lubanInit.unclearCommand', { scripts: listOf([...new Set(unclear)]) })] : []),
    ],
  };
}
