import { diff } from '../diff/diff.js';
import { isError } from '../model/diagnostic.js';
import { digest } from '../model/digest.js';
import { type Locate, placeOf } from '../model/draft.js';
import { ensure, isObject, type Json, recordsOf } from '../model/json.js';
import { formatPath } from '../model/key-path.js';
import type { OutputSpec, Recipe } from '../model/project.js';
import { noDifference } from '../model/report.js';
import { inferSchema, tableSchema } from '../schema/infer.js';
import { forTarget, type Link } from '../schema/keywords.js';
import { readIfThere } from '../write/atomic.js';
import { decode, encode } from '../write/formats.js';
import { encodeJson } from '../write/json.js';
import type { Converted } from './converter.js';
import {
  failedResult,
  type LinkGroup,
  type OutputResult,
  type TableFacts,
  type TableResult,
  type TableSpec,
} from './job.js';

/** Reduces a converted table to what can cross a thread: bytes, changes and facts. */
export function toResult(spec: TableSpec, { table, diagnostics }: Converted, mostChanges: number): TableResult {
  if (!table) return failedResult(diagnostics);
  const { data, shape, locate, sheets } = table;
  const isValid = !diagnostics.some(isError);
  const outputs = (isValid ? spec.outputs : []).map((output) => {
    const content =
      output.target === undefined ? data : forTarget(recordsFor(table, output.target), shape, output.target);
    return encodeOutput(content, output, spec.recipe, locate, mostChanges);
  });
  const whole = outputs[spec.outputs.findIndex(({ format, target }) => format === 'json' && target === undefined)];

  const facts: TableFacts = {
    diagnostics,
    links: groupLinks(table.links, locate, sheets),
    sheets,
    sheetSchema: table.sheetSchema,
    hashes: outputs.map(({ hash }) => hash),
  };
  if (spec.infer && isValid) {
    const isKeyed = spec.recipe.layout === 'table' && isObject(data) && recordsOf(data).every(isObject);
    facts.inferred = isKeyed ? tableSchema(inferSchema(recordsOf(data)), true) : inferSchema([data]);
  }
  return { facts, outputs, json: whole?.bytes ?? encodeJson(data, 0, false) };
}

/** The data without the records that are marked for other targets. */
function recordsFor({ data, targets }: NonNullable<Converted['table']>, target: string): Json {
  if (!targets?.size) return data;
  const goes = (record: Json): boolean => targets.get(record)?.includes(target) ?? true;
  return Array.isArray(data)
    ? data.filter(goes)
    : Object.fromEntries(Object.entries(data as object).filter(([, record]) => goes(record as Json)));
}

function encodeOutput(
  data: Json,
  { path, format }: OutputSpec,
  recipe: Recipe,
  locate: Locate,
  most: number,
): OutputResult & { hash: string } {
  const bytes = encode(data, format, recipe);
  const hash = digest(bytes);
  const old = readIfThere(path);
  if (old?.equals(bytes)) return { bytes, hash, baseHash: hash, difference: noDifference() };
  // Lua cannot tell an empty list from an empty object, so compare what it can tell.
  const [before, after] = [old && decode(old, format), old && format === 'lua' ? decode(bytes, format)! : data];
  // A shortened list is for the screen, which does not spell out a new file.
  const listed = old || most === Infinity ? most : 0;
  return { bytes, hash, baseHash: old && digest(old), difference: diff(before, after, locate, listed) };
}

export function groupLinks(links: readonly Link[], locate: Locate, sheets: TableFacts['sheets']): LinkGroup[] {
  const groups = new Map<string, LinkGroup>();
  const indexes = new Map(sheets.map(({ file, sheet }, i) => [`${file}\n${sheet}`, i]));
  for (const { kind, name, value, path } of links) {
    const group = ensure(groups, `${kind} ${name}`, () => ({
      kind,
      name,
      values: [],
      paths: [],
      sheets: [],
      cells: [],
    }));
    const { file, sheet, cell = '' } = placeOf(locate(path));
    group.values.push(value);
    group.paths.push(formatPath(path));
    group.sheets.push(indexes.get(`${file}\n${sheet}`) ?? -1);
    group.cells.push(cell);
  }
  return [...groups.values()];
}
