import { m, type Text } from '../../words/message.js';
import type { PageState, RecordDetails } from '../page-data.js';
import { badge, type Child, fetchJson, h, hrefOf } from './dom.js';
import { local } from './language.js';
import { fieldName, itemText, mentionList, placeText, recordLink } from './mentions.js';
import { copyButton } from './overview.js';
import type { RecordRoute } from './record-route.js';

const sentence = (text: Text): HTMLElement => h('p', {}, local(text));

function valueOf(field: RecordDetails['fields'][number]): Child {
  const items = [field.value].flat().filter((item) => item !== null && item !== '');
  if (items.length === 0) return h('span', { class: 'dim' }, local(m('record.empty')));
  return items.map((item, i) => {
    const to = field.links.find(({ value }) => value === String(item))?.to;
    const text = itemText(item, field);
    return [i > 0 && ', ', to ? [recordLink(to, text), to.name !== undefined && ` ${to.name}`] : text];
  });
}

function fieldTable({ fields, id }: RecordDetails): HTMLElement {
  const titles = [m('record.field'), m('record.value'), m('record.type')];
  const lines = fields.map((field) =>
    h(
      'tr',
      {},
      h('th', { scope: 'row', title: field.description }, fieldName({ ...field, column: field.column || id })),
      h('td', {}, valueOf(field)),
      h('td', { class: 'dim' }, field.type !== undefined && local(field.type)),
    ),
  );
  const heads = titles.map((title) => h('th', { scope: 'col' }, local(title)));
  return h('table', { class: 'record-fields' }, h('thead', {}, h('tr', {}, heads)), h('tbody', {}, lines));
}

/** It says that nothing uses a record only if links to its table are declared, and no row holds its id without one. */
function usage({ table, id: key, users, holders }: RecordDetails): Child {
  if (users?.amount) return mentionList(users, true);
  if (holders?.amount)
    return [
      sentence(users ? m('record.unlinked', { key }) : m('record.undeclared', { table })),
      sentence(m('record.holders', { key })),
      mentionList(holders, true),
    ];
  if (users) return sentence(m('record.unused', { key }));
  return [sentence(m('record.undeclared', { table })), holders && sentence(m('record.noHolders', { key }))];
}

/** One record with all its fields, its place, and its links in both directions. */
export async function recordView({ table, key, target }: RecordRoute, { tables }: PageState): Promise<Child> {
  const query = new URLSearchParams({ key, ...(target && { target }) }).toString();
  const record = await fetchJson<RecordDetails>(`/page/record/${encodeURIComponent(table)}?${query}`);
  const tableLink = h('a', { href: hrefOf({ table, ...(record && { path: record.key }) }) }, table);
  const title = h(
    'h2',
    { class: 'record-title' },
    tableLink,
    ' › ',
    record?.id ?? key,
    record?.name && ` ${record.name}`,
  );
  if (!record) return h('div', { class: 'record-view' }, title, sentence(m('record.missing', { table, key })));
  const { place } = record;
  const status = tables.find(({ name }) => name === table)?.status ?? 'unchanged';
  return h(
    'div',
    { class: 'record-view' },
    title,
    h(
      'p',
      { class: 'record-place' },
      place?.file === undefined ? local(m('record.placeUnknown')) : [placeText(place), copyButton(place)],
    ),
    status !== 'unchanged' && h('p', { class: 'record-place' }, badge(status), local(m('page.showingLastGood'))),
    h(
      'div',
      { class: 'record-parts' },
      h('section', { class: 'card' }, h('h3', {}, local(m('record.fields'))), fieldTable(record)),
      h('section', { class: 'card record-users' }, h('h3', {}, local(m('record.usedBy'))), usage(record)),
    ),
  );
}
