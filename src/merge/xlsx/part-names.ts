import { m, type Text } from '../../words/message.js';

const PART_NAMES = new Map([
  ['comments', m('merge.comments')],
  ['conditionalFormatting', m('merge.conditionalFormatting')],
  ['conditionalFormattings', m('merge.conditionalFormatting')],
  ['dataValidations', m('merge.validations')],
  ['drawing', m('merge.chartsOrPictures')],
  ['externalLink', m('merge.externalLinks')],
  ['headerFooter', m('merge.headerAndFooter')],
  ['hyperlinks', m('merge.hyperlinks')],
  ['mergeCells', m('merge.mergedCells')],
  ['pivotTable', m('merge.pivotTables')],
  ['sheetProtection', m('merge.protection')],
  ['theme', m('merge.theme')],
  ['vbaProject', m('merge.macros')],
  ['workbookProtection', m('merge.protection')],
]);

/** What Excel's users call a kind of part or an XML element. A rare one keeps its name in the file format. */
export const partName = (kind: string): Text => PART_NAMES.get(kind) ?? kind;
