// Luban's `-d bin`: a count, and then the records. Nothing in it names a field.
import { getOwn, type Json, type JsonObject, setOwn } from '../../model/json.js';
import { beanOf, type TypeWithBeans, type Type, typeTag } from '../model.js';
import { toFloat } from './numbers.js';

const SMALL_SHORT = 0x3fff;

/** Java's hash of a string. */
export const typeId = (name: string): number =>
  name.split('').reduce((id, unit) => (Math.imul(id, 31) + unit.charCodeAt(0)) | 0, 0);

class Writer {
  bytes = Buffer.allocUnsafe(4096);
  size = 0;

  /** Makes room, and gives where it starts. */
  take(count: number): number {
    if (this.size + count > this.bytes.length) this.bytes = Buffer.concat([this.bytes], (this.size + count) * 2);
    return (this.size += count) - count;
  }

  byte(value: number): void {
    const at = this.take(1);
    this.bytes[at] = value;
  }

  /** Big-endian, in the fewest bytes: the first has as many leading ones as there are more. */
  varint(value: number | string, bits: 32 | 64 = 32): void {
    if (typeof value === 'number' && value >= 0 && value < 0x80) return this.byte(value);
    const number = BigInt.asUintN(bits, BigInt(value));
    let more = 1;
    while (more < 8 && number >> BigInt(7 * (more + 1)) > 0n) more++;
    this.byte((0xff00 >> more) | Number(number >> BigInt(8 * more)));
    while (more-- > 0) this.byte(Number((number >> BigInt(8 * more)) & 0xffn));
  }
}

export function encodeBin(records: Json, layout: TypeWithBeans): Buffer {
  const out = new Writer();
  const write = (value: Json | undefined, type: Type): void => {
    if (type.isNullable) out.byte(Number(value !== undefined));
    if (value === undefined) return;
    const { kind } = type;
    if (kind === 'bean') {
      const bean = beanOf(layout, type, getOwn(value, '$type'));
      if (bean.name !== type.name) out.varint(typeId(bean.name));
      for (const field of bean.fields) write(getOwn(value, field.name), field.type);
    } else if (Array.isArray(value)) {
      out.varint(value.length);
      for (const item of value) {
        if (type.key) write(getOwn(item, 0), type.key);
        write(type.key ? getOwn(item, 1) : item, type.element!);
      }
    } else if (kind === 'string' || kind === 'text') {
      const length = Buffer.byteLength(value as string);
      out.varint(length);
      const at = out.take(length);
      out.bytes.write(value as string, at);
    } else if (kind === 'float' || kind === 'double') {
      const at = out.take(kind === 'float' ? 4 : 8);
      out.bytes[kind === 'float' ? 'writeFloatLE' : 'writeDoubleLE'](value as number, at);
    } else if (kind === 'bool' || kind === 'byte') out.byte(Number(value));
    else if (kind === 'short' && (Number(value) < 0 || Number(value) > SMALL_SHORT))
      for (const byte of [0xff, Number(value) >> 8, Number(value)]) out.byte(byte);
    else out.varint(value as number | string, kind === 'long' || kind === 'datetime' ? 64 : 32);
  };
  write(records, { kind: 'list', element: layout.type });
  return Buffer.from(out.bytes.subarray(0, out.size));
}

/** Throws if the bytes do not fit the layout. */
export function decodeBin(bytes: Buffer, layout: TypeWithBeans): Json {
  let at = 0;
  const skip = (count: number): number => {
    if (count < 0 || at + count > bytes.length) throw new Error('the file ends too early');
    return (at += count) - count;
  };
  const varint = (bits: 32 | 64 = 32): number | string => {
    const first = bytes[skip(1)]!;
    if (first < 0x80) return first;
    const more = Math.clz32(~(first << 24));
    let number = BigInt(first & (0x7f >> more));
    for (let i = 0; i < more; i++) number = (number << 8n) | BigInt(bytes[skip(1)]!);
    number = BigInt.asIntN(bits, number);
    return Number.isSafeInteger(Number(number)) ? Number(number) : String(number);
  };
  const flag = (): boolean => {
    if (bytes[at]! > 1) throw new Error('a flag is neither 0 nor 1');
    return bytes[skip(1)] === 1;
  };
  const readBean = (type: Type): JsonObject => {
    const base = layout.beans[type.name!]!;
    const id = base.subtypes && varint();
    const bean = base.subtypes ? layout.beans[base.subtypes.find((name) => typeId(name) === id)!]! : base;
    const value: JsonObject = base.subtypes ? { $type: typeTag(base.name, bean.name) } : {};
    for (const field of bean.fields) if (!field.type.isNullable || flag()) setOwn(value, field.name, read(field.type));
    return value;
  };
  const read = (type: Type): Json => {
    const { kind, key, element } = type;
    if (element) {
      const length = Number(varint());
      if (length < 0 || length > bytes.length + 1e6) throw new Error('a count is impossible');
      return Array.from({ length }, () => (key ? [read(key), read(element)] : read(element)));
    }
    if (kind === 'bean') return readBean(type);
    if (kind === 'string' || kind === 'text') return bytes.toString('utf8', skip(Number(varint())), at);
    if (kind === 'float') return toFloat(bytes.readFloatLE(skip(4)));
    if (kind === 'double') return bytes.readDoubleLE(skip(8));
    if (kind === 'bool') return flag();
    if (kind === 'byte') return bytes[skip(1)]!;
    if (kind === 'short' && bytes[at] === 0xff) return bytes.readInt16BE(skip(3) + 1);
    return varint(kind === 'long' || kind === 'datetime' ? 64 : 32);
  };
  const records = read({ kind: 'list', element: layout.type });
  if (at < bytes.length) throw new Error('bytes are left over');
  return records;
}
