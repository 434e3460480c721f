import { ensure, getOwn, isObject, isScalar, type Json, sameJson } from '../model/json.js';
import type { Path, Step } from '../model/key-path.js';
import { atFragment, isSchemaObject, type Schema, type SchemaObject, type TypeName } from '../model/schema.js';
import { fold } from '../model/text.js';

const ALL_TYPES: TypeName[] = ['string', 'integer', 'number', 'boolean', 'null', 'array', 'object'];

export function typeOf(value: Json): TypeName {
  if (value === null) return 'null';
  if (typeof value === 'number') return Number.isInteger(value) ? 'integer' : 'number';
  return Array.isArray(value) ? 'array' : (typeof value as TypeName);
}

const isMoreThanNull = ({ types }: Shape): boolean => types?.size !== 1 || !types.has('null');

function typesOf(part: SchemaObject): TypeName[] | undefined {
  const named =
    part.type === undefined
      ? (part.enum ?? (part.const === undefined ? undefined : [part.const]))?.map(typeOf)
      : [part.type].flat();
  return (
    named && [
      ...named,
      ...(named.includes('number') ? ['integer' as const] : []),
      ...(part.nullable ? ['null' as const] : []),
    ]
  );
}

/**
 * All that a schema says about the value at one path, with `$ref` and `allOf` followed. Shapes are made on first use
 * and kept, so a column's is worked out once however many rows it has.
 */
export class Shape {
  readonly parts: SchemaObject[] = [];
  /** The types that are allowed, or nothing if any is. */
  readonly types?: ReadonlySet<TypeName>;
  /** The values that are allowed, if they are listed. */
  readonly options?: readonly Json[];
  readonly isOpen: boolean;
  /** The first `oneOf` or `anyOf` that a value has yet to choose from. */
  private readonly union?: Schema[];
  private readonly branches: Shape[] = [];
  private readonly conditionals: SchemaObject[];
  private readonly named = new Map<Step, Shape>();
  private readonly derived = new Map<unknown, Shape>();
  private readonly patterns: [RegExp, Schema][];
  private readonly tupleLength: number;
  private names?: string[];

  constructor(
    private readonly root: SchemaObject | undefined,
    schemas: readonly (Schema | undefined)[],
    private readonly settled: readonly unknown[] = [],
  ) {
    for (const schema of schemas) this.gather(schema);
    const { parts } = this;
    this.isOpen = parts.length === 0;
    // A union that only lists what is required, say, tells nothing about types and must not hide one that does.
    const unions = parts.flatMap((part) => [part.oneOf, part.anyOf]).filter((list) => list && !settled.includes(list));
    this.union = unions.find((list) =>
      list!.some((branch) => Object.keys(branch).some((keyword) => keyword !== 'required')),
    );
    if (this.union) this.branches = this.union.map((branch) => new Shape(root, [branch], [...settled, this.union]));
    this.conditionals = parts.filter((part) => isSchemaObject(part.if) && !settled.includes(part.if));
    this.patterns = parts.flatMap((part) =>
      Object.entries(part.patternProperties ?? {}).map(([source, schema]): [RegExp, Schema] => [
        new RegExp(source, 'u'),
        schema,
      ]),
    );
    const tuples = parts.map((part) => (part.prefixItems ?? (Array.isArray(part.items) ? part.items : [])).length);
    this.tupleLength = Math.max(0, ...tuples, ...this.branches.map((branch) => branch.tupleLength));

    const limits = parts.map(typesOf).filter((types) => types !== undefined);
    if (this.union && this.branches.every(({ types }) => types))
      limits.push(this.branches.flatMap(({ types }) => [...types!]));
    if (limits.length > 0)
      this.types = new Set(ALL_TYPES.filter((type) => limits.every((types) => types.includes(type))));
    const listing = parts.findLast((part) => part.const !== undefined) ?? parts.find((part) => part.enum);
    const filled = this.branches.filter(isMoreThanNull);
    if (listing) this.options = listing.const === undefined ? listing.enum : [listing.const];
    else if (filled.length > 0 && filled.every(({ options }) => options))
      this.options = filled.flatMap(({ options }) => options!);
  }

  static of(root: SchemaObject | undefined, ...more: (Schema | undefined)[]): Shape {
    return new Shape(root, [root, ...more]);
  }

  /** The same place with more said about it. */
  and(schema: Schema | undefined): Shape {
    return schema === undefined
      ? this
      : ensure(this.derived, schema, () => new Shape(this.root, [...this.parts, schema], this.settled));
  }

  allows(type: TypeName): boolean {
    return this.types?.has(type) ?? true;
  }

  wants(type: TypeName): boolean {
    return this.types?.has(type) ?? false;
  }

  /** A keyword's value: from the first part that has it, or else from the only branch besides null. */
  get<K extends keyof SchemaObject>(keyword: K): SchemaObject[K] | undefined {
    for (const part of this.parts) if (part[keyword] !== undefined) return part[keyword];
    const filled = this.branches.filter(isMoreThanNull);
    return filled.length === 1 ? filled[0]!.get(keyword) : undefined;
  }

  /** A keyword's values in every part and every branch. */
  everywhere<K extends keyof SchemaObject>(keyword: K): NonNullable<SchemaObject[K]>[] {
    const own = this.parts.map((part) => part[keyword]).filter((value) => value !== undefined && value !== null);
    return [...own, ...this.branches.flatMap((branch) => branch.everywhere(keyword))];
  }

  /** The properties that some part or branch names, in their order. */
  propertyNames(): readonly string[] {
    return (this.names ??= [
      ...new Set(this.everywhere('properties').flatMap((properties) => Object.keys(properties))),
    ]);
  }

  requires(name: string): boolean {
    return this.parts.some((part) => part.required?.includes(name));
  }

  child(step: Step): Shape {
    if (this.isOpen) return this;
    const known = this.named.get(step);
    if (known) return known;
    const make = (): Shape => new Shape(this.root, this.childSchemas(step));
    if (typeof step === 'number' ? step >= 0 && step < this.tupleLength : this.propertyNames().includes(step)) {
      return ensure(this.named, step, make);
    }
    // All the other steps share a shape, unless patterns tell them apart.
    return ensure(this.derived, typeof step === 'number' ? '[]' : this.matches(step), make);
  }

  at(path: Path): Shape {
    return path.reduce<Shape>((shape, step) => shape.child(step), this);
  }

  /** What any key of this object looks like. */
  keys(): Shape {
    return ensure(
      this.derived,
      'keys',
      () =>
        new Shape(
          this.root,
          this.parts.map((part) => part.propertyNames),
        ),
    );
  }

  /** One record of a table, whatever its key. */
  record(keyed: boolean): Shape {
    if (!keyed) return this.child(-1);
    const other = this.child('');
    const [name] = this.propertyNames();
    if (this.patterns[0]) return other.and(this.patterns[0][1]);
    return other.isOpen && name !== undefined ? this.child(name) : other;
  }

  /** The shape with the branches taken that a value calls for. */
  pick(value: Json): Shape {
    if (this.union) {
      const index = this.branchFor(value);
      if (index >= 0) return this.settle(this.union, index, this.union[index]).pick(value);
    }
    for (const part of this.conditionals) {
      const holds = this.meets(part.if, value);
      if (holds !== undefined) return this.settle(part.if, Number(holds), holds ? part.then : part.else).pick(value);
    }
    return this;
  }

  /** The index of the branch that a `const` property, a listed value or the value's type picks; -1 if none does. */
  branchFor(value: Json): number {
    const type = typeOf(value);
    let fitting = this.branches.filter((branch) => branch.allows(type));
    const tag = isObject(value) ? this.discriminator() : undefined;
    if (tag !== undefined) {
      const typed = getOwn(value, tag) ?? this.child(tag).get('default');
      fitting = fitting.filter(
        (branch) => typed !== undefined && branch.child(tag).option(typed, this.child(tag)) !== undefined,
      );
    } else if (isScalar(value)) {
      const listing = fitting.find(({ options }) => options?.includes(value));
      fitting = listing ? [listing] : fitting.filter(({ options }) => !options);
    }
    return fitting.length === 1 ? this.branches.indexOf(fitting[0]!) : -1;
  }

  /** The property whose listed values tell the object branches apart. */
  discriminator(): string | undefined {
    const objects = this.branches.filter((branch) => branch.allows('object'));
    if (objects.length < 2) return undefined;
    return objects[0]!.propertyNames().find((name) => {
      const lists = objects.map((branch) => branch.child(name).options);
      return lists.every(Boolean) && lists.some((list) => !sameJson(list as Json[], lists[0] as Json[]));
    });
  }

  /** The listed value that a designer means: as typed, by its label, or in another case or type. */
  option(typed: Json, labelled: Shape = this): Json | undefined {
    const { options } = this;
    if (options?.some((option) => sameJson(option, typed))) return typed;
    if (!isScalar(typed)) return undefined;
    const labels = labelled.everywhere('x-labels').flatMap((map) => Object.entries(map));
    const spellings = [
      ...labels,
      ...(options ?? []).filter(isScalar).map((option) => [String(option), option] as const),
    ];
    const exact = spellings.filter(([text]) => text === String(typed).trim());
    const loose =
      exact.length > 0
        ? exact
        : spellings.filter(([text]) => fold(text.normalize('NFKC')) === fold(String(typed).normalize('NFKC')));
    const meant = [...new Set(loose.map(([, option]) => option))];
    return meant.length === 1 && (!options || options.includes(meant[0]!)) ? meant[0] : undefined;
  }

  private settle(choice: unknown, index: number, schema: Schema | undefined): Shape {
    const key = `${this.conditionals.findIndex((part) => part.if === choice)}:${index}`;
    return ensure(this.derived, key, () => new Shape(this.root, [...this.parts, schema], [...this.settled, choice]));
  }

  /** Decides an `if` that only lists values for properties. Any other is left to ajv. */
  private meets(condition: Schema | undefined, value: Json): boolean | undefined {
    const test = ensure(this.derived, condition, () => new Shape(this.root, [condition]));
    const names = test.propertyNames();
    if (!isObject(value) || names.length === 0 || !names.every((name) => test.child(name).options)) return undefined;
    return names.every((name) => {
      const typed = getOwn(value, name) ?? this.child(name).get('default');
      return typed === undefined
        ? !test.requires(name)
        : test.child(name).option(typed, this.child(name)) !== undefined;
    });
  }

  private matches(name: string): string {
    const own = this.patterns.map(([pattern]) => Number(pattern.test(name))).join('');
    return own + this.branches.map((branch) => branch.matches(name)).join('');
  }

  private childSchemas(step: Step): Schema[] {
    const own = this.parts.flatMap((part) =>
      typeof step === 'number' ? itemSchemas(part, step) : memberSchemas(part, step),
    );
    const choices = this.branches
      .map((branch) => branch.childSchemas(step))
      .filter((schemas) => schemas.some(isSchemaObject));
    if (choices.length < 2) return [...own, ...choices.flat()];
    return [...own, { anyOf: choices.map((allOf) => ({ allOf })) }];
  }

  private gather(schema: unknown): void {
    if (!isSchemaObject(schema) || this.parts.includes(schema)) return;
    this.parts.push(schema);
    if (schema.$ref !== undefined) this.gather(atFragment(this.root, schema.$ref));
    for (const part of schema.allOf ?? []) this.gather(part);
  }
}

function itemSchemas({ prefixItems, items, additionalItems }: SchemaObject, index: number): Schema[] {
  const found = Array.isArray(items) ? (items[index] ?? additionalItems) : (prefixItems?.[index] ?? items);
  return found === undefined ? [] : [found];
}

function memberSchemas(
  { properties = {}, patternProperties = {}, additionalProperties }: SchemaObject,
  name: string,
): Schema[] {
  const found = Object.entries(patternProperties).flatMap(([source, schema]) =>
    new RegExp(source, 'u').test(name) ? [schema] : [],
  );
  if (Object.hasOwn(properties, name)) found.unshift(properties[name]!);
  return found.length > 0 || additionalProperties === undefined ? found : [additionalProperties];
}
