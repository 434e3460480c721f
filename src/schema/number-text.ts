import { InputError } from '../model/diagnostic.js';
import type { DecimalMark } from '../model/grid.js';
import type { Scalar } from '../model/json.js';
import { FRACTION_OR_THOUSANDS } from '../model/number-format.js';
import { show, trim } from '../model/text.js';
import { m, type Text } from '../words/message.js';

// The second line of each is how spreadsheets in other languages write the value to a text file.
const TRUE = new Set([
  ...'true 1 yes y on 是 真 はい 예'.split(' '),
  ...'wahr vrai verdadero verdadeiro vero waar sant sand sann tosi prawda pravda igaz doğru истина'.split(' '),
]);
const FALSE = new Set([
  ...'false 0 no n off 否 假 いいえ 아니오 아니요'.split(' '),
  ...'falsch faux falso onwaar falskt falsk usann epätosi fałsz nepravda hamis yanliş yanlış ложь'.split(' '),
]);

/** Undoes what input methods do to ASCII. NFKC would go too far, and read 2² as 22. */
export function narrow(text: string): string {
  return trim(text)
    .replaceAll(/[\uff01-\uff5e]/g, (char) => String.fromCharCode(char.charCodeAt(0) - 0xfee0))
    .replaceAll(/[\u2010-\u2013\u2212\ufe63]/g, '-')
    .replaceAll(/\s+/g, ' ');
}

export function unsafeInteger(shown: Text): InputError {
  return new InputError('unsafe-integer', m('schema.unsafeInteger', { value: shown }), m('schema.unsafeIntegerHint'));
}

export interface NumberContext {
  mark?: DecimalMark;
  /** The text is a part of a cell, where a comma or a space is more likely to separate two values than to group digits. */
  isPiece?: boolean;
}

/** A number that was typed as text, or nothing if the text is not a number. */
export function parseNumber(text: string, { mark = '.', isPiece }: NumberContext): number | undefined {
  const decimalComma = mark === ',';
  const [, sign, written, exponent = '0', percent] =
    /^([+-]?) ?([\d.,' ]*\d\.?)(?:e([+-]?\d{1,3}))? ?(%?)$/i.exec(narrow(text).replaceAll('’', "'")) ?? [];
  if (written === undefined || /\d\s*[\n\t]\s*\d/.test(text)) return undefined;
  if ((isPiece && /[, ]/.test(written)) || (mark === '?' && FRACTION_OR_THOUSANDS.test(written))) {
    const hint = isPiece ? m('schema.useOneSeparator') : m('schema.useOneDecimalMark');
    throw new InputError('ambiguous-value', m('schema.ambiguousNumber', { value: show(text) }), hint);
  }
  const digits = decimalComma ? written.replaceAll(/[.,]/g, (found) => (found === '.' ? ',' : '.')) : written;
  if (!/^(\d*|[1-9]\d{0,2}([,' ])\d{3}(\2\d{3})*)(\.\d*)?$/.test(digits)) {
    if (!/^(\d+|\d{1,3}([. ]\d{3})+),\d+$/.test(digits)) return undefined;
    const hint = m(decimalComma ? 'schema.useDecimalComma' : 'schema.useDecimalPoint');
    throw new InputError('ambiguous-value', m('schema.ambiguousNumber', { value: show(text) }), hint);
  }
  // Moving the exponent is exact, where dividing by 100 is not.
  const value = Number(`${sign}${digits.replaceAll(/[,' ]/g, '')}e${Number(exponent) - (percent ? 2 : 0)}`);
  if (exponent === '0' && Math.abs(value) > Number.MAX_SAFE_INTEGER) throw unsafeInteger(show(text));
  return Number.isFinite(value) ? value + 0 : undefined;
}

export function parseBoolean(value: Scalar): boolean | undefined {
  const word = narrow(String(value)).toLowerCase();
  return TRUE.has(word) || (FALSE.has(word) ? false : undefined);
}

/** A piece of a cell that no schema types: a number or boolean if JSON would write it so, else text. */
export function untypedValue(text: string): Scalar {
  if (/^(true|false)$/i.test(text)) return text.length === 4;
  return /^-?(0|[1-9]\d{0,14})(\.\d+)?$/.test(text) ? Number(text) : text;
}
