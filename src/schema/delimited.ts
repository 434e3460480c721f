// Objects that are typed into a cell without names or braces: by position (`1_2`), or as pairs (`hp=5;mp=3`).
import { InputError } from '../model/diagnostic.js';
import { getOwn, type Json, type JsonObject, setOwn } from '../model/json.js';
import { escapeRegExp, show, trim } from '../model/text.js';
import { m, type Text } from '../words/message.js';
import { untypedValue } from './number-text.js';
import type { Shape } from './shape.js';

export const isDelimited = (shape: Shape): boolean =>
  (shape.get('x-positions') ?? shape.get('x-key-separator')) !== undefined;

/** How such an object is typed, as an example for a message. */
export function delimitedExample(shape: Shape): string {
  const positions = shape.get('x-positions');
  if (positions) return positions.join(separatorOf(shape));
  return ['a', 'b'].map((key, i) => `${key}${shape.get('x-key-separator')}${i + 1}`).join(separatorOf(shape));
}

export const separatorsOf = (shape: Shape): string[] => [shape.get('x-separator') ?? ','].flat();
const separatorOf = (shape: Shape): string => separatorsOf(shape)[0]!;

/** Splits a text at any of some separators. A line break next to another separator only wraps the text. */
export function splitBy(text: string, separator: string | readonly string[]): string[] {
  if (typeof separator === 'string') return text.split(separator);
  const any = anyOf(separator);
  return text.split(new RegExp(`(?:\\r?\\n)?(?:${any})(?: *\\r?\\n)?`));
}

/** A pattern for any of some texts, which prefers the longest. */
export const anyOf = (texts: readonly string[]): string =>
  texts
    .toSorted((a, b) => b.length - a.length)
    .map(escapeRegExp)
    .join('|');

/** The members in a cell. They still have to be typed. */
export function parseDelimited(written: string, shape: Shape): JsonObject {
  const pieces = splitBy(trim(written), shape.get('x-separator') ?? ',').map(trim);
  if (pieces.length > 1 && pieces.at(-1) === '') pieces.pop();
  const refusal = (why: Text): InputError =>
    new InputError(
      'wrong-type',
      m('schema.notAnObject', { value: show(written), reason: why }),
      m('schema.typeLike', { example: delimitedExample(shape) }),
    );
  const positions = shape.get('x-positions');
  return positions ? byPosition(pieces, positions, shape, refusal) : byKey(pieces, shape, refusal);
}

type Refusal = (why: Text) => InputError;

const valueOf = (piece: string, shape: Shape): Json => (shape.types ? piece : untypedValue(piece));

/** A last property that is a list with no separator of its own takes all the remaining parts. */
function byPosition(pieces: string[], names: readonly string[], shape: Shape, refusal: Refusal): JsonObject {
  const last = shape.child(names.at(-1) ?? '');
  const takesRest = last.wants('array') && last.get('x-separator') === undefined;
  if (pieces.length > names.length && !takesRest)
    throw refusal(m('schema.tooManyParts', { count: pieces.length, most: names.length }));
  const object: JsonObject = {};
  for (const [i, name] of names.entries()) {
    const piece = pieces[i];
    if (piece === undefined || piece === '') continue;
    const isRest = takesRest && i === names.length - 1;
    setOwn(
      object,
      name,
      isRest ? pieces.slice(i).map((item) => valueOf(item, last.child(0))) : valueOf(piece, shape.child(name)),
    );
  }
  return object;
}

function byKey(pieces: string[], shape: Shape, refusal: Refusal): JsonObject {
  const sign = shape.get('x-key-separator')!;
  const object: JsonObject = {};
  for (const piece of pieces) {
    const at = piece.indexOf(sign);
    const [key, value] = at < 0 ? [piece, ''] : [trim(piece.slice(0, at)), trim(piece.slice(at + sign.length))];
    if (key === '' || value === '') throw refusal(m('schema.notAPair', { text: show(piece) }));
    if (getOwn(object, key) !== undefined) throw refusal(m('schema.fieldSetTwice', { name: key }));
    setOwn(object, key, valueOf(value, shape.child(key)));
  }
  return object;
}
