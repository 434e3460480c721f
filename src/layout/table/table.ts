import type { Place } from '../../model/diagnostic.js';
import type { HeaderGuide, SheetRecords } from '../../model/draft.js';
import { NONE } from '../../model/grid.js';
import { getPath, type JsonObject, setOwn } from '../../model/json.js';
import { formatPath, type Path } from '../../model/key-path.js';
import { overLimit } from '../../model/limits.js';
import { didYouMean } from '../../model/suggest.js';
import { listed, show, squash, trim } from '../../model/text.js';
import type { Sheet } from '../sheet.js';
import { findDataLines, warnOfNumbersAsText } from './data-rows.js';
import { type CellField, cellsOf, fixedCellsOf, type Header } from './fields.js';
import { findHeader } from './find-header.js';
import { isLuban, isVertical, readLubanHeader } from './luban.js';
import { Merges } from './merges.js';
import { readPlainHeader } from './plain-header.js';
import { paddingOf, RecordReader, type Span } from './records.js';
import { isNoteRow, topRows } from './rows.js';

export interface Table extends SheetRecords {
  /** The column marked `#id` or `#id[]`. */
  idField?: CellField;
  columns: { path: Path; place: Place }[];
}

/** Reads a header and the records under it. Nothing comes of a sheet that is blank or whose header is of no use. */
export function layOutTable(whole: Sheet, guide: HeaderGuide, key: string | undefined): Table | undefined {
  const found = readHeader(whole.cropped(), guide);
  if (!found) return undefined;
  const { sheet, header, merges } = found;
  const { root } = header;
  const fixed = fixedCellsOf(root);
  const idField = fixed.find(({ type }) => type?.id);
  const keyField =
    key === undefined ? (idField?.type?.id === 'one' ? idField : undefined) : findKey(sheet, header, key);
  if (key !== undefined && !keyField) return undefined;

  const lines = findDataLines(sheet, header);
  const { limits } = sheet.recipe;
  if (paddingOf(root) * lines.length > limits.cells)
    throw overLimit(limits, 'cells', "The headers' indexes skip many list slots");
  const isFilledByMerges = sheet.grid.facts.merges.length > 0 && cellsOf(root).length * lines.length > limits.cells;
  if (isFilledByMerges) throw overLimit(limits, 'cells', 'The table spans many cells');
  warnOfNumbersAsText(sheet, header, lines, guide);

  const reader = new RecordReader(sheet, lines, merges);
  const read = reader.compile(root);
  const opener = cellsOf(root).length > fixed.length ? (keyField ?? idField ?? fixed[0]) : undefined;
  const records: JsonObject[] = [];
  const starts: number[] = [];
  for (let from = 0, to = 1; from < lines.length; from = to++) {
    while (opener && to < lines.length && !reader.isFresh(to, opener.column)) to++;
    if (to > from + 1) reader.checkContinuation(fixed, [from, to]);
    starts.push(from);
    records.push((read(from, to) as JsonObject | undefined) ?? {});
    if (keyField) checkKey(sheet, reader.slot(from, keyField.column), keyField, records.at(-1)!, guide);
  }
  const spanOf = (record: number): Span => [starts[record]!, starts[record + 1] ?? lines.length];
  return {
    source: sheet.source,
    records,
    locate: (record, path) => reader.locate(root, spanOf(record), path),
    key: keyField?.path,
    schema: header.schema,
    headerRow: sheet.source.transposed ? undefined : header.row,
    idField,
    columns: cellsOf(root).map(({ path, slot }) => ({ path, place: sheet.place(slot) })),
  };
}

function readHeader(upright: Sheet, guide: HeaderGuide): { sheet: Sheet; header: Header; merges: Merges } | undefined {
  let top = topRows(upright);
  const stated = upright.recipe.header;
  const luban = isLuban(top) && (stated === undefined || stated === top[0]!.row + 1);
  const sheet = luban && isVertical(top) ? upright.transposed() : upright;
  if (sheet !== upright) top = topRows(sheet);
  const merges = new Merges(sheet.grid);
  if (luban) return { sheet, merges, header: readLubanHeader(sheet, top, merges, guide) };

  const rows = findHeader(sheet, top, merges, guide);
  if (rows) return { sheet, merges, header: readPlainHeader(sheet, rows, merges, guide) };
  if (!top.every(isNoteRow)) {
    const message =
      stated === undefined ? 'No header row stands above the data' : `Row ${stated} is empty, but should be the header`;
    sheet.error(NONE, 'missing-header', message, "Check the task's `header` and `dataRow` options.");
  }
  return undefined;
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
  sheet.warn(
    slot,
    'spaced-key',
    `The key ${show(key)} has a space before or after it`,
    'Remove it: the game would have to ask for it with the space.',
  );
}

function findKey(sheet: Sheet, { root }: Header, key: string): CellField | undefined {
  const fields = fixedCellsOf(root);
  const names = fields.map(({ path }) => formatPath(path));
  const exact = names.indexOf(key);
  const field = fields[exact < 0 ? names.map(squash).indexOf(squash(key)) : exact];
  if (field) return field;
  const hint = `${didYouMean(key, names)}The columns are ${listed(names)}.`;
  sheet.error(root.slot, 'missing-header', `There is no column ${show(key)} to key the table by`, hint);
  return undefined;
}
