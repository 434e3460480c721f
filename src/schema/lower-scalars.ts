// The parts of the type model that a schema gives to single values.
import type { LinkTarget } from '../model/link.js';
import { type DataType, type EnumMember, type EnumType, fitsWidth, type IntegerWidth } from '../model/type-model.js';
import type { Shape } from './shape.js';

export type SchemaLink = LinkTarget & { isOptional: boolean };

export function linksOf(shape: Shape): SchemaLink[] {
  const fromSheet = shape.everywhere('x-sheet-ref');
  const kind = fromSheet.length > 0 ? 'sheet-ref' : 'ref';
  return [...new Set(shape.everywhere('x-ref'))].map((name) => ({
    kind,
    name,
    isOptional: fromSheet.includes('optional'),
  }));
}

/** The listed values, if they are all texts, or all integers of which some have a label to be named by. */
export function enumOf(shape: Shape, base: EnumType['base']): Pick<EnumType, 'base' | 'members'> | undefined {
  const values = shape.options?.filter((option) => option !== null);
  if (!values?.every((value) => (base === 'string' ? typeof value === 'string' : Number.isInteger(value))))
    return undefined;
  const labelled = shape.everywhere('x-labels').flatMap((labels) => Object.entries(labels));
  if (base === 'integer' && labelled.length === 0) return undefined;
  const members = [...new Set(values as (string | number)[])].map((value): EnumMember => {
    const labels = [...new Set(labelled.flatMap(([label, meant]) => (meant === value ? label : [])))];
    const name = typeof value === 'string' ? value : (labels[0] ?? String(value));
    return { name, value, ...(labels.length > 0 && { labels }) };
  });
  return { base, members };
}

function integerWidthOf(shape: Shape): IntegerWidth | undefined {
  const format = shape.get('format');
  if (format === 'int32' || format === 'int64') return format;
  const bounds = [
    shape.get('minimum') ?? shape.get('exclusiveMinimum'),
    shape.get('maximum') ?? shape.get('exclusiveMaximum'),
  ];
  return bounds.every((bound) => bound !== undefined && fitsWidth(bound, 'int32')) ? 'int32' : undefined;
}

export function scalarOf(shape: Shape, type: 'string' | 'integer' | 'number' | 'boolean'): DataType {
  const format = shape.get('format');
  if (type === 'boolean') return { kind: 'boolean' };
  if (type === 'integer') {
    const width = integerWidthOf(shape);
    return { kind: 'integer', ...(width && { width }) };
  }
  if (type === 'number') {
    const width = format === 'float' ? 'float32' : format === 'double' ? 'float64' : undefined;
    return { kind: 'float', ...(width && { width }) };
  }
  if (format === 'date') return { kind: 'date', form: 'date' };
  if (format === 'date-time' || format === 'iso-date-time') return { kind: 'date', form: 'date-time' };
  return shape.get('x-sheet-date') ? { kind: 'date', form: 'date-or-date-time' } : { kind: 'string' };
}
