// Writes a worksheet: its cells, the heights of its rows and the widths of its columns.
import { cellName, MAX_COLUMNS } from '../../model/address.js';
import { m } from '../../words/message.js';
import type { Axis } from '../axis.js';
import { ARRAY, type Merged, PLAIN, placeAt, type Rows, type Side, SPILT, three, winnerOf } from '../model.js';
import type { SheetPlan } from '../plan.js';
import { rewrite, spell } from '../references.js';
import { childOf, childrenOf, create, type Element, escapeXml, insert, remove, xmlOf } from './dom.js';
import { areaName, type Context, ORDER, pageOf } from './moving.js';

type Attributes = Record<string, string>;
const isOn = (value: string | undefined): boolean => value === '1' || value === 'true';

/** The sizes and looks of rows or columns. Where both sides have changed one, ours stays. */
function mergeSizes(
  { books }: Context,
  axis: Axis,
  sizesOf: (side: Side) => (Attributes | undefined)[],
  styleName: string,
): { sizes: (Attributes | undefined)[]; isChanged: boolean } {
  const placed = three((side) => {
    const sizes: (Attributes | undefined)[] = [];
    sizesOf(side).forEach((size, at) => {
      const place = axis.place(side, at);
      if (place !== undefined) sizes[place] ??= size;
    });
    return sizes;
  });
  const saying = (side: Side, size: Attributes = {}): string =>
    [
      isOn(size.customHeight) && Number(size.ht),
      isOn(size.customWidth) && Math.round(Number(size.width)),
      isOn(size.hidden),
      Number(size.outlineLevel ?? 0),
      ...books[side].styles.at(Number(size[styleName])),
    ].join();
  let isChanged = false;
  const sizes = Array.from({ length: Math.max(placed.ours.length, placed.theirs.length) }, (_, at) => {
    const line = axis.lines[at];
    const isTheirs =
      line && line.ours === undefined
        ? true
        : winnerOf(three((side) => saying(side, placed[side][at]))) === 'theirs' &&
          (!line || line.theirs !== undefined);
    if (!isTheirs) return placed.ours[at];
    isChanged = true;
    const size = Object.fromEntries(Object.entries(placed.theirs[at] ?? {}).filter(([name]) => !name.includes(':')));
    if (size[styleName])
      size[styleName] = String(
        books.ours.styles.numberOf(books.theirs.styles.at(Number(size[styleName])), books.theirs.styles),
      );
    return size;
  });
  return { sizes, isChanged };
}

function widthsOf(frame: Element | undefined): Attributes[] {
  const widths: Attributes[] = [];
  for (const column of childrenOf(childOf(frame, 'cols'))) {
    const { min, max, ...width } = Object.fromEntries([...column.attributes].map(({ name, value }) => [name, value]));
    for (let at = Number(min) - 1; at < Math.min(Number(max), MAX_COLUMNS); at++) widths[at] = width;
  }
  return widths;
}

function writeWidths(frame: Element, widths: readonly (Attributes | undefined)[]): void {
  remove(childOf(frame, 'cols'));
  const all = create(frame, 'cols');
  for (let from = 0, to = 1; from < widths.length; from = to++) {
    while (to < widths.length && widths[to] === widths[from]) to++;
    if (Object.keys(widths[from] ?? {}).length > 0)
      all.appendChild(create(frame, 'col', { min: from + 1, max: to, ...widths[from] }));
  }
  if (all.firstChild) insert(frame, all, ORDER);
}

function cellXml({ books, conflicts }: Context, sheet: string, cell: Merged, row: number, column: number): string {
  const { formula, value, stored, style, from } = cell;
  const isOwnStyle = from === 'ours' && stored && books.ours.styles.at(stored.style).join() === style.join();
  const number = isOwnStyle ? stored.style : books.ours.styles.numberOf(style, books.theirs.styles);
  let { attributes = '', body = '' } = stored ?? {};
  const metadataOf = (side: Side): string | undefined => books[side].parts.bytes('xl/metadata.xml')?.toString();
  if (from === 'theirs' && / [cv]m=/.test(attributes) && metadataOf('ours') !== metadataOf('theirs'))
    conflicts.refuse(
      m('merge.cannotCarryOver', { part: m('merge.dynamicArrayOrPicture') }),
      placeAt(sheet, row, column),
    );
  // Their texts are written into the cells, so that our table of strings stays as it is.
  if (attributes.includes('t="s"')) {
    body = body.replace(from === 'ours' ? /<is>[^]*/ : /^<v>.*?<\/v>/, '');
    if (from === 'theirs') attributes = attributes.replace('t="s"', 't="inlineStr"');
  }
  if (from === 'theirs') body = body.replaceAll(/<phoneticPr[^>]*\/>/g, '<phoneticPr fontId="0"/>');
  if (formula !== undefined && value === undefined)
    [attributes, body] = [attributes.replaceAll(/ (t|vm)="\w+"/g, ''), ''];
  const [, area, text = formula] = formula?.startsWith(ARRAY) ? formula.split(ARRAY) : [];
  const inside =
    (text === undefined || text.startsWith(SPILT)
      ? ''
      : `<f${area ? ` t="array" ref="${area}"` : ''}>${escapeXml(text)}</f>`) + body;
  return `<c r="${cellName(row, column)}"${number > 0 ? ` s="${number}"` : ''}${attributes}${inside ? `>${inside}</c>` : '/>'}`;
}

/** Whether our sheet has just these cells in these places already. */
function isAsOurs(sheet: SheetPlan, rows: Rows<Merged>): boolean {
  const isStill = ({ lines, of }: Axis): boolean =>
    lines.length === of.ours.length && lines.every((line, at) => line.ours === at);
  if (!isStill(sheet.rows) || !isStill(sheet.columns)) return false;
  return rows.every((cells, row) =>
    cells!.every((cell, column) => {
      const own = sheet.pages.ours.rows[row]?.[column];
      const formula = own?.formula === undefined ? undefined : rewrite(own.formula, spell);
      return (
        cell?.value === own?.value &&
        cell?.kind === own?.kind &&
        cell?.formula === formula &&
        (cell?.style ?? PLAIN).join() === (own?.style ?? PLAIN).join()
      );
    }),
  );
}

/** The XML of a worksheet. Nothing, if `frame` still reads as `before` and no cell has changed. */
export function sheetXml(
  context: Context,
  sheet: SheetPlan,
  rows: Rows<Merged>,
  frame: Element,
  before: string,
): string | undefined {
  const heights = mergeSizes(context, sheet.rows, (side) => pageOf(context, sheet, side)?.heights ?? [], 's');
  const widths = mergeSizes(context, sheet.columns, (side) => widthsOf(pageOf(context, sheet, side)?.frame), 'style');
  if (!heights.isChanged && !widths.isChanged && xmlOf(frame) === before && isAsOurs(sheet, rows)) return undefined;
  writeWidths(frame, widths.sizes);
  const lines = Array.from({ length: Math.max(rows.length, heights.sizes.length) }, (_, row) => {
    const cells =
      rows[row]?.map((cell, column) => (cell ? cellXml(context, sheet.name, cell, row, column) : '')).join('') ?? '';
    const size = Object.entries(heights.sizes[row] ?? {})
      .map(([name, value]) => ` ${name}="${value}"`)
      .join('');
    return cells || size ? `<row r="${row + 1}"${size}>${cells}</row>` : '';
  }).join('');
  // Key paths start at the declared corner, so it must not move to the first filled cell, nor away from it.
  const declared = sheet.pages[sheet.line.ours === undefined ? 'theirs' : 'ours'].grid?.facts.declared;
  const firsts = rows.map((cells) => cells!.findIndex(Boolean));
  const top = Math.max(
    0,
    Math.min(
      declared?.top ?? 0,
      firsts.findIndex((first) => first >= 0),
    ),
  );
  const left = firsts.reduce((least, first) => (first < 0 ? least : Math.min(least, first)), declared?.left ?? 0);
  const [bottom, right] = [Math.max(top, rows.length - 1), Math.max(left, sheet.columns.lines.length - 1)];
  childOf(frame, 'dimension')?.setAttribute('ref', areaName({ top, left, bottom, right }));
  const data = `<sheetData>${lines}</sheetData>`;
  return xmlOf(frame).replace(/<(\w+:)?sheetData\/>/, (_, prefix = '') =>
    data.replaceAll(/<(\/?)/g, `<$1${prefix as string}`),
  );
}
