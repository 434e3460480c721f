import { count } from '../../model/text.js';
import type { PageState } from '../page-data.js';
import { t } from '../../words/phrase.js';
import { byId } from './dom.js';
import { local } from './language.js';

const LOOKS = {
  good: { colour: '#1a7f4b', mark: 'M9 17l5 5 9-11' },
  warned: { colour: '#b07400', mark: 'M16 8v10M16 23v1' },
  bad: { colour: '#cf2e2e', mark: 'M10 10l12 12M22 10L10 22' },
  gone: { colour: '#6b7280', mark: 'M9 16h14' },
};
const NOTIFY_KEY = 'xlsx2json.notify';

function showStatus(kind: keyof typeof LOOKS, words: string, subtitle: string): void {
  const headline = local(words);
  const { colour, mark } = LOOKS[kind];
  const icon = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><circle cx="16" cy="16" r="16" fill="${colour}"/><path d="${mark}" fill="none" stroke="#fff" stroke-width="4" stroke-linecap="round" stroke-linejoin="round"/></svg>`;
  byId('icon').setAttribute('href', `data:image/svg+xml,${encodeURIComponent(icon)}`);
  byId('top').className = kind;
  byId('status').textContent = headline;
  byId('subtitle').textContent = subtitle;
  document.title = `${headline} · xlsx2json`;
}

export function showState({ errors, warnings, project, tables }: PageState): void {
  const about = `${project} · ${local(count(tables.length, 'table'))}`;
  if (errors > 0)
    showStatus('bad', count(errors, 'problem'), `${about} · ${local(t('the game keeps its last good data'))}`);
  else
    showStatus(
      warnings > 0 ? 'warned' : 'good',
      warnings > 0 ? t('All good, {0}', count(warnings, 'warning')) : t('All good'),
      `${about} · ${local(t('the game has your latest save'))}`,
    );
}

export function showGone(): void {
  showStatus(
    'gone',
    'Disconnected',
    local(t('xlsx2json is not running, so saves are not converted. This page reconnects by itself.')),
  );
}

const canNotify = (): boolean =>
  'Notification' in window && Notification.permission === 'granted' && localStorage.getItem(NOTIFY_KEY) === 'on';

export function offerNotifications(): void {
  const button = byId('notify');
  const refresh = (): void => button.setAttribute('aria-pressed', String(canNotify()));
  const toggle = async (): Promise<void> => {
    const isOn = !canNotify() && (await Notification.requestPermission()) === 'granted';
    localStorage.setItem(NOTIFY_KEY, isOn ? 'on' : 'off');
    if (Notification.permission === 'denied') button.textContent = local(t('The browser blocks notifications'));
    refresh();
  };
  button.textContent = local(t('Notify me when a save fails'));
  button.hidden = !('Notification' in window);
  button.addEventListener('click', () => void toggle());
  refresh();
}

export function notifyOfFailure(text: string): void {
  if (canNotify())
    new Notification(local(t('The save has a problem')), { body: text }).addEventListener('click', () =>
      window.focus(),
    );
}
