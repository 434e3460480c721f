import { columnName } from '../../model/address.js';
import { placeName } from '../../model/diagnostic.js';
import { isObject, isScalar, type Json } from '../../model/json.js';
import type { Change, OutputReport } from '../../model/report.js';
import { count, numeral, shorten, show } from '../../model/text.js';
import { nameOf, summarize, totalOf } from '../../report/changes.js';
import type { Excerpt, PageState, Save } from '../page-data.js';
import { badge, type Child, h, hrefOf } from './dom.js';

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

export function problemCard(problem: PageState['problems'][number]): HTMLElement {
  const { severity, code, message, hint, excerpt } = problem;
  const [what, context] = message.split(/(?= \([^()"]+\)$)/);
  return h(
    'article',
    { class: `card problem ${severity}` },
    h('p', { class: 'where' }, badge(code === 'output-held' ? 'held' : severity), placeName(problem)),
    h('h3', {}, what, context && h('span', { class: 'dim' }, context)),
    hint && h('p', { class: 'hint' }, hint),
    excerpt && sheetPiece(excerpt),
  );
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
  return isObject(value) ? shorten(Object.values(value).filter(isScalar).slice(0, 4).join(' · ')) : show(value);
}

function changeRow(change: Change, table: string): HTMLElement {
  const { op, from, to, path, sheet, cell } = change;
  const values =
    op === 'change'
      ? [h('del', {}, show(from)), ' → ', h('ins', {}, show(to)), percentage(change)]
      : [op === 'add' ? 'added ' : 'removed ', h(op === 'add' ? 'ins' : 'del', {}, gist(op === 'add' ? to : from))];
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
    h('p', { class: 'output' }, badge(status), h('strong', {}, path), h('span', { class: 'dim' }, summarize(output))),
    changes.length > 0 &&
      h(
        'ul',
        { class: 'changes' },
        changes.map((change) => changeRow(change, table)),
      ),
    rest > 0 && h('p', { class: 'dim' }, `… and ${numeral(rest)} more`),
  ];
}

function saveCard({ time, durationMs, errors, outputs }: Save): HTMLElement {
  const notes = [
    `${numeral(durationMs)} ms`,
    errors > 0 && count(errors, 'problem'),
    outputs.length === 0 && 'nothing changed',
  ];
  return h(
    'article',
    { class: 'card save' },
    h('h3', {}, new Date(time).toLocaleTimeString(), h('span', { class: 'dim' }, notes.filter(Boolean).join(' · '))),
    outputs.map(outputBlock),
  );
}

export function overview({ problems, saves, errors, warnings }: PageState): Child {
  const rest = errors + warnings - problems.length;
  return h(
    'div',
    { class: 'overview' },
    problems.length > 0 &&
      h(
        'section',
        { id: 'problems' },
        h('h2', {}, 'To mend'),
        problems.map(problemCard),
        rest > 0 && h('p', { class: 'dim' }, `… and ${numeral(rest)} more`),
      ),
    h('section', { id: 'saves' }, h('h2', {}, 'Recent saves'), saves.map(saveCard)),
  );
}
