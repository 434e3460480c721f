// What only all the cells of a typed column together can show.
import type { HeaderGuide } from '../../model/draft.js';
import { NONE } from '../../model/grid.js';
import { formatPath } from '../../model/key-path.js';
import { isSchemaObject } from '../../model/schema.js';
import { firstPresent, hasAnyOf, isJsonLike, separatorsFor } from '../../model/separators.js';
import { show } from '../../model/text.js';
import type { Sheet } from '../sheet.js';
import { m } from '../../words/message.js';
import { fieldAxis } from '../axis.js';
import { type CellField, cellsOf, type Header } from './fields.js';

/** Fewer words than this under a number type are reported one by one, as typos. */
const FEWEST_WORDS = 5;

/** Chooses each list column's separator, and reports a column whose type is wrong for all of its cells once. */
export function settleColumns(sheet: Sheet, header: Header, lines: readonly number[], guide: HeaderGuide): void {
  for (const field of header.convention ? cellsOf(header.root) : []) {
    const type = field.type?.schema.type;
    if (type === 'array') chooseSeparator(sheet, field, lines, guide);
    else if ((type === 'integer' || type === 'number') && !guide.spell(field.path))
      reportColumnOfWords(sheet, field, lines);
  }
}

function chooseSeparator(sheet: Sheet, field: CellField, lines: readonly number[], guide: HeaderGuide): void {
  const { schema } = field.type!;
  const item = isSchemaObject(schema.items) ? schema.items.type : undefined;
  // A number cannot contain a separator, so a flat list of numbers has one reading whichever it uses.
  if (schema['x-separator'] !== undefined || (item !== undefined && item !== 'string' && item !== 'array')) return;
  const choices = separatorsFor(item === 'array' ? 'lists' : 'texts', sheet.recipe.convention?.separators);
  const cells = lines.flatMap((line) => {
    const slot = sheet.grid.slot(line, field.column);
    const text = typeof sheet.grid.cells[slot] === 'string' ? sheet.text(slot) : '';
    const first = isJsonLike(text) ? '' : firstPresent(text, choices);
    return first === '' ? [] : { slot, text, first };
  });
  const chosen = choices.find((choice) => cells.some(({ first }) => first === choice));
  const others = cells.filter(({ first }) => first !== chosen);
  const [other] = others;
  if (!other) return;
  const usual = cells.filter(({ first }) => first === chosen);
  // The items of the other cells contain this separator, so it does not split a cell of one item either.
  const isInner = usual.some(({ text }) => hasAnyOf(text, other.first));
  if (isInner && (item === 'array' || usual.length >= others.length))
    field.type = { ...field.type, schema: { ...schema, 'x-sheet-split': chosen } };
  else if (item !== 'array' && !guide.spell(field.path)) {
    const [own, theirs] = [other.first, chosen!].map((characters) => show(characters[0]));
    sheet.warn(
      other.slot,
      'ambiguous-value',
      m('layout.mixedSeparators', { value: show(other.text), own: own!, usual: theirs! }),
      m('layout.mixedSeparatorsHint'),
    );
  }
}

function reportColumnOfWords(sheet: Sheet, field: CellField, lines: readonly number[]): void {
  const slotOf = (line: number): number => sheet.grid.slot(line, field.column);
  const isWord = (slot: number): boolean =>
    typeof sheet.grid.cells[slot] === 'string' && /^\p{L}/u.test(sheet.text(slot));
  if (lines.some((line) => sheet.shows(slotOf(line)) && !isWord(slotOf(line)))) return;
  const words = lines.map(slotOf).filter(isWord);
  if (words.length < FEWEST_WORDS) return;
  const { typeSlot = NONE } = field;
  sheet.error(
    typeSlot,
    'wrong-type',
    m('layout.columnOfText', {
      name: formatPath(field.path),
      count: words.length,
      example: show(sheet.text(words[0]!)),
      noun: fieldAxis(sheet).noun,
    }),
    m('layout.columnOfTextHint'),
  );
  field.type = { schema: {}, id: field.type?.id };
}
