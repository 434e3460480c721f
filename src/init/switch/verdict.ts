// Compares what we would write with what the old exporter wrote.
import { diff } from '../../diff/diff.js';
import { placeName } from '../../model/diagnostic.js';
import type { Locate } from '../../model/draft.js';
import { idColumnOf } from '../../model/id-column.js';
import { getOwn, isObject, type Json, recordsOf, sameJson } from '../../model/json.js';
import type { Change } from '../../model/report.js';
import { show, squash } from '../../model/text.js';
import { m, type Text } from '../../words/message.js';
import type { ExportedTable } from './exports.js';

export interface Verdict {
  /** A `stale` export has the same shape and a few other values: the workbook has been edited since. */
  kind: 'exact' | 'stale' | 'different';
  /** The first difference, in words. */
  why?: Text;
  differences: number;
}

export const different = (why: Text): Verdict => ({ kind: 'different', why, differences: Infinity });

/** Orders verdicts, the best first. */
export function compareVerdicts(a: Verdict, b: Verdict): number {
  const order = ['exact', 'stale', 'different'];
  return order.indexOf(a.kind) - order.indexOf(b.kind) || Math.sign(a.differences - b.differences) || 0;
}

export function verdictOn(exported: ExportedTable, ours: Json, locate: Locate): Verdict {
  if (sameJson(exported.value, ours)) return { kind: 'exact', differences: 0 };
  if (Array.isArray(ours) !== Array.isArray(exported.value)) return different(m('init.sheetHasNoKeys'));
  const { changes, reordered } = diff(exported.value, ours, locate);
  const edits = changes.filter((change) => !isRoundingNoise(change));
  // No edit of a cell explains a field that none of our records has.
  const isLost = (change: Change): boolean =>
    change.op === 'remove' &&
    !isRecordChange(change) &&
    recordsOf(ours).every((record) => getOwn(record, fieldOf(change)) === undefined);
  const isMany = edits.length > Math.max(2, (exported.records.length * exported.fields.length) / 10);
  const unexplained =
    reordered || isMany ? edits[0] : edits.find((change) => isLost(change) || !isEdit(change, exported, edits));
  const first = unexplained ?? edits[0] ?? changes[0];
  const why = first ? describe(first) : m('init.orderDiffers');
  return {
    kind: !unexplained && !reordered ? 'stale' : 'different',
    why,
    differences: changes.length + (reordered ?? 0),
  };
}

/** Exporters that keep numbers in 32 bits, or all 17 digits of Excel's, differ from the cell in the last digits. */
function isRoundingNoise({ from, to }: Change): boolean {
  return (
    typeof from === 'number' &&
    typeof to === 'number' &&
    !Number.isInteger(to) &&
    Math.abs(from - to) <= Math.abs(to) * 1e-6
  );
}

const isRecordChange = ({ path }: Change): boolean => /^(\[\d+\]|[^.[]*)$/.test(path);
const fieldOf = ({ path }: Change): string => /^(?:\[\d+\]|[^.[]*)\.([^.[]*)/.exec(path)?.[1] ?? '';
const kindOf = (value: Json | undefined): string =>
  Array.isArray(value) ? `array of ${kindOf(value[0])}` : typeof value;
const isBlank = (value: Json | undefined): boolean =>
  !value || (typeof value === 'object' && recordsOf(value).length === 0);

/** A text without what exporters change: white space, letter case and escapes. */
const lettersOf = (text: string): string => squash(text.replaceAll(/\\+[nrt]|\\|<br\s*\/?>|_x000D_/g, ''));

/** Whether a designer's edit explains a difference better than something that the exporter does and we do not. */
function isEdit(change: Change, { records, fields, isColumn }: ExportedTable, all: readonly Change[]): boolean {
  const { from, to } = change;
  const fewRows = Math.max(1, records.length * 0.3);
  if (isRecordChange(change) && change.op !== 'change') {
    const record = to ?? from;
    // A first record with nothing but text may well be a header row that only one side reads.
    if (change.path === '[0]' && isObject(record) && recordsOf(record).every((value) => typeof value === 'string'))
      return false;
    const isLikeOthers = isColumn || !isObject(record) || isLikeRecords(record, records, fields);
    return isLikeOthers && all.filter((other) => other.op === change.op && isRecordChange(other)).length <= fewRows;
  }
  const field = isColumn ? fields[0]! : fieldOf(change);
  const values = records.map((record) => getOwn(record, field)).filter((value) => !isBlank(value));
  const rows = new Set(
    all.filter((other) => isColumn || fieldOf(other) === field).map(({ path }) => path.split('.')[0]),
  );
  if (values.length === 0 || rows.size > fewRows || (rows.size >= values.length && records.length > 1)) return false;
  if (from === undefined || to === undefined || from === null || to === null) return !isBlank(from) || !isBlank(to);
  if (typeof from === 'string' && typeof to === 'string') return lettersOf(from) !== lettersOf(to);
  return kindOf(from) === kindOf(to) || (Array.isArray(from) && Array.isArray(to));
}

/** A heading or a note among the rows has few values, or values of other types than the records have. */
function isLikeRecords(record: Json, records: readonly Json[], fields: readonly string[]): boolean {
  const id = idColumnOf(fields) ?? fields[0] ?? '';
  const filled = fields.filter((field) => !isBlank(getOwn(record, field)));
  // An export may hold header rows as records, so a type is usual only if most values have it.
  const isUsual = (field: string): boolean => {
    const values = records.map((other) => getOwn(other, field));
    const given = values.some((value) => !isBlank(value)) ? values.filter((value) => !isBlank(value)) : values;
    return given.filter((value) => kindOf(value) === kindOf(getOwn(record, field))).length * 2 > given.length;
  };
  return filled.includes(id) && filled.length >= Math.min(2, fields.length) && filled.every(isUsual);
}

function describe({ op, path, from, to, sheet, cell }: Change): Text {
  const place = cell === undefined ? m('init.theSheet') : placeName({ sheet, cell });
  if (op === 'add') return m('init.onlyInSheet', { path, place, value: show(to) });
  if (to === undefined) return m('init.onlyInFile', { exported: show(from), path, place });
  return m('init.valueDiffers', { exported: show(from), path, place, value: show(to) });
}
