import { columnName } from '../../model/address.js';
import { type Place, placeName } from '../../model/diagnostic.js';
import { isObject, isScalar, type Json } from '../../model/json.js';
import type { Change } from '../../model/report.js';
import { shorten, show } from '../../model/text.js';
import { nameOf, summarize, totalOf, valuesOf } from '../../report/changes.js';
import { othersOf, tallyOf } from '../../report/problems.js';
import {
  type EnumName,
  type Excerpt,
  isUrgent,
  type NamedChange,
  type PageState,
  type Problem,
  type Save,
  type SavedTable,
} from '../page-data.js';
import { m, splitContext, withContext } from '../../words/message.js';
import { coverageCard } from './coverage.js';
import { badge, type Child, h } from './dom.js';
import { local } from './language.js';
import { enumText } from './mentions.js';
import { recordHref } from './record-route.js';

function sheetPiece({ columns, rows, marked }: Excerpt): HTMLElement {
  const afterGap = (list: number[], i: number): string => (i > 0 && list[i] !== list[i - 1]! + 1 ? 'gap' : '');
  const numbers = rows.map(({ row }) => row);
  const letters = columns.map((column, i) =>
    h(
      'th',
      { scope: 'col', class: `${afterGap(columns, i)} ${column === marked.column ? 'on' : ''}` },
      columnName(column),
    ),
  );
  const lines = rows.map(({ row, isHeader, cells }, y) =>
    h(
      'tr',
      { class: `${afterGap(numbers, y)} ${isHeader ? 'head' : ''}` },
      h('th', { scope: 'row', class: row === marked.row && 'on' }, String(row + 1)),
      cells.map(({ text, isNumber }, x) => {
        const isMarked = row === marked.row && columns[x] === marked.column;
        return h(
          'td',
          {
            class: [afterGap(columns, x), isNumber ? 'number' : '', isMarked ? 'marked' : ''].join(' '),
            'aria-current': isMarked && 'true',
          },
          text,
        );
      }),
    ),
  );
  return h(
    'div',
    { class: 'scroll', tabindex: 0 },
    h('table', { class: 'sheet' }, h('tr', {}, h('td', { class: 'corner' }), letters), lines),
  );
}

/** Excel's Go To (F5) takes `'Sheet name'!E7`. */
export function copyButton({ sheet, cell }: Place): Child {
  if (sheet === undefined || cell === undefined) return undefined;
  const reference = `${/^[\p{L}_]{4,}$|^\p{Lo}+$/u.test(sheet) ? sheet : `'${sheet.replaceAll("'", "''")}'`}!${cell}`;
  const button = h(
    'button',
    { type: 'button', class: 'copy', title: local(m('page.copyTitle')) },
    local(m('page.copyPlace')),
  );
  const copy = async (): Promise<void> => {
    // A page that is served to the network has no clipboard.
    if (!isSecureContext) return void prompt(local(m('page.copyTitle')), reference);
    await navigator.clipboard.writeText(reference);
    button.textContent = local(m('page.copied'));
  };
  button.addEventListener('click', () => void copy());
  return button;
}

export function problemCard(problem: Problem): HTMLElement {
  const { severity, code, message, hint } = problem.first;
  const { text, context } = splitContext(message);
  return h(
    'article',
    { class: `card problem ${severity}` },
    h(
      'p',
      { class: 'where' },
      badge(code === 'output-held' ? 'held' : severity),
      placeName(problem.first),
      copyButton(problem.first),
    ),
    h('h3', {}, local(text), context !== undefined && h('span', { class: 'dim' }, local(withContext('', context)))),
    problem.amount > 1 && h('p', { class: 'others' }, local(othersOf(problem))),
    hint !== undefined && h('p', { class: 'hint' }, local(hint)),
    problem.excerpt && sheetPiece(problem.excerpt),
  );
}

/** The tables whose older problems the reader has unfolded. An update leaves them so. */
const unfolded = new Set<string>();

function olderCard({ table, entries }: PageState['older'][number]): HTMLElement {
  const summary = h(
    'summary',
    {},
    h('strong', {}, table),
    h('span', { class: `badge ${entries[0]!.first.severity}` }, local(tallyOf(entries))),
    h('span', { class: 'dim' }, placeName(entries[0]!.first)),
  );
  summary.addEventListener('click', () => unfolded.delete(table) || unfolded.add(table));
  return h('details', { class: 'card older', open: unfolded.has(table) && '' }, summary, entries.map(problemCard));
}

function percentage({ from, to }: Change): Child {
  if (typeof from !== 'number' || typeof to !== 'number' || from === 0) return undefined;
  const share = ((to - from) / Math.abs(from)) * 100;
  const size = Math.abs(share);
  return h(
    'span',
    { class: `percent ${size >= 100 ? 'large' : ''}` },
    `${share > 0 ? '+' : '−'}${size < 0.1 ? '<0.1' : Number(size.toFixed(size < 100 ? 1 : 0))}%`,
  );
}

/** A record by its first few values, which is how a designer knows it. */
function gist(value: Json | undefined): string {
  return isObject(value) ? shorten(Object.values(value).filter(isScalar).slice(0, 4).join(' · ')) : local(show(value));
}

function changeRow(change: NamedChange, table: string): HTMLElement {
  const { op, from, to, fromName, toName, caption, path, sheet, cell, records } = change;
  const shown = (value: Json | undefined, name: EnumName | undefined): string =>
    name ? enumText(name) : op === 'change' ? local(show(value)) : gist(value);
  const values =
    op === 'change'
      ? [
          h('del', {}, shown(from, fromName)),
          ' → ',
          h('ins', {}, shown(to, toName)),
          !fromName && !toName && percentage(change),
        ]
      : [
          local(op === 'add' ? m('page.added') : m('page.removed')),
          ' ',
          op === 'add' ? h('ins', {}, shown(to, toName)) : h('del', {}, shown(from, fromName)),
        ];
  const isGone = op === 'remove' || records !== undefined;
  return h(
    'li',
    {},
    h(
      'span',
      {},
      isGone ? nameOf(change) : h('a', { href: recordHref(table, path, change.target) }, nameOf(change)),
      caption !== undefined && [' ', h('span', { class: 'field-caption' }, caption)],
    ),
    h('span', { class: 'values' }, records === undefined ? values : local(valuesOf(change))),
    h('span', { class: 'dim' }, placeName({ sheet, cell })),
  );
}

function tableBlock(saved: SavedTable): Child {
  const { table, paths, status, changes, created } = saved;
  const rest = created ? 0 : totalOf(saved) - changes.length;
  const others = paths.length - 1;
  return [
    h(
      'p',
      { class: 'output' },
      badge(status),
      h('strong', {}, paths[0]),
      others > 0 &&
        h('span', { class: 'dim', title: paths.join('\n') }, local(m('record.otherFiles', { count: others }))),
      h('span', { class: 'dim' }, local(summarize(saved))),
    ),
    changes.length > 0 &&
      h(
        'ul',
        { class: 'changes' },
        changes.map((change) => changeRow(change, table)),
      ),
    rest > 0 && h('p', { class: 'dim' }, local(m('report.more', { count: rest }))),
  ];
}

let areNoticesUnfolded = false;

/** Advice is folded away, so that it does not push the problems or the changes out of sight. */
function noticeCards(notices: PageState['notices']): Child {
  const advice = notices.filter((entry) => !isUrgent(entry));
  const [urgent, ...alike] = notices.filter(isUrgent);
  const folded = [...alike, ...advice];
  const summary = h(
    'summary',
    {},
    h('strong', {}, local(m('record.noticeCount', { count: folded.length }))),
    folded[0] && h('span', { class: 'dim' }, local(splitContext(folded[0].first.message).text)),
  );
  summary.addEventListener('click', () => (areNoticesUnfolded = !areNoticesUnfolded));
  return h(
    'div',
    { id: 'notices' },
    h('h2', {}, local(m('record.notices'))),
    urgent && problemCard(urgent),
    folded.length > 0 &&
      h('details', { class: 'card notices', open: areNoticesUnfolded && '' }, summary, folded.map(problemCard)),
  );
}

function saveCard({ time, durationMs, errors, tables }: Save): HTMLElement {
  const notes = [
    local(m('page.duration', { durationMs })),
    errors > 0 && local(m('page.problemCount', { count: errors })),
    tables.length === 0 && local(m('page.nothingChanged')),
  ];
  return h(
    'article',
    { class: 'card save' },
    h('h3', {}, new Date(time).toLocaleTimeString(), h('span', { class: 'dim' }, notes.filter(Boolean).join(' · '))),
    tables.map(tableBlock),
  );
}

export function overview({ fresh, older, notices, saves, locales }: PageState): Child {
  return h(
    'div',
    { class: 'overview' },
    fresh.length + older.length > 0 &&
      h(
        'section',
        { id: 'problems' },
        fresh.length > 0 && [h('h2', {}, local(m('page.lastSave'))), fresh.map(problemCard)],
        older.length > 0 && [h('h2', {}, local(m('page.earlierSaves'))), older.map(olderCard)],
      ),
    h(
      'section',
      { id: 'saves' },
      notices.length > 0 && noticeCards(notices),
      coverageCard(locales),
      h('h2', {}, local(m('page.recentSaves'))),
      saves.map(saveCard),
    ),
  );
}
