import { ensure, isObject, isScalar, type Json, type JsonObject, setOwn } from '../model/json.js';
import type { Path, Step } from '../model/key-path.js';
import { show } from '../model/text.js';
import type { Shape } from './shape.js';
import type { Finding } from './typing.js';

/** What a value points at: a table (`x-ref`), a table under its Luban name, or a folder (`x-asset`). */
export interface LinkTarget {
  kind: 'ref' | 'sheet-ref' | 'asset';
  name: string;
}

export interface Link extends LinkTarget {
  value: string;
  path: Path;
}

interface Rules {
  targets: LinkTarget[];
  skipsZero: boolean;
  isUnique: boolean;
}

function rulesOf(shape: Shape, inherited: Rules | undefined): Rules {
  const targets = [...(inherited?.targets ?? [])];
  for (const { 'x-ref': name, 'x-sheet-ref': fromSheet, 'x-asset': folder } of shape.parts) {
    if (name !== undefined) targets.push({ kind: fromSheet ? 'sheet-ref' : 'ref', name });
    if (folder !== undefined) targets.push({ kind: 'asset', name: folder });
  }
  const isUnique = shape.get('x-unique') === true || inherited?.isUnique === true;
  return { targets, skipsZero: shape.get('x-sheet-ref') === 'optional', isUnique };
}

/** Gathers the links in some data, and checks `x-unique`. On a list, the keywords hold for its items. */
export function surveyLinks(data: Json, root: Shape): { links: Link[]; findings: Finding[] } {
  const links: Link[] = [];
  const findings: Finding[] = [];
  const rules = new Map<Shape, Rules>();
  const seen = new Map<string, Map<string, Path>>();
  const path: Step[] = [];
  /** The path with its keys and indexes left out, which values of one column share; and where the record's ends. */
  const column: string[] = [];

  const checkUnique = (value: Json): void => {
    const firstOpen = column.indexOf('*');
    const name = (firstOpen < 0 ? column.slice(1) : column).join('.');
    const first = ensure(
      ensure(seen, name, () => new Map<string, Path>()),
      JSON.stringify(value),
      () => [...path],
    );
    if (path.slice(0, Math.max(firstOpen, 0) + 1).every((step, i) => step === first[i])) return;
    const message = `${show(value)} must be unique, but also stands in {other}`;
    findings.push({ code: 'duplicate-value', message, hint: 'Change one of the two.', path: [...path], other: first });
  };

  const visit = (value: Json, open: Shape, inherited?: Rules): void => {
    if (value === null || (open.isOpen && !inherited)) return;
    const shape = open.pick(value);
    const own = inherited ? rulesOf(shape, inherited) : ensure(rules, shape, () => rulesOf(shape, undefined));
    if (isScalar(value)) {
      if (own.isUnique) checkUnique(value);
      if (value === '' || (own.skipsZero && value === 0)) return;
      for (const target of own.targets) links.push({ ...target, value: String(value), path: [...path] });
      return;
    }
    const isList = Array.isArray(value);
    if (own.isUnique && !isList) checkUnique(value);
    const passed = isList && (own.isUnique || own.targets.length > 0) ? own : undefined;
    for (const [step, child] of isList ? value.entries() : Object.entries(value)) {
      path.push(step);
      column.push(typeof step === 'string' && shape.propertyNames().includes(step) ? step : '*');
      if (!isList) visit(step, shape.keys());
      visit(child, shape.child(step), passed);
      path.pop();
      column.pop();
    }
  };
  visit(data, root);
  return { links, findings };
}

/** Whether `x-targets` lets a property go to an output. */
export function goesTo(shape: Shape, target: string): boolean {
  // On a list's items, it holds for the list.
  return [shape, shape.child(0)]
    .flatMap((found) => found.everywhere('x-targets'))
    .every((targets) => targets.includes(target));
}

/** A copy of the data without the properties that are meant for other targets. */
export function forTarget(value: Json, open: Shape, target: string, verdicts = new Map<Shape, boolean>()): Json {
  if (open.isOpen || value === null || isScalar(value)) return value;
  const shape = open.pick(value);
  if (!isObject(value)) return value.map((item, i) => forTarget(item, shape.child(i), target, verdicts));
  const copy: JsonObject = {};
  for (const [key, member] of Object.entries(value)) {
    const child = shape.child(key);
    if (ensure(verdicts, child, () => goesTo(child, target)))
      setOwn(copy, key, forTarget(member, child, target, verdicts));
  }
  return copy;
}
