import { count } from '../../model/text.js';
import { t } from '../../words/phrase.js';
import type { Hits } from '../page-data.js';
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
        h('span', { class: 'dim' }, local(count(amount, 'row'))),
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
      h('h2', {}, local(hits.length > 0 ? t('Search all tables') : t('Nothing was found'))),
      hits.map(card),
    ),
  );
}
