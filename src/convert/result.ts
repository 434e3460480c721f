import { targetsOfBook } from '../layout/table/marks.js';
import { type Diagnostic, isError, isNotice, placeName } from '../model/diagnostic.js';
import { isObject, type Json, recordsOf, sameJson } from '../model/json.js';
import type { OutputSpec, Recipe } from '../model/project.js';
import type { SchemaObject } from '../model/schema.js';
import { inferSchema, tableSchema } from '../schema/infer.js';
import { type Codec, decode, holdsRecords } from '../write/formats.js';
import { encodeJson, isEncodingOf } from '../write/json.js';
import { type OutputVersions, warnOfClearedMarks } from './cleared-marks.js';
import { compareRecords } from './compare-output.js';
import { encodeOutput } from './encode-output.js';
import type { Finished } from './finish.js';
import { headerFactsOf } from './header-facts.js';
import { failedResult, type OutputResult, type TableFacts, type TableResult, type TableSpec } from './job.js';
import type { Translated } from './languages/translate.js';
import { placesOf } from './record-places.js';
import { identityOf } from '../words/message.js';

export interface Converted {
  /** Nothing, if a sheet could not be read or `transform` failed. */
  table?: Finished & Pick<TableFacts, 'sheets'>;
  /** For a table that is written in several languages, if it has no errors in the source language. */
  translated?: Translated;
  diagnostics: Diagnostic[];
}

/** Reduces a converted table to what can cross a thread: bytes, changes and facts. */
export async function toResult(
  spec: TableSpec,
  { table, translated, diagnostics }: Converted,
  mostChanges: number,
  codec: Codec,
): Promise<TableResult> {
  if (!table) return failedResult(diagnostics);
  const { recipe, baseline } = spec;
  if (spec.listsPlaces)
    return { ...failedResult([]), json: encodeJson(table.data, 0, false), places: placesOf(table, recipe) };
  const { data, locate, sheets, sides, links, sheetSchema } = table;
  const made: OutputResult[] = [];
  const compared: OutputVersions[] = [];
  const glyphs: NonNullable<TableFacts['glyphs']> = {};
  for (const output of diagnostics.some(isError) ? [] : spec.outputs) {
    const { language, target } = output;
    const own = output.isTranslation ? await translated!.inLanguage(language!) : table;
    if (language !== undefined && recipe.locales?.listsGlyphs) {
      const found = translated!.glyphsOf(language, target === undefined ? own.data : own.sides.get(target)!);
      glyphs[language] = { ...glyphs[language], [target ?? '']: found };
    }
    const { findings = [], versions, ...result } = await encodeOutput(own, spec, output, mostChanges, codec);
    made.push(result);
    // What the old data shows about the header is found in the source language's file.
    if (output.isTranslation) continue;
    addFindings(diagnostics, findings, recipe);
    if (versions) compared.push(versions);
  }
  addFindings(diagnostics, warnOfClearedMarks(table.tables, compared), recipe);
  const isValid = !diagnostics.some(isError);
  const outputs = isValid ? made : [];
  const isPlain = ({ format, target, shape }: OutputSpec): boolean =>
    format === 'json' && target === undefined && !shape;
  const whole = outputs[spec.outputs.findIndex(isPlain)] ?? outputs.find(({ bytes }) => isEncodingOf(bytes, data));
  const json = whole?.bytes ?? encodeJson(data, 0, false);
  const isWhole = (output: OutputSpec): boolean =>
    holdsRecords(output) && (output.target === undefined || sameJson(sides.get(output.target), data));
  const facts: TableFacts = {
    diagnostics,
    links,
    sheets,
    sheetSchema,
    ...targetSchemasOf(table, recipe),
    ...headerFactsOf(table.tables, spec.infer === true),
    ...(translated && { coverage: translated.coverage, translatedFields: translated.fields }),
    ...(translated?.columnTexts && { columnTexts: translated.columnTexts }),
    ...(recipe.locales?.listsGlyphs && { glyphs }),
  };
  if (isValid && spec.needsExactData) {
    const written = outputs.map(({ bytes, shape }, i) => ({ ...spec.outputs[i]!, shape, bytes }));
    const exact = findExactOutput(written.filter(isWhole), json, codec);
    if (exact) facts.exactOutput = written.indexOf(exact);
    else facts.isPartial = true;
  } else if (isValid && !spec.outputs.some(isWhole)) facts.isPartial = true;
  if ([...sides.values()].some((side) => recordsOf(side).length < recordsOf(data).length)) facts.hasRowTargets = true;
  // With a schema, the data is needed only for a sheet's columns that the schema does not name.
  if (spec.infer && isValid && (!recipe.schema || table.tables.length > 0)) {
    const versions = [['', data] as const, ...[...sides].filter(([, side]) => side !== data)];
    facts.inferred = Object.fromEntries(versions.map(([target, version]) => [target, infer(version, recipe)]));
  }
  const difference =
    baseline === undefined
      ? undefined
      : compareRecords(table, spec, {
          before: baseline ? decode(baseline, { format: 'json' }) : undefined,
          after: data,
          locate,
          most: Infinity,
        }).difference;
  return { facts, outputs, difference, json, ...(isValid && translated?.texts && { texts: translated.texts }) };
}

/** The output that reads back as just the data in `json`, down to empty lists and the order of keys. */
function findExactOutput<Output extends OutputSpec & { bytes: Uint8Array }>(
  outputs: readonly Output[],
  json: Uint8Array,
  codec: Codec,
): Output | undefined {
  const plain = outputs.find(({ format, shape, frontEnd }) => format === 'json' && !shape && !frontEnd);
  if (plain || outputs.length === 0) return plain;
  const wanted = JSON.stringify(decode(json, { format: 'json' }));
  return outputs.find((output) => JSON.stringify(decode(output.bytes, output, codec)) === wanted);
}

/** The sheets' types without those of the workbooks that are kept from a target. */
function targetSchemasOf(
  { tables, sides, sheetSchema }: Finished,
  { convention }: Recipe,
): Pick<TableFacts, 'targetSchemas'> {
  const entries = [...sides.keys()].flatMap((target): [string, SchemaObject][] => {
    const reached = tables.filter(({ source }) => targetsOfBook(convention, source.file)?.includes(target) ?? true);
    if (!sheetSchema || reached.length === tables.length) return [];
    const anyOf = reached.flatMap(({ schema }) => (schema ? [schema] : []));
    return [[target, tableSchema(anyOf.length > 1 ? { anyOf } : (anyOf[0] ?? {}), sheetSchema.type === 'object')]];
  });
  return entries.length > 0 ? { targetSchemas: Object.fromEntries(entries) } : {};
}

function infer(data: Json, { layout }: Recipe): SchemaObject {
  const isKeyed = layout === 'table' && isObject(data) && recordsOf(data).every(isObject);
  return isKeyed ? tableSchema(inferSchema(recordsOf(data)), true) : inferSchema([data]);
}

/** A header gets one warning, whichever outputs show its change. This one says more than that a column has no header. */
function addFindings(diagnostics: Diagnostic[], findings: readonly Diagnostic[], { convention }: Recipe): void {
  const columnOf = ({ file, sheet, cell }: Diagnostic): string =>
    placeName({ file, sheet, cell: cell?.replace(convention?.vertical ? /\D+/ : /\d+/, '') });
  for (const found of findings) {
    const isAtPlace = (other: Diagnostic): boolean => placeName(other) === placeName(found);
    const isKnown = (other: Diagnostic): boolean =>
      other.code === found.code
        ? identityOf(other.message) === identityOf(found.message)
        : other.code === 'unknown-property' && !isNotice(other);
    if (!isError(found) && diagnostics.some((other) => isAtPlace(other) && isKnown(other))) continue;
    const vaguer = diagnostics.findIndex(
      (other) => other.code === 'data-without-header' && columnOf(other) === columnOf(found),
    );
    if (vaguer < 0) diagnostics.push(found);
    else diagnostics[vaguer] = found;
  }
}
