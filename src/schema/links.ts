import { sharedTargets } from '../model/convention.js';
import { ensure, isScalar, type Json, type Scalar } from '../model/json.js';
import { formatPath, type Path, type Step } from '../model/key-path.js';
import type { Link, LinkTarget } from '../model/link.js';
import type { SchemaObject } from '../model/schema.js';
import { show } from '../model/text.js';
import { m } from '../words/message.js';
import type { Fits, Shape } from './shape.js';
import type { Finding } from './typing.js';

type Targets = readonly string[] | undefined;

interface Rules {
  links: LinkTarget[];
  skipsZero: boolean;
  isUnique: boolean;
  targets: Targets;
}

/** One of the ways in which the schema may mean a value, with what the list around it says of its items. */
interface Reading {
  shape: Shape;
  rules?: Rules;
}

export interface SurveyOptions {
  /** Without it, a value is taken to be of every branch that its type allows. */
  fits?: Fits;
  /** What a record's own sheet says of it. */
  ofRecord?: (record: Json) => { schema?: SchemaObject; targets?: Targets };
}

const ownRules = new WeakMap<Shape, Rules>();

function rulesOf(shape: Shape, ofList: Rules | undefined): Rules {
  const own = ensure(ownRules, shape, () => ({
    links: shape.parts.flatMap(({ 'x-ref': name, 'x-sheet-ref': fromSheet, 'x-asset': folder }): LinkTarget[] => [
      ...(name === undefined ? [] : [{ kind: fromSheet ? ('sheet-ref' as const) : ('ref' as const), name }]),
      ...(folder === undefined ? [] : [{ kind: 'asset' as const, name: folder }]),
    ]),
    skipsZero: shape.get('x-sheet-ref') === 'optional',
    isUnique: shape.get('x-unique') === true,
    targets: shape.parts.reduce<Targets>((shared, part) => sharedTargets(shared, part['x-targets']), undefined),
  }));
  return ofList ? { ...own, links: [...ofList.links, ...own.links], isUnique: own.isUnique || ofList.isUnique } : own;
}

const isSameLink = (a: LinkTarget, b: LinkTarget): boolean => a.kind === b.kind && a.name === b.name;

/**
 * What a value that fits several branches has to be: all that they share, and what any one of them asks besides.
 * Nothing, if that cannot be checked.
 */
function joinLinks(lists: readonly LinkTarget[][], mayGoFree: boolean): LinkTarget[] | undefined {
  const linking = lists.filter((list) => list.length > 0);
  // A branch without a link lets the value pass, unless it may be another sheet's.
  const isFree = (links: LinkTarget[]): boolean => mayGoFree && !links.some(({ kind }) => kind === 'sheet-ref');
  if (linking.length === 0 || (linking.length < lists.length && isFree(linking.flat()))) return [];
  const shared = linking[0]!.filter((link) => linking.every((list) => list.some((other) => isSameLink(link, other))));
  const rests = linking.map((list) => list.filter((link) => !shared.some((other) => isSameLink(link, other))));
  if (rests.some((rest) => rest.length === 0)) return shared;
  const [first, ...others] = rests.flat();
  if (rests.some((rest) => rest.length > 1) || others.some(({ kind }) => kind !== first!.kind)) return undefined;
  return [...shared, { ...first!, or: [...new Set(others.map(({ name }) => name))] }];
}

/** Gathers the links in some data, and checks `x-unique`. On a list, the keywords hold for its items. */
export function surveyLinks(
  data: Json,
  root: Shape,
  { fits, ofRecord }: SurveyOptions = {},
): { links: Link[]; findings: Finding[] } {
  const links: Link[] = [];
  const findings: Finding[] = [];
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
    const message = m('schema.notUnique', { value: show(value), other: formatPath(first) });
    findings.push({
      code: 'duplicate-value',
      message,
      hint: m('schema.changeOne'),
      path: [...path],
      other: first,
    });
  };

  const noteLinks = (value: Scalar, all: readonly Rules[], targets: Targets): void => {
    if (value === '' || (value === 0 && all.some(({ skipsZero }) => skipsZero))) return;
    const found =
      all.length === 1
        ? all[0]!.links
        : joinLinks(
            all.map((rules) => rules.links),
            fits !== undefined,
          );
    for (const link of found ?? []) links.push({ ...link, targets, value: String(value), path: [...path] });
    if (found) return;
    const message = m('schema.ambiguousLinks', { value: show(value) });
    findings.push({
      code: 'link-lost',
      message,
      hint: m('schema.ambiguousLinksHint'),
      path: [...path],
    });
  };

  const visit = (value: Json, open: readonly Reading[], within: Targets): void => {
    const isTable = path.length === 0 && ofRecord !== undefined;
    if (value === null) return;
    const readings: Required<Reading>[] = [];
    for (const { shape, rules } of open)
      if (!shape.isOpen || rules || isTable)
        for (const settled of shape.alternatives(value, fits))
          readings.push({ shape: settled, rules: rulesOf(settled, rules) });
    if (readings.length === 0) return;
    const targets = readings.length === 1 ? sharedTargets(within, readings[0]!.rules.targets) : within;
    const isList = Array.isArray(value);
    if (!isList && readings.some(({ rules }) => rules.isUnique)) checkUnique(value);
    if (isScalar(value))
      return noteLinks(
        value,
        readings.map(({ rules }) => rules),
        targets,
      );

    for (const [step, child] of isList ? value.entries() : Object.entries(value)) {
      const record = isTable ? ofRecord(child) : undefined;
      const inner = sharedTargets(targets, record?.targets);
      const isNamed = typeof step === 'string' && readings.some(({ shape }) => shape.propertyNames().includes(step));
      const childOf = ({ shape, rules }: Required<Reading>): Reading => ({
        shape: shape.child(step).and(record?.schema),
        rules: isList && (rules.isUnique || rules.links.length > 0) ? rules : undefined,
      });
      path.push(step);
      column.push(isNamed ? step : '*');
      if (!isList)
        visit(
          step,
          readings.map(({ shape }) => ({ shape: shape.keys() })),
          inner,
        );
      visit(child, readings.map(childOf), inner);
      path.pop();
      column.pop();
    }
  };
  visit(data, [{ shape: root }], undefined);
  return { links, findings };
}
