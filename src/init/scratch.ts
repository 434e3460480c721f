// Tells sheets that hold the game's data from calculations, sketches and notes.
import { looksLikeTable } from '../layout/guess.js';
import type { HeaderRows, Reading } from '../layout/infer/reading.js';
import type { Sample } from '../layout/infer/sample.js';
import { standsOut } from '../layout/infer/weights.js';
import { isIdentifier, isIdentifiers, isRemarkName, kindOf } from '../layout/infer/words.js';
import { cellIn, isAllText } from '../layout/table/rows.js';
import { idColumnOf } from '../model/id-column.js';
import type { Surveyed } from './survey.js';

/** Names that Excel gives in several languages, and that say nothing. */
export const UNNAMED_SHEET = /^(sheet|feuil|feuille|tabelle|hoja|工作表|シート|시트) ?\d*$/i;
const COPY = /\(\d+\)$|备份|副本|備份|废弃|コピー|사본|(^|[\W_])(backup|bak|copy|old)([\W_\d]|$)/i;
const SCRATCH =
  /^@|草稿|计算|計算|演算|备注|说明|辅助|临时|参考|メモ|메모|(^|[\W_])(notes?|scratch|calc|calculations?|temp|tmp|todo|draft|sketch|readme|changelog|help)([\W_\d]|$)/i;

/** Whether a sheet is named like a copy, and its workbook has the original. 副本 also means a dungeon. */
export function isCopy(sheet: Surveyed): boolean {
  if (!COPY.test(sheet.name.trim())) return false;
  const textsOf = ({ sample }: Surveyed): string[] =>
    sample.top.slice(0, 2).flatMap(({ cells }) => cells.flatMap(({ text, isText }) => (isText ? text : [])));
  const { sheets } = sheet.book;
  const originals = sheets.filter((other, at) => at < sheets.indexOf(sheet) || !COPY.test(other.name.trim()));
  return originals.some((other) => share(textsOf(sheet), (text) => textsOf(other).includes(text)) >= 0.75);
}

/** Whether a sheet has to prove more than the only one of a workbook: it is unnamed and not the first, or named like notes. */
export function isSuspect(sheet: Surveyed): boolean {
  const name = sheet.name.trim();
  const { sheets, workbook } = sheet.book;
  if (COPY.test(name) && sheets.length > 1) return true;
  return SCRATCH.test(name) ? sheets.length > 1 || workbook.isText : sheet !== sheets[0] && UNNAMED_SHEET.test(name);
}

const share = <T>(items: readonly T[], test: (item: T) => unknown): number =>
  items.filter(test).length / (items.length || 1);

/** A header with more than names is written for a program, so its sheet is data. */
export function isFormal({ sample }: Surveyed, reading: Reading): boolean {
  const names = sample.at(reading.names)!;
  const isOneWord = names.cells.length > 1 && names.cells.every(({ text }) => text === names.cells[0]!.text);
  if (kindOf(names.cells[0]!) === 'number' || isOneWord) return false;
  const rows = sample.rows.filter(({ row, cells }) => row < reading.dataRow && cells.length * 2 > names.cells.length);
  return (
    reading.types !== undefined ||
    (rows.length > 1 &&
      names.cells.length > 1 &&
      share(names.cells, ({ text }) => isIdentifier(text)) >= 0.8 &&
      idColumnOf(names.cells.map(({ text }) => text)) !== undefined)
  );
}

/** Whether a sheet is a row of names with records under it, and little else. `likeOthers` says that its neighbours are. */
export function isTidyTable(sheet: Surveyed, reading: Reading, likeOthers: boolean): boolean {
  const { sample } = sheet;
  const names = sample.at(reading.names)!;
  const texts = names.cells.map(({ text }) => text).filter((text) => !isRemarkName(text));
  const records = sample.below(reading.dataRow - 1);
  const cells = records.flatMap((row) => row.cells);
  const hasId = idColumnOf(texts) !== undefined;
  const isNames =
    texts.length > 0 &&
    kindOf(names.cells[0]!) !== 'number' &&
    kindOf(names.cells[0]!) !== 'sign' &&
    share(texts, (text) => text.length < 40) > 0.8 &&
    new Set(texts).size * 2 > texts.length;
  const isUnderNames =
    cells.length === 0
      ? hasId || (texts.length > 2 && isAllText(names) && isIdentifiers(names))
      : share(cells, ({ column }) => cellIn(names, column) ?? sample.merges.at(names.row, column)) >=
        (hasId ? 0.4 : 0.7);
  if (!isNames || !isUnderNames) return false;
  const isPlain = share(names.cells, ({ text, isText }) => isText && isIdentifier(text)) >= 0.8;
  if (isSuspect(sheet)) return hasId && isPlain && texts.length > 1 && UNNAMED_SHEET.test(sheet.name.trim());
  if (hasId || cells.length === 0) return true;
  if (texts.length === 1)
    return (
      isPlain && cells.length > 0 && cells.every(({ text }) => text.length < 40) && records.length === cells.length
    );
  if (!isPlain && sheet.book.sheets.length > 1 && share(cells, ({ slot }) => sample.sheet.grid.isFormula(slot)) > 0.5)
    return false;
  const isPairs =
    isPlain &&
    standsOut(names, sample.bodyBelow(reading.dataRow - 1), 2) &&
    (likeOthers || /^(name|type|kind|level|item)s?$/i.test(texts[0]!));
  if (!isAllText(names)) return isPlain || names.cells.length > 2;
  // Read as keys and values, a column that is empty in every record would leave each row with a gap.
  const body = sample.bodyBelow(reading.dataRow - 1);
  const hasGap =
    names.cells.slice(1, -1).some(({ column }) => !body.has(column)) && body.has(names.cells.at(-1)!.column);
  const isTexts = isPlain && records.length > 1 && texts.length > 2 && (hasGap || /^(id|key)/i.test(texts[0]!));
  return looksLikeTable(sample.sheet) || isPairs || isTexts || reading.dataRow > reading.names + 1;
}

/** Whether some column has both words and numbers in earnest, as blocks of different things above each other do. */
export function isJumbled({ sample }: Surveyed, { dataRow }: HeaderRows): boolean {
  return [...sample.bodyBelow(dataRow - 1).values()].some(
    ({ cells, numbers }) => numbers > 1 && cells.length - numbers > 1,
  );
}

/** Whether most rows start in column A with a key. Only the build can tell whether they agree with each other. */
export function mayBeKeyPaths(sheet: Surveyed): boolean {
  const rows = sheet.sample.top.filter(({ cells }) => cells[0]!.column === 0);
  const isKey = (text: string): boolean =>
    isIdentifier(text) || (sheet === sheet.book.sheets[0] && /^[\p{L}\p{N}_ .[\]]{1,30}$/u.test(text));
  const keys = rows.filter(({ cells: [first] }) => kindOf(first!) !== 'number' && isKey(first!.text));
  return (
    !isSuspect(sheet) &&
    keys.length * 2 >= sheet.sample.top.length &&
    keys.length >= rows.length * 0.8 &&
    share(rows, ({ cells }) => cells.length > 1) >= 0.5
  );
}

/** The column of the keys, if a sheet has no header, and a key and its text in each row: a language file. */
export function textKeysIn({ top }: Sample): number | undefined {
  const column = top[0]!.cells[0]!.column;
  const keys = top.map((row) => cellIn(row, column)?.text ?? '');
  const isPairs = top.every(({ cells }) => cells[0]!.column === column && cells.at(-1)!.column <= column + 1);
  const texts = top.flatMap((row) => cellIn(row, column + 1) ?? []);
  const isKeys =
    keys.every((text) => /^[A-Za-z][\w.-]*$/.test(text)) &&
    new Set(keys).size === keys.length &&
    idColumnOf(keys.slice(0, 1)) === undefined;
  return top.length > 2 &&
    isPairs &&
    isKeys &&
    texts.length * 2 > top.length &&
    share(texts, ({ isText }) => isText) > 0.9
    ? column
    : undefined;
}
