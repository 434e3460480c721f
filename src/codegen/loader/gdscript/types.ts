// Names a model's types in GDScript, and describes them to the reader in the generated file.
import type { DataType, RecordField } from '../../../model/type-model.js';
import type { LoaderModel, LoaderTable } from '../model.js';
import { pascalCase, Scope } from '../names.js';
import { arrayOf, literals } from './syntax.js';

const SCALARS = new Set(['bool', 'int', 'float', 'String']);

/** GDScript has no typed collection inside another. */
export const elementOf = (type: string): string => type.replace(/\[.*/, '');

export const listOf = (item: string): string => (item === 'Variant' ? 'Array' : `Array[${elementOf(item)}]`);

export function mapOf(key: string, value: string): string {
  return key === 'Variant' && value === key ? 'Dictionary' : `Dictionary[${elementOf(key)}, ${elementOf(value)}]`;
}

export const isCollection = (type: string): boolean => ['Array', 'Dictionary'].includes(elementOf(type));

/** Whether "" is a value of the type, rather than a way to write an empty cell. */
export function holdsEmptyText(model: LoaderModel, type: DataType): boolean {
  if (type.kind === 'either') return type.options.some((option) => holdsEmptyText(model, option));
  if (type.kind === 'enum') return model.enums[type.id]!.members.some(({ value }) => value === '');
  return type.kind === 'string' || type.kind === 'any';
}

const withSuffix = (name: string, suffix: string): string => (name.endsWith(suffix) ? name : name + suffix);

/** Each class has a suffix, as an inner class must not be named like a class of the engine or of the game. */
export class Types {
  readonly records: Map<string, string>;
  readonly enums: Map<string, string>;
  readonly tables: Map<string, string>;
  private readonly positions: Map<string, number>;

  constructor(readonly model: LoaderModel) {
    const scope = new Scope(['AudioEffectRecord', 'Record', 'Table', 'Enum']);
    const name = (named: [id: string, type: { name: string }][], suffix: string): Map<string, string> =>
      new Map(
        named
          .toSorted(([a], [b]) => (a < b ? -1 : 1))
          .map(([id, type]) => [id, scope.claim(withSuffix(pascalCase(type.name), suffix))]),
      );
    this.records = name(Object.entries(model.records), 'Record');
    this.enums = name(Object.entries(model.enums), 'Enum');
    this.tables = name(
      model.tables.map((table) => [table.name, table]),
      'Table',
    );
    this.positions = new Map([...this.records.keys()].map((id, position) => [id, position]));
  }

  positionOf = (id: string): number => this.positions.get(id)!;

  /** A record's id, and then those of its ancestors. */
  lineageOf(id: string): string[] {
    const { parent } = this.model.records[id]!;
    return parent === undefined ? [id] : [id, ...this.lineageOf(parent)];
  }

  /** Only an object can be null, so anything else that can be is a `Variant`. */
  nameOf(type: DataType, isNullable = type.isNullable): string {
    return isNullable && type.kind !== 'record' ? 'Variant' : this.presentNameOf(type);
  }

  /** A list or a map that a record leaves out is empty. */
  fieldTypeOf({ type, isRequired }: RecordField): string {
    const name = this.nameOf(type);
    return isRequired || isCollection(name) ? name : this.nameOf(type, true);
  }

  /** The type of a lookup in a table, which may find nothing. */
  foundIn = ({ record }: LoaderTable): string => this.nameOf(record, true);

  /** The type of a lookup's argument. */
  argumentOf(type: DataType): string {
    const name = this.nameOf(type);
    return SCALARS.has(name) || type.kind === 'enum' ? name : 'Variant';
  }

  private presentNameOf(type: DataType): string {
    switch (type.kind) {
      case 'boolean':
        return 'bool';
      case 'integer':
        return 'int';
      case 'float':
        return 'float';
      case 'string':
        return 'String';
      case 'date':
        return type.form === 'unix-seconds' ? 'int' : 'String';
      case 'enum': {
        const { base, isFlags } = this.model.enums[type.id]!;
        if (base === 'string') return 'String';
        return isFlags ? 'int' : this.enums.get(type.id)!;
      }
      case 'record': {
        const variants = this.model.records[type.id]!.union?.variants ?? [];
        const isBase = variants.every(({ record }) => this.lineageOf(record).includes(type.id));
        return isBase ? this.records.get(type.id)! : 'RefCounted';
      }
      case 'list':
        return listOf(this.nameOf(type.item));
      case 'tuple':
        return 'Array';
      case 'map':
        return mapOf(this.nameOf(type.key), this.nameOf(type.value));
      default:
        return 'Variant';
    }
  }

  /** An array of the type's `_Kind` and its details, which `_Reader.read` takes. */
  describe(type: DataType): string {
    const [kind, ...details] = this.detailsOf(type);
    const described = arrayOf([`_Kind.${kind}`, ...details]);
    return type.isNullable ? arrayOf(['_Kind.NULLABLE', described]) : described;
  }

  private detailsOf(type: DataType): (string | number | boolean)[] {
    const all = (types: DataType[]): string => arrayOf(types.map((part) => this.describe(part)));
    switch (type.kind) {
      case 'date':
        return [type.form === 'unix-seconds' ? 'INTEGER' : 'STRING'];
      case 'enum': {
        const { base, isFlags, members } = this.model.enums[type.id]!;
        if (isFlags) return ['INTEGER'];
        return ['ENUM', this.describe({ kind: base }), literals(members.map(({ value }) => value))];
      }
      case 'record':
        return ['RECORD', this.positionOf(type.id)];
      case 'list':
        return ['LIST', '[]', this.describe(type.item)];
      case 'tuple':
        return ['LIST', all(type.items), this.describe(type.anyItem)];
      case 'map':
        return [type.isPairs ? 'PAIRS' : 'MAP', this.describe(type.key), this.describe(type.value)];
      case 'either':
        // The first option that fits is taken, and a float would fit an integer too.
        return [
          'EITHER',
          all(type.options.toSorted((a, b) => Number(a.kind === 'float') - Number(b.kind === 'float'))),
        ];
      default:
        return [type.kind.toUpperCase()];
    }
  }
}
