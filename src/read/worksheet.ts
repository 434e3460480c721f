import { type Area, cellName, MAX_COLUMNS, MAX_ROWS, parseArea, parseCell } from '../model/address.js';
import { type Cell, CellFault, FORMULA, formulaResult, type Grid, GridBuilder, PICTURE } from '../model/grid.js';
import { type Limits, overLimit } from '../model/limits.js';
import type { NumberFormat } from '../model/number-format.js';
import { durationToSerial, isoToSerial } from '../model/serial-date.js';
import { show } from '../model/text.js';
import { m } from '../words/message.js';
import { readPlainCells, type RowCursor } from './plain-cells.js';
import { opensWith, readRichText, type SharedStrings, unescapeText } from './strings.js';
import { WPS_PICTURE } from './workbook.js';
import type { Xml } from './xml.js';

/** What the cells of a sheet depend on besides the sheet. */
interface SheetContext {
  strings: SharedStrings;
  formats: readonly NumberFormat[];
  date1904: boolean;
  limits: Limits;
  totals: Area[];
  /** The rows after this many may be skipped. */
  topRows?: number;
  hasPictures(): boolean;
  /** Keeps WPS's pictures and errors that are stored as text as that text, like `xlsx-json`. */
  keepsFormulaText?: boolean;
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** No cell with a value takes fewer bytes in practice, which bounds the room set aside for a declared range. */
const BYTES_PER_CELL = 24;
const MOST_SET_ASIDE = 2_000_000;
const USUAL_WIDTH = 50;

export function readWorksheet(xml: Xml, context: SheetContext): Grid {
  const formats = [...context.formats];
  const merges: Area[] = [];
  const spills: Area[] = [];
  let declared: Area | undefined;
  let builder: GridBuilder | undefined;
  if (xml.root() !== 'worksheet') throw xml.fault(m('read.notWorksheet'));
  xml.children((name) => {
    if (name === 'dimension') declared = parseArea(xml.attribute('ref') ?? '');
    else if (name === 'mergeCells') xml.each('mergeCell', () => merges.push(readMerge(xml)));
    else if (name === 'sheetData') {
      const area = declared ? (declared.bottom - declared.top + 1) * (declared.right - declared.left + 1) : Infinity;
      const most = context.topRows === undefined ? MOST_SET_ASIDE : context.topRows * USUAL_WIDTH;
      builder ??= new GridBuilder(Math.min(area, most, Math.floor(xml.bytes.length / BYTES_PER_CELL)));
      new RowReader(xml, context, builder, formats, spills).readAll();
    }
  });
  if (!builder) throw xml.fault(m('read.noSheetData'));
  const { date1904, totals, strings } = context;
  return builder.finish({ formats, merges, totals, declared, date1904, strings: strings.takeUse() }, spills);
}

function readMerge(xml: Xml): Area {
  const reference = xml.attribute('ref') ?? '';
  const area = parseArea(reference);
  if (!area) throw xml.fault(m('read.invalidMerge', { range: show(reference) }));
  return area;
}

/** Reads rows and cells in every form that the standard allows. */
class RowReader implements RowCursor {
  row = -1;
  column = -1;
  readonly strings: SharedStrings;
  /** The first of the styles that are added for ISO date cells whose own style is not a date's. */
  private addedDateStyles?: number;

  constructor(
    readonly xml: Xml,
    private readonly context: SheetContext,
    readonly builder: GridBuilder,
    private readonly formats: NumberFormat[],
    private readonly spills: Area[],
  ) {
    this.strings = context.strings;
  }

  readAll(): void {
    const { xml, context } = this;
    let count = 0;
    const shortcut = (): void => readPlainCells(this);
    const visitCell = (name: string): void => {
      if (name === 'c') this.readCell();
      else if (name !== 'extLst') throw xml.fault(m('read.unknownElementInRow', { row: this.row + 1, name }));
    };
    xml.children((name) => {
      if (name !== 'row') throw xml.fault(m('read.elementAmongRows', { name }));
      const number = xml.attribute('r');
      this.row = number === undefined ? this.row + 1 : Number(number) - 1;
      this.column = -1;
      if (!Number.isInteger(this.row) || this.row < 0 || this.row >= MAX_ROWS) {
        throw xml.fault(m('read.invalidRow', { row: number ?? this.row + 1 }));
      }
      xml.children(visitCell, shortcut);
      if (this.builder.size > context.limits.cells)
        throw overLimit(context.limits, 'cells', m('read.sheetHasManyCells'));
      if (++count === context.topRows && this.row === count - 1) this.skipOtherRows();
    });
  }

  /** Moves to the end of the rows, unless a comment, CDATA or an instruction could hide where that is. */
  private skipOtherRows(): void {
    const { xml } = this;
    const end = xml.bytes.lastIndexOf('</sheetData>');
    if (end > xml.at && !opensWith(xml, '!') && !opensWith(xml, '?')) xml.at = end;
  }

  private readCell(): void {
    const { xml } = this;
    const address = xml.attribute('r');
    const at = address === undefined ? { row: this.row, column: this.column + 1 } : parseCell(address);
    if (!at || at.column >= MAX_COLUMNS)
      throw xml.fault(address === undefined ? m('read.pastLastColumn') : m('read.invalidCell', { cell: address }));
    ({ row: this.row, column: this.column } = at);
    const type = xml.attribute('t')?.trim() ?? 'n';
    let style = Number(xml.attribute('s') ?? 0);
    let stored: string | undefined;
    let inline: string | undefined;
    const isRich = type === 'e' && xml.attribute('vm') !== undefined;
    let formula: string | undefined;
    xml.children((name) => {
      if (name === 'v') stored = xml.text();
      else if (name === 'is') inline = readRichText(xml);
      else if (name === 'f') {
        const spill = xml.attribute('t') === 'array' ? parseArea(xml.attribute('ref') ?? '') : undefined;
        if (spill) this.spills.push(spill);
        formula = type === 'e' || type === 'str' ? xml.text() : '';
      } else if (name !== 'extLst') throw xml.fault(m('read.unknownElementInCell', { cell: this.address(), name }));
    });
    const isFormula = formula !== undefined;
    const isPicture = isRich
      ? stored === '#VALUE!' && this.context.hasPictures()
      : WPS_PICTURE.test(formula ?? '') && !this.context.keepsFormulaText;
    const cell = isPicture
      ? new CellFault(PICTURE)
      : (inline ?? this.interpret(type, stored) ?? (isFormula ? new CellFault() : undefined));
    if (type === 'd' && stored && !this.formats[style]?.time) style = this.dateStyleFor(stored);
    if (cell === undefined) return;
    const result = isFormula && !this.context.keepsFormulaText ? formulaResult(cell) : cell;
    this.builder.add(this.row, this.column, result, isFormula ? style | FORMULA : style);
  }

  private interpret(type: string, stored: string | undefined): Cell | undefined {
    if (stored === undefined) return undefined;
    if (type === 'str' || type === 'inlineStr') return unescapeText(stored);
    const text = stored.trim();
    if (text === '') return undefined;
    const cell = this.parse(type, text);
    if (cell === undefined)
      throw this.xml.fault(m('read.invalidCellValue', { cell: this.address(), value: show(text), type: show(type) }));
    return cell;
  }

  private parse(type: string, text: string): Cell | undefined {
    switch (type) {
      case 'n':
        if (/^([+-]?INF(INITY)?|NAN)$/i.test(text)) return new CellFault('#NUM!');
        if (!DECIMAL.test(text)) return undefined;
        return Number.isFinite(Number(text)) ? Number(text) : new CellFault('#NUM!');
      case 's':
        return /^\+?\d+$/.test(text) ? this.strings.get(Number(text)) : undefined;
      case 'b':
        return /^(1|0|true|false)$/i.test(text) ? /^(1|true)$/i.test(text) : undefined;
      case 'e':
        return new CellFault(text);
      case 'd':
        return isoToSerial(text, this.context.date1904) ?? durationToSerial(text);
      default:
        return undefined;
    }
  }

  private dateStyleFor(iso: string): number {
    const { formats } = this;
    formats[0] ??= { code: 0 };
    this.addedDateStyles ??=
      formats.push(
        { code: 'yyyy-mm-dd', time: 'date', milliseconds: true },
        { code: 'hh:mm:ss', time: 'time', milliseconds: true },
        { code: '[h]:mm:ss', time: 'duration', milliseconds: true },
      ) - 3;
    if (iso.includes('P')) return this.addedDateStyles + 2;
    return this.addedDateStyles + Number(!/^\s*\d{4}-/.test(iso));
  }

  private address(): string {
    return cellName(this.row, this.column);
  }
}
