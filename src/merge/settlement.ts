// Decides which rows and columns of one sheet stay, where one side has deleted what the other has worked on.
import { columnName } from '../model/address.js';
import { notice, type Place } from '../model/diagnostic.js';
import { listOf, m, type Text, withContext } from '../words/message.js';
import { type Axis, isDeleted, type Line } from './axis.js';
import { type Edit, Edits, nameOf, recordNameOf, shownOrEmpty } from './edits.js';
import {
  type ConflictDetails,
  type Conflicts,
  type Editor,
  EDITORS,
  otherThan,
  placeAt,
  three,
  sideName,
} from './model.js';
import type { MergePlan, SheetPlan } from './plan.js';

export const keeperOf = (line: Line): Editor | undefined => EDITORS.find((side) => line[side] !== undefined);

export class Settlement {
  readonly edits: Edits;
  /** Whether a line stays, for those that a conflict or a record's rule has decided. */
  readonly verdicts = new Map<Line, boolean>();

  constructor(
    readonly plan: MergePlan,
    readonly sheet: SheetPlan,
    readonly conflicts: Conflicts,
  ) {
    this.edits = new Edits(plan, sheet);
  }

  stays(line: Line): boolean {
    return this.verdicts.get(line) ?? !isDeleted(line);
  }

  /** The first cell of a line, in a version that has it. */
  placeOf(axis: Axis, line: Line): Place {
    const side = keeperOf(line) ?? 'base';
    const { name } = this.sheet.pages[side];
    return axis === this.sheet.rows ? placeAt(name, line[side]!, 0) : placeAt(name, 0, line[side]!);
  }

  /** Makes some lines as one side has them. */
  take(side: Editor, lines: readonly Line[]): void {
    for (const line of lines) this.verdicts.set(line, line[side] !== undefined);
  }

  /** Reports an edit to something that the other side has deleted, and gives the side that wins. */
  editedAndDeleted(side: Editor, what: Text, edit: Edit, details?: ConflictDetails): Editor {
    const values = three((of) =>
      of === 'base' ? shownOrEmpty(edit.was) : of === side ? shownOrEmpty(edit.is) : m('merge.deletedValue'),
    );
    const message = m('merge.editedAndDeleted', { what, base: values.base, ours: values.ours, theirs: values.theirs });
    return this.conflicts.choose(message, edit.place, { ...details, values });
  }

  /** Settles a deleted row or column. `unit` is all the rows of its record, and `unitOf` gives those of another. */
  settleDeleted(axis: Axis, line: Line, unitOf: (line: Line) => Line[] = (own) => [own]): void {
    const [side, unit] = [keeperOf(line), unitOf(line)];
    const isRecord = axis === this.sheet.records;
    const details = isRecord ? { record: recordNameOf(line) } : { column: nameOf(line) };
    const what = this.titleOf(axis, line);
    const across = ({ record, field }: Edit): Line => (isRecord ? field : record);
    const edits = side ? unit.flatMap((own) => this.edits.in(side, own)) : [];
    const edit = edits.find((found) => across(found).base !== undefined && (isRecord || this.stays(found.record)));
    const added = edits.filter((found) => across(found).base === undefined && this.stays(across(found)));

    const { ours, theirs } = line.successors ?? {};
    const renamer = EDITORS.find((editor) => line.successors?.[editor]);
    // A successor that both sides have added is one that they agree on.
    const isAgreed = [ours, theirs].some((next) => next?.ours !== undefined && next.theirs !== undefined);
    if (edit) this.take(this.editedAndDeleted(side!, what, edit, details), unit);
    else if (renamer && !isAgreed && (!side || added.length > 0)) {
      const message = m('merge.maybeRenamed', {
        what,
        name: this.labelOf(axis, line.successors![renamer]!),
        side: sideName(renamer),
      });
      const values = three((of) => {
        const own = of === 'base' || of === side ? line : line.successors?.[of];
        return own ? this.labelOf(axis, own) : m('merge.deletedValue');
      });
      const winner = this.conflicts.choose(message, added[0]?.place ?? this.placeOf(axis, line), {
        ...details,
        values,
      });
      this.take(winner, unit);
      for (const next of side ? [] : [ours, theirs]) if (next) this.dropUnless(winner, axis, next, unitOf(next));
    } else if (added.length > 0) this.noteLoss(what, side!, added);
  }

  private dropUnless(winner: Editor, axis: Axis, line: Line, unit: Line[]): void {
    this.take(winner, unit);
    const loser = otherThan(winner);
    const lost = unit.flatMap((own) => (this.stays(own) ? [] : this.edits.in(loser, own)));
    if (lost.length > 0) this.noteLoss(this.titleOf(axis, line), loser, lost);
  }

  private noteLoss(what: Text, side: Editor, edits: Edit[]): void {
    const message = m('merge.newValuesLeftOut', {
      what,
      deleter: sideName(otherThan(side)),
      side: sideName(side),
      values: listOf(edits.map(({ is, place }) => withContext(shownOrEmpty(is), place.cell))),
    });
    this.conflicts.all.push(notice('merge-conflict', message, m('merge.newValuesLeftOutHint'), edits[0]!.place));
  }

  private labelOf(axis: Axis, line: Line): string {
    const at = line[keeperOf(line) ?? 'base']!;
    return nameOf(line) ?? (axis === this.sheet.rows ? String(at + 1) : columnName(at));
  }

  private titleOf(axis: Axis, line: Line): Text {
    const name = this.labelOf(axis, line);
    return axis === this.sheet.rows ? m('merge.row', { name }) : m('merge.column', { name });
  }
}
