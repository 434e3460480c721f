import { basename } from 'node:path';
import type { TableView } from '../engine/engine.js';
import { resolveTarget } from '../model/link.js';
import { isError, placeName } from '../model/diagnostic.js';
import type { Daemon } from '../watch/daemon.js';
import { withExcerpts } from './excerpts.js';
import type { History } from './history.js';
import type { LinkList, PageState, TableSummary } from './page-data.js';

const MOST_PROBLEMS = 100;

export function pageState({ engine, report }: Daemon, history: History): PageState {
  const tables = engine.tables;
  const errors = report.diagnostics.filter(isError).length;
  const paths = new Map(tables.map(({ plan }): [string, string[]] => [plan.name, []]));
  for (const { table, path } of report.outputs) paths.get(table)?.push(path);
  const summarize = ({ plan, verdict }: TableView): TableSummary => ({
    name: plan.name,
    status: verdict === 'failed' || verdict === 'held' ? verdict : 'unchanged',
    paths: paths.get(plan.name)!,
    sources: plan.sources.map((source) => placeName(source)),
    targets: plan.outputs.every(({ target }) => target) ? [...new Set(plan.outputs.map(({ target }) => target!))] : [],
    isTable: plan.recipe.layout === 'table' || plan.recipe.layout === 'raw',
  });
  return {
    project: basename(engine.project.root),
    errors,
    warnings: report.diagnostics.length - errors,
    problems: withExcerpts(report.diagnostics.slice(0, MOST_PROBLEMS), tables),
    saves: history.saves,
    tables: tables.map(summarize),
  };
}

/** The links out of a table and into it, as they are in the last good data. */
export function linksOf(name: string, tables: ReadonlyMap<string, TableView>): LinkList[] {
  return [...tables].flatMap(([from, { written }]) =>
    (written?.links ?? []).flatMap((group) => {
      const target = resolveTarget(group, tables);
      const to = target?.table.plan.name;
      return target && (from === name || to === name)
        ? [{ from, to: to!, column: target.column, paths: group.paths, values: group.values }]
        : [];
    }),
  );
}
