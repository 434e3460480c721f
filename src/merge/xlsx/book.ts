// An .xlsx as the merge needs it: values from the reader, and beside them the XML that has to be written back.
import { cellName, parseArea, parseCell } from '../../model/address.js';
import { InputError } from '../../model/diagnostic.js';
import { CellFault, type Grid, NONE } from '../../model/grid.js';
import { show } from '../../model/text.js';
import { unescapeText } from '../../read/strings.js';
import type { Workbook } from '../../read/workbook.js';
import { m } from '../../words/message.js';
import { ARRAY, type Cell, type Page, PLAIN, type Rows, SPILT } from '../model.js';
import { copied } from '../references.js';
import { attribute, childOf, childrenOf, type Element, linkOf, parseXml } from './dom.js';
import { type Relationship, Package } from './package.js';
import { sayingOfFont, Styles } from './styles.js';

export interface XlsxPage extends Page {
  /** Its entry in the workbook's list. */
  entry: Element;
  link: Relationship;
  /** The worksheet without its rows. A chart sheet has none. */
  frame?: Element;
  /** By row: its attributes but for its number. */
  heights: (Record<string, string> | undefined)[];
}

export interface XlsxBook {
  parts: Package;
  main: string;
  root: Element;
  styles: Styles;
  pages: XlsxPage[];
}

export const programOf = ({ parts }: XlsxBook): string | undefined =>
  /<Application>(\w*)/.exec(parts.text('docProps/app.xml') ?? '')?.[1];
export const isSameProgram = (a: XlsxBook, b: XlsxBook): boolean => programOf(a) === programOf(b);

/** Rows and cells are too many for a tree. The reader has already found them well-formed. */
const element = (name: string, flags = ''): RegExp =>
  new RegExp(
    String.raw`<(?:\w+:)?${name}((?:\s+[\w:.-]+\s*=\s*(?:"[^"]*"|'[^']*'))*)\s*(?:/>|>([^]*?)</(?:\w+:)?${name}\s*>)`,
    flags,
  );
const [DATA, ROW, CELL, FORMULA, VALUE, INLINE, STRING] = [
  element('sheetData'),
  element('row', 'g'),
  element('c', 'g'),
  element('f'),
  element('v'),
  element('is'),
  element('si', 'g'),
];

const attributesIn = (text = ''): Record<string, string> =>
  Object.fromEntries(
    [...text.matchAll(/([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g)].map(([, name, a, b]) => [name!, a ?? b!]),
  );
const textOf = (xml: string): string =>
  /[&<]/.test(xml) ? parseXml(`<a>${xml}</a>`, m('merge.formulaXml')).textContent! : xml;
const unprefixed = (xml: string): string => xml.replaceAll(/<(\/?)\w+:/g, '<$1');

/** Where the font changes inside a text. Programs differ in how they cut it into runs, and in repeating the cell's own font. */
function runsOf(xml: string, styles: Styles, style: number): string | undefined {
  if (!/<r[\s>]/.test(xml)) return undefined;
  const own = styles.fontAt(style);
  let [said, last, at] = ['', own, 0];
  for (const run of childrenOf(parseXml(`<a>${xml}</a>`, m('merge.richTextXml')), 'r')) {
    const font = childOf(run, 'rPr') ? sayingOfFont(childOf(run, 'rPr')) : own;
    const { length } = unescapeText(childOf(run, 't')?.textContent ?? '').replaceAll(/\s/g, '');
    if (length === 0) continue;
    if (font !== last) said += `${at}${font}`;
    [last, at] = [font, at + length];
  }
  return said || undefined;
}

function readRows(
  xml: string,
  grid: Grid,
  strings: readonly string[],
  styles: Styles,
  sheet: string,
): Pick<XlsxPage, 'rows' | 'heights'> {
  const [rows, heights]: [Rows, XlsxPage['heights']] = [[], []];
  const shared = new Map<string | undefined, { text: string; row: number; column: number }>();
  const arrays: [string, string][] = [];
  let row = -1;
  for (const [, ofRow, cells = ''] of xml.matchAll(ROW)) {
    const { r: number, spans: _spans, ...height } = attributesIn(ofRow);
    row = number === undefined ? row + 1 : Number(number) - 1;
    heights[row] = height;
    let column = -1;
    for (const [, ofCell, inside = ''] of cells.matchAll(CELL)) {
      const { r: address, s = '0', t: type = 'n', cm, vm } = attributesIn(ofCell);
      column = address === undefined ? column + 1 : parseCell(address)!.column;
      const slot = grid.slotAt(row, column);
      const read = slot === NONE ? undefined : grid.cells[slot];
      const saved = VALUE.exec(inside)?.[2];
      const text = type === 's' ? strings[Number(saved)] : INLINE.exec(inside)?.[2];
      const cell: Cell = {
        value: read instanceof CellFault ? read.error : read,
        kind:
          type === 'e' ? `!${vm ?? ''}` : text === undefined ? undefined : runsOf(unprefixed(text), styles, Number(s)),
        style: styles.at(Number(s)),
        stored: {
          attributes: Object.entries({ t: type === 'n' ? undefined : type, cm, vm })
            .map(([name, value]) => (value ? ` ${name}="${value}"` : ''))
            .join(''),
          body:
            (saved === undefined ? '' : `<v>${saved}</v>`) + (text === undefined ? '' : `<is>${unprefixed(text)}</is>`),
          style: Number(s),
        },
      };
      const [found, ofFormula, written = ''] = FORMULA.exec(inside) ?? [];
      const { t: form, si, ref } = attributesIn(ofFormula);
      if (form === 'dataTable')
        throw new InputError('merge-conflict', m('merge.whatIfTable'), m('merge.mergeByHand'), {
          sheet,
          cell: cellName(row, column),
        });
      if (form === 'shared' && written !== '') shared.set(si, { text: textOf(written), row, column });
      const first = form === 'shared' ? shared.get(si) : undefined;
      if (found) cell.formula = first ? copied(first.text, row - first.row, column - first.column) : textOf(written);
      // LibreOffice saves a typed TRUE or FALSE as a formula, which is no change to the cell.
      if (form !== 'array' && typeof cell.value === 'boolean' && /^(TRUE|FALSE)\(\)$/.test(cell.formula ?? ''))
        delete cell.formula;
      if (form === 'array' && ref) {
        cell.formula = ARRAY + ref + ARRAY + cell.formula;
        arrays.push([ref, cellName(row, column)]);
      }
      (rows[row] ??= [])[column] = cell;
    }
  }
  for (const [ref, first] of arrays) {
    const { top, left, bottom, right } = parseArea(ref)!;
    for (let y = top; y <= Math.min(bottom, rows.length - 1); y++)
      for (let x = left; x <= right; x++) ((rows[y] ??= [])[x] ??= { style: PLAIN }).formula ??= SPILT + first;
  }
  return { rows, heights };
}

export function loadXlsx(bytes: Buffer, workbook: Workbook): XlsxBook {
  const parts = new Package(bytes);
  const main = parts.links('').find(({ kind }) => kind === 'officeDocument')?.target ?? 'xl/workbook.xml';
  const [root, links] = [parts.root(main), parts.links(main)];
  const partOf = (wanted: string): string => links.find(({ kind }) => kind === wanted)?.target ?? `xl/${wanted}.xml`;
  const styles = new Styles(parts.root(partOf('styles'), '<styleSheet/>'));
  const strings = [...(parts.text(partOf('sharedStrings')) ?? '').matchAll(STRING)].map(([, , text = '']) => text);
  const readable = new Set(workbook.sheets.map(({ name }) => name));
  const pages = childrenOf(childOf(root, 'sheets')).map((entry): XlsxPage => {
    const name = unescapeText(attribute(entry, 'name') ?? '');
    const link = links.find(({ id }) => id === linkOf(entry)?.value);
    if (!link)
      throw new InputError('merge-conflict', m('merge.unsupportedSheet', { name: show(name) }), m('merge.mergeByHand'));
    if (!readable.has(name)) return { name, entry, link, rows: [], heights: [] };
    const [grid, xml] = [workbook.read(name), parts.text(link.target)!];
    const { 0: whole, 2: data = '', index } = DATA.exec(xml)!;
    const frame = parseXml(
      `${xml.slice(0, index)}${/^<[\w:]+/.exec(whole)![0]}/>${xml.slice(index + whole.length)}`,
      link.target,
    );
    return { name, entry, link, grid, frame, ...readRows(data, grid, strings, styles, name) };
  });
  return { parts, main, root, styles, pages };
}
