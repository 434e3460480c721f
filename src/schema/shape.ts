import { ensure, isObject, type Json } from '../model/json.js';
import type { Path, Step } from '../model/key-path.js';
import { atFragment, isSchemaObject, type Schema, type SchemaObject, type TypeName, typeOf } from '../model/schema.js';
import { branchFor, isDecidable, meets } from './branches.js';
import { Pattern } from './patterns.js';

const ALL_TYPES: TypeName[] = ['string', 'integer', 'number', 'boolean', 'null', 'array', 'object'];

/** Whether a typed value is valid by a part of the schema. Nothing, for a part that is not known. */
export type Fits = (schema: Schema, value: Json) => boolean | undefined;

const isMoreThanNull = ({ types }: Shape): boolean => types?.size !== 1 || !types.has('null');

function typesOf(part: SchemaObject): TypeName[] | undefined {
  const named =
    part.type === undefined
      ? (part.enum ?? (part.const === undefined ? undefined : [part.const]))?.map(typeOf)
      : Array.isArray(part.type)
        ? part.type
        : [part.type];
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
  readonly branches: readonly Shape[] = [];
  /** The branches of any further unions, which are picked from only after the first. */
  private readonly laterBranches: Shape[][];
  private readonly conditionals: SchemaObject[];
  private readonly named = new Map<Step, Shape>();
  private readonly derived = new Map<unknown, Shape>();
  private readonly patterns: [Pattern, Schema][];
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
    const tells = (branch: Schema): boolean => Object.keys(branch).some((keyword) => keyword !== 'required');
    const unions = parts
      .filter((part) => part.oneOf ?? part.anyOf)
      .flatMap((part) => [part.oneOf, part.anyOf])
      .filter((list): list is Schema[] => list !== undefined && !settled.includes(list) && list.some(tells));
    this.union = unions[0];
    [this.branches = [], ...this.laterBranches] = unions.map((union) =>
      union.map((branch) => new Shape(root, [branch], [...settled, ...unions])),
    );
    this.conditionals = parts.filter((part) => isSchemaObject(part.if) && !settled.includes(part.if));
    this.patterns = parts
      .filter((part) => part.patternProperties)
      .flatMap((part) =>
        Object.entries(part.patternProperties ?? {}).map(([source, schema]): [Pattern, Schema] => [
          new Pattern(source),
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
    if (!this.union) return own;
    return [...own, ...[this.branches, ...this.laterBranches].flat().flatMap((branch) => branch.everywhere(keyword))];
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
      const index = branchFor(this, value);
      if (index >= 0) return this.settle(this.union, index, this.union[index]).pick(value);
    }
    for (const part of this.conditionals) {
      const condition = ensure(this.derived, part.if, () => new Shape(this.root, [part.if]));
      if (!isObject(value) || !isDecidable(condition)) continue;
      const holds = meets(this, condition, value);
      return this.settle(part.if, Number(holds), holds ? part.then : part.else).pick(value);
    }
    return this;
  }

  /**
   * Every shape that a typed value may have, with all its unions and conditions settled. Unless it `narrows`, a union
   * without a telling property leaves all the branches that the value's type allows.
   */
  alternatives(value: Json, fits?: Fits, narrows = true): readonly Shape[] {
    const { union, conditionals } = this;
    const [part] = conditionals;
    if (union) {
      const picked = branchFor(this, value);
      const isPossible = (i: number): boolean =>
        this.branches[i]!.allows(typeOf(value)) && !(narrows && fits?.(union[i]!, value) === false);
      const indexes = picked >= 0 ? [picked] : [...union.keys()].filter(isPossible);
      return indexes.length === 0
        ? [this]
        : indexes.flatMap((i) => this.settle(union, i, union[i]).alternatives(value, fits, narrows));
    }
    if (!part) return [this];
    const condition = ensure(this.derived, part.if, () => new Shape(this.root, [part.if]));
    const holds =
      fits?.(part.if!, value) ??
      (isObject(value) && isDecidable(condition) ? meets(this, condition, value) : undefined);
    const settled =
      holds === undefined
        ? this.settle(part.if, -1, undefined)
        : this.settle(part.if, Number(holds), holds ? part.then : part.else);
    return settled.alternatives(value, fits, narrows);
  }

  /** A union without the branches that list their values, for a value that is none of those. */
  unlisted(): Shape {
    const free = this.union?.filter((_, i) => !this.branches[i]!.options) ?? [];
    return free.length === this.branches.length ? this : this.settle(this.union, -1, { anyOf: free });
  }

  private settle(choice: unknown, index: number, schema: Schema | undefined): Shape {
    const key = `${this.conditionals.findIndex((part) => part.if === choice)}:${index}`;
    return ensure(this.derived, key, () => new Shape(this.root, [...this.parts, schema], [...this.settled, choice]));
  }

  private matches(name: string): string {
    const own = this.patterns.map(([pattern]) => Number(pattern.test(name))).join('');
    return own + this.branches.map((branch) => branch.matches(name)).join('');
  }

  private childSchemas(step: Step): Schema[] {
    const own = this.parts.flatMap((part) =>
      typeof step === 'number' ? itemSchemas(part, step) : memberSchemas(part, step),
    );
    if (!this.union) return own;
    const ofUnion = (branches: readonly Shape[]): Schema[] => {
      const choices = branches
        .map((branch) => branch.childSchemas(step))
        .filter((schemas) => schemas.some(isSchemaObject));
      return choices.length < 2 ? choices.flat() : [{ anyOf: choices.map((allOf) => ({ allOf })) }];
    };
    return [...own, ...[this.branches, ...this.laterBranches].flatMap(ofUnion)];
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
    new Pattern(source).test(name) ? [schema] : [],
  );
  if (Object.hasOwn(properties, name)) found.unshift(properties[name]!);
  return found.length > 0 || additionalProperties === undefined ? found : [additionalProperties];
}
