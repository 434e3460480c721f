import { InputError } from '../model/diagnostic.js';
import { show } from '../model/text.js';
import { t } from '../words/phrase.js';
import { narrow } from './number-text.js';

export type DateKind = 'date' | 'date-time' | 'time' | 'any';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const TIME = /(?:^|[ T])(\d{1,2}):(\d\d)(?::(\d\d)(\.\d+)?)? ?([ap]m)? ?(Z|[+-]\d\d:?\d\d)?$/i;
const EXAMPLES = { date: '2026-03-01', any: '2026-03-01', 'date-time': '2026-03-01 10:30', time: '10:30' };

const pad = (value: number | string): string => String(value).padStart(2, '0');

/** ISO text for a date or time in any spelling that has only one reading. */
export function parseDate(text: string, kind: DateKind): string {
  const refusal = (why: string): InputError =>
    new InputError('invalid-value', `${show(text)} ${why}`, t('Type it like {0}.', EXAMPLES[kind]));
  const plain = narrow(text);
  const clock = TIME.exec(plain);
  const time = clock ? readTime(clock) : '';
  const dayText = plain.slice(0, clock?.index).replace(/,$/, '').trim();
  if (kind === 'time') {
    if (!time || dayText !== '') throw refusal('is not a time of day');
    return time;
  }
  const day = readDay(dayText, text);
  if (time === undefined || day === undefined) throw refusal('is not a date');
  if (kind === 'date' && time !== '' && time !== '00:00:00') throw refusal('has a time, but only a date is wanted');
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

function readDay(text: string, original: string): string | undefined {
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
  const hint = t('Type the year first and in full, like 2026-03-01.');
  if (year.length === 2)
    throw new InputError('ambiguous-value', t('{0} is ambiguous: which part is the year?', show(original)), hint);
  const [a, b] = [Number(first), Number(second)];
  const [monthFirst, dayFirst] = [calendarDay(year, a, b), calendarDay(year, b, a)];
  if (!monthFirst || !dayFirst || a === b) return monthFirst ?? dayFirst;
  const message = t(
    '{0} is ambiguous: it is {1} if the month is first, and {2} if the day is',
    show(original),
    monthFirst,
    dayFirst,
  );
  throw new InputError('ambiguous-value', message, hint);
}

function calendarDay(year: string, month: number, day: number): string | undefined {
  const iso = `${year}-${pad(month)}-${pad(day)}`;
  return new Date(`${iso}T00:00Z`).getUTCDate() === day ? iso : undefined;
}
