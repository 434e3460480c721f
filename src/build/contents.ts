import type { LinkGroup } from '../convert/job.js';
import { groupLinks } from '../convert/result.js';
import { ensure, getOwn, isObject, isScalar, type Json, recordsOf } from '../model/json.js';
import { surveyLinks } from '../schema/keywords.js';
import { Shape } from '../schema/shape.js';
import { readIfThere } from '../write/atomic.js';
import { decode } from '../write/formats.js';
import type { Disk } from './disk.js';
import type { TableState, Version } from './state.js';

type Values = ReadonlySet<string>;

/** The values in a column, through any lists on the way. The keys of a list of records are its ids. */
function valuesIn(data: Json | undefined, column: string): string[] {
  if (column === '' && isObject(data)) return Object.keys(data);
  const follow = (value: Json | undefined, steps: readonly string[]): string[] => {
    const [step, ...rest] = steps;
    if (Array.isArray(value) && !/^\d+$/.test(step ?? '')) return value.flatMap((item) => follow(item, steps));
    if (step === undefined) return isScalar(value) ? [String(value)] : [];
    return follow(getOwn(value, Array.isArray(value) ? Number(step) : step), rest);
  };
  const records = recordsOf(data);
  const [first] = records;
  if (column === '' && isScalar(first)) return follow(records, []);
  const name = column || (Object.keys(isObject(first) ? first : {}).find((key) => key.toLowerCase() === 'id') ?? 'id');
  const steps = name.split(/[.[\]]+/).filter(Boolean);
  const inRecords = records.flatMap((record) => follow(record, steps));
  if (inRecords.length > 0 || !isObject(data)) return inRecords;
  // In key paths, the name may lead to a table of its own.
  const inner = steps.reduce<Json | undefined>(getOwn, data);
  return isObject(inner) ? Object.keys(inner) : follow(data, steps);
}

interface OnDisk {
  hashes: string;
  columns: Map<string, Values>;
  /** What `links` were found by. */
  schemas?: string;
  links?: { output: string; group: LinkGroup }[];
}

/** What tables hold: in their workbooks, and in their outputs on disk. Each answer is worked out once. */
export class Contents {
  private readonly onDisk = new WeakMap<TableState, OnDisk>();

  constructor(private readonly disk: Disk) {}

  /** Whether the outputs on disk are those of a version. */
  isOnDisk({ plan }: TableState, version: Version | undefined): boolean {
    return (
      version !== undefined &&
      plan.outputs.every(({ path }, i) => this.disk.hashOf(path) === (version.facts.hashes[i] ?? ''))
    );
  }

  /** As the workbooks have it, errors and all. Nothing, if they could not be read. */
  latest(table: TableState, column: string): Values | undefined {
    const { current, good, plan } = table;
    if (!current || plan.faults.length > 0) return undefined;
    const isKnown =
      current.json !== undefined || current.columns.has(column) || (current === good && this.isOnDisk(table, good));
    return isKnown ? this.ofVersion(table, current, column) : undefined;
  }

  /** As the game finds it. */
  written(table: TableState, column: string): Values {
    const { good } = table;
    if (good && this.isOnDisk(table, good)) return this.ofVersion(table, good, column);
    return ensure(
      this.diskMemo(table).columns,
      column,
      () => new Set(readOutputs(table).flatMap(({ data }) => valuesIn(data, column))),
    );
  }

  /** The links in the outputs on disk. Of a table that cannot be converted now, these are all that is known. */
  writtenLinks(table: TableState): { output: string; group: LinkGroup }[] {
    const { plan, good, current } = table;
    const schemas = [
      plan.recipe.schema,
      (this.isOnDisk(table, good) ? good : current)?.facts.sheetSchema ?? good?.facts.sheetSchema,
    ] as const;
    const survey = ({ path, data }: { path: string; data: Json }): { output: string; group: LinkGroup }[] =>
      groupLinks(surveyLinks(data, Shape.of(...schemas)).links, () => undefined, []).map((group) => ({
        output: path,
        group,
      }));
    if (!JSON.stringify(schemas).includes('"x-ref"')) return [];
    const memo = this.diskMemo(table, JSON.stringify(schemas));
    return (memo.links ??= readOutputs(table).flatMap(survey));
  }

  private ofVersion(table: TableState, { columns, json }: Version, column: string): Values {
    return ensure(columns, column, () => {
      const parts = json ? [decode(json, 'json')] : readOutputs(table).map(({ data }) => data);
      return new Set(parts.flatMap((data) => valuesIn(data, column)));
    });
  }

  private diskMemo(table: TableState, schemas?: string): OnDisk {
    const hashes = table.plan.outputs.map(({ path }) => this.disk.hashOf(path)).join();
    let memo = this.onDisk.get(table);
    if (memo?.hashes !== hashes) this.onDisk.set(table, (memo = { hashes, columns: new Map() }));
    if (schemas !== undefined && memo.schemas !== schemas) Object.assign(memo, { schemas, links: undefined });
    return memo;
  }
}

/** One output for each target is enough; the others hold the same in another format. */
function readOutputs({ plan }: TableState): { path: string; data: Json }[] {
  const found = new Map<string | undefined, { path: string; data: Json }>();
  for (const { path, format, target } of plan.outputs) {
    const bytes = found.has(target) || found.has(undefined) ? undefined : readIfThere(path);
    const data = bytes && decode(bytes, format);
    if (data !== undefined) found.set(target, { path, data });
  }
  return [...found.values()];
}
