import type { Sheet } from '../../layout/sheet.js';
import { InputError } from '../../model/diagnostic.js';
import { NONE } from '../../model/grid.js';
import { serialToIso } from '../../model/serial-date.js';
import type { Title } from '../../layout/luban-sheet/header.js';
import type { CellToken } from './from-cells.js';

const hasRows = ({ parts }: Title): boolean => parts.some((part) => part.isRows || hasRows(part));

/** The cells under a header, and which rows belong together. */
export class SheetRows {
  constructor(private readonly sheet: Sheet) {}

  /** Returns undefined for an empty cell. A number keeps all its digits, as Luban has them. */
  token(line: number, column: number): CellToken | undefined {
    const { grid } = this.sheet;
    const slot = grid.slot(line, column);
    const cell = slot === NONE ? '' : (grid.spelling(slot) ?? grid.cells[slot]!);
    if (typeof cell !== 'object')
      return cell === '' ? undefined : { value: cell, date: this.dateOf(slot), line, column };
    const [fault] = this.faultsOf(slot);
    throw new InputError(fault!.code, fault!.message, fault!.hint);
  }

  isBlank(title: Title, line: number): boolean {
    if (title.parts.length > 0) return title.parts.every((part) => this.isBlank(part, line));
    for (let column = title.from; column <= title.to; column++)
      if (this.sheet.has(this.sheet.grid.slot(line, column))) return false;
    return true;
  }

  /** The first cell of a row that has nothing but Excel errors under its names. Luban takes such a row for an empty one. */
  onlyErrors({ parts }: Title, line: number): number | undefined {
    const { grid } = this.sheet;
    let first: number | undefined;
    for (const { from, to } of parts)
      for (let column = from; column <= to; column++) {
        const slot = grid.slot(line, column);
        if (!this.sheet.has(slot)) continue;
        if (typeof grid.cells[slot] !== 'object' || this.faultsOf(slot)[0]?.code !== 'error-cell') return undefined;
        first ??= slot;
      }
    return first;
  }

  /** The rows of each record or element. A row that only adds to `*` fields continues the previous one. */
  split(title: Title, lines: readonly number[]): number[][] {
    const groups: number[][] = [];
    const canContinue = hasRows(title);
    const continues = (part: Title, line: number): boolean =>
      part.isRows ||
      (part.parts.length > 0 ? part.parts.every((inner) => continues(inner, line)) : this.isBlank(part, line));
    for (const line of lines) {
      if (this.isBlank(title, line)) continue;
      if (canContinue && groups.length > 0 && title.parts.every((part) => continues(part, line)))
        groups.at(-1)!.push(line);
      else groups.push([line]);
    }
    return groups;
  }

  /** To the millisecond, whatever its format shows: Luban cuts the rest of a second off, and does not round. */
  private dateOf(slot: number): string | undefined {
    const { grid } = this.sheet;
    const [cell, format] = [grid.cells[slot], grid.format(slot)];
    return typeof cell === 'number' && format.time
      ? serialToIso(cell, { ...format, milliseconds: true }, grid.facts.date1904 === true)
      : undefined;
  }

  private faultsOf(slot: number): Sheet['diagnostics'] {
    const sheet = this.sheet.reportingTo([]);
    sheet.value(slot);
    return sheet.diagnostics;
  }
}
