import type { Remembered } from '../files/file-memo.js';
import { DISK, type FileSystem } from '../files/file-system.js';
import { Folders } from '../files/folders.js';
import type { Diagnostic } from '../model/diagnostic.js';
import { ensure } from '../model/json.js';
import { catalogsOf } from '../model/locales.js';
import { pathKey } from '../model/paths.js';
import { derivedPathsOf, type Project, recipesOf } from '../model/project.js';
import { valuesOfKeyword } from '../model/schema.js';
import { type Book, Books, type BookView, type Survey } from '../plan/books.js';
import type { Catalogs } from '../plan/catalogs.js';
import type { Scan } from '../plan/front-end.js';
import { Inputs } from '../plan/inputs.js';
import { makeNamesUnique } from '../plan/naming.js';
import { checkOutputs } from '../plan/output-clashes.js';
import type { Plan } from '../plan/planned.js';
import { FRONT_ENDS } from './registry.js';

/** Asks each front end which tables there are. It reads only the folders and workbooks that have changed. */
export class Scanner {
  readonly folders: Folders;
  readonly books: Books;
  /** Without these, a plan has no translations. */
  catalogs?: Catalogs;
  private readonly inputs: Inputs;
  private readonly planners = FRONT_ENDS.map((frontEnd) => frontEnd.createPlanner());

  constructor(
    { root, limits }: Project,
    remembered: Iterable<[string, Remembered<Book>]> = [],
    private readonly files: FileSystem = DISK,
  ) {
    this.folders = new Folders(files);
    this.books = new Books(limits, remembered, files);
    this.inputs = new Inputs(root, this.folders);
  }

  /** Makes the plans that follow read the translators' catalogs. A project that has none does not load the code for that. */
  async includeCatalogs({ locales }: Project): Promise<void> {
    if (locales?.catalog !== undefined)
      this.catalogs ??= new (await import('../plan/catalogs.js')).Catalogs(this.files);
  }

  plan(project: Project, survey: Survey): Plan {
    const views = new Map<string, BookView>();
    const scan: Scan = {
      project,
      survey,
      folders: this.folders,
      books: this.books,
      inputs: this.inputs,
      ignored: this.inputs.ignored(project.ignore),
      look: (path, isWorkbook = true) => ensure(views, path, () => this.books.look(path, survey, isWorkbook)),
      wasLookedAt: (path) => views.has(path),
    };
    const plan: Plan = { tables: [], code: [], diagnostics: [], complete: new Set() };
    const parts = this.planners.map((planner) => planner.addTables(plan, scan));

    const inputs = [...parts.flatMap((part) => part.inputs), ...catalogsOf(project.locales).map(({ path }) => path)];
    const reserved = new Set([...inputs, ...project.dependencies, ...derivedPathsOf(project)].map(pathKey));
    checkOutputs(project, plan.tables, reserved);
    for (const { path } of plan.tables.flatMap(({ outputs }) => outputs)) reserved.add(pathKey(path));
    for (const { finish } of parts) finish?.(reserved);
    makeNamesUnique(plan.tables, () =>
      project.tasks.flatMap(recipesOf).flatMap(({ schema }) => valuesOfKeyword(schema, 'x-ref')),
    );
    this.catalogs?.addTo(plan, scan);
    this.books.waitOnlyFor(new Set(views.keys()));
    return survey.isLenient ? withoutMissing(plan) : plan;
  }
}

function withoutMissing(plan: Plan): Plan {
  const counts = ({ code }: Diagnostic): boolean => code !== 'missing-sheet';
  const tables = plan.tables.map((table) => ({ ...table, faults: table.faults.filter(counts) }));
  return {
    ...plan,
    tables: tables.filter(({ sources, faults }) => sources.length + faults.length > 0),
    diagnostics: plan.diagnostics.filter(counts),
  };
}
