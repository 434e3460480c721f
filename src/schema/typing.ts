import { InputError, type Problem } from '../model/diagnostic.js';
import type { Locate } from '../model/draft.js';
import { NONE } from '../model/grid.js';
import { ensure, getOwn, isObject, isScalar, type Json, type JsonObject, setOwn } from '../model/json.js';
import type { Path, Step } from '../model/key-path.js';
import { type Limits, overLimit } from '../model/limits.js';
import { trim } from '../model/text.js';
import { m } from '../words/message.js';
import { type CellFacts, checkNotMangled, convertValue, dateKindOf, editsText } from './convert.js';
import { discriminatorOf } from './branches.js';
import { dayOrderIn } from './date-text.js';
import { spellingsOf } from './options.js';
import type { Shape } from './shape.js';
import { fillInOrder } from './stream.js';

/** A problem with the value at a path. Whoever has the layout turns it into a diagnostic at a cell. */
export interface Finding extends Problem {
  path: Path;
  /** Another value that the message is about. The message names it by its path in the value `other`, until its cell is known. */
  other?: Path;
  /** Of a missing object: the first value that it needs, which is the better one to point at if it has a cell. */
  within?: Finding;
}

/** Which values of a shape need no work: nearly all, so this is settled once for each shape. */
interface Plan {
  listed: ReadonlySet<Json>;
  keepsText: boolean;
  keepsInteger: boolean;
  keepsFraction: boolean;
  keepsBoolean: boolean;
  /** A cell with only spaces looks empty, and is, unless free text is wanted. */
  blankIsEmpty: boolean;
  isStream: boolean;
  /** The properties that have a default, or hold some that do. */
  defaulted?: string[];
  /** The last object's members. Records repeat their keys in order, so a key is first looked for at its position. */
  members: { key: string; shape: Shape; plan: Plan }[];
}

const MOST_DEFAULT_DEPTH = 4;

/** Converts values, in place, to the types that their shapes want, and fills in defaults. */
export class Typer {
  private readonly plans = new Map<Shape, Plan>();
  private path: Step[] = [];
  private locate: Locate = () => undefined;
  private findings: Finding[] = [];

  constructor(
    private readonly limits: Limits,
    private readonly separators?: readonly string[],
  ) {}

  run(data: Json, shape: Shape, locate: Locate): Finding[] {
    [this.path, this.locate, this.findings] = [[], locate, []];
    this.descend(data, shape);
    return this.findings;
  }

  private descend(value: Json, open: Shape): void {
    if (typeof value !== 'object' || value === null || open.isOpen) return;
    const shape = open.pick(value);
    if (Array.isArray(value)) {
      for (const [i, item] of value.entries()) value[i] = this.member(item, shape.child(i), i) ?? null;
      return;
    }
    const { members } = this.planOf(shape);
    let at = 0;
    for (const key in value) {
      const old = value[key]!;
      let member = members[at];
      if (member?.key !== key) {
        const child = shape.child(key);
        member = members[at] = { key, shape: child, plan: this.planOf(child) };
      }
      at++;
      if (isKept(old, member.plan)) continue;
      const typed = this.member(old, member.shape, key);
      if (typed === undefined) delete value[key];
      else if (typed !== old) setOwn(value, key, typed);
    }
    this.fillDefaults(value, shape);
  }

  /** The typed value, or nothing for one that turns out to be empty. A refused value stays as it is. */
  private member(value: Json, shape: Shape, step: Step, isDefault = false): Json | undefined {
    if (shape.isOpen) return value;
    const plan = this.planOf(shape);
    if (isKept(value, plan)) return value;

    const isBlank = typeof value === 'string' && trim(value) === '' && plan.blankIsEmpty;
    const isGap = value === null && typeof step === 'number' && !shape.wants('null');
    if (!isDefault && (isBlank || isGap)) return this.defaultOf(shape, step);
    this.path.push(step);
    try {
      if (this.path.length > this.limits.pathDepth + this.limits.nesting)
        throw overLimit(this.limits, 'nesting', m('schema.deepValue'));
      const typed = this.convert(value, shape, plan, isDefault);
      this.descend(typed, shape);
      return typed;
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
      this.findings.push({ ...thrown.problem, path: [...this.path] });
      return value;
    } finally {
      this.path.pop();
    }
  }

  private convert(value: Json, shape: Shape, plan: Plan, isDefault: boolean): Json {
    if (!isScalar(value) && !(plan.isStream && Array.isArray(value) && !isDefault)) return value;
    const facts: CellFacts = isDefault ? {} : { ...this.cellFacts(), separators: this.separators };
    let ready: Json = value;
    if (plan.isStream) {
      checkNotMangled(value, shape, facts);
      ready = fillInOrder(shape.allows('string') ? value : (facts.spelling ?? value), shape, this.limits);
    }
    if (!isScalar(ready)) return ready;
    return convertValue(ready, shape, ready === value ? facts : {}, this.limits);
  }

  private cellFacts(): CellFacts {
    const origin = this.locate(this.path);
    if (!origin) return {};
    const { grid, transposed } = origin.source;
    const slot = origin.match === 'cell' ? grid.slotAt(origin.row, origin.column) : NONE;
    const dayOrder = dayOrderIn(grid, origin.column);
    if (slot === NONE) return { isPiece: origin.match === 'inside', dayOrder };
    const cell = grid.cells[slot];
    const format = typeof cell === 'number' ? grid.format(slot) : undefined;
    return {
      format,
      dayOrder,
      iso: grid.date(slot),
      spelling: grid.spelling(slot),
      mark: grid.facts.decimalMarks?.[transposed ? origin.row : origin.column],
    };
  }

  private defaultOf(shape: Shape, step: Step): Json | undefined {
    const value = shape.get('default');
    return value === undefined
      ? undefined
      : this.member(isScalar(value) ? value : structuredClone(value), shape, step, true);
  }

  private fillDefaults(object: JsonObject, shape: Shape): void {
    const plan = this.planOf(shape);
    // A branch that the value has not picked has no say.
    const isSure = (name: string): boolean =>
      shape.parts.some(({ properties = {} }) => Object.hasOwn(properties, name));
    plan.defaulted ??= shape.propertyNames().filter((name) => isSure(name) && hasDefaults(shape.child(name), 0));
    for (const name of plan.defaulted) {
      if (getOwn(object, name) !== undefined) continue;
      const child = shape.child(name);
      const value =
        child.get('default') === undefined ? this.parentOfDefaults(shape, name) : this.defaultOf(child, name);
      if (value !== undefined) setOwn(object, name, value);
    }
  }

  /** An object whose cells are all empty is made of its defaults, if it is expected and they are enough. */
  private parentOfDefaults(shape: Shape, name: string): Json | undefined {
    const child = shape.child(name);
    const isExpected = shape.requires(name) || this.locate([...this.path, name])?.match === 'group';
    if (!isExpected || this.path.length > this.limits.pathDepth) return undefined;
    const made = this.member({}, child, name);
    const isWhole = child.propertyNames().every((inner) => !child.requires(inner) || getOwn(made, inner) !== undefined);
    return isObject(made) && (isWhole || shape.requires(name)) ? made : undefined;
  }

  private planOf(shape: Shape): Plan {
    return this.plans.get(shape) ?? ensure(this.plans, shape, () => makePlan(shape));
  }
}

function isKept(value: Json, plan: Plan): boolean {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? plan.keepsInteger : plan.keepsFraction;
  if (typeof value === 'string') return plan.keepsText || plan.listed.has(value);
  return typeof value === 'boolean' && plan.keepsBoolean;
}

function makePlan(shape: Shape): Plan {
  const isStream = shape.get('x-sheet-stream') === true;
  const isFree = !shape.options && spellingsOf(shape).length === 0;
  const isFreeText = isFree && shape.allows('string') && !dateKindOf(shape);
  return {
    listed: new Set(shape.options),
    keepsText: isFreeText && !isStream && !shape.get('x-sheet-json') && !editsText(shape),
    blankIsEmpty: !isFreeText,
    keepsInteger: isFree && shape.allows('integer'),
    keepsFraction: isFree && shape.allows('number'),
    keepsBoolean: isFree && shape.allows('boolean'),
    isStream,
    members: [],
  };
}

function hasDefaults(shape: Shape, depth: number): boolean {
  if (shape.get('default') !== undefined) return true;
  const isOneObject = shape.allows('object') && discriminatorOf(shape) === undefined && depth < MOST_DEFAULT_DEPTH;
  return isOneObject && shape.propertyNames().some((name) => hasDefaults(shape.child(name), depth + 1));
}
