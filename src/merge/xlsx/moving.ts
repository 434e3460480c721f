// Moves the places that an XML element names: its ranges, its formulas and its anchors.
import { type Area, cellName, parseArea } from '../../model/address.js';
import type { Place } from '../../model/diagnostic.js';
import type { Text } from '../../words/message.js';
import type { Conflicts, Editor, Side, Three } from '../model.js';
import { type MergePlan, type SheetPlan, TORN } from '../plan.js';
import { copied } from '../references.js';
import type { XlsxBook, XlsxPage } from './book.js';
import { attribute, childOf, childrenOf, create, type Element, insert, remove, within } from './dom.js';

export interface Context {
  plan: MergePlan;
  books: Three<XlsxBook>;
  conflicts: Conflicts;
}

export const OFFICE = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

/** The children of a worksheet, as the schema orders them. */
export const ORDER =
  `sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr sheetProtection protectedRanges
  scenarios autoFilter sortState dataConsolidate customSheetViews mergeCells phoneticPr conditionalFormatting dataValidations
  hyperlinks printOptions pageMargins pageSetup headerFooter rowBreaks colBreaks customProperties cellWatches ignoredErrors
  smartTags drawing legacyDrawing legacyDrawingHF drawingHF picture oleObjects controls webPublishItems tableParts extLst`.split(
    /\s+/,
  );

export const pageOf = ({ books }: Context, sheet: SheetPlan, side: Side): XlsxPage | undefined =>
  books[side].pages[sheet.line[side] ?? -1];

export function tablesOf(context: Context, sheet: SheetPlan, side: Side): Map<string, Element> {
  const { parts } = context.books[side];
  const page = pageOf(context, sheet, side);
  const tables = (page ? parts.links(page.link.target) : []).flatMap(({ kind, target }) =>
    kind === 'table' ? parts.root(target) : [],
  );
  return new Map(tables.map((table) => [attribute(table, 'displayName') ?? '', table]));
}

/** Reports a conflict that only one side's version can settle. */
export function chooseOnly({ conflicts }: Context, possible: Editor, message: Text, place: Place): void {
  const side = conflicts.choose(message, place);
  if (side !== possible && conflicts.all.at(-1)!.severity !== 'error') conflicts.refuse(message, place);
}

/** Gives a worksheet the element that names one of its parts. */
export function addLinkElement(frame: Element, name: string, id: string): void {
  remove(childOf(frame, name));
  insert(frame, create(frame, name), ORDER).setAttributeNS(OFFICE, 'r:id', id);
}

const FORMULAS = /^(f|formula[12]?|calculatedColumnFormula|totalsRowFormula|FmlaLink|FmlaRange)$/;

export const areaName = ({ top, left, bottom, right }: Area): string =>
  cellName(top, left) + (top === bottom && left === right ? '' : `:${cellName(bottom, right)}`);

export const areasIn = (list = ''): Area[] => list.split(/\s+/).flatMap((text) => (text && parseArea(text)) || []);

/** The cells that an element is about. */
export const rangeOf = (element: Element): string | undefined =>
  attribute(element, 'sqref') ?? attribute(element, 'ref') ?? childOf(element, 'sqref')?.textContent ?? undefined;

/** Whether its range is a list of areas, as that of a validation or a conditional format is. */
export const isListed = (element: Element): boolean =>
  element.hasAttribute('sqref') || childOf(element, 'sqref') !== undefined;

export const formulasIn = (element: Element): Element[] =>
  within(element).filter((inner) => FORMULAS.test(inner.localName!) && childrenOf(inner).length === 0);

export function setRange(element: Element, range: string): void {
  const name = ['sqref', 'ref'].find((own) => element.hasAttribute(own));
  if (name) element.setAttribute(name, range);
  else childOf(element, 'sqref')!.textContent = range;
}

/** Gives a rule other cells. Its formulas are written for its first cell, which may now be another. */
export function setAreas(element: Element, areas: readonly Area[]): void {
  const before = areasIn(rangeOf(element));
  if (before.map(areaName).join() === areas.map(areaName).join()) return;
  setRange(element, areas.map(areaName).join(' '));
  const [down, across] = [areas[0]!.top - before[0]!.top, areas[0]!.left - before[0]!.left];
  for (const formula of formulasIn(element)) formula.textContent = copied(formula.textContent!, down, across);
}

/** An area that a sort has scattered becomes one for each run of rows. */
function movedAreas(plan: MergePlan, side: Side, sheet: SheetPlan, area: Area): Area[] {
  const moved = plan.moveArea(side, sheet, area);
  if (!moved?.isTorn) return moved ? [moved] : [];
  const runs: Area[] = [];
  for (let row = moved.top; row <= moved.bottom; row++) {
    const own = sheet.rows.lines[row]?.[side];
    if (
      own === undefined
        ? row < sheet.rows.lines.length && runs.at(-1)?.bottom !== row - 1
        : own < area.top || own > area.bottom
    )
      continue;
    if (runs.at(-1)?.bottom === row - 1) runs.at(-1)!.bottom = row;
    else runs.push({ ...moved, top: row, bottom: row });
  }
  return runs;
}

/** Changes the element in place. False, if the cells that it is about are all deleted. */
export function moveElement(
  plan: MergePlan,
  side: Side,
  sheet: SheetPlan | undefined,
  element: Element,
  shift = [0, 0],
): boolean {
  const name = element.localName!;
  const home = name === 'worksheetSource' ? plan.sheetOf(side, attribute(element, 'sheet')) : sheet;
  const areas = areasIn(rangeOf(element));
  const [first] = areas;
  let inner = shift;
  if (home && first) {
    const isList = !element.hasAttribute('ref');
    const moved = areas.flatMap((area) =>
      isList ? movedAreas(plan, side, home, area) : (plan.moveArea(side, home, area) ?? []),
    );
    if (moved.length === 0) return false;
    if (moved.map(areaName).join() !== areas.map(areaName).join()) setRange(element, moved.map(areaName).join(' '));
    if (name === 'worksheetSource') element.setAttribute('sheet', home.name);
    // The formulas of a rule are written for its first cell, which may now be another.
    const [row, column] = [
      home.rows.span(side, first.top, first.bottom),
      home.columns.span(side, first.left, first.right),
    ];
    if (isList && row && column) inner = [row.start - first.top, column.start - first.left];
    for (const filter of childrenOf(element, 'filterColumn')) {
      const place = home.columns.place(side, first.left + Number(attribute(filter, 'colId')));
      if (place === undefined) remove(filter);
      else filter.setAttribute('colId', String(place - moved[0]!.left));
    }
  }
  const children = childrenOf(element);
  const text = children.length === 0 ? element.textContent! : '';
  const set = (next: string): void => {
    if (next !== text) element.textContent = next;
  };
  if (text !== '' && FORMULAS.test(name))
    set(plan.move(side, copied(text, shift[0]!, shift[1]!), sheet).replaceAll(TORN, ''));
  const axis = /^row$/i.test(name) ? sheet?.rows : /^(col|Column)$/.test(name) ? sheet?.columns : undefined;
  if (axis && /^\d+$/.test(text)) {
    let at = Number(text);
    while (axis.place(side, at) === undefined) at++;
    set(String(axis.place(side, at)));
  }
  if (name === 'brk' && sheet) {
    const broken = element.parentNode!.localName === 'rowBreaks' ? sheet.rows : sheet.columns;
    element.setAttribute(
      'id',
      String(broken.place(side, Number(attribute(element, 'id'))) ?? attribute(element, 'id')),
    );
  }
  if (element.hasAttribute('location'))
    element.setAttribute('location', plan.move(side, attribute(element, 'location')!, sheet).replaceAll(TORN, ''));
  const corners = ['from', 'to'].flatMap((corner) => childOf(childOf(element, corner), 'row') ?? []);
  const [top = 0, bottom = 0] = corners.map(({ textContent }) => Number(textContent));
  const gone = children.filter((child) => !moveElement(plan, side, sheet, child, inner));
  gone.forEach(remove);
  // A picture goes with its first row, and keeps its size, when a sort takes its corners apart.
  if (corners[1] && sheet && Object.values(sheet.rows.isReordered).includes(true))
    corners[1].textContent = String(Number(corners[0]!.textContent) + bottom - top);
  if (gone.length > 0 && element.hasAttribute('count'))
    element.setAttribute('count', String(children.length - gone.length));
  return gone.length === 0 || gone.length < children.length || first !== undefined;
}
