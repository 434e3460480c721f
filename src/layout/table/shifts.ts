// Notices that rows or columns were inserted or deleted around a header, so that its convention no longer describes it.
import { columnName } from '../../model/address.js';
import { parseColumnType, typeWordsOf } from '../../model/column-type.js';
import { type Convention, markOf } from '../../model/convention.js';
import type { HeaderGuide } from '../../model/draft.js';
import { NONE } from '../../model/grid.js';
import { idColumnOf, isIdName } from '../../model/id-column.js';
import { show, squash } from '../../model/text.js';
import { t } from '../../words/phrase.js';
import { isEverydayWord, isIdentifiers, kindOf } from '../infer/words.js';
import type { Sheet } from '../sheet.js';
import { splitName } from './column-names.js';
import type { Shift } from './fit.js';
import { firstColumnOf } from './marks.js';
import { findMovedMarks } from './moved-marks.js';
import { headerRow } from './plain-header.js';
import { cellIn, isAllText, isNoteRow, type Row, rowAt, type RowCell } from './rows.js';

/** A header is looked for this many rows from its place. */
const FARTHEST_ROW = 6;
const SAMPLED_RECORDS = 6;

/** The names stand in the row `found`, and should stand in the row `expected`. Both are counted from 0. */
export function headerMoved(slot: number, found: number, expected: number): Shift {
  const [from, to] = [expected + 1, found + 1];
  if (found < expected)
    return {
      slot,
      message: t(
        'A row seems to have been deleted above the header: the names are in row {0}, and should be in row {1}',
        to,
        from,
      ),
      hint: t(
        "Undo that, or insert a row at the top. If all sheets are to be like this, remove that row's role from the convention's `rows`.",
      ),
    };
  if (found - expected > FARTHEST_ROW)
    return {
      slot,
      message: t(
        'The header seems to have been sorted in with the records: the names are in row {0}, and should be in row {1}',
        to,
        from,
      ),
      hint: t('Undo the sort, or move the header back. To sort, select only the records.'),
    };
  return {
    slot,
    message: t(
      'A row seems to have been inserted above the header: the names are in row {0}, and should be in row {1}',
      to,
      from,
    ),
    hint: t(
      "Undo that, or move the header back up. If all sheets are to be like this, add 'skip' for that row to the convention's `rows`.",
    ),
  };
}

/** A row of the header is missing, so the row `row`, counted from 0, holds a record. */
export function headerRowLost(slot: number, row: number): Shift {
  return {
    slot,
    message: t(
      'A row of the header seems to have been deleted: row {0} should be part of the header, but holds a record',
      row + 1,
    ),
    hint: t(
      "Undo that, or type the row again. If all sheets are to be like this, remove its role from the convention's `rows`.",
    ),
  };
}

/** The header has a row too many, so its last one, `row`, counted from 0, stands where the records begin. */
export function headerRowAdded(slot: number, row: number): Shift {
  return {
    slot,
    message: t(
      'A row seems to have been added to the header: row {0} should be the first record, but looks like a header row',
      row + 1,
    ),
    hint: t("Delete the added row. If all sheets are to have it, add 'skip' for it to the convention's `rows`."),
  };
}

export class ShiftFinder {
  private readonly rows = new Map<number, Row>();
  private readonly namesAt: number;
  private readonly dataRow: number;

  constructor(
    private readonly sheet: Sheet,
    private readonly convention: Convention,
    private readonly guide: HeaderGuide,
  ) {
    this.namesAt = convention.rows.indexOf('names');
    this.dataRow = convention.rows.length;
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
      row && headerMoved(row.cells[0]?.slot ?? NONE, row.row, namesAt);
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
      message: t('Row {0} looks like a row of types, but the convention has none', types.row + 1),
      hint: t(
        'To allow it, set the convention to rows: [{0}] and add such a row to all its sheets, or give this workbook a task with that convention. Otherwise delete the row.',
        roles.join(', '),
      ),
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
      message: t(
        'Row {0} seems to have been inserted into the header: row {1} should be the first record, but looks like a header row',
        inserted + 1,
        first.row + 1,
      ),
      hint: t("Delete that row. If all sheets are to have it, add 'skip' for it to the convention's `rows`."),
    };
  }

  /** A row of marks is often sparse, so it is recognised by its words when it was pushed down or deleted. */
  private movedTargets(): Shift | undefined {
    const at = this.convention.rows.lastIndexOf('targets');
    const [id] = this.row(this.namesAt).cells;
    const marks = this.convention.marks?.columns;
    if (at < this.namesAt || !id || !marks) return undefined;
    const own = cellIn(this.row(at), id.column);
    if (own && kindOf(own) === 'number' && markOf(marks, own.text) === undefined) return headerRowLost(own.slot, at);
    const first = this.row(this.dataRow);
    const isPushed =
      this.row(at).cells.length === 0 &&
      !cellIn(first, id.column) &&
      first.cells.some(({ text }) => Array.isArray(markOf(marks, text))) &&
      first.cells.every(({ text }) => markOf(marks, text) !== undefined);
    return isPushed ? headerRowAdded(first.cells[0]!.slot, first.row) : undefined;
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
      message: t('A cell of the header is merged with the record in row {0}', this.dataRow + 1),
      hint: t("Unmerge it, and type the record's value again."),
    };
  }

  private lostFirstColumn(): Shift | undefined {
    const first = firstColumnOf(this.convention);
    const before = cellIn(rowAt(this.sheet, this.namesAt), first - 1);
    const names = this.row(this.namesAt).cells;
    const isId = before && /^id$/i.test(before.text) && idColumnOf(names.map(({ text }) => text)) === undefined;
    if (!before || names.some(({ text }) => squash(text) === squash(before.text)) || !(isId || this.isKnown(before)))
      return undefined;
    return {
      slot: before.slot,
      message: t(
        'A column seems to have been deleted: {0} is in column {1}, but the data should start in column {2}',
        show(before.text),
        columnName(first - 1),
        columnName(first),
      ),
      hint: t(
        "Undo that, or insert a column at the left. If all sheets are to be like this, change the convention's `firstColumn`.",
      ),
    };
  }
}
