// The pieces that search results and the record view share: a field's name, a value, a place and a list of records.
import { columnName, parseCell } from '../../model/address.js';
import type { Scalar } from '../../model/json.js';
import type { RecordPlace } from '../../model/record-place.js';
import { m } from '../../words/message.js';
import type { EnumName, FieldValue, Mention, Mentions } from '../page-data.js';
import { type Child, h } from './dom.js';
import { local } from './language.js';
import { recordHref } from './record-route.js';

export const enumText = ({ name, label }: EnumName): string => (label === undefined ? name : `${label} (${name})`);

export function itemText(item: Scalar | null, { enumNames = {} }: FieldValue): string {
  return Object.hasOwn(enumNames, String(item)) ? enumText(enumNames[String(item)]!) : String(item ?? '');
}

export function fieldName({ column, caption }: FieldValue): Child {
  return [column.replace(/^\./, ''), caption !== undefined && [' ', h('span', { class: 'field-caption' }, caption)]];
}

/** `items.xlsx › Items › row 7`. */
export function placeText({ file, sheet, cell, isVertical, isCell }: RecordPlace): string {
  const at = cell === undefined || isCell ? undefined : parseCell(cell);
  const line =
    at &&
    (isVertical ? m('record.column', { column: columnName(at.column) }) : m('record.row', { row: String(at.row + 1) }));
  return [file, sheet, line ? local(line) : cell].filter(Boolean).join(' › ');
}

export function recordLink({ table, key, target }: Mention, text: string): Child {
  return key === undefined ? text : h('a', { href: recordHref(table, key, target) }, text);
}

export function mentionList({ amount, records }: Mentions, namesTables: boolean): Child {
  const line = (mention: Mention): Child => {
    const { table, id, name, field, place } = mention;
    const value =
      field &&
      [field.value]
        .flat()
        .map((item) => itemText(item, field))
        .join(', ');
    return h(
      'li',
      {},
      h('span', {}, recordLink(mention, namesTables ? `${table} › ${id}` : id), name !== undefined && ` ${name}`),
      h(
        'span',
        {},
        field && [h('span', { class: 'dim' }, fieldName(field), (field.column || field.caption) && ': '), value],
      ),
      h('span', { class: 'dim record-place' }, place && placeText(place)),
    );
  };
  const rest = amount - records.length;
  return [
    h('ul', { class: 'mentions' }, records.map(line)),
    rest > 0 && h('p', { class: 'dim' }, local(m('report.more', { count: rest }))),
  ];
}
