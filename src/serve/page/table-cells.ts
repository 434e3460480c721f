import type { RecordPlace } from '../../model/record-place.js';
import type { LinkList, TableDetails } from '../page-data.js';
import { m } from '../../words/message.js';
import { type Child, h, hrefOf } from './dom.js';
import { type GridContent, gridLink } from './grid.js';
import { local } from './language.js';
import { placeText } from './mentions.js';
import { recordHref } from './record-route.js';
import { columnTitle, type Leaf, leafAt, type Order, type Row, type Rows } from './rows.js';
import { lineOf } from './table-places.js';

/** A column's width is taken from this many rows, spread over the table. */
const SAMPLE_SIZE = 60;
const [NARROWEST, WIDEST, WIDEST_HEADING] = [64, 340, 220];
const CELL_PADDING = 28;
const SORT_MARK_WIDTH = 12;
const PLACE_WIDTH = 380;

/** Called with the column whose heading was pressed, or with nothing for the key's. */
type Sort = (column: string | undefined) => void;

let ruler: CanvasRenderingContext2D | undefined;

function widthOf(text: string, font: string): number {
  ruler ??= document.createElement('canvas').getContext('2d')!;
  ruler.font = `${font} system-ui, 'Segoe UI', sans-serif`;
  // Digits are drawn equally wide, which a canvas does not do.
  return Math.ceil(ruler.measureText(text.slice(0, 100).replaceAll(/\d/g, '0')).width);
}

/** Draws the headings and cells of one version of a table. */
export class TableCells {
  places = new Map<string, RecordPlace>();
  readonly before: Map<string, number>;
  private readonly linkAt = new Map<string, LinkList>();
  private readonly names: Map<LinkList, Map<string, string>>;
  /** The columns after the key's. */
  private readonly columns: string[];
  private readonly widths: number[];
  /** The width of the sheet's row numbers, which stand before the keys. */
  private readonly gutter: number;

  constructor(
    private readonly table: string,
    readonly rows: Rows,
    private readonly details: TableDetails,
    private readonly target: string,
  ) {
    this.before = new Map(details.before);
    this.names = new Map(details.links.map((list) => [list, new Map(list.names)]));
    for (const list of details.links)
      if (list.from === table) for (const path of list.paths) this.linkAt.set(path, list);
    this.columns = rows.columns.filter((column) => column !== rows.keyColumn);
    this.gutter = widthOf(`${Math.max(rows.all.length, 100)}`, '12px') + 16;
    this.widths = [...this.measure(), PLACE_WIDTH];
    this.widths[0]! += this.gutter;
  }

  content(found: readonly Row[], selected: Row | undefined, order: Order | undefined, sort: Sort): GridContent {
    const headings = [
      ...this.headings(order, sort),
      h('th', { scope: 'col', class: 'place' }, local(m('page.inWorkbook'))),
    ];
    headings[0]!.dataset.line = local(m('page.line'));
    return {
      headings,
      widths: this.widths,
      gutter: this.gutter,
      keys: found.map(({ key }) => key),
      drawRow: (index) => this.line(found[index]!, found[index] === selected),
    };
  }

  private line(row: Row, isSelected: boolean): HTMLElement {
    const [cells, place] = [this.cells(row), this.places.get(row.key)];
    const where = place ? placeText(place) : '';
    cells[0]!.dataset.line = lineOf(place);
    cells[0]!.title = [cells[0]!.textContent, where].join('\n').trim();
    return h('tr', { class: isSelected && 'selected' }, cells, h('td', { class: 'dim', title: where }, where));
  }

  private measure(): number[] {
    const { all } = this.rows;
    const step = Math.ceil(all.length / SAMPLE_SIZE);
    const sample = all.filter((_, i) => i % step === 0 || i === all.length - 1).map((row) => this.cells(row));
    return this.headings().map((heading, i) => {
      const title = widthOf(heading.querySelector('.label')!.textContent, '600 14px') + SORT_MARK_WIDTH;
      const type = widthOf(heading.querySelector('.type')?.textContent ?? '', '12px');
      const values = sample.map((cells) => widthOf(cells[i]!.textContent, i === 0 ? '600 14px' : '14px'));
      const widest = Math.max(title, Math.min(type, WIDEST_HEADING), ...values);
      return Math.min(Math.max(widest + CELL_PADDING, NARROWEST), WIDEST);
    });
  }

  private headings(order?: Order, sort?: Sort): HTMLElement[] {
    return [this.rows.keyColumn, ...this.columns].map((column, i) => {
      const info = column === undefined ? undefined : this.details.columns[column];
      const name = column === undefined ? local(m('page.key')) : columnTitle(column) || local(m('page.value'));
      const caption = info?.caption === name ? undefined : info?.caption;
      const type = info?.type && local(info.type);
      const button = h(
        'button',
        { type: 'button', tabindex: -1 },
        h('span', { class: 'label' }, caption ? [caption, ' ', h('span', { class: 'dim' }, name)] : name),
        type && h('span', { class: 'type dim' }, type),
      );
      button.addEventListener('click', () => sort?.(column));
      const sign = order?.column === column ? order?.sign : undefined;
      const attributes = {
        scope: 'col',
        class: i > 0 && column !== '' && this.rows.numeric.includes(column!) && 'number',
        title: [caption, name, type, info?.description].filter(Boolean).join('\n'),
        'aria-sort': sign && (sign === 1 ? 'ascending' : 'descending'),
      };
      return h('th', attributes, button);
    });
  }

  private cells(row: Row): HTMLElement[] {
    const { keyColumn } = this.rows;
    const key =
      keyColumn === undefined ? row.key : this.textOf(row, keyColumn, leafAt(row.value, keyColumn) ?? row.key);
    const caption = this.rows.isSettings ? this.rows.infoOf(row, '')?.caption : undefined;
    const link = gridLink(recordHref(this.table, row.key, this.target), key || '""');
    return [
      h('th', { scope: 'row' }, link, caption && [' ', h('span', { class: 'dim' }, caption)]),
      ...this.columns.map((column) => this.cell(row, column)),
    ];
  }

  private cell(row: Row, column: string): HTMLElement {
    const [leaf, old] = [leafAt(row.value, column), this.before.get(row.key + column)];
    const cell = h('td', {}, this.valueOf(row, column, leaf, row.key + column));
    const enumName = this.rows.enumNameOf(row, column, leaf);
    cell.classList.toggle('number', typeof leaf === 'number' && column !== '' && this.rows.numeric.includes(column));
    cell.classList.toggle('changed', old !== undefined);
    if (old !== undefined) cell.title = local(m('page.was', { old: this.textOf(row, column, old) }));
    else if (enumName) cell.title = `${enumName.name} = ${String(leaf)}`;
    else if (typeof leaf !== 'number') cell.title = cell.textContent;
    return cell;
  }

  private textOf(row: Row, column: string, leaf: Leaf): string {
    const enumName = this.rows.enumNameOf(row, column, leaf);
    return enumName?.label ?? enumName?.name ?? String(leaf);
  }

  private valueOf(row: Row, column: string, leaf: Leaf | undefined, path: string): Child {
    if (leaf === undefined || leaf === null) return undefined;
    if (Array.isArray(leaf))
      return leaf.map((item, i) => [i > 0 && ', ', this.valueOf(row, column, item, `${path}[${i}]`)]);
    const text = this.textOf(row, column, leaf);
    const link = this.linkAt.get(path);
    if (!link || text === '') return text;
    const name = this.names.get(link)?.get(String(leaf));
    return [
      gridLink(hrefOf({ table: link.to, column: link.column, value: String(leaf) }), text),
      name && [' ', h('span', { class: 'dim' }, name)],
    ];
  }
}
