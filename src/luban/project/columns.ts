// The columns of the sheets that define tables, beans and enums.
import { cellIn } from '../../layout/table/rows.js';
import { nearest, suggestion } from '../../model/suggest.js';
import { show } from '../../model/text.js';
import { listOf, m, sentences } from '../../words/message.js';
import type { Title } from '../../layout/luban-sheet/header.js';
import type { LubanSheet } from '../data/open-sheet.js';

export interface Columns {
  /** By XML's names. Every version of Luban needs these. */
  required: string[];
  /** Some versions of Luban do without these. */
  optional: string[];
  /** The column of a bean's fields or an enum's items, and the columns under it. */
  list?: { name: string; columns: Columns };
}

const columns = (required: string, optional: string, list?: Columns['list']): Columns => ({
  required: required.split(' '),
  optional: optional.split(' '),
  list,
});

export const COLUMNS = {
  table: columns('name value readSchemaFromFile input index mode group comment', 'output tags'),
  bean: columns('name sep comment fields', 'parent alias valueType group tags', {
    name: 'fields',
    columns: columns('name type group comment', 'alias variants tags'),
  }),
  enum: columns('name flags unique comment items', 'group tags', {
    name: 'items',
    columns: columns('name alias value comment', 'tags'),
  }),
};

/** The headers of the top-level columns that are not named like XML's attributes. */
export const HEADERS: Record<string, string[]> = {
  name: ['full_name'],
  value: ['value_type'],
  readSchemaFromFile: ['read_schema_from_file', 'define_from_file', 'define_from_excel'],
};

/**
 * Luban ignores spare columns, but refuses a sheet that lacks one of its own. We accept a sheet that leaves columns out,
 * unless it also has one that we cannot place: that is probably the missing one, with a misspelt or cleared header.
 */
export function checkColumns(source: LubanSheet, parent: Title, { required, optional, list }: Columns): void {
  const { sheet, header } = source;
  const spellings = (name: string): string[] => (parent === header.root && HEADERS[name]) || [name];
  const missingOf = (names: string[]): string[] =>
    names.flatMap((name) =>
      parent.parts.some((part) => spellings(name).includes(part.name)) ? [] : spellings(name)[0]!,
    );
  const known = [...required, ...optional].flatMap(spellings);
  const [lacking, absent] = [missingOf(required), missingOf([...required, ...optional])];
  for (const part of parent.parts) {
    if (part.name === list?.name && part.parts.length > 0) checkColumns(source, part, list.columns);
    if (known.includes(part.name) || (lacking.length === 0 && nearest(part.name, absent) === undefined)) continue;
    sheet.error(
      part.slot,
      'invalid-definition',
      m('luban.unknownColumn', { name: show(part.name) }),
      sentences(suggestion(part.name, absent), m('luban.missingColumnsHint', { names: listOf(absent, absent.length) })),
    );
  }
  if (lacking.length === 0) return;
  const { grid } = sheet;
  const isUnnamed = (column: number): boolean =>
    column >= parent.from &&
    column <= parent.to &&
    !parent.parts.some(({ from, to }) => from <= column && column <= to) &&
    !header.rows.some((row) => cellIn(row, column)?.text.startsWith('#'));
  const stray = [...grid.rows.keys()]
    .flatMap((line) => (sheet.text(grid.slot(line, 0)).startsWith('##') ? [] : grid.slotsOf(line)))
    .find((slot) => sheet.shows(slot) && isUnnamed(grid.columns[slot]!));
  if (stray !== undefined)
    sheet.error(
      stray,
      'invalid-definition',
      m('luban.unnamedColumn'),
      m('luban.missingColumnsHint', { names: listOf(absent, absent.length) }),
    );
}
