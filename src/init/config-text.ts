import { isObject } from '../model/json.js';
import { printable, unicodeEscape } from '../model/text.js';
import type { ProgramCall, Proposal } from '../plan/front-end.js';
import { render } from '../words/render.js';
import type { Draft, Ignored } from './draft.js';

const IMPORT = "import { defineConfig } from 'xlsx2json-watch';";
const WIDTH = 120;

/** A string literal that holds any text. */
function quoted(text: string): string {
  return `'${text.replaceAll(/['\\]/g, '\\$&').replaceAll(/[\p{Cc}\u2028\u2029]/gu, unicodeEscape)}'`;
}

/** An identifier, which is written into the source without quotes. */
class Source {
  constructor(readonly text: string) {}
}

/** As many pieces to a line as fit. */
function fill(pieces: readonly string[], margin: string): string {
  const lines: string[] = [];
  for (const piece of pieces) {
    const last = lines.at(-1);
    if (last !== undefined && !`${last}${piece}`.includes('\n') && last.length + piece.length + 2 <= WIDTH)
      lines[lines.length - 1] += ` ${piece},`;
    else lines.push(`${margin}${piece},`);
  }
  return lines.join('\n');
}

/** A value as source code: on one line if it fits, and with `isTall` a line for each member. */
export function literal(value: unknown, margin: string, isTall = false): string {
  if (value instanceof Source) return value.text;
  if (typeof value !== 'object' || value === null) return typeof value === 'string' ? quoted(value) : String(value);
  const inner = `${margin}  `;
  const keyOf = (key: string): string =>
    key === '__proto__' ? `[${quoted(key)}]` : /^[a-z_]\w*$/i.test(key) ? key : quoted(key);
  const pieces = Array.isArray(value)
    ? value.map((item) => literal(item, inner))
    : Object.entries(value).flatMap(([key, member]) =>
        member === undefined ? [] : `${keyOf(key)}: ${literal(member, inner)}`,
      );
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  const line =
    isObject(value) && pieces.length > 0 ? `{ ${pieces.join(', ')} }` : `${open}${pieces.join(', ')}${close}`;
  if (!isTall && !line.includes('\n') && margin.length + line.length + 14 <= WIDTH) return line;
  return `${open}\n${isTall ? pieces.map((piece) => `${inner}${piece},`).join('\n') : fill(pieces, inner)}\n${margin}${close}`;
}

export function ignoreLines(ignore: readonly Ignored[], margin: string): string[] {
  const plain = ignore.flatMap(({ entry, reason }) => (reason === undefined ? quoted(entry) : []));
  const fixable = ignore.flatMap(({ entry, reason }) =>
    reason === undefined ? [] : `${margin}${quoted(entry)}, // Until this is fixed: ${printable(render(reason))}`,
  );
  return [...(plain.length > 0 ? [fill(plain, margin)] : []), ...fixable];
}

export function configText({
  tasks,
  ignore,
  locales,
  indent = 2,
}: Pick<Draft, 'tasks' | 'ignore' | 'locales' | 'indent'>): string {
  const conventions = [...new Set(tasks.flatMap(({ convention }) => convention ?? []))];
  // One at the top would hold for Luban's sheets too.
  const shared = tasks.every(({ layout, convention }) => layout !== 'table' || convention) ? conventions[0] : undefined;
  const isNamed = (convention: object): boolean =>
    convention !== shared && tasks.filter((task) => task.convention === convention).length > 1;
  const nameOf = (convention: object): string => `convention${conventions.indexOf(convention as never) + 1}`;
  const named = conventions
    .filter(isNamed)
    .map((convention) => `const ${nameOf(convention)}: ConventionConfig = ${literal(convention, '', true)};\n\n`);
  const lines = [
    ...(shared
      ? [
          '  // How the tables are written, from row 1 down. A sheet that differs is an error.',
          `  convention: ${literal(shared, '  ', true)},`,
        ]
      : []),
    ...(locales
      ? [
          '  // An output with {lang} in its path is written for each language. A missing translation takes the source text.',
          `  locales: ${literal(locales, '  ')},`,
        ]
      : []),
    '  // Paths are relative to this file. A table is keyed by its id column, and checked by its schema if it has one.',
    '  tasks: [',
    ...tasks.map(({ convention, ...task }) => {
      const own =
        convention === shared || !convention
          ? undefined
          : isNamed(convention)
            ? new Source(nameOf(convention))
            : convention;
      return `    ${literal({ ...task, convention: own }, '    ')},`;
    }),
    '  ],',
    ...(ignore.length > 0
      ? ['  // Only a task that names one of these reads it.', '  ignore: [', ...ignoreLines(ignore, '    '), '  ],']
      : []),
    ...(indent === 2 ? [] : [`  indent: ${indent},`]),
    "  // Types for the game: codegen: [{ language: 'csharp', output: 'Assets/Scripts/GameData.cs' }],",
  ];
  return `${named.length > 0 ? IMPORT.replace('{', '{ type ConventionConfig,') : IMPORT}\n\n${named.join('')}export default defineConfig({\n${lines.join('\n')}\n});\n`;
}

export function legacyConfigText(tasks: readonly object[], source: string): string {
  const known = tasks.map((task) =>
    Object.fromEntries(Object.entries(task).filter(([name]) => /^(input|sheet|range|raw|output)$/.test(name))),
  );
  return `${IMPORT}

// Taken over from ${printable(source)}. A bare list of tasks keeps xlsx-json's output byte for byte.
// For schemas, tables and ISO dates, put the list in an object: defineConfig({ tasks: [...] }).
export default defineConfig(${JSON.stringify(known, null, 2)});
`;
}

const GENERATOR_IMPORTS = `import { execFile } from 'node:child_process';
import { resolve } from 'node:path';
`;

/** No shell is involved, so every argument stays text. */
function generatorsText(generators: readonly ProgramCall[]): string {
  return `  // These commands generate the code that xlsx2json does not. They write no data.
  async afterBuild(report, _paths, { root, typesChanged }) {
    if (!typesChanged && !report.notices.some(({ code }) => code === 'layout-changed')) return;
    const commands = ${literal(generators, '    ', true)};
    for (const { program, args, folder } of commands)
      await new Promise<void>((done, fail) => {
        execFile(program, args, { cwd: resolve(root, folder), maxBuffer: Infinity }, (error, stdout) => {
          if (error && error.code !== 'ENOENT') return fail(new Error(error.message + stdout.slice(-1000)));
          if (error) console.error(\`\${program} was not found, so the generated code may be out of date.\`);
          done();
        });
      });
  },
`;
}

/** A config that has only the section of one front end. */
export function sectionConfigText(name: string, { config, comment, generators = [] }: Proposal): string {
  const [imports, afterBuild] = generators.length > 0 ? [GENERATOR_IMPORTS, generatorsText(generators)] : ['', ''];
  return `${imports}${IMPORT}\n\nexport default defineConfig({\n  // ${comment}\n  ${name}: ${literal(config, '  ', true)},\n${afterBuild}});\n`;
}
