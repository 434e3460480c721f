import { withinLimit } from '../model/deadline.js';
import { type Diagnostic, diagnosticOf, isError, type Place, placeName } from '../model/diagnostic.js';
import { placeOf } from '../model/draft.js';
import type { Json } from '../model/json.js';
import { groupLinks, type Link, type LinkGroup } from '../model/link.js';
import { type SchemaObject, valuesOfKeyword } from '../model/schema.js';
import { surveyLinks } from '../schema/links.js';
import { checkSeries } from '../schema/series.js';
import { Shape } from '../schema/shape.js';
import { forTarget } from '../schema/targets.js';
import type { Validator } from '../schema/validator.js';
import type { Assembled } from './assemble.js';
import { report } from './findings.js';
import { namesOf, type TableSpec } from './job.js';
import { transformFor } from './hidden-columns.js';
import { ruleFilesAt } from './rule-files.js';
import { recordsFor, withKeysChecked } from './sides.js';
import { applyTransform, runTransform, type Transform } from './transform.js';

export interface Finished extends Assembled {
  links: LinkGroup[];
  /** What each of its outputs' targets gets. None, if it has errors. */
  sides: Map<string, Json>;
}

const hasRules = (schema: SchemaObject | undefined): boolean =>
  (['x-ref', 'x-asset', 'x-unique'] as const).some((keyword) => valuesOfKeyword(schema, keyword).length > 0);

/** Checks what is unique, and finds the links: each record's by the schema and by its own sheet. */
function survey(
  table: Assembled,
  schema: SchemaObject | undefined,
  validator: Validator | undefined,
  diagnostics: Diagnostic[],
): (Link & { place: Place })[] {
  const { data, sheetSchema, schemaOf, targets, locate } = table;
  if (!hasRules(schema) && !hasRules(sheetSchema)) return [];
  const { links, findings } = surveyLinks(data, Shape.of(schema, schemaOf ? undefined : sheetSchema), {
    fits: validator?.fits ?? ((): undefined => undefined),
    ofRecord: schemaOf && ((record) => ({ schema: schemaOf(record), targets: targets?.get(record) })),
  });
  report(diagnostics, findings, table);
  return links.map((link) => ({
    ...link,
    place: { ...table.fallback, cell: undefined, ...placeOf(locate(link.path)) },
  }));
}

/** A table's `transform`, with its names and its time limit. */
export function transformOf(spec: TableSpec): Transform | undefined {
  const { recipe, transform } = spec;
  return transform && ((data) => withinLimit(recipe.limits, 'transformTime', () => transform(data, namesOf(spec))));
}

/** A table before and after its `transform`, in one language. */
export interface Division {
  before: Assembled;
  table: Assembled;
  validator?: Validator;
  transform?: Transform;
  /** In a translation: the source language's version of each part, which decides where that part goes. */
  originals?: ReadonlyMap<Json, Json>;
  /** In a translation: translates what a further run of `transform` returns. */
  afterTransform?: (data: Json) => Json;
}

/** What a target gets of a table. */
export async function divide(division: Division, target: string): Promise<Json> {
  const { before, table, validator, transform, originals, afterTransform = (data: Json): Json => data } = division;
  const { schema, fits } = validator ?? {};
  const hasSheetMarks = Boolean(before.targets?.size) || valuesOfKeyword(before.sheetSchema, 'x-targets').length > 0;
  if (!hasSheetMarks && valuesOfKeyword(schema, 'x-targets').length === 0) return table.data;
  const shape = Shape.of(schema, table.sheetSchema);
  const strip = (data: Json): Json => forTarget(data, shape, target, fits, originals);
  const records = recordsFor(before, target);
  if (!transform) return withKeysChecked(strip(records), table, target);
  if (!hasSheetMarks) return strip(table.data);
  const visible = forTarget(records, Shape.of(before.sheetSchema), target);
  withKeysChecked(visible, before, target);
  const run = async (input: Json): Promise<Json> =>
    strip(
      input === before.data ? table.data : afterTransform((await runTransform(structuredClone(input), transform)).data),
    );
  return transformFor(target, records, visible, run);
}

/** Takes an assembled table through its `transform` and its schema, and divides it among its targets. */
export async function finish(
  before: Assembled,
  spec: TableSpec,
  validator: Validator | undefined,
  diagnostics: Diagnostic[],
): Promise<Finished> {
  const { recipe, outputs } = spec;
  // The validator knows the parts of its own copy of the schema.
  const { schema, fits } = validator ?? {};
  const limited = transformOf(spec);
  const transformed = limited && (await applyTransform(before, limited, recipe.locales !== undefined));
  const table = transformed ?? before;
  const shape = Shape.of(schema, table.sheetSchema);
  const faults = validator?.run(table.data, shape).filter((finding) => !table.isAlreadyReported?.(finding)) ?? [];
  if (valuesOfKeyword(schema, 'x-order').length + valuesOfKeyword(schema, 'x-sum').length > 0) {
    const ranks = new Map<Json, number>(table.tables.flatMap(({ records }) => records).map((record, i) => [record, i]));
    for (const finding of checkSeries(table.data, shape, fits, (record) => ranks.get(record) ?? 0))
      faults.push(finding);
  }
  report(diagnostics, faults, { ...table, ruleFiles: (path) => ruleFilesAt(recipe, path) });

  const links = survey(table, schema, validator, diagnostics);
  if (transformed) {
    // A sheet's links name its own columns, wherever the transform has put their values.
    const checked = new Set(links.map(({ name, place }) => `${name} ${placeName(place)}`));
    const known = new Set(links.map(({ name, value }) => `${name} ${value}`));
    for (const link of survey(before, undefined, undefined, diagnostics))
      if (
        transformed.carries(link) &&
        !(link.place.cell && checked.has(`${link.name} ${placeName(link.place)}`)) &&
        !known.has(`${link.name} ${link.value}`)
      )
        links.push(link);
  }

  const sides = new Map<string, Json>();
  try {
    for (const target of new Set(diagnostics.some(isError) ? [] : outputs.flatMap((output) => output.target ?? [])))
      sides.set(target, await divide({ before, table, validator, transform: limited }, target));
  } catch (thrown) {
    diagnostics.push(diagnosticOf(thrown, table.fallback));
  }
  return { ...table, links: groupLinks(links), sides };
}
