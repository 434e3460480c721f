// Keeps Excel's Tables on their cells. Excel repairs a workbook whose Table and header row disagree.
import { parseArea } from '../../model/address.js';
import { t } from '../../words/phrase.js';
import { type Merged, type Rows, type Side, three, winnerOf } from '../model.js';
import type { SheetPlan } from '../plan.js';
import { joinRanges } from '../references.js';
import {
  adopt,
  attribute,
  childOf,
  childrenOf,
  clone,
  create,
  type Element,
  remove,
  signatureOf,
  within,
} from './dom.js';
import { pageOf } from './features.js';
import { areaName, type Context, moveElement } from './moving.js';

export function tablesOf(context: Context, sheet: SheetPlan, side: Side): Map<string, Element> {
  const { parts } = context.books[side];
  const page = pageOf(context, sheet, side);
  const tables = (page ? parts.links(page.link.target) : []).flatMap(({ kind, target }) =>
    kind === 'table' ? parts.root(target) : [],
  );
  return new Map(tables.map((table) => [attribute(table, 'displayName') ?? '', table]));
}

/** LibreOffice drops a Table's style, which is no change of anybody's. */
const settingsOf = (table: Element | undefined, base: Element | undefined): string | undefined =>
  table &&
  [
    attribute(table, 'headerRowCount') ?? 1,
    attribute(table, 'totalsRowCount') ?? 0,
    attribute(childOf(table, 'tableStyleInfo'), 'name') ?? attribute(childOf(base, 'tableStyleInfo'), 'name'),
  ].join();

export function mergeTables(context: Context, sheet: SheetPlan, rows: Rows<Merged>): void {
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
    const table = moved.ours;
    const area = parseArea(joinRanges(three((side) => attribute(moved[side], 'ref'))) ?? '');
    if (winnerOf(three((side) => settingsOf(moved[side], moved.base))) !== 'ours' || (all.ours.has(name) && !area)) {
      conflicts.refuse(t('Their change to the {0} cannot be carried over', `Table ${name}`), { sheet: sheet.name });
      continue;
    }
    if (!table || !area) continue;
    table.setAttribute('ref', areaName(area));
    childOf(table, 'autoFilter')?.setAttribute(
      'ref',
      areaName({ ...area, bottom: area.bottom - Number(attribute(table, 'totalsRowCount') ?? 0) }),
    );

    const holder = childOf(table, 'tableColumns')!;
    const old = childrenOf(holder);
    let lastId = Math.max(...old.map((column) => Number(attribute(column, 'id'))));
    const columns = sheet.columns.lines.slice(area.left, area.right + 1).map((line, i) => {
      const versions = three(
        (side) => childrenOf(childOf(moved[side], 'tableColumns'))[(line[sources[side]] ?? -1) - lefts[side]],
      );
      const isTheirs =
        versions.theirs &&
        (!versions.ours || winnerOf(three((side) => signatureOf(versions[side], /^(id|\w+DxfId)$/))) === 'theirs');
      const column = isTheirs ? adopt(holder, versions.theirs!) : (versions.ours ?? create(holder, 'tableColumn'));
      if (column !== versions.ours) column.setAttribute('id', attribute(versions.ours, 'id') ?? String(++lastId));
      for (const inner of isTheirs ? within(column) : [])
        for (const look of [...inner.attributes].filter((own) => /DxfId$|CellStyle$/.test(own.name)))
          inner.removeAttributeNode(look);
      const head =
        attribute(table, 'headerRowCount') === '0' ? attribute(column, 'name') : rows[area.top]?.[area.left + i]?.value;
      if (head === undefined)
        conflicts.refuse(t('A column without a header would lie inside the Table {0}', name), { sheet: sheet.name });
      column.setAttribute('name', String(head).replaceAll('\n', '_x000a_'));
      return column;
    });
    if (columns.length === old.length && columns.every((column, i) => column === old[i])) continue;
    old.forEach(remove);
    for (const column of columns) holder.appendChild(column);
    holder.setAttribute('count', String(columns.length));
  }
}
