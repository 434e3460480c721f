import { columnName } from '../../model/address.js';
import { type Place, placeName } from '../../model/diagnostic.js';
import { isObject, isScalar, type Json } from '../../model/json.js';
import type { Change, OutputReport } from '../../model/report.js';
import { shorten, show } from '../../model/text.js';
import { nameOf, summarize, totalOf } from '../../report/changes.js';
import { othersOf, tallyOf } from '../../report/problems.js';
import type { Excerpt, PageState, Problem, Save } from '../page-data.js';
import { m, splitContext, withContext } from '../../words/message.js';
import { coverageCard } from './coverage.js';
import { badge, type Child, h, hrefOf } from './dom.js';
import { local } from './language.js';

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
  return h('div', { class: 'scroll' }, h('table', { class: 'sheet' }, h('tr', {}, h('th'), letters), lines));
}

/** Excel's Go To (F5) takes `'Sheet name'!E7`. */
function copyButton({ sheet, cell }: Place): Child {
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

function changeRow(change: Change, table: string): HTMLElement {
  const { op, from, to, path, sheet, cell } = change;
  const values =
    op === 'change'
      ? [h('del', {}, local(show(from))), ' → ', h('ins', {}, local(show(to))), percentage(change)]
      : [
          local(op === 'add' ? m('page.added') : m('page.removed')),
          ' ',
          h(op === 'add' ? 'ins' : 'del', {}, gist(op === 'add' ? to : from)),
        ];
  return h(
    'li',
    {},
    op === 'remove' ? h('span', {}, nameOf(change)) : h('a', { href: hrefOf({ table, path }) }, nameOf(change)),
    h('span', { class: 'values' }, values),
    h('span', { class: 'dim' }, placeName({ sheet, cell })),
  );
}

function outputBlock(output: OutputReport): Child {
  const { table, path, status, changes, created } = output;
  const rest = created ? 0 : totalOf(output) - changes.length;
  return [
    h(
      'p',
      { class: 'output' },
      badge(status),
      h('strong', {}, path),
      h('span', { class: 'dim' }, local(summarize(output))),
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

function saveCard({ time, durationMs, errors, outputs }: Save): HTMLElement {
  const notes = [
    local(m('page.duration', { durationMs })),
    errors > 0 && local(m('page.problemCount', { count: errors })),
    outputs.length === 0 && local(m('page.nothingChanged')),
  ];
  return h(
    'article',
    { class: 'card save' },
    h('h3', {}, new Date(time).toLocaleTimeString(), h('span', { class: 'dim' }, notes.filter(Boolean).join(' · '))),
    outputs.map(outputBlock),
  );
}

export function overview({ fresh, older, saves, locales }: PageState): Child {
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
      coverageCard(locales),
      h('h2', {}, local(m('page.recentSaves'))),
      saves.map(saveCard),
    ),
  );
}
