// The first step of a build: it finds the tables that have to be converted, and gathers what their conversion needs.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Scanner } from '../front-ends/scanner.js';
import { type Project, runsFunctions } from '../model/project.js';
import type { Plan, PlannedTable } from '../plan/planned.js';
import type { Ledger } from './ledger.js';
import type { EngineOptions } from './options.js';
import type { Order } from './produce/batches.js';
import type { Tables } from './produce/tables.js';

/** A first build waits this long for saves in progress. */
const START_PATIENCE = 10_000;

interface Context {
  project: Project;
  scanner: Scanner;
  producer: Tables;
  ledger: Ledger;
  options: EngineOptions;
}

export interface Work {
  orders: Order[];
  /** The workbooks that were read, by their paths. */
  bytes: Map<string, Uint8Array>;
  /** The ids of the tables that are converted, or whose workbook was saved. */
  touched: Set<string>;
}

/** Plans until the bytes of every stale table's workbooks are at hand, and are the ones that the plan was made from. */
export async function findStale(
  { project, scanner, producer, options }: Context,
  isStarting: boolean,
  busy: ReadonlySet<string>,
): Promise<{ plan: Plan; stale: PlannedTable[] }> {
  const { books } = scanner;
  if (!options.listsTexts) await scanner.includeCatalogs(project);
  for (const deadline = Date.now() + START_PATIENCE; ;) {
    const plan = scanner.plan(project, {
      isStarting,
      busy,
      isLenient: options.isLenient,
      isOutOfPatience: Date.now() > deadline || options.files !== undefined,
    });
    if (isStarting && books.retryIn() < Infinity) {
      await sleep(books.retryIn());
      continue;
    }
    if (options.only) plan.tables = plan.tables.filter(options.only);
    const { tables } = plan;
    for (const table of tables) if (options.baseline?.(table) !== undefined) producer.forget(table.id);
    const stale = producer.stale(project, tables, books.saved.size > 0);
    const unread = stale.flatMap(({ files }) => [...files.values()]).filter((path) => !books.bytes.has(path));
    // A daemon always has the catalogs at hand, as it goes on with the last good version of one that breaks.
    if (options.mode === 'watch' || stale.some(({ translations }) => translations))
      unread.push(...(scanner.catalogs?.open() ?? []));
    for (const path of unread) books.memo.expire(path);
    if (unread.length > 0) continue;
    const isCarriedOver = producer.carryOver(project, stale, books.bytes);
    return { plan, stale: isCarriedOver ? producer.stale(project, stale, true) : stale };
  }
}

/** Marks the stale tables as being converted, and ends the scan. */
export function beginWork(context: Context, plan: Plan, stale: PlannedTable[]): Work {
  const { project, scanner, producer, ledger, options } = context;
  const { books } = scanner;
  producer.begin(stale);
  const saved = plan.tables.filter(({ files }) => [...files.values()].some((path) => books.saved.has(path)));
  const orders = stale.map((table): Order => {
    const { id, name, recipe, sources, task } = table;
    const spec = {
      recipe,
      sources,
      name,
      transform: task.transform,
      previous: runsFunctions(task) ? ledger.entries.get(id)?.artifact.json : undefined,
      needsExactData: project.checks.length > 0,
      infer: project.codegen.length > 0,
      baseline: options.baseline?.(table),
      translations: table.translations,
      listsTexts: options.listsTexts,
    };
    return { table, spec, signature: producer.signatureOf(project, table) };
  });
  const bytes = new Map(books.bytes);
  books.endScan();
  return {
    orders,
    bytes,
    touched: new Set([...stale, ...saved.filter(({ id }) => !producer.isConverting(id))].map(({ id }) => id)),
  };
}
