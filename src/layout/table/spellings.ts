// Cells that are spelled in a way that hides what was meant: by another locale, by Excel's export, or by pasting.
import type { HeaderGuide } from '../../model/draft.js';
import { NONE } from '../../model/grid.js';
import { formatPath } from '../../model/key-path.js';
import { FRACTION_OR_THOUSANDS } from '../../model/number-format.js';
import { isSchemaObject } from '../../model/schema.js';
import { show, trim, unicodeEscape } from '../../model/text.js';
import type { Sheet } from '../sheet.js';
import { m } from '../../words/message.js';
import { type CellField, cellsOf, columnsOf, type Header } from './fields.js';

type NumberKind = 'integer' | 'number' | 'untyped' | 'other';

const GROUPED_BY_POINTS = /^-?[1-9]\d{0,2}(\.\d{3})+$/;
const WHOLE_THOUSANDS = /(?<![\d.])[1-9]\d{0,2}\.000(?![\d.])/;
const SCIENTIFIC = /^\d(?:[.,](\d{1,5}))?E\+(1[1-9]|2\d)$/;
const INVISIBLE = /[\p{Cf}\u3164]/u;

const isClearFraction = (text: string): boolean => /^-?\d+\.\d+$/.test(text) && !FRACTION_OR_THOUSANDS.test(text);

export function checkSpellings(sheet: Sheet, header: Header, lines: readonly number[], guide: HeaderGuide): void {
  const { grid } = sheet;
  if (sheet.recipe.values === 'displayed') return;
  for (const [i, field] of cellsOf(header.root).entries()) {
    const isId =
      field.type?.id !== undefined || i === 0 || /(^|[._ ])(id|key)$|[a-z]Id$|ID$/.test(formatPath(field.path));
    const kind = kindOf(field, guide);
    if (holdsIntegers(field, guide) || (kind === 'integer' && !grid.facts.spellings))
      warnOfGroupedText(sheet, lines, field.column);
    if (!isId && !grid.facts.spellings) continue;
    for (const column of columnsOf(field)) {
      const slots = lines.map((line) => grid.slot(line, column)).filter((slot) => slot !== NONE);
      if (isId && kind !== 'integer' && kind !== 'number') warnOfInvisible(sheet, slots);
      if (!grid.facts.spellings) continue;
      if (kind !== 'other') settleThousands(sheet, slots, kind);
      if (kind !== 'number') warnOfCutNumbers(sheet, slots, isId);
    }
  }
}

function holdsIntegers({ path, type }: CellField, guide: HeaderGuide): boolean {
  if (guide.types(path)) return guide.allowsList(path) && guide.numberType?.([...path, 0]) === 'integer';
  return isSchemaObject(type?.schema.items) && type.schema.items.type === 'integer';
}

function kindOf({ path, type }: CellField, guide: HeaderGuide): NumberKind {
  if (guide.types(path)) return guide.numberType?.(path) ?? 'other';
  const stated = type?.schema.type ?? 'untyped';
  if (stated === 'integer' && type?.schema['x-round']) return 'number';
  return stated === 'integer' || stated === 'number' || stated === 'untyped' ? stated : 'other';
}

/** `1.000` is a thousand in much of Europe, where text files have semicolons. */
function settleThousands(sheet: Sheet, slots: readonly number[], kind: NumberKind): void {
  const { grid } = sheet;
  const { decimalMarks, spellings = [] } = grid.facts;
  const doubtful = slots.filter((slot) => FRACTION_OR_THOUSANDS.test(sheet.text(slot)));
  if (doubtful.length === 0 || slots.some((slot) => isClearFraction(sheet.text(slot)))) return;
  const isEuropean =
    decimalMarks !== undefined &&
    doubtful.every((slot) => sheet.text(slot).includes('.')) &&
    !spellings.some(isClearFraction);
  const isRound = (slot: number): boolean => /[.,]000$/.test(sheet.text(slot));
  // A format with three decimals would have written 50.000.
  const hasBareInteger = slots.some((slot) => /^-?[1-9]\d{0,2}$/.test(sheet.text(slot)));
  let suspect: number | undefined;
  if (isEuropean && kind === 'integer') {
    const grouped = slots.filter((slot) => GROUPED_BY_POINTS.test(sheet.text(slot)));
    for (const slot of grouped) sheet.correct(slot, Number(sheet.text(slot).replaceAll('.', '')));
    if (!hasBareInteger && grouped.every(isRound)) suspect = grouped[0];
  } else {
    const mayBeGrouped = kind === 'integer' || (kind === 'untyped' && hasBareInteger);
    suspect = doubtful.find(
      (slot) => typeof grid.cells[slot] === 'number' && (isEuropean || (mayBeGrouped && isRound(slot))),
    );
  }
  if (suspect !== undefined) warnOfThousands(sheet, suspect, sheet.text(suspect), sheet.value(suspect));
}

/** Text that the type of its column is about to turn into integers: a list, or a number that was pasted as text. */
function warnOfGroupedText(sheet: Sheet, lines: readonly number[], column: number): void {
  const { grid } = sheet;
  for (const line of lines) {
    const slot = grid.slot(line, column);
    const cell = slot === NONE ? undefined : grid.cells[slot];
    const match = typeof cell === 'string' ? WHOLE_THOUSANDS.exec(cell) : null;
    if (match) return warnOfThousands(sheet, slot, match[0], Number(match[0]));
  }
}

function warnOfThousands(sheet: Sheet, slot: number, written: string, read: unknown): void {
  sheet.warn(
    slot,
    'ambiguous-value',
    m('layout.fractionOrThousands', { written: show(written), read: String(read) }),
    m('layout.fractionOrThousandsHint'),
  );
}

/** Excel saves a number of 12 or more digits to a text file as it shows it, with six of them. */
function warnOfCutNumbers(sheet: Sheet, slots: readonly number[], isId: boolean): void {
  const cut = slots.find((slot) => {
    const match = SCIENTIFIC.exec(sheet.grid.spelling(slot)!);
    return match !== null && (isId || (match[1]?.length ?? 0) >= 4);
  });
  if (cut === undefined) return;
  sheet.warn(
    cut,
    'rounded-number',
    m('layout.truncatedNumber', { value: sheet.text(cut) }),
    m('layout.truncatedNumberHint'),
  );
}

/** Only names in ASCII are checked, because other scripts and emoji need some of these characters. */
function warnOfInvisible(sheet: Sheet, slots: readonly number[]): void {
  for (const slot of slots) {
    const cell = sheet.grid.cells[slot];
    const found = typeof cell === 'string' ? INVISIBLE.exec(cell) : null;
    if (!found || !/^[\w.:/-]+$/.test(trim(found.input.split(INVISIBLE).join('')))) continue;
    sheet.warn(
      slot,
      'spaced-key',
      m('layout.invisibleCharacter', { value: show(sheet.text(slot)), character: unicodeEscape(found[0]) }),
      m('layout.invisibleCharacterHint'),
    );
  }
}
