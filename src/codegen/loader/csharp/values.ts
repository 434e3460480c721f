// The C# type of a value, and the expressions that read it and turn it into text.
import type { DataType, IntegerWidth } from '../../../model/type-model.js';
import type { LoaderField, LoaderModel } from '../model.js';
import { Identifiers, READERS, RUNTIME } from './identifiers.js';

export const LIST = 'global::System.Collections.Generic.IReadOnlyList';
export const DICTIONARY = 'global::System.Collections.Generic.IReadOnlyDictionary';
export const FORMAT_ERROR = 'global::System.FormatException';
export const READER = `${RUNTIME}.JsonReader`;

const INTEGERS: Record<IntegerWidth, string> = {
  int8: 'sbyte',
  uint8: 'byte',
  int16: 'short',
  uint16: 'ushort',
  int32: 'int',
  uint32: 'uint',
  int64: 'long',
  uint64: 'ulong',
};

export const isValueType = ({ kind }: DataType): boolean =>
  ['boolean', 'integer', 'float', 'date', 'enum'].includes(kind);
const isUntyped = ({ kind }: DataType): boolean => kind === 'any' || kind === 'either' || kind === 'null';
export const canBeNull = (type: DataType): boolean => type.isNullable === true || isUntyped(type);
export const present = (type: DataType): DataType => ({ ...type, isNullable: false });

/** The type of a field's property. */
export const typeOfField = ({ type, isRequired }: LoaderField): DataType =>
  isRequired ? type : { ...type, isNullable: true };

/** The expression for a value that is known not to be null. */
export const unwrapped = (type: DataType, value: string): string =>
  type.isNullable && isValueType(type) ? `${value}.Value` : value;

export class Values {
  readonly names: Identifiers;

  constructor(readonly model: LoaderModel) {
    this.names = new Identifiers(model);
  }

  typeName(type: DataType): string {
    if (type.isNullable && isValueType(type)) return `${this.typeName(present(type))}?`;
    switch (type.kind) {
      case 'boolean':
        return 'bool';
      case 'integer':
        return INTEGERS[type.width ?? 'int64'];
      case 'float':
        return type.width === 'float32' ? 'float' : 'double';
      case 'string':
        return 'string';
      case 'date':
        return 'global::System.DateTime';
      case 'enum':
      case 'record':
        return this.names[type.kind](type.id);
      case 'list':
        return `${LIST}<${this.typeName(type.item)}>`;
      case 'tuple':
        return `${LIST}<${this.typeName(type.anyItem)}>`;
      case 'map':
        return `${DICTIONARY}<${this.typeName(present(type.key))}, ${this.typeName(type.value)}>`;
      default:
        return 'object';
    }
  }

  /** A lambda that reads a value. Nested lambdas need parameters of their own, which `depth` numbers. */
  reader(type: DataType, depth = 0): string {
    return `r${depth} => ${this.read(type, `r${depth}`, depth + 1)}`;
  }

  /** An expression that reads a value from the `JsonReader` that `from` gives. */
  read(type: DataType, from: string, depth = 0): string {
    if (isUntyped(type)) return `${from}.Any()`;
    if (type.isNullable)
      return `${this.skipAbsent(type, from)} ? default(${this.typeName(type)}) : ${this.read(present(type), from, depth)}`;
    if (this.isText(type)) return this.fromText(type, `${from}.String()`);
    const name = this.typeName(type);
    switch (type.kind) {
      case 'integer':
        if (name === 'long' || name === 'ulong') return `${from}.${name === 'long' ? 'Integer' : 'UInt64'}()`;
        return `(${name})${from}.Integer(${name}.MinValue, ${name}.MaxValue)`;
      case 'float':
        return `${from}.${name === 'float' ? 'Single' : 'Double'}()`;
      case 'date':
        return `${from}.UnixSeconds()`;
      case 'enum':
        return `${READERS}.To${name}(${from}.Integer())`;
      case 'record':
        return `${READERS}.Read${name}(${from})`;
      case 'list':
      case 'tuple':
        return `${from}.List(${this.reader(type.kind === 'list' ? type.item : type.anyItem, depth)})`;
      case 'map': {
        const [key, value] = [present(type.key), this.reader(type.value, depth)];
        if (type.isPairs) return `${from}.Pairs(${this.reader(key, depth)}, ${value})`;
        return `${from}.Map(name${depth} => ${this.fromText(key, `name${depth}`)}, ${value})`;
      }
      default:
        return `${from}.Boolean()`;
    }
  }

  /** An expression that converts a text, such as the name of a member, to a key. */
  fromText(type: DataType, text: string): string {
    if (isUntyped(type)) return `(object)${text}`;
    if (!this.isText(type)) return `${READERS}.Parse(${text}, ${this.reader(type, 99)})`;
    if (type.kind === 'enum') return `${READERS}.To${this.typeName(type)}(${text})`;
    return type.kind === 'date' ? `${READER}.DateOf(${text})` : text;
  }

  /** An expression for a scalar that is not null, as the text that the data has for it. */
  toText(type: DataType, value: string): string {
    if (type.kind === 'string') return value;
    if (type.kind !== 'enum') return `${RUNTIME}.Values.Text(${value})`;
    return this.isText(type) ? `${READERS}.TextOf(${value})` : `${RUNTIME}.Values.Text((long)${value})`;
  }

  isText(type: DataType): boolean {
    if (type.kind === 'enum') return this.model.enums[type.id]!.base === 'string';
    return type.kind === 'string' || (type.kind === 'date' && type.form !== 'unix-seconds');
  }

  /** A condition that passes over what an output may write for an empty cell, unless that is a value of the type. */
  private skipAbsent(type: DataType, from: string): string {
    const members = type.kind === 'enum' ? this.model.enums[type.id]! : undefined;
    const has = (value: string | number): boolean => members?.members.some((found) => found.value === value) === true;
    if (type.kind === 'string' || has('')) return `${from}.Skip("null")`;
    if (members?.base === 'integer' && !members.isFlags && !has(0)) return `${from}.SkipAbsent() || ${from}.Skip("0")`;
    const record = type.kind === 'record' ? this.model.records[type.id]! : undefined;
    const needsMembers = record?.union !== undefined || record?.fields.some(({ isRequired }) => isRequired);
    return `${from}.SkipAbsent()${needsMembers ? ` || ${from}.SkipEmpty("{", "}")` : ''}`;
  }
}
