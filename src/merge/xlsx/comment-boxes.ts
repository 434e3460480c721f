// The boxes in which comments are shown. They are VML shapes, which every save draws anew, so they are never compared.
import { cellName } from '../../model/address.js';
import type { Side } from '../model.js';
import type { SheetPlan } from '../plan.js';
import { attribute, childOf, childrenOf, type Element, escapeXml, linkOf, parseXml, within } from './dom.js';
import { addLinkElement, type Context, moveElement, OFFICE, pageOf } from './moving.js';
import type { Package } from './package.js';

interface Position {
  row: number;
  column: number;
}

const NAMESPACES =
  'xmlns:v="urn:schemas-microsoft-com:vml" xmlns:o="urn:schemas-microsoft-com:office:office" xmlns:x="urn:schemas-microsoft-com:office:excel"';
const BOX_TYPE =
  '<v:shapetype id="_x0000_t202" coordsize="21600,21600" o:spt="202" path="m,l,21600r21600,l21600,xe"><v:stroke joinstyle="miter"/><v:path gradientshapeok="t" o:connecttype="rect"/></v:shapetype>';
/** Shapes are numbered in blocks of this size, and each sheet has blocks of its own. */
const BLOCK = 1024;

function shapesOf(parts: Package, part: string, frame: Element | undefined): Element | undefined {
  const element = childOf(frame, 'legacyDrawing');
  const link = element && parts.links(part).find(({ id }) => id === linkOf(element)?.value);
  return link && parts.has(link.target) ? parts.root(link.target) : undefined;
}

function shapesIn(context: Context, sheet: SheetPlan, side: Side): Element | undefined {
  const page = pageOf(context, sheet, side);
  return page && shapesOf(context.books[side].parts, page.link.target, page.frame);
}

const dataOf = (box: Element | undefined, name: string): Element | undefined =>
  childOf(childOf(box, 'ClientData'), name);
const cellOf = (box: Element): Position => ({
  row: Number(dataOf(box, 'Row')?.textContent ?? 0),
  column: Number(dataOf(box, 'Column')?.textContent ?? 0),
});

/** By the name of the cell. */
export function boxesOf(context: Context, sheet: SheetPlan, side: Side): Map<string, Element> {
  const boxes = childrenOf(shapesIn(context, sheet, side)).filter(
    (shape) => attribute(childOf(shape, 'ClientData'), 'ObjectType') === 'Note',
  );
  return new Map(boxes.map((box) => [cellName(cellOf(box).row, cellOf(box).column), box]));
}

/** An anchor lists the column, its offset, the row and its offset, for each of two corners. */
function shifted(anchor: string, from: Position, to: Position): string {
  const shifts = [to.column - from.column, 0, to.row - from.row, 0];
  return anchor
    .split(',')
    .map((number, i) => Math.max(0, Number(number) + shifts[i % 4]!))
    .join(', ');
}

/** Moves our shapes with their cells. */
export function moveBoxes(context: Context, sheet: SheetPlan): void {
  const root = shapesIn(context, sheet, 'ours');
  if (!root) return;
  const before = [...boxesOf(context, sheet, 'ours').values()].map((box) => ({ box, from: cellOf(box) }));
  moveElement(context.plan, 'ours', sheet, root);
  for (const { box, from } of before) {
    const [anchor, to] = [dataOf(box, 'Anchor'), cellOf(box)];
    if (anchor && (to.row !== from.row || to.column !== from.column))
      anchor.textContent = shifted(anchor.textContent!, from, to);
  }
}

const blocksOf = (root: Element): number[] =>
  (attribute(childOf(childOf(root, 'shapelayout'), 'idmap'), 'data') ?? '0').split(',').map(Number);

function addShapes(parts: Package, frame: Element, part: string): Element {
  const others = [...parts.reach('')].filter((name) => name.endsWith('.vml') && parts.has(name));
  const block = Math.max(0, ...others.flatMap((name) => blocksOf(parts.root(name)))) + 1;
  const name = parts.add('xl/drawings/vmlDrawing#.vml', 'application/vnd.openxmlformats-officedocument.vmlDrawing');
  const layout = `<o:shapelayout v:ext="edit"><o:idmap v:ext="edit" data="${block}"/></o:shapelayout>`;
  parts.put(name, parseXml(`<xml ${NAMESPACES}>${layout}</xml>`, name));
  addLinkElement(frame, 'legacyDrawing', parts.link(part, `${OFFICE}/vmlDrawing`, name));
  return parts.root(name);
}

/** Draws a box on our sheet, with the size and colour of `model` if there is one. */
export function addBox(context: Context, frame: Element, part: string, cell: Position, model?: Element): void {
  const { parts } = context.books.ours;
  const root = shapesOf(parts, part, frame) ?? addShapes(parts, frame, part);
  const ids = within(root).flatMap((shape) => [attribute(shape, 'id') ?? '', attribute(shape, 'o:spid') ?? '']);
  const numbers = ids.map((id) => Number(/^_x0000_s(\d+)$/.exec(id)?.[1] ?? 0));
  const number = Math.max(blocksOf(root)[0]! * BLOCK, ...numbers) + 1;
  const drawn = dataOf(model, 'Anchor')?.textContent;
  const anchor = drawn
    ? shifted(drawn, cellOf(model!), cell)
    : shifted('1,15,0,2,3,15,4,2', { row: 0, column: 0 }, cell);
  const style = attribute(model, 'style') ?? 'position:absolute;width:108pt;height:60pt;visibility:hidden';
  const box = `<v:shape id="_x0000_s${number}" type="#_x0000_t202" style="${escapeXml(style)}"
    fillcolor="${escapeXml(attribute(model, 'fillcolor') ?? '#ffffe1')}" o:insetmode="auto"><v:textbox/>
    <x:ClientData ObjectType="Note"><x:MoveWithCells/><x:SizeWithCells/><x:Anchor>${anchor}</x:Anchor>
    <x:AutoFill>False</x:AutoFill><x:Row>${cell.row}</x:Row><x:Column>${cell.column}</x:Column>
    ${dataOf(model, 'Visible') ? '<x:Visible/>' : ''}</x:ClientData></v:shape>`;
  const added = parseXml(`<xml ${NAMESPACES}>${ids.includes('_x0000_t202') ? '' : BOX_TYPE}${box}</xml>`, part);
  for (const shape of childrenOf(added)) root.appendChild(root.ownerDocument!.importNode(shape, true));
}
