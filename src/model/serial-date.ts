import type { NumberFormat } from './number-format.js';

const DAY = 86_400_000;
/** The serial number of 1970-01-01. */
const UNIX_EPOCH = 25_569;
export const SHIFT_1904 = 1462;
/** Excel counts a 29 February 1900, which never was. */
const FALSE_LEAP_DAY = 60;
const LAST_DAY = 2_958_465;

const pad = (value: number, width = 2): string => String(value).padStart(width, '0');

function clock(ms: number): string {
  const seconds = Math.floor(ms / 1000);
  const fraction = ms % 1000 === 0 ? '' : `.${pad(ms % 1000, 3)}`;
  return `${pad(Math.floor(seconds / 3600))}:${pad(Math.floor(seconds / 60) % 60)}:${pad(seconds % 60)}${fraction}`;
}

/** ISO text for a date cell, by arithmetic alone, so no time zone has a say. Nothing if no calendar has that day. */
export function serialToIso(serial: number, format: NumberFormat, date1904: boolean): string | undefined {
  const ms = format.milliseconds ? Math.round(serial * DAY) : Math.round(serial * 86_400) * 1000;
  // A clock format on a number outside one day is a span that Excel shows wrapped round, and no date in 1900.
  if (format.time === 'duration' || (format.time === 'time' && Math.abs(serial) < 366))
    return (ms < 0 ? '-' : '') + clock(Math.abs(ms));
  const days = Math.floor(ms / DAY);
  const time = ms - days * DAY;
  if (days === 0 && (!date1904 || format.time === 'time')) return clock(time);
  const day = date1904 ? days + SHIFT_1904 : days;
  if (day > LAST_DAY || day < -693_593) return undefined;
  const real = new Date((day - UNIX_EPOCH + Number(day > 0 && day < FALSE_LEAP_DAY)) * DAY);
  const date = day === FALSE_LEAP_DAY ? '1900-02-29' : real.toISOString().slice(0, 10);
  return format.time === 'date' && time === 0 ? date : `${date}T${clock(time)}`;
}

/** The serial number for ISO text, as strict OOXML stores dates. A zone is dropped: a cell shows a wall clock. */
export function isoToSerial(text: string, date1904: boolean): number | undefined {
  const match = /^(\d{4}-\d\d-\d\d)?T?(\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?(?:Z|[+-]\d\d:?\d\d)?$/.exec(text);
  const [, date, time] = match ?? [];
  if (date === undefined && time === undefined) return undefined;
  const days = Date.parse(`${date ?? '1970-01-01'}T${time ?? '00:00'}Z`) / DAY;
  if (Number.isNaN(days)) return undefined;
  if (date === undefined) return days;
  const serial = days + UNIX_EPOCH;
  if (date1904) return serial - SHIFT_1904;
  return serial >= 1 && serial < FALSE_LEAP_DAY + 1 ? serial - 1 : serial;
}

const DURATION = /^(-?)P(?:0Y)?(?:0M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?$/;

/** The days in an ISO duration such as `PT36H`, as .ods and strict OOXML store elapsed times. */
export function durationToSerial(text: string): number | undefined {
  const [whole, sign, days = 0, hours = 0, minutes = 0, seconds = 0] = DURATION.exec(text) ?? [];
  const serial = (((Number(days) * 24 + Number(hours)) * 60 + Number(minutes)) * 60 + Number(seconds)) / 86_400;
  return whole === undefined || Number.isNaN(serial) ? undefined : sign ? -serial : serial;
}
