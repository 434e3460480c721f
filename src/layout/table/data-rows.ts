import { markOf, sharedTargets, targetsIn } from '../../model/convention.js';
import { isIdName } from '../../model/id-column.js';
import { trim } from '../../model/text.js';
import type { Sheet } from '../sheet.js';
import { m } from '../../words/message.js';
import { fieldAxis, recordAxis } from '../axis.js';
import { cellsOf, columnsOf, type Header } from './fields.js';
import { markColumnOf, targetsOfBook } from './marks.js';
import { Merges } from './merges.js';
import { RowMarks } from './row-marks.js';
import { isNoteText, rowAt } from './rows.js';
import { SwitchedOff } from './switched-off.js';

export interface DataLines {
  lines: number[];
  /** The only targets that some of them go to. */
  targets: Map<number, readonly string[]>;
}

/** The lines that hold data: not blank, not notes, not switched off, and not filled only outside the named columns. */
export function findDataLines(sheet: Sheet, header: Header): DataLines {
  const { grid } = sheet;
  const { convention } = header;
  const markColumn = convention ? markColumnOf(convention) : 0;
  const ofBook = targetsOfBook(convention, sheet.source.file);
  const fields = cellsOf(header.root).flatMap(columnsOf);
  const isField = new Uint8Array(fields.reduce((most, column) => Math.max(most, column), markColumn) + 1);
  for (const column of fields) isField[column] = 1;
  const merges = new Merges(grid);
  const marks = convention?.marks?.rows && new RowMarks(sheet, convention, merges, isField[markColumn] === 1);
  const switchedOff = SwitchedOff.of(sheet, header, merges);
  const unheaded = new Map<number, { slot: number; cells: number }>();
  const isNote = new Map<number, boolean>();
  const found: DataLines = { lines: [], targets: new Map() };
  const [opening] = convention ? cellsOf(header.root) : [];
  const firstName = opening && sheet.text(opening.slot);
  for (let line = grid.lineFrom(header.dataRow); line < grid.rows.length; line++) {
    if (isNoteLine(sheet, line, header.left)) {
      switchedOff?.skip(line, isNoteText(sheet.text(grid.slot(line, switchedOff.column)), true));
      continue;
    }
    if (firstName && grid.cells[grid.slot(line, opening.column)] === firstName)
      warnOfSecondHeader(sheet, header, line, opening.column);
    if (marks?.drops(line)) {
      switchedOff?.skip(line, switchedOff.column === markColumn);
      continue;
    }
    let hasData = false;
    for (let slot = grid.starts[line]!; slot < grid.starts[line + 1]!; slot++) {
      const column = grid.columns[slot]!;
      if (isField[column] === 1) hasData ||= sheet.shows(slot);
      else if (!(isNote.get(column) ?? isNote.set(column, header.isNote(column)).get(column)) && sheet.shows(slot)) {
        const first = unheaded.get(column) ?? { slot, cells: 0 };
        unheaded.set(column, { ...first, cells: first.cells + 1 });
      }
    }
    if (!hasData || switchedOff?.includes(line)) continue;
    found.lines.push(line);
    const targets = sharedTargets(ofBook, targetsIn(marks?.read(line)));
    if (targets) found.targets.set(line, targets);
  }
  warnOfUnheaded(sheet, unheaded);
  return found;
}

/** `line` has the name of the first column again. In a table of texts, that alone may be a record's key. */
function warnOfSecondHeader(sheet: Sheet, { row, convention }: Header, line: number, first: number): void {
  const { grid } = sheet;
  const cells = rowAt(sheet, grid.rows[line]!).cells.filter(({ column }) => column >= first);
  const isSame = cells.every(({ column, text }) => sheet.text(grid.slotAt(row, column)) === text);
  const isNames =
    cells.length > 2 && isIdName(cells[0]!.text) && cells.every(({ text }) => /^[\p{L}_][\p{L}\p{N}_.]*$/u.test(text));
  const isTranslation = cells.slice(1).some(({ text }) => text.toLowerCase() === cells[0]!.text.toLowerCase());
  const isSwitchedOff =
    markOf(convention!.marks?.rows, sheet.text(grid.slot(line, markColumnOf(convention!)))) === 'drop';
  if (isSame ? isSwitchedOff || cells.length < 2 : !isNames || isTranslation) return;
  sheet.warn(
    cells[0]!.slot,
    'duplicate-header',
    m('layout.secondHeader', { row: recordAxis(sheet).subject([grid.rows[line]!]), noun: recordAxis(sheet).noun }),
    m('layout.secondHeaderHint', { noun: recordAxis(sheet).noun }),
  );
}

/** How many cells below the header are not read, given the `lines` that are. Marks and named notes do not count. */
export function countLostCells(sheet: Sheet, header: Header, lines: readonly number[]): number {
  const { grid } = sheet;
  const { convention } = header;
  const read = new Set(lines);
  const fields = new Set(cellsOf(header.root).flatMap(columnsOf));
  const named = new Set(rowAt(sheet, header.row).cells.map(({ column }) => column));
  const markColumn = convention?.marks?.rows ? markColumnOf(convention) : undefined;
  let lost = 0;
  for (let line = grid.lineFrom(header.dataRow); line < grid.rows.length; line++) {
    if (isNoteLine(sheet, line, header.left)) continue;
    const isRead = read.has(line);
    for (let slot = grid.starts[line]!; slot < grid.starts[line + 1]!; slot++) {
      const column = grid.columns[slot]!;
      const isLost = fields.has(column)
        ? !isRead
        : column !== markColumn && (column < header.left || !named.has(column));
      if (isLost && sheet.shows(slot)) lost++;
    }
  }
  return lost;
}

function warnOfUnheaded(sheet: Sheet, unheaded: ReadonlyMap<number, { slot: number; cells: number }>): void {
  const all = [...unheaded].toSorted(([a], [b]) => a - b);
  if (all.length === 0) return;
  const columns = fieldAxis(sheet).subject(all.map(([column]) => column));
  const cells = all.reduce((sum, [, column]) => sum + column.cells, 0);
  const message = m('layout.dataWithoutHeader', { columns, count: all.length, cells });
  sheet.warn(all[0]![1].slot, 'data-without-header', message, m('layout.dataWithoutHeaderHint'));
}

function isNoteLine(sheet: Sheet, line: number, left: number): boolean {
  const { grid } = sheet;
  for (let slot = grid.starts[line]!; slot < grid.starts[line + 1]! && grid.columns[slot]! <= left; slot++) {
    const cell = grid.cells[slot];
    if (typeof cell !== 'string' || !/^\s*[#/]/.test(cell)) continue;
    const isAlone = grid.slotsOf(line).every((other) => other === slot || !sheet.shows(other));
    if (isNoteText(trim(cell), isAlone)) return true;
  }
  return false;
}
