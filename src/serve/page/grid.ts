import { type Child, fill, h } from './dom.js';

/** Every row has this height, in pixels, so that the scroll position tells which rows are in view. */
const ROW_HEIGHT = 30;
/** How many rows are drawn above and below those in view. */
const SPARE_ROWS = 10;
/** The position of the header, where those of rows count from 0. */
const HEADER = -1;

export interface GridContent {
  headings: HTMLElement[];
  /** The width of each column, in pixels. */
  widths: number[];
  /** How much of the first column shows its cells' `data-line`, in pixels. */
  gutter: number;
  /** One for each row. The active cell stays with its key when rows come and go. */
  keys: readonly string[];
  drawRow: (index: number) => HTMLElement;
}

const clamp = (value: number, low: number, high: number): number => Math.max(low, Math.min(value, high));

/**
 * A scrolling table that has only the rows in view in the document. It is one tab stop: the table itself keeps the
 * focus and points at its active cell, so drawing rows again never takes the keyboard's place away.
 */
export class Grid {
  readonly element: HTMLTableElement;
  private readonly header = h('tr', { 'aria-rowindex': 1 });
  private readonly body = h('tbody');
  private content?: GridContent;
  private readonly drawn = new Map<number, HTMLElement>();
  private active = { row: HEADER, column: 0 };
  private scrolled = { top: 0, left: 0 };

  constructor(label: string) {
    const attributes = { class: 'records', role: 'grid', tabindex: 0, 'aria-label': label, 'aria-readonly': 'true' };
    this.element = h('table', attributes, h('thead', {}, this.header), this.body);
    this.element.style.setProperty('--row-height', `${ROW_HEIGHT}px`);
    this.element.addEventListener('scroll', () => {
      this.scrolled = { top: this.element.scrollTop, left: this.element.scrollLeft };
      this.drawRows();
    });
    this.element.addEventListener('keydown', (event) => this.onKey(event));
    this.element.addEventListener('pointerdown', (event) => this.onPointer(event.target as Element));
    // A click on a link or a heading would otherwise leave the focus on an element that is soon replaced.
    this.element.addEventListener('focusin', () => this.focus());
    new ResizeObserver(() => this.drawRows()).observe(this.element);
  }

  show(content: GridContent): void {
    const { row, column } = this.active;
    const key = this.content?.keys[row];
    const moved = key === undefined ? -1 : content.keys.indexOf(key);
    this.active = {
      row: moved >= 0 ? moved : Math.min(row, content.keys.length - 1),
      column: clamp(column, 0, content.widths.length - 1),
    };
    this.content = content;
    // The fixed first column must leave room for the others in a narrow window.
    const tracks = content.widths.map((width, i) => (i === 0 ? `min(${width}px, 45vw)` : `${width}px`));
    this.element.style.setProperty('--columns', tracks.join(' '));
    this.element.style.setProperty('--gutter', `${content.gutter}px`);
    this.element.ariaRowCount = String(content.keys.length + 1);
    this.body.style.height = `${content.keys.length * ROW_HEIGHT}px`;
    fill(this.header, content.headings);
    this.refresh();
  }

  /** Draws the rows in view again. */
  refresh(): void {
    this.drawn.clear();
    fill(this.body);
    this.drawRows();
  }

  focus(): void {
    this.element.focus({ preventScroll: true });
  }

  /** A browser forgets the scroll position of an element that was taken out of the document. */
  restoreScroll(): void {
    this.element.scrollTo(this.scrolled);
    this.drawRows();
  }

  /** Goes back to the top, as after a new search or order. */
  rewind(): void {
    this.active.row = HEADER;
    this.element.scrollTop = 0;
  }

  /** Makes a row the active one, in the middle of the view. */
  centre(row: number): void {
    this.active = { row, column: 0 };
    this.element.scrollTo({ top: (row - Math.floor(this.rowsInView / 2)) * ROW_HEIGHT, left: 0 });
    this.drawRows();
  }

  private get bodyHeight(): number {
    return this.element.clientHeight - this.header.offsetHeight;
  }

  private get rowsInView(): number {
    return Math.max(1, Math.floor(this.bodyHeight / ROW_HEIGHT));
  }

  private get activeCell(): HTMLElement | undefined {
    const { row, column } = this.active;
    return (row === HEADER ? this.header : this.drawn.get(row))?.children[column] as HTMLElement | undefined;
  }

  private drawRows(): void {
    if (!this.content) return;
    const top = Math.floor(this.element.scrollTop / ROW_HEIGHT);
    const from = Math.max(0, top - SPARE_ROWS);
    const to = Math.min(this.content.keys.length, top + this.rowsInView + SPARE_ROWS);
    for (const [index, row] of this.drawn) {
      if (index >= from && index < to) continue;
      row.remove();
      this.drawn.delete(index);
    }
    for (let index = to - 1; index >= from; index--) {
      if (this.drawn.has(index)) continue;
      const row = this.content.drawRow(index);
      row.ariaRowIndex = String(index + 2);
      this.body.insertBefore(row, this.drawn.get(index + 1) ?? null);
      this.drawn.set(index, row);
    }
    this.body.style.paddingTop = `${from * ROW_HEIGHT}px`;
    this.markActive();
  }

  private markActive(): void {
    const [old, cell] = [this.element.querySelector('.active'), this.activeCell];
    old?.classList.remove('active');
    old?.removeAttribute('id');
    if (!cell) return this.element.removeAttribute('aria-activedescendant');
    cell.classList.add('active');
    // A screen reader announces the cell only when the id changes.
    cell.id = `cell-${this.active.row + 1}-${this.active.column}`;
    this.element.setAttribute('aria-activedescendant', cell.id);
  }

  private onPointer(target: Element): void {
    const cell = target.closest<HTMLTableCellElement>('td, th');
    if (!cell) return;
    this.active = { row: Number(cell.parentElement!.ariaRowIndex) - 2, column: cell.cellIndex };
    this.markActive();
  }

  private onKey(event: KeyboardEvent): void {
    if (!this.content || event.altKey) return;
    const { row, column } = this.active;
    const [lastRow, lastColumn] = [this.content.keys.length - 1, this.content.widths.length - 1];
    // As in Excel, Ctrl with an arrow goes to the edge.
    const isFar = event.ctrlKey || event.metaKey;
    const step = isFar ? Infinity : 1;
    const moves: Record<string, [row: number, column: number]> = {
      ArrowUp: [row - step, column],
      ArrowDown: [row + step, column],
      ArrowLeft: [row, column - step],
      ArrowRight: [row, column + step],
      PageUp: [row - this.rowsInView, column],
      PageDown: [row + this.rowsInView, column],
      Home: [isFar ? 0 : row, 0],
      End: [isFar ? lastRow : row, lastColumn],
    };
    const isPress = event.key === 'Enter' || event.key === ' ';
    const move = isPress ? ([row, column] as const) : moves[event.key];
    if (!move) return;
    event.preventDefault();
    this.active = { row: clamp(move[0], HEADER, lastRow), column: clamp(move[1], 0, lastColumn) };
    this.revealActive();
    if (!isPress) return;
    const cell = this.activeCell;
    (cell?.querySelector<HTMLElement>('a, button') ?? cell?.parentElement?.querySelector('a'))?.click();
  }

  private revealActive(): void {
    const { element, active } = this;
    const top = active.row * ROW_HEIGHT;
    if (active.row !== HEADER) element.scrollTop = clamp(element.scrollTop, top + ROW_HEIGHT - this.bodyHeight, top);
    const headings = [...this.header.children] as HTMLElement[];
    const { offsetLeft, offsetWidth } = headings[active.column]!;
    const leftmost = offsetLeft + offsetWidth - element.clientWidth;
    const rightmost = offsetLeft - headings[0]!.offsetWidth;
    element.scrollLeft = active.column === 0 ? 0 : Math.min(Math.max(element.scrollLeft, leftmost), rightmost);
    this.drawRows();
  }
}

/** A link within a grid, which the arrow keys reach in place of Tab. */
export const gridLink = (href: string, ...children: Child[]): HTMLElement => h('a', { href, tabindex: -1 }, children);
