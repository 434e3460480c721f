// Reads the commands in a gen.bat or gen.sh. The script is never run.
import { dirname } from 'node:path';
import { ensure } from '../../model/json.js';

export interface Command {
  script: string;
  /** The folder that its paths start from. */
  cwd: string;
  /** By the long name of each flag. */
  flags: Map<string, string[]>;
  /** How each flag is written, with its dashes. */
  spellings: Map<string, string>;
  /** The words before the first flag. */
  program: string[];
}

/** Whether a word still has a variable whose value the script does not give. */
export const hasVariable = (word: string): boolean => /%[\w~*]|\$[\w{(@*]|![a-z_]\w*!/i.test(word);

const LONG = new Map(
  Object.entries({
    t: 'target',
    d: 'datatarget',
    x: 'xargs',
    i: 'includetag',
    e: 'excludetag',
    o: 'outputtable',
    c: 'codetarget',
  }),
);
/** Stands for the script's folder until the words are split, as its name may have blanks. */
const HERE = '\ue000';

/** The few commands by which shell scripts find folders, innermost first. */
function evaluate(line: string): string {
  const next = line.replaceAll(/\$\(([^()]*)\)|`([^`]*)`/g, (found, inner?: string, quoted?: string) => {
    const [command, ...words] = wordsOf(inner ?? quoted!).filter((word) => !word.startsWith('-'));
    if (command === 'pwd') return '.';
    return command === 'dirname'
      ? `${words[0]}/..`
      : /^(cd|realpath|readlink)$/.test(command ?? '')
        ? (words[0] ?? '.').replace(/;.*/, '')
        : found;
  });
  return next === line ? line : evaluate(next);
}

const wordsOf = (line: string): string[] =>
  (line.match(/(?:"[^"]*"?|'[^']*'|[^\s"])+/g) ?? []).map((word) =>
    word
      .replaceAll('"', '')
      .replace(/^'(.*)'$/, '$1')
      .trim(),
  );

/** `if "%~1"=="" (set OUT=Gen) else …` and `if not defined OUT set OUT=Gen` give the value for a run without arguments. */
const DEFAULT_VALUE = /^\s*if\s+(?:"%~?\d"\s*==\s*""|not\s+defined\s+\w+)\s+(?:\(\s*(set\s[^)]*)\).*|(set\s.*))$/i;

/** PowerShell's `Join-Path` and `Resolve-Path`, as the value of a variable. */
function withPathsJoined(value: string): string {
  if (!/^\(*(Join|Resolve)-Path\s/i.test(value)) return value;
  return wordsOf(value.replaceAll(/\)\.Path\b|[()]/gi, ' '))
    .filter((word) => !/^(-|(Join|Resolve)-Path$)/i.test(word))
    .join('/');
}

export function readCommands(script: string, text: string, resolve: (cwd: string, path: string) => string): Command[] {
  const isBatch = /\.(bat|cmd)$/i.test(script);
  const variables = new Map<string, string>();
  let cwd = dirname(script);
  const expand = (line: string): string =>
    evaluate(
      line
        .replaceAll(/%~dp0|\$PSScriptRoot/gi, `${HERE}/`)
        .replaceAll(/\$\{?(0|BASH_SOURCE(\[0\])?)\}?/g, `${HERE}/script`)
        .replaceAll(/%cd%|\$\{?PWD\}?/gi, '.')
        .replaceAll(
          isBatch ? /[%!](\w+)[%!]/g : /\$\{?(?:env:)?(\w+)(?!\w|:[-=])\}?/g,
          (found, name: string) => variables.get(name.toLowerCase()) ?? found,
        )
        .replaceAll(
          /\$\{(\w+):[-=]([^{}]*)\}/g,
          (_, name: string, fallback: string) => variables.get(name.toLowerCase()) ?? fallback,
        ),
    );
  const lines = text.replaceAll(isBatch ? /\^[ \t]*\r?\n/g : /[\\`][ \t]*\r?\n/g, ' ').split(/\r?\n/);
  return lines.flatMap((line): Command[] => {
    const written = isBatch ? line.replace(DEFAULT_VALUE, '$1$2') : line.replace(/\s#[^"']*$/, '');
    if (/^\s*@?(rem\b|::|#|echo\b)/i.test(written)) return [];
    const [, name, value = ''] =
      (isBatch ? /^\s*@?set\s+"?(\w+)=(.*)$/i : /^\s*(?:export\s+|\$)?(?:env:)?(\w+)\s*=\s*(.*)$/).exec(written) ?? [];
    if (name !== undefined)
      return (
        variables.set(
          name.toLowerCase(),
          withPathsJoined(expand(value))
            .replaceAll(isBatch ? /"/g : /["']/g, '')
            .trim(),
        ),
        []
      );
    const words = wordsOf(expand(written)).map((word) => word.replaceAll(HERE, () => dirname(script)));
    const folder = /^@?(cd|pushd)$/i.test(words[0] ?? '')
      ? words.slice(1).find((word) => !/^\/d$/i.test(word))
      : undefined;
    if (folder !== undefined && !/[%$]/.test(folder)) cwd = resolve(cwd, folder);
    const flags = new Map<string, string[]>();
    const spellings = new Map<string, string>();
    const program: string[] = [];
    let values = program;
    for (const word of words) {
      const [, flag, inline] = /^--?([a-z]+)(?:=(.*))?$/i.exec(word) ?? [];
      if (flag !== undefined) {
        const long = LONG.get(flag) ?? flag.toLowerCase();
        values = ensure(flags, long, () => []);
        spellings.set(long, word.split('=', 1)[0]!);
      }
      if (/^(\d?>|\||&)/.test(word)) values = flags.size === 0 ? program : [];
      else if (flag === undefined || inline !== undefined) values.push(inline ?? word);
    }
    return flags.has('conf') && flags.has('target') ? [{ script, cwd, flags, spellings, program }] : [];
  });
}
