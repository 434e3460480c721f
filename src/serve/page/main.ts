import { describe, isError } from '../../model/diagnostic.js';
import type { Report } from '../../model/report.js';
import { Turns } from '../../model/turns.js';
import type { PageState } from '../page-data.js';
import { badge, byId, currentRoute, fetchJson, fill, h, hrefOf } from './dom.js';
import { overview } from './overview.js';
import { notifyOfFailure, offerNotifications, showGone, showState } from './status.js';
import { TableView } from './table-view.js';

const RECONNECT_DELAY = 1000;

let state: PageState | undefined;
let tableView: TableView | undefined;
const drawing = new Turns();

async function draw(isNews: boolean): Promise<void> {
  if (isNews) {
    state = await fetchJson<PageState>('/page/state');
    if (state) showState(state);
  }
  if (!state) return;
  const route = currentRoute();
  const summary = state.tables.find(({ name }) => name === route.table);
  fill(
    byId('tables'),
    h('a', { href: '#', 'aria-current': !summary && 'page' }, h('span', {}, 'Overview')),
    h('h2', {}, 'Tables'),
    state.tables.map(({ name, status }) =>
      h(
        'a',
        { href: hrefOf({ table: name }), 'aria-current': name === summary?.name && 'page' },
        h('span', {}, name),
        badge(status),
      ),
    ),
  );
  if (!summary) {
    tableView = undefined;
    return fill(byId('view'), overview(state));
  }
  const isOpen = tableView?.name === summary.name;
  if (!tableView || !isOpen) fill(byId('view'), (tableView = new TableView(summary)).element);
  if (isNews || !isOpen) await tableView.update(summary, state);
  tableView.follow(route);
}

/** One at a time, so that an older answer is never drawn over a newer one. */
function redraw(isNews: boolean): void {
  drawing.take(() => draw(isNews)).catch(reportError);
}

function connect(): void {
  const feed = new EventSource('/events');
  let isFirst = true;
  feed.addEventListener('build', (event: MessageEvent<string>) => {
    const failure = isFirst ? undefined : (JSON.parse(event.data) as Report).diagnostics.find(isError);
    if (failure) notifyOfFailure(describe(failure));
    isFirst = false;
    redraw(true);
  });
  // EventSource gives up for good on some failures, so reconnecting is not left to it.
  feed.addEventListener('error', () => {
    feed.close();
    showGone();
    setTimeout(connect, RECONNECT_DELAY);
  });
}

window.addEventListener('hashchange', () => redraw(false));
offerNotifications();
connect();
