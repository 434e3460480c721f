import { isObject, type Json, type Scalar } from '../../model/json.js';

export type Leaf = Scalar | null | (Scalar | null)[];

export interface Row {
  /** What its paths start with: `1003`, `[4]` or a setting's whole path. */
  key: string;
  value: Json;
  /** Its values in lower case, made when it is first searched. */
  text?: string;
}

const MOST_COLUMNS = 80;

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

  constructor(data: Json, isTable: boolean) {
    if (Array.isArray(data)) this.all = data.map((value, i) => ({ key: `[${i}]`, value }));
    else if (isTable && isObject(data)) this.all = Object.keys(data).map((key) => ({ key, value: data[key]! }));
    else eachLeaf(data, '', (path, value) => this.all.push({ key: path.slice(1), value }));

    const isNumeric = new Map<string, boolean>();
    for (const { value } of this.all)
      eachLeaf(value, '', (path, leaf) => isNumeric.get(path) || isNumeric.set(path, typeof leaf === 'number'));
    this.columns = [...isNumeric.keys()].slice(0, MOST_COLUMNS);
    this.numeric = this.columns.filter((column) => isNumeric.get(column));
  }

  search(query: string): Row[] {
    const words = query.normalize('NFKC').toLowerCase().split(/\s+/).filter(Boolean);
    const textOf = (row: Row): string => {
      let text = row.key;
      eachLeaf(row.value, '', (_, leaf) => (text += `\n${String(leaf)}`));
      return text.normalize('NFKC').toLowerCase();
    };
    return words.length === 0
      ? this.all
      : this.all.filter((row) => words.every((word) => (row.text ??= textOf(row)).includes(word)));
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
