// The cells that each side has changed in one sheet, and how messages name them.
import type { Place } from '../model/diagnostic.js';
import { ensure } from '../model/json.js';
import { show } from '../model/text.js';
import { m, type Text } from '../words/message.js';
import type { Line } from './axis.js';
import { ARRAY, type Cell, contentOf, type Editor, isFilled, type NewIdCells, placeAt, SPILT } from './model.js';
import { HEADER, isNamed } from './pairing.js';
import { columnsIn, type MergePlan, type SheetPlan, TORN } from './plan.js';

/** A cell's value or formula as a message quotes it. An empty cell gives the empty string. */
export function shown(cell: Cell | undefined): string {
  if (!isFilled(cell)) return '';
  const text = cell!.formula?.split(ARRAY).at(-1)!.replace(SPILT, '').replaceAll(TORN, '');
  return text === undefined ? show(cell!.value!) : `=${text}`;
}

export const shownOrEmpty = (cell: Cell | undefined): Text => shown(cell) || m('merge.emptyValue');

export const nameOf = ({ entry }: Line): string | undefined => (isNamed(entry) ? entry.key : undefined);

/** The key of the record that a row belongs to. */
export const recordNameOf = ({ entry: { owner } }: Line): string | undefined =>
  owner === '' || owner.includes(HEADER) ? undefined : owner;

/** The first cell of a record in which both sides have its key. */
export function idCellsOf({ records, fields, rows, pages }: SheetPlan, record: Line): NewIdCells | undefined {
  const isVertical = records !== rows;
  const cellOf = (side: Editor, field: Line): NewIdCells[Editor] => {
    const [row, column] = isVertical ? [field, record] : [record, field];
    return { sheet: pages[side].name, row: row[side] ?? -1, column: column[side] ?? -1 };
  };
  const hasKey = (side: Editor, field: Line): boolean => {
    const { row, column } = cellOf(side, field);
    return String(pages[side].rows[row]?.[column]?.value).trim() === nameOf(record);
  };
  const field = fields.all.find((found) => hasKey('ours', found) && hasKey('theirs', found));
  return field && { ours: cellOf('ours', field), theirs: cellOf('theirs', field), isVertical };
}

export interface Edit {
  record: Line;
  field: Line;
  was?: Cell;
  is?: Cell;
  place: Place;
}

/** Finds a side's edits when they are first asked for. */
export class Edits {
  private readonly lists = new Map<Editor, Edit[]>();
  private readonly indexes = new Map<Editor, Map<Line, Edit[]>>();

  constructor(
    private readonly plan: MergePlan,
    private readonly sheet: SheetPlan,
  ) {}

  /** With the cells of the lines that the side has added or deleted. */
  of(side: Editor): Edit[] {
    const { plan, sheet } = this;
    return ensure(this.lists, side, () =>
      sheet.rows.all.flatMap((row) =>
        [...columnsIn(sheet, row, [side, 'base'])].flatMap((column) => {
          const [was, is] = [plan.cellAt('base', sheet, row, column), plan.cellAt(side, sheet, row, column)];
          if (contentOf(was) === contentOf(is)) return [];
          const [record, field] = sheet.records === sheet.rows ? [row, column] : [column, row];
          const place = placeAt(sheet.pages[side].name, row[side] ?? row.base!, column[side] ?? column.base!);
          return { record, field, was, is, place };
        }),
      ),
    );
  }

  /** Those in one row or column, without the cells that went with a deleted line. */
  in(side: Editor, line: Line): Edit[] {
    const index = ensure(this.indexes, side, () => {
      const byLine = new Map<Line, Edit[]>();
      for (const edit of this.of(side))
        if (edit.record[side] !== undefined && edit.field[side] !== undefined)
          for (const own of [edit.record, edit.field]) ensure(byLine, own, () => []).push(edit);
      return byLine;
    });
    return index.get(line) ?? [];
  }
}
