// Merges the pictures, charts and shapes of a sheet, one by one.
import { digest } from '../../model/digest.js';
import { show } from '../../model/text.js';
import { m } from '../../words/message.js';
import { type Editor, type Side, three, type Three, winnerOf } from '../model.js';
import type { SheetPlan } from '../plan.js';
import { isSameProgram } from './book.js';
import { attribute, childOf, childrenOf, type Element, linksIn, remove, signatureOf, within } from './dom.js';
import { addLinkElement, type Context, moveElement, pageOf } from './moving.js';

interface Drawn {
  name: string;
  /** Its number among the children of the drawing. */
  index: number;
  /** A copy that has been moved with its cells. */
  anchor: Element;
  /** What every program keeps: the images, the words, the kinds of shape and chart, and the cells that a chart shows. */
  content: string;
  cell: string;
  /** Its formatting, which is comparable only between the saves of one program. */
  look: string;
}

/** What a program keeps of the cells, numbers anew, or has measured on its own screen. */
const DERIVED = /^((num|str|multiLvlStr)Cache|xfrm|from|to|ext|extLst|id|axId|crossAx|cstate|lang|altLang|dirty)$/;

function contentOf(root: Element): string {
  const all = within(root);
  const textOf = (name: string): string =>
    all.flatMap(({ localName, textContent }) => (localName === name ? textContent : [])).join('');
  const kinds = all.flatMap(({ localName }) => (/.Chart$/.test(localName!) ? localName : []));
  return [textOf('t'), textOf('f'), ...kinds].join();
}

/** What one version has drawn, by name. Form controls are left out, because their real shapes are elsewhere. */
export function drawnIn(context: Context, sheet: SheetPlan, side: Side): Map<string, Drawn> {
  const { parts } = context.books[side];
  const page = pageOf(context, sheet, side);
  const part = page && parts.linkTo(page.link.target, 'drawing')?.target;
  const drawn = new Map<string, Drawn>();
  if (!part) return drawn;
  const links = parts.links(part);
  for (const [index, anchor] of childrenOf(parts.original(part)).entries()) {
    const inside = within(anchor);
    const find = (name: string): Element | undefined => inside.find(({ localName }) => localName === name);
    if (!find('cNvPr') || find('compatExt')) continue;
    moveElement(context.plan, side, sheet, anchor);
    const [contents, looks] = [[contentOf(anchor)], [signatureOf(anchor, DERIVED)]];
    for (const { value } of linksIn(anchor)) {
      const link = links.find(({ id }) => id === value);
      if (!link) continue;
      if (link.isExternal || !parts.has(link.target)) contents.push(link.target);
      else if (link.target.endsWith('.xml')) {
        const root = parts.original(link.target);
        moveElement(context.plan, side, sheet, root);
        contents.push(contentOf(root));
        looks.push(signatureOf(root, DERIVED));
      } else contents.push(digest(parts.bytes(link.target)!));
    }
    const name = attribute(find('cNvPr'), 'name') ?? '';
    let key = name;
    while (drawn.has(key)) key += '\n';
    const cell = ['row', 'col'].map((axis) => childOf(find('from'), axis)?.textContent).join();
    drawn.set(key, { name, index, anchor, content: contents.join(), cell, look: looks.join() });
  }
  return drawn;
}

const meaningOf = (drawn: Drawn | undefined): string | undefined => drawn && `${drawn.cell} ${drawn.content}`;

/** The sides whose version the result has. Two different new objects may have been given the same name. */
function sidesFor(context: Context, sheet: SheetPlan, versions: Three<Drawn | undefined>): Editor[] {
  const { books, conflicts } = context;
  const differ = (a: Side, b: Side): boolean =>
    meaningOf(versions[a]) !== meaningOf(versions[b]) ||
    (isSameProgram(books[a], books[b]) && versions[a]?.look !== versions[b]?.look);
  if (sheet.line.ours === undefined) return ['theirs'];
  if (!differ('base', 'theirs') && !differ('base', 'ours') && isSameProgram(books.base, books.theirs)) {
    // Its exact size and position are worth taking, but drift too easily to be worth a conflict.
    return [winnerOf(three((side) => signatureOf(versions[side]?.anchor, /^(xfrm|extLst|id)$/))) ?? 'ours'];
  }
  if (!differ('base', 'theirs')) return ['ours'];
  if (!differ('base', 'ours')) return ['theirs'];
  if (!differ('ours', 'theirs')) return ['ours'];
  if (!versions.base) return ['ours', 'theirs'];
  const message = m('merge.drawingChangedTwice', { name: show(versions.base.name) });
  return [conflicts.choose(message, { sheet: sheet.name })];
}

/** Copies one of their objects into our drawing, with the parts that it needs. */
function carry(context: Context, sheet: SheetPlan, part: string, { anchor }: Drawn): Element {
  const [ours, theirs] = [context.books.ours.parts, context.books.theirs.parts];
  const root = ours.root(part);
  const links = theirs.links(theirs.linkTo(pageOf(context, sheet, 'theirs')!.link.target, 'drawing')!.target);
  const copy = root.ownerDocument!.importNode(anchor, true);
  for (const used of linksIn(copy)) {
    const link = links.find(({ id }) => id === used.value);
    if (!link) continue;
    const id = ours.copy(part, theirs, link, (inner) => moveElement(context.plan, 'theirs', sheet, inner));
    used.ownerElement!.setAttributeNS(used.namespaceURI, used.name, id);
  }
  const named = (parent: Element): Element[] => within(parent).filter(({ localName }) => localName === 'cNvPr');
  const taken = new Set(named(root).map((own) => Number(attribute(own, 'id'))));
  let last = Math.max(1, ...taken, ...named(copy).map((own) => Number(attribute(own, 'id'))));
  for (const own of named(copy)) if (taken.has(Number(attribute(own, 'id')))) own.setAttribute('id', String(++last));
  return copy;
}

/** Rewrites the drawing of `frame`, which is saved as `part`. Our own objects have been moved already. */
export function mergeDrawing(context: Context, sheet: SheetPlan, frame: Element, part: string): void {
  if (sheet.line.theirs === undefined) return;
  const [ours, theirs] = [context.books.ours.parts, context.books.theirs.parts];
  const all = three((side) => drawnIn(context, sheet, side));
  let drawing = ours.linkTo(part, 'drawing')?.target;
  const anchors = drawing ? childrenOf(ours.root(drawing)) : [];
  let isChanged = false;
  for (const key of new Set([...all.ours.keys(), ...all.theirs.keys()])) {
    const versions = three((side) => all[side].get(key));
    const sides = sidesFor(context, sheet, versions);
    if (!sides.includes('theirs')) continue;
    isChanged = true;
    const replaced = sides.includes('ours') ? undefined : anchors[versions.ours?.index ?? -1];
    const next = replaced?.nextSibling ?? null;
    remove(replaced);
    if (!versions.theirs) continue;
    if (!drawing) {
      drawing = ours.addEmpty(part, theirs, theirs.linkTo(pageOf(context, sheet, 'theirs')!.link.target, 'drawing')!);
      addLinkElement(frame, 'drawing', ours.linkTo(part, 'drawing')!.id);
    }
    ours.root(drawing).insertBefore(carry(context, sheet, drawing, versions.theirs), next);
  }
  if (!isChanged || !drawing) return;
  const used = new Set(linksIn(ours.root(drawing)).map(({ value }) => value));
  for (const link of ours.links(drawing))
    if (!used.has(link.id) && /^(image|chart|chartEx|hyperlink)$/.test(link.kind)) ours.unlink(link);
}
