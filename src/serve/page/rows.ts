import { findKeyColumn } from '../../model/id-column.js';
import { getOwn, isObject, type Json, type Scalar, scalarsIn } from '../../model/json.js';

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

function meets(leaf: Scalar | null, sign: string, wanted: string): boolean {
  const text = String(leaf).normalize('NFKC').toLowerCase();
  if (sign === ':') return text.includes(wanted);
  const isNumeric = wanted !== '' && !Number.isNaN(Number(wanted));
  if (isNumeric && typeof leaf !== 'number' && /[<>]/.test(sign)) return false;
  const gap =
    isNumeric && typeof leaf === 'number' ? leaf - Number(wanted) : Number(text > wanted) - Number(text < wanted);
  return sign === '!='
    ? gap !== 0
    : (gap < 0 && sign.includes('<')) || (gap > 0 && sign.includes('>')) || (gap === 0 && sign.includes('='));
}

/** Visits the values of some data with their paths. A list of plain values counts as one. */
function eachLeaf(value: Json, path: string, visit: (path: string, leaf: Leaf) => void): void {
  if (isObject(value)) for (const key in value) eachLeaf(value[key]!, `${path}.${key}`, visit);
  else if (!Array.isArray(value) || value.every((item) => typeof item !== 'object' || item === null))
    visit(path, value as Leaf);
  else for (const [i, item] of value.entries()) eachLeaf(item, `${path}[${i}]`, visit);
}

/** A row's values by column. A column's name starts with its dot or bracket, so that key + column is the path. */
export function cellsOf({ value }: Row): Map<string, Leaf> {
  const cells = new Map<string, Leaf>();
  eachLeaf(value, '', (path, leaf) => cells.set(path, leaf));
  return cells;
}

export const columnTitle = (column: string): string => column.replace(/^\./, '') || 'value';

/** A table's data as rows and columns. Settings become a row each. */
export class Rows {
  readonly all: Row[] = [];
  readonly columns: string[];
  readonly numeric: string[];
  /** The column that names the rows, which then need no other heading. */
  readonly keyColumn?: string;

  constructor(data: Json, isTable: boolean) {
    if (Array.isArray(data)) this.all = data.map((value, i) => ({ key: `[${i}]`, value }));
    else if (isTable && isObject(data)) this.all = Object.keys(data).map((key) => ({ key, value: data[key]! }));
    else eachLeaf(data, '', (path, value) => this.all.push({ key: path.slice(1), value }));

    const isNumeric = new Map<string, boolean>();
    for (const { value } of this.all)
      eachLeaf(value, '', (path, leaf) => isNumeric.get(path) || isNumeric.set(path, typeof leaf === 'number'));
    this.columns = [...isNumeric.keys()].slice(0, MOST_COLUMNS);
    this.numeric = this.columns.filter((column) => isNumeric.get(column));
    const holdsKeys = (column: string): boolean =>
      this.all.every(({ key, value }) => scalarsIn(getOwn(value, column.slice(1)))[0] === key);
    this.keyColumn = Array.isArray(data) ? findKeyColumn(data)?.replace(/^/, '.') : this.columns.find(holdsKeys);
  }

  /** The rows that have every word, and meet every condition such as `price>100` or `name:sword`. */
  search(query: string, order?: Order): Row[] {
    const terms = query
      .normalize('NFKC')
      .toLowerCase()
      .replaceAll(/\s*([<>!]=|[<>=])\s*/g, '$1')
      .split(/\s+/)
      .filter(Boolean);
    const textOf = (row: Row): string => {
      let text = row.key;
      eachLeaf(row.value, '', (_, leaf) => (text += `\n${String(leaf)}`));
      return text.normalize('NFKC').toLowerCase();
    };
    const tests = terms.map((term): ((row: Row) => boolean) => {
      const [, name, sign = '', wanted = ''] = /^(.+?)([<>!]=|[<>=:])(.*)$/.exec(term) ?? [];
      const column = this.columns.find((found) => columnTitle(found).toLowerCase() === name);
      if (column === undefined) return (row) => (row.text ??= textOf(row)).includes(term);
      return (row) => [cellsOf(row).get(column) ?? ''].flat().some((leaf) => meets(leaf, sign, wanted));
    });
    const found = tests.length === 0 ? this.all : this.all.filter((row) => tests.every((test) => test(row)));
    if (!order) return found;
    // Empty cells come last, whichever way it is sorted.
    const keyed = found.map((row) => ({
      row,
      value: order.column === undefined ? row.key : (cellsOf(row).get(order.column) ?? undefined),
    }));
    const compare = (a: Leaf, b: Leaf): number =>
      typeof a === 'number' && typeof b === 'number'
        ? a - b
        : (collator ??= new Intl.Collator(undefined, { numeric: true })).compare(String(a), String(b));
    return keyed
      .toSorted(({ value: a }, { value: b }) =>
        a === undefined || b === undefined
          ? Number(a === undefined) - Number(b === undefined)
          : compare(a, b) * order.sign,
      )
      .map(({ row }) => row);
  }

  /** The row that a path into the table lies in. */
  at(path: string): Row | undefined {
    return (
      this.all.find(({ key }) => path === key) ??
      this.all.find(({ key }) => path.startsWith(key) && /[.[]/.test(path[key.length]!))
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
