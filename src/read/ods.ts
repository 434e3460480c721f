import { type Area, cellName, MAX_COLUMNS, MAX_ROWS } from '../model/address.js';
import { digest } from '../model/digest.js';
import { LESS } from '../model/ascii.js';
import { type Cell, CellFault, countWhile, FORMULA, formulaResult, type Grid, GridBuilder } from '../model/grid.js';
import { ensure } from '../model/json.js';
import { type Limits, overLimit } from '../model/limits.js';
import type { NumberFormat } from '../model/number-format.js';
import { durationToSerial, isoToSerial } from '../model/serial-date.js';
import { show } from '../model/text.js';
import { m } from '../words/message.js';
import { OdsStyles } from './ods-styles.js';
import { damaged, type Workbook } from './workbook.js';
import { Xml } from './xml.js';
import type { Zip, ZipEntry } from './zip.js';

const LONGEST_TEXT = 32_767;
const MOST_GROUP_LEVELS = 16;
const GROUPS = /^table-(header-(rows|columns)|(row|column)-group|rows|columns)$/;

interface Context {
  styles: OdsStyles;
  date1904: boolean;
  limits: Limits;
}

/** Opens an .ods. Each cell states its own type, and carries the text that it shows. */
export function openOds(zip: Zip, content: ZipEntry, limits: Limits): Workbook {
  const context: Context = { styles: new OdsStyles(), date1904: false, limits };
  const shared = zip.find('styles.xml');
  if (shared) {
    const common = new Xml(zip.unpack(shared), shared.name);
    common.root();
    common.each('styles', () => context.styles.add(common));
  }
  const xml = new Xml(zip.unpack(content), content.name);
  const starts = new Map<string, number>();
  const visit = (name: string): void => {
    if (name === 'calculation-settings')
      xml.each('null-date', () => (context.date1904 = xml.attribute(':date-value')?.startsWith('1904') === true));
    if (name !== 'table') return;
    const title = xml.attribute(':name') ?? `Sheet${starts.size + 1}`;
    if (starts.has(title)) throw damaged(m('read.duplicateSheet', { sheet: show(title) }));
    starts.set(title, xml.bytes.lastIndexOf(LESS, xml.at - 1));
  };
  xml.root();
  xml.children((name) => {
    if (name === 'automatic-styles') context.styles.add(xml);
    if (name === 'body') xml.each('spreadsheet', () => xml.children(visit));
  });
  if (starts.size === 0) throw damaged(m('read.noSheets'));
  const signature = digest(zip.signature(content), shared ? zip.signature(shared) : '');
  return {
    isText: false,
    sheets: [...starts.keys()].map((name) => ({ name, signature, weight: content.size / starts.size })),
    read(name) {
      xml.at = starts.get(name)!;
      xml.root();
      return new TableReader(xml, context).read();
    },
  };
}

class TableReader {
  private readonly builder = new GridBuilder();
  private readonly formats: NumberFormat[] = [];
  private readonly styleNumbers = new Map<string, number>();
  private readonly merges: Area[] = [];
  private readonly spills: Area[] = [];
  /** Runs of columns, each with the style of its cells. */
  private readonly columns: { end: number; style?: string }[] = [];
  private row = 0;

  constructor(
    private readonly xml: Xml,
    private readonly context: Context,
  ) {}

  read(): Grid {
    this.readGroup(0);
    return this.builder.finish(
      { formats: this.formats, merges: this.merges, date1904: this.context.date1904 },
      this.spills,
    );
  }

  private count(attribute: string): number {
    return Math.max(1, Math.floor(Number(this.xml.attribute(attribute))) || 1);
  }

  private readGroup(depth: number): void {
    const { xml, columns } = this;
    xml.children((name) => {
      if (name === 'table-row') this.readRow();
      else if (name === 'table-column')
        columns.push({
          end: (columns.at(-1)?.end ?? 0) + this.count(':number-columns-repeated'),
          style: xml.attribute(':default-cell-style-name'),
        });
      else if (GROUPS.test(name)) {
        if (depth > MOST_GROUP_LEVELS) throw xml.fault(m('read.groupsTooDeep'));
        this.readGroup(depth + 1);
      }
    });
  }

  private readRow(): void {
    const { xml, builder, columns, row } = this;
    const { limits } = this.context;
    const [height, rowStyle] = [this.count(':number-rows-repeated'), xml.attribute(':default-cell-style-name')];
    const filled: [column: number, cell: Cell, style: number][] = [];
    let left = 0;
    xml.children((name) => {
      if (name !== 'table-cell' && name !== 'covered-table-cell') return;
      const [width, across, down] = [
        this.count(':number-columns-repeated'),
        this.count(':number-columns-spanned'),
        this.count(':number-rows-spanned'),
      ];
      if (across * down > 1) this.merges.push({ top: row, left, bottom: row + down - 1, right: left + across - 1 });
      const [style, type, formula] = [xml.attribute(':style-name') ?? rowStyle, typeOf(xml), xml.attribute(':formula')];
      const isFormula = formula !== undefined;
      if (isFormula && xml.attribute(':number-matrix-rows-spanned') !== undefined) {
        const bottom = row + this.count(':number-matrix-rows-spanned') - 1;
        this.spills.push({ top: row, left, bottom, right: left + this.count(':number-matrix-columns-spanned') - 1 });
      }
      const { cell, text } = this.readCell(type, formula, left);
      if (cell !== undefined && builder.size + (filled.length + width) * height > limits.cells)
        throw overLimit(limits, 'cells', m('read.sheetHasManyCells'));
      if (cell !== undefined && (left + width > MAX_COLUMNS || row + height > MAX_ROWS))
        throw xml.fault(m('read.cellsPastEnd'));
      for (let column = left; cell !== undefined && column < left + width; column++) {
        const named = style ?? columns[countWhile(columns, ({ end }) => end <= column)]?.style;
        filled.push([
          column,
          cell,
          this.styleNumber(named, type, typeof cell === 'number' ? text : undefined) | (isFormula ? FORMULA : 0),
        ]);
      }
      left += width;
    });
    for (let i = 0; i < height && filled.length > 0; i++)
      for (const [column, cell, style] of filled) builder.add(row + i, column, cell, style);
    this.row += height;
  }

  private readCell(
    type: string | undefined,
    formula: string | undefined,
    column: number,
  ): { cell?: Cell; text?: string } {
    const { xml } = this;
    const isFormula = formula !== undefined;
    const stored = xml.attribute(
      type === undefined || /^(float|percentage|currency)$/.test(type) ? ':value' : `:${type}-value`,
    );
    const isError = xml.attribute('calcext:value-type') === 'error';
    const paragraphs: string[] = [];
    xml.each('p', () => paragraphs.push(readParagraph(xml, this.context.limits, 0)));
    const text = paragraphs.length > 0 ? paragraphs.join('\n') : undefined;
    if (isError) return { cell: new CellFault(text ?? '#N/A') };
    if (type === 'string') return { cell: isFormula ? formulaResult(stored ?? text ?? '') : (stored ?? text ?? '') };
    // This is how Google Sheets stores a truth value.
    if (isFormula && /^(\w+:)?=(TRUE|FALSE)(\(\))?$/i.test(formula)) return { cell: /TRUE/i.test(formula) };
    // This is how LibreOffice stores a truth value that came from Excel.
    if (isFormula && (text === 'TRUE' || text === 'FALSE')) return { cell: text === 'TRUE' };
    if (type === undefined || type === 'void') return { cell: text ?? (isFormula ? new CellFault() : undefined) };
    const cell = parseValue(type, stored ?? text ?? '0', this.context.date1904);
    if (cell === undefined)
      throw xml.fault(m('read.invalidOdsValue', { cell: cellName(this.row, column), value: show(stored), type }));
    return { cell, text };
  }

  /** A date or a time is one by its type, whatever its style. */
  private styleNumber(style: string | undefined, type: string | undefined, shown: string | undefined): number {
    return ensure(this.styleNumbers, `${style}\n${type}\n${shown}`, () => {
      const format = this.context.styles.formatOf(style);
      const time = type === 'date' || type === 'time' ? (format.time ?? type) : format.time;
      return this.formats.push({ ...format, time, milliseconds: format.time ? format.milliseconds : true, shown }) - 1;
    });
  }
}

const typeOf = (xml: Xml): string | undefined => xml.attribute('office:value-type') ?? xml.attribute(':value-type');

function parseValue(type: string, stored: string, date1904: boolean): Cell | undefined {
  if (type === 'boolean') return /^(true|false|-?[\d.]+)$/i.test(stored) ? !/^(false|0)$/i.test(stored) : undefined;
  if (type === 'date') return isoToSerial(stored, date1904);
  if (type !== 'time')
    return stored.trim() === '' ? undefined : Number.isFinite(Number(stored)) ? Number(stored) : new CellFault('#NUM!');
  return durationToSerial(stored);
}

function readParagraph(xml: Xml, limits: Limits, depth: number): string {
  if (depth > limits.nesting) throw overLimit(limits, 'nesting', m('read.stylesTooDeep'));
  const pieces: string[] = [];
  const visit = (name: string): void => {
    if (name === 's') pieces.push(' '.repeat(Math.min(Math.max(Number(xml.attribute(':c')) || 1, 1), LONGEST_TEXT)));
    else if (name === 'tab' || name === 'line-break') pieces.push(name === 'tab' ? '\t' : '\n');
    else if (name !== 'ruby-text') pieces.push(readParagraph(xml, limits, depth + 1));
  };
  xml.children(visit, undefined, pieces);
  return pieces.join('');
}
