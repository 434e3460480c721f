import { type Convention, type Mark, markOf, type Marks, targetsIn } from '../../model/convention.js';
import type { Sheet } from '../sheet.js';
import { isFaulty, markColumnOf, readMark } from './marks.js';
import type { Merges } from './merges.js';

/** Reads the marks of a sheet's rows. A merged mark applies to every row that it covers. */
export class RowMarks {
  private readonly marks: Marks | undefined;
  private readonly column: number;
  /** The column holds ordinary values, such as ids, and only some of them are marks. */
  private readonly holdsValues: boolean;

  constructor(
    private readonly sheet: Sheet,
    convention: Convention,
    private readonly merges: Merges,
    /** The mark column has a header, and so is also a field of the records. */
    private readonly isField: boolean,
  ) {
    this.marks = convention.marks?.rows;
    this.column = markColumnOf(convention);
    this.holdsValues = isField && !this.isForTargets(convention);
  }

  /** Whether a line is switched off. It reports nothing. */
  drops(line: number): boolean {
    const slot = this.slotOf(line);
    return !isFaulty(this.sheet, slot) && this.markIn(slot) === 'drop';
  }

  /** The mark of a line that holds data. One that cannot be understood is an error. */
  read(line: number): Mark {
    const { sheet, merges, column } = this;
    const slot = this.slotOf(line);
    const merge = merges.at(sheet.grid.rows[line]!, column);
    const isHeading = this.isField && merge !== undefined && merge.right > merge.left && merge.top === merge.bottom;
    if ((this.holdsValues || isHeading) && !isFaulty(sheet, slot)) return this.markIn(slot) ?? 'keep';
    return readMark(sheet, slot, this.marks);
  }

  /** Whether the column sends rows to targets, in which case a typo in it would give a secret away. */
  private isForTargets({ markColumn, rows }: Convention): boolean {
    if (!Object.values(this.marks ?? {}).some(targetsIn)) return false;
    return (
      markColumn !== undefined ||
      this.sheet.grid.rows.some((row, line) => row >= rows.length && targetsIn(this.markIn(this.slotOf(line))))
    );
  }

  private markIn(slot: number): Mark | undefined {
    return markOf(this.marks, this.sheet.text(slot));
  }

  private slotOf(line: number): number {
    const { grid } = this.sheet;
    const merge = this.merges.at(grid.rows[line]!, this.column);
    return merge ? grid.slotAt(merge.top, merge.left) : grid.slot(line, this.column);
  }
}
