import type { Coverage } from '../../model/locales.js';
import { clauses, m } from '../../words/message.js';
import type { PageState } from '../page-data.js';
import { type Child, h } from './dom.js';
import { local } from './language.js';

function languageRow([language, { translated, missing, stale, broken }]: [string, Coverage]): HTMLElement {
  const total = translated + missing + stale + broken;
  const counts = clauses(
    m('page.translated', { translated, total }),
    missing > 0 && m('page.missingTexts', { count: missing }),
    stale > 0 && m('page.staleTexts', { count: stale }),
    broken > 0 && m('page.brokenTexts', { count: broken }),
  );
  const share = String(total === 0 ? 1 : translated / total);
  return h(
    'p',
    {},
    h('strong', {}, language),
    ' ',
    h('progress', { value: share, 'aria-label': language }),
    ' ',
    local(counts),
  );
}

/** How much of each language is translated. A project without languages shows nothing. */
export function coverageCard(locales: PageState['locales']): Child {
  const rows = Object.entries(locales ?? {}).map(languageRow);
  return (
    rows.length > 0 && [
      h('h2', {}, local(m('page.translations'))),
      h('article', { id: 'languages', class: 'card' }, rows),
    ]
  );
}
