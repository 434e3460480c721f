// Finds the JSON files in a project that another exporter may have written, and the tables that they may hold.
import { isUtf8 } from 'node:buffer';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { Folders } from '../../files/folders.js';
import { isObject, isScalar, type Json, type JsonObject, parseJson, recordsOf, type Scalar } from '../../model/json.js';
import { shownPath } from '../../model/paths.js';
import { compareText } from '../../model/text.js';
import { readIfThere } from '../../write/atomic.js';

const LARGEST_FILE = 100_000_000;
const DEEPEST_WRAP = 3;
const MOST_MEMBERS = 2000;

const DATA_FILE = /\.(json|txt|bytes|dat|cfg)$/i;
const TOOL_FILE = /^(\.|(package(-lock)?|[jt]sconfig|task)\.json$)|\.schema\.json$/i;
/** Unity, Cocos and .NET keep copies of a project's assets in these. */
const CACHE_FOLDER = /^(\..*|node_modules|library|temp|obj|logs)$/i;

export interface ExportedFile {
  /** Relative to the project's root. */
  path: string;
  data: Json;
  /** Spaces for each level. */
  indent: number;
}

/** One way to read a part of a file as a table. */
export interface ExportedTable {
  file: ExportedFile;
  /** The names that it stands under in the file. */
  wrap: string[];
  /** The array, or the object by id. */
  value: Json[] | JsonObject;
  /** The keys of an object. */
  ids?: string[];
  /** It holds one value for each row, and not a record. Its `records` have that value under `VALUE`. */
  isColumn: boolean;
  /** The file has its only record by itself, and not the list that `value` is. */
  isSingle?: boolean;
  records: JsonObject[];
  /** The names at the top of its records. */
  fields: string[];
}

export const VALUE = 'value';

/** The files one at a time, so that those that hold no table need not stay in memory. */
export function* exportedFiles(root: string): Generator<ExportedFile> {
  const folders = new Folders();
  const visited = new Set<string>();
  const pending = [root];
  for (const folder of pending) {
    const listing = folders.list(folder);
    if (!listing || visited.has(listing.identity)) continue;
    visited.add(listing.identity);
    for (const name of listing.folders.toSorted(compareText))
      if (!CACHE_FOLDER.test(name)) pending.push(join(folder, name));
    for (const name of listing.files.toSorted(compareText)) {
      const file = DATA_FILE.test(name) && !TOOL_FILE.test(name) ? readFile(root, join(folder, name)) : undefined;
      if (file) yield file;
    }
  }
}

function readFile(root: string, path: string): ExportedFile | undefined {
  try {
    const bytes = statSync(path).size > LARGEST_FILE ? undefined : readIfThere(path);
    if (!bytes || !/^\s*[[{]/.test(bytes.toString('utf8', 0, 256)) || !isUtf8(bytes)) return undefined;
    const text = bytes.toString().trim();
    const margin = /^[[{]\r?\n([ \t]*)/.exec(text)?.[1] ?? '';
    return {
      path: shownPath(root, path),
      data: parseJson(text),
      indent: margin === '\t' ? 4 : Math.min(margin.length, 10),
    };
  } catch {
    return undefined;
  }
}

/** Every reading of a file, the outer ones first. Only its sheets can tell which is meant. */
export function tablesIn(file: ExportedFile, value = file.data, wrap: string[] = []): ExportedTable[] {
  if (!isObject(value) && !Array.isArray(value)) return [];
  const members = recordsOf(value);
  const isColumn = !members.every(isObject);
  const records = isColumn ? members.map((member) => ({ [VALUE]: member })) : (members as JsonObject[]);
  const fields = new Set<string>();
  for (const record of records) for (const name in record) fields.add(name);
  const ids = isObject(value) ? Object.keys(value) : undefined;
  const table: ExportedTable = { file, wrap, value, ids, isColumn, records, fields: [...fields] };
  const isNumber = (name: string): boolean => /^-?\d+$/.test(name);
  // Where the "fields" are the ids of records, this is the object that holds the tables.
  const hasTables = !isColumn && records.every((record) => recordsOf(record).every(isObject)) && !isAlike(records);
  const own = hasTables || table.fields.filter(isNumber).length * 2 > table.fields.length ? [] : [table];
  const mayWrap = ids && ids.length <= MOST_MEMBERS && wrap.length < DEEPEST_WRAP && !ids.every(isNumber);
  return [...own, ...(mayWrap ? ids.flatMap((name, i) => tablesIn(file, members[i], [...wrap, name])) : [])];
}

function isAlike([first, second]: readonly JsonObject[]): boolean {
  return first === undefined || (second !== undefined && Object.keys(first).join() === Object.keys(second).join());
}

/** Members whose values follow from the data or from the time of the export, and so cannot be written as constants. */
const COMPUTED = /hash|md5|sha\d|crc|sum|time|date|(ed|_)at$|count|total|size|len|num|rows/i;

/** The plain values beside a file's only table, such as a version, if they can stay as they are. */
export function constantsBeside({ file: { data }, wrap: [name] }: ExportedTable): Record<string, Scalar> | undefined {
  const others = name !== undefined && isObject(data) ? Object.entries(data).filter(([other]) => other !== name) : [];
  const constants = others.filter(
    (entry): entry is [string, Scalar] =>
      isScalar(entry[1]) && !COMPUTED.test(entry[0]) && !/[{}]|\d{4}-\d\d-\d\d|\d{10}/.test(String(entry[1])),
  );
  return others.length > 0 && constants.length === others.length ? Object.fromEntries(constants) : undefined;
}

/** The members of a file that are in none of some tables, or that cannot be written with them. */
export function uncoveredMembers(data: Json, wraps: readonly (readonly string[])[], above: string[] = []): string[] {
  if (wraps.some(({ length }) => length === above.length) || !isObject(data)) return [];
  const names = Object.keys(data);
  return names.flatMap((name, i) => {
    const inside = wraps.filter((wrap) => wrap[above.length] === name);
    // Only the top-level object of a file can be shared among tables.
    if (inside.length === 0 || (above.length > 0 && i > 0)) return [...above, name].join('.');
    return uncoveredMembers(data[name]!, inside, [...above, name]);
  });
}
