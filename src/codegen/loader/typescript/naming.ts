// Chooses the identifiers of a TypeScript loader. No choice depends on the order of the columns.
import { ensure } from '../../../model/json.js';
import { allFieldsOf, type DataType, fieldAt, innermostOf, type NamedType } from '../../../model/type-model.js';
import type { FieldPath, LoaderModel } from '../model.js';
import { camelCase, pascalCase, Scope } from '../names.js';

/** The public names of a loader, and the globals that its code uses. */
const RESERVED_TYPES = (
  'Tables Table KeyedTable TableError TableChange TableName FileName ConnectOptions IsoDate IsoDateTime ' +
  'Array Date Error JSON Map NONE Number Object Partial Promise PropertyDescriptor PropertyDescriptorMap ' +
  'ReadonlyMap Set String WeakMap'
).split(' ');

const compare = (a: string, b: string): number => Number(a > b) - Number(a < b);

/** An identifier for each name. A name that already is one keeps it. */
export function claimAll(
  scope: Scope,
  names: Iterable<string>,
  convert: (name: string) => string,
): Map<string, string> {
  const isChanged = (name: string): number => Number(convert(name) !== name);
  const sorted = [...new Set(names)].toSorted((a, b) => isChanged(a) - isChanged(b) || compare(a, b));
  return new Map(sorted.map((name) => [name, scope.claim(convert(name))]));
}

export class Naming {
  readonly types: Scope;
  /** The ids of the records and of the enums, in the order in which they are written. */
  readonly records: string[];
  readonly enums: string[];
  /** The member of `Tables` for each table's name. */
  readonly tables: Map<string, string>;
  private readonly typeNames = new Map<NamedType, string>();
  private readonly families = new Map<string, { scope: Scope; properties: Map<string, string> }>();

  constructor(private readonly model: LoaderModel) {
    const hasLanguages = model.languages.length > 0;
    this.types = new Scope([...RESERVED_TYPES, ...(hasLanguages ? ['LanguageCode'] : [])]);
    const records = Object.values(model.records).map((type) => ({ type, parts: type.fields }));
    const enums = Object.values(model.enums).map((type) => ({ type, parts: type.members }));
    const uses = new Map<string, number>();
    const all = [...records, ...enums];
    for (const { type } of all) uses.set(pascalCase(type.name), (uses.get(pascalCase(type.name)) ?? 0) + 1);
    const wishes = all.map(({ type, parts }) => {
      const own = pascalCase(type.name);
      const wanted = type.module && uses.get(own)! > 1 ? pascalCase(`${type.module} ${type.name}`) : own;
      const rank = [wanted, Number(wanted !== type.name), type.name, ...parts.map(({ name }) => name).toSorted()];
      return { type, wanted, rank: rank.join('\0') };
    });
    for (const { type, wanted } of wishes.toSorted((a, b) => compare(a.rank, b.rank)))
      this.typeNames.set(type, this.types.claim(wanted));
    const inOrder = (types: Record<string, NamedType>): string[] =>
      Object.keys(types).toSorted((a, b) => compare(this.of(types[a]!), this.of(types[b]!)));
    [this.records, this.enums] = [inOrder(model.records), inOrder(model.enums)];
    const tableNames = model.tables.map(({ name }) => name);
    const members = ['connect', 'disconnect', 'constructor', ...(hasLanguages ? ['loadedLanguage'] : [])];
    this.tables = claimAll(new Scope(members), tableNames, camelCase);
  }

  of(type: NamedType): string {
    return this.typeNames.get(type)!;
  }

  /** A union and all its variants share their properties' names, so that a field is found under one name in all. */
  familyOf(id: string): { scope: Scope; properties: Map<string, string> } {
    const { records } = this.model;
    const rootOf = (own: string): string => (records[own]!.parent === undefined ? own : rootOf(records[own]!.parent));
    const root = rootOf(id);
    return ensure(this.families, root, () => {
      const members = this.records.filter((other) => rootOf(other) === root);
      const fields = members.flatMap((member) => [...records[member]!.fields, ...allFieldsOf(records[member]!)]);
      const scope = new Scope();
      const names = fields.map(({ name }) => name);
      return { scope, properties: claimAll(scope, names, camelCase) };
    });
  }

  /** The properties that lead to a field. */
  pathOf(record: DataType, path: FieldPath): string[] {
    return path.map((name, depth) => {
      const owner = innermostOf(fieldAt(this.model, record, path.slice(0, depth))?.type ?? record);
      return (owner.kind === 'record' && this.familyOf(owner.id).properties.get(name)) || name;
    });
  }
}
