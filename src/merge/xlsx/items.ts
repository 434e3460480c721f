// Reads what a worksheet has besides its cells as lists of items, which are equal when they mean the same.
import type { Side } from '../model.js';
import type { SheetPlan } from '../plan.js';
import { rewrite } from '../references.js';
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
  signatureOf,
  within,
} from './dom.js';
import { areasIn, type Context, isListed, moveElement, ORDER, pageOf, rangeOf } from './moving.js';
import { saying } from './styles.js';

/** One kind of item, and where a worksheet keeps it. */
export interface Group {
  name: string;
  elementsIn(frame: Element | undefined): Element[];
  /** The element that holds the items, which is made if it is missing. Without one, the worksheet holds them itself. */
  holderIn?(frame: Element): Element;
}

export interface Item {
  /** A copy that has been moved with its cells. */
  element: Element;
  range?: string;
  /** All that it says but its range. It is empty for an item that has no effect. */
  rule: string;
  /** A sort has put other cells between its own. */
  isTorn: boolean;
}

/** Merged elsewhere, or no part of anybody's work. */
const APART =
  /^(dimension|sheetFormatPr|cols|sheetData|phoneticPr|(legacyD|d)rawing(HF)?|picture|tableParts|customProperties|extLst)$/;
const HELD = /^(mergeCells|dataValidations|hyperlinks)$/;
const LISTS = /^(mergeCells|dataValidations|hyperlinks|conditionalFormattings?)$/;
const IGNORED =
  /^(sqref|priority|dxfId|count|selection|tabSelected|topLeftCell|activePane|zoomScale\w*|workbookViewId|shapeId|(row|col)Off|(horizontal|vertical)Dpi|display)$/;
/** Attributes that one program spells out and another leaves to be understood. */
const DEFAULTS =
  / (errorStyle=stop|operator=between|operator=\w+(?=.*type=(list|custom|expression))|imeMode=noControl|\w+=|gridLinesSet=1|(alignWithMargins|scaleWithDoc|summaryBelow|summaryRight|copies|fitToWidth|fitToHeight)=1|scale=100|pageOrder=downThenOver|cellComments=none|orientation=(default|portrait))(?=[ >])/g;
/** These are on unless they say otherwise, so their 0 means something. */
const ZEROS =
  / (?!alignWithMargins|scaleWithDoc|summary|fitTo(Width|Height)|aboveAverage|showValue|val=)\w+=0(?=[ >])/g;
const HAS_DEFAULTS = /^(dataValidations|conditionalFormattings?|sheetPr|printOptions|pageSetup|headerFooter)$/;

function withoutDefaults(rule: string): string {
  const isUnary = /type=(list|custom)|operator=(?!between|notBetween)/.test(rule);
  return (isUnary ? rule.replace(/<formula2 >.*<\/>(?=<\/>)/, '') : rule)
    .replaceAll(DEFAULTS, '')
    .replaceAll(ZEROS, '')
    .replaceAll(' >', '>')
    .replaceAll(/<(outlinePr|pageSetUpPr|(odd|even|first)(Header|Footer))><\/>/g, '')
    .replace(/^<\w+><\/>$/, '');
}

const extensionsIn = (frame: Element | undefined): Element[] => childrenOf(childOf(frame, 'extLst'));
const listIn = (extension: Element): Element | undefined =>
  childrenOf(extension).find(({ localName }) => LISTS.test(localName!));
const holderOf = (frame: Element, name: string): Element =>
  childOf(frame, name) ?? insert(frame, create(frame, name), ORDER);

/** Rules that refer to other sheets are kept in an extension, but are merged like the others. */
function extendedGroup(model: Element): Group {
  const name = model.localName!;
  const find = (frame: Element | undefined): Element | undefined =>
    extensionsIn(frame).flatMap((extension) => childrenOf(extension, name))[0];
  const make = (frame: Element): Element =>
    holderOf(frame, 'extLst')
      .appendChild(adopt(frame, model.parentNode!.cloneNode(false) as Element))
      .appendChild(adopt(frame, model.cloneNode(false) as Element)) as Element;
  return { name, elementsIn: (frame) => childrenOf(find(frame)), holderIn: (frame) => find(frame) ?? make(frame) };
}

export function groupsOf(frames: readonly (Element | undefined)[]): Group[] {
  const names = new Set(frames.flatMap((frame) => childrenOf(frame).map(({ localName }) => localName!)));
  const plain = [...names]
    .filter((name) => !APART.test(name))
    .map((name): Group =>
      HELD.test(name)
        ? { name, elementsIn: (frame) => childrenOf(childOf(frame, name)), holderIn: (frame) => holderOf(frame, name) }
        : { name, elementsIn: (frame) => childrenOf(frame, name) },
    );
  const lists = frames.flatMap(extensionsIn).flatMap((extension) => listIn(extension) ?? []);
  return [
    ...plain,
    ...[...new Map(lists.map((list) => [list.localName, list])).values()].map(extendedGroup),
    {
      name: 'extLst',
      elementsIn: (frame) => extensionsIn(frame).filter((extension) => !listIn(extension)),
      holderIn: (frame) => holderOf(frame, 'extLst'),
    },
  ];
}

/** Form controls and embedded objects have their shapes in other parts, so theirs cannot be taken. */
export const isEmbedding = (element: Element): boolean =>
  within(element).some(({ localName }) => /^(controls|oleObjects)$/.test(localName!));

function ruleOf(context: Context, sheet: SheetPlan, side: Side, name: string, element: Element): string {
  const { styles, parts } = context.books[side];
  const inside = within(element);
  if (name === 'sheetViews')
    return signatureOf(
      inside.find(({ localName }) => localName === 'pane'),
      IGNORED,
    );
  // Merged cells that have grown or shrunk are still the same ones.
  if (name === 'mergeCells') return rangeOf(element)!.split(':')[0]!;
  // WPS and Excel for the Mac keep notes for themselves in extensions.
  if (name === 'extLst' && inside.some(({ namespaceURI }) => /wps\.cn|\/mac\//.test(namespaceURI ?? ''))) return '';
  // Each program describes a form control in its own way. What it does is in a part of its own, so only its cell counts.
  if (isEmbedding(element))
    return inside.flatMap((inner) => (inner.localName === 'from' ? signatureOf(inner, IGNORED) : [])).join();
  const said = signatureOf(element, IGNORED);
  if (name === 'autoFilter') return said.replace(/ref=[^ >]*/, '');
  const links = name === 'hyperlinks' ? parts.links(pageOf(context, sheet, side)!.link.target) : [];
  return [
    HAS_DEFAULTS.test(name) ? withoutDefaults(said) : said,
    ...inside.map((inner) => saying(styles.differential(Number(attribute(inner, 'dxfId'))))),
    links.find(({ id }) => id === linkOf(element)?.value)?.target,
    ...inside.slice(1).map(rangeOf),
  ].join('');
}

/** The items of one version, under keys that are equal for the same item in every version. */
export function itemsOf(context: Context, sheet: SheetPlan, side: Side, group: Group): Map<string, Item> {
  const { name } = group;
  const [items, counts] = [new Map<string, Item>(), new Map<string, number>()];
  for (const element of group.elementsIn(pageOf(context, sheet, side)?.frame).map(clone)) {
    const isTorn = areasIn(rangeOf(element)).some((area) => context.plan.moveArea(side, sheet, area)?.isTorn);
    if (name !== 'sheetViews' && !moveElement(context.plan, side, sheet, element)) continue;
    const range = rangeOf(element);
    // A merged cell that deleted rows have left with one cell is none.
    if (name === 'mergeCells' && !range?.includes(':')) continue;
    const rule = ruleOf(context, sheet, side, name, element);
    // Rules that differ only in how far the ranges of their formulas reach are one rule.
    const kind = LISTS.test(name)
      ? isListed(element)
        ? rewrite(rule, () => '@')
        : rule
      : (attribute(element, 'uri') ?? '');
    counts.set(kind, (counts.get(kind) ?? 0) + 1);
    items.set(`${kind} ${counts.get(kind)}`, { element, range, rule, isTorn });
  }
  return items;
}
