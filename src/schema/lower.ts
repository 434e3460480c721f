// Lowers JSON Schema into the type model. Type rows and the types found in the data arrive here as schemas too.
import { sharedTargets } from '../model/convention.js';
import { ensure, isScalar, type Scalar } from '../model/json.js';
import type { SchemaObject, TypeName } from '../model/schema.js';
import type { DataType, MapType, NamedTypes, RecordField, RecordType, TypeLink } from '../model/type-model.js';
import { discriminatorOf } from './branches.js';
import { enumOf, linksOf, scalarOf, type SchemaLink } from './lower-scalars.js';
import { Shape } from './shape.js';
import { goesTo } from './targets.js';

/** What is known about the value at one path. */
export interface ValueShapes {
  /** What the schema and the type row say. */
  stated: Shape;
  /** What the data shows. */
  seen: Shape;
  /** The schemas with all their `x-targets`. */
  targets: Shape;
  /** The links of the lists around it, which apply to their items. */
  links?: readonly SchemaLink[];
  /** The keys of the maps and tuples around it, up to the nearest record. */
  enclosing?: readonly string[];
}

export interface LoweringOptions {
  target?: string;
  /** Gives nothing for a table that is not in the model. */
  resolveLink: (link: SchemaLink) => TypeLink | undefined;
  /** The same definitions give different records when they are reached through differently nested unions. */
  keepsUnionNesting?: boolean;
  /** The name for a type that has a `title`. */
  nameOf: (title: string) => string;
}

const MAX_UNION_NESTING = 3;

function nestingOf(key: string): number {
  let [depth, deepest] = [0, 0];
  for (const sign of key) deepest = Math.max(deepest, (depth += Number(sign === '(') - Number(sign === ')')));
  return deepest;
}

const propertyOf = ({ stated, seen, targets }: ValueShapes, name: string): ValueShapes => ({
  stated: stated.child(name),
  seen: seen.child(name),
  targets: targets.child(name),
});

/** Any one member of a map, or of a keyed table. */
export const memberOf = ({ stated, seen, targets }: ValueShapes): ValueShapes => ({
  stated: stated.record(true),
  seen: seen.record(true),
  targets: targets.record(true),
});

/**
 * A type without a title is named after the first place that uses it. Variants, the positions of tuples and further uses
 * of a map are therefore lowered last, by `finish`, so that they take no name away from a plain field.
 */
export class SchemaLowering {
  private readonly recordIds = new Map<string, string>();
  private readonly mapIds = new Map<string, string>();
  private readonly enumIds = new Map<string, string>();
  private readonly partIds = new Map<SchemaObject, number>();
  private readonly inProgress = new Set<string>();
  private readonly postponed: (() => void)[] = [];
  private recordCount = 0;

  constructor(
    private readonly types: NamedTypes,
    private readonly options: LoweringOptions,
  ) {}

  /** Lowers all that has been postponed. The types are not complete before this. */
  finish(): void {
    while (this.postponed.length > 0) this.postponed.shift()!();
  }

  /** The `#` keeps these ids apart from those of a project's own definitions, which are their full names. */
  addRecord(record: RecordType): string {
    const id = `#record${this.recordCount++}`;
    this.types.records[id] = record;
    return id;
  }

  isVisible(shape: Shape): boolean {
    return this.options.target === undefined || goesTo(shape, this.options.target);
  }

  lower(shapes: ValueShapes, name: string, itemName = `${name} item`): DataType {
    const { stated, seen } = shapes;
    if (!this.isVisible(stated)) return { kind: 'any' };
    const implied: TypeName[] =
      stated.propertyNames().length > 0 ? ['object'] : stated.get('items') && !seen.types ? ['array'] : [];
    const allowed = [...(stated.types ?? seen.types ?? implied)];
    const kinds = allowed.filter((type) => type !== 'integer' || !allowed.includes('number'));
    const key = this.keyOf(shapes);
    // A list of itself has no name that it could refer to itself by.
    if (this.inProgress.has(key) && !kinds.includes('object')) return { kind: 'any' };
    const links = [...(shapes.links ?? []), ...linksOf(stated)];
    const title = stated.get('title');
    const ownName = title === undefined ? name : this.options.nameOf(title);
    this.inProgress.add(key);
    const options = kinds.flatMap((kind): DataType[] => {
      if (kind === 'null') return [];
      if (kind === 'array') return [this.lowerArray({ ...shapes, links }, key, itemName)];
      if (kind === 'object') return [this.lowerObject(shapes, key, ownName, itemName)];
      return [this.withLinks(this.lowerEnum(stated, kind, ownName) ?? scalarOf(stated, kind), links)];
    });
    this.inProgress.delete(key);
    const isNullable = kinds.includes('null');
    if (options.length === 0) return isNullable ? { kind: 'null' } : this.withLinks({ kind: 'any' }, links);
    const type: DataType = options.length > 1 ? { kind: 'either', options } : options[0]!;
    // Postponed work fills in this very object, so it must not be copied.
    if (isNullable) type.isNullable = true;
    return type;
  }

  lowerField(owner: ValueShapes, ownerName: string, name: string): RecordField {
    const shapes = propertyOf(owner, name);
    const { stated } = shapes;
    const [description, fallback] = [stated.get('description'), stated.get('default')];
    const has = (keyword: 'x-unique' | 'x-index'): boolean =>
      (stated.get(keyword) ?? (stated.wants('array') && stated.child(-1).get(keyword))) === true;
    const targets = shapes.targets
      .everywhere('x-targets')
      .reduce<readonly string[] | undefined>(sharedTargets, undefined);
    // A link has no type of its own, but `ref(items)?` is optional even while all of its cells are filled.
    const isDeclared = stated.types !== undefined || linksOf(stated).length > 0;
    return {
      name,
      type: this.lower(shapes, `${ownerName.replace(/ record$/, '')} ${name}`),
      isRequired:
        owner.stated.requires(name) ||
        fallback !== undefined ||
        name === discriminatorOf(owner.stated) ||
        (!isDeclared && owner.seen.requires(name)),
      ...(fallback !== undefined && { default: fallback }),
      ...(description !== undefined && { description }),
      ...(has('x-unique') && { isUnique: true }),
      ...(has('x-index') && { isIndexed: true }),
      ...(targets && { targets }),
    };
  }

  private withLinks(type: DataType, written: readonly SchemaLink[]): DataType {
    const links = written.flatMap((link) => this.options.resolveLink(link) ?? []);
    return links.length > 0 ? { ...type, links } : type;
  }

  private lowerEnum(stated: Shape, kind: TypeName, name: string): DataType | undefined {
    const found = kind === 'string' || kind === 'integer' ? enumOf(stated, kind) : undefined;
    if (!found) return undefined;
    const id = ensure(this.enumIds, JSON.stringify([name, found]), () => `#enum${this.enumIds.size}`);
    this.types.enums[id] ??= { name, ...found };
    return { kind: 'enum', id };
  }

  private lowerArray(shapes: ValueShapes, key: string, itemName: string): DataType {
    const { stated, seen, targets, links, enclosing = [] } = shapes;
    const item = { stated: stated.child(-1), seen: seen.child(-1), targets: targets.child(-1), links, enclosing };
    if (stated.child(0) === item.stated)
      return {
        kind: 'list',
        item: this.lower(item, itemName),
        ...(stated.get('uniqueItems') === true && { collection: 'set' }),
      };
    const anyItem = this.lower({ ...item, stated: Shape.of(undefined) }, itemName);
    if (enclosing.includes(key)) return { kind: 'list', item: anyItem };
    const items: DataType[] = [];
    this.postponed.push(() => {
      for (let i = 0; stated.child(i) !== item.stated; i++) {
        const position = { stated: stated.child(i), targets: targets.child(i), enclosing: [...enclosing, key] };
        items.push(this.lower({ ...item, ...position }, `${itemName} ${i + 1}`));
      }
    });
    return { kind: 'tuple', items, anyItem };
  }

  private lowerObject(shapes: ValueShapes, key: string, name: string, itemName: string): DataType {
    const known = this.recordIds.get(key);
    if (known) return { kind: 'record', id: known };
    const { stated, seen, targets } = shapes;
    const takesSeenNames = stated.record(true).isOpen || stated.propertyNames().length > 0;
    const names = [...new Set([...stated.propertyNames(), ...(takesSeenNames ? seen.propertyNames() : [])])];
    if (names.length === 0 || this.mapIds.has(key)) return this.lowerMap(shapes, key, itemName);

    const description = stated.get('description');
    const record: RecordType = { name, ...(description !== undefined && { description }), fields: [] };
    const id = this.addRecord(record);
    this.recordIds.set(key, id);
    record.fields = names
      .filter((field) => this.isVisible(targets.child(field)))
      .map((field) => this.lowerField(shapes, name, field));
    this.postponed.push(() => this.splitIntoVariants(shapes, id));
    return { kind: 'record', id };
  }

  private lowerMap(shapes: ValueShapes, key: string, valueName: string): MapType {
    const { stated, enclosing = [] } = shapes;
    const isFirstUse = !this.mapIds.has(key);
    const id = ensure(this.mapIds, key, () => `#map${this.mapIds.size}`);
    const keys = stated.keys();
    const isInteger = /^\^(-\?)?(\\d|\[0-9\])\+\$$/.test(String(keys.get('pattern')));
    const keyType = this.lowerEnum(keys, 'string', `${valueName} key`) ?? { kind: isInteger ? 'integer' : 'string' };
    const map: MapType = { kind: 'map', id, key: this.withLinks(keyType, linksOf(keys)), value: { kind: 'any' } };
    const member = { ...memberOf(shapes), enclosing: [...enclosing, key] };
    const lowerValue = (): void => {
      map.value = this.lower(member, valueName);
    };
    if (member.stated.isOpen && member.seen.isOpen) map.isFreeForm = true;
    else if (isFirstUse) lowerValue();
    else if (!enclosing.includes(key)) this.postponed.push(lowerValue);
    return map;
  }

  /** Makes a record a union, if one property's value always tells its branches apart. */
  private splitIntoVariants(shapes: ValueShapes, id: string): void {
    const found = variantsOf(shapes.stated);
    const base = this.types.records[id]!;
    const mergedFields = base.fields;
    if (!found || !mergedFields.some(({ name }) => name === found.discriminator)) return;
    const { discriminator, branches, sharedNames } = found;
    const isShared = ({ name }: RecordField): boolean =>
      name === discriminator ||
      sharedNames.includes(name) ||
      !branches.some(({ shape }) => shape.propertyNames().includes(name));
    base.fields = mergedFields.filter(isShared);
    const ownNames = new Set(mergedFields.filter((field) => !isShared(field)).map(({ name }) => name));
    const variants = branches.map(({ shape, tags }) => {
      const name = shape.get('title') ?? `${base.name.replace(/ record$/, '')} ${tags[0]}`;
      const description = shape.get('description');
      const fields = [
        ...base.fields.map((field) => ({ ...field, isInherited: true })),
        ...shape
          .propertyNames()
          .filter((field) => ownNames.has(field))
          .map((field) => this.lowerField({ ...shapes, stated: shape }, name, field)),
      ];
      return { tags, record: this.addRecord({ name, ...(description && { description }), parent: id, fields }) };
    });
    // An index that a branch asks for is an index of the whole table.
    const indexed = variants.flatMap(({ record }) =>
      this.types.records[record]!.fields.filter(({ isIndexed }) => isIndexed),
    );
    for (const field of mergedFields) if (indexed.some(({ name }) => name === field.name)) field.isIndexed = true;
    base.union = { discriminator, variants, mergedFields };
  }

  /** The same text for all places that the same definitions describe, whatever their own `$ref` or description. */
  private keyOf({ stated, seen }: ValueShapes): string {
    const parts = [...stated.parts, ...seen.parts].filter(
      (part) => part.type ?? part.properties ?? part.items ?? part.additionalProperties ?? part.oneOf ?? part.anyOf,
    );
    const idOf = (part: SchemaObject): number => ensure(this.partIds, part, () => this.partIds.size);
    // A shape builds a new `anyOf` each time for a property that several branches have, so its members identify it.
    const nameOf = (part: SchemaObject): string =>
      part.anyOf?.every((branch) => typeof branch === 'object' && branch.allOf)
        ? `(${part.anyOf.flatMap((branch) => ((branch as SchemaObject).allOf as SchemaObject[]).map(nameOf)).join()})`
        : String(idOf(part));
    const key = parts.map(nameOf).join();
    // In a recursive union these lists nest deeper at every level, so only the set of their members ever repeats.
    const isExact = this.options.keepsUnionNesting && nestingOf(key) <= MAX_UNION_NESTING;
    return isExact ? key : [...new Set(key.match(/\d+/g))].toSorted().join();
  }
}

interface Variants {
  discriminator: string;
  branches: { shape: Shape; tags: Scalar[] }[];
  /** The properties that are declared outside the branches. */
  sharedNames: string[];
}

function variantsOf(shape: Shape, outerNames: readonly string[] = []): Variants | undefined {
  const sharedNames = [...outerNames, ...shape.parts.flatMap(({ properties = {} }) => Object.keys(properties))];
  const objects = shape.branches.filter((branch) => branch.allows('object'));
  // This is how a schema makes a union nullable.
  if (objects.length === 1) return variantsOf(objects[0]!, sharedNames);
  const discriminator = discriminatorOf(shape);
  if (discriminator === undefined) return undefined;
  // A branch that is hidden from the target has been replaced with a copy of another.
  const distinct = new Map(objects.map((branch) => [JSON.stringify(branch.parts), branch]));
  const branches = [...distinct.values()].map((branch) => ({
    shape: branch,
    tags: [...new Set(branch.child(discriminator).options!.filter(isScalar))],
  }));
  const tags = branches.flatMap((branch) => branch.tags);
  return new Set(tags).size === tags.length ? { discriminator, branches, sharedNames } : undefined;
}
