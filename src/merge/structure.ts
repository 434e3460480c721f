// Decides which sheets, rows and columns the result has.
import type { Place } from '../model/diagnostic.js';
import { show } from '../model/text.js';
import { t } from '../words/phrase.js';
import { type Axis, isDeleted, type Line } from './axis.js';
import {
  ARRAY,
  SPILT,
  type Cell,
  type Conflicts,
  contentOf,
  type Editor,
  EDITORS,
  isFilled,
  otherThan,
  placeAt,
  three,
  winnerOf,
} from './model.js';
import { isBlank, repeatedKeys } from './pairing.js';
import { HEADER, type Plan, type SheetPlan, TORN } from './plan.js';

export function shown(cell: Cell | undefined): string {
  if (!isFilled(cell)) return 'empty';
  const text = cell!.formula?.split(ARRAY).at(-1)!.replace(SPILT, '').replaceAll(TORN, '');
  return text === undefined ? show(cell!.value) : `=${text}`;
}

export const nameOf = ({ entry: { key } }: Line): string | undefined => (key?.includes(HEADER) ? undefined : key);

/** Says of a side's first edit among some cells that the other side has deleted them. Gives whether they stay. */
function outlives(
  plan: Plan,
  sheet: SheetPlan,
  side: Editor,
  rows: Line[],
  columns: Line[],
  what: string,
  conflicts: Conflicts,
): boolean {
  const edit = firstEdit(plan, sheet, side, rows, columns);
  if (!edit) return false;
  const values = three((of) => (of === 'base' ? shown(edit.was) : of === side ? shown(edit.is) : 'deleted'));
  const message = t(
    '{0} was edited on one side and deleted on the other: base {1}, ours {2}, theirs {3}',
    what,
    values.base,
    values.ours,
    values.theirs,
  );
  return conflicts.choose(message, edit.place, { values }) === side;
}

function firstEdit(
  plan: Plan,
  sheet: SheetPlan,
  side: Editor,
  rows: Line[],
  columns: Line[],
): { was?: Cell; is?: Cell; place: Place } | undefined {
  for (const row of rows)
    for (const column of columns) {
      const [was, is] = [plan.cellAt('base', sheet, row, column), plan.cellAt(side, sheet, row, column)];
      if (contentOf(was) !== contentOf(is))
        return {
          was,
          is,
          place: placeAt(sheet.pages[side].name, row[side] ?? row.base!, column[side] ?? column.base!),
        };
    }
  return undefined;
}

const keeperOf = (line: Line): Editor | undefined => EDITORS.find((side) => line[side] !== undefined);

function settleOrder(axis: Axis, place: Place, conflicts: Conflicts): void {
  if (axis.isTorn)
    axis.follow(conflicts.choose(t('Each side has put the rows, columns or sheets in an order of its own'), place));
}

/** Rows without a key that cannot be told apart would be doubled, or would join another record. */
function checkLooseRows({ rows, pages }: SheetPlan, conflicts: Conflicts): void {
  const repeated = repeatedKeys(rows.entries.base, rows.entries.ours, rows.entries.theirs);
  const isLoose = ({ entry }: Line): boolean => repeated.has(entry.key) && !isBlank(entry);
  const lost = new Set(rows.of.base.flatMap((line) => (isLoose(line) && !keeperOf(line) ? line.entry.owner : [])));
  // Where an id has several rows, the next column most often tells them apart.
  const startOf = ({ entry }: Line): string => `${entry.key} ${entry.values.filter(Boolean).slice(0, 2).join()}`;
  const added = (side: Editor): Line[] =>
    rows.of[side].filter(
      (line) =>
        isLoose(line) && line.entry.key !== undefined && line.base === undefined && line[otherThan(side)] === undefined,
    );
  const starts = new Set(added('theirs').map(startOf));
  for (const line of added('ours').filter((own) => starts.has(startOf(own))))
    conflicts.refuse(
      t('Both sides have added a row that starts like this one'),
      placeAt(pages.ours.name, line.ours!, 0),
    );
  for (const side of EDITORS) {
    const other = otherThan(side);
    const gone = new Set(
      rows.of.base.flatMap((line) =>
        !repeated.has(line.entry.key) && line[other] === undefined ? line.entry.owner : [],
      ),
    );
    const stray = rows.of[side].find(
      (line) =>
        line.base === undefined &&
        line[other] === undefined &&
        isLoose(line) &&
        (lost.has(line.entry.owner) || gone.has(line.entry.owner)),
    );
    if (stray)
      conflicts.refuse(
        t('This row of {0} has no key, and the other side has changed the rows that it belongs to', side),
        placeAt(pages[side].name, stray[side]!, 0),
      );
  }
}

/** The deleted lines of a sheet that stay, as the other side has edited them. */
function survivorsOf(plan: Plan, sheet: SheetPlan, conflicts: Conflicts): Line[] {
  const { rows, columns, name, reshaped } = sheet;
  const isEdited = (side: Editor): boolean =>
    rows.isReordered[side] || firstEdit(plan, sheet, side, rows.all, columns.all) !== undefined;
  const isSame = (): boolean => JSON.stringify(rows.entries.ours) === JSON.stringify(rows.entries.theirs);
  if (reshaped.length > 0 && isEdited('ours') && isEdited('theirs') && !isSame())
    conflicts.refuse(
      t('Both sides have edited this sheet, and {0} has moved cells that no key or name identifies', reshaped[0]),
      { sheet: name },
    );
  else checkLooseRows(sheet, conflicts);
  const isAddedTwice =
    sheet.line.base === undefined && sheet.line.ours !== undefined && sheet.line.theirs !== undefined;
  if (
    isAddedTwice &&
    columns.all.some((column) => nameOf(column) && (column.ours === undefined || column.theirs === undefined))
  )
    conflicts.refuse(t('Two sheets would have this name'), { sheet: name });
  const stay = (axis: Axis, test: (line: Line, side: Editor) => boolean): Line[] =>
    axis.all.filter((line) => isDeleted(line) && keeperOf(line) && test(line, keeperOf(line)!));
  return [
    ...stay(rows, (row, side) => {
      // What a new column holds for a record goes with the record.
      const own = columns.of[side].filter((column) => column.base !== undefined);
      return outlives(plan, sheet, side, [row], own, t('The row {0}', nameOf(row) ?? row[side]! + 1), conflicts);
    }),
    ...stay(columns, (column, side) => {
      const own = rows.of[side].filter((row) => row.base !== undefined && !isDeleted(row));
      return outlives(
        plan,
        sheet,
        side,
        own,
        [column],
        t('The column {0}', nameOf(column) ?? column[side]! + 1),
        conflicts,
      );
    }),
  ];
}

export function settleStructure(plan: Plan, conflicts: Conflicts): void {
  settleOrder(plan.sheets, {}, conflicts);
  const sheets = plan.kept;
  for (const { rows, columns, name } of sheets)
    for (const axis of [rows, columns]) settleOrder(axis, { sheet: name }, conflicts);
  // Deleted lines still have a place here, so that a formula is not taken for edited because the other side has deleted its input.
  const survivors = new Set(
    sheets.flatMap((sheet) => {
      const { line, rows, columns, pages } = sheet;
      const side = keeperOf(line);
      if (!isDeleted(line)) {
        const names = three((of) => pages[of].name);
        if (line.base !== undefined && !winnerOf(names))
          sheet.name =
            names[
              conflicts.choose(
                t(
                  'The sheet was renamed twice: base {0}, ours {1}, theirs {2}',
                  show(names.base),
                  show(names.ours),
                  show(names.theirs),
                ),
                { sheet: names.ours },
              )
            ];
        return survivorsOf(plan, sheet, conflicts);
      }
      const stays = side && outlives(plan, sheet, side, rows.all, columns.all, t('The sheet'), conflicts);
      return stays ? [line, ...rows.of[side], ...columns.of[side]] : [];
    }),
  );
  const stays = (line: Line): boolean => !isDeleted(line) || survivors.has(line);
  for (const axis of [plan.sheets, ...sheets.flatMap(({ rows, columns }) => [rows, columns])]) axis.keep(stays);
  const names = plan.kept.map(({ name }) => name.toUpperCase());
  if (names.length === 0) conflicts.refuse(t('No sheet would be left'));
  for (const [at, { name }] of plan.kept.entries())
    if (names.indexOf(names[at]!) < at) conflicts.refuse(t('Two sheets would have this name'), { sheet: name });
}
