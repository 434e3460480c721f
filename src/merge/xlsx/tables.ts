// Keeps Excel's Tables on their cells. Excel repairs a workbook whose Table and header row disagree.
import { parseArea } from '../../model/address.js';
import { m, type Text } from '../../words/message.js';
import { type Merged, placeAt, type Rows, three, type Three, winnerOf } from '../model.js';
import type { SheetPlan } from '../plan.js';
import { joinRanges, overlap } from '../references.js';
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
} from './dom.js';
import { areaName, type Context, formulasIn, moveElement, OFFICE, ORDER, pageOf, tablesOf, areasIn } from './moving.js';
import type { Follow } from './structured.js';

const headerRowsOf = (table: Element): number => Number(attribute(table, 'headerRowCount') ?? 1);
const totalsRowsOf = (table: Element): number => Number(attribute(table, 'totalsRowCount') ?? 0);

/** Hangs a copy of their new Table on our sheet. Nothing, if it is filled by a query. */
function addTable(context: Context, sheet: SheetPlan, frame: Element, part: string, name: string): Element | undefined {
  const { ours, theirs } = context.books;
  const link = theirs.parts
    .links(pageOf(context, sheet, 'theirs')!.link.target)
    .find(({ kind, target }) => kind === 'table' && attribute(theirs.parts.root(target), 'displayName') === name)!;
  const others = [...ours.parts.reach('')]
    .flatMap((from) => ours.parts.links(from))
    .flatMap(({ kind, target }) => (kind === 'table' ? ours.parts.root(target) : []));
  const isTaken = others.some((other) => attribute(other, 'displayName')?.toUpperCase() === name.toUpperCase());
  if (isTaken || theirs.parts.links(link.target).length > 0) return undefined;
  let table: Element | undefined;
  const id = ours.parts.copy(part, theirs.parts, link, (root) => (table = root));
  table!.setAttribute('id', String(Math.max(0, ...others.map((other) => Number(attribute(other, 'id')))) + 1));
  moveElement(context.plan, 'theirs', sheet, table!);
  carryLooks(context, table!);
  const list = childOf(frame, 'tableParts') ?? insert(frame, create(frame, 'tableParts'), ORDER);
  (list.appendChild(create(frame, 'tablePart')) as Element).setAttributeNS(OFFICE, 'r:id', id);
  list.setAttribute('count', String(childrenOf(list).length));
  return table;
}

function removeTable({ books }: Context, frame: Element, part: string, table: Element): void {
  const { parts } = books.ours;
  const link = parts.links(part).find(({ kind, target }) => kind === 'table' && parts.root(target) === table)!;
  const list = childOf(frame, 'tableParts');
  remove(childrenOf(list).find((entry) => linkOf(entry)?.value === link.id));
  list?.setAttribute('count', String(childrenOf(list).length));
  if (childrenOf(list).length === 0) remove(list);
  parts.unlink(link);
}

/** Gives the formats that their element names the numbers that they have in our workbook. */
function carryLooks({ books }: Context, element: Element): void {
  for (const inner of within(element))
    for (const { name, value } of [...inner.attributes].filter((own) => /[dD]xfId$|CellStyle$/.test(own.name))) {
      const look = name.endsWith('Id') ? books.theirs.styles.differential(Number(value)) : undefined;
      if (look) inner.setAttribute(name, String(books.ours.styles.addDifferential(look)));
      else inner.removeAttribute(name);
    }
}

function mergeStyle(context: Context, sheet: SheetPlan, name: string, tables: Three<Element | undefined>): void {
  // LibreOffice drops a Table's style, which is no change of anybody's.
  const styles = three((side) => childOf(tables[side], 'tableStyleInfo') ?? childOf(tables.base, 'tableStyleInfo'));
  const from =
    winnerOf(three((side) => signatureOf(styles[side]).replaceAll(/ \w+=0/g, ''))) ??
    context.conflicts.choose(m('merge.sheetPartChangedTwice', { part: m('merge.excelTable', { name }) }), {
      sheet: sheet.name,
    });
  if (from === 'ours' || !styles.theirs) return;
  remove(childOf(tables.ours, 'tableStyleInfo'));
  tables.ours!.insertBefore(adopt(tables.ours!, styles.theirs), childOf(tables.ours, 'extLst') ?? null);
}

/** Reports what Excel would refuse in the Tables of a merged sheet. */
function checkTables({ conflicts }: Context, sheet: SheetPlan, frame: Element, tables: readonly Element[]): void {
  const taken = childrenOf(childOf(frame, 'mergeCells')).flatMap((merged) => areasIn(attribute(merged, 'ref')));
  for (const table of tables) {
    const [name, area] = [attribute(table, 'displayName'), parseArea(attribute(table, 'ref')!)!];
    const refuse = (message: Text): void => conflicts.refuse(message, placeAt(sheet.name, area.top, area.left));
    if (area.bottom - area.top < headerRowsOf(table) + totalsRowsOf(table))
      refuse(m('merge.tableWithoutRows', { name: name! }));
    const heads = childrenOf(childOf(table, 'tableColumns')).map((column) => attribute(column, 'name')!);
    const twice = heads.find((head, i) =>
      heads.slice(0, i).some((other) => other.toUpperCase() === head.toUpperCase()),
    );
    if (twice !== undefined) refuse(m('merge.tableColumnTwice', { name: name!, column: twice }));
    if (taken.some((other) => overlap(other, area))) refuse(m('merge.tableOverlaps', { name: name! }));
    taken.push(area);
  }
}

export function mergeTables(
  context: Context,
  sheet: SheetPlan,
  rows: Rows<Merged>,
  frame: Element,
  part: string,
  follow: Follow,
): void {
  const kept: Element[] = [];
  const { plan, conflicts } = context;
  const all = three((side) =>
    tablesOf(context, sheet, sheet.line[side] === undefined && side === 'theirs' ? 'base' : side),
  );
  for (const name of new Set([...all.ours.keys(), ...all.theirs.keys()])) {
    const sources = three((side) => (sheet.line[side] === undefined ? 'base' : side));
    const lefts = three((side) => parseArea(attribute(all[side].get(name), 'ref') ?? '')?.left ?? 0);
    const moved = three((side) => {
      const table = all[side].get(name);
      const copy = table && (side === 'ours' ? table : clone(table));
      return copy && moveElement(plan, sources[side], sheet, copy) ? copy : undefined;
    });
    const refuse = (): void =>
      conflicts.refuse(m('merge.cannotCarryOver', { part: m('merge.excelTable', { name }) }), { sheet: sheet.name });
    if (sheet.line.ours !== undefined && all.base.has(name) && !(all.ours.has(name) && all.theirs.has(name))) {
      if (all.ours.has(name)) removeTable(context, frame, part, all.ours.get(name)!);
      continue;
    }
    const isAdded = !all.ours.has(name);
    if (isAdded) moved.ours = moved.theirs && addTable(context, sheet, frame, part, name);
    const table = moved.ours;
    const area = parseArea(joinRanges(three((side) => attribute(moved[side], 'ref'))) ?? '');
    const settings = three((side) => moved[side] && [headerRowsOf(moved[side]), totalsRowsOf(moved[side])].join());
    if (!table || !area || winnerOf(settings) !== 'ours') {
      refuse();
      continue;
    }
    kept.push(table);
    mergeStyle(context, sheet, name, moved);
    table.setAttribute('ref', areaName(area));
    childOf(table, 'autoFilter')?.setAttribute(
      'ref',
      areaName({ ...area, bottom: area.bottom - Number(attribute(table, 'totalsRowCount') ?? 0) }),
    );

    const holder = childOf(table, 'tableColumns')!;
    const old = childrenOf(holder);
    let lastId = Math.max(...old.map((column) => Number(attribute(column, 'id'))));
    const columns = sheet.columns.lines.slice(area.left, area.right + 1).map((line, i) => {
      const versions = three((side) =>
        isAdded && side === 'ours'
          ? undefined
          : childrenOf(childOf(moved[side], 'tableColumns'))[(line[sources[side]] ?? -1) - lefts[side]],
      );
      const isTheirs =
        versions.theirs &&
        (!versions.ours || winnerOf(three((side) => signatureOf(versions[side], /^(id|\w+DxfId)$/))) === 'theirs');
      const column = isTheirs ? adopt(holder, versions.theirs!) : (versions.ours ?? create(holder, 'tableColumn'));
      if (column !== versions.ours) column.setAttribute('id', attribute(versions.ours, 'id') ?? String(++lastId));
      if (isTheirs) carryLooks(context, column);
      for (const formula of formulasIn(column).filter(({ textContent }) => textContent!.includes('[')))
        formula.textContent = follow(isTheirs ? sources.theirs : 'ours', formula.textContent!, { sheet: sheet.name });
      const head =
        attribute(table, 'headerRowCount') === '0' ? attribute(column, 'name') : rows[area.top]?.[area.left + i]?.value;
      if (head === undefined) conflicts.refuse(m('merge.tableColumnWithoutHeader', { name }), { sheet: sheet.name });
      column.setAttribute('name', String(head).replaceAll('\n', '_x000a_'));
      return column;
    });
    if (columns.length === old.length && columns.every((column, i) => column === old[i])) continue;
    old.forEach(remove);
    for (const column of columns) holder.appendChild(column);
    holder.setAttribute('count', String(columns.length));
  }
  checkTables(context, sheet, frame, kept);
}
