import { isUrgent, type PageState } from '../page-data.js';
import { m, type Text } from '../../words/message.js';
import { byId } from './dom.js';
import { local } from './language.js';

const LOOKS = {
  good: { colour: '#1a7f4b', mark: 'M9 17l5 5 9-11' },
  warned: { colour: '#b07400', mark: 'M16 8v10M16 23v1' },
  bad: { colour: '#cf2e2e', mark: 'M10 10l12 12M22 10L10 22' },
  gone: { colour: '#6b7280', mark: 'M9 16h14' },
};
const NOTIFY_KEY = 'xlsx2json.notify';

function showStatus(kind: keyof typeof LOOKS, words: Text, subtitle: string): void {
  const headline = local(words);
  const { colour, mark } = LOOKS[kind];
  const icon = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><circle cx="16" cy="16" r="16" fill="${colour}"/><path d="${mark}" fill="none" stroke="#fff" stroke-width="4" stroke-linecap="round" stroke-linejoin="round"/></svg>`;
  byId('icon').setAttribute('href', `data:image/svg+xml,${encodeURIComponent(icon)}`);
  byId('top').className = kind;
  byId('status').textContent = headline;
  byId('subtitle').textContent = subtitle;
  document.title = `${headline} · xlsx2json`;
}

export function showState({ errors, warnings, notices, project, tables }: PageState): void {
  const isBehind = errors > 0 || tables.some(({ status }) => status !== 'unchanged');
  const parts = [
    m('page.tableCount', { count: tables.length }),
    isBehind ? m('page.gameKeepsData') : m('page.gameIsCurrent'),
    ...(notices.length > 0 ? [m('record.noticeCount', { count: notices.length })] : []),
  ];
  const subtitle = [project, ...parts.map((part) => local(part))].join(' · ');
  if (errors > 0) showStatus('bad', m('page.problemCount', { count: errors }), subtitle);
  else if (warnings > 0) showStatus('warned', m('report.warningCount', { count: warnings }), subtitle);
  else if (notices.some(isUrgent)) showStatus('warned', m('record.layoutChanged'), subtitle);
  else showStatus('good', m('page.allGood'), subtitle);
}

export function showGone(): void {
  showStatus('gone', m('page.disconnected'), local(m('page.notRunning')));
}

export function showUnknown(): void {
  showStatus('gone', m('page.stateUnknown'), local(m('page.stateUnknownWhy')));
}

const canNotify = (): boolean =>
  'Notification' in window && Notification.permission === 'granted' && localStorage.getItem(NOTIFY_KEY) === 'on';

export function offerNotifications(): void {
  const button = byId('notify');
  const refresh = (): void => button.setAttribute('aria-pressed', String(canNotify()));
  const toggle = async (): Promise<void> => {
    const isOn = !canNotify() && (await Notification.requestPermission()) === 'granted';
    localStorage.setItem(NOTIFY_KEY, isOn ? 'on' : 'off');
    if (Notification.permission === 'denied') button.textContent = local(m('page.notificationsBlocked'));
    refresh();
  };
  button.textContent = local(m('page.notifyMe'));
  button.hidden = !('Notification' in window);
  button.addEventListener('click', () => void toggle());
  refresh();
}

export function notifyOfFailure(text: string): void {
  if (canNotify())
    new Notification(local(m('page.saveFailed')), { body: text }).addEventListener('click', () => window.focus());
}
