import type { TaskConfig } from '../config/types.js';
import { findPlainTable } from '../layout/guess.js';
import { layOutKeyPaths } from '../layout/keypath.js';
import { Sheet } from '../layout/sheet.js';
import { ID_LIKE, isAllText, isTypeRow, topRows } from '../layout/table/rows.js';
import { layOutTable } from '../layout/table/table.js';
import { type Diagnostic, isError } from '../model/diagnostic.js';
import { type Grid, NONE } from '../model/grid.js';
import { getOwn, isScalar, type JsonObject } from '../model/json.js';
import { DEFAULT_LIMITS } from '../model/limits.js';
import type { Recipe } from '../model/project.js';
import { displayNumber } from '../read/sheetjs.js';

export type Guess = Required<Pick<TaskConfig, 'layout'>> & Pick<TaskConfig, 'key' | 'dataRow'>;

export const PLAIN: Recipe = { values: 'stored', dates: 'iso', legacy: false, indent: 2, limits: DEFAULT_LIMITS };
const NO_GUIDE = { spell: (): undefined => undefined, types: (): boolean => true };

/** How a sheet is most likely meant to be read; nothing for a blank one. */
export function guessLayout(grid: Grid): Guess | undefined {
  const view = (diagnostics: Diagnostic[], more?: Partial<Recipe>): Sheet =>
    new Sheet({ file: '', sheet: '', grid }, { ...PLAIN, ...more }, diagnostics, displayNumber);
  const rows = topRows(view([]));
  if (rows.length === 0) return undefined;

  const complaints: Diagnostic[] = [];
  const isMarked =
    findPlainTable(view([])) !== undefined || rows.slice(0, 4).some((row, i) => isTypeRow(row, rows.slice(i + 1)));
  if (!isMarked) layOutKeyPaths([view(complaints)], DEFAULT_LIMITS, complaints);
  // A lone row or column of names has nothing to pair up.
  const isOneColumn = rows.every(({ cells }) => cells.length === 1);
  const isBareHeader = rows.length === 1 && isAllText(rows[0]!) && ID_LIKE.test(rows[0]!.cells[0]!.text);
  const clashes = complaints.some(
    ({ code }) => code === 'duplicate-path' || code === 'path-conflict' || code === 'invalid-path',
  );
  if (!isMarked && !clashes && !isOneColumn && !isBareHeader) return { layout: 'keypath' };

  const found: Diagnostic[] = [];
  const attempt = (sheet: Sheet): ReturnType<typeof layOutTable> =>
    sheet.attempt(NONE, () => layOutTable(sheet, NO_GUIDE, undefined));
  let table = attempt(view(found));
  const captions = found.find(({ code, hint }) => code === 'header-guessed' && hint?.includes('dataRow'));
  const dataRow = captions && Number(/\d+/.exec(captions.cell!)![0]) + 1;
  if (dataRow) table = attempt(view([], { dataRow }));
  if (!table || (!isMarked && found.some(isError))) return { layout: isMarked ? 'table' : 'keypath' };
  return { layout: 'table', key: table.key || table.source.transposed ? undefined : guessKey(table.records), dataRow };
}

/** A column that is named like an id, or else the first, if every record has a value of its own in it. */
function guessKey(records: readonly JsonObject[]): string | undefined {
  const columns = Object.keys(records[0] ?? {});
  const isKey = (column: string): boolean => {
    const values = records.map((record) => getOwn(record, column));
    const isIdLike = values.every(
      (value) => isScalar(value) && (Number.isInteger(value) || (typeof value === 'string' && value.trim() !== '')),
    );
    return isIdLike && new Set(values.map(String)).size === values.length;
  };
  return [...columns.filter((column) => /^(id|key)$/i.test(column)), ...columns.slice(0, 1)].find(isKey);
}
