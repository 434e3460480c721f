import type { Sheet } from '../../layout/sheet.js';
import { Merges } from '../../layout/table/merges.js';
import { type Row, rowAt, TOP_ROWS, topRows } from '../../layout/table/rows.js';
import { suggestion } from '../../model/suggest.js';
import { show } from '../../model/text.js';
import { listOf, m, sentences } from '../../words/message.js';
import {
  CLASSIC,
  isClassic,
  isVertical,
  readTaggedHeader,
  ROLES,
  type TaggedHeader,
  tagsOf,
  type Title,
} from '../../layout/luban-sheet/header.js';

export interface LubanSheet {
  /** Upright, also if the file has it on its side. */
  sheet: Sheet;
  header: TaggedHeader;
}

const NAME_ATTRIBUTES = ['sep', 'default', 'format', 'multi_rows', 'non_empty'];

/** Reports the tags in A1, and the attributes of names, that Luban refuses. */
function checkHeader({ sheet, header: { root, rows } }: LubanSheet): void {
  const refuse = (slot: number, word: string, known: string[]): void =>
    sheet.error(
      slot,
      'invalid-definition',
      m('lubanData.notAllowedInHeader', { text: show(word) }),
      sentences(suggestion(word, known), m('lubanData.allowedHint', { names: listOf(known, known.length) })),
    );
  const checkAmpersand = (slot: number): void => {
    if (/(?<!sep=)&/.test(sheet.text(slot)))
      sheet.error(
        slot,
        'invalid-definition',
        m('lubanData.notAllowedInHeader', { text: '&' }),
        m('lubanData.ampersandHint'),
      );
  };
  const checkName = ({ slot, attributes, parts }: Title): void => {
    const unknown = Object.keys(attributes).find((key) => !NAME_ATTRIBUTES.includes(key));
    if (unknown === undefined) checkAmpersand(slot);
    else refuse(slot, unknown, NAME_ATTRIBUTES);
    for (const part of parts) checkName(part);
  };
  for (const tag of tagsOf(rows[0])!)
    if (!ROLES.has(tag) && !tag.startsWith('table=')) refuse(root.slot, tag, [...ROLES]);
  checkName(root);
}

/** Luban skips a sheet whose header has been pushed out of A1, and its records would be lost without a word. */
function warnOfMovedHeader(sheet: Sheet): void {
  // A sheet is commonly switched off by taking one # out of A1.
  if (sheet.text(sheet.grid.slotAt(0, 0)).startsWith('#')) return;
  const tag = topRows(sheet, 8)
    .flatMap(({ cells }) => cells.slice(0, 2))
    .find(({ text }) => /^##(var|type|column|vertical)?(#|$)/.test(text));
  if (tag) sheet.warn(tag.slot, 'missing-header', m('lubanData.movedHeader'), m('lubanData.movedHeaderHint'));
}

/** The tagged rows at the top. An empty row ends the header. */
function headerRows(sheet: Sheet): Row[] {
  const rows: Row[] = [];
  while (rows.length < TOP_ROWS) {
    const row = rowAt(sheet, rows.length);
    if (!tagsOf(row)) break;
    rows.push(row);
  }
  return rows;
}

/** A sheet of a Luban project. It counts only if A1 starts with `##`. */
export function openLubanSheet(upright: Sheet): LubanSheet | undefined {
  const corner = upright.grid.slotAt(0, 0);
  if (!upright.text(corner).startsWith('##')) {
    warnOfMovedHeader(upright);
    return undefined;
  }
  const first = topRows(upright, 1);
  const sheet = isVertical(first) ? upright.transposed() : upright;
  const header = isClassic(first) ? undefined : readTaggedHeader(sheet, headerRows(sheet), new Merges(sheet.grid));
  if (header?.root.parts.length) {
    checkHeader({ sheet, header });
    return { sheet, header };
  }
  if (header) upright.error(corner, 'missing-header', m('lubanData.noNameRow'), m('lubanData.noNameRowHint'));
  else upright.error(corner, 'convention-mismatch', ...CLASSIC);
  return undefined;
}
