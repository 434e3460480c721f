import { ensure, getOwn, isObject, isScalar, type Json, type JsonObject } from '../model/json.js';
import { type TypeName, typeOf } from '../model/schema.js';
import { type Listed, meantOption } from './options.js';

/** The side of a shape that a branch is chosen by. */
export interface Branching extends Listed {
  readonly branches: readonly Branching[];
  allows(type: TypeName): boolean;
  child(name: string): Branching;
  get(keyword: 'default'): Json | undefined;
  propertyNames(): readonly string[];
  requires(name: string): boolean;
}

const tagsByShape = new WeakMap<Branching, string[]>();

/** The properties whose listed values tell a union's objects apart, the most telling first. */
function findTags(shape: Branching): string[] {
  const objects = shape.branches.filter((branch) => branch.allows('object'));
  const kinds = (name: string): number => {
    const lists = objects.map((branch) => branch.child(name).options);
    return lists.every(Boolean) ? new Set(lists.map((list) => JSON.stringify(list))).size : 0;
  };
  return (objects[0]?.propertyNames() ?? []).filter((name) => kinds(name) > 1).toSorted((a, b) => kinds(b) - kinds(a));
}

const tagsOf = (shape: Branching): string[] => ensure(tagsByShape, shape, () => findTags(shape));

export const discriminatorOf = (shape: Branching): string | undefined => tagsOf(shape)[0];

/** What a property will be once it is typed: its listed value, or its default. */
function meantMember(shape: Branching, object: JsonObject, name: string): Json | undefined {
  const typed = getOwn(object, name) ?? shape.child(name).get('default');
  return typed === undefined ? undefined : (meantOption(shape.child(name), typed) ?? typed);
}

/** The index of the branch that `const` properties, a listed value or the value's type pick; -1 if none does. */
export function branchFor(shape: Branching, value: Json): number {
  const type = typeOf(value);
  let fitting = shape.branches.filter((branch) => branch.allows(type));
  if (isObject(value)) {
    for (const [i, tag] of tagsOf(shape).entries()) {
      const meant = meantMember(shape, value, tag);
      if (i === 0 || fitting.length > 1)
        fitting = fitting.filter((branch) => meant !== undefined && branch.child(tag).options!.includes(meant));
    }
  } else if (isScalar(value)) {
    const listing = fitting.find(({ options }) => options?.includes(value));
    fitting = listing ? [listing] : fitting.filter(({ options }) => !options);
  }
  return fitting.length === 1 ? shape.branches.indexOf(fitting[0]!) : -1;
}

/** Whether an `if` only lists values for properties, which is all that can be decided before the cells are typed. */
export function isDecidable(condition: Branching): boolean {
  const names = condition.propertyNames();
  return names.length > 0 && names.every((name) => condition.child(name).options);
}

/** Whether a value meets a decidable `if`. */
export function meets(shape: Branching, condition: Branching, object: JsonObject): boolean {
  return condition.propertyNames().every((name) => {
    const meant = meantMember(shape, object, name);
    return meant === undefined ? !condition.requires(name) : meantOption(condition.child(name), meant) !== undefined;
  });
}
