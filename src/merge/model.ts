import { cellName } from '../model/address.js';
import { type Diagnostic, error, notice, type Place } from '../model/diagnostic.js';
import type { Grid } from '../model/grid.js';
import type { Scalar } from '../model/json.js';
import { m, type Text } from '../words/message.js';

export const EDITORS = ['ours', 'theirs'] as const;
export const SIDES = ['base', ...EDITORS] as const;
export type Editor = (typeof EDITORS)[number];
export type Side = (typeof SIDES)[number];
export type Three<T> = Record<Side, T>;

export const three = <T>(make: (side: Side) => T): Three<T> => ({
  base: make('base'),
  ours: make('ours'),
  theirs: make('theirs'),
});
export const otherThan = (side: Editor): Editor => (side === 'ours' ? 'theirs' : 'ours');
export const sideName = (side: Editor): Text => (side === 'ours' ? m('merge.ours') : m('merge.theirs'));

/** Whose version counts. Nothing, if each side has changed it in its own way. */
export function winnerOf<T>({ base, ours, theirs }: Three<T>): Editor | undefined {
  return ours === theirs || theirs === base ? 'ours' : ours === base ? 'theirs' : undefined;
}

/** The number format, font, fill, border, alignment and protection. One that is the workbook's default is ''. */
export type Style = readonly string[];
export const PLAIN: Style = ['', '', '', '', '', ''];

/** An array formula is written `ARRAY area ARRAY formula`, and its other cells `SPILT first`, so that both move as references. */
export const [ARRAY, SPILT] = ['\u0001', '\u0002'];

export interface Cell {
  /** Of a formula: its saved result. */
  value?: Scalar;
  formula?: string;
  /** What else tells it from a cell of the same value: being an error, or the formats inside its text. */
  kind?: string;
  style: Style;
  /** The merge has given it another id, so the saved results of formulas that read it are out of date. */
  isRenumbered?: boolean;
  /** How its file spells it. */
  stored?: { attributes: string; body: string; style: number };
}

export type Rows<C = Cell> = ((C | undefined)[] | undefined)[];

export interface Page {
  name: string;
  rows: Rows;
  /** As a build reads it. */
  grid?: Grid;
}

/** A cell of the result, and the side whose content it has. */
export interface Merged extends Cell {
  from: Editor;
}

export const isFilled = (cell: Cell | undefined): boolean => cell?.formula !== undefined || (cell?.value ?? '') !== '';

/** Equal for cells that hold the same, whatever their looks and saved results. */
export function contentOf(cell: Cell | undefined): string {
  if (!cell || !isFilled(cell)) return '';
  return cell.formula === undefined ? JSON.stringify(cell.value) + (cell.kind ?? '') : `=${cell.formula}`;
}

export function eachCell<C>(rows: Rows<C>, visit: (cell: C, row: number, column: number) => void): void {
  rows.forEach((cells, row) => cells?.forEach((cell, column) => cell && visit(cell, row, column)));
}

export const placeAt = (sheet: string, row: number, column: number): Place => ({ sheet, cell: cellName(row, column) });

/** What a person needs to know to settle a conflict. */
export interface ConflictDetails {
  /** The record's key, and the column's name. */
  record?: string;
  column?: string;
  /** As a message shows them. */
  values?: Three<Text>;
  /** Both sides have added a record with this key. All such conflicts of one record are settled together. */
  isSameNewId?: boolean;
  idCells?: NewIdCells;
}

/** Where each side has the id of a record that both have added, counted from 0. */
export type NewIdCells = Record<Editor, { sheet: string; row: number; column: number }> & { isVertical?: boolean };

/** A conflict that either side's version would settle. */
export interface Choice extends ConflictDetails {
  message: Text;
  place: Place;
}

/** The conflicts of one merge: those that stop it, and those that have been settled. */
export class Conflicts {
  readonly all: Diagnostic[] = [];
  /** The conflicts that need a choice, and have none. */
  readonly open: Choice[] = [];

  /** `prefer` is the side to take at every conflict, or a function that gives it for each. */
  constructor(private readonly prefer?: Editor | ((choice: Choice) => Editor | undefined)) {}

  get hasErrors(): boolean {
    return this.all.some(({ severity }) => severity === 'error');
  }

  /** Reports a conflict that either side's version would settle. Gives the side to go on with. */
  choose(message: Text, place: Place, details?: ConflictDetails): Editor {
    const choice = { ...details, message, place };
    const side = typeof this.prefer === 'function' ? this.prefer(choice) : this.prefer;
    if (!side) this.open.push(choice);
    this.all.push(
      side
        ? notice('merge-conflict', message, m('merge.settled', { side: sideName(side) }), place)
        : error('merge-conflict', message, m('merge.conflictHint'), place),
    );
    return side ?? 'ours';
  }

  refuse(message: Text, place: Place = {}): void {
    this.all.push(error('merge-conflict', message, m('merge.refusalHint'), place));
  }
}
