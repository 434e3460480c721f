import { basename } from 'node:path';
import type { TableView } from '../engine/engine.js';
import { resolveTarget } from '../model/link.js';
import { isError, placeName } from '../model/diagnostic.js';
import type { Entry } from '../report/problems.js';
import type { Daemon } from '../watch/daemon.js';
import { withExcerpts } from './excerpts.js';
import type { History } from './history.js';
import { isUrgent, type LinkList, type PageState, type Problem, type TableSummary } from './page-data.js';
import { targetsOf } from './records.js';

const MAX_ENTRIES = 30;
/** Each excerpt needs a sheet to be read. */
const MAX_EXCERPTS = 12;

export function pageState({ engine, report }: Daemon, history: History): PageState {
  const tables = engine.tables;
  const models = engine.typeModel().tables;
  const errors = report.diagnostics.filter(isError).length;
  const paths = new Map(tables.map(({ plan }): [string, string[]] => [plan.name, []]));
  for (const { table, path } of report.outputs) paths.get(table)?.push(path);
  const folders = tables.map(({ plan }) => (plan.sources[0]?.file ?? '').split('/').slice(0, -1));
  const shared =
    (folders[0] ?? []).findLastIndex((_, at, first) =>
      folders.every((steps) => steps.slice(0, at + 1).join() === first.slice(0, at + 1).join()),
    ) + 1;
  const summarize = ({ plan, verdict }: TableView, i: number): TableSummary => ({
    name: plan.name,
    status: verdict === 'failed' || verdict === 'held' ? verdict : 'unchanged',
    paths: paths.get(plan.name)!,
    sources: plan.sources.map((source) => placeName(source)),
    targets: targetsOf(models[i]!),
    isTable: models[i]!.hasRows,
    folder: folders[i]!.slice(shared).join('/'),
  });
  const { fresh, older } = history.problems;
  const pictured = [...fresh, ...older.flatMap(({ entries }) => entries)].slice(0, MAX_EXCERPTS);
  const excerpts = withExcerpts(
    pictured.map(({ first }) => first),
    tables,
  );
  const withPictures = (entries: readonly Entry[]): Problem[] =>
    entries.slice(0, MAX_ENTRIES).map((entry) => ({ ...entry, excerpt: excerpts[pictured.indexOf(entry)]?.excerpt }));
  return {
    project: basename(engine.project.root),
    errors,
    warnings: report.diagnostics.length - errors,
    fresh: withPictures(fresh),
    older: older.map(({ table, entries }) => ({ table, entries: withPictures(entries) })),
    // The game may misread a file whose layout has changed, so that notice is never the one that is cut off.
    notices: history.notices.toSorted((a, b) => Number(isUrgent(b)) - Number(isUrgent(a))).slice(0, MAX_ENTRIES),
    saves: history.saves,
    tables: tables.map(summarize),
    locales: report.locales,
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
