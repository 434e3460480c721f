import type { Json } from '../../model/json.js';
import type { PageState, SheetPlaces, TableDetails, TableSummary } from '../page-data.js';
import { m } from '../../words/message.js';
import { badge, fetchJson, fill, h, type Route } from './dom.js';
import { Grid } from './grid.js';
import { local } from './language.js';
import { problemCard } from './overview.js';
import { plot, type Point } from './plot.js';
import { columnTitle, leafAt, namesOf, type Order, type Row, Rows } from './rows.js';
import { TableCells } from './table-cells.js';
import { placesByKey } from './table-places.js';

const MOST_PROBLEMS = 3;
const NO_PLOT = '-';

/** One table. Its controls are made once, so that a save keeps the search, the order, the scroll position and the focus. */
export class TableView {
  readonly element: HTMLElement;
  private readonly head = h('div', { class: 'table-head' });
  private readonly problems = h('div', { class: 'table-problems' });
  private readonly search = h('input', {
    type: 'search',
    placeholder: local(m('page.searchPlaceholder')),
    'aria-label': local(m('page.searchRecords')),
  });
  private readonly plotted = h('select', { 'aria-label': local(m('page.columnToPlot')) });
  private readonly target = h('select', { 'aria-label': local(m('page.target')) });
  private readonly position = h('span', { class: 'dim position', role: 'status' });
  private readonly picture = h('div');
  private readonly note = h('p', { class: 'dim table-note' });
  private readonly grid = new Grid(local(m('page.records')));
  private cells?: TableCells;
  private found: readonly Row[] = [];
  private selected?: Row;
  private route: Route = {};
  private order?: Order;
  private loads = 0;

  constructor(private summary: TableSummary) {
    const tools = h('div', { class: 'tools' }, this.search, this.plotted, this.target, this.position);
    const parts = [this.head, this.problems, tools, this.picture, this.grid.element, this.note];
    this.element = h('div', { class: 'table-view' }, parts);
    this.search.addEventListener('input', () => this.drawFromTop());
    this.search.addEventListener('keydown', ({ key, isComposing }) => {
      if (key !== 'Enter' || isComposing || this.found.length === 0) return;
      this.grid.centre(0);
      this.grid.focus();
    });
    this.plotted.addEventListener('change', () => this.drawPlot());
    this.target.addEventListener('change', () => void this.load());
    // The plot is drawn at the width that it has, so that its labels keep their size.
    new ResizeObserver(() => requestAnimationFrame(() => this.drawPlot())).observe(tools);
  }

  get name(): string {
    return this.summary.name;
  }

  /** Puts the table in the page, scrolled as it was when it was last there. */
  showIn(parent: HTMLElement): void {
    fill(parent, this.element);
    this.grid.restoreScroll();
  }

  focus(): void {
    this.grid.focus();
  }

  async update(summary: TableSummary, { fresh, older }: PageState): Promise<void> {
    const { name, status, sources, paths, targets } = (this.summary = summary);
    const files = [sources.join(', '), paths.join(', ')].filter(Boolean).join(' → ');
    fill(
      this.head,
      h('h2', { class: 'title' }, name, badge(status)),
      status !== 'unchanged' && h('strong', {}, local(m('page.showingLastGood'))),
      h('p', { class: 'dim', title: files }, files),
    );
    fill(
      this.problems,
      [...fresh, ...older.flatMap(({ entries }) => entries)]
        .filter(({ first }) => first.table === name)
        .slice(0, MOST_PROBLEMS)
        .map((problem) => problemCard(problem)),
    );
    setOptions(
      this.target,
      targets.map((target) => [target, local(m('page.forTarget', { target }))]),
    );
    await this.load();
  }

  /** Selects the record that a link leads to. */
  follow(route: Route): void {
    if (JSON.stringify(route) === JSON.stringify(this.route)) return;
    this.route = route;
    this.select();
    if (route.filter !== undefined) this.search.value = route.filter;
    const { selected } = this;
    if (selected && !this.cells!.rows.search(this.search.value).includes(selected)) this.search.value = '';
    this.draw();
    if (selected) this.grid.centre(this.found.indexOf(selected));
  }

  private select(): void {
    const { column = '', value, path } = this.route;
    const rows = this.cells?.rows;
    if (path !== undefined) this.selected = rows?.at(path);
    else if (value === undefined) this.selected = undefined;
    else this.selected = rows?.all.find((row) => namesOf(row, column).includes(value));
  }

  private async load(): Promise<void> {
    const turn = ++this.loads;
    const name = encodeURIComponent(this.name);
    const query = this.target.value && `?target=${encodeURIComponent(this.target.value)}`;
    const [data, details] = await Promise.all([
      fetchJson<Json>(`/tables/${name}${query}`),
      fetchJson<TableDetails>(`/page/details/${name}${query}`),
    ]);
    if (turn !== this.loads) return;
    this.cells =
      data === undefined || !details
        ? undefined
        : new TableCells(this.name, new Rows(data, this.summary.isTable, details.columns), details, this.target.value);
    setOptions(this.plotted, [
      [NO_PLOT, local(m('page.noPlot'))],
      ...(this.cells?.rows.numeric ?? []).map((column): [string, string] => [
        column,
        local(m('page.plot', { column: this.titleOf(column) })),
      ]),
    ]);
    this.select();
    this.draw();
    if (this.cells) this.loadPlaces(this.cells, `/page/places/${name}${query}`).catch(reportError);
  }

  /** The server reads the workbook again to find the places, so the table does not wait for them. */
  private async loadPlaces(cells: TableCells, url: string): Promise<void> {
    cells.places = placesByKey((await fetchJson<SheetPlaces[]>(url)) ?? []);
    if (cells === this.cells) this.grid.refresh();
  }

  private titleOf(column: string): string {
    const names = [this.cells?.rows.info[column]?.caption, columnTitle(column) || local(m('page.value'))];
    return [...new Set(names)].filter(Boolean).join(' ');
  }

  /** A click sorts up, then down, then as the sheet has it. */
  private sortBy(column: string | undefined): void {
    const sign = this.order?.column === column ? this.order?.sign : undefined;
    this.order = sign === -1 ? undefined : { column, sign: sign === 1 ? -1 : 1 };
    this.drawFromTop();
  }

  private drawFromTop(): void {
    this.grid.rewind();
    this.draw();
  }

  private draw(): void {
    const { cells } = this;
    this.found = cells?.rows.search(this.search.value, this.order) ?? [];
    const [count, total] = [this.found.length, cells?.rows.all.length ?? 0];
    this.position.textContent = local(
      count === total ? m('report.rowCount', { count }) : m('page.matching', { count, total }),
    );
    this.note.textContent = this.noteText();
    this.grid.element.hidden = !cells;
    this.drawPlot();
    if (cells) this.grid.show(cells.content(this.found, this.selected, this.order, (column) => this.sortBy(column)));
  }

  private noteText(): string {
    if (!this.cells) return local(m('page.noGoodData'));
    const { all, hiddenColumns } = this.cells.rows;
    if (this.found.length === 0 && all.length > 0) return local(m('page.nothingFound'));
    return hiddenColumns > 0 ? local(m('page.hiddenColumns', { count: hiddenColumns })) : '';
  }

  private drawPlot(): void {
    const column = this.plotted.value;
    const pointOf = (row: Row): Point[] => {
      const now = leafAt(row.value, column);
      return typeof now === 'number' ? [{ label: row.key, now, before: this.cells?.before.get(row.key + column) }] : [];
    };
    const points = column === NO_PLOT ? [] : this.found.flatMap(pointOf);
    fill(this.picture, points.length > 0 && plot(this.titleOf(column), points, this.element.clientWidth));
  }
}

function setOptions(select: HTMLSelectElement, options: readonly [value: string, label: string][]): void {
  const chosen = select.options.length > 0 ? select.value : undefined;
  fill(
    select,
    options.map(([value, label]) => h('option', { value, selected: value === chosen && '' }, label)),
  );
  select.hidden = options.length < 2;
}
