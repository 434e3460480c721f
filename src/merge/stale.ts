// Finds the formulas whose saved results the merge may have made wrong.
import type { Area } from '../model/address.js';
import { ensure } from '../model/json.js';
import { contentOf, type Editor, EDITORS, type Merged, type Rows } from './model.js';
import { columnsIn, type Names, type MergePlan, type SheetPlan } from './plan.js';
import { partsOf } from './references.js';
import { eachStored } from './sparse.js';

/** What they read cannot be told from their text. */
const OPAQUE = /^(_XLFN\.)?(INDIRECT|OFFSET|CELL|INFO|SHEETS?|FORMULATEXT|GETPIVOTDATA|:)$/;
/** They depend on where cells are. */
const PLACED = /^(ROW|COLUMN)$/;

export type { Names };
export type Result = ReadonlyMap<SheetPlan, Rows<Merged>>;

/** The cells of the result that may show something else than they do in one side's workbook. */
class Doubts {
  private readonly cells = new Map<SheetPlan, Map<number, Set<number>>>();

  constructor(
    private readonly side: Editor,
    private readonly plan: MergePlan,
    private readonly names: Names,
    result: Result,
  ) {
    let sure: { sheet: SheetPlan; row: number; column: number; formula: string }[] = [];
    for (const [sheet, merged] of result)
      for (const [row, across] of sheet.rows.lines.entries())
        for (const down of columnsIn(sheet, across, EDITORS)) {
          const column = sheet.columns.placeOf(down);
          if (column === undefined) continue;
          const { formula, isRenumbered } = sheet.pages[side].rows[across[side] ?? -1]?.[down[side] ?? -1] ?? {};
          if (isRenumbered || contentOf(plan.cellAt(side, sheet, across, down)) !== contentOf(merged[row]![column]))
            this.add(sheet, row, column);
          else if (formula !== undefined) sure.push({ sheet, row, column, formula });
        }
    // Turning round after each pass follows a chain of formulas quickly in either direction.
    for (let count = -1; count !== sure.length; sure = sure.toReversed()) {
      count = sure.length;
      sure = sure.filter(({ sheet, row, column, formula }) => {
        const isMoved = sheet.rows.lines[row]![side] !== row || sheet.columns.lines[column]![side] !== column;
        return !this.reaches(formula, sheet, isMoved, new Set()) || this.add(sheet, row, column);
      });
    }
  }

  has(sheet: SheetPlan, { top, left, bottom, right }: Area): boolean {
    for (const [column, rows] of this.cells.get(sheet) ?? []) {
      if (column < left || column > right) continue;
      if (top === bottom) {
        if (rows.has(top)) return true;
      } else for (const row of rows) if (row >= top && row <= bottom) return true;
    }
    return false;
  }

  private add(sheet: SheetPlan, row: number, column: number): false {
    ensure(
      ensure(this.cells, sheet, () => new Map<number, Set<number>>()),
      column,
      () => new Set<number>(),
    ).add(row);
    return false;
  }

  private isRearranged(sheet: SheetPlan): boolean {
    return [sheet.rows, sheet.columns].some(
      ({ lines, of }) => lines.length !== of[this.side].length || lines.some((line, at) => line[this.side] !== at),
    );
  }

  private reaches(formula: string, home: SheetPlan, isMoved: boolean, seen: Set<string>): boolean {
    const { side, plan, names } = this;
    const { references, words } = partsOf(formula);
    const isPlaced = words.some((word) => PLACED.test(word));
    // These size a range by another, so they read past the one that is written.
    const isStretched =
      words.some((word) => /^(SUM|AVERAGE)IF$/.test(word)) &&
      new Set(references.filter(({ corners }) => corners.length > 1).map(({ area }) => area.bottom - area.top)).size >
        1;
    const isOpaque = isStretched || words.some((word) => OPAQUE.test(word)) || /\):|:[A-Z]+\(/.test(formula);
    if (isOpaque && (this.cells.size > 0 || plan.kept.some((sheet) => this.isRearranged(sheet)))) return true;
    if (isPlaced && isMoved) return true;
    const isReached = references.some((reference) => {
      const sheet = plan.sheetOf(side, reference.sheet, home);
      if (!sheet) return plan.kept.some(({ name }) => name === reference.sheet);
      const area = plan.moveArea(side, sheet, reference.area);
      return (
        !area?.isShifted ||
        (isPlaced && (area.top !== reference.area.top || area.left !== reference.area.left)) ||
        this.has(sheet, area)
      );
    });
    return (
      isReached ||
      words.some((word) => {
        if (seen.has(word)) return false;
        seen.add(word);
        const meanings = EDITORS.map((editor) =>
          (names[editor].get(word) ?? []).map((meant) => plan.move(editor, meant, home)).join(),
        );
        return (
          meanings[0] !== meanings[1] ||
          (names[side].get(word) ?? []).some((meant) => this.reaches(meant, home, isMoved, seen))
        );
      })
    );
  }
}

/** Takes the saved result from each formula whose inputs are not those that it was calculated from. Gives how many. */
export function dropStaleResults(plan: MergePlan, result: Result, names: Names): number {
  const doubts = new Map<Editor, Doubts>();
  const stale: Merged[] = [];
  for (const [sheet, rows] of result)
    eachStored(rows, (cell, top, left) => {
      if (cell.formula === undefined) return;
      const own = ensure(doubts, cell.from, () => new Doubts(cell.from, plan, names, result));
      if (own.has(sheet, { top, left, bottom: top, right: left })) stale.push(cell);
    });
  for (const cell of stale) delete cell.value;
  return stale.length;
}
