import { InputError } from '../../model/diagnostic.js';
import { ensure, type Json, type Scalar } from '../../model/json.js';
import { suggestion } from '../../model/suggest.js';
import { show } from '../../model/text.js';
import { type Bean, shortName, type Type, type Types } from '../model.js';
import { dotNetNumber, toFloat } from '../output/numbers.js';
import { listOf, m, sentences, type Text } from '../../words/message.js';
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

const wrongType = (token: Token, wanted: Text, hint: Text): InputError =>
  token.date === undefined
    ? new InputError('wrong-type', m('lubanData.wrongType', { value: show(token.value), wanted }), hint)
    : new InputError(
        'unwanted-date',
        m('lubanData.unwantedDate', { date: token.date, wanted }),
        m('lubanData.retypeAsText'),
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
        throw wrongType(token, m('lubanData.wantedBoolean'), m('lubanData.booleanHint'));
      case 'float':
      case 'double':
        return this.float(token, type);
      case 'string':
      case 'text':
        if (token.date !== undefined) throw wrongType(token, m('lubanData.wantedText'), '');
        return type.attributes?.escape === '1' || type.attributes?.escape === 'true'
          ? unescape(textOf(token))
          : textOf(token);
      case 'datetime':
        return secondsIn(token.date ?? textOf(token), this.types.timeZone);
      case 'enum':
        return this.enumValue(token, type);
      default:
        return this.integer(token, type);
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
      m('lubanData.missingValue'),
      known ? m('lubanData.noZeroItemHint', { name: name! }) : m('lubanData.missingDateHint'),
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
      m('lubanData.unknownSubtype', { value: show(written), bean: base.name }),
      sentences(suggestion(text, names), m('lubanData.subtypesHint', { names: listOf(names) })),
    );
  }

  private integer(token: Token, { kind }: Type): Json {
    const { value, date } = token;
    const integer = INTEGERS.get(kind);
    if (!integer) throw wrongType(token, m('lubanData.wantedType', { type: kind }), m('lubanData.writePartsHint'));
    const { bits, least, most } = integer;
    if (date === undefined && Number.isSafeInteger(value) && (value as number) >= least && (value as number) <= most)
      return (value as number) + 0;
    if (typeof value === 'number' && Number.isInteger(value) && kind === 'long' && date === undefined)
      throw new InputError(
        'unsafe-integer',
        m('lubanData.unsafeInteger', { value: show(value) }),
        m('lubanData.retypeAsText'),
      );
    // A formula's result may differ from the whole number that it shows by a rounding error.
    const written = typeof value === 'number' ? String(Number(value.toPrecision(15))) : textOf(token).trim();
    const text = this.constants.get(written) ?? written;
    const isHex = kind === 'int' && /^0x[\da-f]{1,8}$/i.test(text);
    if (date !== undefined || !(isHex || /^[+-]?\d+$/.test(text)))
      throw wrongType(token, m('lubanData.wantedInteger'), m('lubanData.integerHint'));
    const number = isHex ? BigInt.asIntN(32, BigInt(text)) : BigInt(text);
    if (number !== (kind === 'byte' ? BigInt.asUintN(bits, number) : BigInt.asIntN(bits, number)))
      throw new InputError(
        'out-of-range',
        m('lubanData.integerOverflow', { value: text, type: kind }),
        kind === 'long' ? undefined : m('lubanData.integerOverflowHint', { least, most }),
      );
    return Number.isSafeInteger(Number(number)) ? Number(number) : String(number);
  }

  private float(token: Token, { kind }: Type): number {
    const { value, date } = token;
    const written = typeof value === 'string' ? value.trim() : '';
    // .NET accepts commas as thousands separators.
    const text = (this.constants.get(written) ?? written).replace(/^[+-]?\d{1,3}(,\d{3})+(?![\d,])/, (digits) =>
      digits.replaceAll(',', ''),
    );
    const exact = typeof value === 'number' ? value : DECIMAL.test(text) ? Number(text) : Number.NaN;
    const number = kind === 'float' ? toFloat(exact) : exact;
    if (date !== undefined || !Number.isFinite(number))
      throw wrongType(token, m('lubanData.wantedNumber'), m('lubanData.numberHint'));
    return number + 0;
  }

  private enumValue(token: Token, { name, attributes }: Type): number {
    const { values, isFlags } = this.types.enums[name!]!;
    const items = ensure(this.items, name!, () => new Map(values));
    const text = textOf(token).trim();
    const named = items.get(text);
    if (named !== undefined) return named | 0;
    return text.split(attributes?.sep ?? '|').reduce((all, written) => {
      const part = written.trim();
      const isNumber = /^-?\d+$/.test(part) && (isFlags || values.some(([, value]) => value === Number(part)));
      const value = items.get(part) ?? (isNumber ? Number(part) : undefined);
      if (value !== undefined) return all | value;
      throw new InputError(
        'not-allowed',
        m('lubanData.unknownEnumItem', { value: show(part), name: name! }),
        sentences(suggestion(part, items.keys()), m('lubanData.enumItemsHint', { names: listOf([...items.keys()]) })),
      );
    }, 0);
  }
}

function unescape(text: string): string {
  return text.replaceAll(/\\(u[\da-fA-F]{4}|x[\da-fA-F]{2}|.)/gs, (_, code: string) =>
    code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (ESCAPES.get(code) ?? code),
  );
}

/** Throws if a set's element or a map's key is a duplicate. */
export function checkNew(seen: Set<string>, value: Json): void {
  const text = JSON.stringify(value);
  if (seen.has(text))
    throw new InputError(
      'duplicate-key',
      m('lubanData.duplicateInSet', { value: show(value) }),
      m('lubanData.removeOne'),
    );
  seen.add(text);
}
