import {
  type ColumnType,
  contradictsItself,
  isFailedRule,
  parseColumnType,
  parseSuffixType,
  TYPE_NAMES,
  typeWordOf,
  typeWordsOf,
} from '../../model/column-type.js';
import { type Convention, markOf, targetsIn } from '../../model/convention.js';
import type { HeaderGuide } from '../../model/draft.js';
import { NONE } from '../../model/grid.js';
import { isIdName } from '../../model/id-column.js';
import { ensure } from '../../model/json.js';
import { formatPath, type Path } from '../../model/key-path.js';
import { suggestion } from '../../model/suggest.js';
import { show, squash } from '../../model/text.js';
import type { ColumnFacts } from '../../model/type-model.js';
import type { Sheet } from '../sheet.js';
import { m, sentences } from '../../words/message.js';
import { fieldAxis } from '../axis.js';
import { pathOfName, splitName } from './column-names.js';
import { addField, type CellField, cellsOf, type Header, type ObjectField } from './fields.js';
import { LanguageColumns } from './language-columns.js';
import { firstColumnOf, isInvalidMark, joinMarks, readMark, strictestMark } from './marks.js';
import type { Merges } from './merges.js';
import { cellIn, isNoteHeader, type Row, rowAt, type RowCell } from './rows.js';

/** A header row from the convention's first column on. */
export function headerRow(sheet: Sheet, convention: Convention, row: number): Row {
  const first = firstColumnOf(convention);
  return { row, cells: rowAt(sheet, row).cells.filter(({ column }) => column >= first) };
}

interface Named {
  cell: RowCell;
  text: string;
  /** The last column of a merged name. */
  right: number;
  /** The name that it is a part of. */
  parent?: string;
}

/** Reads the rows above the records by their roles. `isChild` is for a sheet that is joined into another. */
export class PlainHeader {
  private readonly words;
  private readonly types?: Row;
  /** Columns whose content is left out without a warning. */
  private readonly notes = new Set<number>();
  private readonly unknownTypes = new Set<string>();
  private readonly languages?: LanguageColumns;

  constructor(
    private readonly sheet: Sheet,
    private readonly convention: Convention,
    private readonly merges: Merges,
    private readonly guide: HeaderGuide,
    private readonly isChild: boolean,
  ) {
    const typesAt = convention.rows.indexOf('types');
    this.words = typeWordsOf(convention.types);
    const { locales } = sheet.recipe;
    this.languages = locales && new LanguageColumns(sheet, locales, convention);
    this.types = typesAt < 0 ? undefined : headerRow(sheet, convention, typesAt);
  }

  read(): Header {
    const { sheet, convention, notes } = this;
    const row = convention.rows.indexOf('names');
    const left = firstColumnOf(convention);
    const names = convention.names
      ? convention.names.flatMap((text, i) => (text ? { slot: NONE, column: left + i, text, isText: true } : []))
      : headerRow(sheet, convention, row).cells;
    const byPath = new Map<string, CellField[]>();
    const columns = this.named(names, row);
    const written = this.languages ? columns.map(({ text }) => splitName(text, convention).name) : [];
    for (const field of columns
      .flatMap((named) => this.withoutLanguage(named, written))
      .flatMap((named) => this.fieldOf(named) ?? []))
      ensure(byPath, formatPath(field.path), () => []).push(field);

    const fields = [...byPath.values()].flatMap((twins) => this.resolveTwins(twins));
    const root: ObjectField = {
      kind: 'object',
      members: new Map(),
      slot: names[0]?.slot ?? NONE,
      column: fields[0]?.column ?? left,
    };
    for (const field of fields) sheet.attempt(field.slot, () => addField(sheet, root, field));
    const dropsUnnamed = markOf(convention.marks?.names, '') === 'drop';
    return {
      root,
      row,
      dataRow: convention.rows.length,
      left: names[0]?.column ?? left,
      // A column that has a type has lost its name by accident.
      isNote: (column) =>
        notes.has(column) ||
        (column < left && sheet.recipe.convention !== undefined) ||
        this.markAt(column) === 'drop' ||
        (dropsUnnamed && !cellIn(this.types, column)) ||
        (column < left && convention.marks?.rows !== undefined),
      convention,
      columnFacts: fields.map((field) => this.factsOf(field)),
      languageColumns: this.languages?.tieTo(
        root,
        [...written, ...names.map(({ text }) => text.replace(/^\W+/, ''))].filter(
          (name) => !this.languages!.names.read(name, []),
        ),
      ),
      isTyped: cellsOf(root).some(({ type, targets }) => type ?? targets),
    };
  }

  private factsOf({ path, column, type }: CellField): ColumnFacts {
    const row = this.convention.rows.indexOf('captions');
    const caption = row < 0 ? '' : this.sheet.text(this.slotAt(row, column));
    return { path, ...(caption !== '' && { caption }), ...(type?.width && { width: type.width }) };
  }

  /** The columns that have a name and are no notes, with the parts of merged names. */
  private named(names: readonly RowCell[], row: number): Named[] {
    const { sheet, convention, notes } = this;
    const parts = convention.rows[row + 1] === 'names' ? headerRow(sheet, convention, row + 1) : undefined;
    const isNote = ({ text }: RowCell): boolean => {
      const stated = this.guide.column(text);
      return stated === undefined ? isNoteHeader(text) || markOf(convention.marks?.names, text) === 'drop' : !stated;
    };
    // A name that is not merged stands over the parts that follow it, up to the next name.
    const rightOf = ({ column }: RowCell, next: RowCell | undefined): number => {
      let right = this.merges.rightOf(row, column);
      if (right > column || !cellIn(parts, column)) return right;
      while (right + 1 !== next?.column && cellIn(parts, right + 1)) right++;
      return right;
    };
    return names.flatMap((cell, at): Named[] => {
      const right = rightOf(cell, names[at + 1]);
      const span = Array.from({ length: right - cell.column + 1 }, (_, i) => cell.column + i);
      // A header that is refused has its error; the column under it needs no warning as well.
      for (const column of isNote(cell) ? span : [cell.column]) notes.add(column);
      if (isNote(cell) || (cell.slot !== NONE && sheet.value(cell.slot) === undefined)) return [];
      const below = span.flatMap((column) => cellIn(parts, column) ?? []);
      for (const { column } of below) notes.add(column);
      if (below.length === 0) return [{ cell, text: cell.text, right }];
      return below.flatMap((part) =>
        isNote(part) ? [] : { cell: part, text: `${cell.text}.${part.text}`, right: part.column, parent: cell.text },
      );
    });
  }

  /** Sets a column of translations aside. One in the source language is a field, under its name without the language. */
  private withoutLanguage(named: Named, neighbours: readonly string[]): Named[] {
    const { sheet, convention, guide, languages } = this;
    if (!languages || guide.column(named.text)) return [named];
    const { cell, text, right } = named;
    const bare = splitName(text, convention);
    const whole = languages.names.read(text, neighbours);
    const name = whole ?? languages.names.read(bare.name, neighbours);
    if (!name) return [named];
    if (name.language === languages.locales.source)
      return [{ ...named, text: whole ? name.field : name.field + text.slice(bare.name.length) }];
    // An empty mark says nothing here: a translation goes where its source column goes.
    const mark = this.isMarked(cell.column) ? this.markAt(cell.column, true) : 'keep';
    const field = splitName(name.field, convention).name;
    const property = guide.column(name.field);
    const path = property
      ? [property]
      : sheet.attempt(cell.slot, () => pathOfName(field, convention, sheet.recipe.limits));
    if (path && mark !== 'drop' && property !== false) {
      const columns = Array.from({ length: right - cell.column + 1 }, (_, i) => cell.column + i);
      languages.add({
        name: { ...name, field },
        path: guide.spell(path) ?? path,
        slot: cell.slot,
        columns,
        targets: targetsIn(mark),
      });
    }
    return [];
  }

  /** The header cell that holds for a column: under a merge, the merge's first. */
  private slotAt(row: number, column: number): number {
    const merge = this.merges.at(row, column);
    return this.sheet.grid.slotAt(merge?.top ?? row, merge?.left ?? column);
  }

  private markSlots(column: number): number[] {
    return this.convention.rows.flatMap((role, row) => (role === 'targets' ? this.slotAt(row, column) : []));
  }

  private isMarked(column: number): boolean {
    return this.markSlots(column).some((slot) => this.sheet.shows(slot));
  }

  private markAt(column: number, reports = false): ReturnType<typeof joinMarks> {
    const { sheet, convention } = this;
    const slots = this.markSlots(column);
    const marks = convention.marks?.columns;
    return joinMarks(
      slots.map((slot) => (reports ? readMark(sheet, slot, marks) : (markOf(marks, sheet.text(slot)) ?? 'keep'))),
    );
  }

  /**
   * Whether a column has an invalid mark, and the key or the schema refers to it. The mark's error already keeps the
   * table from being written, so the column is read: leaving it out would cause more errors, which say that it is missing.
   */
  private isNeededDespiteMark(column: number, name: string): boolean {
    const { sheet, convention, guide } = this;
    if (!this.markSlots(column).some((slot) => isInvalidMark(sheet, slot, convention.marks?.columns))) return false;
    const { key } = sheet.recipe;
    const isKey = typeof key === 'string' ? squash(key) === squash(name) : key === true && isIdName(name);
    return isKey || guide.types(guide.spell([name]) ?? [name]);
  }

  private fieldOf({ cell: { slot, column, text: own }, text, right, parent }: Named): CellField | undefined {
    const { sheet, convention, guide } = this;
    const typeSlot = this.types ? this.slotAt(this.types.row, column) : NONE;
    const word = sheet.text(typeSlot);
    if (this.types && this.words.get(typeWordOf(word)) === 'note') return undefined;
    const { name, suffix } = splitName(text, convention);
    const nameMarks = convention.marks?.names;
    const columnMark = this.markAt(column, true);
    const mark = strictestMark([
      columnMark === 'drop' && this.isNeededDespiteMark(column, guide.column(text) || name) ? 'keep' : columnMark,
      markOf(nameMarks, own),
      ...[name, parent ?? name].map((written) => targetsIn(markOf(nameMarks, written))),
    ]);
    if (mark === 'drop') return undefined;
    const property = guide.column(text);
    const written = property
      ? [property]
      : sheet.attempt(slot, () => pathOfName(name, convention, sheet.recipe.limits));
    if (!written) return undefined;

    const spelt = guide.spell(written) ?? written;
    const [stated, at] = suffix === undefined ? [word, typeSlot] : [suffix, slot];
    const type = stated === '' ? undefined : this.typeOf(stated, at, spelt, suffix !== undefined);
    // The column that joins a child to its parent is no part of the record, which may have an id of its own.
    const path = this.isChild && type?.id ? [text] : spelt;
    const field: CellField = { kind: 'cell', path, type, slot, column, targets: targetsIn(mark), typeSlot: at };
    const others = Array.from({ length: right - column }, (_, i) => column + i + 1);
    if (!others.some((other) => this.holdsValues(other)) || !guide.allowsList(path)) return field;
    // The list is one value, so the targets of each of its columns apply to all of it. An empty mark says nothing.
    const marks = others.map((other) => (this.isMarked(other) ? this.markAt(other, true) : 'keep'));
    const kept = others.filter((_, i) => marks[i] !== 'drop');
    return this.spread({ ...field, targets: targetsIn(strictestMark([mark, ...marks.map(targetsIn)])) }, kept);
  }

  private typeOf(word: string, slot: number, path: Path, isSuffix: boolean): ColumnType | undefined {
    const type = (isSuffix ? parseSuffixType : parseColumnType)(word, this.words);
    const advice = m('layout.ruleExamples');
    if (type && contradictsItself(type)) {
      const message = m('layout.contradictoryType', { type: show(word) });
      this.sheet.error(slot, 'unknown-type', message, advice);
      return undefined;
    }
    if (!type && isFailedRule(word))
      this.sheet.warn(slot, 'unknown-type', m('layout.invalidRule', { type: show(word) }), advice);
    else if (!type && !this.guide.types(path) && !this.unknownTypes.has(word)) {
      this.unknownTypes.add(word);
      const hint = sentences(suggestion(word, TYPE_NAMES), m('layout.uncheckedTypeHint'));
      this.sheet.notice(slot, 'unknown-type', m('layout.uncheckedType', { type: show(word) }), hint);
    }
    if (!type?.required) return type;
    const { emptyNumber = 'error' } = this.convention;
    const zero =
      type.schema.type === 'string' || type.schema.type === undefined
        ? undefined
        : type.schema.type === 'boolean'
          ? false
          : 0;
    const schema = emptyNumber === 'zero' && zero !== undefined ? { ...type.schema, default: zero } : type.schema;
    return { ...type, schema, required: emptyNumber === 'error' || schema.default !== undefined };
  }

  private holdsValues(column: number): boolean {
    const { grid } = this.sheet;
    for (let line = grid.lineFrom(this.convention.rows.length); line < grid.rows.length; line++)
      if (this.sheet.shows(grid.slot(line, column))) return true;
    return false;
  }

  /** A list with an item in each of several columns. */
  private spread(field: CellField, others: readonly number[]): CellField {
    const schema = field.type?.schema;
    const { default: _zero, ...items } = schema ?? {};
    const type = schema && {
      schema: schema.type === 'array' ? schema : { type: 'array' as const, items },
      width: field.type?.width,
    };
    return { ...field, type, others };
  }

  private resolveTwins(twins: readonly CellField[]): readonly CellField[] {
    const { sheet, convention } = this;
    const [first, ...rest] = twins as [CellField, ...CellField[]];
    if (rest.length === 0 || !sheet.recipe.convention) return twins;
    const others = rest.map(({ column }) => column);
    const isAlike = rest.every(({ targets }) => String(targets) === String(first.targets));
    if (convention.repeatedNames === 'list' && isAlike) return [this.spread(first, others)];
    const { grid } = sheet;
    for (let line = grid.lineFrom(convention.rows.length); line < grid.rows.length; line++) {
      const value = grid.cells[grid.slot(line, first.column)];
      if (!isAlike || others.some((column) => grid.cells[grid.slot(line, column)] !== value)) return twins;
    }
    const message = m('layout.repeatedColumn', { name: formatPath(first.path), noun: fieldAxis(sheet).noun });
    sheet.notice(rest[0]!.slot, 'duplicate-header', message, m('layout.repeatedColumnHint'));
    return [first];
  }
}
