// Merges what a worksheet has besides its cells: merged cells, validations, conditional formats, links, print settings.
import { ensure } from '../../model/json.js';
import { t } from '../../words/phrase.js';
import { type Editor, type Side, three, type Three, winnerOf } from '../model.js';
import type { SheetPlan } from '../plan.js';
import { joinRanges, overlap, rewrite } from '../references.js';
import type { XlsxPage } from './book.js';
import {
  adopt,
  attribute,
  childOf,
  childrenOf,
  clone,
  create,
  type Element,
  insert,
  linkOf,
  remove,
  signatureOf,
  within,
  xmlOf,
} from './dom.js';
import { saying } from './styles.js';
import { areasIn, type Context, moveElement, rangeOf, setRange } from './moving.js';

export const ORDER =
  `sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr sheetProtection protectedRanges
  scenarios autoFilter sortState dataConsolidate customSheetViews mergeCells phoneticPr conditionalFormatting dataValidations
  hyperlinks printOptions pageMargins pageSetup headerFooter rowBreaks colBreaks customProperties cellWatches ignoredErrors
  smartTags drawing legacyDrawing legacyDrawingHF drawingHF picture oleObjects controls webPublishItems tableParts extLst`.split(
    /\s+/,
  );

/** Merged elsewhere, or no part of anybody's work. */
const APART = /^(dimension|sheetFormatPr|cols|sheetData|phoneticPr|(legacyD|d)rawing(HF)?|picture|tableParts)$/;
/** Lists, and the element that holds each, if one does. */
const LISTS = new Map([
  ['mergeCells', 'mergeCell'],
  ['dataValidations', 'dataValidation'],
  ['hyperlinks', 'hyperlink'],
  ['conditionalFormatting', ''],
]);
/** Ours stay if both have changed them. */
const PASSING = /^(sheetViews|sortState|ignoredErrors|sheetPr)$/;
const IGNORED =
  /^(sqref|priority|dxfId|count|selection|tabSelected|topLeftCell|activePane|zoomScale\w*|workbookViewId)$/;

/** LibreOffice spells out what Excel leaves to be understood. */
function withoutDefaults(rule: string): string {
  const isUnary = /type=(list|custom)|operator=(?!between|notBetween)/.test(rule);
  return (isUnary ? rule.replace(/<formula2 >.*<\/>(?=<\/>)/, '') : rule)
    .replaceAll(
      / (\w+=0|text=|errorStyle=stop|operator=between|operator=\w+(?=.*type=(list|custom|expression)))(?=[ >])/g,
      '',
    )
    .replaceAll(' >', '>');
}

interface Item {
  element: Element;
  range?: string;
  /** All that it says but its range. */
  rule: string;
}

export const pageOf = ({ books }: Context, sheet: SheetPlan, side: Side): XlsxPage | undefined =>
  books[side].pages[sheet.line[side] ?? -1];

function itemsOf(context: Context, sheet: SheetPlan, side: Side, name: string): Item[] {
  const page = pageOf(context, sheet, side);
  const { styles, parts } = context.books[side];
  const elements = LISTS.get(name) ? childrenOf(childOf(page?.frame, name)) : childrenOf(page?.frame, name);
  return elements.map(clone).flatMap((element) => {
    if (name !== 'sheetViews' && !moveElement(context.plan, side, sheet, element)) return [];
    const range = rangeOf(element);
    // A merged cell that deleted rows have left with one cell is none.
    if (name === 'mergeCells' && !range?.includes(':')) return [];
    const looks = within(element).map((inner) => saying(styles.differential(Number(attribute(inner, 'dxfId')))));
    const address =
      name === 'hyperlinks' && parts.links(page!.link.target).find(({ id }) => id === linkOf(element)?.value)?.target;
    const said = LISTS.has(name) ? withoutDefaults(signatureOf(element, IGNORED)) : signatureOf(element, IGNORED);
    const rule = (name === 'autoFilter' ? said.replace(/ref=[^ >]*/, '') : said) + looks.join('') + (address || '');
    const ranges = within(element)
      .slice(1)
      .map((inner) => rangeOf(inner) ?? '');
    return {
      element,
      range,
      rule:
        name === 'sheetViews'
          ? signatureOf(
              within(element).find(({ localName }) => localName === 'pane'),
              IGNORED,
            )
          : rule + ranges.join(''),
    };
  });
}

/** Rules that differ only in how far the ranges of their formulas reach are one rule. */
function byIdentity(items: readonly Item[]): Map<string, Item> {
  const counts = new Map<string, number>();
  return new Map(
    items.map((item) => {
      const frame = item.element.hasAttribute('sqref') ? rewrite(item.rule, () => '@') : item.rule;
      return [`${frame} ${counts.set(frame, (counts.get(frame) ?? 0) + 1).get(frame)}`, item];
    }),
  );
}

function joinItems(versions: Three<Item | undefined>): { item?: Item; from: Editor } | undefined {
  const winner = winnerOf(three((side) => versions[side] && `${versions[side].rule} ${versions[side].range}`));
  if (winner) return { item: versions[winner], from: winner };
  const { ours, theirs } = versions;
  if (!ours || !theirs) return undefined;
  const from = winnerOf(three((side) => versions[side]?.rule));
  const formulasOf = (item: Item | undefined): Element[] =>
    item ? within(item.element).filter(({ localName }) => localName!.startsWith('formula')) : [];
  const formulas = formulasOf(ours).map((_, i) =>
    joinRanges(three((side) => formulasOf(versions[side])[i]?.textContent ?? undefined)),
  );
  const range =
    joinRanges(three((side) => versions[side]?.range)) ??
    (ours.element.hasAttribute('sqref') ? joinLists(versions) : undefined);
  if (range === undefined || (!from && (formulas.length === 0 || formulas.includes(undefined)))) return undefined;
  const item = versions[from ?? 'ours']!;
  setRange(item.element, range);
  if (!from) formulasOf(item).forEach((formula, i) => (formula.textContent = formulas[i]!));
  return { item: { ...item, range }, from: from ?? 'ours' };
}

/** The areas that both sides still have, and those that either has added. */
function joinLists(versions: Three<Item | undefined>): string | undefined {
  const { base, ours, theirs } = three((side) => versions[side]?.range?.split(' ') ?? []);
  return (
    [...new Set([...ours, ...theirs])]
      .filter((area) => !base.includes(area) || (ours.includes(area) && theirs.includes(area)))
      .join(' ') || undefined
  );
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
export function mergeFeatures(context: Context, sheet: SheetPlan, frame: Element, part: string): void {
  const { conflicts } = context;
  const frames = three((side) => pageOf(context, sheet, side)?.frame);
  const names = new Set([...childrenOf(frames.ours), ...childrenOf(frames.theirs)].map(({ localName }) => localName!));
  for (const name of [...names].filter((found) => !APART.test(found))) {
    const items = three((side) => {
      const own = itemsOf(context, sheet, frames[side] ? side : 'base', name);
      return LISTS.has(name) ? byIdentity(own) : new Map(own.map((item, i) => [String(i), item]));
    });
    const placeOf = (item?: Item): { sheet: string; cell?: string } => ({
      sheet: sheet.name,
      cell: item?.range?.split(/[ :]/)[0],
    });
    const merged = [...new Set([...items.ours.keys(), ...items.theirs.keys()])].flatMap((id) => {
      const versions = three((side) => items[side].get(id));
      const joined = frames.ours ? joinItems(versions) : { item: versions.theirs, from: 'theirs' };
      const from =
        joined?.from ??
        (PASSING.test(name)
          ? 'ours'
          : conflicts.choose(t('Both sides have changed the {0} of this sheet', name), placeOf(versions.ours)));
      const item = joined ? joined.item : versions[from as Editor];
      return item
        ? {
            ...item,
            isTheirs: from === 'theirs',
            isNew: !versions.base,
            isShared: Boolean(versions.ours && versions.theirs),
          }
        : [];
    });
    const fresh = name === 'conditionalFormatting' ? [] : merged.filter(({ isNew, isShared }) => isNew && !isShared);
    for (const item of fresh.filter(({ isTheirs }) => isTheirs))
      if (
        fresh.some(
          (own) => !own.isTheirs && areasIn(own.range).some((a) => areasIn(item.range).some((b) => overlap(a, b))),
        )
      )
        conflicts.refuse(t('Both sides have changed the {0} of this sheet', name), placeOf(item));

    const elements = merged.flatMap((item) => {
      const element = item.isTheirs ? carry(context, sheet, frame, part, item.element) : adopt(frame, item.element);
      if (!element) conflicts.refuse(t('Their change to the {0} cannot be carried over', name), placeOf(item));
      return element ?? [];
    });
    if (merged.some(({ isTheirs }) => isTheirs)) separatePriorities(elements);
    replace(frame, name, elements);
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

function replace(frame: Element, name: string, elements: readonly Element[]): void {
  const isHeld = Boolean(LISTS.get(name));
  const old = isHeld ? childrenOf(childOf(frame, name)) : childrenOf(frame, name);
  if (old.length === elements.length && old.every((element, i) => xmlOf(element) === xmlOf(elements[i]!))) return;
  const holder = isHeld ? (childOf(frame, name) ?? insert(frame, create(frame, name), ORDER)) : undefined;
  for (const element of elements) {
    if (holder) holder.appendChild(element);
    else if (old[0]) frame.insertBefore(element, old[0]);
    else insert(frame, element, ORDER);
  }
  old.forEach(remove);
  if (holder?.hasAttribute('count')) holder.setAttribute('count', String(elements.length));
  if (elements.length === 0) remove(holder);
}
