import type { HeaderGuide } from '../../model/draft.js';
import { parsePath, type Path } from '../../model/key-path.js';
import { didYouMean } from '../../model/suggest.js';
import { show } from '../../model/text.js';
import type { Sheet } from '../sheet.js';
import { type ColumnType, parseColumnType, splitTypedName, TYPE_NAMES } from './column-types.js';
import { addField, cellsOf, type Header, type ObjectField, schemaOf } from './fields.js';
import type { HeaderRows } from './find-header.js';
import type { Merges } from './merges.js';
import { isNoteHeader, type RowCell } from './rows.js';

/** `No.` and `Price [gold]` are words, not paths that went wrong. */
const PROSE = /^[.[]|\.$|\.[\s.]|\s\[[^\]]*[^\d\]][^\]]*\]$/;

/** Reads a header of key paths, with the types from a type row or from `name#type`. */
export function readPlainHeader(sheet: Sheet, rows: HeaderRows, merges: Merges, guide: HeaderGuide): Header {
  const { slot: firstSlot, column: left } = rows.names.cells[0]!;
  const root: ObjectField = { kind: 'object', members: new Map(), slot: firstSlot, column: left };
  const notes = new Set<number>();
  const typeCells = new Map(rows.types?.cells.map((cell) => [cell.column, cell]));

  const addColumn = ({ slot, column }: RowCell, text: string): void => {
    const typed = rows.hasSuffixes ? splitTypedName(text) : undefined;
    const written = sheet.attempt(slot, () => headerPath(sheet, typed?.name ?? text));
    if (!written) return;
    const path = guide.spell(written) ?? written;
    const typeCell = typeCells.get(column);
    let type: ColumnType | undefined;
    if (typed) type = typed.known ?? unknownType(sheet, slot, typed.suffix, guide.types(path));
    else if (typeCell)
      type = parseColumnType(typeCell.text) ?? unknownType(sheet, typeCell.slot, typeCell.text, guide.types(path));
    sheet.attempt(slot, () => addField(sheet, root, { kind: 'cell', path, type, slot, column }));
  };

  for (const cell of rows.names.cells) {
    const right = merges.rightOf(rows.names.row, cell.column);
    const isNote = isNoteHeader(cell.text);
    // A header that is refused has its error; the column under it needs no warning as well.
    for (let column = cell.column; column <= (isNote ? right : cell.column); column++) notes.add(column);
    if (isNote || sheet.value(cell.slot) === undefined) continue;
    const below = rows.subNames?.cells.filter(({ column }) => column >= cell.column && column <= right) ?? [];
    if (below.length === 0) addColumn(cell, cell.text);
    for (const sub of below) {
      notes.add(sub.column);
      if (!isNoteHeader(sub.text)) addColumn(sub, `${cell.text}.${sub.text}`);
    }
  }

  const isTyped = cellsOf(root).some(({ type }) => type);
  const schema = isTyped ? schemaOf(root) : undefined;
  return { root, row: rows.names.row, dataRow: rows.dataRow, left, isNote: (column) => notes.has(column), schema };
}

function headerPath(sheet: Sheet, text: string): Path {
  if (PROSE.test(text) || /^\d+\.\d+$/.test(text)) return [text];
  return parsePath(text, sheet.recipe.limits, 'header').map((step) => (typeof step === 'string' ? step.trim() : step));
}

/** A type that is defined elsewhere is fine as long as the task's schema says what it is. */
export function unknownType(sheet: Sheet, slot: number, name: string, isInSchema: boolean): undefined {
  if (isInSchema) return;
  const hint = `${didYouMean(name, TYPE_NAMES)}Use int, float, string, bool or date, or describe this column in the task's schema.`;
  sheet.error(slot, 'unknown-type', `${show(name)} is not a known type`, hint);
}
