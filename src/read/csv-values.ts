import { isErrorText } from '../model/error-text.js';
import { type Cell, CellFault, type DecimalMark } from '../model/grid.js';
import { FRACTION_OR_THOUSANDS } from '../model/number-format.js';
import { trim } from '../model/text.js';

const WITH_COMMA = /^-?[\d.]+,\d+(E[+-]\d\d)? ?%?$/;
const WITH_POINT = /^-?[\d,]+\.\d+ ?%?$/;

/**
 * The decimal mark of each column of a file with semicolons. Another column's `1,2` may be a list and its `1.2`
 * a version, so the others count only if the column itself does not tell, and they all agree.
 */
export function findDecimalMarks(rows: readonly (readonly string[])[]): DecimalMark[] {
  const clear: Set<DecimalMark>[] = [];
  const anywhere = new Set<DecimalMark>();
  for (const row of rows) {
    for (const [column, field] of row.entries()) {
      const text = field.trim();
      const mark = WITH_COMMA.test(text) ? ',' : WITH_POINT.test(text) ? '.' : undefined;
      const marks = (clear[column] ??= new Set());
      if (mark) anywhere.add(mark);
      // Beside `1,2,3`, a `1,2` is a list and not a fraction.
      if (/^\d+,\d+,\d/.test(text)) marks.add('.');
      else if (mark && !FRACTION_OR_THOUSANDS.test(text)) marks.add(mark);
    }
  }
  const agreed = (marks: ReadonlySet<DecimalMark>): DecimalMark => (marks.size > 1 ? '?' : marks.has(',') ? ',' : '.');
  return clear.map((marks) => agreed(marks.size > 0 ? marks : anywhere));
}

/** A text file has no types, so only spellings that lose nothing are read as numbers: `007` and `1e5` stay text. */
export function typeField(field: string, mark: DecimalMark): Cell {
  const text = trim(field);
  if (isErrorText(text)) return new CellFault(text);
  if (/^(true|false)$/i.test(text)) return text.length === 4;
  // Excel's own way to write a small or large number.
  if (/^-?[1-9]E[+-]\d\d$/.test(text)) return Number(text);
  const pattern = mark === ',' ? /^-?(0|[1-9]\d*)(,\d+(e[+-]\d\d?)?)?$/i : /^-?(0|[1-9]\d*)(\.\d+(e[+-]\d\d?)?)?$/i;
  if (!pattern.test(text) || (mark === '?' && FRACTION_OR_THOUSANDS.test(text))) return field;
  const isExact = /[.,]/.test(text) ? text.length <= 24 : text.replace('-', '').length <= 15;
  return isExact ? Number(text.replace(',', '.')) : field;
}
