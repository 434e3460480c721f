// Reads some sheets in one way, learns the schema that their exports call for, and checks the result against those.
import { isDeepStrictEqual } from 'node:util';
import { arrange } from '../../convert/arrange.js';
import { shapeOf } from '../../config/outputs.js';
import { type Convention, targetsIn } from '../../model/convention.js';
import { isError, reasonOf } from '../../model/diagnostic.js';
import { idColumnOf } from '../../model/id-column.js';
import { getOwn, type Json, type JsonObject, recordsOf, type Scalar } from '../../model/json.js';
import { type SchemaObject } from '../../model/schema.js';
import { tableSchema } from '../../schema/infer.js';
import { m, type Text } from '../../words/message.js';
import { ascends } from '../../write/shape.js';
import { align } from './align.js';
import { CellTypes } from './cell-types.js';
import { emptiesOf, emptyOption } from './empties.js';
import { type Observation } from './fields.js';
import { layoutOf, recordSchema, type Wanted } from './layout.js';
import { type Attempt, type Reading, type Reproduction, sideOf, type Source } from './model.js';
import { firstError, run, type Run, withoutTypes } from './run.js';
import { addDefaults, addTargets, gapsOf, learnFields } from './schema.js';
import { compareVerdicts, different, type Verdict, verdictOn } from './verdict.js';

export function failure(source: Source, reading: Reading, why: Text): Attempt {
  const outputs = source.exports.map((exported) => ({
    exported,
    verdict: different(why),
    shape: {},
    empties: new Map(),
    targets: [],
  }));
  return { source, reading, outputs, children: [], columns: [], rows: new Map(), diagnostics: [] };
}

/** Tries to reproduce the exports of a table that is written in some convention. */
export async function attemptTable(source: Source, options: Reading & { convention: Convention }): Promise<Attempt> {
  const { convention } = options;
  const layout = layoutOf(source, convention);
  const { key, children, wanted } = layout;
  const names = layout.columns.flatMap((column) => layout.fields.get(column) ?? []);
  const reading: Reading = {
    ...options,
    layout: 'table',
    // `true` suits the most tables, so that they can share a task.
    key: key === undefined || key === (idColumnOf(names) ?? names[0]) ? true : key,
    ...(children.size > 0 && {
      children: Object.fromEntries([...children].map(([name, child]) => [name, child.options])),
    }),
  };
  for (const [name, child] of children) layout.properties.set(name, { type: 'array', items: recordSchema(child) });
  const schemaNow = (): SchemaObject => tableSchema(recordSchema(layout), key !== undefined);

  const typed = await run(source, reading, schemaNow());
  if (!typed.table?.tables.length) return failure(source, reading, firstError(typed) ?? m('init.sheetHasNoHeader'));
  const hasTypes = typed.table.sheetSchema !== undefined;
  const untyped = hasTypes
    ? await run(source, { ...reading, convention: withoutTypes(convention) }, schemaNow())
    : typed;
  const raw = untyped.records.length === typed.records.length ? untyped : typed;
  const alignments = wanted.map(({ records, exported }) =>
    align(typed.records, { records, ids: exported.ids }, key, options.repeatedKeys),
  );
  const observe = (nth: number): Observation[] =>
    alignments[nth]!.flatMap((at, i) =>
      at < 0 ? [] : { raw: raw.records[at], typed: typed.records[at], wanted: wanted[nth]!.records[i] },
    );
  const learnt = learnFields(
    layout,
    wanted.map((_, nth) => observe(nth)),
    typed,
    new CellTypes(convention.separators),
  );
  addTargets(layout, typed);

  const targets = [
    ...new Set([...targetsOf(convention), ...(source.exports.length > 1 ? source.exports.map(sideOf) : [])]),
  ];
  let last = await run(source, reading, schemaNow(), targets);
  const emptiesNow = (): ReturnType<typeof emptiesOf>[] =>
    wanted.map((found, nth) => emptiesOf(gapsOf(last, layout, found, alignments[nth]!)));
  let empties = emptiesNow();
  if (addDefaults(layout, empties)) {
    last = await run(source, reading, schemaNow(), targets);
    empties = emptiesNow();
  }

  const exportedRows = new Set(alignments.flat());
  const [first] = typed.table.tables;
  const rows = new Map(first!.records.map((_, i) => [first!.locate(i, []).row, exportedRows.has(i)]));
  const isImplied =
    (key !== undefined) === (idColumnOf(names) !== undefined) && layout.properties.size + layout.ignored.length === 0;
  return {
    source,
    reading,
    schema: isImplied ? undefined : schemaNow(),
    outputs: wanted
      .flatMap((found, nth) => {
        const own = reproduce(last, found, key, empties[nth]!.allowed, targets);
        const translations = source.split?.files.get(found.exported)?.translations ?? [];
        const others = translations.map(({ item: exported, name: language }) => ({
          ...reproduce(
            { ...last, table: last.translations.get(language) },
            { ...found, exported },
            key,
            own.empties,
            targets,
          ),
          isTranslation: true,
        }));
        // One output writes them all, so they need the same shape and target.
        const shared = own.targets.filter((target) => others.every((other) => other.targets.includes(target)));
        const isAlike = shared.length > 0 && others.every(({ shape }) => isDeepStrictEqual(shape, own.shape));
        return others.length > 0 && isAlike ? [{ ...own, targets: shared }, ...others] : own;
      })
      .map((output) =>
        output.verdict.kind === 'stale' && endsAtGap(rows)
          ? { ...output, verdict: { ...output.verdict, kind: 'different' } }
          : output,
      ),
    children: [...children.values()].map(({ sheet }) => sheet),
    hasIdColumn: idColumnOf(names) !== undefined,
    columns: layout.columns.map((column) => {
      const field = layout.fields.get(column);
      const exports = wanted.filter(({ fields }) => field !== undefined && (fields.includes(field) || field === key));
      return { ...column, exports: exports.map(({ exported }) => exported), schema: learnt.get(field ?? '') };
    }),
    rows,
    diagnostics: last.diagnostics,
  };
}

/** Many exporters stop at the first empty row, so the rows below it may be drafts and not new records. */
function endsAtGap(rows: Attempt['rows']): boolean {
  const all = [...rows];
  const last = all.findLastIndex(([, isExported]) => isExported);
  return last >= 0 && last + 1 < all.length && all[last + 1]![0] > all[last]![0] + 1;
}

/** Tries to reproduce the exports of a sheet of key paths, or of plain rows. */
export async function attemptCells(source: Source, layout: 'keypath' | 'raw'): Promise<Attempt> {
  const found = await run(source, { layout });
  const attempt = failure(source, { layout }, firstError(found) ?? m('init.sheetUnreadable'));
  const { table, diagnostics } = found;
  if (!table || diagnostics.some(isError)) return attempt;
  const outputs = attempt.outputs.map((output) => ({
    ...output,
    targets: [undefined],
    verdict: verdictOn(output.exported, table.data, table.locate),
  }));
  return { ...attempt, outputs, diagnostics };
}

export function targetsOf({ marks = {} }: Convention): string[] {
  return Object.values(marks).flatMap((kind) => Object.values(kind).flatMap((mark) => targetsIn(mark) ?? []));
}

/** Whether some records have another order than their rows. Rows that were added since the export do not count. */
function isReordered(records: readonly JsonObject[], key: string, rows: readonly string[] = []): boolean {
  const places = new Map(rows.map((id, i) => [id, i]));
  return !ascends(records.flatMap((record) => places.get(String(getOwn(record, key) as Scalar)) ?? []));
}

function reproduce(
  last: Run,
  { exported, column, fields, renamed, records: wanted }: Wanted,
  key: string | undefined,
  empties: Reproduction['empties'],
  targets: string[],
): Reproduction {
  const { table, recipe } = last;
  const isAscending = key !== undefined && ascends(wanted.map((record) => getOwn(record, key)));
  const isSorted = isAscending && isReordered(wanted, key, table?.order);
  const shape: Reproduction['shape'] = {
    ...(key !== undefined && !exported.ids && { array: isSorted ? 'sorted' : true }),
    ...(key !== undefined &&
      exported.ids?.length &&
      column === undefined &&
      !renamed &&
      !fields.includes(key) && { omitKey: true }),
    ...(column !== undefined && { column }),
    ...(renamed && { fields: renamed }),
  };
  const fault = firstError(last);
  if (fault !== undefined || !table)
    return { exported, shape, empties, targets: [], verdict: different(fault ?? m('init.sheetUnreadable')) };
  const verdictFor = (target: string | undefined): Verdict => {
    try {
      const { written, records, order } = arrange(
        table,
        { recipe },
        { target, shape: shapeOf({ ...shape, empty: emptyOption(empties) }, {}) },
      );
      const isWhole = recordsOf(records).length === recordsOf(table.data).length;
      const stepOf = (step: string | number): string | number => (shape.array ? order![Number(step)]! : step);
      return verdictOn(exported, written as Json, ([step, ...rest]) =>
        step === undefined || !isWhole ? undefined : table.locate([stepOf(step), ...rest]),
      );
    } catch (thrown) {
      return different(reasonOf(thrown));
    }
  };
  const tried = [undefined, ...targets].map((target) => ({ target, verdict: verdictFor(target) }));
  const { verdict } = tried.toSorted((a, b) => compareVerdicts(a.verdict, b.verdict))[0]!;
  return {
    exported,
    shape,
    isAscending,
    empties,
    verdict,
    targets: tried.flatMap((found) => (compareVerdicts(found.verdict, verdict) === 0 ? [found.target] : [])),
  };
}
