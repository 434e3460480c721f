import { MAX_COLUMNS } from '../model/address.js';
import { InputError, messageOf, systemCodeOf } from '../model/diagnostic.js';
import { digest } from '../model/digest.js';
import { type Grid, GridBuilder } from '../model/grid.js';
import { type Limits, overLimit } from '../model/limits.js';
import { load } from '../model/package.js';
import { findDecimalMarks, typeField } from './csv-values.js';
import { decode, markedEncoding } from './decode.js';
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
      const whole = decodeText(bytes, options.encoding);
      // Excel's own hint stands on a first line that is not a row.
      const [hint = '', hinted] = /^"?sep=(.)"?\r?\n/i.exec(whole) ?? [];
      const text = whole.slice(hint.length);
      const delimiter = hinted ?? (isTsv && text.includes('\t') ? '\t' : findDelimiter(text));
      return toGrid(split(text, delimiter, options.limits), delimiter, options.limits);
    },
  };
}

function decodeText(bytes: Buffer, stated: string | undefined): string {
  const marked = markedEncoding(bytes);
  // Text in a legacy code page is next to never valid UTF-8, so a file that is has been saved again as UTF-8.
  const text = decode(bytes, marked ?? 'utf-8') ?? (stated && !marked ? decode(bytes, stated) : undefined);
  if (text?.includes('\0')) {
    throw new InputError('invalid-csv', 'The file is not text: it holds zero bytes', 'Save it as "CSV UTF-8".');
  }
  // Old Windows tools end a text file with Ctrl-Z.
  if (text !== undefined) return text.endsWith('\u001a') ? text.slice(0, -1) : text;
  const lossy = bytes.toString('utf8');
  const line = lossy.slice(0, lossy.indexOf('\ufffd')).split('\n').length;
  throw new InputError(
    'unknown-encoding',
    `The file is not valid ${marked ?? stated ?? `UTF-8 (see line ${line})`}`,
    'Save it as "CSV UTF-8", or set the task\'s `encoding` option, such as "gbk", "shift_jis" or "windows-1252".',
  );
}

/** The delimiter that splits the most lines into the same number of fields; of equals, the one rarest inside values. */
function findDelimiter(text: string): string {
  const unquoted = text.slice(0, 100_000).replaceAll(/(?<=^|[,;\t\r\n] ?)"(?:[^"]|"")*"/g, 'x');
  const lines = unquoted.split(/[\r\n]+/, SAMPLED_LINES).filter((line) => line !== '' && !/^(#|\/\/) /.test(line));
  let best = { delimiter: ',', agreeing: 0 };
  for (const delimiter of DELIMITERS) {
    const tally = new Map<number, number>();
    for (const { length } of lines.map((line) => line.split(delimiter))) {
      if (length > 1) tally.set(length, (tally.get(length) ?? 0) + 1);
    }
    const agreeing = Math.max(0, ...tally.values());
    if (agreeing > best.agreeing) best = { delimiter, agreeing };
  }
  return best.delimiter;
}

const isSpaced = (fields: string[]): boolean =>
  fields.length > 1 && fields.slice(1).every((field) => field.startsWith(' '));

function split(text: string, delimiter: string, limits: Limits): string[][] {
  const { parse } = load<typeof import('csv-parse/sync')>('csv-parse/sync');
  let fields = 0;
  for (let at = text.indexOf(delimiter); at >= 0; at = text.indexOf(delimiter, at + 1)) fields++;
  if (fields > limits.cells) throw overLimit(limits, 'cells', 'The file has many cells');
  const attempt = (relaxed: boolean): string[][] =>
    parse(text.replaceAll(/\r{0,2}\n|\r/g, '\n'), {
      delimiter,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: relaxed,
      // A file typed as `a, b, c` has the space in its delimiter.
      ltrim: delimiter !== '\t' && isSpaced(text.slice(0, text.search(/[\r\n]|$/)).split(delimiter)),
    });
  try {
    try {
      return attempt(false);
    } catch (thrown) {
      // A quote inside a plain value, as in 5" nail, is harmless. One that is not closed would swallow rows.
      if (systemCodeOf(thrown) !== 'INVALID_OPENING_QUOTE') throw thrown;
      return attempt(true);
    }
  } catch (thrown) {
    const hint = 'A value that starts with " must end with one, and a " inside it is written twice.';
    throw new InputError('invalid-csv', `The file is not valid CSV: ${messageOf(thrown)}`, hint);
  }
}

function toGrid(rows: string[][], delimiter: string, limits: Limits): Grid {
  const decimalMarks = delimiter === ';' ? findDecimalMarks(rows) : undefined;
  const builder = new GridBuilder();
  const spellings: string[] = [];
  for (const [row, fields] of rows.entries()) {
    for (const [column, field] of fields.entries()) {
      if (field === '') continue;
      if (column >= MAX_COLUMNS) throw new InputError('invalid-csv', `Line ${row + 1} has more columns than a sheet`);
      builder.add(row, column, typeField(field, decimalMarks?.[column] ?? '.'), spellings.push(field) - 1);
    }
  }
  if (builder.size > limits.cells) throw overLimit(limits, 'cells', 'The file has many cells');
  return builder.finish({ formats: [], merges: [], spellings, decimalMarks });
}
