// Decides which sheets, rows and columns the result has.
import type { Place } from '../model/diagnostic.js';
import { show } from '../model/text.js';
import { m } from '../words/message.js';
import { type Axis, isDeleted } from './axis.js';
import { nameOf } from './edits.js';
import { type Conflicts, type Editor, three, winnerOf, sideName } from './model.js';
import { signatureOf } from './pairing.js';
import type { MergePlan, SheetPlan } from './plan.js';
import { checkKeys, settleRecords } from './records.js';
import { keeperOf, Settlement } from './settlement.js';

export { nameOf, shown } from './edits.js';

function settleOrder(axis: Axis, place: Place, conflicts: Conflicts): void {
  if (axis.isTorn) axis.follow(conflicts.choose(m('merge.reorderedTwice'), place));
}

function settleName(sheet: SheetPlan, conflicts: Conflicts): void {
  const names = three((side) => sheet.pages[side].name);
  if (sheet.line.base === undefined || winnerOf(names)) return;
  const values = three((side) => show(names[side]));
  const message = m('merge.sheetRenamedTwice', { base: values.base, ours: values.ours, theirs: values.theirs });
  sheet.name = names[conflicts.choose(message, { sheet: names.ours }, { values })];
}

/** Settles a sheet that no side has deleted. */
function settleLines(settlement: Settlement): void {
  const { sheet, edits, conflicts } = settlement;
  const { records, fields, name, line, reshaped } = sheet;
  const isEdited = (side: Editor): boolean => records.isReordered[side] || edits.of(side).length > 0;
  const contentsOf = (side: Editor): string =>
    records.entries[side].map((entry) => entry.key + signatureOf(entry)).join();
  if (reshaped.length > 0 && isEdited('ours') && isEdited('theirs') && contentsOf('ours') !== contentsOf('theirs'))
    return conflicts.refuse(m('merge.movedWithoutKeys', { side: sideName(reshaped[0]!) }), { sheet: name });
  const isAddedTwice = line.base === undefined && line.ours !== undefined && line.theirs !== undefined;
  if (
    isAddedTwice &&
    fields.all.some((field) => nameOf(field) && (field.ours === undefined || field.theirs === undefined))
  )
    conflicts.refuse(m('merge.sheetNameTwice'), { sheet: name });
  settleRecords(settlement);
  for (const field of fields.all) if (isDeleted(field)) settlement.settleDeleted(fields, field);
  checkKeys(settlement, fields);
}

function settleDeletedSheet(settlement: Settlement): void {
  const { line, rows, columns } = settlement.sheet;
  const side = keeperOf(line);
  const edit = side && settlement.edits.of(side)[0];
  if (edit)
    settlement.take(settlement.editedAndDeleted(side, m('merge.sheet'), edit), [line, ...rows.all, ...columns.all]);
}

export function settleStructure(plan: MergePlan, conflicts: Conflicts): void {
  settleOrder(plan.sheets, {}, conflicts);
  for (const { rows, columns, name } of plan.kept)
    for (const axis of [rows, columns]) settleOrder(axis, { sheet: name }, conflicts);
  // Deleted lines still have a place here, so that a formula is not taken for edited because the other side has deleted its input.
  const settlements = new Map(plan.kept.map((sheet) => [sheet.line, new Settlement(plan, sheet, conflicts)]));
  for (const [line, settlement] of settlements) {
    if (isDeleted(line)) settleDeletedSheet(settlement);
    else {
      settleName(settlement.sheet, conflicts);
      settleLines(settlement);
    }
  }
  plan.sheets.keep((line) => settlements.get(line)!.stays(line));
  for (const settlement of settlements.values())
    for (const axis of [settlement.sheet.rows, settlement.sheet.columns]) axis.keep((line) => settlement.stays(line));
  const names = plan.kept.map(({ name }) => name.toUpperCase());
  if (names.length === 0) conflicts.refuse(m('merge.noSheetLeft'));
  for (const [at, { name }] of plan.kept.entries())
    if (names.indexOf(names[at]!) < at) conflicts.refuse(m('merge.sheetNameTwice'), { sheet: name });
}
