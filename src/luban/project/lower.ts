// Lowers Luban's definitions into the type model. The ids of its records and enums are their full names.
import { ensure } from '../../model/json.js';
import type {
  DataType,
  EnumType,
  NamedType,
  NamedTypes,
  RecordField,
  RecordType,
  TableTypes,
  TypeLink,
} from '../../model/type-model.js';
import {
  type BeanField,
  isExported,
  moduleOf,
  type Primitive,
  sharesGroup,
  shortName,
  splitList,
  type Type,
  typeTag,
} from '../model.js';
import type { Catalog } from './catalog.js';
import type { Conf } from './conf.js';
import { type Definition, isOn } from './definitions.js';
import { partsOf } from './rules.js';
import { getsTable } from './targets.js';

const PRIMITIVES: Record<Primitive, DataType> = {
  bool: { kind: 'boolean' },
  byte: { kind: 'integer', width: 'uint8' },
  short: { kind: 'integer', width: 'int16' },
  int: { kind: 'integer', width: 'int32' },
  long: { kind: 'integer', width: 'int64' },
  float: { kind: 'float', width: 'float32' },
  double: { kind: 'float', width: 'float64' },
  string: { kind: 'string' },
  text: { kind: 'string', isTextKey: true },
  datetime: { kind: 'date', form: 'unix-seconds' },
};

const MODES = { map: 'keyed', list: 'list', one: 'settings' } as const;

function namesOf({ name, says: { comment } }: Definition): NamedType {
  const module = moduleOf(name);
  return { name: shortName(name), ...(module && { module }), ...(comment && { description: comment }) };
}

/** The types of one project. Those of a target are lowered on first use. */
export class LubanTypes {
  private readonly byTarget = new Map<string | undefined, NamedTypes>();

  constructor(
    private readonly catalog: Catalog,
    private readonly conf: Conf,
  ) {}

  ofTarget(target: string | undefined): NamedTypes {
    return ensure(this.byTarget, target, () => this.lowerAll(this.groupsOf(target)));
  }

  ofTable(table: Definition, target: string | undefined): TableTypes & NamedTypes {
    const types = this.ofTarget(target);
    const { mode, indexes } = this.catalog.keysOf(table);
    const id = this.catalog.recordOf(table)?.name ?? '';
    const record: DataType = Object.hasOwn(types.records, id) ? { kind: 'record', id } : { kind: 'any' };
    const { description } = namesOf(table);
    return {
      mode: MODES[mode],
      type: { kind: 'list', item: record },
      record,
      ...(mode === 'map' && { key: indexes[0] }),
      indexes: mode === 'list' ? indexes.map((names) => ({ fields: names.map((name) => [name]), isUnique: true })) : [],
      ...(description && { description }),
      ...types,
    };
  }

  private groupsOf(target: string | undefined): string[] | undefined {
    return target === undefined ? undefined : (this.conf.targets.find(({ name }) => name === target)?.groups ?? []);
  }

  /** A target gets the types of its tables, those that their own groups give to it, and all that these are made of. */
  private lowerAll(groups: readonly string[] | undefined): NamedTypes {
    const { catalog, conf } = this;
    const isWanted = ({ says }: Definition): boolean => {
      const own = splitList(says.group);
      return !groups || sharesGroup(own.length > 0 ? own : conf.defaultGroups, groups);
    };
    const ofTables = [...catalog.tables.values()].filter(isWanted).flatMap((table) => catalog.recordOf(table) ?? []);
    const reached = new Set([...ofTables, ...[...catalog.types.values()].filter(isWanted)].map(({ name }) => name));
    const types: NamedTypes = { records: {}, enums: {} };
    // The loop also visits the names that it adds.
    for (const name of reached) {
      const definition = catalog.types.get(name)!;
      const bean = catalog.beans.get(name);
      if (!bean) {
        types.enums[name] = this.lowerEnum(definition);
        continue;
      }
      const fields = bean.fields.filter((field) => !groups || isExported(field, groups));
      const record = this.lowerBean(definition, fields, groups);
      types.records[name] = record;
      const used = fields.flatMap((field) => partsOf(field.type)).map((type) => type.name);
      for (const other of [...used, record.parent, ...(bean.subtypes ?? [])]) if (other) reached.add(other);
    }
    return types;
  }

  private lowerEnum(definition: Definition): EnumType {
    const { isFlags, values } = this.catalog.enums.get(definition.name)!;
    const numbers = new Map(values);
    const members = definition.members.map(({ says: { name = '', alias, comment } }) => ({
      name,
      value: numbers.get(name)!,
      ...(alias && { labels: [alias] }),
      ...(comment && { description: comment }),
    }));
    return { ...namesOf(definition), base: 'integer', members, ...(isFlags && { isFlags }) };
  }

  private lowerBean(definition: Definition, fields: readonly BeanField[], groups?: readonly string[]): RecordType {
    const { name, members, says } = definition;
    const parent = this.catalog.parentOf(definition);
    const variants = this.catalog.beans
      .get(name)!
      .subtypes?.map((subtype) => ({ tags: [typeTag(name, subtype)], record: subtype }));
    const ownNames = new Set(members.map((member) => member.says.name));
    const lowerField = (field: BeanField): RecordField => {
      const targets = this.conf.targets.filter((target) => isExported(field, target.groups));
      return {
        name: field.name,
        type: this.lowerType(field.type, groups),
        isRequired: !field.type.isNullable,
        ...(field.comment && { description: field.comment }),
        ...(!ownNames.has(field.name) && { isInherited: true }),
        ...(targets.length < this.conf.targets.length && { targets: targets.map((target) => target.name) }),
      };
    };
    return {
      ...namesOf(definition),
      fields: fields.map(lowerField),
      ...(parent?.kind === 'bean' && { parent: parent.name }),
      ...(variants && { union: { discriminator: '$type', variants } }),
      ...(isOn(says.valueType) && { isValueType: true }),
    };
  }

  private lowerType(type: Type, groups: readonly string[] | undefined): DataType {
    const { kind, name, key, element, attributes, isArray, isNullable } = type;
    if (kind === 'map')
      return { kind, key: this.lowerType(key!, groups), value: this.lowerType(element!, groups), isPairs: true };
    if (kind === 'list' || kind === 'set')
      return {
        kind: 'list',
        item: this.lowerType(element!, groups),
        ...((kind === 'set' || isArray) && { collection: isArray ? 'array' : 'set' }),
        ...(attributes?.index && { indexField: attributes.index }),
      };
    const links = this.linksOf(type, groups);
    const own: DataType =
      kind === 'bean' || kind === 'enum' ? { kind: kind === 'bean' ? 'record' : kind, id: name! } : PRIMITIVES[kind];
    return { ...own, ...(isNullable && { isNullable }), ...(links.length > 0 && { links }) };
  }

  /** A link has no `column` only if the ref is just one table's name, which is when Luban's code resolves it. */
  private linksOf({ refs }: Type, groups: readonly string[] | undefined): TypeLink[] {
    return (refs?.names ?? [])
      .filter((name) => !groups || getsTable(this.catalog.tables.get(moduleOf(name))!, this.conf, groups))
      .map((name) => ({
        table: moduleOf(name),
        ...(!refs!.isTableName && { column: shortName(name) }),
        ...(refs!.isOptional && { isOptional: true }),
      }));
  }
}
