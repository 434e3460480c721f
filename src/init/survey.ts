import { resolve } from 'node:path';
import { openFile } from '../plan/books.js';
import { Folders } from '../files/folders.js';
import { Inputs } from '../plan/inputs.js';
import { selectSheets } from '../plan/sheets.js';
import { Sample } from '../layout/infer/sample.js';
import { Sheet } from '../layout/sheet.js';
import { type Diagnostic, diagnosticOf } from '../model/diagnostic.js';
import { shownPath } from '../model/paths.js';
import { PLAIN_RECIPE } from '../model/project.js';
import { compareText } from '../model/text.js';
import { displayNumber } from '../read/sheetjs.js';
import type { Workbook } from '../read/workbook.js';

export interface Book {
  file: string;
  workbook: Workbook;
  /** Those that have cells, and that are neither notes by their name nor joined into another. */
  sheets: Surveyed[];
  /** Blank sheets that a task cannot tell from others without reading them. */
  blanks: string[];
}

export interface Surveyed {
  book: Book;
  name: string;
  children: string[];
  /** It is the workbook's first. */
  isFirst: boolean;
  sample: Sample;
}

export interface Survey {
  books: Book[];
  /** Files that cannot be read. */
  faults: Diagnostic[];
}

/** Reads every sheet below a folder. */
export function survey(root: string, folder: string, encoding: string | undefined): Survey {
  const { files } = new Inputs(root, new Folders()).expand(folder);
  const found: Survey = { books: [], faults: [] };
  for (const path of files.toSorted(compareText)) {
    const file = shownPath(root, path).normalize('NFC');
    try {
      found.books.push(readBook(file, openFile(root, resolve(path), encoding).workbook));
    } catch (thrown) {
      const fault = diagnosticOf(thrown, { file });
      const hint = 'Save it as "CSV UTF-8", or run init with --encoding, such as gbk or shift_jis.';
      found.faults.push(fault.code === 'unknown-encoding' ? { ...fault, hint } : fault);
    }
  }
  return found;
}

function readBook(file: string, opened: Workbook): Book {
  const grids = new Map(opened.sheets.map(({ name }) => [name, undefined as ReturnType<Workbook['read']> | undefined]));
  // Each sheet is looked at several times, and read once.
  const read: Workbook['read'] = (name) => grids.get(name) ?? grids.set(name, opened.read(name)).get(name)!;
  const book: Book = { file, workbook: { ...opened, read }, sheets: [], blanks: [] };
  const { sheets } = book.workbook;
  const { chosen } = opened.isText
    ? { chosen: [{ sheet: sheets[0]!.name, children: [] }] }
    : selectSheets({ recipe: { layout: 'table' } }, sheets);
  for (const { sheet: name, children } of chosen) {
    const sheet = new Sheet({ file, sheet: name, grid: read(name).visible() }, PLAIN_RECIPE, [], displayNumber);
    const sample = new Sample(sheet.withoutTotals());
    if (sample.top.length === 0) book.blanks.push(name);
    else book.sheets.push({ book, name, children, isFirst: name === sheets[0]!.name, sample });
  }
  return book;
}
