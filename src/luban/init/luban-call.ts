// Turns a command of a gen script into one that generates only code, and that works on every system without a shell.
import { basename, isAbsolute } from 'node:path';
import { shownPath } from '../../model/paths.js';
import type { ProgramCall } from '../../plan/front-end.js';
import { splitList } from '../model.js';
import type { GameFiles } from './game-files.js';
import { type Command, hasVariable } from './script.js';

/** Without these Luban writes no data, and ends when it has written the code. */
const DROPPED = new Set(['datatarget', 'codetarget', 'outputtable', 'w', 'watchdir']);
const PATH_FLAGS = new Set(['conf', 'customtemplatedir', 'l', 'logconfig']);
const PATH_OPTION = /^([^=]*(?:Dir|\.path))=(.*)$/;

/** Nothing, if a part of the command is known only when the script runs. */
export function callOf(game: GameFiles, command: Command, codeTargets: readonly string[]): ProgramCall | undefined {
  const { cwd, flags, spellings, program } = command;
  const portable = (path: string): string => (hasVariable(path) ? path : shownPath(cwd, game.resolve(cwd, path)));
  const valueOf = (flag: string, value: string): string => {
    if (PATH_FLAGS.has(flag)) return portable(value);
    const [, key, paths = ''] = (flag === 'xargs' && PATH_OPTION.exec(value)) || [];
    if (key === undefined) return value;
    const entries = key.endsWith('.path') ? splitList(paths) : [paths];
    const moved = entries.map((entry) =>
      entry.replace(/^([^@\\/]*@)?(.*)$/, (_, part: string | undefined, path: string) => (part ?? '') + portable(path)),
    );
    return `${key}=${moved.join()}`;
  };
  const args = [...flags].flatMap(([flag, values]) => {
    if (DROPPED.has(flag)) return [];
    const kept = values.filter((value) => !/^([^=]*outputDataDir=|(%\*|\$[@*]|[$@]args)$)/.test(value));
    const spelling = spellings.get(flag)!;
    return values.length === 0 ? spelling : kept.flatMap((value) => [spelling, valueOf(flag, value)]);
  });
  if (args.some(hasVariable)) return undefined;

  const written = program.findLast((word) => /\.(dll|exe)$|luban$/i.test(word) && !/dotnet(\.exe)?$/i.test(word));
  const named = written === undefined || hasVariable(written) ? undefined : game.resolve(cwd, written);
  const library = named?.replace(/(\.exe|\.dll)?$/i, '.dll');
  const tool =
    [library, named].find((path) => path && game.folders.kindOf(path) === 'file') ??
    game.find(game.root, /^Luban\.dll$/i)[0] ??
    named;
  if (tool === undefined) return undefined;
  const path = shownPath(cwd, tool);
  const all = [...codeTargets.flatMap((target) => ['-c', target]), ...args];
  const folder = shownPath(game.root, cwd);
  return /\.dll$/i.test(tool)
    ? { program: 'dotnet', args: [path, ...all], folder }
    : { program: isAbsolute(path) || path !== basename(path) ? path : `./${path}`, args: all, folder };
}
