import { basename, dirname, extname, join } from 'node:path';
import { type Diagnostic, isError, placeName } from '../../model/diagnostic.js';
import { pathKey, resolvePath, shownPath } from '../../model/paths.js';
import type { DryRun, DryRunResult, Proposal } from '../../plan/front-end.js';
import { listOf, m, type Text } from '../../words/message.js';
import { readIfThere } from '../../write/atomic.js';
import { splitList } from '../model.js';
import { optionsOf, parseConf } from '../project/conf.js';
import type { LubanConfig, LubanDataOutput } from '../config.js';
import { GameFiles } from './game-files.js';
import { proposeCode } from './propose-code.js';
import { type Command, readCommands } from './script.js';

const KEPT_OPTIONS = /^(tableImporter\.|l10n\.|pathValidator\.|(json\.|data\.)?(compact|lineEnding)$)/;

/** One folder that a command writes. */
interface Candidate {
  command: Command;
  output: LubanDataOutput;
  /** The files of its format that are there. */
  present: string[];
}

class Proposer extends GameFiles {
  constructor(
    root: string,
    private readonly dryRun: DryRun<LubanConfig>,
  ) {
    super(root);
  }

  commandsFor(conf: string): Command[] {
    const commands = this.find(this.root, /\.(bat|cmd|sh|ps1|command)$/i).flatMap((script) => {
      const bytes = readIfThere(script);
      return bytes && /--conf/.test(bytes.toString('latin1').replaceAll('\0', ''))
        ? readCommands(script, this.text(script), this.resolve)
        : [];
    });
    // A script may be meant to be run from another folder than its own.
    const placed = commands.flatMap((command) => {
      const cwd = [command.cwd, dirname(conf), this.root].find(
        (folder) => this.resolve(folder, command.flags.get('conf')![0] ?? '') === conf,
      );
      return cwd === undefined ? [] : { ...command, cwd };
    });
    return placed.length > 0 ? placed : commands.filter(({ script }) => dirname(script) === dirname(conf));
  }

  candidatesOf(command: Command, shared: Record<string, string>): Candidate[] {
    const options = { ...shared, ...optionsOf(command.flags.get('xargs') ?? []) };
    return (command.flags.get('datatarget') ?? []).flatMap((format): Candidate[] => {
      const written = options[`${format}.outputDataDir`] ?? options.outputDataDir;
      if ((format !== 'json' && format !== 'bin') || !written || /[%$]/.test(written)) return [];
      const path = this.resolve(command.cwd, written);
      const extension = format === 'bin' ? (options['bin.fileExt'] ?? options['bin.outputDataExtension']) : undefined;
      const present = (this.folders.list(path)?.files ?? [])
        .filter((name) => extname(name) === `.${extension ?? (format === 'bin' ? 'bytes' : 'json')}`)
        .map((name) => join(path, name));
      return [
        {
          command,
          present,
          output: { target: command.flags.get('target')![0]!, format, folder: shownPath(this.root, path), extension },
        },
      ];
    });
  }

  configOf(conf: string, chosen: readonly Candidate[]): LubanConfig {
    const all = (flag: string): string[] => [
      ...new Set(chosen.flatMap(({ command }) => command.flags.get(flag) ?? [])),
    ];
    const options = Object.fromEntries(
      chosen.toReversed().flatMap(({ command: { flags, cwd } }) =>
        Object.entries(optionsOf(flags.get('xargs') ?? [])).flatMap(([key, value]) => {
          const moved = (entry: string): string =>
            entry.replace(
              /^([^@\\/]*@)?(.*)$/,
              (_, part: string | undefined, path: string) =>
                (part ?? '') + shownPath(this.root, this.resolve(cwd, path)),
            );
          return KEPT_OPTIONS.test(key)
            ? [[key, /(rootDir|textFile\.path)$/.test(key) ? splitList(value).map(moved).join() : value]]
            : [];
        }),
      ),
    );
    // Luban writes the line ends of the system that it runs on.
    if (
      chosen.some(
        ({ output, present: [first] }) => output.format === 'json' && first && readIfThere(first)?.includes('\r\n'),
      )
    )
      options.lineEnding ??= 'CRLF';
    const some = <T extends object>(found: T): T | undefined => (Object.keys(found).length > 0 ? found : undefined);
    const [includeTags, excludeTags] = ['includetag', 'excludetag'].map((flag) =>
      some(chosen[0]?.command.flags.get(flag)?.flatMap((tags) => splitList(tags)) ?? []),
    );
    return {
      conf: shownPath(this.root, conf),
      outputs: chosen.map(({ output }) => output),
      timeZone: all('timezone')[0],
      includeTags,
      excludeTags,
      variants: some(optionsOf(all('variant'))),
      options: some(options),
    };
  }

  /** Many projects keep the template's script beside their own. The one whose files are there is the one in use. */
  async choose(conf: string, all: readonly Candidate[]): Promise<Candidate[]> {
    const used = [
      all.filter(({ present }) => present.length > 0),
      all.filter(({ output }) => this.folders.kindOf(resolvePath(this.root, output.folder))),
    ].find(({ length }) => length > 0);
    const own = all.filter(({ output }) => basename(output.folder) !== 'output');
    const pool =
      used ??
      (own.length > 0 ? own : all).filter(
        ({ command }, _, [first]) => extname(command.script) === extname(first!.command.script),
      );
    const best = new Map<string, { candidate: Candidate; equal: number }>();
    const keyOf = ({ output }: Candidate): string => pathKey(`${output.folder} ${output.format}`);
    for (const candidate of pool) {
      const hasRival = pool.some((other) => keyOf(other) === keyOf(candidate) && other !== candidate);
      const equal = hasRival
        ? (await this.dryRun(this.configOf(conf, [candidate]))).outputs.filter(({ status }) => status === 'unchanged')
            .length
        : 0;
      if (equal > (best.get(keyOf(candidate))?.equal ?? -1)) best.set(keyOf(candidate), { candidate, equal });
    }
    return [...best.values()].map(({ candidate }) => candidate);
  }
}

const withOptions = (config: LubanConfig, options: Record<string, string>): LubanConfig =>
  Object.keys(options).length > 0 ? { ...config, options: { ...config.options, ...options } } : config;

function summaryOf(diagnostic: Diagnostic): Text {
  const { message, hint } = diagnostic;
  const problem = hint ? m('luban.initErrorWithHint', { message, hint }) : message;
  const place = placeName(diagnostic);
  return place ? m('luban.initErrorAt', { place, problem }) : problem;
}

/** Says how our outputs compare with the files that Luban has generated. */
function comparisonOf(root: string, { outputs, diagnostics }: DryRunResult): Text[] {
  const there = outputs.filter(({ path }) => readIfThere(resolvePath(root, path)));
  const others = there.filter(({ status }) => status !== 'unchanged').map(({ path }) => path);
  const errors = diagnostics.filter((found) => isError(found) && found.code !== 'output-stale');
  return [
    there.length === 0
      ? m('luban.initNothingToCompare', { count: outputs.length })
      : m('luban.initEqualFiles', { equal: there.length - others.length, total: there.length }),
    ...(others.length > 0 ? [m('luban.initDifferentFiles', { files: listOf(others, 5) })] : []),
    ...(errors.length > 0 ? [m('luban.initErrors', { count: errors.length, first: summaryOf(errors[0]!) })] : []),
  ];
}

/** The config for the Luban project below a folder, and what to say about it. Nothing, if there is none. */
export async function proposeLuban(
  root: string,
  folder: string,
  dryRun: DryRun<LubanConfig>,
): Promise<Proposal<LubanConfig> | undefined> {
  const proposer = new Proposer(root, dryRun);
  const projects = proposer.find(folder, /\.conf$/i).flatMap((path) => {
    try {
      const conf = parseConf(readIfThere(path) ?? Buffer.alloc(0));
      const commands = proposer.commandsFor(path);
      return {
        path,
        conf,
        commands,
        candidates: commands
          .flatMap((command) => proposer.candidatesOf(command, conf.options))
          .filter(({ output }) => conf.targets.some(({ name }) => name === output.target)),
      };
    } catch {
      return [];
    }
  });
  const project =
    projects.find(({ candidates }) => candidates.some(({ present }) => present.length > 0)) ?? projects[0];
  if (!project) return undefined;
  const { path, conf, commands, candidates } = project;
  const wanted = await proposer.choose(path, candidates);
  // These hold for all the outputs of one config.
  const settingsOf = (candidate: Candidate): string => {
    const { timeZone, includeTags, excludeTags, variants, options = {} } = proposer.configOf(path, [candidate]);
    return JSON.stringify([
      timeZone,
      includeTags,
      excludeTags,
      variants,
      options['l10n.convertTextKeyToValue'] && options['l10n.textFile.languageFieldName'],
    ]);
  };
  const chosen = wanted.filter((candidate) => settingsOf(candidate) === settingsOf(wanted[0]!));
  const others = wanted.flatMap((candidate) => (chosen.includes(candidate) ? [] : candidate.output.folder));
  const luban = proposer.configOf(path, chosen);
  const names = conf.targets.map(({ name }) => name);
  if (chosen.length === 0)
    luban.outputs = [
      {
        target: ['all', 'client'].find((name) => names.includes(name)) ?? names[0] ?? 'all',
        format: 'json',
        folder: 'build',
      },
    ];
  const code = await proposeCode({
    game: proposer,
    commands: commands.filter(({ flags }) => names.includes(flags.get('target')![0] ?? '')),
    inUse: new Set(chosen.map(({ command }) => command)),
    data: chosen.map(({ output }) => output),
    shared: conf.options,
    generate: async (output, style) =>
      (await dryRun({ ...withOptions(luban, style), outputs: [...luban.outputs, output] })).code[0],
  });
  const scripts = [...new Set(chosen.map(({ command }) => shownPath(root, command.script)))];
  const foreign = [...new Set(commands.flatMap(({ flags }) => flags.get('datatarget') ?? []))].filter(
    (format) => format !== 'json' && format !== 'bin',
  );
  const said = [
    scripts.length > 0
      ? m('luban.initFromScripts', { conf: luban.conf, scripts: listOf(scripts) })
      : m('luban.initWithoutScripts', { conf: luban.conf }),
    ...luban.outputs.map(({ target, format, folder: to }) => m('luban.initOutput', { format, target, folder: to })),
    ...(others.length > 0 ? [m('luban.initLeftOut', { folders: listOf(others) })] : []),
    ...(foreign.length > 0 ? [m('luban.initOtherFormats', { formats: listOf(foreign) })] : []),
    ...(projects.length > 1
      ? [
          m('luban.initOtherProjects', {
            files: listOf(projects.filter((other) => other !== project).map((other) => shownPath(root, other.path))),
          }),
        ]
      : []),
    ...comparisonOf(root, await dryRun(luban)),
    ...code.said,
  ];
  const comment =
    'Paths are relative to this file. With `strict: true`, a failed validator is an error and a `ref` holds outputs.';
  const config = { ...withOptions(luban, code.style), outputs: [...luban.outputs, ...code.outputs] };
  return { config, comment, said, generators: code.generators };
}
