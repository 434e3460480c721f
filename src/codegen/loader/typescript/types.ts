// Writes a type of the model in two ways: for the compiler, and as the description that the loader checks data with.
import type { DataType, IntegerWidth } from '../../../model/type-model.js';
import type { LoaderModel } from '../model.js';
import type { Naming } from './naming.js';

const DATES = {
  date: 'IsoDate',
  'date-time': 'IsoDateTime',
  'date-or-date-time': 'IsoDate | IsoDateTime',
  'unix-seconds': 'Date',
};

export const listOf = (item: string): string => `readonly ${item.includes(' ') ? `(${item})` : item}[]`;

function rangeOf(width: IntegerWidth | undefined): unknown {
  if (width === undefined || width.endsWith('64')) return 'integer';
  const size = 2 ** Number(width.replace(/\D+/, ''));
  return width.startsWith('u') ? ['range', 0, size - 1] : ['range', -size / 2, size / 2 - 1];
}

export class TypeWriter {
  constructor(
    readonly model: LoaderModel,
    readonly naming: Naming,
  ) {}

  text(type: DataType): string {
    return this.textWithoutNull(type) + (type.isNullable ? ' | null' : '');
  }

  textWithoutNull(type: DataType): string {
    switch (type.kind) {
      case 'any':
        return 'unknown';
      case 'integer':
      case 'float':
        return 'number';
      case 'date':
        return DATES[type.form];
      case 'enum':
        return this.naming.of(this.model.enums[type.id]!);
      case 'record':
        return this.naming.of(this.model.records[type.id]!);
      case 'list':
        return listOf(this.text(type.item));
      case 'tuple':
        return `readonly [${type.items.map((item) => this.text(item)).join(', ')}]`;
      case 'map':
        return this.mapText(type, this.text(type.value));
      case 'either':
        return type.options.map((option) => this.text(option)).join(' | ');
      default:
        return type.kind;
    }
  }

  mapText({ key, isPairs }: DataType & { kind: 'map' }, value: string): string {
    if (isPairs) return `ReadonlyMap<${this.text(key)}, ${value}>`;
    if (key.kind === 'enum') return `{ readonly [key in ${this.textWithoutNull(key)}]?: ${value} }`;
    return `{ readonly [key: string]: ${value} }`;
  }

  /** A value of the generated code's `$Type`. */
  description(type: DataType): unknown {
    const own = this.descriptionWithoutNull(type);
    return type.isNullable ? ['nullable', own] : own;
  }

  private descriptionWithoutNull(type: DataType): unknown {
    const all = (types: DataType[]): unknown[] => types.map((part) => this.description(part));
    switch (type.kind) {
      case 'integer':
        return rangeOf(type.width);
      case 'date':
        return type.form === 'unix-seconds' ? 'seconds' : 'date';
      case 'enum':
        return this.model.enums[type.id]!.isFlags ? 'integer' : ['enum', this.naming.enums.indexOf(type.id)];
      case 'record':
        return ['record', this.naming.records.indexOf(type.id)];
      case 'list':
        return ['list', this.description(type.item)];
      case 'tuple':
        return ['tuple', all(type.items), this.description(type.anyItem)];
      case 'map':
        return [type.isPairs ? 'pairs' : 'map', ...all([type.key, type.value])];
      case 'either':
        return ['either', all(type.options)];
      default:
        return type.kind;
    }
  }
}
