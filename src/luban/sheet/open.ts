import type { Sheet } from '../../layout/sheet.js';
import { Merges } from '../../layout/table/merges.js';
import { topRows } from '../../layout/table/rows.js';
import { t } from '../../words/phrase.js';
import { isClassic, isVertical, readTaggedHeader, type TaggedHeader } from './header.js';

export const CLASSIC = [
  t('This is the header of Luban 1, whose first row has settings'),
  t('Tag the rows with ##var, ##type and ##, as Luban 2 and later have it.'),
] as const;

export interface LubanSheet {
  /** Upright, also if the file has it on its side. */
  sheet: Sheet;
  header: TaggedHeader;
}

/** A sheet of a Luban project. It counts only if A1 starts with `##`. */
export function openLubanSheet(upright: Sheet): LubanSheet | undefined {
  const corner = upright.grid.slotAt(0, 0);
  if (!upright.text(corner).startsWith('##')) return undefined;
  const first = topRows(upright, 1);
  const sheet = isVertical(first) ? upright.transposed() : upright;
  // An empty row ends the header.
  const header = isClassic(first)
    ? undefined
    : readTaggedHeader(
        sheet,
        topRows(sheet).filter(({ row }, i) => row === i),
        new Merges(sheet.grid),
      );
  if (header?.root.parts.length) return { sheet, header };
  if (header)
    upright.error(corner, 'missing-header', t('No row of this sheet names its fields'), t('Tag that row with ##var.'));
  else upright.error(corner, 'convention-mismatch', ...CLASSIC);
  return undefined;
}
