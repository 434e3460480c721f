import type { HeaderGuide } from '../../model/draft.js';
import { NONE } from '../../model/grid.js';
import { formatPath } from '../../model/key-path.js';
import { show } from '../../model/text.js';
import type { Sheet } from '../sheet.js';
import { m } from '../../words/message.js';
import { fieldAxis } from '../axis.js';
import { type CellField, cellsOf, type Header } from './fields.js';
import { checkSpellings } from './spellings.js';

/** With this many numbers for each word or date in a column, those are more likely typos than intended. */
const NUMBERS_PER_TYPO = 4;
const NUMBERS_PER_LONE_TYPO = 2;
/** In a table of settings, each row has a type of its own. */
const SETTINGS = /^(val(ue)?|值|数值|値|값)$/i;

/** Nothing is converted without a type, so say when text or a date hides among a column's numbers. */
export function warnOfMixedColumns(sheet: Sheet, header: Header, lines: readonly number[], guide: HeaderGuide): void {
  const { grid } = sheet;
  checkSpellings(sheet, header, lines, guide);
  const untyped = cellsOf(header.root).filter((field) => !guide.types(field.path) && !isTypedInSheet(header, field));
  if (sheet.recipe.values === 'displayed' || untyped.length === 0) return;
  const hasDates = grid.facts.formats.some((format) => format?.time);
  const width = untyped.reduce((most, { column }) => Math.max(most, column + 1), 0);
  const [numbers, texts, dates] = [0, 1, 2].map(() => new Uint32Array(width)) as [
    Uint32Array,
    Uint32Array,
    Uint32Array,
  ];
  for (const line of lines) {
    for (let slot = grid.starts[line]!; slot < grid.starts[line + 1]!; slot++) {
      const kind = typeof grid.cells[slot];
      if (kind === 'number') (hasDates && grid.format(slot).time ? dates : numbers)[grid.columns[slot]!]!++;
      else if (kind === 'string') texts[grid.columns[slot]!]!++;
    }
  }
  for (const { column, path } of untyped) {
    const slots = (): number[] => lines.map((line) => grid.slot(line, column)).filter((slot) => slot !== NONE);
    if (dates[column]! > 0 && dates[column]! * NUMBERS_PER_TYPO <= numbers[column]!) {
      const slot = slots().find((found) => typeof grid.cells[found] === 'number' && grid.format(found).time)!;
      const message = m('layout.dateAmongNumbers', {
        date: grid.date(slot) ?? sheet.text(slot),
        name: formatPath(path),
        noun: fieldAxis(sheet).noun,
      });
      sheet.warn(slot, 'mixed-column', message, m('layout.dateAmongNumbersHint'));
    }
    const numeric = numbers[column]! + dates[column]!;
    if (numeric > 0 && texts[column]! > 0) warnOfTexts(sheet, slots(), numeric, formatPath(path));
  }
}

function warnOfTexts(sheet: Sheet, slots: readonly number[], numbers: number, name: string): void {
  const { cells } = sheet.grid;
  const words = slots.filter((slot) => typeof cells[slot] === 'string' && cells[slot] !== '');
  const numeric = words.filter((slot) =>
    /^[-+−$¥€£]?[\d., ]*\d(e[-+]?\d+)? ?%?$|^$/i.test(sheet.text(slot).normalize('NFKC')),
  );
  if (
    numeric.length === 0 &&
    words.length > 0 &&
    words.length * (words.length === 1 && !SETTINGS.test(name) ? NUMBERS_PER_LONE_TYPO : NUMBERS_PER_TYPO) <= numbers
  ) {
    const message = m('layout.textAmongNumbers', {
      value: show(cells[words[0]!] as string),
      name,
      noun: fieldAxis(sheet).noun,
    });
    sheet.warn(words[0]!, 'mixed-column', message, m('layout.textAmongNumbersHint'));
  }
  if (numeric.length === 0 || words.length - numeric.length > numbers) return;
  const [value, noun] = [show(cells[numeric[0]!] as string), fieldAxis(sheet).noun];
  const message =
    numeric.length > 1
      ? m('layout.numbersAsText', { value, noun, name, others: numeric.length - 1 })
      : m('layout.numberAsText', { value, noun, name });
  sheet.warn(numeric[0]!, 'number-as-text', message, m('layout.numberAsTextHint', { noun }));
}

function isTypedInSheet({ schema }: Header, { path, type }: CellField): boolean {
  const top = schema?.properties?.[path[0]!];
  return type ? !type.id : path.length === 1 && typeof top === 'object' && top.type !== undefined;
}
