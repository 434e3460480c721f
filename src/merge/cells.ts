// Merges the cells of one sheet, and lists what came from their side.
import { parseArea } from '../model/address.js';
import type { Place } from '../model/diagnostic.js';
import { ensure, type Json } from '../model/json.js';
import { type Change, type Difference, noDifference } from '../model/report.js';
import { m, type Text } from '../words/message.js';
import type { Line } from './axis.js';
import {
  ARRAY,
  type Cell,
  type Conflicts,
  contentOf,
  EDITORS,
  type Editor,
  isFilled,
  type Merged,
  PLAIN,
  placeAt,
  type Rows,
  type Side,
  SPILT,
  three,
  type Three,
  winnerOf,
  sideName,
} from './model.js';
import { columnsIn, isHarmed, type MergePlan, type SheetPlan } from './plan.js';
import { copied, joinRanges } from './references.js';
import { eachStored } from './sparse.js';
import { idCellsOf, nameOf, recordNameOf, shown, shownOrEmpty } from './edits.js';

const FACETS = [
  m('merge.numberFormat'),
  m('merge.font'),
  m('merge.fill'),
  m('merge.border'),
  m('merge.alignment'),
  m('merge.protection'),
];

function mergeCell(
  plan: MergePlan,
  sheet: SheetPlan,
  row: Line,
  column: Line,
  conflicts: Conflicts,
): Merged | undefined {
  const has = (side: Side): boolean => row[side] !== undefined && column[side] !== undefined;
  const own = three((side) => plan.cellAt(side, sheet, row, column));
  if (!own.ours && !own.theirs) return undefined;
  // A side that lacks the row or column has no say.
  const cells = three((side) => (has(side) ? own[side] : own.base));
  const contents = three((side) => contentOf(cells[side]));
  const place = (): Place => placeAt(sheet.name, row.ours ?? row.theirs!, column.ours ?? column.theirs!);
  const [record, field] = sheet.records === sheet.rows ? [row, column] : [column, row];
  const isNewTwice =
    record.base === undefined &&
    has('ours') &&
    has('theirs') &&
    contents.ours !== contents.theirs &&
    nameOf(record) !== undefined;
  const sole = has('ours') ? (has('theirs') ? undefined : 'ours') : 'theirs';
  let from: Editor | undefined = sole ?? record.takenFrom ?? (isNewTwice ? undefined : winnerOf(contents));
  let formula = from && cells[from]?.formula;
  if (!from && cells.base?.formula !== undefined) formula = joinRanges(three((side) => cells[side]?.formula));
  if (!from && formula === undefined) {
    const values = three((side) => shownOrEmpty(cells[side]));
    const message = isNewTwice
      ? m('merge.addedTwice', { record: nameOf(record)!, ours: values.ours, theirs: values.theirs })
      : m('merge.cellChangedTwice', { base: values.base, ours: values.ours, theirs: values.theirs });
    from = conflicts.choose(message, place(), {
      record: recordNameOf(record),
      column: nameOf(field),
      values,
      isSameNewId: isNewTwice,
      idCells: isNewTwice ? idCellsOf(sheet, record) : undefined,
    });
    formula = cells[from]?.formula;
  }
  from ??= 'ours';
  const original = sheet.pages[from].rows[row[from]!]?.[column[from]!]?.formula;
  const isAgreed = !sole && contents.ours === contents.theirs;
  if (original !== undefined && isHarmed(original, formula!) && !(isAgreed && !isHarmed(formula!, formula!)))
    conflicts.refuse(m('merge.formulaBroken', { formula: original, side: sideName(from) }), place());
  const style = sole
    ? (own[sole]?.style ?? PLAIN)
    : mergeStyle(cells, (facet) => conflicts.choose(m('merge.styleChangedTwice', { facet }), place()));
  return { ...own[from], formula, style, from };
}

function mergeStyle(cells: Three<Cell | undefined>, choose: (facet: Text) => Editor): Cell['style'] {
  const styles = three((side) => cells[side]?.style ?? PLAIN);
  if (styles.theirs === PLAIN && styles.base === PLAIN) return styles.ours;
  return FACETS.map((facet, i) => styles[winnerOf(three((side) => styles[side][i])) ?? choose(facet)][i]!);
}

/** Where both sides have added rows and filled a formula down into them, it runs on through the rows of both. */
function fillDown({ rows: { lines }, columns, pages }: SheetPlan, rows: Rows<Merged>): void {
  const isFilledDown = (y: number, x: number): boolean => {
    const { from, formula } = rows[y]?.[x] ?? {};
    if (!from || formula === undefined || lines[y]!.base !== undefined) return false;
    const [above, own] = [1, 0].map(
      (up) => pages[from].rows[lines[y]![from]! - up]?.[columns.lines[x]![from]!]?.formula,
    );
    return above !== undefined && copied(above, 1, 0) === copied(own!, 0, 0);
  };
  eachStored(rows, (cell, y, x) => {
    if (lines[y - 1]?.[cell.from] === undefined && isFilledDown(y, x) && isFilledDown(y - 1, x))
      cell.formula = copied(rows[y - 1]![x]!.formula!, 1, 0);
  });
}

export function mergeCells(plan: MergePlan, sheet: SheetPlan, conflicts: Conflicts): Rows<Merged> {
  const rows = sheet.rows.lines.map((row) => {
    const cells: (Merged | undefined)[] = [];
    const places = [...columnsIn(sheet, row, EDITORS)].flatMap((column) => sheet.columns.placeOf(column) ?? []);
    for (const at of places.toSorted((a, b) => a - b))
      cells[at] = mergeCell(plan, sheet, row, sheet.columns.lines[at]!, conflicts);
    return cells;
  });
  fillDown(sheet, rows);
  eachStored(rows, ({ formula }, row, column) => {
    const area = formula?.startsWith(ARRAY) ? parseArea(formula.split(ARRAY)[1]!) : undefined;
    const inside = area
      ? rows
          .slice(area.top, area.bottom + 1)
          .flatMap((cells) => Array.from({ length: area.right - area.left + 1 }, (_, x) => cells[area.left + x]))
      : [];
    if (inside.slice(1).some((cell) => !cell?.formula?.startsWith(SPILT)))
      conflicts.refuse(m('merge.arrayFormulaSplit'), placeAt(sheet.name, row, column));
  });
  return rows;
}

const jsonOf = (cell: Cell | undefined): Json | undefined =>
  isFilled(cell) ? (cell!.formula === undefined ? cell!.value : shown(cell)) : undefined;

/** How the result differs from our version. */
export function changesOf(plan: MergePlan, sheet: SheetPlan, merged: Rows<Merged>): Difference {
  const difference = noDifference();
  const note = (change: Change): void => {
    difference.counts[change.op === 'add' ? 'added' : change.op === 'remove' ? 'removed' : 'changed']++;
    difference.changes.push(change);
  };
  const { rows, columns, pages, name } = sheet;
  const ownAt = (row: Line, column: Line): Cell | undefined => pages.ours.rows[row.ours ?? -1]?.[column.ours ?? -1];
  if (sheet.line.ours !== undefined && name !== pages.ours.name)
    note({ op: 'change', path: '(sheet)', from: pages.ours.name, to: name });
  if (columns.isReordered.theirs && !columns.isReordered.ours)
    note({
      op: 'change',
      path: '(columns)',
      from: columns.of.ours.flatMap((line) => nameOf(line) ?? []),
      to: columns.lines.flatMap((line) => nameOf(line) ?? []),
    });
  const placesIn = (row: Line): number[] =>
    [...columnsIn(sheet, row, EDITORS)].flatMap((column) => columns.placeOf(column) ?? []).toSorted((a, b) => a - b);
  const recordOf = (row: Line, cellOf: (column: Line, at: number) => Cell | undefined): Json =>
    Object.fromEntries(
      placesIn(row).flatMap((at) => {
        const value = jsonOf(cellOf(columns.lines[at]!, at));
        return value === undefined ? [] : [[nameOf(columns.lines[at]!) ?? at + 1, value]];
      }),
    ) as Json;
  for (const [y, row] of rows.lines.entries()) {
    const path = nameOf(row) ?? `[${y + 1}]`;
    if (row.ours === undefined) {
      if (merged[y]!.some(isFilled))
        note({ op: 'add', path, to: recordOf(row, (_, x) => merged[y]![x]), ...placeAt(sheet.name, y, 0) });
      continue;
    }
    for (const x of placesIn(row)) {
      const column = columns.lines[x]!;
      const [was, is] = [plan.cellAt('ours', sheet, row, column), merged[y]![x]];
      if ([was, ownAt(row, column)].some((own) => contentOf(own) === contentOf(is))) continue;
      const op = isFilled(was) ? (isFilled(is) ? 'change' : 'remove') : 'add';
      note({
        op,
        path: nameOf(column) === undefined ? path : `${path}.${nameOf(column)}`,
        from: jsonOf(ownAt(row, column)),
        to: jsonOf(is),
        ...placeAt(sheet.name, y, x),
      });
    }
  }
  for (const [at, row] of rows.of.ours.entries())
    if (rows.place('ours', at) === undefined && sheet.pages.ours.rows[at]?.some(isFilled))
      note({
        op: 'remove',
        path: nameOf(row) ?? `[${at + 1}]`,
        from: recordOf(row, (column) => ownAt(row, column)),
      });
  const removed = new Map<number, Json[]>();
  eachStored(pages.ours.rows, (cell, _, at) => {
    if (isFilled(cell) && columns.place('ours', at) === undefined) ensure(removed, at, () => []).push(jsonOf(cell)!);
  });
  for (const [at, values] of removed)
    note({ op: 'remove', path: `*.${nameOf(columns.of.ours[at]!) ?? at + 1}`, from: values });
  const order = rows.lines.flatMap((row) => row.ours ?? []);
  const moved = order.toSorted((a, b) => a - b).filter((at, i) => at !== order[i]).length;
  return {
    ...difference,
    ...(moved > 0 && { reordered: moved }),
    ...(sheet.line.ours === undefined && { created: true }),
  };
}
