import type { CellObject, ParsingOptions, WorkBook, WorkSheet } from 'xlsx';
import { parseArea, parseCell } from '../model/address.js';
import { messageOf } from '../model/diagnostic.js';
import { digest } from '../model/digest.js';
import { type Cell, CellFault, FORMULA, formulaResult, type Grid, GridBuilder, PICTURE } from '../model/grid.js';
import { ensure } from '../model/json.js';
import { type Limits, overLimit } from '../model/limits.js';
import { builtInFormat, GENERAL, type NumberFormat, parseFormat } from '../model/number-format.js';
import { load } from '../model/package.js';
import { m } from '../words/message.js';
import { damaged, type Workbook, WPS_PICTURE, WPS_PICTURE_SHEET } from './workbook.js';
import { passwordProtected } from './zip.js';

const sheetjs = (): typeof import('xlsx') => load('xlsx');

/** How many bytes of sheet XML our own reader gets through while SheetJS parses one. */
const RELATIVE_COST = 12;

/** SheetJS gives a format's code and not its id, and has no code for most built-in ones. This stands in for the code. */
const ID_MARK = '\0';
const BUILT_IN_IDS = 164;

function parse(bytes: Buffer, options: ParsingOptions): WorkBook {
  const codes = sheetjs().SSF as { get_table(): Record<string, string> };
  const fill = (content: object): void => {
    const table = codes.get_table();
    for (const id of Object.keys(table)) delete table[id];
    Object.assign(table, content);
  };
  const before = { ...codes.get_table() };
  let marked: object | undefined;
  // SheetJS prints remarks on formats that it does not know, and we must never print. Nothing else runs meanwhile.
  const { log, error, warn } = console;
  Object.assign(console, { log: Boolean, error: Boolean, warn: Boolean });
  try {
    return sheetjs().read(bytes, {
      type: 'buffer',
      ...options,
      // Its table of codes is global, and made anew for an .xlsb. It reads its options after that, and before any format.
      get cellNF() {
        if (marked !== codes.get_table()) fill(Array.from({ length: BUILT_IN_IDS }, (_, id) => ID_MARK + id));
        marked = codes.get_table();
        return true;
      },
      set cellNF(_wanted) {},
    });
  } catch (thrown) {
    throw /password|encrypt/i.test(messageOf(thrown)) ? passwordProtected() : damaged(messageOf(thrown));
  } finally {
    Object.assign(console, { log, error, warn });
    fill(before);
  }
}

const formatOf = (code: string): NumberFormat =>
  code.startsWith(ID_MARK) ? builtInFormat(Number(code.slice(1))) : parseFormat(code);

/** What starts a chart or a macro sheet in the two versions of .xls, and the folders of such sheets in an .xlsb. */
const SIGNS_OF_CHARTS = [
  ...['0908100000062000', '0908100000064000', '0908080000052000'].map((record) => Buffer.from(record, 'hex')),
  ...['chartsheets/', 'macrosheets/', 'dialogsheets/'].map((folder) => Buffer.from(folder)),
];

/** The sheets that hold cells. Only parsing them tells their kind, so that is done only if some may be charts. */
function worksheetNames(bytes: Buffer): string[] | undefined {
  if (!SIGNS_OF_CHARTS.some((sign) => bytes.includes(sign))) return parse(bytes, { bookSheets: true }).SheetNames;
  const { SheetNames: names, Sheets: sheets } = parse(bytes, { sheetRows: 1, cellText: false, cellHTML: false });
  return names.filter((name) => !/chart|macro|dialog/.test(sheets[name]?.['!type'] ?? ''));
}

/** Opens an .xls or .xlsb. */
export function openWithSheetJs(bytes: Buffer, limits: Limits): Workbook {
  let whole: WorkBook | undefined;
  return {
    isText: false,
    get sheets() {
      const names = worksheetNames(bytes);
      if (!names) throw damaged(m('read.noSheets'));
      const signature = digest(bytes);
      return names
        .filter((name) => name !== WPS_PICTURE_SHEET)
        .map((name) => ({ name, signature, weight: (bytes.length * RELATIVE_COST) / names.length }));
    },
    read(name) {
      whole ??= parse(bytes, { cellText: false, cellHTML: false, UTC: true });
      const sheet = whole.Sheets[name];
      if (!sheet) throw damaged(m('read.unreadableSheet', { sheet: name }));
      return toGrid(sheet, Boolean(whole.Workbook?.WBProps?.date1904), limits);
    },
  };
}

const ERRORS = new Map([
  [0x00, '#NULL!'],
  [0x07, '#DIV/0!'],
  [0x0f, '#VALUE!'],
  [0x17, '#REF!'],
  [0x1d, '#NAME?'],
  [0x24, '#NUM!'],
  [0x2a, '#N/A'],
]);

function toCell({ t: type, v: value, f: formula, w: text, z: format }: CellObject): Cell | undefined {
  if (typeof value === 'string' && WPS_PICTURE.test(value)) return new CellFault(PICTURE);
  if (type === 'e') return new CellFault(text ?? ERRORS.get(Number(value)) ?? '#N/A');
  if (value === undefined || type === 'z') return formula === undefined ? undefined : new CellFault();
  if (value instanceof Date || (typeof value === 'number' && !Number.isFinite(value))) return new CellFault('#NUM!');
  // This is how LibreOffice puts a truth value into an .xls.
  return format === '"TRUE";"TRUE";"FALSE"' && typeof value === 'number' ? value !== 0 : value;
}

function toGrid(sheet: WorkSheet, date1904: boolean, limits: Limits): Grid {
  const builder = new GridBuilder();
  const formats: NumberFormat[] = [GENERAL];
  const styles = new Map<string, number>();
  for (const [address, source] of Object.entries(sheet) as [string, CellObject][]) {
    const at = parseCell(address);
    const cell = at && toCell(source);
    if (!at || cell === undefined) continue;
    const code = source.z;
    const style = typeof code === 'string' ? ensure(styles, code, () => formats.push(formatOf(code)) - 1) : 0;
    if (source.f === undefined && source.F === undefined) builder.add(at.row, at.column, cell, style);
    else builder.add(at.row, at.column, formulaResult(cell), style | FORMULA);
  }
  if (builder.size > limits.cells) throw overLimit(limits, 'cells', m('read.sheetHasManyCells'));
  const merges = (sheet['!merges'] ?? []).map(({ s, e }) => ({ top: s.r, left: s.c, bottom: e.r, right: e.c }));
  return builder.finish({ formats, merges, date1904, declared: parseArea(sheet['!ref'] ?? '') });
}
