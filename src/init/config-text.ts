import { isObject } from '../model/json.js';
import { count, printable, unicodeEscape } from '../model/text.js';
import type { Candidate } from './discover.js';

const IMPORT = "import { defineConfig } from 'xlsx2json-watch';";

/** A string literal that holds any text. */
function literal(text: string): string {
  return `'${text.replaceAll(/['\\]/g, '\\$&').replaceAll(/[\p{Cc}\u2028\u2029]/gu, unicodeEscape)}'`;
}

export function describeGuess({ layout, key, data, dataRow }: Candidate): string {
  if (layout !== 'table') return 'key paths: a key, then its value';
  const size = data === undefined ? 'a table' : `a table of ${count(Object.keys(data as object).length, 'record')}`;
  const keying = key === undefined ? (isObject(data) ? 'keyed by its #id column' : 'as a list') : `keyed by ${key}`;
  return `${size}, ${keying}${dataRow ? `, from row ${dataRow} on` : ''}`;
}

export interface PlannedTask {
  candidate: Candidate;
  schema?: string;
  output: string;
}

function taskLines({ candidate, schema, output }: PlannedTask): string[] {
  const { file, sheet, layout, key, dataRow, encoding, obstacle } = candidate;
  // A leading ! would make the path an exclusion.
  const options = { input: file.replace(/^!/, './!'), sheet, layout, key, dataRow, encoding, schema, output };
  const members = Object.entries(options).flatMap(([name, value]) =>
    value === undefined ? [] : `  ${name}: ${typeof value === 'string' ? literal(value) : value},`,
  );
  const lines = ['{', ...members, '},'];
  const guess = describeGuess(candidate);
  if (obstacle === undefined) return [`// ${printable(guess[0]!.toUpperCase() + guess.slice(1))}.`, ...lines];
  return [`// Switched off until this is mended: ${printable(obstacle)}`, ...lines.map((line) => `// ${line}`)];
}

export function configText(tasks: readonly PlannedTask[]): string {
  return `${IMPORT}

// Paths are relative to this file. Each task turns a sheet into a file; its schema types and checks the cells.
export default defineConfig({
  tasks: [
${tasks
  .flatMap(taskLines)
  .map((line) => `    ${line}`)
  .join('\n')}
  ],

  // Types for the game, made from the schemas:
  // codegen: [
  //   { language: 'typescript', output: 'src/game-data.ts' },
  //   { language: 'csharp', output: 'Assets/Scripts/GameData.cs', namespace: 'GameData' },
  // ],
});
`;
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
