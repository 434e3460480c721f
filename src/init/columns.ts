import { firstColumnOf, markColumnOf } from '../layout/table/marks.js';
import { headerRow } from '../layout/table/plain-header.js';
import { cellIn, isNoteHeader, isNoteText } from '../layout/table/rows.js';
import { type Convention, markOf } from '../model/convention.js';
import { isScalar, type Json, type Scalar } from '../model/json.js';
import { DEFAULT_LIMITS } from '../model/limits.js';
import type { SchemaObject } from '../model/schema.js';
import { Shape } from '../schema/shape.js';
import { Typer } from '../schema/typing.js';
import type { Surveyed } from './survey.js';

/** One column of a sheet as it is written, before any name or type is understood. */
export interface RawColumn {
  column: number;
  name: string;
  /** Its cell in the row of types. */
  word: string;
  /** One for each of the body's lines. */
  values: (Scalar | undefined)[];
}

export interface RawBody {
  /** The lines of the grid that no mark switches off. */
  lines: number[];
  columns: RawColumn[];
  /** Some column has values and no name. */
  hasUnnamed: boolean;
}

/** What stands below a sheet's header, as far as rows and marks that are known already let it through. */
export function bodyOf({ sample: { sheet, merges } }: Surveyed, convention: Convention): RawBody {
  const { grid } = sheet;
  const { rows, marks } = convention;
  const inRole = (role: string): ReturnType<typeof headerRow>[] =>
    rows.flatMap((found, row) => (found === role ? headerRow(sheet, convention, row) : []));
  const [[names, parts], [types], targets] = [inRole('names'), inRole('types'), inRole('targets')];
  const isDropped = (column: number): boolean => {
    const found = targets.map((row) => markOf(marks?.columns, cellIn(row, column)?.text ?? ''));
    return found.includes('drop') && !found.some((mark) => typeof mark === 'object');
  };
  const heads = [...(names?.cells ?? []).filter(({ column }) => !cellIn(parts, column)), ...(parts?.cells ?? [])];
  const named = heads.filter(
    ({ text, column }) => !isNoteHeader(text) && !isDropped(column) && markOf(marks?.names, text) !== 'drop',
  );
  const lines = Array.from(
    { length: grid.rows.length - grid.lineFrom(rows.length) },
    (_, i) => grid.lineFrom(rows.length) + i,
  ).filter((line) => {
    const isNote = isNoteText(sheet.text(grid.starts[line]!), grid.slotsOf(line).length === 1);
    return (
      !isNote &&
      markOf(marks?.rows, sheet.text(grid.slot(line, markColumnOf(convention)))) !== 'drop' &&
      named.some(({ column }) => sheet.shows(grid.slot(line, column)))
    );
  });
  const valueAt = (line: number, column: number): Scalar | undefined => {
    const merge = grid.facts.merges.length > 0 ? merges.at(grid.rows[line]!, column) : undefined;
    const slot = merge ? grid.slotAt(merge.top, merge.left) : grid.slot(line, column);
    return sheet.shows(slot) && isScalar(grid.cells[slot]) ? sheet.value(slot) : undefined;
  };
  const isHeaded = new Set(heads.map(({ column }) => column));
  const first = firstColumnOf(convention);
  const hasUnnamed = lines.some((line) =>
    grid.slotsOf(line).some((slot) => {
      const column = grid.columns[slot]!;
      return (
        column >= first &&
        !isHeaded.has(column) &&
        sheet.shows(slot) &&
        !isDropped(column) &&
        !merges.at(names?.row ?? 0, column)
      );
    }),
  );
  const columns = named.map(({ text, column }) => ({
    column,
    name: convention.afterName?.['\n'] === 'note' ? text.split('\n')[0]!.trim() : text,
    word: cellIn(types, column)?.text ?? '',
    values: lines.map((line) => valueAt(line, column)),
  }));
  return { lines, columns, hasUnnamed };
}

export const filledIn = (columns: readonly RawColumn[]): Scalar[] =>
  columns.flatMap(({ values }) => values.filter((value) => value !== undefined));

/** Whether all of some values can be read as a type. */
export function fitsType(values: readonly Scalar[], type: SchemaObject, separators?: readonly string[]): boolean {
  const [typer, shape] = [new Typer(DEFAULT_LIMITS, separators), Shape.of({ items: type })];
  // One at a time, because a refusal is slow and the first one settles it.
  return [...new Set(values)].every((value) => {
    const typed: Json = [value];
    return typer.run(typed, shape, () => undefined).length === 0 && allowsNesting(typed, shape);
  });
}

/** Typing leaves a list in JSON as it is, even where a number is wanted. */
const allowsNesting = (value: Json, shape: Shape): boolean =>
  !Array.isArray(value) || (shape.allows('array') && value.every((item, i) => allowsNesting(item, shape.child(i))));
