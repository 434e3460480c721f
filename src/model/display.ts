import type { NumberFormat } from './number-format.js';
import { load } from './package.js';
import { SHIFT_1904 } from './serial-date.js';

const numfmt = (): typeof import('numfmt') => load('numfmt');

/** Built-in formats that follow the machine's locale, or that the library has under another number. */
const BUILT_IN = new Map([
  [14, 'm/d/yy'],
  [22, 'm/d/yy h:mm'],
  [47, 'mm:ss.0'],
]);
const FIRST_THAI = 69;

/** Numerals and calendars of their own, eras, and weekdays in a language that is not named. */
const UNKNOWN = /\[(DBNum|NatNum)|\[\$[^\]]*-(?:0*[1-9a-f][\da-f]{4,}|[^\]]*,[\da-f]+)\]|^(?!.*\[\$-).*aaa/i;
const ERA = /\[\$-(0*(411|404)|ja|zh-TW)[^\]]*\].*[ge]|(?<![a-z])g+e/i;

function codeOf({ code, time }: NumberFormat): string | undefined {
  if (typeof code === 'number') {
    if (code >= FIRST_THAI) return undefined;
    return BUILT_IN.get(time === 'date' && code > 22 ? 14 : code) ?? numfmt().getFormatFromId(code) ?? 'General';
  }
  const tokens = code.replaceAll(/"[^"]*"|[\\_*]./g, '');
  if (
    UNKNOWN.test(tokens) ||
    (time && ERA.test(tokens.replaceAll(/general|\[(red|green|blue|white|yellow|magenta)\]/gi, '')))
  )
    return undefined;
  const general = code.replace(/G\/(通用格式|標準|표준)/, 'General').replaceAll(/\[(.色|赤|青|빨강|파랑)\]/g, '');
  // A number's locale tag names its currency. Excel takes the decimal mark from the machine all the same.
  if (!time) return general.replaceAll(/\[\$([^\]"-]*)-[^\]]*\]/g, (_, sign: string) => sign && `"${sign}"`);
  return general.includes('上午/下午')
    ? `[$-804]${general.replace(/^\[\$-\w+\]/, '').replace('上午/下午', 'AM/PM')}`
    : general;
}

const codes = new WeakMap<NumberFormat, string | undefined>();

/** The text that Excel shows for a value, or nothing if that cannot be told. */
export function display(value: number | string, format: NumberFormat, date1904: boolean): string | undefined {
  if (format.shown !== undefined) return format.shown;
  if (
    typeof value === 'string' &&
    (typeof format.code === 'number' || !format.code.includes('@') || /(^|;)(_.)*@(_.)*$/.test(format.code))
  )
    return value;
  if (!codes.has(format)) codes.set(format, codeOf(format));
  const code = codes.get(format);
  const isShifted = date1904 && typeof value === 'number' && (format.time === 'date' || format.time === 'datetime');
  try {
    const options = { nbsp: false, dateErrorThrows: true, dateSpanLarge: false };
    return code === undefined
      ? undefined
      : numfmt().format(code || 'General', isShifted ? value + SHIFT_1904 : value, options);
  } catch {
    return undefined;
  }
}
