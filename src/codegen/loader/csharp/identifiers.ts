// Chooses the C# names of a loader's types and members. No choice depends on the order of columns.
import { ensure } from '../../../model/json.js';
import type { DataType, NamedType, TypeLink } from '../../../model/type-model.js';
import type { LoaderField, LoaderModel, LoaderTable } from '../model.js';
import { pascalCase, Scope } from '../names.js';

/** The namespace of the helper classes, inside the loader's own. */
export const RUNTIME = 'TablesRuntime';
/** The class that has the functions which read records and enums. */
export const READERS = 'TablesReaders';

const OBJECT_MEMBERS = [
  'Equals',
  'Finalize',
  'GetHashCode',
  'GetType',
  'MemberwiseClone',
  'ReferenceEquals',
  'ToString',
];
const RESERVED = [...OBJECT_MEMBERS, RUNTIME, READERS];
const ENTRY_MEMBERS = [
  'Load',
  'LoadAsync',
  'Lazy',
  'Connect',
  'Disconnect',
  'Dispose',
  'Poll',
  'Reloaded',
  'ReloadRefused',
];

/** Claims a name for each item, in the order of the users' names. One that needs no change comes first. */
export function claimAll<T>(scope: Scope, items: readonly T[], nameOf: (item: T) => string): Map<T, string> {
  const rank = (item: T): string => `${Number(pascalCase(nameOf(item)) !== nameOf(item))}${nameOf(item)}`;
  const sorted = items.toSorted((a, b) => Number(rank(a) > rank(b)) - Number(rank(a) < rank(b)));
  return new Map(sorted.map((item) => [item, scope.claim(pascalCase(nameOf(item)))]));
}

/** The links of a value, or of the items of the lists and maps that it is. */
export function linksOf(type: DataType): TypeLink[] {
  if (type.kind === 'list') return linksOf(type.item);
  if (type.kind === 'map') return linksOf(type.value);
  const links = type.kind === 'either' ? type.options.flatMap((option) => option.links ?? []) : (type.links ?? []);
  return [...new Map(links.map((link) => [JSON.stringify([link.table, link.column]), link])).values()];
}

export interface RefMember {
  name: string;
  field: LoaderField;
  link: TypeLink;
}

export class Identifiers {
  /** The properties of `Tables`. */
  readonly tables: Map<LoaderTable, string>;
  readonly tableClasses: Map<LoaderTable, string>;
  private readonly types: Map<NamedType, string>;
  private readonly properties = new Map<string, Map<string, string>>();
  private readonly refs = new Map<string, RefMember[]>();

  constructor(private readonly model: LoaderModel) {
    // A type called `System` would hide that namespace from the game's own code.
    const scope = new Scope(['Tables', 'System', RUNTIME, READERS]);
    const named: NamedType[] = [...Object.values(model.records), ...Object.values(model.enums)];
    const isAmbiguous = (type: NamedType): boolean => named.some((other) => other !== type && other.name === type.name);
    this.types = claimAll(scope, named, (type) =>
      type.module && isAmbiguous(type) ? `${type.module} ${type.name}` : type.name,
    );
    this.tableClasses = claimAll(scope, model.tables, ({ name }) => `${name} table`);
    const members = [...ENTRY_MEMBERS, ...(model.languages.length > 0 ? ['AllLanguages', 'LoadedLanguage'] : [])];
    this.tables = claimAll(new Scope(['Tables', ...RESERVED, ...members]), model.tables, ({ name }) => name);
  }

  record = (id: string): string => this.types.get(this.model.records[id]!)!;

  enum = (id: string): string => this.types.get(this.model.enums[id]!)!;

  /** The fields that a record does not inherit. */
  ownFields(id: string): LoaderField[] {
    const { fields, parent } = this.model.records[id]!;
    const inherited = parent === undefined ? [] : this.model.records[parent]!.fields;
    return fields.filter(({ name }) => !inherited.some((field) => field.name === name));
  }

  /** All fields as their classes declare them, the inherited ones first. */
  allFields(id: string): LoaderField[] {
    const { parent } = this.model.records[id]!;
    return [...(parent === undefined ? [] : this.allFields(parent)), ...this.ownFields(id)];
  }

  /** The property of each field, by the field's name. */
  propertiesOf(id: string): Map<string, string> {
    return ensure(this.properties, id, () => {
      const { parent } = this.model.records[id]!;
      const inherited = parent === undefined ? new Map<string, string>() : this.propertiesOf(parent);
      const scope = new Scope([...RESERVED, this.record(id), ...inherited.values()]);
      const names = this.ownFields(id).map(({ name }) => name);
      return new Map([...inherited, ...claimAll(scope, names, (name) => name)]);
    });
  }

  /** The members that follow the links of a record's own fields. They give way to all fields, also those of subclasses. */
  refsOf(id: string): RefMember[] {
    return ensure(this.refs, id, () => {
      const { parent, union } = this.model.records[id]!;
      const family = [id, ...(union?.variants ?? []).map(({ record }) => record)];
      const taken = family.flatMap((member) => [...this.propertiesOf(member).values()]);
      for (let above = parent; above !== undefined; above = this.model.records[above]!.parent)
        taken.push(...this.refsOf(above).map(({ name }) => name));
      const scope = new Scope([...RESERVED, this.record(id), ...taken]);
      const fields = this.ownFields(id).toSorted((a, b) => (a.name < b.name ? -1 : 1));
      return fields.flatMap((field) =>
        linksOf(field.type).map((link, _, links) => {
          const table = links.length > 1 ? pascalCase(link.table) : '';
          return { name: scope.claim(`${this.propertiesOf(id).get(field.name)}${table}Ref`), field, link };
        }),
      );
    });
  }
}
