import { isUtf8 } from 'node:buffer';
import { resolve } from 'node:path';
import { openFile } from '../plan/books.js';
import { findCopies, isSure } from '../plan/copies.js';
import { Folders } from '../files/folders.js';
import { Inputs } from '../plan/inputs.js';
import { selectSheets } from '../plan/sheets.js';
import { Sample } from '../layout/infer/sample.js';
import { Sheet } from '../layout/sheet.js';
import { type Diagnostic, diagnosticOf } from '../model/diagnostic.js';
import { shownPath } from '../model/paths.js';
import { PLAIN_RECIPE } from '../model/project.js';
import { compareText, show } from '../model/text.js';
import { decode, markedEncoding } from '../read/decode.js';
import { guessEncoding, sampleOf } from '../read/encodings.js';
import { isTextNamedXls } from '../read/open.js';
import type { Workbook } from '../read/workbook.js';
import { m, type Text } from '../words/message.js';
import { readIfThere } from '../write/atomic.js';

/** Receives a status line about what `init` is doing. */
export type OnProgress = (status: Text) => void;

export interface SurveyedBook {
  file: string;
  workbook: Workbook;
  /** Those that have cells, and that are neither notes by their name nor joined into another. */
  sheets: Surveyed[];
  /** Blank sheets that a task cannot tell from others without reading them. */
  blanks: string[];
}

export interface Surveyed {
  book: SurveyedBook;
  name: string;
  children: string[];
  /** It is the workbook's first. */
  isFirst: boolean;
  sample: Sample;
}

/** The number of a sheet's rows that have cells. */
export const lengthOf = ({ sample }: Surveyed): number => sample.sheet.grid.rows.length;

export interface Survey {
  books: SurveyedBook[];
  /** Files that cannot be read. */
  faults: Diagnostic[];
  /** Of the text files that are not UTF-8, and what to say if that is a guess. */
  encoding?: string;
  guess?: Text;
}

/** Fewer bytes outside ASCII than this do not tell one code page from another. */
const FEWEST_BYTES = 12;

/** The encoding of the text files that are not UTF-8, and those of them that are clearly in another. */
function guessEncodings(paths: readonly string[]): { encoding?: string; others: Map<string, string> } {
  const files = paths.flatMap((path) => {
    const bytes = /\.([ct]sv|xls)$/i.test(path) ? readIfThere(path) : undefined;
    const isText = bytes && (/sv$/i.test(path) || isTextNamedXls(bytes, path));
    return isText && !isUtf8(bytes) && !markedEncoding(bytes) ? { path, bytes, own: guessEncoding(bytes) } : [];
  });
  const weightOf = ({ bytes }: (typeof files)[number]): number => bytes.reduce((sum, byte) => sum + (byte >> 7), 0);
  const encoding = files.toSorted((a, b) => weightOf(b) - weightOf(a))[0]?.own;
  const others = files.filter((file) => file.own !== encoding && weightOf(file) > FEWEST_BYTES);
  return { encoding, others: new Map(others.map(({ path, own }) => [path, own])) };
}

/** Reads every sheet below a folder. */
export function survey(root: string, folder: string, stated: string | undefined, onProgress?: OnProgress): Survey {
  const { files } = new Inputs(root, new Folders()).expand(folder);
  const { encoding, others } = stated === undefined ? guessEncodings(files) : { encoding: stated, others: undefined };
  const found: Survey = { books: [], faults: [], encoding };
  for (const [done, path] of files.toSorted(compareText).entries()) {
    onProgress?.(m('init.reading', { count: files.length, done }));
    const file = shownPath(root, path).normalize('NFC');
    try {
      const { bytes, workbook } = openFile(root, resolve(path), others?.has(path) ? undefined : encoding);
      found.books.push(readBook(file, workbook));
      if (stated === undefined && encoding && workbook.isText && !isUtf8(bytes) && !markedEncoding(bytes))
        found.guess ??= m('init.encodingGuessed', {
          file,
          encoding,
          sample: show(sampleOf(decode(bytes, encoding) ?? '')),
        });
    } catch (thrown) {
      found.faults.push(diagnosticOf(thrown, { file }));
    }
  }
  const copies = findCopies(new Map(found.books.map(({ file, workbook }) => [file, workbook])));
  const skipped = new Set([...copies].flatMap(([file, { kind }]) => (isSure(kind) ? file : [])));
  return { ...found, books: found.books.filter(({ file }) => !skipped.has(file)) };
}

function readBook(file: string, opened: Workbook): SurveyedBook {
  const grids = new Map(opened.sheets.map(({ name }) => [name, undefined as ReturnType<Workbook['read']> | undefined]));
  // Each sheet is looked at several times, and read once.
  const read: Workbook['read'] = (name) => grids.get(name) ?? grids.set(name, opened.read(name)).get(name)!;
  const book: SurveyedBook = { file, workbook: { ...opened, read }, sheets: [], blanks: [] };
  const { sheets } = book.workbook;
  const { chosen } = opened.isText
    ? { chosen: [{ sheet: sheets[0]!.name, children: [] }] }
    : selectSheets({ recipe: { layout: 'table' } }, sheets);
  for (const { sheet: name, children } of chosen) {
    const sheet = new Sheet({ file, sheet: name, grid: read(name).visible() }, PLAIN_RECIPE, []);
    const sample = new Sample(sheet.withoutTotals());
    if (sample.top.length === 0) book.blanks.push(name);
    else book.sheets.push({ book, name, children, isFirst: name === sheets[0]!.name, sample });
  }
  return book;
}
