import type { Sheet } from '../sheet.js';
import type { Merges } from '../table/merges.js';
import { type Row, rowAt, type RowCell } from '../table/rows.js';
import { InputError } from '../../model/diagnostic.js';
import { checkDepth } from '../../model/key-path.js';
import { show } from '../../model/text.js';
import { m } from '../../words/message.js';
import { type Attributes, splitAttributes } from './type-text.js';

export const CLASSIC = [m('layout.classicLuban'), m('layout.classicLubanHint')] as const;

export const ROLES = new Set(['var', '+', 'field', 'type', 'group', 'comment', 'desc', 'column', 'vertical', 'row']);

/** A name in the header, with the columns that it spans and the names under it. */
export interface Title {
  name: string;
  attributes: Attributes;
  slot: number;
  from: number;
  to: number;
  /** `*name`: each row is an element. */
  isRows: boolean;
  /** `!name` */
  isRequired: boolean;
  parts: Title[];
}

export interface TaggedHeader {
  root: Title;
  /** All the leading rows that start with `##`. */
  rows: Row[];
  names?: Row;
  types?: Row;
  /** Every `##group` row of the sheet, also one after the records. */
  groups: Row[];
  captions?: Row;
}

/** `##column#var` has the tags `column` and `var`. Nothing, if the row is not tagged. */
export function tagsOf(row: Row | undefined): string[] | undefined {
  const text = row?.cells[0]?.text ?? '';
  return text.startsWith('##')
    ? text
        .toLowerCase()
        .split(/[#&]/)
        .map((tag) => tag.trim())
        .filter(Boolean)
    : undefined;
}

const hasTag = (row: Row | undefined, ...tags: string[]): boolean =>
  tagsOf(row)?.some((tag) => tags.includes(tag)) ?? false;

/** The rows anywhere in a sheet whose cell in the column `left` has a wanted tag. */
export function taggedRows(sheet: Sheet, left: number, isWanted: (tag: string) => boolean): Row[] {
  const { grid } = sheet;
  return [...grid.rows.keys()]
    .filter((line) => {
      const cell = grid.cells[grid.slot(line, left)];
      return typeof cell === 'string' && cell.trimStart().startsWith('##');
    })
    .map((line) => rowAt(sheet, grid.rows[line]!))
    .filter((row) => tagsOf(row)?.some(isWanted));
}

/** Whether a sheet that no luban.conf speaks for is one of Luban's. A lone `## a remark` is a note in any sheet. */
export function isLuban(rows: readonly Row[]): boolean {
  const [first] = rows;
  const tags = tagsOf(first);
  if (!tags || rows.slice(0, 8).some((row) => hasTag(row, 'var'))) return tags !== undefined;
  return (
    isVertical(rows) ||
    isClassic(rows) ||
    (first!.cells.length > 1 && tags.every((tag) => tag === 'row' || tag.includes('=')))
  );
}

export const isVertical = (rows: readonly Row[]): boolean => hasTag(rows[0], 'column', 'vertical');

/** Luban 1 has settings in its first row, and untagged rows of names and captions under them. */
export const isClassic = ([first]: readonly Row[]): boolean =>
  tagsOf(first) !== undefined &&
  first!.cells.some(({ text }) => /^(##.*)?\b(title_rows|orientation|row|align)\s*[=:]\s*\w+$/.test(text));

/** The header rows that name fields or their parts. A first row with no role of its own is one of them. */
export const nameRowsOf = (rows: readonly Row[]): Row[] =>
  rows.filter(
    (row, i) =>
      hasTag(row, 'var', '+', 'field') ||
      (i === 0 && tagsOf(row)?.every((tag) => /^(column|vertical|row)$|=/.test(tag))),
  );

/** Reads the tagged rows at the top of a sheet. What is wrong with a name is an error at its cell. */
export function readTaggedHeader(sheet: Sheet, top: readonly Row[], merges: Merges): TaggedHeader {
  const { slot, column: left } = top[0]!.cells[0]!;
  const end = top.findIndex((row) => !tagsOf(row) || row.cells[0]!.column !== left);
  const rows = top.slice(0, end < 0 ? undefined : end);
  const tiers = nameRowsOf(rows);

  const titleAt = (tier: number, cell: RowCell, next: RowCell | undefined, right: number): Title => {
    const { name: written, attributes } = splitAttributes(cell.text);
    const [, marks = '', name = ''] = /^([[*!\s]*)(.*)$/s.exec(written)!;
    const isBracketed = marks.includes('[');
    if (isBracketed && next?.text.replace(/^[*!]+/, '') !== `${name}]`)
      throw new InputError(
        'invalid-path',
        m('layout.unclosedName', { name: show(cell.text) }),
        m('layout.unclosedNameHint', { name }),
      );
    checkDepth(tier + 1, cell.text, sheet.recipe.limits);
    const to = Math.min(right, merges.rightOf(tiers[tier]!.row, (isBracketed ? next! : cell).column));
    const isOn = (key: string): boolean => /^(1|true)$/i.test(attributes[key] ?? '');
    return {
      name,
      attributes,
      slot: cell.slot,
      from: cell.column,
      to,
      isRows: marks.includes('*') || isOn('multi_rows'),
      isRequired: marks.includes('!') || isOn('non_empty'),
      parts: titlesIn(tier + 1, cell.column, to),
    };
  };
  const titlesIn = (tier: number, from: number, to: number): Title[] => {
    const cells = tiers[tier]?.cells.filter(({ column }) => column >= from && column <= to) ?? [];
    const titles = new Map<string, Title>();
    let taken = from - 1;
    for (const [i, cell] of cells.entries()) {
      if (cell.column <= taken || cell.text.startsWith('#') || sheet.value(cell.slot) === undefined) continue;
      sheet.attempt(cell.slot, () => {
        const title = titleAt(tier, cell, cells[i + 1], to);
        const twin = titles.get(title.name);
        taken = title.to;
        if (twin && !/^(\/\/|__)/.test(title.name)) {
          throw new InputError(
            'duplicate-header',
            m('layout.duplicateHeader', {
              name: show(title.name),
              first: sheet.place(twin.slot).cell!,
              second: sheet.place(cell.slot).cell!,
            }),
            m('layout.duplicateHeaderHint'),
          );
        }
        titles.set(title.name, title);
      });
    }
    return [...titles.values()];
  };
  const { right } = sheet.grid.extent()!;
  const groups = taggedRows(sheet, left, (tag) => tag === 'group');
  // A group that is an error or an uncalculated formula is reported, or it would count as no group at all.
  for (const cell of groups.flatMap(({ cells }) => cells)) if (cell.text === '') sheet.value(cell.slot);
  return {
    root: {
      name: '',
      attributes: {},
      slot,
      from: left + 1,
      to: right,
      isRows: false,
      isRequired: false,
      parts: titlesIn(0, left + 1, right),
    },
    rows,
    names: tiers[0],
    // In a vertical sheet, Luban also finds the types after the values.
    types:
      rows.find((row) => hasTag(row, 'type')) ??
      (sheet.source.transposed ? taggedRows(sheet, left, (tag) => tag === 'type')[0] : undefined),
    groups,
    captions:
      rows.find((row) => hasTag(row, 'comment', 'desc')) ??
      rows.find((row) => !tiers.includes(row) && !tagsOf(row)!.some((tag) => ROLES.has(tag))),
  };
}
