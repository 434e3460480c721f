// Notices that rows or columns were inserted or deleted around a header, so that its convention no longer describes it.
import { parseColumnType, typeWordsOf } from '../../model/column-type.js';
import { type Convention, markOf } from '../../model/convention.js';
import type { HeaderGuide } from '../../model/draft.js';
import { NONE } from '../../model/grid.js';
import { idColumnOf, isIdName } from '../../model/id-column.js';
import { show, squash } from '../../model/text.js';
import { isEverydayWord, isIdentifiers, kindOf } from '../infer/words.js';
import type { Sheet } from '../sheet.js';
import { m } from '../../words/message.js';
import { type Axis, fieldAxis, recordAxis, ROWS } from '../axis.js';
import { splitName } from './column-names.js';
import type { Shift } from './fit.js';
import { firstColumnOf } from './marks.js';
import { findMovedMarks } from './moved-marks.js';
import { headerRow } from './plain-header.js';
import { cellIn, isAllText, isNoteRow, type Row, rowAt, type RowCell } from './rows.js';

/** A header is looked for this many rows from its place. */
const FARTHEST_ROW = 6;
const SAMPLED_RECORDS = 6;

/** The names are in the row `found`, and should be in the row `expected`. Both are counted from 0. */
export function headerMoved(slot: number, found: number, expected: number, axis: Axis = ROWS): Shift {
  const { noun } = axis;
  const places = { found: axis.name(found), expected: axis.name(expected) };
  if (found < expected)
    return {
      slot,
      message: m('layout.deletedBeforeHeader', { noun, ...places }),
      hint: m('layout.deletedBeforeHeaderHint', { noun }),
    };
  if (found - expected > FARTHEST_ROW)
    return { slot, message: m('layout.headerSorted', places), hint: m('layout.headerSortedHint') };
  return {
    slot,
    message: m('layout.insertedBeforeHeader', { noun, ...places }),
    hint: m('layout.insertedBeforeHeaderHint', { noun }),
  };
}

/** A row of the header is missing, so the row `row`, counted from 0, holds a record. */
export function headerRowLost(slot: number, row: number, axis: Axis = ROWS): Shift {
  return {
    slot,
    message: m('layout.headerRowLost', { row: axis.name(row), noun: axis.noun }),
    hint: m('layout.headerRowLostHint', { noun: axis.noun }),
  };
}

/** The header has a row too many, so its last one, `row`, counted from 0, stands where the records begin. */
export function headerRowAdded(slot: number, row: number, axis: Axis = ROWS): Shift {
  return {
    slot,
    message: m('layout.headerRowAdded', { row: axis.name(row), noun: axis.noun }),
    hint: m('layout.headerRowAddedHint', { noun: axis.noun }),
  };
}

export class ShiftFinder {
  private readonly rows = new Map<number, Row>();
  private readonly namesAt: number;
  private readonly dataRow: number;
  private readonly axis: Axis;

  constructor(
    private readonly sheet: Sheet,
    private readonly convention: Convention,
    private readonly guide: HeaderGuide,
  ) {
    this.namesAt = convention.rows.indexOf('names');
    this.dataRow = convention.rows.length;
    this.axis = recordAxis(sheet);
  }

  find(): Shift | undefined {
    if (this.namesAt < 0) return findMovedMarks(this.sheet, this.convention);
    return (
      this.movedNames() ??
      this.addedTypes() ??
      this.pushedDown() ??
      this.movedTargets() ??
      this.mergedDown() ??
      this.lostFirstColumn() ??
      findMovedMarks(this.sheet, this.convention)
    );
  }

  private row(row: number): Row {
    return this.rows.get(row) ?? this.rows.set(row, headerRow(this.sheet, this.convention, row)).get(row)!;
  }

  /** The first few filled rows from one on. */
  private rowsFrom(row: number, most = SAMPLED_RECORDS): Row[] {
    const { grid } = this.sheet;
    const line = grid.lineFrom(row);
    return Array.from(grid.rows.slice(line, line + most), (found) => this.row(found)).filter(
      (found) => found.cells.length > 0 && !isNoteRow(found),
    );
  }

  /** Whether the task's key or schema has this name. */
  private isKnown({ text, isText }: RowCell): boolean {
    const { key } = this.sheet.recipe;
    const { name } = splitName(text, this.convention);
    const isKey = typeof key === 'string' && squash(name) === squash(key);
    return (
      isText &&
      (isKey || typeof this.guide.column(text) === 'string' || this.guide.spell([name.split(/[.[]/)[0]!]) !== undefined)
    );
  }

  private isTypes({ cells }: Row): boolean {
    const words = typeWordsOf(this.convention.types);
    const types = cells.filter(({ text, isText }) => isText && parseColumnType(text, words));
    return types.length * 2 > cells.length && cells.every(({ isText }) => isText);
  }

  /** Whether a row has words in all the columns, at least one, in which the rows below have numbers. */
  private standsOut(row: Row): boolean {
    const below = this.rowsFrom(row.row + 1);
    const isNumeric = ({ column }: RowCell): boolean => {
      const cells = below.flatMap((found) => cellIn(found, column) ?? []);
      return cells.length > 0 && cells.filter((cell) => kindOf(cell) === 'number').length * 2 > cells.length;
    };
    const above = row.cells.filter(isNumeric);
    return isAllText(row) && above.length > 0 && above.every((cell) => kindOf(cell) !== 'number');
  }

  private movedNames(): Shift | undefined {
    const { namesAt, convention, guide } = this;
    const names = this.row(namesAt);
    const moved = (row: Row | undefined): Shift | undefined =>
      row && headerMoved(row.cells[0]?.slot ?? NONE, row.row, namesAt, this.axis);
    const countKnown = (row: Row): number => row.cells.filter((cell) => this.isKnown(cell)).length;
    const known = countKnown(names);
    if (known * 2 >= names.cells.length && known > 1) return undefined;

    // Only a sheet that has none of the schema's names is searched to its end.
    const others = this.rowsFrom(0, known === 0 && guide.hasNames ? Infinity : namesAt + FARTHEST_ROW + 1);
    const isParts = ({ row }: Row): boolean => convention.rows[row] === 'names' && names.cells.length > 1;
    const byNames = others.find(
      (row) =>
        row !== names &&
        !isParts(row) &&
        isAllText(row) &&
        countKnown(row) > Math.max(known * 2, Number(row.cells.length > 1)),
    );
    if (byNames) return moved(byNames);

    const typesAt = convention.rows.indexOf('types');
    if (typesAt >= 0) {
      const isTyped = this.row(typesAt).cells.some(
        ({ text }) => parseColumnType(text, typeWordsOf(convention.types)) && !isEverydayWord(text),
      );
      const types = isTyped ? undefined : others.find((row) => row.row !== typesAt && this.isTypes(row));
      const found = types && types.row - typesAt + namesAt;
      // With a row inserted between the two, the names have stayed where they were.
      return found !== undefined && found >= 0 && this.row(found).cells.length > 1 && isIdentifiers(this.row(found))
        ? moved(this.row(found))
        : undefined;
    }
    const [next] = this.rowsFrom(namesAt + 1);
    const isTitle = next !== undefined && known === 0 && names.cells.length * 2 <= next.cells.length && !isParts(next);
    const isHeader =
      isTitle && isAllText(next) && (isIdName(next.cells[0]!.text) || (isIdentifiers(next) && this.standsOut(next)));
    return isHeader && !names.cells.some(({ text }) => isIdName(text)) ? moved(next) : undefined;
  }

  private addedTypes(): Shift | undefined {
    const { rows } = this.convention;
    if (rows.includes('types')) return undefined;
    const [first] = this.rowsFrom(this.dataRow, 1);
    const isPlainly = (row: Row): boolean =>
      this.isTypes(row) &&
      row.cells.some(({ text }) => !isEverydayWord(text)) &&
      row.cells.length * 2 > this.row(this.namesAt).cells.length;
    // In a table about types, the other records have them too.
    const below = first ? this.rowsFrom(first.row + 1) : [];
    const isRecord =
      first &&
      isPlainly(first) &&
      first.cells.length > 1 &&
      below.length > 0 &&
      !below.some((row) => this.isTypes(row));
    const pushes = first && this.standsOut(first);
    const types = isRecord ? first : pushes ? rows.map((_, row) => this.row(row)).find(isPlainly) : undefined;
    if (!types) return undefined;
    const roles = rows.toSpliced(types.row, 0, 'types').map((role) => `'${role}'`);
    return {
      slot: types.cells[0]!.slot,
      message: m('layout.unexpectedTypes', { row: this.axis.subject([types.row]), noun: this.axis.noun }),
      hint: m('layout.unexpectedTypesHint', { roles: roles.join(', '), noun: this.axis.noun }),
    };
  }

  /** A row that is inserted within the header pushes its last row down among the records. */
  private pushedDown(): Shift | undefined {
    const { rows } = this.convention;
    const width = this.row(this.namesAt).cells.length;
    const inserted = rows.findIndex(
      (role, row) => row > this.namesAt && role !== 'skip' && this.row(row).cells.length < Math.min(2, width),
    );
    const [first, ...records] = inserted < 0 ? [] : this.rowsFrom(this.dataRow);
    if (!first || first.cells.length * 2 <= width || !isAllText(first)) return undefined;
    // Among texts alone, only an id that reads like a caption tells.
    const [id] = first.cells as [RowCell];
    const isInOtherScript = kindOf(id) === 'wide' && records.every(({ cells }) => kindOf(cells[0]!) !== 'wide');
    const isPhrase = /\S \S/.test(id.text) && records.every(({ cells }) => /^[a-z]\w*[_.\d]\w*$/i.test(cells[0]!.text));
    const hasOddId = records.length > 1 && (isInOtherScript || isPhrase || /^(id|key)$/i.test(id.text));
    if (!this.standsOut(first) && !this.isTypes(first) && !hasOddId) return undefined;
    return {
      slot: first.cells[0]!.slot,
      message: m('layout.insertedIntoHeader', {
        inserted: this.axis.subject([inserted]),
        row: this.axis.name(first.row),
        noun: this.axis.noun,
      }),
      hint: m('layout.headerRowAddedHint', { noun: this.axis.noun }),
    };
  }

  /** A row of marks is often sparse, so it is recognised by its words when it was pushed down or deleted. */
  private movedTargets(): Shift | undefined {
    const at = this.convention.rows.lastIndexOf('targets');
    const [id] = this.row(this.namesAt).cells;
    const marks = this.convention.marks?.columns;
    if (at < this.namesAt || !id || !marks) return undefined;
    const own = cellIn(this.row(at), id.column);
    if (own && kindOf(own) === 'number' && markOf(marks, own.text) === undefined)
      return headerRowLost(own.slot, at, this.axis);
    const first = this.row(this.dataRow);
    const isPushed =
      this.row(at).cells.length === 0 &&
      !cellIn(first, id.column) &&
      first.cells.some(({ text }) => Array.isArray(markOf(marks, text))) &&
      first.cells.every(({ text }) => markOf(marks, text) !== undefined);
    return isPushed ? headerRowAdded(first.cells[0]!.slot, first.row, this.axis) : undefined;
  }

  private mergedDown(): Shift | undefined {
    const { grid } = this.sheet;
    const names = this.row(this.namesAt);
    const merge = grid.facts.merges.find(
      ({ top, bottom, left }) => top < this.dataRow && bottom >= this.dataRow && cellIn(names, left),
    );
    if (!merge || this.row(this.dataRow).cells.length === 0) return undefined;
    return {
      slot: grid.slotAt(merge.top, merge.left),
      message: m('layout.headerMergedWithRecord', { row: this.axis.name(this.dataRow) }),
      hint: m('layout.headerMergedWithRecordHint'),
    };
  }

  private lostFirstColumn(): Shift | undefined {
    const first = firstColumnOf(this.convention);
    const before = cellIn(rowAt(this.sheet, this.namesAt), first - 1);
    const names = this.row(this.namesAt).cells;
    const isId = before && /^id$/i.test(before.text) && idColumnOf(names.map(({ text }) => text)) === undefined;
    if (!before || names.some(({ text }) => squash(text) === squash(before.text)) || !(isId || this.isKnown(before)))
      return undefined;
    const axis = fieldAxis(this.sheet);
    return {
      slot: before.slot,
      message: m('layout.firstColumnLost', {
        name: show(before.text),
        found: axis.name(first - 1),
        expected: axis.name(first),
        noun: axis.noun,
      }),
      hint: m('layout.firstColumnLostHint', { noun: axis.noun }),
    };
  }
}
