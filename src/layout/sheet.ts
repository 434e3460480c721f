import { DELETE, HASH, SPACE } from '../model/ascii.js';
import {
  type Code,
  type Diagnostic,
  diagnosticOf,
  error,
  InputError,
  notice,
  type Place,
  warning,
} from '../model/diagnostic.js';
import { display } from '../model/display.js';
import { type Origin, placeOf, type SheetSource } from '../model/draft.js';
import { isErrorText } from '../model/error-text.js';
import { CellFault, type Grid, NONE, PICTURE } from '../model/grid.js';
import type { Scalar } from '../model/json.js';
import { toExcelPrecision } from '../model/number-format.js';
import type { Recipe } from '../model/project.js';
import { show, trim } from '../model/text.js';
import { m, type Text } from '../words/message.js';

/** Excel keeps 15 digits of what is typed, and makes zeros of the rest. */
const SIXTEEN_DIGITS = 1e15;
/** No id is longer than 64 bits, so a round number past this is meant. */
const LONGEST_ID = 1e20;

/** A grid as one task sees it: it turns cells into values and gathers what is wrong with them. */
export class Sheet {
  readonly grid: Grid;
  private readonly reported = new Set<number>();
  private readonly showsText: boolean;
  private readonly hasDates: boolean;
  private corrections?: Map<number, Scalar>;

  constructor(
    readonly source: SheetSource,
    readonly recipe: Recipe,
    readonly diagnostics: Diagnostic[],
  ) {
    this.grid = source.grid;
    this.showsText = recipe.values === 'displayed';
    this.hasDates = recipe.dates === 'iso' && this.grid.facts.formats.some((format) => format?.time);
  }

  /** The part of the sheet inside the task's range. */
  cropped(): Sheet {
    const { range } = this.recipe;
    if (!range) return this;
    const area = { ...range, bottom: range.bottom ?? Infinity, right: range.right ?? Infinity };
    return this.with({ grid: this.grid.crop(area) });
  }

  withoutTotals(): Sheet {
    const { totals = [] } = this.grid.facts;
    return totals.length === 0 ? this : this.with({ grid: this.grid.without(totals) });
  }

  transposed(): Sheet {
    return this.with({ grid: this.grid.transpose(), transposed: true });
  }

  reportingTo(diagnostics: Diagnostic[]): Sheet {
    return new Sheet(this.source, this.recipe, diagnostics);
  }

  /** A cell's value. A faulty cell has none, and asking for it is what makes it an error. */
  value(slot: number, warns = true): Scalar | undefined {
    if (slot === NONE) return undefined;
    const cell = this.corrections?.get(slot) ?? this.grid.cells[slot]!;
    if (typeof cell === 'string') {
      if (cell === '') return this.recipe.legacy ? cell : undefined;
      if (cell.charCodeAt(0) === HASH && isErrorText(cell) && !this.recipe.legacy)
        return this.reportErrorText(cell, slot);
      return this.showsText ? this.displayed(cell, slot) : cell;
    }
    if (typeof cell === 'object') return this.reportFault(cell, slot);
    if (this.showsText) return this.displayed(cell, slot);
    if (typeof cell === 'boolean') return cell;
    const date = this.hasDates ? this.grid.date(slot) : undefined;
    if (date) return date;
    if (this.recipe.legacy) return cell;
    if (warns && (cell >= SIXTEEN_DIGITS || cell <= -SIXTEEN_DIGITS)) this.warnOfRounding(cell, slot);
    return toExcelPrecision(cell);
  }

  /** Gives a cell the value that its column shows it to mean. */
  correct(slot: number, value: Scalar): void {
    (this.corrections ??= new Map()).set(slot, value);
  }

  /** Whether a cell holds anything, be it only a space. */
  has(slot: number): boolean {
    return slot !== NONE && (this.grid.cells[slot] !== '' || this.recipe.legacy);
  }

  /** Whether a designer would see something in a cell. */
  shows(slot: number): boolean {
    if (slot === NONE) return false;
    const cell = this.grid.cells[slot];
    if (typeof cell !== 'string') return true;
    // Most texts start with a visible ASCII character, and need no trimming to tell.
    const first = cell === '' ? 0 : cell.charCodeAt(0);
    return (first > SPACE && first < DELETE) || trim(cell) !== '';
  }

  /** A cell's trimmed text, for telling what kind of row it is in. It reports nothing. */
  text(slot: number): string {
    const cell = this.grid.cells[slot];
    if (cell === undefined || typeof cell === 'object') return '';
    const value = this.grid.spelling(slot) ?? (typeof cell === 'number' ? this.value(slot, false) : cell);
    return typeof value === 'string' ? trim(value) : String(value);
  }

  /** The place of a cell, or without one that of the sheet. */
  place(slot = NONE): Place {
    const { source, grid } = this;
    if (slot === NONE) return { file: source.file, sheet: source.sheet };
    return placeOf({ source, row: grid.rowOf(slot), column: grid.columns[slot]! });
  }

  error(slot: number, code: Code, message: Text, hint?: Text): void {
    this.diagnostics.push(error(code, message, hint, this.place(slot)));
  }

  errorAt(origin: Origin, code: Code, message: Text, hint?: Text): void {
    this.diagnostics.push(error(code, message, hint, placeOf(origin)));
  }

  warn(slot: number, code: Code, message: Text, hint?: Text): void {
    this.diagnostics.push(warning(code, message, hint, this.place(slot)));
  }

  notice(slot: number, code: Code, message: Text, hint?: Text): void {
    this.diagnostics.push(notice(code, message, hint, this.place(slot)));
  }

  /** Runs a parser on a cell's content; what it refuses becomes an error at that cell. */
  attempt<T>(slot: number, parse: () => T): T | undefined {
    try {
      return parse();
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
      this.diagnostics.push(diagnosticOf(thrown, this.place(slot)));
      return undefined;
    }
  }

  private with(changes: Partial<SheetSource>): Sheet {
    return new Sheet({ ...this.source, ...changes }, this.recipe, this.diagnostics);
  }

  private displayed(cell: Scalar, slot: number): string | undefined {
    const spelling = this.grid.spelling(slot);
    if (spelling !== undefined) return spelling;
    if (typeof cell === 'boolean') return cell ? 'TRUE' : 'FALSE';
    const format = this.grid.format(slot);
    const text = display(cell, format, this.grid.facts.date1904 === true);
    if (text === undefined && this.isFirstReport(slot)) {
      const message = m('layout.cannotDisplay', { value: show(cell), format: JSON.stringify(format.code) });
      this.error(slot, 'invalid-value', message, m('layout.cannotDisplayHint'));
    }
    return text;
  }

  private warnOfRounding(cell: number, slot: number): void {
    const isMeant =
      this.grid.isFormula(slot) || (Math.abs(cell) >= LONGEST_ID && Number(cell.toPrecision(10)) === cell);
    // Another program has kept the sixteenth digit.
    const isWhole = Number.isSafeInteger(cell) && cell % 10 !== 0;
    if (isMeant || isWhole || !this.isFirstReport(slot)) return;
    const hint = m('layout.roundedNumberHint');
    this.warn(slot, 'rounded-number', m('layout.roundedNumber', { value: cell }), hint);
  }

  /** Without a formula it is most likely a pasted result, but may have been typed on purpose. */
  private reportErrorText(text: string, slot: number): string | undefined {
    if (this.grid.isFormula(slot)) return this.reportFault(new CellFault(text), slot);
    if (this.isFirstReport(slot))
      this.warn(slot, 'error-cell', m('layout.errorText', { text }), m('layout.errorTextHint'));
    return text;
  }

  private reportFault(fault: CellFault, slot: number): undefined {
    if (!this.isFirstReport(slot)) return;
    if (fault.error === undefined) {
      const hint = m('layout.uncalculatedHint');
      this.error(slot, 'uncalculated-formula', m('layout.uncalculated'), hint);
    } else if (fault.error === PICTURE) {
      const hint = m('layout.pictureHint');
      this.error(slot, 'error-cell', m('layout.picture'), hint);
    } else {
      this.error(slot, 'error-cell', m('layout.errorCell', { error: fault.error }), m('layout.errorCellHint'));
    }
  }

  private isFirstReport(slot: number): boolean {
    return !this.reported.has(slot) && Boolean(this.reported.add(slot));
  }
}
