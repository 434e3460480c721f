import { describe, type Diagnostic, isError, placeName } from '../../model/diagnostic.js';
import type { Report } from '../../model/report.js';
import { Turns } from '../../model/turns.js';
import { type Entry, Triage } from '../../report/problems.js';
import type { Hits, PageState } from '../page-data.js';
import { byId, currentRoute, fetchJson, fill } from './dom.js';
import { language } from './language.js';
import { overview } from './overview.js';
import { recordRoute } from './record-route.js';
import { recordView } from './record-view.js';
import { results } from './results.js';
import { setUpShell } from './shell.js';
import { Sidebar } from './sidebar.js';
import { notifyOfFailure, offerNotifications, showGone, showState, showUnknown } from './status.js';
import { TableView } from './table-view.js';

const RECONNECT_DELAY = 1000;

let state: PageState | undefined;
/** The last table stays while another view is shown, so that Back finds it as it was left. */
let tableView: TableView | undefined;
const sidebar = new Sidebar();
const drawing = new Turns();

async function draw(isNews: boolean): Promise<void> {
  if (isNews) {
    state = await fetchJson<PageState>('/page/state');
    if (state) showState(state);
    else showUnknown();
  }
  if (!state) return;
  const record = recordRoute();
  if (record) {
    sidebar.show(state.tables, record.table);
    return fill(byId('view'), await recordView(record, state));
  }
  const route = currentRoute();
  const summary = state.tables.find(({ name }) => name === route.table);
  sidebar.show(state.tables, summary?.name);
  if (!summary) {
    const hits = route.find ? await fetchJson<Hits[]>(`/page/search?q=${encodeURIComponent(route.find)}`) : undefined;
    return fill(byId('view'), hits ? results(route.find!, hits) : overview(state));
  }
  if (tableView?.name !== summary.name) tableView = new TableView(summary);
  const isOpen = tableView.element.isConnected;
  if (!isOpen) tableView.showIn(byId('view'));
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

/** A new view starts at its top, and takes the focus if the link that led to it has gone. */
function arrive(): void {
  byId('view').scrollTop = 0;
  if (document.activeElement !== document.body && document.activeElement !== byId('view')) return;
  if (tableView?.element.isConnected) tableView.focus();
  else byId('view').focus();
}

window.addEventListener('hashchange', () => {
  redraw(false);
  void drawing.take(arrive);
});
setUpShell();
offerNotifications();
connect();
