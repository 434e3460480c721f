import type { ColumnType } from '../../model/column-type.js';
import type { Convention } from '../../model/convention.js';
import { InputError } from '../../model/diagnostic.js';
import { EACH_ROW, formatPath, type Path, type Step } from '../../model/key-path.js';
import type { Schema, SchemaObject } from '../../model/schema.js';
import { show } from '../../model/text.js';
import type { ColumnFacts } from '../../model/type-model.js';
import type { Sheet } from '../sheet.js';
import { m } from '../../words/message.js';

interface Headed {
  /** The header cell that it starts at, and that cell's column. */
  slot: number;
  column: number;
}

export interface CellField extends Headed {
  kind: 'cell';
  path: Path;
  type?: ColumnType;
  typeSlot?: number;
  /** The only targets that it goes to. */
  targets?: readonly string[];
  /** More columns under the same name. The filled cells of all make a list. */
  others?: readonly number[];
}

export const columnsOf = ({ column, others = [] }: CellField): number[] => [column, ...others];

export interface ObjectField extends Headed {
  kind: 'object';
  members: Map<Step, HeaderField>;
}

/** `drops[0]`, `drops[1]`: an element stays at its index. */
export interface IndexedField extends Headed {
  kind: 'indexed';
  members: Map<Step, HeaderField>;
}

/** Luban's run of cells: the filled ones make a list. */
export interface RunField extends Headed {
  kind: 'run';
  items: HeaderField[];
}

/** `drops[]`: an element for each row. With `keys`, a Luban map with an entry for each row. */
export interface RowsField extends Headed {
  kind: 'rows';
  element: HeaderField;
  keys?: CellField;
  /** An empty cell keeps its place as `null`, so that the lists of neighbouring columns stay in step. */
  keepsGaps?: boolean;
}

/** The header as a tree: the shape of a record, and the column for each of its values. */
export type HeaderField = CellField | ObjectField | IndexedField | RunField | RowsField;

/** A column with the translations of the column `source`. */
export interface LanguageColumn extends Headed {
  language: string;
  source: number;
  /** The only targets that its own mark lets it go to. */
  targets?: readonly string[];
}

/** What either kind of header comes to. */
export interface Header {
  root: ObjectField;
  row: number;
  dataRow: number;
  /** Columns whose content is ignored without a warning. */
  isNote(column: number): boolean;
  /** The leftmost column that can mark a row as a note. */
  left: number;
  /** Luban's sheets describe themselves: they have a `schema` and no `convention`. */
  convention?: Convention;
  schema?: SchemaObject;
  columnFacts: ColumnFacts[];
  languageColumns?: LanguageColumn[];
  /** Some of its columns have a type or targets. */
  isTyped?: boolean;
}

export function childrenOf(field: HeaderField): HeaderField[] {
  if (field.kind === 'cell') return [];
  if (field.kind === 'rows') return field.keys ? [field.keys, field.element] : [field.element];
  return field.kind === 'run' ? field.items : [...field.members.values()];
}

export function cellsOf(field: HeaderField): CellField[] {
  return gatherCells(field, true, []);
}

/** The cells that are filled in once, and not row after row. */
export function fixedCellsOf(field: HeaderField): CellField[] {
  return gatherCells(field, false, []);
}

function gatherCells(field: HeaderField, entersRows: boolean, cells: CellField[]): CellField[] {
  if (field.kind === 'cell') cells.push(field);
  else if (entersRows || field.kind !== 'rows')
    for (const child of childrenOf(field)) gatherCells(child, entersRows, cells);
  return cells;
}

function containerFor(step: Step, child: HeaderField): HeaderField {
  const { slot, column } = child;
  if (step === EACH_ROW) return { kind: 'rows', element: child, slot, column };
  return { kind: typeof step === 'number' ? 'indexed' : 'object', members: new Map([[step, child]]), slot, column };
}

/** Puts a column into the tree at its path. */
export function addField(sheet: Sheet, root: ObjectField, cell: CellField): void {
  const { path } = cell;
  let parent: HeaderField = root;
  for (const [depth, step] of path.entries()) {
    if (parent.kind === 'cell' || parent.kind === 'run' || parent.kind !== containerFor(step, cell).kind) {
      throw clash(sheet, parent, cell, path.slice(0, depth));
    }
    const child: HeaderField | undefined = parent.kind === 'rows' ? parent.element : parent.members.get(step);
    if (!child && parent.kind !== 'rows') {
      parent.members.set(
        step,
        path.slice(depth + 1).reduceRight<HeaderField>((inner, at) => containerFor(at, inner), cell),
      );
      return;
    }
    parent = child!;
  }
  throw parent.kind === 'cell'
    ? duplicateHeader(sheet, parent, cell, formatPath(path))
    : clash(sheet, parent, cell, path);
}

/** Makes lists of the columns that go on in the rows below a record's first. */
export function collectRows(parent: ObjectField, goesOn: (field: CellField) => boolean): void {
  for (const [step, field] of parent.members) {
    if (field.kind === 'object') collectRows(field, goesOn);
    if (field.kind !== 'cell' || !goesOn(field)) continue;
    const { slot, column, type } = field;
    const items = type?.schema.type === 'array' && !field.others ? (type.schema.items as SchemaObject) : type?.schema;
    const schema = typeof items?.type === 'string' ? { ...items, nullable: true } : {};
    const element = { ...field, path: [...field.path, EACH_ROW], type: type && { schema } };
    parent.members.set(step, { kind: 'rows', element, keepsGaps: true, slot, column });
  }
}

export function duplicateHeader(sheet: Sheet, first: Headed, second: Headed, name: string): InputError {
  const hint = m('layout.duplicateHeaderHint');
  return new InputError(
    'duplicate-header',
    m('layout.duplicateHeader', {
      name: show(name),
      first: sheet.place(first.slot).cell!,
      second: sheet.place(second.slot).cell!,
    }),
    hint,
  );
}

function clash(sheet: Sheet, earlier: HeaderField, cell: CellField, path: Path): InputError {
  const message = m('layout.headerConflict', {
    first: show(sheet.text(earlier.slot)),
    firstCell: sheet.place(earlier.slot).cell!,
    second: show(sheet.text(cell.slot)),
    secondCell: sheet.place(cell.slot).cell!,
    path: formatPath(path),
  });
  return new InputError('path-conflict', message, m('layout.renameOne'));
}

const isRequired = (field: HeaderField): boolean =>
  field.kind === 'cell' ? field.type?.required === true : field.kind === 'object' && childrenOf(field).some(isRequired);

/** The schema that the types of a field's columns add up to. */
export function schemaOf(field: HeaderField): SchemaObject {
  if (field.kind === 'cell')
    return { ...field.type?.schema, ...(field.targets && { 'x-targets': [...field.targets] }) };
  if (field.kind === 'rows') return { type: 'array', items: schemaOf(field.element) };
  if (field.kind === 'run') return {};
  const members = [...field.members].map(([step, member]) => [step, schemaOf(member)] as const);
  if (field.kind === 'object') {
    const required = [...field.members].flatMap(([name, member]) => (isRequired(member) ? String(name) : []));
    return { type: 'object', properties: Object.fromEntries(members), required };
  }
  const isUniform = new Set(members.map(([, schema]) => JSON.stringify(schema))).size === 1;
  const byIndex = new Map(members);
  const tuple = (): Schema[] => Array.from({ length: lengthOf(field) }, (_, i) => byIndex.get(i) ?? true);
  return { type: 'array', items: isUniform ? members[0]![1] : tuple() };
}

export function lengthOf(field: IndexedField): number {
  return [...field.members.keys()].reduce<number>((most, index) => Math.max(most, Number(index) + 1), 0);
}
