import { existsSync } from 'node:fs';
import { Inputs } from '../plan/inputs.js';
import { fillPath } from '../plan/naming.js';
import type { PlannedTable } from '../plan/planned.js';
import { Scanner } from '../front-ends/scanner.js';
import { isError } from '../model/diagnostic.js';
import { fileOf, pathKey, shownPath } from '../model/paths.js';
import type { Project } from '../model/project.js';
import type { SchemaObject } from '../model/schema.js';
import { ignoreLines, literal } from './config-text.js';
import { type Draft, entryOf, type Ignored, type Settled } from './draft.js';
import type { Learnt } from './learn.js';
import { starterOf } from './starter-schema.js';
import type { Survey, Surveyed } from './survey.js';
import { tryOut } from './trial.js';

export interface Existing extends Settled {
  /** New sheets that a glob has taken up, and that are not written as its others are. */
  strays: Ignored[];
  /** For the new tables that a glob has taken up. */
  schemas: Map<string, SchemaObject>;
}

/** What a config does with the sheets that there are now. A table is new as long as it has no output. */
export async function examine(project: Project, { books }: Survey, learnt: Learnt): Promise<Existing> {
  const { root, tasks } = project;
  const scanner = new Scanner(project);
  const { tables } = scanner.plan(project, { isStarting: true, isOutOfPatience: true, busy: new Set() });
  const inputs = new Inputs(root, scanner.folders);
  const ignored = inputs.ignored(project.ignore);
  const matched = tasks.flatMap((task) =>
    task.inputs.flatMap((input) => (input.startsWith('!') ? [] : inputs.expand(input).files)),
  );
  const files = new Set(matched.map((path) => shownPath(root, path).normalize('NFC')));
  const sheets = new Map(books.flatMap((book) => book.sheets.map((sheet) => [`${book.file}/${sheet.name}`, sheet])));
  const sheetsOf = ({ sources }: PlannedTable): Surveyed[] =>
    sources.flatMap(({ file, sheet }) => sheets.get(`${file}/${sheet}`) ?? []);
  const read = new Set(tables.flatMap(sheetsOf));
  const existing: Existing = {
    files: [...files, ...books.map(({ file }) => file).filter((file) => ignored.hasFile(file))],
    has: (sheet) =>
      read.has(sheet) ||
      ignored.hasFile(sheet.book.file) ||
      ignored.hasSheet(sheet.book.file, sheet.name) ||
      (files.has(sheet.book.file) && !tables.some((table) => table.files.has(sheet.book.file))),
    outputs: new Set(tables.flatMap(({ outputs }) => outputs.map(({ path }) => pathKey(path)))),
    strays: [],
    schemas: new Map(),
  };

  for (const table of tables) {
    const { recipe, task, outputs, sources } = table;
    const { layout, convention } = recipe;
    if (layout !== 'table' || !convention || outputs.some(({ path }) => existsSync(fileOf(path)))) continue;
    const trials = await Promise.all(sheetsOf(table).map((sheet) => tryOut(sheet, { layout, convention })));
    const isStray = ({ sheet, diagnostics }: (typeof trials)[number]): boolean => {
      const own = learnt.trials.get(sheet)?.format.convention;
      const isNamed = sources.some((source) => source.sheet === sheet.name && source.isNamed);
      return !isNamed && diagnostics.some((found) => isError(found) && (found.code === 'convention-mismatch' || !own));
    };
    for (const { sheet } of trials.filter(isStray)) {
      read.delete(sheet);
      existing.strays.push({ entry: entryOf(sheet), reason: learnt.obstacles.get(sheet) });
    }
    const kept = trials.filter((trial) => !isStray(trial));
    const { schema } =
      task.schemas && !recipe.schema && recipe.key === true && kept.length > 0 ? starterOf(kept, table.name) : {};
    if (schema) existing.schemas.set(shownPath(root, fillPath(task.schemas!.template, table.fill)), schema);
  }
  return existing;
}

/** Where a list that a config writes out starts: just after its bracket. Comments are passed over. */
function startOfList(text: string, name: string): number | undefined {
  const pattern = new RegExp(
    `//.*|/\\*[^]*?\\*/|(["']?\\b${name}["']?\\s*:\\s*\\[)|"(?:[^"\\\\\\n]|\\\\.)*"|'(?:[^'\\\\\\n]|\\\\.)*'`,
    'g',
  );
  const found = [...text.matchAll(pattern)].find((match) => match[1] !== undefined);
  return found && found.index + found[0].length;
}

export const canBeAddedTo = (file: string, text: string): boolean =>
  /\.([cm]?[jt]s|json)$/.test(file) && file !== 'package.json' && startOfList(text, 'tasks') !== undefined;

/** A config's text with more tasks and entries in its lists, and all else as it was. */
export function withAdditions(
  text: string,
  { tasks, ignore }: Pick<Draft, 'tasks' | 'ignore'>,
  isJson: boolean,
): string {
  const lineEnd = text.includes('\r\n') ? '\r\n' : '\n';
  const insert = (into: string, at: number, lines: readonly string[]): string => {
    const added = `\n${lines.join('\n')}`;
    const isEmpty = /^\s*\]/.test(into.slice(at));
    const end = /^\s*\n/.test(into.slice(at)) ? '' : '\n';
    return (
      into.slice(0, at) +
      ((isJson && isEmpty ? added.replace(/,$/, '') : added) + end).replaceAll('\n', lineEnd) +
      into.slice(at)
    );
  };
  const asLines = (items: readonly unknown[]): string[] =>
    items.map((item) => `    ${isJson ? JSON.stringify(item) : literal(item, '    ')},`);
  let result = text;
  if (ignore.length > 0 && startOfList(result, 'ignore') === undefined) {
    const at = result.slice(0, startOfList(result, 'tasks')).search(/["']?tasks["']?\s*:\s*\[$/);
    result = `${result.slice(0, at)}${isJson ? '"ignore"' : 'ignore'}: [${lineEnd}  ],${lineEnd}  ${result.slice(at)}`;
  }
  if (ignore.length > 0)
    result = insert(
      result,
      startOfList(result, 'ignore')!,
      isJson ? asLines(ignore.map(({ entry }) => entry)) : ignoreLines(ignore, '    '),
    );
  return tasks.length > 0 ? insert(result, startOfList(result, 'tasks')!, asLines(tasks)) : result;
}
