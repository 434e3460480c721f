import { MAX_COLUMNS } from '../model/address.js';
import { type Diagnostic, InputError, messageOf, warning } from '../model/diagnostic.js';
import { digest } from '../model/digest.js';
import { type Grid, GridBuilder } from '../model/grid.js';
import { type Limits, overLimit } from '../model/limits.js';
import { load } from '../model/package.js';
import { unicodeEscape } from '../model/text.js';
import { m } from '../words/message.js';
import { findDecimalMarks, typeField } from './csv-values.js';
import { decodeText } from './encodings.js';
import type { ReadOptions, Workbook } from './workbook.js';

const DELIMITERS = ['\t', ';', ','];
const SAMPLED_LINES = 50;
/** A text file costs about this many times what the same bytes of sheet XML do. */
const RELATIVE_COST = 10;

export function openCsv(bytes: Buffer, name: string, isTsv: boolean, options: ReadOptions): Workbook {
  return {
    isText: true,
    sheets: [{ name, signature: digest(bytes), weight: bytes.length * RELATIVE_COST }],
    read() {
      const remarks: Diagnostic[] = [];
      // Old Windows tools end a text file with Ctrl-Z.
      const decoded = decodeText(bytes, options.encoding, remarks);
      const whole = decoded.endsWith('\u001a') ? decoded.slice(0, -1) : decoded;
      if (whole.includes('\0')) throw new InputError('invalid-csv', m('read.zeroBytes'), m('read.saveAsCsv'));
      const { text, delimiter } = dialectOf(whole, isTsv, remarks);
      checkNoConflict(text);
      const rows = split(text, delimiter, options.limits);
      return toGrid(rows, delimiter, [...remarks, ...findSwallowedRows(rows, delimiter)], options.limits);
    },
  };
}

/** A file's delimiter, and its `text` with plain line ends and without Excel's `hint`, a first line that is not a row. */
export function dialectOf(
  whole: string,
  isTsv = false,
  remarks: Diagnostic[] = [],
): { hint: string; text: string; delimiter: string } {
  const [hint = '', hinted] = /^"?sep=(.)"?\r?\n/i.exec(whole) ?? [];
  const text = whole.slice(hint.length).replaceAll(/\r{1,2}\n|\r/g, '\n');
  return { hint, text, delimiter: hinted ?? (isTsv && text.includes('\t') ? '\t' : findDelimiter(text, remarks)) };
}

/** The delimiter that splits the most lines into the same number of fields; of equals, the one rarest inside values. */
function findDelimiter(text: string, remarks: Diagnostic[]): string {
  const unquoted = text.slice(0, 100_000).replaceAll(/(?<=^|[,;\t\n] ?)"(?:[^"]|"")*"/g, 'x');
  const lines = unquoted.split(/\n+/, SAMPLED_LINES).filter((line) => line !== '' && !/^(#|\/\/) /.test(line));
  const [tabs = 0, semicolons = 0, commas = 0] = DELIMITERS.map((delimiter) => {
    const tally = new Map<number, number>();
    for (const { length } of lines.map((line) => line.split(delimiter)))
      if (length > 1) tally.set(length, (tally.get(length) ?? 0) + 1);
    return Math.max(0, ...tally.values());
  });
  if (tabs > 0 && tabs >= Math.max(semicolons, commas)) return '\t';
  if (semicolons === 0 || semicolons < commas) return ',';
  const areDecimal = lines.every((line) =>
    line.split(';').every((field) => !field.includes(',') || /^\s*-?[\d.]+,\d+ ?%?\s*$/.test(field)),
  );
  if (semicolons === commas && !areDecimal)
    remarks.push(warning('doubtful-csv', m('read.ambiguousDelimiter'), m('read.ambiguousDelimiterHint')));
  return ';';
}

/** Git, Subversion and Mercurial write the first kind, and Perforce the second. A line of = alone may be a divider. */
const CONFLICT_MARKER = /^(?:(?:<{7}|>{7}|\|{7}) [^\s<>|][^\n<>]*$|>{4} ORIGINAL |={4} (?:THEIRS|YOURS) )/m;
const QUOTED = /(?<=^|[,;\t\n])"[^"]*(?:""[^"]*)*"(?=[,;\t\n]|$)/g;

function checkNoConflict(text: string): void {
  const marker = CONFLICT_MARKER.exec(text);
  if (!marker) return;
  const line = text.slice(0, marker.index).split('\n').length;
  // Inside a quoted value, a line that only starts like a marker is text, but a whole conflict is still one.
  if (!CONFLICT_MARKER.test(text.replaceAll(QUOTED, 'x')) && !/^={7}\n[^]*^>{7} /m.test(text)) return;
  throw new InputError('invalid-csv', m('read.conflictMarker', { line }), m('read.conflictMarkerHint'));
}

/** Two stray quotes make one valid value of all the rows between them. */
function findSwallowedRows(rows: readonly string[][], delimiter: string): Diagnostic[] {
  const kindOf = (field = ''): string => field.replaceAll(/\d+/g, '0').replaceAll(/[^0]+/g, 'a');
  const row = rows.findIndex((fields) => {
    const lines = fields.some((field) => field.includes('\n'))
      ? fields
          .join(delimiter)
          .split('\n')
          .map((line) => line.split(delimiter))
      : [];
    const kind = kindOf(fields[0]);
    return (
      lines.length > 1 &&
      lines.every((line) => line.length === rows[0]!.length && kindOf(line[0]) === kind) &&
      (kind.includes('0') || rows[0]!.length > 2)
    );
  });
  const hint = m('read.swallowedRowsHint');
  return row < 0 ? [] : [warning('doubtful-csv', m('read.swallowedRows', { row: row + 1 }), hint)];
}

const isSpaced = (fields: string[]): boolean =>
  fields.length > 1 && fields.slice(1).every((field) => field.startsWith(' '));

/** A file typed as `a, b, c` has the space in its delimiter. */
export const hasSpacedDelimiter = (text: string, delimiter: string): boolean =>
  delimiter !== '\t' && isSpaced(text.slice(0, text.search(/\n|$/)).split(delimiter));

function split(text: string, delimiter: string, limits: Limits): string[][] {
  const { parse } = load<typeof import('csv-parse/sync')>('csv-parse/sync');
  let fields = 0;
  for (const mark of [delimiter, '\n'])
    for (let at = text.indexOf(mark); at >= 0; at = text.indexOf(mark, at + 1)) fields++;
  if (fields > limits.cells) throw overLimit(limits, 'cells', m('read.fileHasManyCells'));
  const ltrim = hasSpacedDelimiter(text, delimiter);
  // A quote inside a plain value, as in 5" nail, is harmless. It is hidden from the parser, which refuses all other strays.
  const quotes = new RegExp(
    `((?<=(?:^|[\\n${unicodeEscape(delimiter)}])${ltrim ? '[ \\t]*' : ''})"[^"]*(?:""[^"]*)*"?)|"`,
    'g',
  );
  const masked = text.replaceAll(quotes, (_, quoted?: string) => quoted ?? '\0');
  try {
    const rows = parse(masked, { delimiter, record_delimiter: '\n', relax_column_count: true, ltrim });
    return masked === text ? rows : rows.map((row) => row.map((field) => field.replaceAll('\0', '"')));
  } catch (thrown) {
    const hint = m('read.invalidCsvHint');
    throw new InputError('invalid-csv', m('read.invalidCsv', { reason: messageOf(thrown) }), hint);
  }
}

function toGrid(rows: string[][], delimiter: string, remarks: Diagnostic[], limits: Limits): Grid {
  const decimalMarks = delimiter === ';' ? findDecimalMarks(rows) : undefined;
  const builder = new GridBuilder();
  const spellings: string[] = [];
  for (const [row, fields] of rows.entries()) {
    for (const [column, field] of fields.entries()) {
      if (field === '') continue;
      if (column >= MAX_COLUMNS) throw new InputError('invalid-csv', m('read.tooManyColumns', { line: row + 1 }));
      builder.add(row, column, typeField(field, decimalMarks?.[column] ?? '.'), spellings.push(field) - 1);
    }
  }
  if (builder.size > limits.cells) throw overLimit(limits, 'cells', m('read.fileHasManyCells'));
  return builder.finish({ formats: [], merges: [], spellings, decimalMarks, remarks });
}
