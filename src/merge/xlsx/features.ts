// Merges what a worksheet has besides its cells: merged cells, validations, conditional formats, links, print settings.
import type { Place } from '../../model/diagnostic.js';
import { ensure } from '../../model/json.js';
import { m } from '../../words/message.js';
import { type Editor, type Merged, type Rows, three, type Three, winnerOf } from '../model.js';
import type { SheetPlan } from '../plan.js';
import { joinRanges, overlap } from '../references.js';
import { adopt, attribute, childrenOf, type Element, insert, linkOf, remove, within, xmlOf } from './dom.js';
import { type Group, groupsOf, isEmbedding, type Item, itemsOf } from './items.js';
import {
  areasIn,
  chooseOnly,
  type Context,
  formulasIn,
  isListed,
  ORDER,
  pageOf,
  rangeOf,
  setAreas,
  setRange,
} from './moving.js';
import { type Kept, separateMergedCells, separateValidations, subtract } from './overlaps.js';
import { partName } from './part-names.js';
import type { Follow } from './structured.js';

/** Ours stay if both have changed them: they follow the window, the printer, or what somebody was looking for. */
const VIEW_SETTINGS = /^(sheetViews|sortState|autoFilter|ignoredErrors|sheetPr|pageSetup|pageMargins)$/;

function joinItems(versions: Three<Item | undefined>): { item?: Item; from: Editor } | undefined {
  const winner = winnerOf(
    three((side) => (versions[side]?.rule ? `${versions[side].rule} ${versions[side].range}` : '')),
  );
  if (winner) return { item: versions[winner], from: winner };
  const { ours, theirs } = versions;
  if (!ours || !theirs) {
    // One side has removed a rule, or joined it to another, and the other side has only given it other cells.
    const from = ours ? 'ours' : 'theirs';
    const item = versions[from]!;
    return isListed(item.element) && item.rule === versions.base?.rule
      ? { item: withJoinedCells(item, versions), from }
      : undefined;
  }
  const from = winnerOf(three((side) => versions[side]?.rule));
  const formulasOf = (item: Item | undefined): Element[] => (item ? formulasIn(item.element) : []);
  const formulas = formulasOf(ours).map((_, i) =>
    joinRanges(three((side) => formulasOf(versions[side])[i]?.textContent ?? undefined)),
  );
  const range = joinRanges(three((side) => versions[side]?.range));
  if (range === undefined && !isListed(ours.element)) return undefined;
  if (!from && (formulas.length === 0 || formulas.includes(undefined))) return undefined;
  const item = versions[from ?? 'ours']!;
  if (!from) formulasOf(item).forEach((formula, i) => (formula.textContent = formulas[i]!));
  const areas = areasIn(range);
  if (range === undefined || areas.some((area, i) => areas.slice(0, i).some((other) => overlap(area, other))))
    return { item: withJoinedCells(item, versions), from: from ?? 'ours' };
  setRange(item.element, range);
  return { item: { ...item, range }, from: from ?? 'ours' };
}

/** The item for the cells that both sides still have, and those that either has added. Nothing, if there are none. */
function withJoinedCells(item: Item, versions: Three<Item | undefined>): Item | undefined {
  const { base, ours, theirs } = three((side) => areasIn(versions[side]?.range));
  const areas = [...subtract(ours, subtract(base, theirs)), ...subtract(theirs, [...base, ...ours])];
  if (areas.length === 0) return undefined;
  setAreas(item.element, areas);
  return { ...item, range: rangeOf(item.element) };
}

/** Makes an element of theirs one of our workbook. Nothing, if it leans on a part that we lack. */
function carry(
  context: Context,
  sheet: SheetPlan,
  frame: Element,
  part: string,
  element: Element,
): Element | undefined {
  const { ours, theirs } = context.books;
  const copy = adopt(frame, element);
  for (const inner of within(copy)) {
    const look = theirs.styles.differential(Number(attribute(inner, 'dxfId')));
    if (look) inner.setAttribute('dxfId', String(ours.styles.addDifferential(look)));
    const used = linkOf(inner);
    const link =
      used && theirs.parts.links(pageOf(context, sheet, 'theirs')!.link.target).find(({ id }) => id === used.value);
    if (link?.isExternal)
      inner.setAttributeNS(
        used!.namespaceURI,
        used!.name,
        ours.parts.link(part, attribute(link.element, 'Type')!, link.target, true),
      );
    else if (link?.kind === 'printerSettings') inner.removeAttributeNode(used!);
    else if (used) return undefined;
    if (inner.localName === 'sheetView') inner.removeAttribute('tabSelected');
  }
  return copy;
}

/** Rewrites `frame`, which is saved as `part`. */
export function mergeFeatures(
  context: Context,
  sheet: SheetPlan,
  rows: Rows<Merged>,
  frame: Element,
  part: string,
  follow: Follow,
): void {
  const { conflicts } = context;
  const frames = three((side) => pageOf(context, sheet, side)?.frame);
  const placeOf = (item?: Item): Place => ({ sheet: sheet.name, cell: item?.range?.split(/[ :]/)[0] });
  for (const group of groupsOf([frames.ours, frames.theirs])) {
    const { name } = group;
    const items = three((side) => itemsOf(context, sheet, frames[side] ? side : 'base', group));
    let merged = [...new Set([...items.ours.keys(), ...items.theirs.keys()])].flatMap((id): Kept | [] => {
      const versions = three((side) => items[side].get(id));
      const { ours, theirs } = versions;
      if (frames.ours && isEmbedding((ours ?? theirs)!.element)) {
        if (winnerOf(three((side) => versions[side]?.rule)) !== 'ours')
          chooseOnly(context, 'ours', m('merge.cannotCarryOver', { part: m('merge.formControls') }), placeOf());
        return ours ? { ...ours, from: 'ours', versions } : [];
      }
      const joined = frames.ours ? joinItems(versions) : { item: versions.theirs, from: 'theirs' as const };
      const from =
        joined?.from ??
        (VIEW_SETTINGS.test(name)
          ? 'ours'
          : conflicts.choose(
              m('merge.sheetPartChangedTwice', { part: partName(name) }),
              placeOf(versions.ours ?? versions.theirs),
            ));
      const item = joined ? joined.item : versions[from];
      return item ? { ...item, from, versions } : [];
    });
    if (name === 'mergeCells') merged = separateMergedCells(context, sheet, rows, merged);
    if (name === 'dataValidations') merged = separateValidations(context, sheet, merged);
    const elements = merged.flatMap((item) => {
      for (const formula of formulasIn(item.element).filter(({ textContent }) => textContent!.includes('[')))
        formula.textContent = follow(item.from, formula.textContent!, placeOf(item));
      const element =
        item.from === 'theirs' ? carry(context, sheet, frame, part, item.element) : adopt(frame, item.element);
      if (!element) conflicts.refuse(m('merge.cannotCarryOver', { part: partName(name) }), placeOf(item));
      return element ?? [];
    });
    if (merged.some(({ from }) => from === 'theirs')) separatePriorities(elements);
    replace(frame, group, elements);
  }
}

function separatePriorities(elements: readonly Element[]): void {
  const rules = new Map<number, Element[]>();
  for (const rule of elements.flatMap((element) => childrenOf(element, 'cfRule')))
    ensure(rules, Number(attribute(rule, 'priority')), () => []).push(rule);
  if ([...rules.values()].every(({ length }) => length === 1)) return;
  [...rules]
    .toSorted(([a], [b]) => a - b)
    .flatMap(([, alike]) => alike)
    .forEach((rule, i) => rule.setAttribute('priority', String(i + 1)));
}

function replace(frame: Element, group: Group, elements: readonly Element[]): void {
  const old = group.elementsIn(frame);
  if (old.length === elements.length && old.every((element, i) => xmlOf(element) === xmlOf(elements[i]!))) return;
  let holder = group.holderIn?.(frame);
  for (const element of elements) {
    if (holder) holder.appendChild(element);
    else if (old[0]) frame.insertBefore(element, old[0]);
    else insert(frame, element, ORDER);
  }
  old.forEach(remove);
  if (holder?.hasAttribute('count')) holder.setAttribute('count', String(elements.length));
  while (holder && childrenOf(holder).length === 0) {
    const parent = holder.parentNode as Element;
    remove(holder);
    holder = parent;
  }
}
