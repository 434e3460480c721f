// The types of a project's tables, as code generators and the page see them. All of it is plain data without cycles.
import type { Json, Scalar } from './json.js';
import type { Path } from './key-path.js';
import type { OutputShape } from './output-shape.js';
import type { Format } from './project.js';

export type IntegerWidth = `${'int' | 'uint'}${8 | 16 | 32 | 64}`;
export type FloatWidth = 'float32' | 'float64';
export type NumberWidth = IntegerWidth | FloatWidth;

/** The records that a value can refer to. */
export interface TypeLink {
  table: string;
  /** The column that holds the value. Without one, the value is a key. In a settings table it is an object's path. */
  column?: string;
  /** 0 refers to nothing, as an empty text always does. */
  isOptional?: boolean;
}

export type DataType = {
  isNullable?: boolean;
  /** Only a scalar has links. If there are several, the value is in any one of those tables. */
  links?: TypeLink[];
} & (
  | { kind: 'any' | 'null' | 'boolean' }
  /** Without a width, a number may need 64 bits. */
  | { kind: 'integer'; width?: IntegerWidth }
  | { kind: 'float'; width?: FloatWidth }
  | { kind: 'string'; isTextKey?: boolean }
  /** ISO 8601 text, except for `unix-seconds`, which is an integer. */
  | { kind: 'date'; form: 'date' | 'date-time' | 'date-or-date-time' | 'unix-seconds' }
  /** `id` is a key of the model's `enums` or `records`. */
  | { kind: 'enum' | 'record'; id: string }
  /** `indexField` is a field that is unique among the items. */
  | { kind: 'list'; item: DataType; collection?: 'array' | 'set'; indexField?: string }
  /** `anyItem` is a type that fits every position, for a language without tuples. */
  | { kind: 'tuple'; items: DataType[]; anyItem: DataType }
  | MapType
  /** A value of one of several kinds, such as a number or a text. */
  | { kind: 'either'; options: DataType[] }
);

export interface MapType {
  kind: 'map';
  key: DataType;
  value: DataType;
  /** The maps that one definition describes have the same id. */
  id?: string;
  /** Neither a schema nor the data says anything about its values. */
  isFreeForm?: boolean;
  /** JSON has it as a list of `[key, value]` pairs. Otherwise it is an object, whose keys are text. */
  isPairs?: boolean;
}

export interface RecordField {
  name: string;
  type: DataType;
  /** It is in every record. Whether it can be null is a matter of its type. */
  isRequired: boolean;
  default?: Json;
  /** What the sheet's captions row calls its column. */
  caption?: string;
  description?: string;
  isUnique?: boolean;
  isIndexed?: boolean;
  /** The record's parent has it too. */
  isInherited?: boolean;
  /** The only targets that get it. A model that was made for a target has no fields of other targets. */
  targets?: readonly string[];
}

/** What records and enums have in common. A name is free text, and is not unique: a generator makes identifiers of it. */
export interface NamedType {
  name: string;
  /** Its namespace, with dots between the parts. */
  module?: string;
  description?: string;
}

export interface RecordUnion {
  /** The property that tells the variants apart. In Luban's JSON it is `$type`, which is not a field. */
  discriminator: string;
  /** Each concrete record, with the discriminator's values that select it. */
  variants: { tags: Scalar[]; record: string }[];
  /** The fields of all variants side by side, for a generator without subtypes. Only a JSON Schema gives these. */
  mergedFields?: RecordField[];
}

export interface RecordType extends NamedType {
  /** Inherited fields come first. A union has only the fields that all its variants inherit. */
  fields: RecordField[];
  /** The id of the union that it derives from. */
  parent?: string;
  union?: RecordUnion;
  isValueType?: boolean;
}

export interface EnumMember {
  name: string;
  /** What the data holds. */
  value: string | number;
  /** What designers may type for it. */
  labels?: string[];
  description?: string;
}

export interface EnumType extends NamedType {
  base: 'string' | 'integer';
  members: EnumMember[];
  /** A value may be several members, combined bit by bit. */
  isFlags?: boolean;
}

export interface TableIndex {
  /** Several fields form one compound index. If a field is a list, each of its items finds the record. */
  fields: Path[];
  isUnique: boolean;
}

export interface TableOutput {
  /** Absolute. */
  path: string;
  format: Format;
  target?: string;
  /** It is one of the files that a path with `{lang}` stands for. */
  language?: string;
  /** How the file arranges the table's `type`. */
  shape: Omit<OutputShape, 'key'>;
  /** Other tables are in the same file, each under the first name of its `wrap`. */
  isShared?: boolean;
  /** A function of the config writes the file, so its content is not known. */
  isRendered?: boolean;
}

/** What is known of a table's data, wherever it is written. */
export interface TableTypes {
  mode: 'list' | 'keyed' | 'settings';
  /** The whole data, before an output's shape is applied. A Luban table is a list in every mode. */
  type: DataType;
  /** One record, or the settings object. */
  record: DataType;
  /** The field that holds a keyed table's keys, unless a `transform` has dropped it. */
  key?: Path;
  /** The key is not among them. */
  indexes: TableIndex[];
  description?: string;
}

export interface TableModel extends TableTypes {
  name: string;
  /** Its sheets have a record in each row, as opposed to key paths. */
  hasRows: boolean;
  outputs: TableOutput[];
}

/** Records and enums by their ids. */
export interface NamedTypes {
  records: Record<string, RecordType>;
  enums: Record<string, EnumType>;
}

export interface TypeModel extends NamedTypes {
  /** The target that it was made for. Without one, it has everything. */
  target?: string;
  /** The targets that the tables' outputs have. */
  targets: string[];
  tables: TableModel[];
}

/** What a sheet's header says about a column, besides its schema. */
export interface ColumnFacts {
  path: Path;
  caption?: string;
  /** Of the numbers in it, at any depth of lists. */
  width?: NumberWidth;
}

/** All the fields that a value of a record type can have. */
export const allFieldsOf = ({ fields, union }: RecordType): RecordField[] => union?.mergedFields ?? fields;

/** The field that a path leads to. The path's steps into lists are skipped. */
export function fieldAt({ records }: NamedTypes, type: DataType, path: Path): RecordField | undefined {
  let field: RecordField | undefined;
  for (const step of path.filter((found) => typeof found === 'string')) {
    const owner = innermostOf(field?.type ?? type);
    field = owner.kind === 'record' ? allFieldsOf(records[owner.id]!).find(({ name }) => name === step) : undefined;
    if (!field) return undefined;
  }
  return field;
}

/** The type of a list's items, at any depth. Any other type is its own. */
export const innermostOf = (type: DataType): DataType => (type.kind === 'list' ? innermostOf(type.item) : type);

export function fitsWidth(value: number, width: IntegerWidth): boolean {
  const bits = Number(width.replace(/\D+/, ''));
  return width.startsWith('u')
    ? value >= 0 && value < 2 ** bits
    : value >= -(2 ** (bits - 1)) && value < 2 ** (bits - 1);
}

export const isFloatWidth = (width: NumberWidth): width is FloatWidth => width.startsWith('float');
