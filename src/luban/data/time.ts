import { InputError } from '../../model/diagnostic.js';
import { ensure } from '../../model/json.js';
import { show } from '../../model/text.js';
import { m } from '../../words/message.js';

const WINDOWS_ZONES = new Map(
  Object.entries({
    'China Standard Time': 'Asia/Shanghai',
    'Tokyo Standard Time': 'Asia/Tokyo',
    'Korea Standard Time': 'Asia/Seoul',
    'Taipei Standard Time': 'Asia/Taipei',
    'Singapore Standard Time': 'Asia/Singapore',
    'Pacific Standard Time': 'America/Los_Angeles',
    'Eastern Standard Time': 'America/New_York',
  }),
);
const MOMENT = /^(\d{4})-(\d\d?)-(\d\d?)(?:[ T](\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.\d+)?)?)?)?$/;

const clocks = new Map<string, Intl.DateTimeFormat>();

/** Throws for a zone that is not known. */
export function clockOf(zone: string): Intl.DateTimeFormat {
  return ensure(
    clocks,
    zone,
    () => new Intl.DateTimeFormat('en-US', { timeZone: WINDOWS_ZONES.get(zone) ?? zone, timeZoneName: 'longOffset' }),
  );
}

/** In seconds. .NET knows offsets to the minute only. */
function offsetAt(seconds: number, zone: string): number {
  const [, sign = '+', hours = 0, minutes = 0] =
    /GMT([+-])(\d+):(\d+)/.exec(clockOf(zone).format(seconds * 1000)) ?? [];
  return Number(`${sign}1`) * (Number(hours) * 3600 + Number(minutes) * 60);
}

/** The Unix time at which the clocks of a zone show `2026-3-1 10:30`. */
export function secondsIn(text: string, zone: string): number {
  const [, ...parts] = MOMENT.exec(text.trim()) ?? [];
  const [year = '', ...rest] = parts;
  const [month, day, hours, minutes, seconds] = rest.map((part: string | undefined) => (part ?? '').padStart(2, '0'));
  const iso = `${year}-${month}-${day}T${hours}:${minutes}:${seconds}`;
  const shown = Date.parse(`${iso}Z`) / 1000;
  if (Number.isNaN(shown) || !new Date(shown * 1000).toISOString().startsWith(iso))
    throw new InputError('wrong-type', m('lubanData.notDate', { value: show(text) }), m('lubanData.dateHint'));
  return shown - offsetAt(shown - offsetAt(shown, zone), zone);
}
