// Luban applies a `##group` cell only in one row of one sheet, and only for a bean that is read from that header.
// Any other such cell looks as if it kept a column from a target, and does not.
import { Merges } from '../../layout/table/merges.js';
import { nearest } from '../../model/suggest.js';
import { show } from '../../model/text.js';
import { m } from '../../words/message.js';
import { type BeanField, isExported, type LubanTable, sharesGroup, splitList, type Type } from '../model.js';
import { taggedRows, type Title } from '../../layout/luban-sheet/header.js';
import type { LubanSheet } from './open-sheet.js';

function fieldsOf({ beans }: LubanTable, { kind, name }: Type): BeanField[] {
  return kind === 'bean' ? (beans[name!]!.subtypes ?? [name!]).flatMap((own) => beans[own]!.fields) : [];
}

/** Whether the values of a column are sure to go to a target that has these groups. */
function reaches(table: LubanTable, type: Type, title: Title, column: number, groups: readonly string[]): boolean {
  const part = title.parts.find(({ from, to }) => from <= column && column <= to);
  if (type.element) return reaches(table, type.element, part && !title.isRows ? part : title, column, groups);
  const fields = fieldsOf(table, type);
  if (!part) return title.parts.length === 0 && fields.every((field) => isExported(field, groups));
  return fields.some(
    (field) =>
      (field.columns ?? [field.name]).includes(part.name) &&
      isExported(field, groups) &&
      reaches(table, field.type, part, column, groups),
  );
}

export function checkGroupMarks({ sheet, header }: LubanSheet, table: LubanTable): void {
  const { root } = header;
  const merges = new Merges(sheet.grid);
  for (const { row, cells } of taggedRows(sheet, 0, (tag) => nearest(tag, ['group']) !== undefined))
    for (const { slot, column: left, text } of cells.slice(1)) {
      const marked = splitList(text);
      if (!marked.some((group) => table.groups.includes(group))) continue;
      const right = Math.min(root.to, merges.rightOf(row, left));
      const leaks = Array.from({ length: right - left + 1 }, (_, i) => left + i).flatMap((column) =>
        table.targets
          .filter(({ groups }) => !sharesGroup(marked, groups) && reaches(table, table.type, root, column, groups))
          .map(({ name }) => ({ name, isField: root.parts.some(({ from }) => from === column) })),
      );
      if (leaks.length === 0) continue;
      const isMisplaced = table.isFromHeader && leaks.some(({ isField }) => isField);
      sheet[isMisplaced || table.isStrict ? 'error' : 'warn'](
        slot,
        'invalid-definition',
        m('lubanData.ignoredGroup', { group: show(text), target: leaks[0]!.name }),
        isMisplaced ? m('lubanData.groupRowHint') : m('lubanData.groupOnFieldHint'),
      );
    }
}
