import { InputError } from '../../model/diagnostic.js';
import { ensure, type Json, type Scalar } from '../../model/json.js';
import { didYouMean } from '../../model/suggest.js';
import { listed, show } from '../../model/text.js';
import { type Bean, shortName, type Type, type Types } from '../model.js';
import { dotNetNumber, toFloat } from '../output/numbers.js';
import { t } from '../../words/phrase.js';
import { secondsIn } from './time.js';

/** A cell's value, or a piece of it. */
export interface Token {
  value: Scalar;
  /** As ISO text, if the cell is a date. */
  date?: string;
}

const signed = (bits: number): { bits: number; least: number; most: number } => ({
  bits,
  least: -(2 ** (bits - 1)),
  most: 2 ** (bits - 1) - 1,
});
const INTEGERS = new Map(
  Object.entries({ byte: { bits: 8, least: 0, most: 255 }, short: signed(16), int: signed(32), long: signed(64) }),
);
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const ESCAPES = new Map(
  Object.entries({ n: '\n', r: '\r', t: '\t', b: '\b', f: '\f', v: '\v', a: '\u0007', e: '\u001b', '0': '\0' }),
);

export const textOf = ({ value }: Token): string =>
  typeof value === 'number'
    ? dotNetNumber(value, 'double')
    : typeof value === 'boolean'
      ? value
        ? 'True'
        : 'False'
      : value;

const wrong = (token: Token, wanted: string, hint: string): InputError =>
  token.date === undefined
    ? new InputError('wrong-type', t('{0} is not {1}', show(token.value), wanted), hint)
    : new InputError(
        'unwanted-date',
        t('Excel has turned this cell into the date or time {0}, but it should be {1}', token.date, wanted),
        t('Format the cell as Text, and type the value again.'),
      );

/** Turns tokens into the values of Luban's JSON. A `long` that no double can hold is the text of its digits. */
export class Scalars {
  private readonly constants: Map<string, string>;
  private readonly items = new Map<string, Map<string, number>>();

  constructor(private readonly types: Types) {
    this.constants = new Map(types.constants);
  }

  parse(token: Token, type: Type): Json {
    switch (type.kind) {
      case 'bool':
        if (typeof token.value === 'boolean') return token.value;
        if (/^\s*(true|1|y|yes)\s*$/i.test(textOf(token))) return true;
        if (/^\s*(false|0|n|no)\s*$/i.test(textOf(token))) return false;
        throw wrong(token, t('true or false'), t('Type true, false, 1 or 0.'));
      case 'float':
      case 'double':
        return this.fraction(token, type);
      case 'string':
      case 'text':
        if (token.date !== undefined) throw wrong(token, 'text', '');
        return type.attributes?.escape === '1' || type.attributes?.escape === 'true'
          ? unescape(textOf(token))
          : textOf(token);
      case 'datetime':
        return secondsIn(token.date ?? textOf(token), this.types.timeZone);
      case 'enum':
        return this.item(token, type);
      default:
        return this.whole(token, type);
    }
  }

  /** The value of an empty cell. */
  blank({ kind, name }: Type): Json {
    if (kind === 'string' || kind === 'text') return '';
    const known = kind === 'enum' ? this.types.enums[name!]! : undefined;
    if (kind !== 'datetime' && (!known || known.isFlags || known.values.some(([, value]) => value === 0)))
      return kind === 'bool' ? false : 0;
    throw new InputError(
      'missing-value',
      t('A required value is missing'),
      known
        ? t('{0} has no item 0 that an empty cell could stand for.', name)
        : t('Type a date, or make the type datetime?.'),
    );
  }

  /** The subtype of an abstract bean, by its alias, short name or full name. */
  subtype(base: Bean, written: string): Bean {
    const beans = base.subtypes!.map((name) => this.types.beans[name]!);
    const text = written.trim();
    const found =
      beans.find(({ name }) => name === text) ??
      beans.find(({ name, alias }) => shortName(name) === text || alias === text);
    if (found) return found;
    const names = beans.map(({ name }) => shortName(name));
    throw new InputError(
      'not-allowed',
      t('{0} is not a kind of {1}', show(written), base.name),
      t('{0}The kinds are {1}.', didYouMean(text, names), listed(names)),
    );
  }

  private whole(token: Token, { kind }: Type): Json {
    const { value, date } = token;
    const integer = INTEGERS.get(kind);
    if (!integer) throw wrong(token, `a ${kind}`, t('Write its parts out.'));
    const { bits, least, most } = integer;
    if (date === undefined && Number.isSafeInteger(value) && (value as number) >= least && (value as number) <= most)
      return (value as number) + 0;
    if (typeof value === 'number' && Number.isInteger(value) && kind === 'long' && date === undefined)
      throw new InputError(
        'unsafe-integer',
        t('{0} has too many digits to be kept exactly as a number', show(value)),
        t('Format the cell as Text, and type it again.'),
      );
    // A formula's result may be a hair off the whole number that it shows.
    const written = typeof value === 'number' ? String(Number(value.toPrecision(15))) : textOf(token).trim();
    const text = this.constants.get(written) ?? written;
    const isHex = kind === 'int' && /^0x[\da-f]{1,8}$/i.test(text);
    if (date !== undefined || !(isHex || /^[+-]?\d+$/.test(text)))
      throw wrong(token, t('a whole number'), t('Type digits only.'));
    const number = isHex ? BigInt.asIntN(32, BigInt(text)) : BigInt(text);
    if (number !== (kind === 'byte' ? BigInt.asUintN(bits, number) : BigInt.asIntN(bits, number)))
      throw new InputError(
        'out-of-range',
        t('{0} does not fit the type {1}', text, kind),
        kind === 'long' ? undefined : t('Keep it from {0} to {1}.', least, most),
      );
    return Number.isSafeInteger(Number(number)) ? Number(number) : String(number);
  }

  private fraction(token: Token, { kind }: Type): number {
    const { value, date } = token;
    const written = typeof value === 'string' ? value.trim() : '';
    // .NET takes commas for marks between thousands.
    const text = (this.constants.get(written) ?? written).replace(/^[+-]?\d{1,3}(,\d{3})+(?![\d,])/, (digits) =>
      digits.replaceAll(',', ''),
    );
    const exact = typeof value === 'number' ? value : DECIMAL.test(text) ? Number(text) : Number.NaN;
    const number = kind === 'float' ? toFloat(exact) : exact;
    if (date !== undefined || !Number.isFinite(number))
      throw wrong(token, 'a number', t('Type one number, with a point for a fraction.'));
    return number + 0;
  }

  private item(token: Token, { name, attributes }: Type): number {
    const { values, isFlags } = this.types.enums[name!]!;
    const items = ensure(this.items, name!, () => new Map(values));
    const text = textOf(token).trim();
    return (items.has(text) ? [text] : text.split(attributes?.sep ?? '|')).reduce((all, written) => {
      const part = written.trim();
      const isNumber = /^-?\d+$/.test(part) && (isFlags || values.some(([, value]) => value === Number(part)));
      const value = items.get(part) ?? (isNumber ? Number(part) : undefined);
      if (value !== undefined) return all | value;
      throw new InputError(
        'not-allowed',
        t('{0} is not an item of {1}', show(part), name),
        t('{0}The items are {1}.', didYouMean(part, items.keys()), listed([...items.keys()])),
      );
    }, 0);
  }
}

function unescape(text: string): string {
  return text.replaceAll(/\\(u[\da-fA-F]{4}|x[\da-fA-F]{2}|.)/gs, (_, code: string) =>
    code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (ESCAPES.get(code) ?? code),
  );
}

/** Refuses a set's element or a map's key that is there already. */
export function checkNew(seen: Set<string>, value: Json): void {
  const text = JSON.stringify(value);
  if (seen.has(text))
    throw new InputError('duplicate-key', t('{0} stands twice in this set or map', show(value)), t('Remove one.'));
  seen.add(text);
}
