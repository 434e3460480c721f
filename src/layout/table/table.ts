import { readLubanHeader } from '../luban-sheet/as-table.js';
import { isLuban, isVertical } from '../luban-sheet/header.js';
import { typeWordsOf } from '../../model/column-type.js';
import type { Convention } from '../../model/convention.js';
import type { Place } from '../../model/diagnostic.js';
import type { HeaderGuide, SheetRecords } from '../../model/draft.js';
import { NONE } from '../../model/grid.js';
import { idColumnOf } from '../../model/id-column.js';
import { getPath, type JsonObject, setOwn } from '../../model/json.js';
import { formatPath, type Path } from '../../model/key-path.js';
import { overLimit } from '../../model/limits.js';
import type { SchemaObject } from '../../model/schema.js';
import { suggestion } from '../../model/suggest.js';
import { show, squash, trim } from '../../model/text.js';
import type { ColumnFacts } from '../../model/type-model.js';
import { Sample } from '../infer/sample.js';
import { inferConvention } from '../infer/sheet.js';
import type { Sheet } from '../sheet.js';
import { listOf, m, sentences } from '../../words/message.js';
import { recordAxis } from '../axis.js';
import { countLostCells, findDataLines } from './data-rows.js';
import {
  type CellField,
  cellsOf,
  collectRows,
  fixedCellsOf,
  type Header,
  type LanguageColumn,
  schemaOf,
} from './fields.js';
import { misfitOf, type Shift } from './fit.js';
import { Merges } from './merges.js';
import { warnOfMixedColumns } from './mixed-columns.js';
import { withoutNonRecords } from './non-records.js';
import { headerRow, PlainHeader } from './plain-header.js';
import { paddingOf, RecordReader, type Span } from './records.js';
import { isNoteRow, topRows } from './rows.js';
import { ShiftFinder } from './shifts.js';
import { settleColumns } from './whole-columns.js';

export interface SheetTable extends SheetRecords {
  /** The column marked `#id` or `#id[]`. */
  idField?: CellField;
  columns: { path: Path; place: Place; column: number }[];
  /** The sheet with a record in each row, and the rows of its names and of its first record, counted from 0. */
  header: { sheet: Sheet; row: number; dataRow: number };
  /** The columns of the sheets that are nested in it, by their paths in its records. */
  nested?: Path[];
  /** The columns that the task's schema gives another type than the sheet does. */
  overruled: { path: Path; type: SchemaObject; word: string; place: Place }[];
  /** The captions and number widths of its columns, and of the sheets that are nested in it. */
  columnFacts: ColumnFacts[];
  /** The columns of translations, of this sheet and of those that are nested in it, with the lines that hold data. */
  languageColumns: { sheet: Sheet; columns: LanguageColumn[]; lines: readonly number[] }[];
  /** The sheet has no cell below its header. */
  isBare: boolean;
  /** How many cells below the header reach no record, apart from notes and columns that are switched off. */
  countLostCells(): number;
}

interface Headed {
  sheet: Sheet;
  header: Header;
  merges: Merges;
}

/** Reads a header and the records under it. Nothing comes of a sheet that is blank or whose header is of no use. */
export function layOutTable(
  whole: Sheet,
  guide: HeaderGuide,
  key?: string | true,
  isChild = false,
): SheetTable | undefined {
  const cropped = whole.withoutTotals().cropped();
  const found = readHeader(whole.recipe.convention?.vertical ? cropped.transposed() : cropped, guide, isChild);
  if (!found) return undefined;
  const { sheet, header, merges } = found;
  const { root } = header;
  const idField = fixedCellsOf(root).find(({ type }) => type?.id);
  const ownId = idField ?? findOwnId(header);
  const isKeyed = key === true ? (guide.isKeyed ?? ownId !== undefined) : idField?.type?.id === 'one';
  const keyField =
    typeof key === 'string' ? findKey(sheet, header, key) : isKeyed ? (ownId ?? fixedCellsOf(root)[0]) : undefined;
  if (typeof key === 'string' && !keyField) return undefined;

  const id = keyField ?? ownId ?? fixedCellsOf(root)[0];
  const data = findDataLines(sheet, header);
  const lines = id && header.convention ? withoutNonRecords(sheet, header, id, data.lines, merges) : data.lines;
  const { limits } = sheet.recipe;
  if (paddingOf(root) * lines.length > limits.cells) throw overLimit(limits, 'cells', m('layout.sparseHeaderIndexes'));
  const isFilledByMerges = sheet.grid.facts.merges.length > 0 && cellsOf(root).length * lines.length > limits.cells;
  if (isFilledByMerges) throw overLimit(limits, 'cells', m('layout.tableSize'));
  warnOfMixedColumns(sheet, header, lines, guide);

  const reader = new RecordReader(sheet, lines, merges);
  const continues = header.convention?.withoutId === 'continue' && id !== undefined;
  if (continues) {
    const later = [...lines.keys()].filter((at) => !reader.isFresh(at, id.column));
    collectRows(
      root,
      (field) => field !== id && guide.allowsList(field.path) && later.some((at) => reader.isFresh(at, field.column)),
    );
  }
  const overruled = cellsOf(root).flatMap((field) => {
    const { path, type, typeSlot = NONE } = field;
    if (!type || !guide.overrules(path, type.schema)) return [];
    field.type = { ...type, schema: {}, required: type.required && type.schema.default === undefined };
    return { path, type: type.schema, word: sheet.text(typeSlot), place: sheet.place(typeSlot) };
  });
  settleColumns(sheet, header, lines, guide);
  const fixed = fixedCellsOf(root);
  const read = reader.compile(root);
  const opener = continues ? id : cellsOf(root).length > fixed.length ? (keyField ?? idField ?? fixed[0]) : undefined;
  const records: JsonObject[] = [];
  const starts: number[] = [];
  const targets = new Map<number, readonly string[]>();
  for (let from = 0, to = 1; from < lines.length; from = to++) {
    while (opener && to < lines.length && !reader.isFresh(to, opener.column)) to++;
    if (to > from + 1) reader.checkContinuation(fixed, [from, to], data.targets);
    if (data.targets.has(lines[from]!)) targets.set(records.length, data.targets.get(lines[from]!)!);
    starts.push(from);
    records.push((read(from, to) as JsonObject | undefined) ?? {});
    if (keyField) checkKey(sheet, reader.slot(from, keyField.column), keyField, records.at(-1)!, guide);
  }
  const spanOf = (record: number): Span => [starts[record]!, starts[record + 1] ?? lines.length];
  return {
    source: sheet.source,
    records,
    targets,
    locate: (record, path) => reader.locate(root, spanOf(record), path),
    key: keyField?.path,
    schema: header.isTyped ? schemaOf(root) : header.schema,
    headerRow: sheet.source.transposed ? undefined : header.row,
    idField,
    columns: cellsOf(root).map(({ path, slot, column }) => ({ path, place: sheet.place(slot), column })),
    header: { sheet, row: header.row, dataRow: header.dataRow },
    overruled,
    columnFacts: header.columnFacts,
    languageColumns: header.languageColumns?.length
      ? [{ sheet, columns: header.languageColumns, lines: withLoneTranslations(sheet, header, lines) }]
      : [],
    countLostCells: () => countLostCells(sheet, header, lines),
    isBare: sheet.grid.rows.at(-1)! < header.dataRow,
  };
}

/** The lines of the records, and those that have nothing but a translation. */
function withLoneTranslations(
  { grid }: Sheet,
  { dataRow, languageColumns = [] }: Header,
  lines: readonly number[],
): number[] {
  const found = new Set(lines);
  const columns = new Set(languageColumns.map(({ column }) => column));
  for (let line = grid.lineFrom(dataRow); line < grid.rows.length; line++)
    if (columns.has(grid.columns[grid.starts[line]!]!)) found.add(line);
  return [...found];
}

function readHeader(upright: Sheet, guide: HeaderGuide, isChild: boolean): Headed | undefined {
  const { convention: stated, header } = upright.recipe;
  const top = topRows(upright, stated && 1);
  if (top.length === 0) return undefined;
  if (!stated && isLuban(top) && (header === undefined || header === top[0]!.row + 1)) {
    const sheet = isVertical(top) ? upright.transposed() : upright;
    const merges = new Merges(sheet.grid);
    return { sheet, merges, header: readLubanHeader(sheet, sheet === upright ? top : topRows(sheet), merges, guide) };
  }

  const mismatch = stated && (new ShiftFinder(upright, stated, guide).find() ?? mismatchOf(upright, stated));
  if (mismatch) {
    upright.error(mismatch.slot, 'convention-mismatch', mismatch.message, mismatch.hint);
    return undefined;
  }
  const convention = stated ?? inferConvention(new Sample(upright, top), guide);
  const merges = new Merges(upright.grid);
  if (convention)
    return { sheet: upright, merges, header: new PlainHeader(upright, convention, merges, guide, isChild).read() };
  if (!top.every(isNoteRow)) {
    const message = header === undefined ? m('layout.noHeader') : m('layout.emptyHeader', { row: header });
    upright.error(NONE, 'missing-header', message, m('layout.noHeaderHint'));
  }
  return undefined;
}

function mismatchOf(sheet: Sheet, convention: Convention): Shift | undefined {
  const misfit = misfitOf(sheet, convention, typeWordsOf(convention.types), (row) => headerRow(sheet, convention, row));
  return (
    misfit && {
      slot: misfit.slot,
      message: m('layout.conventionMismatch', { reason: misfit.why }),
      hint: m('layout.conventionMismatchHint', {
        roles: convention.rows.map((role, row) => `${recordAxis(sheet).label(row)} ${role}`).join(', '),
        noun: recordAxis(sheet).noun,
      }),
    }
  );
}

function findOwnId({ root }: Header): CellField | undefined {
  const fields = fixedCellsOf(root).filter(({ path, others }) => path.length === 1 && !others);
  const name = idColumnOf(fields.map(({ path }) => String(path[0])));
  return fields.find(({ path }) => path[0] === name);
}

function checkKey(sheet: Sheet, slot: number, { path, type }: CellField, record: JsonObject, guide: HeaderGuide): void {
  const key = getPath(record, path);
  const spelling = slot === NONE ? undefined : sheet.grid.spelling(slot)?.trim();
  // In a text file, the stages 1.1 and 1.10 are two.
  if (
    typeof key === 'number' &&
    spelling &&
    /\.\d*0$/.test(spelling) &&
    path.length === 1 &&
    !type &&
    !guide.types(path)
  )
    setOwn(record, String(path[0]), spelling);
  if (typeof key !== 'string' || key === trim(key) || !/\p{L}/u.test(key)) return;
  sheet.warn(slot, 'spaced-key', m('layout.spacedKey', { key: show(key) }), m('layout.spacedKeyHint'));
}

function findKey(sheet: Sheet, { root }: Header, key: string): CellField | undefined {
  const fields = fixedCellsOf(root);
  const names = fields.map(({ path }) => formatPath(path));
  const exact = names.indexOf(key);
  const field = fields[exact < 0 ? names.map(squash).indexOf(squash(key)) : exact];
  if (field) return field;
  const hint =
    names.length === 0
      ? undefined
      : sentences(suggestion(key, names), m('layout.knownColumns', { names: listOf(names) }));
  sheet.error(root.slot, 'missing-header', m('layout.missingKeyColumn', { key: show(key) }), hint);
  return undefined;
}
