import { idColumnOf } from '../../model/id-column.js';
import { formatPath } from '../../model/key-path.js';
import { squash } from '../../model/text.js';
import type { Sheet } from '../sheet.js';
import { m } from '../../words/message.js';
import { recordAxis } from '../axis.js';
import { cellsOf, fixedCellsOf, type Header } from './fields.js';
import type { Merges } from './merges.js';

/** Finds the later rows of records whose first row is switched off. They would otherwise join the record above. */
export class SwitchedOff {
  /** The first line of the switched-off record that is being passed, and how to report its later rows. */
  private current?: { line: number; report?: 'notice' | 'warn' };

  private constructor(
    private readonly sheet: Sheet,
    private readonly merges: Merges,
    /** A value in this column starts a record. */
    readonly column: number,
  ) {}

  /** Nothing, for a table in which every record has one row. */
  static of(sheet: Sheet, { root, convention }: Header, merges: Merges): SwitchedOff | undefined {
    const fixed = fixedCellsOf(root);
    const continues = convention?.withoutId === 'continue';
    if (!convention || (!continues && cellsOf(root).length === fixed.length)) return undefined;
    const { key } = sheet.recipe;
    const names = fixed.map(({ path }) => formatPath(path));
    const opener =
      (typeof key === 'string' ? fixed[names.map(squash).indexOf(squash(key))] : undefined) ??
      fixed.find(({ type }) => type?.id) ??
      (continues || key === true ? fixed[names.indexOf(idColumnOf(names) ?? '')] : undefined) ??
      fixed[0];
    return opener && new SwitchedOff(sheet, merges, opener.column);
  }

  /** Takes note of a line that is left out. `isMarkInId` says that the mark is written in the id's own cell. */
  skip(line: number, isMarkInId: boolean): void {
    const { sheet } = this;
    const slot = sheet.grid.slot(line, this.column);
    if (!sheet.shows(slot)) return;
    if (!isMarkInId) return void (this.current = { line });
    // `$old` is a record. A bare `$` switches off only its own row, and a sentence by itself is a comment.
    const id = sheet.text(slot).replace(/^[^\p{L}\p{N}\s]+/u, '');
    const isAlone = sheet.grid.slotsOf(line).every((other) => other === slot || !sheet.shows(other));
    if (id !== '' && !(isAlone && /\s/.test(id)))
      this.current = { line, report: isAlone || /\s/.test(id) ? 'warn' : 'notice' };
  }

  /** Whether a line with data continues a switched-off record. The lines must come in order. */
  includes(line: number): boolean {
    const { sheet, current, column } = this;
    if (!current) return false;
    const { grid } = sheet;
    const merge = this.merges.at(grid.rows[line]!, column);
    const start = grid.slot(current.line, column);
    const id = merge ? grid.slotAt(merge.top, merge.left) : grid.slot(line, column);
    if (sheet.shows(id) && id !== start) {
      this.current = undefined;
      return false;
    }
    if (current.report)
      sheet[current.report](
        start,
        'row-left-out',
        m('layout.switchedOff', { noun: recordAxis(sheet).noun }),
        m('layout.switchedOffHint', { noun: recordAxis(sheet).noun }),
      );
    current.report = undefined;
    return true;
  }
}
