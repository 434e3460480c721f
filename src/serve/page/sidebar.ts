import { ensure } from '../../model/json.js';
import type { TableSummary } from '../page-data.js';
import { m } from '../../words/message.js';
import { badge, byId, type Child, fill, h, hrefOf } from './dom.js';
import { local } from './language.js';

/** Puts level2 before level10. */
const NATURAL = new Intl.Collator(undefined, { numeric: true });

/** The list of tables: those in trouble first, and the others by folder. It is one tab stop, with arrow keys. */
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
    this.filter.addEventListener('keydown', (event) => {
      if (event.isComposing || (event.key !== 'ArrowDown' && event.key !== 'Enter')) return;
      event.preventDefault();
      // The first link is the overview's, which no filter removes.
      const firstTable = this.items().filter((item) => item.matches('a'))[1];
      if (event.key === 'Enter') firstTable?.click();
      else firstTable?.focus();
    });
    this.list.addEventListener('keydown', (event) => this.onKey(event));
    this.list.addEventListener('focusin', ({ target }) => this.setTabStop(target as HTMLElement));
  }

  /** The links and folders that are not within a closed folder. */
  private items(): HTMLElement[] {
    return [...this.list.querySelectorAll<HTMLElement>('summary, a:not(details:not([open]) a)')];
  }

  private setTabStop(stop: HTMLElement | undefined): void {
    for (const item of this.list.querySelectorAll<HTMLElement>('summary, a')) item.tabIndex = item === stop ? 0 : -1;
  }

  private onKey(event: KeyboardEvent): void {
    if (event.altKey) return;
    const [items, item] = [this.items(), event.target as HTMLElement];
    const [at, folder] = [items.indexOf(item), item.closest('details')];
    const summary = folder?.querySelector('summary');
    const actions: Record<string, () => unknown> = {
      ArrowDown: () => items[at + 1]?.focus(),
      ArrowUp: () => (items[at - 1] ?? this.filter).focus(),
      Home: () => items[0]?.focus(),
      End: () => items.at(-1)?.focus(),
      ArrowLeft: () => (item === summary ? folder?.open && item.click() : summary?.focus()),
      ArrowRight: () => item === summary && !folder?.open && item.click(),
    };
    if (!actions[event.key]) return;
    event.preventDefault();
    actions[event.key]!();
  }

  show(tables: readonly TableSummary[], current: string | undefined): void {
    const hasMoved = current !== this.current;
    const focusedFolder = (document.activeElement as HTMLElement | null)?.dataset.folder;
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
      const summary = h('summary', { 'data-folder': name }, name, h('span', { class: 'dim' }, String(own.length)));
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
    const items = this.items();
    if (focusedFolder !== undefined)
      items.find((item) => item.dataset.folder === focusedFolder)?.focus({ preventScroll: true });
    const currentLink = items.find((item) => item.ariaCurrent);
    this.setTabStop(items.find((item) => item === document.activeElement) ?? currentLink ?? items[0]);
    if (hasMoved) currentLink?.scrollIntoView({ block: 'nearest' });
  }
}
