import { decodeOutput } from '../front-ends/registry.js';
import { digest } from '../model/digest.js';
import { idColumnOf } from '../model/id-column.js';
import { ensure, getOwn, isObject, isScalar, type Json, recordsOf } from '../model/json.js';
import { groupLinks, type LinkGroup } from '../model/link.js';
import { shownPath } from '../model/paths.js';
import type { OutputSpec } from '../model/project.js';
import { type SchemaObject, valuesOfKeyword } from '../model/schema.js';
import { surveyLinks } from '../schema/links.js';
import { Shape } from '../schema/shape.js';
import { decode, holdsRecords, outputsToReadBack } from '../write/formats.js';
import type { Ledger } from './ledger.js';
import type { Artifact, Subject, Version } from './model.js';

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
  const steps = (column || (idColumnOf(Object.keys(isObject(first) ? first : {})) ?? 'id'))
    .split(/[.[\]]+/)
    .filter(Boolean);
  const inRecords = records.flatMap((record) => follow(record, steps));
  if (inRecords.length > 0 || !isObject(data)) return inRecords;
  // In key paths, the name may lead to a table of its own.
  const inner = steps.reduce<Json | undefined>(getOwn, data);
  return isObject(inner) ? Object.keys(inner) : follow(data, steps);
}

type Hashed = OutputSpec & { hash: string };
const stampOf = (files: readonly Hashed[]): string => files.map(({ hash }) => hash).join();

/** Puts together what two targets got of one value. Lists are matched only if they have the same items throughout. */
function united(a: Json, b: Json): Json | undefined {
  if (Array.isArray(a) && Array.isArray(b)) {
    const items = a.length === b.length ? a.map((item, i) => united(item, b[i]!)) : [undefined];
    return items.includes(undefined) ? undefined : (items as Json[]);
  }
  if (!isObject(a) || !isObject(b)) return a === b || b === null ? a : a === null ? b : undefined;
  const members = Object.entries({ ...a, ...b }).map(([name, value]) => {
    const first = getOwn(a, name);
    return [name, first === undefined ? value : united(first, value)] as const;
  });
  return members.some(([, value]) => value === undefined) ? undefined : (Object.fromEntries(members) as Json);
}

/** As much of a table as its files tell, when none is known to hold all of it. */
function dataOf(files: readonly Hashed[], bytesOf: (file: Hashed) => Uint8Array | undefined): Json | undefined {
  const sides = outputsToReadBack(files).flatMap((file) => {
    const bytes = bytesOf(file);
    const side = bytes && decodeOutput(bytes, file);
    return side === undefined ? [] : [side];
  });
  const larger = (a: Json, b: Json): Json => (JSON.stringify(b).length > JSON.stringify(a).length ? b : a);
  return sides.length === 0 ? undefined : sides.reduce((a, b) => united(a, b) ?? larger(a, b));
}

export type StoredColumns = [key: string, values: string[]][];

/** Answers what tables hold, in their workbooks and on disk. An answer is known by the hashes of the files behind it. */
export class Versions {
  private readonly columns: Map<string, ReadonlySet<string>>;
  private readonly surveys = new Map<string, LinkGroup[]>();
  private readonly ofJson = new WeakMap<Uint8Array, Map<string, ReadonlySet<string>>>();

  constructor(
    private readonly root: string,
    private readonly ledger: Ledger,
    stored: StoredColumns,
  ) {
    this.columns = new Map(stored.map(([key, values]) => [key, new Set(values)]));
  }

  of({ facts, files, json }: Artifact): Version {
    const bytesOf = ({ path, hash }: Hashed): Uint8Array | undefined =>
      files.find((file) => file.path === path)?.fresh?.bytes ?? this.ledger.bytesOf(path, hash);
    const ofWhole = (column: string): ReadonlySet<string> | undefined =>
      json &&
      ensure(
        ensure(this.ofJson, json, () => new Map<string, ReadonlySet<string>>()),
        column,
        () => new Set(valuesIn(decode(json, { format: 'json' }), column)),
      );
    // The values that stand for empty cells count too, as they do when only the files are at hand.
    const isFilled = files.some(({ shape }) => shape?.empty);
    const exact = files[facts.exactOutput ?? -1];
    return {
      links: () => facts.links,
      data: () => (json ? decode(json, { format: 'json' }) : dataOf(exact ? [exact] : files, bytesOf)),
      stamp: () => stampOf(files) + (json && (facts.isPartial || files.length === 0) ? digest(json) : ''),
      values: (column, target) =>
        files.some(holdsRecords) && (target !== undefined || !facts.isPartial)
          ? this.valuesOf(files, column, target, bytesOf, target === undefined && !isFilled ? ofWhole : undefined)
          : ofWhole(column),
    };
  }

  /** What is in a subject's files now. Those that are not as we left them are read by the `schemas` that we have. */
  onDisk(
    outputs: Subject['outputs'],
    left: Artifact | undefined,
    schemas: readonly (SchemaObject | undefined)[],
  ): Version {
    // A file that is locked, or deleted and about to be put back, still counts as what we left.
    const isAsLeft = outputs.every(
      ({ found, left: hash }) =>
        hash !== undefined && (found.hash === hash || found.fault || (!found.hash && this.ledger.backupOf(hash))),
    );
    if (left && isAsLeft) return this.of(left);
    if (outputs.some(({ found }) => found.fault)) {
      const names = schemas.flatMap((schema) => valuesOfKeyword(schema, 'x-ref'));
      return {
        isUnknown: true,
        data: () => undefined,
        stamp: () => '',
        values: () => undefined,
        links: () => names.flatMap((name) => groupLinks([{ kind: 'sheet-ref', name, value: '', path: [], place: {} }])),
      };
    }
    const files = outputs.flatMap(({ found: { hash }, ...output }) => (hash === undefined ? [] : { ...output, hash }));
    const bytesOf = ({ path, hash }: Hashed): Uint8Array | undefined => this.ledger.bytesOf(path, hash);
    const survey = (file: Hashed): LinkGroup[] =>
      ensure(this.surveys, `${file.hash} ${file.path} ${JSON.stringify(schemas)}`, () => {
        const [bytes, place] = [bytesOf(file), { file: shownPath(this.root, file.path) }];
        const { links } = surveyLinks(
          (bytes && decodeOutput(bytes, file)) ?? null,
          Shape.of(...(schemas as [SchemaObject])),
        );
        return groupLinks(
          links.map((link) => ({ ...link, place, targets: file.target === undefined ? undefined : [file.target] })),
        );
      });
    const hasLinks = schemas.some((schema) => valuesOfKeyword(schema, 'x-ref').length > 0);
    const untouched = left && outputs.some(({ found, left: hash }) => found.hash === hash) ? left.facts.links : [];
    return {
      links: () => [
        ...untouched,
        ...(hasLinks
          ? outputsToReadBack(
              files.filter(({ path, hash }) => !left?.files.some((own) => own.path === path && own.hash === hash)),
            ).flatMap(survey)
          : []),
      ],
      values: (column, target) => this.valuesOf(files, column, target, bytesOf),
      data: () => dataOf(files, bytesOf),
      stamp: () => stampOf(files),
    };
  }

  /** Forgets what is not about the files of these subjects. */
  keepOnly(subjects: readonly Subject[]): void {
    const hashes = new Set(
      subjects.flatMap(({ outputs, artifact }) => [
        ...outputs.flatMap(({ found, left }) => [found.hash, left]),
        ...(artifact?.files.map(({ hash }) => hash) ?? []),
      ]),
    );
    for (const memo of [this.columns, this.surveys])
      for (const key of memo.keys()) if (!hashes.has(key.split(' ', 1)[0])) memo.delete(key);
  }

  store(): StoredColumns {
    return [...this.columns].map(([key, values]) => [key, [...values]]);
  }

  private valuesOf(
    all: readonly Hashed[],
    column: string,
    target: string | undefined,
    bytesOf: (file: Hashed) => Uint8Array | undefined,
    shortcut?: (column: string) => ReadonlySet<string> | undefined,
  ): ReadonlySet<string> | undefined {
    const own = all.filter((file) => target !== undefined && file.target === target && holdsRecords(file));
    const files = outputsToReadBack(own.length > 0 ? own : all);
    if (files.length === 0 && all.length > 0) return undefined;
    const key = `${files.map(({ hash }) => hash).join(' ')} ${column}`;
    const known = this.columns.get(key) ?? shortcut?.(column);
    const contents = known ? [] : files.map(bytesOf);
    if (contents.includes(undefined)) return undefined;
    return ensure(
      this.columns,
      key,
      () => known ?? new Set(contents.flatMap((bytes, i) => valuesIn(decodeOutput(bytes!, files[i]!), column))),
    );
  }
}
