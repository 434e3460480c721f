import type { Json } from '../../model/json.js';
import type { LinkList, PageState, TableDetails, TableSummary } from '../page-data.js';
import { m } from '../../words/message.js';
import { badge, type Child, fetchJson, fill, h, hrefOf, type Route } from './dom.js';
import { local } from './language.js';
import { problemCard } from './overview.js';
import { plot, type Point } from './plot.js';
import { cellsOf, columnTitle, type Leaf, namesOf, type Order, type Row, Rows } from './rows.js';

/** Only a page of rows is ever in the document, which is what keeps 50,000 of them quick. */
const PAGE_SIZE = 100;
const MOST_USERS = 50;

/** One table. Its controls are made once, so that an update keeps the search, the plot and the focus. */
export class TableView {
  readonly element: HTMLElement;
  private readonly head = h('div');
  private readonly search = h('input', {
    type: 'search',
    placeholder: local(m('page.searchPlaceholder')),
    'aria-label': local(m('page.searchRecords')),
  });
  private readonly plotted = h('select', { 'aria-label': local(m('page.columnToPlot')) });
  private readonly target = h('select', { 'aria-label': local(m('page.target')) });
  private readonly previous = h('button', { type: 'button' }, local(m('page.previous')));
  private readonly next = h('button', { type: 'button' }, local(m('page.next')));
  private readonly position = h('span', { class: 'dim position', role: 'status' });
  private readonly picture = h('div');
  private readonly record = h('div');
  private readonly grid = h('div', {
    class: 'card scroll records',
    tabindex: 0,
    role: 'region',
    'aria-label': local(m('page.records')),
  });
  private rows?: Rows;
  private details: TableDetails = { columns: {}, links: [], before: [] };
  private before = new Map<string, number>();
  private linkAt = new Map<string, LinkList>();
  private selected?: Row;
  private route: Route = {};
  private page = 0;
  private order?: Order;
  private names = new Map<LinkList, Map<string, string>>();

  constructor(private summary: TableSummary) {
    const tools = h(
      'div',
      { class: 'tools' },
      this.search,
      this.plotted,
      this.target,
      this.position,
      this.previous,
      this.next,
    );
    this.element = h('div', {}, this.head, tools, this.picture, this.record, this.grid);
    this.search.addEventListener('input', () => this.turnTo(0));
    this.previous.addEventListener('click', () => this.turnTo(this.page - 1));
    this.next.addEventListener('click', () => this.turnTo(this.page + 1));
    this.plotted.addEventListener('change', () => this.turnTo(this.page));
    this.target.addEventListener('change', () => void this.load());
  }

  get name(): string {
    return this.summary.name;
  }

  async update(summary: TableSummary, { fresh, older }: PageState): Promise<void> {
    const { name, status, sources, paths, targets } = (this.summary = summary);
    fill(
      this.head,
      h('h2', { class: 'title' }, name, badge(status)),
      h(
        'p',
        { class: 'dim' },
        [sources.join(', '), paths.join(', ')].filter(Boolean).join(' → '),
        status !== 'unchanged' && ` · ${local(m('page.showingLastGood'))}`,
      ),
      [...fresh, ...older.flatMap(({ entries }) => entries)]
        .filter(({ first }) => first.table === name)
        .slice(0, 3)
        .map(problemCard),
    );
    setOptions(
      this.target,
      targets.map((target) => [target, local(m('page.forTarget', { target }))]),
    );
    await this.load();
  }

  /** Selects the record that a link leads to. */
  follow(route: Route): void {
    const isNew = JSON.stringify(route) !== JSON.stringify(this.route);
    const { column = '', value, path } = (this.route = route);
    this.selected =
      path === undefined
        ? this.rows?.all.find((row) => value !== undefined && namesOf(row, column).includes(value))
        : this.rows?.at(path);
    if (isNew && route.filter !== undefined) this.search.value = route.filter;
    if (!isNew || !this.selected) return this.turnTo(this.page);
    if (!this.rows!.search(this.search.value, this.order).includes(this.selected)) this.search.value = '';
    this.turnTo(Math.floor(this.rows!.search(this.search.value, this.order).indexOf(this.selected) / PAGE_SIZE));
    this.grid.querySelector('.selected')?.scrollIntoView({ block: 'nearest' });
  }

  private async load(): Promise<void> {
    const name = encodeURIComponent(this.name);
    const query = this.target.value && `?target=${encodeURIComponent(this.target.value)}`;
    const [data, details] = await Promise.all([
      fetchJson<Json>(`/tables/${name}${query}`),
      fetchJson<TableDetails>(`/page/details/${name}`),
    ]);
    this.rows = data === undefined ? undefined : new Rows(data, this.summary.isTable);
    this.details = details ?? { columns: {}, links: [], before: [] };
    this.before = new Map(this.details.before);
    this.names = new Map(this.details.links.map((list) => [list, new Map(list.names)]));
    this.linkAt = new Map(
      this.details.links.flatMap((list) =>
        list.from === this.name ? list.paths.map((path) => [path, list] as const) : [],
      ),
    );
    setOptions(this.plotted, [
      ['-', local(m('page.noPlot'))],
      ...(this.rows?.numeric ?? []).map((column): [string, string] => [
        column,
        local(m('page.plot', { column: columnTitle(column) })),
      ]),
    ]);
    this.follow(this.route);
  }

  private turnTo(page: number): void {
    const { rows, selected } = this;
    const found = rows?.search(this.search.value, this.order) ?? [];
    const last = Math.max(0, Math.ceil(found.length / PAGE_SIZE) - 1);
    this.page = Math.max(0, Math.min(page, last));
    const from = this.page * PAGE_SIZE;
    const shown = found.slice(from, from + PAGE_SIZE);
    this.position.textContent =
      last === 0
        ? local(m('report.rowCount', { count: found.length }))
        : local(m('page.range', { first: from + 1, last: from + shown.length, total: found.length }));
    this.previous.hidden = this.next.hidden = last === 0;

    const points = this.plotted.value === '-' ? [] : found.flatMap((row) => this.pointOf(row, this.plotted.value));
    fill(this.picture, points.length > 0 && plot(columnTitle(this.plotted.value), points));
    fill(this.record, selected && this.usersOf(selected));
    if (!rows) return fill(this.grid, h('p', { class: 'dim' }, local(m('page.noGoodData'))));
    const columns = rows.columns.filter((column) => column !== rows.keyColumn);
    const heads = [rows.keyColumn, ...columns].map((column, i) =>
      this.heading(column, i > 0 && column !== '' && rows.numeric.includes(column!)),
    );
    fill(
      this.grid,
      h(
        'table',
        {},
        h('thead', {}, h('tr', {}, heads)),
        h(
          'tbody',
          {},
          shown.map((row) => this.line(row, columns)),
        ),
      ),
    );
  }

  /** A click sorts up, then down, then as the sheet has it. */
  private heading(column: string | undefined, isNumeric: boolean): HTMLElement {
    const sign = this.order && this.order.column === column ? this.order.sign : undefined;
    const button = h('button', { type: 'button' }, column === undefined ? local(m('page.key')) : columnTitle(column));
    button.addEventListener('click', () => {
      this.order = sign === -1 ? undefined : { column, sign: sign === 1 ? -1 : 1 };
      this.turnTo(0);
    });
    return h(
      'th',
      { scope: 'col', class: isNumeric && 'number', 'aria-sort': sign && (sign === 1 ? 'ascending' : 'descending') },
      button,
    );
  }

  private pointOf(row: Row, column: string): Point[] {
    const now = cellsOf(row).get(column);
    return typeof now === 'number' ? [{ label: row.key, now, before: this.before.get(row.key + column) }] : [];
  }

  private line(row: Row, columns: readonly string[]): HTMLElement {
    const cells = cellsOf(row);
    return h(
      'tr',
      { class: row === this.selected && 'selected' },
      h(
        'th',
        { scope: 'row' },
        h(
          'a',
          { href: hrefOf({ table: this.name, path: row.key }) },
          this.rows?.keyColumn === undefined ? row.key : String(cells.get(this.rows.keyColumn)),
        ),
      ),
      columns.map((column) => {
        const [leaf, old] = [cells.get(column), this.before.get(row.key + column)];
        const classes = [typeof leaf === 'number' && column !== '' ? 'number' : '', old === undefined ? '' : 'changed'];
        return h(
          'td',
          {
            class: classes.join(' '),
            title:
              old === undefined
                ? typeof leaf === 'string' && leaf.length > 30 && leaf
                : local(m('page.was', { old: String(old) })),
          },
          this.valueOf(leaf, row.key + column),
        );
      }),
    );
  }

  private valueOf(leaf: Leaf | undefined, path: string): Child {
    if (leaf === undefined || leaf === null) return undefined;
    if (Array.isArray(leaf)) return leaf.map((item, i) => [i > 0 && ', ', this.valueOf(item, `${path}[${i}]`)]);
    const link = this.linkAt.get(path);
    return link
      ? [
          h('a', { href: hrefOf({ table: link.to, column: link.column, value: String(leaf) }) }, String(leaf)),
          h('span', { class: 'dim name' }, this.names.get(link)?.get(String(leaf))),
        ]
      : String(leaf);
  }

  private usersOf(row: Row): HTMLElement {
    const users = this.details.links.flatMap(({ from, to, column, values, paths }) => {
      const names = to === this.name ? namesOf(row, column) : [];
      return values.flatMap((value, i) => (names.includes(value) ? { table: from, path: paths[i]! } : []));
    });
    const links = users
      .slice(0, MOST_USERS)
      .map((user) => h('a', { href: hrefOf(user) }, `${user.table} › ${user.path}`));
    const rest = users.length - links.length;
    return h(
      'p',
      { class: 'card users' },
      h(
        'strong',
        {},
        local(users.length > 0 ? m('page.usedBy', { key: row.key }) : m('page.unused', { key: row.key })),
      ),
      links,
      rest > 0 && local(m('report.more', { count: rest })),
    );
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
