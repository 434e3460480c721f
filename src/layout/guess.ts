import type { Diagnostic, Place } from '../model/diagnostic.js';
import { isIdName } from '../model/id-column.js';
import { Sample } from './infer/sample.js';
import { readAlone } from './infer/sheet.js';
import { standsOut } from './infer/weights.js';
import { hasTypeSuffix, isIdentifiers } from './infer/words.js';
import { layOutKeyPaths } from './keypath.js';
import type { Sheet } from './sheet.js';
import { isLuban } from './luban-sheet/header.js';
import type { Row } from './table/rows.js';

/** Whether a sheet has more above its records than a row of names, which no sheet of key paths has. */
function hasHeaderRows(sample: Sample): boolean {
  const reading = readAlone(sample);
  const names = sample.at(reading?.names);
  if (!reading || !names) return false;
  const isUnderCaptions =
    sample.rows[1] === names &&
    !isIdentifiers(sample.rows[0]!) &&
    isIdentifiers(names) &&
    sample.rows[0]!.cells.length > 1;
  const types = sample.at(reading.types);
  const isTyped =
    types !== undefined && types.cells.length > 2 && standsOut(types, sample.bodyBelow(reading.dataRow - 1));
  return isUnderCaptions || isTyped || names.cells.some(hasTypeSuffix);
}

/** The first header cell, if the sheet plainly is a header row above records and would be garbled as key paths. */
export function findPlainTable(whole: Sheet): Place | undefined {
  const sheet = whole.cropped();
  const sample = new Sample(sheet);
  const all = sample.top;
  if (isLuban(all) || hasHeaderRows(sample)) return sheet.place(all[0]!.cells[0]!.slot);

  const [header, ...records] = all.filter((row) => row.cells.length > 1);
  if (!header || records.length === 0) return undefined;
  const { cells } = header;
  const left = cells[0]!.column;
  const isKeyPathHead = records.every((row) => row.cells[0]!.column === left - 1);
  const hasList = all.some((row) => row.cells.some(({ text }) => text === '[]'));
  const isNames = cells.every(({ isText }) => isText) && new Set(cells.map(({ text }) => text)).size === cells.length;
  if (isKeyPathHead || hasList || !isNames) return undefined;

  // Read as pairs, every second column would be keys: numbers there, or one left over, give a table away.
  const hasNumberAsKey = (row: Row): boolean =>
    row.cells.some(({ column, isText }) => (column - left) % 2 === 0 && !isText);
  const isAsWide = (row: Row): boolean => row.cells.at(-1)!.column === cells.at(-1)!.column;
  const most = (test: (row: Row) => boolean): boolean => records.filter(test).length * 2 > records.length;
  const isTable =
    most(hasNumberAsKey) ||
    (most(isAsWide) &&
      (cells.length % 2 === 1 || (isIdName(cells[0]!.text) && cells.every(({ text }) => text.length < 32))));
  return isTable ? sheet.place(cells[0]!.slot) : undefined;
}

/** Whether a sheet is more likely a table than key paths. */
export function looksLikeTable(sheet: Sheet): boolean {
  const sample = new Sample(sheet);
  const { top } = sample;
  if (findPlainTable(sheet) || readAlone(sample)?.types !== undefined) return true;
  const complaints: Diagnostic[] = [];
  layOutKeyPaths([sheet], sheet.recipe.limits, complaints);
  const clashes = complaints.some(({ code }) => /^(duplicate-path|path-conflict|invalid-path)$/.test(code));
  // A lone row or column of names has nothing to pair up.
  const isBareHeader = top.length === 1 && isIdName(top[0]!.cells[0]!.text);
  return clashes || isBareHeader || top.every(({ cells }) => cells.length === 1);
}
