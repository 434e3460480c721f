// Reads the commands in a gen.bat or gen.sh. The script is never run.
import { dirname } from 'node:path';
import { ensure } from '../../model/json.js';

export interface Command {
  script: string;
  /** The folder that its paths start from. */
  cwd: string;
  /** By the long name of each flag. */
  flags: Map<string, string[]>;
}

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
const OWN_FOLDER =
  /%~dp0|%cd%|\$\((pwd|cd [^\n]*pwd|dirname [^)]*)\)|`(pwd|dirname [^`]*)`|\$\{?PWD\}?|\$PSScriptRoot/gi;

const wordsOf = (line: string): string[] =>
  (line.match(/(?:"[^"]*"?|'[^']*'|[^\s"])+/g) ?? []).map((word) =>
    word
      .replaceAll('"', '')
      .replace(/^'(.*)'$/, '$1')
      .trim(),
  );

export function readCommands(script: string, text: string, resolve: (cwd: string, path: string) => string): Command[] {
  const isBatch = /\.(bat|cmd)$/i.test(script);
  const variables = new Map<string, string>();
  let cwd = dirname(script);
  // The folder's own name may have blanks, which the script's quotes would keep together.
  const expand = (line: string): string =>
    line
      .replaceAll(OWN_FOLDER, (found) => (found.startsWith('%~') ? './' : '.'))
      .replaceAll(
        isBatch ? /%(\w+)%/g : /\$\{?(\w+)\}?/g,
        (found, name: string) => variables.get(name.toLowerCase()) ?? found,
      );
  const lines = text.replaceAll(isBatch ? /\^[ \t]*\r?\n/g : /[\\`][ \t]*\r?\n/g, ' ').split(/\r?\n/);
  return lines.flatMap((written): Command[] => {
    if (/^\s*@?(rem\b|::|#|echo\b)/i.test(written)) return [];
    const [, name, value = ''] =
      (isBatch ? /^\s*@?set\s+"?(\w+)=(.*)$/i : /^\s*(?:export\s+|\$)?(\w+) ?= ?(.*)$/).exec(written) ?? [];
    if (name !== undefined)
      return (variables.set(name.toLowerCase(), expand(value).replaceAll(/["']/g, '').trim()), []);
    // A variable's value is one word, whatever is in it.
    const words = wordsOf(written.replaceAll(OWN_FOLDER, (found) => (found.startsWith('%~') ? './' : '.'))).map(expand);
    if (/^@?(cd|pushd)$/i.test(words[0] ?? '') && words.length > 1 && !/[%$]/.test(words.at(-1)!))
      cwd = resolve(words.at(-1)!.startsWith('./') ? dirname(script) : cwd, words.at(-1)!);
    const flags = new Map<string, string[]>();
    let values: string[] = [];
    for (const word of words) {
      const [, flag, inline] = /^--?([a-z]+)(?:=(.*))?$/i.exec(word) ?? [];
      if (flag !== undefined) values = ensure(flags, LONG.get(flag) ?? flag.toLowerCase(), () => []);
      if (/^(\d?>|\||&)/.test(word)) values = [];
      else if (flag === undefined || inline !== undefined) values.push(inline ?? word);
    }
    return flags.has('conf') && flags.has('target') ? [{ script, cwd, flags }] : [];
  });
}
