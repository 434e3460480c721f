import { diff, type Pairing } from '../diff/diff.js';
import { type Diagnostic, isError } from '../model/diagnostic.js';
import { digest } from '../model/digest.js';
import type { Locate } from '../model/draft.js';
import { isObject, type Json, recordsOf, sameJson } from '../model/json.js';
import type { Recipe } from '../model/project.js';
import { noDifference } from '../model/report.js';
import type { SchemaObject } from '../model/schema.js';
import { inferSchema, tableSchema } from '../schema/infer.js';
import { asBuffer, decode, encode } from '../write/formats.js';
import { encodeJson } from '../write/json.js';
import { parseNear } from '../write/json-near.js';
import type { Finished } from './finish.js';
import { failedResult, type OutputResult, type TableFacts, type TableResult, type TableSpec } from './job.js';

export interface Converted {
  /** Nothing, if a sheet could not be read or `transform` failed. */
  table?: Finished & Pick<TableFacts, 'sheets'>;
  diagnostics: Diagnostic[];
}

/** Reduces a converted table to what can cross a thread: bytes, changes and facts. */
export function toResult(spec: TableSpec, { table, diagnostics }: Converted, mostChanges: number): TableResult {
  if (!table) return failedResult(diagnostics);
  const { recipe, baseline } = spec;
  const { data, locate, sheets, sides, links, sheetSchema } = table;
  const isValid = !diagnostics.some(isError);
  const outputs = (isValid ? spec.outputs : []).map((output) =>
    output.target === undefined
      ? encodeOutput(data, output, recipe, locate, mostChanges)
      : encodeOutput(sides.get(output.target)!, output, recipe, locateInSide(table, output.target), mostChanges),
  );
  const whole = outputs[spec.outputs.findIndex(({ format, target }) => format === 'json' && target === undefined)];
  const isWhole = ({ target }: { target?: string }): boolean =>
    target === undefined || sameJson(sides.get(target), data);
  const facts: TableFacts = { diagnostics, links, sheets, sheetSchema };
  if (isValid && !spec.outputs.some(isWhole)) facts.isPartial = true;
  if ([...sides.values()].some((side) => recordsOf(side).length < recordsOf(data).length)) facts.hasRowTargets = true;
  if (spec.infer && isValid) {
    const versions = [['', data] as const, ...(spec.transform ? sides : [])];
    facts.inferred = Object.fromEntries(versions.map(([target, version]) => [target, infer(version, recipe)]));
  }
  const difference =
    baseline === undefined
      ? undefined
      : diff(baseline ? decode(baseline, { format: 'json' }) : undefined, data, locate, Infinity, pairingOf(recipe));
  return { facts, outputs, difference, json: whole?.bytes ?? encodeJson(data, 0, false) };
}

function infer(data: Json, { layout }: Recipe): SchemaObject {
  const isKeyed = layout === 'table' && isObject(data) && recordsOf(data).every(isObject);
  return isKeyed ? tableSchema(inferSchema(recordsOf(data)), true) : inferSchema([data]);
}

/** In a list that has lost records to other targets, the others have new indexes. A wrong cell is worse than none. */
function locateInSide({ data, sides, targets, locate }: Finished, target: string): Locate {
  const side = sides.get(target);
  if (!Array.isArray(data) || !Array.isArray(side) || side.length === data.length) return locate;
  const kept = [...data.keys()].filter((i) => targets?.get(data[i]!)?.includes(target) ?? true);
  return ([first, ...rest]) =>
    first === undefined || kept.length !== side.length
      ? undefined
      : locate([kept[Number(first)] ?? data.length, ...rest]);
}

function encodeOutput(
  data: Json,
  output: TableSpec['outputs'][number],
  recipe: Recipe,
  locate: Locate,
  most: number,
): OutputResult {
  const { format, before: old, writtenAs = output } = output;
  const bytes = encode(data, output, recipe);
  const hash = digest(bytes);
  const isRelaid = format === 'bin' && JSON.stringify(writtenAs.luban) !== JSON.stringify(output.luban);
  if (old && asBuffer(old).equals(bytes)) return { bytes, hash, difference: noDifference(), hasNewLayout: isRelaid };
  const near =
    old && format === 'json' && !output.luban && parseNear(asBuffer(old), asBuffer(bytes), data, recipe.indent);
  // Lua cannot tell an empty list from an empty object, so compare what it can tell.
  const [before, after] = [
    near || (old && decode(old, writtenAs)),
    old && format === 'lua' ? decode(bytes, output)! : data,
  ];
  // A shortened list is for the screen, which does not spell out a new file.
  const listed = before !== undefined || most === Infinity ? most : 0;
  const hasNewLayout = isRelaid || (format === 'bin' && old !== undefined && before === undefined);
  return { bytes, hash, hasNewLayout, difference: diff(before, after, locate, listed, pairingOf(recipe)) };
}

function pairingOf({ layout, luban }: Recipe): Pairing {
  const [key, ...more] = luban?.indexes[0] ?? [];
  return { isGrid: layout === 'raw' || luban?.mode === 'one', key: more.length === 0 ? key : undefined };
}
