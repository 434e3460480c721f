import { describe, type Diagnostic, isError, placeName } from '../../model/diagnostic.js';
import type { Report } from '../../model/report.js';
import { Turns } from '../../model/turns.js';
import { type Entry, Triage } from '../../report/problems.js';
import type { Hits, PageState } from '../page-data.js';
import { m } from '../../words/message.js';
import { byId, currentRoute, fetchJson, fill, hrefOf } from './dom.js';
import { language, local } from './language.js';
import { overview } from './overview.js';
import { results } from './results.js';
import { Sidebar } from './sidebar.js';
import { notifyOfFailure, offerNotifications, showGone, showState } from './status.js';
import { TableView } from './table-view.js';

const RECONNECT_DELAY = 1000;
const TYPING_PAUSE = 200;

let state: PageState | undefined;
let tableView: TableView | undefined;
const sidebar = new Sidebar();
const drawing = new Turns();

async function draw(isNews: boolean): Promise<void> {
  if (isNews) {
    state = await fetchJson<PageState>('/page/state');
    if (state) showState(state);
  }
  if (!state) return;
  const route = currentRoute();
  const summary = state.tables.find(({ name }) => name === route.table);
  sidebar.show(state.tables, summary?.name);
  if (!summary) {
    tableView = undefined;
    const hits = route.find ? await fetchJson<Hits[]>(`/page/search?q=${encodeURIComponent(route.find)}`) : undefined;
    return fill(byId('view'), hits ? results(route.find!, hits) : overview(state));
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

/** The feed's reports are in English. The page's state has the same problem as data, which it can put in any language. */
function asData(failure: Diagnostic): Diagnostic {
  const isSame = ({ first }: Entry): boolean => first.code === failure.code && placeName(first) === placeName(failure);
  return state?.fresh.find(isSame)?.first ?? failure;
}

function connect(): void {
  const feed = new EventSource('/events');
  const triage = new Triage();
  let isFirst = true;
  feed.addEventListener('build', (event: MessageEvent<string>) => {
    const { fresh } = triage.take((JSON.parse(event.data) as Report).diagnostics);
    const failure = isFirst ? undefined : fresh.find(({ first }) => isError(first))?.first;
    isFirst = false;
    redraw(true);
    if (failure) void drawing.take(() => notifyOfFailure(describe(asData(failure), language)));
  });
  // EventSource gives up for good on some failures, so reconnecting is not left to it.
  feed.addEventListener('error', () => {
    feed.close();
    showGone();
    setTimeout(connect, RECONNECT_DELAY);
  });
}

window.addEventListener('hashchange', () => redraw(false));
const find = byId('find') as HTMLInputElement;
let typing: ReturnType<typeof setTimeout> | undefined;
find.placeholder = find.ariaLabel = local(m('page.searchAll'));
find.addEventListener('input', () => {
  clearTimeout(typing);
  typing = setTimeout(() => location.replace(find.value.trim() ? hrefOf({ find: find.value }) : '#'), TYPING_PAUSE);
});
byId('tables').ariaLabel = local(m('page.tables'));
offerNotifications();
connect();
