// The records that the page shows, and where each of them is in the workbooks.
import type { PlacedRecord } from '../model/record-place.js';
import type { Engine, TableView } from '../engine/engine.js';
import { ensure, getOwn, isObject, isScalar, type Json } from '../model/json.js';
import type { TableModel, TypeModel } from '../model/type-model.js';
import { decode } from '../write/formats.js';
import { eachValue, type TypedValue } from './columns.js';
import { pageModelOf } from './page-model.js';
import type { SheetPlaces } from './page-data.js';
import { type Row, Rows } from './page/rows.js';

/** The last good data of a table, as one target gets it or as all do. */
export interface Side {
  table: TableView;
  target?: string;
  data: Json;
  rows: Rows;
}

/** The only targets that get a table. The list is empty if one of its outputs is for all. */
export const targetsOf = ({ outputs }: TableModel): string[] =>
  outputs.every(({ target }) => target) ? [...new Set(outputs.map(({ target }) => target!))] : [];

/** Whether a record of an output can be this record of the workbook, of which it may lack some fields. */
function agrees(shown: Json, whole: Json | undefined): boolean {
  if (!isObject(shown)) return JSON.stringify(shown) === JSON.stringify(whole);
  return Object.entries(shown).every(([name, value]) => !isScalar(value) || (getOwn(whole, name) ?? value) === value);
}

/**
 * Pairs the rows of a side with the workbook's records. A target may lack some of them, and after a failed save the
 * workbook has moved on. A row that cannot be paired for sure gets no place, as a wrong one is worse than none.
 */
function pair({ data, rows, target }: Side, whole: Json, places: readonly PlacedRecord[]): Map<string, PlacedRecord> {
  const isShown = ({ targets }: PlacedRecord): boolean => target === undefined || (targets?.includes(target) ?? true);
  if (!Array.isArray(data) || !Array.isArray(whole))
    return new Map(Array.isArray(data) ? [] : places.map((placed) => [placed.key, placed]));
  const records = places.flatMap((placed, i) => (isShown(placed) ? { placed, value: whole[i]! } : []));
  if (records.length === data.length && data.every((value, i) => agrees(value, records[i]!.value)))
    return new Map(records.map(({ placed }, i) => [`[${i}]`, placed]));
  const id = rows.keyColumn?.slice(1);
  const identify = (value: Json): string | undefined => JSON.stringify(id === undefined ? value : getOwn(value, id));
  const alike = new Map<string | undefined, PlacedRecord[]>();
  for (const { placed, value } of records) ensure(alike, identify(value), () => []).push(placed);
  return new Map(
    rows.all.flatMap(({ key, value }) => {
      const found = alike.get(identify(value));
      return found?.length === 1 ? [[key, found[0]!] as const] : [];
    }),
  );
}

type Places = Map<string | undefined, Map<string, PlacedRecord>>;

/** Places are kept until their table is converted or written again. */
const known = new WeakMap<object, { written: TableView['written']; places: Promise<Places | undefined> }>();

/** Reads the tables for one request. Their data is not kept after it. */
export class Records {
  readonly model: TypeModel;
  readonly tables: ReadonlyMap<string, TableView>;
  private readonly sides = new Map<TableView, Map<string | undefined, Side | undefined>>();

  constructor(private readonly engine: Engine) {
    this.model = pageModelOf(engine);
    this.tables = new Map(engine.tables.map((table) => [table.plan.name, table]));
  }

  modelOf({ plan }: TableView): TableModel {
    return this.model.tables.find(({ name }) => name === plan.name)!;
  }

  sideOf(table: TableView, target: string | undefined): Side | undefined {
    const sides = ensure(this.sides, table, () => new Map<string | undefined, Side | undefined>());
    return ensure(sides, target, () => {
      const bytes = table.json(target);
      const data = bytes && decode(bytes, { format: 'json' });
      return data === undefined
        ? undefined
        : { table, target, data, rows: new Rows(data, this.modelOf(table).hasRows) };
    });
  }

  /** One side if the table is written whole, and else one for each target. */
  sidesOf(table: TableView): Side[] {
    const targets = targetsOf(this.modelOf(table));
    return (targets.length > 0 ? targets : [undefined]).flatMap((target) => this.sideOf(table, target) ?? []);
  }

  /** Returns a function that lists the values of a side's row with their types. */
  valuesIn({ table, data }: Side): (row: Row) => TypedValue[] {
    const { hasRows, record, type } = this.modelOf(table);
    const listOf = (value: Json, own: typeof type): TypedValue[] => {
      const values: TypedValue[] = [];
      eachValue(this.model, value, own, (found) => values.push(found));
      return values;
    };
    if (hasRows || Array.isArray(data)) return (row) => listOf(row.value, record);
    const settings = new Map(listOf(data, type).map((found) => [found.column.slice(1), { ...found, column: '' }]));
    return (row) => [settings.get(row.key)!];
  }

  /** The workbook's records, by the keys of a side's rows. The workbook is read when this is first asked. */
  async placesIn({ table, target }: Side): Promise<ReadonlyMap<string, PlacedRecord>> {
    const version = table.newest?.facts ?? table;
    let entry = known.get(version);
    if (!entry || entry.written !== table.written)
      known.set(version, (entry = { written: table.written, places: this.readPlaces(table) }));
    const places = await entry.places;
    if (!places) known.delete(version);
    return places?.get(target) ?? new Map();
  }

  /** The places of all rows of a table, grouped so that each workbook and sheet is named once. */
  async placesBySheet(table: TableView, target: string | undefined): Promise<SheetPlaces[]> {
    const side = target === undefined ? this.sidesOf(table)[0] : this.sideOf(table, target);
    const sheets = new Map<string, SheetPlaces>();
    for (const [key, { place }] of side ? await this.placesIn(side) : []) {
      const { cell = null, ...sheet } = place;
      const { keys, cells } = ensure(sheets, JSON.stringify(sheet), () => ({ sheet, keys: [], cells: [] }));
      keys.push(key);
      cells.push(cell);
    }
    return [...sheets.values()];
  }

  private async readPlaces(table: TableView): Promise<Places | undefined> {
    const { json, places } = await this.engine.readPlaces(table);
    const whole = json && decode(json, { format: 'json' });
    if (whole === undefined || !places) return undefined;
    const targets = new Set(table.plan.outputs.map(({ target }) => target));
    const sides = [...(targets.size > 0 ? targets : [undefined])].flatMap((target) => this.sideOf(table, target) ?? []);
    return new Map(sides.map((side) => [side.target, pair(side, whole, places)]));
  }
}
