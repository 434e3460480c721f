// The part of every TypeScript loader that makes tables of records, with their keys, indexes and links.

export const TABLES = String.raw`
export interface Table<Row> {
  /** All records, in the order of the file. */
  readonly all: readonly Row[];
}

export interface KeyedTable<Key, Row> extends Table<Row> {
  /** The key of each record of all. */
  readonly keys: readonly Key[];
  get(key: Key): Row | undefined;
}

interface $Table {
  name: string;
  property: string;
  file: FileName;
  wrap: readonly string[];
  container: 'array' | 'object' | 'value';
  isSettings: boolean;
  record: $Type;
  /** The way to the key's field, by the names in the file and by those in a record. */
  key?: { type: $Type; names?: readonly string[]; properties?: readonly string[] };
  indexes: readonly { method: string; paths: readonly (readonly string[])[]; isUnique: boolean }[];
  /** Hot reload refuses data that has lost one of these. */
  fieldNames: readonly string[];
}

type $Step = 'items' | 'keys' | 'values' | number;

interface $Ref {
  property: string;
  /** The property that holds the ids, and the way to them inside it. */
  source: string;
  steps: readonly $Step[];
  table: number;
  index?: number;
  isZeroEmpty?: boolean;
  /** Its type promises a record. */
  isCertain?: boolean;
}

interface $Loaded {
  /** What the game sees. */
  view: unknown;
  rows: readonly unknown[];
  /** The keys, or the positions in a table without any. */
  keys: readonly unknown[];
  get(key: unknown): unknown;
  find(index: number, values: readonly unknown[]): readonly unknown[];
}

const NONE: readonly never[] = Object.freeze([]);

/** Ids are compared as text, as they are when the tables are built. */
const textOf = (value: unknown): string => (typeof value === 'object' ? JSON.stringify(value) : String(value));

/** The values at a path. Each item of a list counts as one. */
function valuesAt(value: unknown, path: readonly string[]): unknown[] {
  if (Array.isArray(value)) return value.flatMap((item) => valuesAt(item, path));
  if (value === undefined || value === null) return [];
  return path.length === 0 ? [value] : valuesAt(memberOf(value, path[0]!), path.slice(1));
}

/** A copy of a record that has the key which its file has left out. */
function withKey(record: unknown, [name, ...rest]: readonly string[], key: unknown): unknown {
  if (name === undefined) return record ?? key;
  if (record !== undefined && !isObject(record)) return record;
  return { ...record, [name]: withKey(memberOf(record, name), rest, key) };
}

function indexRows(rows: readonly unknown[], paths: readonly (readonly string[])[]): Map<string, unknown[]> {
  const index = new Map<string, unknown[]>();
  for (const row of rows) {
    let combinations: string[][] = [[]];
    for (const path of paths)
      combinations = combinations.flatMap((start) => valuesAt(row, path).map((value) => [...start, textOf(value)]));
    for (const key of new Set(combinations.map((values) => JSON.stringify(values))))
      if (!index.get(key)?.push(row)) index.set(key, [row]);
  }
  index.forEach((found) => Object.freeze(found));
  return index;
}

/** Each record as the file has it, with its key if that is the name of a member. */
function entriesOf({ name, wrap, container, isSettings, key }: $Table, file: unknown): [unknown, unknown][] {
  const data = wrap.reduce(memberOf, file);
  const place = wrap.length > 0 ? ' under ' + wrap.join('.') : '';
  if (container === 'value') return [[undefined, data]];
  if (container === 'array') {
    if (!Array.isArray(data)) throw new TableError(misfit('a list' + place, data).message, name);
    if (isSettings && data.length !== 1) throw new TableError(misfit('one record', data).message, name);
    return data.map((record) => [undefined, record]);
  }
  if (!isObject(data)) throw new TableError(misfit('an object' + place, data).message, name);
  return Object.entries(data).map(([text, record]) => {
    const id = keyFromText(key!.type, text);
    return [id, key!.names ? withKey(record, key!.names, id) : record];
  });
}

function loadTable(table: $Table, file: unknown, links: $Links): $Loaded {
  const { name, key, isSettings } = table;
  const [rows, keys]: [unknown[], unknown[]] = [[], []];
  const byKey = new Map<string, unknown>();
  for (const [member, value] of entriesOf(table, file)) {
    try {
      const row = decode(table.record, value, links);
      if (key) {
        const id = member === undefined ? valuesAt(row, key.properties!)[0] : decode(key.type, member, links);
        if (id === undefined) throw new $Misfit('it has no key.');
        if (byKey.has(textOf(id))) throw new $Misfit('an earlier record has the same key.');
        byKey.set(textOf(id), row);
        keys.push(id);
      } else keys.push(rows.length);
      rows.push(row);
    } catch (thrown) {
      if (!(thrown instanceof $Misfit)) throw thrown;
      const id = member ?? key?.names?.reduce(memberOf, value) ?? rows.length;
      const field = thrown.path.map((step, i) => (typeof step === 'number' ? '[' + step + ']' : (i > 0 ? '.' : '') + step));
      throw new TableError(thrown.message, name, isSettings ? undefined : textOf(id), field.join('') || undefined);
    }
  }
  const indexes: Map<string, unknown[]>[] = [];
  const get = (id: unknown): unknown => byKey.get(textOf(id));
  const find = (index: number, values: readonly unknown[]): readonly unknown[] =>
    (indexes[index] ??= indexRows(rows, table.indexes[index]!.paths)).get(JSON.stringify(values.map(textOf))) ?? NONE;
  const view: $Object = { all: Object.freeze(rows), ...(key && { keys: Object.freeze(keys), get }) };
  table.indexes.forEach(({ method, paths, isUnique }, i) => {
    view[method] = (...values: unknown[]) => {
      const found = find(i, values.slice(0, paths.length));
      return isUnique ? found[0] : found;
    };
  });
  return { view: isSettings ? rows[0] : Object.freeze(view), rows, keys, get, find };
}

/** Replaces the ids at the end of the steps with their records. */
function follow(value: unknown, [step, ...rest]: readonly $Step[], find: (id: unknown) => unknown): unknown {
  if (step === undefined) return value === undefined || value === null ? undefined : find(value);
  if (typeof step === 'number') return follow(Array.isArray(value) ? value[step] : undefined, rest, find);
  const next = (inner: unknown): unknown => follow(inner, rest, find);
  if (step === 'items') return Array.isArray(value) ? Object.freeze(value.map(next)) : NONE;
  if (step === 'keys') return Object.freeze((value instanceof Map ? [...value.keys()] : Object.keys(value ?? {})).map(next));
  if (value instanceof Map) return mapOfPairs([...value].map(([key, inner]) => [key, next(inner)]));
  return isObject(value) ? mapMembers(value, next) : undefined;
}

function contains(outer: unknown, inner: unknown): boolean {
  if (typeof outer !== 'object' || outer === null) return false;
  return outer === inner || (outer instanceof Map ? [...outer] : Object.values(outer)).some((part) => contains(part, inner));
}

/** One consistent set of tables. Its links never lead into another set. */
class $TableSet {
  private readonly loaded: $Loaded[] = [];
  /** A file is kept until all the tables in it are loaded. */
  private readonly files = new Map<FileName, unknown>();
  private readonly read: (file: FileName) => unknown;
  /** Each with its file in the language of this set. */
  readonly tables: readonly $Table[];

  constructor(read: (file: FileName) => unknown, tables: readonly $Table[]) {
    this.read = read;
    this.tables = tables;
  }

  loadAll(): this {
    $TABLES.forEach((_, i) => this.table(i));
    return this;
  }

  table(position: number): $Loaded {
    const known = this.loaded[position];
    if (known) return known;
    const table = this.tables[position]!;
    const file = this.files.get(table.file) ?? this.readFile(table);
    const loaded = (this.loaded[position] = loadTable(table, file, this.linksOf(position)));
    if (this.tables.some((other, i) => other.file === table.file && !this.loaded[i])) this.files.set(table.file, file);
    else this.files.delete(table.file);
    return loaded;
  }

  private readFile(table: $Table): unknown {
    let file: unknown;
    try {
      file = this.read(table.file);
    } catch (thrown) {
      throw unreadable(table, thrown);
    }
    if (file instanceof Promise) throw unreadable(table, 'read returned a promise. Use Tables.loadAsync.');
    if (file === undefined) throw unreadable(table, 'read returned nothing.');
    return file;
  }

  /** The accessors are not enumerable, so JSON.stringify and comparisons see only a record's own data. */
  private linksOf(owner: number): $Links {
    const known = new Map<$Record, PropertyDescriptorMap>();
    const accessor = (ref: $Ref): PropertyDescriptor => {
      const results = new WeakMap<object, unknown>();
      const resolve = (record: $Object): unknown => {
        if (!results.has(record))
          results.set(record, follow(record[ref.source], ref.steps, (id) => this.linked(ref, id, owner, record)));
        return results.get(record);
      };
      return { get(this: $Object) { return resolve(this); } };
    };
    return (kind) => {
      if (!known.has(kind)) known.set(kind, Object.fromEntries(kind.refs!.map((ref) => [ref.property, accessor(ref)])));
      return known.get(kind)!;
    };
  }

  private linked(ref: $Ref, id: unknown, owner: number, record: $Object): unknown {
    if (id === '' || (id === 0 && ref.isZeroEmpty)) return undefined;
    const target = this.table(ref.table);
    const found = ref.index === undefined ? target.get(id) : target.find(ref.index, [id])[0];
    if (found !== undefined || !ref.isCertain) return found;
    const { rows, keys } = this.table(owner);
    const { name, isSettings } = $TABLES[owner]!;
    const key = isSettings ? undefined : textOf(keys[rows.findIndex((row) => contains(row, record))]);
    throw new TableError(textOf(id) + ' is not in the table ' + $TABLES[ref.table]!.name + '.', name, key, ref.source);
  }
}

function unreadable({ name, file }: $Table, cause: unknown): TableError {
  return Object.assign(new TableError('the file ' + file + ' cannot be read: ' + reasonOf(cause), name), { cause });
}

async function loadAsync(read: (file: FileName) => unknown, tables: readonly $Table[]): Promise<$TableSet> {
  const files = new Map<FileName, unknown>();
  const readOne = async (table: $Table): Promise<void> => {
    try {
      files.set(table.file, await read(table.file));
    } catch (thrown) {
      throw unreadable(table, thrown);
    }
  };
  await Promise.all([...new Map(tables.map((table) => [table.file, table])).values()].map(readOne));
  const set = new $TableSet((file) => files.get(file), tables).loadAll();
  files.clear();
  return set;
}
`;
