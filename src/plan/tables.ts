import { type Diagnostic, error } from '../model/diagnostic.js';
import { digest } from '../model/digest.js';
import { ensure } from '../model/json.js';
import { memberOf, pathKey, shownPath } from '../model/paths.js';
import { type Fill, fillPlaceholders, PLACEHOLDER, placeholdersIn } from '../model/placeholders.js';
import { type OutputSpec, type Project, type Task, templateOf } from '../model/project.js';
import { compareText, fold } from '../model/text.js';
import type { BookView } from './books.js';
import type { Match } from './inputs.js';
import { fillName, fillOutput, fillPath, nameOfOutput, stemOf } from './naming.js';
import type { Exclusions } from '../files/patterns.js';
import type { Plan, PlannedTable } from './planned.js';
import { isSheetGlob, missingSheet, selectSheets } from './sheets.js';

export interface TaskInputs {
  books: Map<string, BookView & Match>;
  /** Patterns that match nothing. */
  faults: Diagnostic[];
}

/**
 * Adds the tasks' tables to a plan. The function that it returns adds those of which only output files are left, unless
 * their paths are `reserved`. `onDisk` lists the files that an output path with placeholders has.
 */
export function addTaskTables(
  plan: Plan,
  project: Project,
  inputs: ReadonlyMap<Task, TaskInputs>,
  ignored: Exclusions,
  onDisk: (output: OutputSpec) => Fill[],
): (reserved: Set<string>) => void {
  const planners = project.tasks.map((task, index) => new TaskPlanner(project.root, task, index, ignored));
  for (const planner of planners) planner.addTo(plan, inputs.get(planner.task)!);
  return (reserved) => {
    for (const table of planners.flatMap((planner) => planner.leftBehind(onDisk))) {
      const keys = table.outputs.map(({ path }) => pathKey(path));
      if (!keys.some((key) => reserved.has(key))) plan.tables.push(table);
      for (const key of keys) reserved.add(key);
    }
  };
}

class TaskPlanner {
  private readonly tables = new Map<string, PlannedTable>();
  private readonly fans: Record<keyof Fill, boolean>;
  private readonly fansOut: boolean;
  /** The placeholders whose values tell its tables apart. */
  private readonly placeholders: string[];
  private readonly strays: Diagnostic[] = [];
  private firstFault?: Diagnostic;

  constructor(
    private readonly root: string,
    readonly task: Task,
    private readonly index: number,
    private readonly ignored: Exclusions,
  ) {
    const templates = task.outputs.length > 0 ? task.outputs.map(templateOf).join() : (task.name ?? '');
    this.placeholders = templates.match(PLACEHOLDER) ?? [];
    this.fans = placeholdersIn(templates);
    this.fansOut = Object.values(this.fans).includes(true);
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
    if (this.tables.size === 0 && !this.fansOut)
      this.tableFor({ folder: '', book: stemOf(task.inputs[0]!), sheet: '' });
    // Without {book}, a workbook whose sheets are not known may belong to any of the task's tables.
    const tables = [...this.tables.values()];
    const isShared = !fans.book && tables.length > 0;
    for (const table of tables) {
      if (isShared) table.faults = [...new Set([...table.faults, ...shared, ...this.strays])];
      table.unsettled ||= isShared && unknown.some(({ unsettled }) => unsettled);
      table.contents = { cells: digest(table.contents.cells), strings: digest(table.contents.strings) };
      plan.tables.push(table);
    }
    if (!isShared)
      plan.diagnostics.push(
        ...shared,
        ...this.strays.filter((fault) => !tables.some((table) => table.faults.includes(fault))),
      );
    this.firstFault = shared[0] ?? this.strays[0] ?? tables.find((table) => table.faults.length > 0)?.faults[0];
    if (!this.firstFault && views.every(({ fault, unsettled }) => !fault && !unsettled)) plan.complete.add(task);
  }

  /**
   * While a task has a fault, it is not known which tables it has, and none of its outputs is removed.
   * Those on disk stand in as failed tables, so that their links still hold.
   */
  leftBehind(onDisk: (output: OutputSpec) => Fill[]): PlannedTable[] {
    const { firstFault } = this;
    const [output] = this.task.outputs;
    if (!firstFault || !output || !this.fansOut) return [];
    return onDisk(output).map((fill) => ({ ...this.tableFor(fill), faults: [firstFault] }));
  }

  private addBook(path: string, file: string, view: BookView & Match): void {
    const { task } = this;
    const book = stemOf(file);
    const fault = view.fault && error(view.fault.code, view.fault.message, view.fault.hint, { file });
    if (fault && !view.sheets) this.strays.push(fault);
    if (!view.sheets && !fault) return;

    const names = view.sheets?.map(({ name }) => name) ?? this.assumeSheets();
    const { chosen, missing } =
      view.isText || !view.sheets
        ? { chosen: names.map((sheet) => ({ sheet, children: [], isNamed: true })), missing: [] }
        : selectSheets(task, view.sheets, (sheet) => this.ignored.hasSheet(file, sheet));
    const infos = new Map(view.sheets?.map((info) => [info.name, info]));
    const enter = (sheet: string): PlannedTable => {
      const table = this.tableFor({ folder: view.folder, book, sheet });
      table.files.set(file, path);
      table.copy = table.files.size === 1 || table.copy ? view.copy : undefined;
      table.unsettled ||= view.unsettled === true;
      if (fault && !table.faults.includes(fault)) table.faults.push(fault);
      return table;
    };
    for (const { sheet, children, isNamed } of chosen) {
      const table = enter(sheet);
      table.sources.push({ file, sheet, children, isNamed, isText: view.isText });
      for (const child of fault ? [] : (task.recipe.children ?? [])) {
        if (children.some((name) => fold(name) === fold(child.sheet))) continue;
        const { code, message, hint } = missingSheet(child.sheet, names);
        table.faults.push(error(code, message, hint, { file }));
      }
      for (const name of [sheet, ...children]) {
        const { signature = '', bareSignature = signature, weight = 0 } = infos.get(name) ?? {};
        table.contents.strings += signature;
        table.contents.cells += JSON.stringify([file, name, isNamed, bareSignature]);
        table.weight += weight;
      }
    }
    for (const sheet of missing) {
      const { code, message, hint } = missingSheet(sheet, names);
      const table = enter(sheet);
      if (!fault) table.faults.push(error(code, message, hint, { file }));
    }
  }

  /** For a workbook that has never been read. */
  private assumeSheets(): string[] {
    const { sheets = [] } = this.task;
    return this.fans.sheet ? sheets.filter((sheet) => !isSheetGlob(sheet)) : [sheets[0] ?? ''];
  }

  private tableFor(fill: Fill): PlannedTable {
    const { task, root } = this;
    const key = JSON.stringify(this.placeholders.map((placeholder) => fillPlaceholders(placeholder, fill)));
    return ensure(this.tables, key, () => {
      const outputs = task.outputs.map((output) => ({
        ...fillOutput(output, fill),
        ...(this.fansOut && { template: output.path }),
      }));
      const first = outputs[0] && shownPath(root, outputs[0].path);
      const member = outputs[0] && memberOf(outputs[0].path);
      const [onlySheet, secondSheet] = task.sheets ?? [];
      const unwritten =
        onlySheet !== undefined && secondSheet === undefined && !isSheetGlob(onlySheet) ? onlySheet : fill.book;
      const name =
        task.name === undefined
          ? (member ?? (outputs[0] && nameOfOutput(outputs[0])) ?? unwritten)
          : fillName(task.name, fill);
      return {
        id: member === undefined ? (first ?? `tasks[${this.index}]/${name}`) : `${first}#${member}`,
        name,
        task,
        fill,
        recipe: task.schemas?.recipes.get(pathKey(fillPath(task.schemas.template, fill))) ?? task.recipe,
        outputs,
        sources: [],
        files: new Map(),
        contents: { cells: '', strings: '' },
        weight: 0,
        faults: [],
        unsettled: false,
      };
    });
  }
}
