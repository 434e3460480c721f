import { findKeyColumn } from '../../model/id-column.js';
import { getOwn, isObject, type Json, type Scalar, scalarsIn } from '../../model/json.js';
import type { ColumnInfo, EnumName } from '../page-data.js';

export type Leaf = Scalar | null | (Scalar | null)[];

export interface Row {
  /** What its paths start with: `1003`, `[4]` or a setting's whole path. */
  key: string;
  value: Json;
  /** Its values in lower case, made when it is first searched. */
  text?: string;
}

/** Without a column, it is by key. */
export interface Order {
  column?: string;
  sign: 1 | -1;
}

const MOST_COLUMNS = 80;

let collator: Intl.Collator | undefined;

const fold = (text: string): string => text.normalize('NFKC').toLowerCase();

function meets(leaf: Scalar | null, sign: string, wanted: string): boolean {
  const text = fold(String(leaf));
  if (sign === ':') return text.includes(wanted);
  const isNumeric = wanted !== '' && !Number.isNaN(Number(wanted));
  if (isNumeric && typeof leaf !== 'number' && /[<>]/.test(sign)) return false;
  const gap =
    isNumeric && typeof leaf === 'number' ? leaf - Number(wanted) : Number(text > wanted) - Number(text < wanted);
  return sign === '!='
    ? gap !== 0
    : (gap < 0 && sign.includes('<')) || (gap > 0 && sign.includes('>')) || (gap === 0 && sign.includes('='));
}

const isLeaf = (value: Json): value is Leaf =>
  !isObject(value) && (!Array.isArray(value) || value.every((item) => typeof item !== 'object' || item === null));

/** Visits the values of some data with their paths. A list of plain values counts as one. */
function eachLeaf(value: Json, path: string, visit: (path: string, leaf: Leaf) => void): void {
  if (isLeaf(value)) visit(path, value);
  else if (Array.isArray(value)) for (const [i, item] of value.entries()) eachLeaf(item, `${path}[${i}]`, visit);
  else for (const key in value) eachLeaf(value[key]!, `${path}.${key}`, visit);
}

/** The value of one column, found without visiting the others. */
export function leafAt(value: Json | undefined, column: string): Leaf | undefined {
  if (value === undefined) return undefined;
  if (isLeaf(value)) return column === '' ? value : undefined;
  if (Array.isArray(value)) {
    const end = column.indexOf(']');
    return column[0] === '[' ? leafAt(value[Number(column.slice(1, end))], column.slice(end + 1)) : undefined;
  }
  // A key may itself hold a dot or a bracket, so every place where it could end is tried.
  for (let end = 1; column[0] === '.' && end <= column.length; end++) {
    if (end < column.length && column[end] !== '.' && column[end] !== '[') continue;
    const leaf = leafAt(getOwn(value, column.slice(1, end)), column.slice(end));
    if (leaf !== undefined) return leaf;
  }
  return undefined;
}

/** A row's values by column. A column's name starts with its dot or bracket, so that key + column is the path. */
export function cellsOf({ value }: Row): Map<string, Leaf> {
  const cells = new Map<string, Leaf>();
  eachLeaf(value, '', (path, leaf) => cells.set(path, leaf));
  return cells;
}

export const columnTitle = (column: string): string => column.replace(/^\./, '');

/** A table's data as rows and columns. Settings become a row each. */
export class Rows {
  readonly all: Row[] = [];
  readonly columns: string[];
  readonly numeric: string[];
  /** The column that names the rows, which then need no other heading. */
  readonly keyColumn?: string;

  /** How many columns there are beyond those that are shown. */
  readonly hiddenColumns: number;
  readonly isSettings: boolean;
  private sorted?: { order: Order; rows: Row[] };

  constructor(
    data: Json,
    isTable: boolean,
    readonly info: Record<string, ColumnInfo> = {},
  ) {
    this.isSettings = !Array.isArray(data) && !(isTable && isObject(data));
    if (Array.isArray(data)) this.all = data.map((value, i) => ({ key: `[${i}]`, value }));
    else if (isTable && isObject(data)) this.all = Object.keys(data).map((key) => ({ key, value: data[key]! }));
    else eachLeaf(data, '', (path, value) => this.all.push({ key: path.slice(1), value }));

    const isNumeric = new Map<string, boolean>();
    for (const { value } of this.all)
      eachLeaf(value, '', (path, leaf) => isNumeric.get(path) || isNumeric.set(path, typeof leaf === 'number'));
    this.columns = [...isNumeric.keys()].slice(0, MOST_COLUMNS);
    this.hiddenColumns = isNumeric.size - this.columns.length;
    this.numeric = this.columns.filter((column) => isNumeric.get(column) && !info[column]?.enumNames);
    const holdsKeys = (column: string): boolean =>
      this.all.every(({ key, value }) => scalarsIn(getOwn(value, column.slice(1)))[0] === key);
    this.keyColumn = Array.isArray(data) ? findKeyColumn(data)?.replace(/^/, '.') : this.columns.find(holdsKeys);
  }

  infoOf(row: Row, column: string): ColumnInfo | undefined {
    return this.info[this.isSettings ? `.${row.key}` : column];
  }

  enumNameOf(row: Row, column: string, leaf: Leaf | undefined): EnumName | undefined {
    const names = this.infoOf(row, column)?.enumNames;
    return names && !Array.isArray(leaf) && Object.hasOwn(names, String(leaf)) ? names[String(leaf)] : undefined;
  }

  /** The rows that have every word, and meet every condition such as `price>100`, `name:sword` or `品质=史诗`. */
  search(query: string, order?: Order): Row[] {
    const tests = fold(query)
      .replaceAll(/\s*([<>!]=|[<>=])\s*/g, '$1')
      .split(/\s+/)
      .filter(Boolean)
      .map((term) => this.testFor(term));
    const rows = order ? this.inOrder(order) : this.all;
    return tests.length === 0 ? rows : rows.filter((row) => tests.every((test) => test(row)));
  }

  private testFor(term: string): (row: Row) => boolean {
    const [, name, sign = '', wanted = ''] = /^(.+?)([<>!]=|[<>=:])(.*)$/.exec(term) ?? [];
    const column =
      this.columns.find((found) => fold(columnTitle(found) || 'value') === name) ??
      this.columns.find((found) => fold(this.info[found]?.caption ?? '').replaceAll(/\s/g, '') === name);
    if (column === undefined) return (row) => (row.text ??= this.textOf(row)).includes(term);
    return (row) =>
      [leafAt(row.value, column) ?? ''].flat().some((leaf) => {
        const forms = /[<>]/.test(sign) ? [leaf] : [leaf, ...this.wordsFor(row, column, leaf)];
        const isMet = (form: Scalar | null): boolean => meets(form, sign, wanted);
        return sign === '!=' ? forms.every(isMet) : forms.some(isMet);
      });
  }

  /** The names of the enum values in a cell. */
  private wordsFor(row: Row, column: string, leaf: Leaf): string[] {
    if (Array.isArray(leaf)) return leaf.flatMap((item) => this.wordsFor(row, column, item));
    const found = this.enumNameOf(row, column, leaf);
    return found ? [found.name, found.label ?? found.name] : [];
  }

  private textOf(row: Row): string {
    const words = [row.key, (this.isSettings && this.infoOf(row, '')?.caption) || ''];
    eachLeaf(row.value, '', (column, leaf) => words.push(String(leaf), ...this.wordsFor(row, column, leaf)));
    return fold(words.join('\n'));
  }

  /** The result is kept, so that typing a search does not sort again. Empty cells come last in both directions. */
  private inOrder(order: Order): Row[] {
    if (this.sorted?.order === order) return this.sorted.rows;
    const keyed = this.all.map((row) => ({
      row,
      value: order.column === undefined ? row.key : (leafAt(row.value, order.column) ?? undefined),
    }));
    const compare = (a: Leaf, b: Leaf): number =>
      typeof a === 'number' && typeof b === 'number'
        ? a - b
        : (collator ??= new Intl.Collator(undefined, { numeric: true })).compare(String(a), String(b));
    const rows = keyed
      .toSorted(({ value: a }, { value: b }) =>
        a === undefined || b === undefined
          ? Number(a === undefined) - Number(b === undefined)
          : compare(a, b) * order.sign,
      )
      .map(({ row }) => row);
    this.sorted = { order, rows };
    return rows;
  }

  /** The row that a path into the table lies in. A row of a list is also found by its id. */
  at(path: string): Row | undefined {
    return (
      this.all.find(({ key }) => path === key) ??
      this.all.find(({ key }) => path.startsWith(key) && /[.[]/.test(path[key.length]!)) ??
      this.all.find(({ value }) => this.keyColumn !== undefined && String(leafAt(value, this.keyColumn)) === path)
    );
  }
}

/** The values by which other tables can point at a row: its key, or those of one column. */
export function namesOf(row: Row, column: string): string[] {
  if (column === '' && !/^\[\d+\]$/.test(row.key)) return [row.key];
  const wanted = `.${column || 'id'}`.toLowerCase();
  return [...cellsOf(row)].flatMap(([path, leaf]) =>
    [path, path.replaceAll(/\[\d+\]/g, '')].some((name) => name.toLowerCase() === wanted)
      ? [leaf].flat().map(String)
      : [],
  );
}
