import { InputError } from '../model/diagnostic.js';
import type { Grid } from '../model/grid.js';
import { ensure } from '../model/json.js';
import { show } from '../model/text.js';
import { m } from '../words/message.js';
import { narrow } from './number-text.js';

export type DateKind = 'date' | 'date-time' | 'time' | 'any';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const TIME = /(?:^|[ T])(\d{1,2}):(\d\d)(?::(\d\d)(\.\d+)?)? ?([ap]m)? ?(Z|[+-]\d\d:?\d\d)?$/i;
const EXAMPLES = { date: '2026-03-01', any: '2026-03-01', 'date-time': '2026-03-01 10:30', time: '10:30' };

const pad = (value: number | string): string => String(value).padStart(2, '0');

/** Tells whether the day comes first in the dates with a given separator, if that is known. */
export type DayOrder = (separator: string) => boolean | undefined;

const YEAR_LAST = /(?<![\d./-])(\d\d?)([-/.]) ?(\d\d?)\2 ?\d{4}(?!\d)/g;
const orders = new WeakMap<Grid, Map<string, boolean | undefined>>();

/** The order of a column's dates, if those that have only one reading agree. It is worked out on first use. */
export function dayOrderIn(grid: Grid, column: number): DayOrder {
  return (separator) => {
    const known = ensure(orders, grid, () => new Map<string, boolean | undefined>());
    const key = separator + column;
    if (!known.has(key)) known.set(key, findDayOrder(grid, column, separator));
    return known.get(key);
  };
}

function findDayOrder(grid: Grid, column: number, separator: string): boolean | undefined {
  const found = new Set<boolean>();
  for (const line of grid.rows.keys()) {
    const cell = grid.cells[grid.slot(line, column)];
    if (typeof cell !== 'string') continue;
    for (const [, first, own, second] of narrow(cell).matchAll(YEAR_LAST)) {
      const [isFirstDay, isSecondDay] = [Number(first) > 12, Number(second) > 12];
      if (own === separator && isFirstDay !== isSecondDay) found.add(isFirstDay);
    }
  }
  return found.size === 1 ? found.has(true) : undefined;
}

/** ISO text for a date or time in any spelling that has only one reading, alone or in its column. */
export function parseDate(text: string, kind: DateKind, order?: DayOrder): string {
  const refusal = (id: 'schema.notATime' | 'schema.notADate' | 'schema.dateWithTime'): InputError =>
    new InputError('invalid-value', m(id, { value: show(text) }), m('schema.typeLike', { example: EXAMPLES[kind] }));
  const plain = narrow(text);
  const clock = TIME.exec(plain);
  const time = clock ? readTime(clock) : '';
  const dayText = plain.slice(0, clock?.index).replace(/,$/, '').trim();
  if (kind === 'time') {
    if (!time || dayText !== '') throw refusal('schema.notATime');
    return time;
  }
  const day = readDay(dayText, text, order);
  if (time === undefined || day === undefined) throw refusal('schema.notADate');
  if (kind === 'date' && time !== '' && time !== '00:00:00') throw refusal('schema.dateWithTime');
  if (kind === 'date' || (kind === 'any' && time === '')) return day;
  return `${day}T${time || '00:00:00'}`;
}

function readTime([, hours, minutes, seconds = '00', fraction = '', half, zone = '']: RegExpExecArray):
  | string
  | undefined {
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  if (Number(hours) > (half ? 12 : 23) || Number(minutes) > 59 || Number(seconds) > 59) return undefined;
  return `${pad(hour)}:${minutes}:${seconds}${fraction}${zone.toUpperCase().replace(/(\d\d)(\d\d)/, '$1:$2')}`;
}

function readDay(text: string, original: string, order?: DayOrder): string | undefined {
  const yearFirst =
    /^(\d{4}) ?[-/.年년] ?(\d\d?) ?[-/.月월] ?(\d\d?) ?[.日일]?$/.exec(text) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(text);
  if (yearFirst) return calendarDay(yearFirst[1]!, Number(yearFirst[2]), Number(yearFirst[3]));

  const named =
    /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?[ -](?<month>[a-z]{3,9})\.?,?[ -](?<year>\d{4})$/i.exec(text) ??
    /^(?<month>[a-z]{3,9})\.? (?<day>\d\d?)(?:st|nd|rd|th)?,? (?<year>\d{4})$/i.exec(text);
  if (named) {
    const { day, month, year } = named.groups!;
    return calendarDay(year!, MONTHS.findIndex((name) => name.startsWith(month!.toLowerCase())) + 1, Number(day));
  }

  const [, first, second, year] = /^(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)$/.exec(text) ?? [];
  if (year === undefined) return undefined;
  const hint = m('schema.yearFirstHint');
  if (year.length === 2)
    throw new InputError('ambiguous-value', m('schema.ambiguousYear', { value: show(original) }), hint);
  const [a, b] = [Number(first), Number(second)];
  const [monthFirst, dayFirst] = [calendarDay(year, a, b), calendarDay(year, b, a)];
  if (!monthFirst || !dayFirst || a === b) return monthFirst ?? dayFirst;
  const isDayFirst = order?.(text.charAt(first!.length));
  if (isDayFirst !== undefined) return isDayFirst ? dayFirst : monthFirst;
  const message = m('schema.ambiguousDay', { value: show(original), monthFirst, dayFirst });
  throw new InputError('ambiguous-value', message, hint);
}

function calendarDay(year: string, month: number, day: number): string | undefined {
  const iso = `${year}-${pad(month)}-${pad(day)}`;
  return new Date(`${iso}T00:00Z`).getUTCDate() === day ? iso : undefined;
}
