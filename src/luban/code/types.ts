// The C# names of types and members. Types are written in full from `global::`, so that no module or field hides one.
import type { DataType, RecordType } from '../../model/type-model.js';
import { fullName, shortName } from '../model.js';
import type { CodeTable, LubanCodeInput, Mapper } from './model.js';
import { styled } from './naming.js';

export const GENERIC = 'global::System.Collections.Generic';
export const EXCEPTION = 'global::Luban.SerializationException';

const NUMBERS: Record<string, string> = {
  uint8: 'byte',
  int16: 'short',
  int32: 'int',
  int64: 'long',
  float32: 'float',
  float64: 'double',
};

/** The C# keyword for a type that is no container, bean or enum. */
export function primitiveOf(type: DataType): string {
  if (type.kind === 'integer' || type.kind === 'float') return NUMBERS[type.width!]!;
  return type.kind === 'boolean' ? 'bool' : type.kind === 'date' ? 'long' : 'string';
}

/** A struct can neither have a base nor be one. */
export const isStruct = ({ isValueType, parent, union }: RecordType): boolean =>
  Boolean(isValueType && !parent && !union);

/** The size of an array of arrays goes into its first pair of brackets. */
export const newArray = (item: string, size: string): string =>
  `new ${item.replace(/(\[\])*$/, (rest) => `[${size}]${rest}`)}`;

export class Types {
  readonly tables: ReadonlyMap<string, CodeTable>;
  /** The namespace of the helper classes, without the top module. */
  readonly helpers: string;

  constructor(readonly input: LubanCodeInput) {
    this.tables = new Map(input.tables.map((table) => [table.name, table]));
    this.helpers = `${input.manager}Xlsx2Json`;
  }

  /** A generated type, whatever its mapper says. */
  generated(name: string): string {
    return `global::${fullName(this.input.topModule, name)}`;
  }

  get manager(): string {
    return this.generated(this.input.manager);
  }

  member(name: string): string {
    return styled(this.input.naming.property, name);
  }

  /** The manager's property for a table. */
  property(table: string): string {
    return this.member(shortName(table));
  }

  mapperOf(id: string): Mapper | undefined {
    return Object.hasOwn(this.input.mappers, id) ? this.input.mappers[id] : undefined;
  }

  /** A bean or an enum as the game sees it. */
  named(id: string): string {
    return this.mapperOf(id)?.type ?? this.generated(id);
  }

  /** Turns an expression that is a generated bean into the game's type for it. */
  mapped(id: string, bean: string): string {
    const mapper = this.mapperOf(id);
    return mapper?.type ? `${mapper.create}(${bean})` : bean;
  }

  /** Whether it is declared as `Nullable<T>`. */
  isWrapped(type: DataType): boolean {
    if (!type.isNullable || type.kind === 'string') return false;
    return type.kind !== 'record' || isStruct(this.input.records[type.id]!);
  }

  of(type: DataType): string {
    if (type.kind === 'list') return this.holding(type, this.of(type.item));
    if (type.kind === 'map') return this.holding(type, this.of(type.value));
    const name = type.kind === 'record' || type.kind === 'enum' ? this.named(type.id) : primitiveOf(type);
    return this.isWrapped(type) ? `${name}?` : name;
  }

  /** The same kind of container with other items. For a type that is no container, it is the item. */
  holding(type: DataType, item: string): string {
    if (type.kind === 'map') return `${GENERIC}.Dictionary<${this.of(type.key)}, ${item}>`;
    if (type.kind !== 'list') return item;
    if (type.collection === 'array') return `${item}[]`;
    return `${GENERIC}.${type.collection === 'set' ? 'HashSet' : 'List'}<${item}>`;
  }
}
