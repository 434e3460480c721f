/** What a cell's number format says about the meaning of its number. */
export interface NumberFormat {
  /** The format's code, or the id of a built-in one. */
  code: string | number;
  /** Set when the number is a point or a span of time. */
  time?: 'date' | 'datetime' | 'time' | 'duration';
  milliseconds?: boolean;
  /** The width that `000` pads to. */
  zeros?: number;
  /** Shown with thousands separators. */
  grouped?: boolean;
  /** The text of its cells, in a file that stores it. */
  shown?: string;
}

/** `1,250` and `1.250` are each either, by the decimal mark in use. */
export const FRACTION_OR_THOUSANDS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

export const GENERAL: NumberFormat = { code: 0 };

export function builtInFormat(id: number): NumberFormat {
  const within = (from: number, to: number): boolean => id >= from && id <= to;
  if (id === 22 || id === 77) return { code: id, time: 'datetime' };
  if (id === 46 || id === 79) return { code: id, time: 'duration' };
  if (within(18, 21) || within(32, 33) || within(45, 47) || within(75, 80)) {
    return { code: id, time: 'time', milliseconds: id === 47 };
  }
  // 27 to 36 and 50 to 58 are the Chinese, Japanese and Korean dates; 71 to 81 the Thai ones.
  if (within(14, 17) || within(27, 36) || within(50, 58) || within(71, 81)) return { code: id, time: 'date' };
  return id === 3 || id === 4 || within(5, 8) || within(37, 44) ? { code: id, grouped: true } : { code: id };
}

export function parseFormat(code: string): NumberFormat {
  const unquoted = code.replaceAll(/"[^"]*"|[\\_*]./g, '');
  if (/\[(h+|m+|s+)\]/i.test(unquoted)) return { code, time: 'duration', milliseconds: /s\]?\.0/i.test(unquoted) };
  const tokens = unquoted.replaceAll(/\[[^[\]]*\]|general|g\/\p{L}*|e[+-]/giu, '').split(';')[0]!;
  const hasTime = /[hs]/i.test(tokens);
  const hasDate = /[yd]|aaa|g+e/i.test(tokens) || (!hasTime && /m/i.test(tokens));
  if (hasTime) return { code, time: hasDate ? 'datetime' : 'time', milliseconds: /s\.0/i.test(tokens) };
  if (hasDate) return { code, time: 'date' };
  const zeros = /^(?:\[[a-z]+\d*\])?(00+)(?:_.|;.*)?$/i.exec(code)?.[1];
  return zeros ? { code, zeros: zeros.length } : { code, grouped: /[#0],[#0]/.test(tokens) };
}

/** Cuts a fraction to the 15 digits that Excel shows, so that `=1.1*100` is 110. */
export function toExcelPrecision(value: number): number {
  if (Number.isInteger(value)) return value + 0;
  const isShort = Math.abs(value) < 1e9 && Math.round(value * 1e6) / 1e6 === value;
  return isShort ? value : Number(value.toPrecision(15));
}
