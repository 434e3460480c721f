import { NONE } from '../../model/grid.js';
import { formatPath } from '../../model/key-path.js';
import type { Sheet } from '../sheet.js';
import { m, sentences, type Text } from '../../words/message.js';
import { fieldAxis, recordAxis } from '../axis.js';
import { type CellField, cellsOf, columnsOf, fixedCellsOf, type Header } from './fields.js';
import type { Merges } from './merges.js';

const TOTAL = /^((grand |sub-?)?totals?|sum|合计|总计|小计|总和|合計|総計|小計|總計|합계|총계|소계) ?[:：]?$/i;

/** FALSE, as a text file from a spreadsheet in another language has it. */
const UNTICKED = /^(FALSE|FALSCH|FAUX|FALSO|ONWAAR|FALSKT?|USANN|EPÄTOSI|FAŁSZ|NEPRAVDA|HAMIS|YANLIŞ|ЛОЖЬ)$/;

/** Removes the rows that are not records, such as headings and totals, and reports them. `id` names the records. */
export function withoutNonRecords(
  sheet: Sheet,
  header: Header,
  id: CellField,
  lines: readonly number[],
  merges: Merges,
): readonly number[] {
  const { grid } = sheet;
  const fields = cellsOf(header.root);
  const columns = fields.flatMap(columnsOf);
  const idOf = (line: number): number => grid.slot(line, id.column);
  const filledIn = (line: number): number[] =>
    columns.map((column) => grid.slot(line, column)).filter((slot) => sheet.shows(slot));
  const hasId = (line: number): boolean =>
    sheet.shows(idOf(line)) || merges.at(grid.rows[line]!, id.column) !== undefined;
  let kept = lines;
  const axis = recordAxis(sheet);
  const leaveOut = (out: readonly number[], reason: Text, severity: 'notice' | 'warn', hint: Text): void => {
    if (out.length === 0) return;
    const rows = axis.subject(
      out.map((line) => grid.rows[line]!),
      8,
    );
    const message = m('layout.leftOut', { rows, count: out.length, reason });
    sheet[severity](filledIn(out[0]!)[0] ?? NONE, 'row-left-out', message, hint);
    const gone = new Set(out);
    kept = kept.filter((line) => !gone.has(line));
  };
  const asNote = m('layout.markAsNote', { noun: axis.noun });

  const isMergedHeading = (line: number): boolean => {
    const merge = merges.at(grid.rows[line]!, columns[0]!);
    if (!merge || merge.top !== merge.bottom || merge.right < (columns[1] ?? Infinity)) return false;
    return (
      typeof grid.cells[grid.slotAt(merge.top, merge.left)] === 'string' &&
      filledIn(line).every((slot) => grid.columns[slot] === merge.left)
    );
  };
  if (grid.facts.merges.length > 0)
    leaveOut(
      kept.filter(isMergedHeading),
      m('layout.mergedHeading', { noun: fieldAxis(sheet).noun }),
      'notice',
      asNote,
    );

  // A checkbox is FALSE before anyone has touched its row.
  const isUnticked = (slot: number): boolean => {
    const cell = grid.cells[slot];
    return cell === false || (typeof cell === 'string' && UNTICKED.test(cell));
  };
  // Where the checkboxes are the first column, they stand in for the id, and only the rows below the data are empty.
  const lastTyped =
    kept.findLast((line) => filledIn(line).some((slot) => typeof grid.cells[slot] !== 'boolean')) ?? Infinity;
  const hasOnlyCheckboxes = (line: number): boolean => {
    if (hasId(line) && !(line > lastTyped && isUnticked(idOf(line)))) return false;
    const filled = filledIn(line);
    return filled.some(isUnticked) && filled.every((slot) => isUnticked(slot) || grid.isFormula(slot));
  };
  // Where a row without an id continues a record, FALSE may be an item of its list.
  if (fields.length === fixedCellsOf(header.root).length && header.convention?.withoutId !== 'continue') {
    leaveOut(kept.filter(hasOnlyCheckboxes), m('layout.onlyCheckboxes'), 'notice', m('layout.typeAnId'));
  }

  // A formula gives 0 or nothing for an empty cell.
  const isFilledDown = (line: number): boolean =>
    (!hasId(line) || filledIn(line).every((slot) => grid.cells[slot] === 0)) &&
    filledIn(line).every((slot) => grid.isFormula(slot));
  const end = kept.findLastIndex((line) => !isFilledDown(line)) + 1;
  if (end < kept.length && (end === 0 || hasId(kept[end - 1]!)) && fields.length === fixedCellsOf(header.root).length)
    leaveOut(kept.slice(end), m('layout.onlyFormulas', { id: formatPath(id.path) }), 'notice', m('layout.typeAnId'));

  const last = kept.at(-1);
  const label = last === undefined ? undefined : filledIn(last).find((slot) => typeof grid.cells[slot] === 'string');
  const isLabelled = label !== undefined && TOTAL.test(sheet.text(label));
  if (
    last !== undefined &&
    kept.length > 2 &&
    (isLabelled || (label === undefined && !hasId(last) && hasId(kept.at(-2)!)))
  ) {
    const above = kept.slice(0, -1);
    const isSum = (slot: number): boolean => {
      const [cell, numbers] = [
        grid.cells[slot],
        above
          .map((line) => grid.cells[grid.slot(line, grid.columns[slot]!)])
          .filter((found) => typeof found === 'number'),
      ];
      return (
        typeof cell === 'number' &&
        numbers.length > 1 &&
        cell !== 0 &&
        Math.abs(numbers.reduce((sum, number) => sum + number) - cell) <= Math.abs(cell) * 1e-9
      );
    };
    const isApart = !hasId(last) || (idOf(last) === label && typeof grid.cells[idOf(above.at(-1)!)] === 'number');
    const addsUp = isLabelled
      ? filledIn(last).some((slot) => isSum(slot) || (isApart && typeof grid.cells[slot] === 'number'))
      : filledIn(last).every(isSum) &&
        (filledIn(last).length > 1 || grid.isFormula(filledIn(last)[0]!)) &&
        above.every(hasId);
    // Among ids such as `base` and `bonus`, a `total` may be one more.
    if (addsUp && (isApart || (idOf(last) === label && !/^[a-z]/.test(sheet.text(label)))))
      leaveOut([last], m('layout.aTotal'), isApart ? 'notice' : 'warn', sentences(asNote, m('layout.moveRecordUp')));
    else if (addsUp)
      sheet.warn(label!, 'row-left-out', m('layout.looksLikeTotal', { row: axis.subject([grid.rows[last]!]) }), asNote);
  }

  if (header.convention?.withoutId !== 'skip' || fields.length > fixedCellsOf(header.root).length) return kept;
  const type = id.type?.schema.type;
  const hasNumbers =
    type === undefined
      ? kept.filter((line) => typeof grid.cells[idOf(line)] === 'number').length * 2 > kept.length
      : type === 'integer' || type === 'number';
  const isHeading = (line: number): boolean =>
    hasNumbers &&
    columns.length > 1 &&
    typeof grid.cells[idOf(line)] === 'string' &&
    /^\P{N}.*\p{L}/su.test(sheet.text(idOf(line))) &&
    filledIn(line).length === 1;
  // One that is mostly typed in, right below a record, has more likely lost its id.
  const isRecordLike = (line: number): boolean =>
    grid.rows[line - 1] === grid.rows[line]! - 1 &&
    filledIn(line).filter((slot) => !grid.isFormula(slot)).length > Math.max(1, (columns.length - 1) / 2);
  // A later column called `key` or `code` may be optional. The first column then tells that a row is a record.
  const isOptional = id !== fields[0] && !/id$/i.test(formatPath(id.path));
  const isOpened = (line: number): boolean =>
    isOptional && sheet.shows(grid.slot(line, columns[0]!)) && isRecordLike(line);
  const bare = kept.filter((line) => (!hasId(line) && !isOpened(line)) || isHeading(line));
  const what = m('layout.noId', { id: formatPath(id.path) });
  const likely = bare.filter(isRecordLike);
  leaveOut(
    bare.filter((line) => !isRecordLike(line)),
    what,
    'notice',
    m('layout.noIdHint'),
  );
  leaveOut(
    likely,
    m('layout.onlyIdMissing', { id: formatPath(id.path) }),
    'warn',
    sentences(m('layout.noIdHint'), asNote),
  );
  return kept;
}
