// Builds the type model of a project, for one target or for all.
import type { TableFacts } from '../convert/job.js';
import { targetsOfBook } from '../layout/table/marks.js';
import { idColumnOf } from '../model/id-column.js';
import { ensure } from '../model/json.js';
import { formatPath } from '../model/key-path.js';
import { resolveTarget } from '../model/link.js';
import { fileOf } from '../model/paths.js';
import type { NamedTypes, TableModel, TableOutput, TypeLink, TypeModel } from '../model/type-model.js';
import type { PlannedTable } from '../plan/planned.js';
import { TableLowering, type TableSchemas } from '../schema/lower-table.js';
import { type LoweringOptions, SchemaLowering } from '../schema/lower.js';
import type { TableView } from './table-view.js';

export interface ModelSource {
  plan: PlannedTable;
  /** There are none before its first conversion. */
  facts?: TableFacts;
}

export interface ModelOptions {
  target?: string;
  /**
   * Every table is lowered from its JSON Schemas alone, without its header's facts or its project's definitions. The code
   * that quicktype generates is based on this view, and games depend on its names.
   */
  schemasOnly?: boolean;
  /** Adds "type" to a title without letter case that is also a property's name. In Python the property would hide the type. */
  renamesCaselessTitles?: boolean;
}

/** Whether a target gets a table: by one of its outputs, and from at least one of its workbooks. */
function reaches({ outputs, sources, recipe }: PlannedTable, target: string | undefined): boolean {
  if (target === undefined || outputs.length === 0 || outputs.some((output) => output.target === undefined))
    return true;
  const isAllowed = ({ file }: { file: string }): boolean =>
    targetsOfBook(recipe.convention, file)?.includes(target) ?? true;
  return outputs.some((output) => output.target === target) && (sources.length === 0 || sources.some(isAllowed));
}

/** The schemas of the tables that a target gets. */
export function schemasOfTables(sources: readonly ModelSource[], target: string | undefined): TableSchemas[] {
  return sources
    .filter(({ plan }) => reaches(plan, target))
    .map(({ plan: { name, recipe, task }, facts }) => ({
      name,
      schema: recipe.schema,
      sheetSchema: facts?.sheetSchema,
      targetSchema: facts?.targetSchemas?.[target ?? ''],
      inferred: facts?.inferred?.[target ?? ''] ?? facts?.inferred?.[''],
      isTable: recipe.layout === 'table',
      isTransformed: task.transform !== undefined,
    }));
}

/** A target reads its own outputs, or else those that are for all targets. */
function outputsOf({ outputs }: PlannedTable, target: string | undefined): TableOutput[] {
  const wanted = outputs.some((output) => output.target === target) ? target : undefined;
  return outputs
    .filter((output) => target === undefined || output.target === wanted)
    .map((output) => {
      const { key: _key, ...shape } = output.shape ?? {};
      return {
        path: fileOf(output.path),
        format: output.format,
        ...(output.target !== undefined && { target: output.target }),
        ...(output.language !== undefined && { language: output.language }),
        shape,
        ...(output.isShared && { isShared: true }),
        ...(output.render && { isRendered: true }),
      };
    });
}

/** Links are resolved among all tables, so that a name means the same for every target. */
function linkResolver(sources: readonly ModelSource[], target: string | undefined): LoweringOptions['resolveLink'] {
  const byName = new Map(sources.map((source) => [source.plan.name, source]));
  return (link): TypeLink | undefined => {
    const found = resolveTarget(link, byName);
    if (!found || !reaches(found.table.plan, target)) return undefined;
    const { key, columns = [] } = found.table.facts ?? {};
    const names = columns.map(({ path }) => formatPath(path));
    // A table without a key is linked to by its id column.
    const column = found.column || (key ? undefined : (idColumnOf(names) ?? names[0]));
    const isKey = column === undefined || (key !== undefined && column === formatPath(key));
    return { table: found.table.plan.name, ...(!isKey && { column }), ...(link.isOptional && { isOptional: true }) };
  };
}

function titleRenamer(tables: readonly TableSchemas[]): LoweringOptions['nameOf'] {
  const text = JSON.stringify(tables.map((table) => (table.schema ? { ...table, inferred: undefined } : table)));
  return (title) =>
    title.toUpperCase() === title.toLowerCase() && text.includes(`${JSON.stringify(title)}:`) ? `${title} type` : title;
}

/** The model of some tables, with only the tables, outputs, fields, variants and links that the target gets. */
export function typeModelOf(sources: readonly ModelSource[], options: ModelOptions = {}): TypeModel {
  const { target, schemasOnly, renamesCaselessTitles } = options;
  const reached = sources.filter(({ plan }) => reaches(plan, target));
  const schemas = schemasOfTables(reached, target);
  const types: NamedTypes = { records: {}, enums: {} };
  const lowering = new SchemaLowering(types, {
    target,
    keepsUnionNesting: schemasOnly,
    resolveLink: linkResolver(sources, target),
    nameOf: renamesCaselessTitles ? titleRenamer(schemas) : (title): string => title,
  });
  const started = reached.map(({ plan }, i) =>
    plan.definedTypes && !schemasOnly
      ? plan.definedTypes(target)
      : new TableLowering(schemas[i]!, lowering, types, target),
  );
  const added = new Set<NamedTypes['records']>();
  const tables = reached.map(({ plan, facts }, i): TableModel => {
    const { name, recipe } = plan;
    const own = {
      name,
      hasRows: recipe.layout === 'table' || recipe.layout === 'raw',
      outputs: outputsOf(plan, target),
    };
    const table = started[i]!;
    if (table instanceof TableLowering) return { ...own, ...table.complete(schemasOnly ? undefined : (facts ?? {})) };
    const { records, enums, ...defined } = table;
    // All the tables of a project hand over the same definitions.
    if (!added.has(records)) {
      added.add(records);
      Object.assign(types.records, records);
      Object.assign(types.enums, enums);
    }
    return { ...own, ...defined };
  });
  const targets = [...new Set(tables.flatMap(({ outputs }) => outputs.flatMap((output) => output.target ?? [])))];
  return { ...(target !== undefined && { target }), targets, tables, ...types };
}

const modelsOfBuilds = new WeakMap<readonly TableView[], Map<string | undefined, TypeModel>>();

/** The model of the tables that a build has left. It is made once for each build and target, and must not be changed. */
export function typeModelOfViews(tables: readonly TableView[], target: string | undefined): TypeModel {
  const models = ensure(modelsOfBuilds, tables, () => new Map<string | undefined, TypeModel>());
  return ensure(models, target, () =>
    typeModelOf(
      tables.map(({ plan, written, newest }) => ({ plan, facts: written ?? newest?.facts })),
      { target },
    ),
  );
}
