import type { Hits } from '../page-data.js';
import { m } from '../../words/message.js';
import { type Child, h, hrefOf } from './dom.js';
import { local } from './language.js';

/** What a search of all tables has found. */
export function results(query: string, hits: readonly Hits[]): Child {
  const card = ({ table, amount, records }: Hits): Child =>
    h(
      'article',
      { class: 'card save hits' },
      h(
        'h3',
        {},
        h('a', { href: hrefOf({ table, filter: query }) }, table),
        h('span', { class: 'dim' }, local(m('report.rowCount', { count: amount }))),
      ),
      h(
        'ul',
        { class: 'changes' },
        records.map(({ path, name, match }) =>
          h(
            'li',
            {},
            h('a', { href: hrefOf({ table, path }) }, path),
            h('span', { class: 'values' }, name),
            h('span', { class: 'dim' }, match),
          ),
        ),
      ),
    );
  return h(
    'div',
    { class: 'overview' },
    h(
      'section',
      {},
      h('h2', {}, local(hits.length > 0 ? m('page.searchAll') : m('page.nothingFound'))),
      hits.map(card),
    ),
  );
}
