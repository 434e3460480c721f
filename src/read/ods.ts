import type { CellObject } from 'xlsx';
import { cellName } from '../model/address.js';
import { type Limits, overLimit } from '../model/limits.js';
import { isoToSerial } from '../model/serial-date.js';
import { openWithSheetJs } from './sheetjs.js';
import type { Workbook } from './workbook.js';
import { Xml } from './xml.js';
import type { Zip, ZipEntry } from './zip.js';

type Amendments = Map<string, Partial<CellObject>>;

const LONGEST_TEXT = 32_767;
const ROW_GROUPS = new Set(['table-header-rows', 'table-row-group', 'table-rows']);

/**
 * Opens an .ods through SheetJS, after one pass of our own for what SheetJS gets wrong: it writes out repeated
 * cells without bound, drops spaces, misreads formulas' errors and truth values, and has dates pass the time zone.
 */
export function openOds(bytes: Buffer, zip: Zip, content: ZipEntry, limits: Limits): Workbook {
  const xml = new Xml(zip.unpack(content), content.name);
  const sheets = new Map<string, Amendments>();
  const addSheet = (): unknown => sheets.set(xml.attribute(':name') ?? '', surveyTable(xml, limits));
  xml.root();
  xml.each('body', () => xml.each('spreadsheet', () => xml.each('table', addSheet)));
  return openWithSheetJs(bytes, limits, (name, sheet) => {
    for (const [address, fix] of sheets.get(name) ?? []) {
      const cell = { ...(sheet[address] as CellObject | undefined), ...fix };
      sheet[address] = cell;
    }
  });
}

function surveyTable(xml: Xml, limits: Limits): Amendments {
  const amendments: Amendments = new Map();
  const repeats = (name: string): number => Math.max(1, Number(xml.attribute(name)) || 1);
  let row = 0;
  let cells = 0;
  const visit = (depth: number) => (name: string) => {
    if (ROW_GROUPS.has(name) && depth < 16) xml.children(visit(depth + 1));
    if (name !== 'table-row') return;
    const height = repeats(':number-rows-repeated');
    let column = 0;
    xml.children(() => {
      const width = repeats(':number-columns-repeated');
      if (xml.attribute(':value-type') ?? xml.attribute(':formula')) {
        if ((cells += width * height) > limits.cells) throw overLimit(limits, 'cells', 'The sheet has many cells');
        const fix = amendmentOf(xml, limits);
        for (let i = 0; fix && i < width * height; i++) {
          amendments.set(cellName(row + Math.floor(i / width), column + (i % width)), fix);
        }
      }
      column += width;
    });
    row += height;
  };
  xml.children(visit(0));
  return amendments;
}

function amendmentOf(xml: Xml, limits: Limits): Partial<CellObject> | undefined {
  const [type, date, stated, formula] = ['office:value-type', ':date-value', ':string-value', ':formula'].map((name) =>
    xml.attribute(name),
  );
  const isError = xml.attribute('calcext:value-type') === 'error';
  const serial = date === undefined ? undefined : isoToSerial(date, false);
  if (serial !== undefined) return { t: 'n', v: serial };
  if (type !== 'string' && formula === undefined) return undefined;

  const paragraphs: string[] = [];
  xml.each('p', () => paragraphs.push(readParagraph(xml, limits, 0)));
  const text = paragraphs.join('\n');
  if (isError) return { t: 'e', w: text };
  if (type === 'string') return { t: 's', v: stated ?? text };
  if (/^(TRUE|FALSE)$/.test(text)) return { t: 'b', v: text === 'TRUE' };
  return type === undefined && paragraphs.length > 0 ? { t: 's', v: text } : undefined;
}

function readParagraph(xml: Xml, limits: Limits, depth: number): string {
  if (depth > limits.nesting) throw overLimit(limits, 'nesting', 'A text has many levels of styles');
  const pieces: string[] = [];
  const visit = (name: string): void => {
    if (name === 's') pieces.push(' '.repeat(Math.min(Math.max(Number(xml.attribute(':c')) || 1, 1), LONGEST_TEXT)));
    else if (name === 'tab' || name === 'line-break') pieces.push(name === 'tab' ? '\t' : '\n');
    else if (name !== 'ruby-text') pieces.push(readParagraph(xml, limits, depth + 1));
  };
  xml.children(visit, undefined, pieces);
  return pieces.join('');
}
