import { ensure } from '../../model/json.js';
import type { TableSummary } from '../page-data.js';
import { m } from '../../words/message.js';
import { badge, byId, type Child, fill, h, hrefOf } from './dom.js';
import { local } from './language.js';

/** Puts level2 before level10. */
const NATURAL = new Intl.Collator(undefined, { numeric: true });

/** The list of tables: those in trouble first, and the others by folder. */
export class Sidebar {
  private readonly filter = h('input', {
    type: 'text',
    id: 'filter',
    placeholder: local(m('page.filterTables')),
    'aria-label': local(m('page.filterTables')),
  });
  private readonly list = h('div');
  private readonly closed = new Set<string>();
  private tables: readonly TableSummary[] = [];
  private current?: string;

  constructor() {
    fill(byId('tables'), this.filter, this.list);
    this.filter.addEventListener('input', () => this.show(this.tables, this.current));
  }

  show(tables: readonly TableSummary[], current: string | undefined): void {
    [this.tables, this.current] = [tables, current];
    const wanted = this.filter.value.trim().toLowerCase();
    const shown = tables
      .filter(({ name, folder }) => `${folder}/${name}`.toLowerCase().includes(wanted))
      .toSorted((a, b) => NATURAL.compare(a.name, b.name));
    const link = ({ name, status }: TableSummary): Child =>
      h(
        'a',
        { href: hrefOf({ table: name }), 'aria-current': name === current && 'page' },
        h('span', {}, name),
        status !== 'unchanged' && badge(status),
      );
    const troubled = ['failed', 'held'].flatMap((status) => shown.filter((table) => table.status === status));
    const folders = new Map<string, TableSummary[]>();
    for (const table of shown) if (table.status === 'unchanged') ensure(folders, table.folder, () => []).push(table);
    const folderOf = ([name, own]: [string, TableSummary[]]): Child => {
      if (name === '') return own.map(link);
      const summary = h('summary', {}, name, h('span', { class: 'dim' }, String(own.length)));
      summary.addEventListener('click', () => this.closed.delete(name) || this.closed.add(name));
      return h('details', { open: (wanted !== '' || !this.closed.has(name)) && '' }, summary, own.map(link));
    };
    fill(
      this.list,
      h('a', { href: '#', 'aria-current': current === undefined && 'page' }, h('span', {}, local(m('page.overview')))),
      troubled.length > 0 && [h('h2', {}, local(m('page.toFix'))), troubled.map(link)],
      folders.size > 0 && h('h2', {}, local(m('page.tables'))),
      [...folders].toSorted(([a], [b]) => NATURAL.compare(a, b)).map(folderOf),
    );
  }
}
