import { extname } from 'node:path';
import type { SheetRef } from '../convert/job.js';
import { type Diagnostic, error } from '../model/diagnostic.js';
import { digest } from '../model/digest.js';
import { ensure } from '../model/json.js';
import { pathKey, placeholdersIn, shownPath } from '../model/paths.js';
import type { OutputSpec, Project, Task } from '../model/project.js';
import { compareText, show } from '../model/text.js';
import type { BookView } from './books.js';
import { type Fill, fillName, fillPath, makeNamesUnique, stemOf } from './naming.js';
import { isSheetGlob, missingSheet, selectSheets } from './sheets.js';

/** One table to be made: the sheets that go into it and the files that come out. */
export interface PlannedTable {
  /** The same from build to build: its first output, or else its task and name. */
  id: string;
  name: string;
  task: Task;
  sources: SheetRef[];
  /** The absolute path of each source, by its name in `sources`. */
  files: Map<string, string>;
  outputs: OutputSpec[];
  /** Of its sheets' contents, and of the same without the workbooks' shared strings. */
  signature: string;
  bareSignature: string;
  weight: number;
  /** Why it cannot be converted. */
  faults: Diagnostic[];
  /** One of its workbooks is being saved. */
  unsettled: boolean;
  /** What it is called if its name is taken. */
  longName: string;
  /** Its claim to its name: a new sheet must not rename a table that the config spells out. */
  claim: number;
}

export interface TaskInputs {
  books: Map<string, BookView>;
  /** Patterns that match nothing. */
  faults: Diagnostic[];
}

export interface Plan {
  tables: PlannedTable[];
  /** Faults that belong to no table. */
  diagnostics: Diagnostic[];
  /** The tasks whose inputs could all be read, so that an output they no longer have is truly gone. */
  complete: Set<Task>;
}

export type GuessSheets = (template: string, book: string) => string[];

export function planTables(project: Project, inputs: ReadonlyMap<Task, TaskInputs>, guess: GuessSheets): Plan {
  const plan: Plan = { tables: [], diagnostics: [], complete: new Set() };
  for (const [index, task] of project.tasks.entries())
    new TaskPlanner(project.root, task, index, guess).addTo(plan, inputs.get(task)!);
  checkOutputs(
    project,
    plan,
    [...inputs.values()].flatMap(({ books }) => [...books.keys()]),
  );
  makeNamesUnique(plan.tables);
  return plan;
}

class TaskPlanner {
  private readonly tables = new Map<string, PlannedTable>();
  private readonly fans: { book: boolean; sheet: boolean };
  private readonly template?: string;
  private readonly strays: Diagnostic[] = [];

  constructor(
    private readonly root: string,
    private readonly task: Task,
    private readonly index: number,
    private readonly guess: GuessSheets,
  ) {
    this.template = task.outputs[0]?.path;
    this.fans = placeholdersIn(this.template ?? task.name ?? '');
  }

  addTo(plan: Plan, { books, faults }: TaskInputs): void {
    const { task, fans } = this;
    const files = [...books.keys()].map((path) => ({ path, file: shownPath(this.root, path).normalize('NFC') }));
    for (const { path, file } of files.toSorted((a, b) => compareText(a.file, b.file)))
      this.addBook(path, file, books.get(path)!);

    const views = [...books.values()];
    const unknown = views.filter(({ sheets }) => !sheets);
    const shared = [...faults];
    if (this.tables.size === 0 && views.length > 0 && unknown.length === 0 && this.strays.length === 0) {
      const names = [...new Set(views.flatMap(({ sheets }) => sheets!.map(({ name }) => name)))];
      const problem = missingSheet(task.sheets?.[0] ?? '*', names);
      shared.push(error(problem.code, problem.message, problem.hint, { file: files[0]!.file }));
    }
    if (this.tables.size === 0 && !fans.book && !fans.sheet)
      this.tableFor({ book: stemOf(task.inputs[0]!), sheet: '' });
    // Without {book}, a workbook whose sheets are not known may belong to any of the task's tables.
    const tables = [...this.tables.values()];
    const isShared = !fans.book && tables.length > 0;
    for (const table of tables) {
      if (isShared) table.faults = [...new Set([...table.faults, ...shared, ...this.strays])];
      table.unsettled ||= isShared && unknown.some(({ unsettled }) => unsettled);
      table.signature = digest(table.signature);
      table.bareSignature = digest(table.bareSignature);
      plan.tables.push(table);
    }
    if (!isShared)
      plan.diagnostics.push(
        ...shared,
        ...this.strays.filter((fault) => !tables.some((table) => table.faults.includes(fault))),
      );
    const isWhole =
      views.every(({ fault, unsettled }) => !fault && !unsettled) && tables.every((table) => table.faults.length === 0);
    if (isWhole && shared.length === 0) plan.complete.add(task);
  }

  private addBook(path: string, file: string, view: BookView): void {
    const { task } = this;
    const book = (
      task.bookRoot === undefined ? stemOf(file) : shownPath(task.bookRoot, path).slice(0, -extname(path).length)
    ).normalize('NFC');
    const fault = view.fault && error(view.fault.code, view.fault.message, view.fault.hint, { file });
    if (fault && !view.sheets) this.strays.push(fault);
    if (!view.sheets && !fault) return;

    const names = view.sheets?.map(({ name }) => name) ?? this.assumeSheets(book);
    const { chosen, missing } =
      view.isText || !view.sheets
        ? { chosen: names.map((sheet) => ({ sheet, children: [] })), missing: [] }
        : selectSheets(task, names);
    const infos = new Map(view.sheets?.map((info) => [info.name, info]));
    const enter = (sheet: string): PlannedTable => {
      const table = this.tableFor({ book, sheet });
      table.files.set(file, path);
      table.unsettled ||= view.unsettled === true;
      if (fault && !table.faults.includes(fault)) table.faults.push(fault);
      return table;
    };
    for (const { sheet, children } of chosen) {
      const table = enter(sheet);
      table.sources.push({ file, sheet, children });
      for (const name of [sheet, ...children]) {
        const { signature = '', bareSignature = signature, weight = 0 } = infos.get(name) ?? {};
        table.signature += signature;
        table.bareSignature += JSON.stringify([file, name, bareSignature]);
        table.weight += weight;
      }
    }
    for (const sheet of missing) {
      const { code, message, hint } = missingSheet(sheet, names);
      const table = enter(sheet);
      if (!fault) table.faults.push(error(code, message, hint, { file }));
    }
  }

  /** The tables of a workbook that has never been read still have outputs on disk, which others may rely on. */
  private assumeSheets(book: string): string[] {
    const { sheets } = this.task;
    if (!this.fans.sheet) return [sheets?.[0] ?? ''];
    if (sheets && !sheets.some(isSheetGlob)) return sheets;
    return this.template === undefined ? [] : this.guess(this.template, book);
  }

  private tableFor(fill: Fill): PlannedTable {
    const { task, fans, root } = this;
    const key = JSON.stringify([fans.book && fill.book, fans.sheet && fill.sheet.normalize('NFC').trim()]);
    return ensure(this.tables, key, () => {
      const outputs = task.outputs.map((output) => ({ ...output, path: fillPath(output.path, fill) }));
      const first = outputs[0] && shownPath(root, outputs[0].path);
      const [onlySheet, secondSheet] = task.sheets ?? [];
      const unwritten =
        onlySheet !== undefined && secondSheet === undefined && !isSheetGlob(onlySheet) ? onlySheet : fill.book;
      const name =
        task.name === undefined ? (first === undefined ? unwritten : stemOf(first)) : fillName(task.name, fill);
      const longName = first ?? `tasks[${this.index}]/${name}`;
      const claim = fans.book || fans.sheet ? 0 : task.name === undefined ? 1 : 2;
      return {
        id: longName,
        name,
        longName,
        claim,
        task,
        outputs,
        sources: [],
        files: new Map(),
        signature: '',
        bareSignature: '',
        weight: 0,
        faults: [],
        unsettled: false,
      };
    });
  }
}

/** Fails the tables that would write over each other or over an input, on any system. */
function checkOutputs(
  { root, dependencies, codegen, file }: Project,
  { tables }: Plan,
  inputs: readonly string[],
): void {
  const reserved = new Set([...inputs, ...dependencies, ...codegen.map(({ path }) => path)].map(pathKey));
  const claims = new Map<string, { table: PlannedTable; path: string }>();
  const origin = ({ sources: [first], name }: PlannedTable): string =>
    first ? `${first.file} › ${first.sheet}` : name;
  for (const [i, table] of tables.entries()) {
    for (const { path } of table.outputs) {
      const shown = shownPath(root, path);
      const other = claims.get(pathKey(path));
      if (!other) claims.set(pathKey(path), { table, path });
      if (reserved.has(pathKey(path))) {
        table.faults.push(
          error(
            'output-conflict',
            `The output ${shown} is also an input or another file of the project`,
            'Write it elsewhere.',
            { file },
          ),
        );
      }
      if (!other) continue;
      const how =
        other.path === path
          ? `would both be written to ${shown}`
          : `would be written to ${shownPath(root, other.path)} and ${shown}, which differ only in case`;
      const [first] = table.sources;
      const fault =
        other.table.task === table.task
          ? error(
              'duplicate-output',
              `${origin(other.table)} and ${origin(table)} ${how}`,
              `Rename ${show(first?.sheet ?? table.name)} or its workbook.`,
              { file: first?.file, sheet: first?.sheet },
            )
          : error(
              'output-conflict',
              `${origin(other.table)} and ${origin(table)}, of two tasks, ${how}`,
              'Give each task outputs of its own.',
              { file },
            );
      for (const party of new Set([table, other.table])) party.faults.push(fault);
      if (table !== other.table) table.id += `#${i}`;
    }
  }
}
