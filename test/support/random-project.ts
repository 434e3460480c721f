// A seeded project for the loaders' property tests: random schemas and type rows, awkward names and values, and every output shape.
import { Folder } from './folder.js';
import { CONFIG } from './game.js';
import { type Random, seeded } from './random.js';
import { type Rows, type Value, workbook } from './workbook.js';

/** Keywords of the three languages, members of their base classes, and names that are equal after a change of case. */
const NAMES = (
  'name max_hp maxHp MaxHP class default event func var signal self string constructor toString ' +
  'Equals get all 名称 攻击力 2nd hit-rate état item item_ref'
).split(' ');
const TABLE_NAMES = ['items', 'drop_rates', 'class', '道具', 'load', 'Tables', 'string', 'map', '3d', 'connect'];
const TEXTS = ['plain', '剑 😀', 'a "quoted" \\ path', 'two\nlines', '*/ </summary> ${x}', 'a\u2028b', '007', 'null'];
const WORDS = ['fire', 'Fire Ball', 'class', '稀有', 'a"b', '1st', 'none'];
const INTEGERS = [0, 1, -1, 255, 2 ** 31, -(2 ** 31) - 1, 2 ** 53 - 1, -(2 ** 53) + 1];
const FLOATS = [0, 0.1, -2.5, 3, 1e-7, 1.5e-300, 0.1 + 0.2, 123_456.789];
const DATES = ['2024-02-29', '1969-12-31', '2026-12-21'];
const TIMES = ['2026-03-29T02:30:00', '1999-12-31T23:59:59'];

/** A schema, with a way to make values that are valid by it. */
interface Kind {
  schema: object;
  value: () => unknown;
}

export interface RandomTable {
  name: string;
  /** What a loader's `read` is given. The file is `data/<file>.json`. */
  file: string;
  wrap: string[];
  /** The data is an array of records, an object of records by their keys, or one record. */
  container: 'array' | 'object' | 'value';
  /** The records' keys in the order of the rows. Their field is `id`. */
  keys?: (string | number)[];
  /** The file leaves `id` out of the records, and a loader restores it. */
  omitsKey: boolean;
}

function some<T>({ int }: Random, items: readonly T[], count: number): T[] {
  const left = [...items];
  return Array.from({ length: count }, () => left.splice(int(left.length), 1)[0]!);
}

const times = <T>(count: number, make: () => T): T[] => Array.from({ length: count }, make);
const keySchema = (keys: readonly unknown[]) => ({ type: typeof keys[0] === 'number' ? 'integer' : 'string' });

function scalarKind(random: Random, tables: readonly RandomTable[]): Kind {
  const of = (schema: object, values: readonly unknown[]): Kind => ({ schema, value: () => random.pick(values) });
  const words = some(random, WORDS, 3);
  const { name, keys = [] } = random.pick(tables);
  return random.pick([
    of({ type: 'integer' }, INTEGERS),
    of({ type: 'number' }, FLOATS),
    of({ type: 'string' }, TEXTS),
    of({ type: 'boolean' }, [true, false]),
    of({ type: 'string', enum: words }, words),
    of({ type: 'integer', enum: [1, 2, 40] }, [1, 2, 40]),
    of({ type: 'string', format: 'date' }, DATES),
    of({ type: 'string', format: 'date-time' }, TIMES),
    ...(keys.length > 0 ? times(2, () => of({ ...keySchema(keys), 'x-ref': name }, keys)) : []),
  ]);
}

function recordKind(random: Random, fields: [string, Kind][], always: string[] = []): Kind {
  const required = fields.map(([name]) => name).filter((name, i) => i === 0 || always.includes(name) || random.int(2));
  const properties = fields.map(([name, { schema }]) => [name, { ...schema, description: random.pick(TEXTS) }]);
  return {
    schema: { type: 'object', properties: Object.fromEntries(properties), required },
    value: () =>
      Object.fromEntries(
        fields.filter(([name]) => required.includes(name) || random.int(3)).map(([name, kind]) => [name, kind.value()]),
      ),
  };
}

function anyKind(random: Random, tables: readonly RandomTable[], depth: number): Kind {
  if (depth === 0 || random.int(2)) return scalarKind(random, tables);
  const inner = () => anyKind(random, tables, depth - 1);
  const fields = () => some(random, NAMES, 1 + random.int(3)).map((name): [string, Kind] => [name, inner()]);
  const [first, second] = [inner(), inner()];
  const makers: (() => Kind)[] = [
    () => ({ schema: { type: 'array', items: first.schema }, value: () => times(1 + random.int(3), first.value) }),
    () => recordKind(random, fields()),
    () => ({
      schema: { type: 'object', additionalProperties: first.schema },
      value: () => Object.fromEntries(some(random, WORDS, 2).map((key) => [key, first.value()])),
    }),
    () => ({
      schema: { type: 'array', items: [first.schema, second.schema], minItems: 2, additionalItems: false },
      value: () => [first.value(), second.value()],
    }),
    () => ({
      schema: { type: 'array', items: { type: ['integer', 'null'] } },
      value: () => [random.pick(INTEGERS), null],
    }),
    () => ({ schema: { type: ['number', 'string'] }, value: () => random.pick([2.5, 7, 'plain']) }),
    () => ({ schema: { type: 'object' }, value: () => ({ free: [1, 'a', { deep: null }], form: true }) }),
    () => {
      const variants = some(random, WORDS, 2).map((tag) =>
        recordKind(random, [['kind', { schema: { const: tag }, value: () => tag }], ...fields()]),
      );
      return { schema: { oneOf: variants.map(({ schema }) => schema) }, value: () => random.pick(variants).value() };
    },
  ];
  return random.pick(makers)();
}

const cellOf = (value: unknown): Value => (typeof value === 'object' ? JSON.stringify(value) : (value as Value));

function sheetWithSchema(random: Random, tables: readonly RandomTable[], ids: Value[], isKeyed: boolean) {
  const fields = some(random, NAMES, 3 + random.int(5)).map((name): [string, Kind] => {
    const { schema, value } = anyKind(random, tables, 2);
    const isIndexed = 'type' in schema && ['integer', 'string'].includes(String(schema.type)) && random.int(2);
    return [name, { schema: { ...schema, ...(isIndexed && { 'x-index': true }) }, value }];
  });
  const record = recordKind(random, [['id', { schema: keySchema(ids), value: () => 0 }], ...fields]);
  const rows = ids.map((id) => {
    const values = new Map(Object.entries(record.value() as object));
    return [id, ...fields.map(([name]) => cellOf(values.get(name)))];
  });
  return {
    rows: [['id', ...fields.map(([name]) => name)], ...rows] as Rows,
    schema: isKeyed ? { type: 'object', additionalProperties: record.schema } : { type: 'array', items: record.schema },
  };
}

function sheetWithTypeRow(random: Random, tables: readonly RandomTable[], ids: Value[]) {
  const { name, keys } = random.pick(tables);
  const types: [string, Value[]][] = [
    ['int', [0, -7, 2 ** 31 - 1]],
    ['long', INTEGERS],
    ['byte?', [0, 255, null]],
    ['double', FLOATS],
    ['float?', [0.5, 0.1, null]],
    ['bool', [true, false]],
    ['string', [...TEXTS, null]],
    ['string index', WORDS],
    ['int[]', ['1,2,3', 4, null]],
    ['date', DATES],
    ['datetime?', [...TIMES, null]],
    ['enum(boss|mob)', ['boss', 'mob']],
    ['enum(Common=0|Rare=5)?', ['Common', 'Rare', null]],
  ];
  if (keys) types.push([`ref(${name})?`, [...keys, null]], [`ref(${name})[]`, [keys.join('|'), null]]);
  const columns = some(random, types, 6);
  const rows: Rows = [
    ['id', ...some(random, NAMES, columns.length)],
    [typeof ids[0] === 'number' ? 'long' : 'string', ...columns.map(([type]) => type)],
    ...ids.map((id) => [id, ...columns.map(([, values]) => random.pick(values))]),
  ];
  return { rows, schema: undefined };
}

const SHAPES = [
  {},
  { array: true },
  { omitKey: true },
  { wrap: ['data', 'list'], array: 'sorted' },
  { isBundled: true },
  { isBundled: true, array: true },
  { isKeyless: true },
  { single: true, isKeyless: true },
] as { array?: unknown; omitKey?: true; wrap?: string[]; single?: true; isBundled?: true; isKeyless?: true }[];

/** A project with one table of each shape, which builds without errors into data/. `config` is added to its config. */
export function randomProject(seed: number, config: object = {}) {
  const random = seeded(seed);
  const names = some(random, TABLE_NAMES, SHAPES.length);
  const idsOf = SHAPES.map(({ single }) =>
    some<string | number>(
      random,
      random.pick([
        [30, 2, 1001, -4, 2 ** 40, 7],
        ['slime', 'Bat', '龙', 'constructor', 'a b', 'x9'],
      ]),
      single ? 1 : 3 + random.int(3),
    ),
  );
  const tables = SHAPES.map(({ array, omitKey, wrap = [], single, isBundled, isKeyless }, i): RandomTable => {
    const name = names[i]!;
    const container = array || isKeyless ? 'array' : 'object';
    return {
      name,
      file: isBundled ? 'bundle' : `${i === 1 ? 'more/' : ''}t${i}`,
      wrap: isBundled ? [name] : wrap,
      container: single ? 'value' : container,
      ...(!isKeyless && { keys: idsOf[i]! }),
      omitsKey: omitKey === true,
    };
  });
  const folder = new Folder();
  const tasks = tables.map(({ name, file, wrap, keys }, i) => {
    const { array, omitKey, single } = SHAPES[i]!;
    const { rows, schema } = random.int(3)
      ? sheetWithSchema(random, tables, idsOf[i]!, keys !== undefined)
      : sheetWithTypeRow(random, tables, idsOf[i]!);
    folder.write(`design/t${i}.xlsx`, workbook({ Sheet: rows }));
    return {
      name,
      input: `design/t${i}.xlsx`,
      layout: 'table',
      header: 1,
      ...(schema ? { schema, dataRow: 2 } : { typeRow: 2, dataRow: 3 }),
      ...(keys && { key: 'id' }),
      output: { path: `data/${file}.json`, array, omitKey, single, ...(wrap.length > 0 && { wrap }) },
    };
  });
  folder.write(CONFIG, { tasks, ...config });

  /** After a build: the records that a loader has to give for a table, with their keys restored, in the order of the rows or of the array. */
  const recordsOf = ({ file, wrap, container, keys }: RandomTable): Record<string, unknown>[] => {
    const data = wrap.reduce((outer, name) => outer[name], folder.json(`data/${file}.json`));
    if (container === 'object') return keys!.map((id) => ({ id, ...data[id] }));
    return container === 'array' ? data : [data];
  };
  return { folder, tables, recordsOf };
}
