import { m } from '../../words/message.js';
import { byId, currentRoute, hrefOf } from './dom.js';
import { local } from './language.js';

const TYPING_PAUSE = 200;

/** In a narrow window the list of tables is folded away, and a button opens it over the content. */
function setUpMenu(): void {
  const [menu, tables] = [byId('menu'), byId('tables')];
  const isOpen = (): boolean => menu.ariaExpanded === 'true';
  const close = (next?: HTMLElement): void => {
    if (!isOpen()) return;
    menu.ariaExpanded = 'false';
    next?.focus();
  };
  menu.textContent = tables.ariaLabel = local(m('page.tables'));
  menu.addEventListener('click', () => {
    menu.ariaExpanded = String(!isOpen());
    if (isOpen()) byId('filter').focus();
  });
  tables.addEventListener('click', ({ target }) => (target as Element).closest('a') && close(byId('view')));
  document.addEventListener('keydown', ({ key, isComposing }) => key === 'Escape' && !isComposing && close(menu));
  for (const element of [byId('view'), byId('find')]) element.addEventListener('focusin', () => close());
}

function setUpSearch(): void {
  const find = byId('find') as HTMLInputElement;
  let typing: ReturnType<typeof setTimeout> | undefined;
  const search = (): void => {
    const href = find.value.trim() ? hrefOf({ find: find.value }) : '#';
    // A search is one step in the history, so Back returns to where it began.
    if (currentRoute().find === undefined) location.assign(href);
    else location.replace(href);
  };
  find.ariaLabel = local(m('page.searchAll'));
  find.placeholder = `${find.ariaLabel} (/)`;
  find.value = currentRoute().find ?? '';
  find.addEventListener('input', () => {
    clearTimeout(typing);
    typing = setTimeout(search, TYPING_PAUSE);
  });
  find.addEventListener('keydown', ({ key, isComposing }) => {
    if (key !== 'Enter' || isComposing) return;
    clearTimeout(typing);
    search();
    byId('view').focus();
  });
  document.addEventListener('keydown', (event) => {
    const hasModifier = event.ctrlKey || event.metaKey;
    const isTyping = event.target instanceof HTMLInputElement;
    if (event.altKey || !(hasModifier ? event.key.toLowerCase() === 'k' : event.key === '/' && !isTyping)) return;
    event.preventDefault();
    find.focus();
    find.select();
  });
}

/** Sets up what is around every view: the skip link, the button for the list of tables, and the search. */
export function setUpShell(): void {
  const skip = byId('skip');
  skip.textContent = local(m('page.skipToContent'));
  // The address's fragment is the route, so the link must not change it.
  skip.addEventListener('click', (event) => {
    event.preventDefault();
    (document.querySelector<HTMLElement>('.records:not([hidden])') ?? byId('view')).focus();
  });
  setUpMenu();
  setUpSearch();
}
