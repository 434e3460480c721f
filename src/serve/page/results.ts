import type { Hits } from '../page-data.js';
import { m } from '../../words/message.js';
import { type Child, h, hrefOf } from './dom.js';
import { local } from './language.js';
import { mentionList } from './mentions.js';

/** What a search of all tables has found. */
export function results(query: string, hits: readonly Hits[]): Child {
  const card = (found: Hits): Child =>
    h(
      'article',
      { class: 'card save hits' },
      h(
        'h3',
        {},
        h('a', { href: hrefOf({ table: found.table, filter: query }) }, found.table),
        h('span', { class: 'dim' }, local(m('report.rowCount', { count: found.amount }))),
      ),
      mentionList(found, false),
    );
  return h(
    'section',
    { class: 'search-results' },
    h('h2', {}, local(hits.length > 0 ? m('page.searchAll') : m('page.nothingFound'))),
    hits.map(card),
  );
}
