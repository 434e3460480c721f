import { ensure, isObject, isScalar, type Json, type JsonObject, setOwn } from '../model/json.js';
import type { Fits, Shape } from './shape.js';

/** A list may be made of itself. */
const MOST_LEVELS = 8;

const allows = (shape: Shape, target: string): boolean =>
  shape.everywhere('x-targets').every((targets) => targets.includes(target));

/** Whether `x-targets` lets a property go to an output. On a list's items, it holds for the list. */
export function goesTo(shape: Shape, target: string, level = 0): boolean {
  return shape.isOpen || level > MOST_LEVELS || (allows(shape, target) && goesTo(shape.child(-1), target, level + 1));
}

/**
 * A copy of the data without what is meant for other targets. A value that may be of several branches goes only where
 * all of them let it. In a tuple the others keep their places, with `null` between them. A translated part takes the
 * branch that its original takes.
 */
export function forTarget(
  data: Json,
  root: Shape,
  target: string,
  fits?: Fits,
  originals?: ReadonlyMap<Json, Json>,
): Json {
  const verdicts = new Map<Shape, boolean>();
  const settledVerdicts = new Map<Shape, boolean>();
  const goes = (shape: Shape): boolean => ensure(verdicts, shape, () => goesTo(shape, target));

  const strip = (value: Json, open: readonly Shape[], isRoot = false): Json | undefined => {
    if (open.every(({ isOpen }) => isOpen)) return value;
    const shapes = open.flatMap((shape) => shape.alternatives(originals?.get(value) ?? value, fits, false));
    if (!shapes.every((shape) => ensure(settledVerdicts, shape, () => allows(shape, target)))) return undefined;
    if (value === null || isScalar(value)) return value;
    if (isObject(value)) return stripMembers(value, shapes, isRoot);
    const items = value.map((item, i) =>
      strip(
        item,
        shapes.map((shape) => shape.child(i)),
      ),
    );
    const isPlaced = (i: number): boolean => shapes.some((shape) => shape.child(i) !== shape.child(-1));
    const end = items.findLastIndex((item) => item !== undefined) + 1;
    if (end === 0 && items.length > 0) return undefined;
    return items
      .slice(0, end)
      .flatMap((item, i): Json[] => (item === undefined ? (isPlaced(i) ? [null] : []) : [item]));
  };

  const stripMembers = (object: JsonObject, shapes: readonly Shape[], isRoot: boolean): JsonObject | undefined => {
    if (!shapes.every((shape) => goes(shape.keys()))) return undefined;
    const copy: JsonObject = {};
    for (const [key, member] of Object.entries(object)) {
      const children = shapes.map((shape) => shape.child(key));
      // A record goes by its own branch, and a column by all that it may have: generated code has it or not.
      const isRecord = isRoot && isObject(member) && !shapes.some((shape) => shape.propertyNames().includes(key));
      if (!isRecord && !children.every(goes)) continue;
      const kept = isScalar(member) ? member : strip(member, children);
      if (kept !== undefined) setOwn(copy, key, kept);
    }
    return copy;
  };

  return strip(data, [root], true) ?? (Array.isArray(data) ? [] : isObject(data) ? {} : null);
}
