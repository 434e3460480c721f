import type { Problem } from '../model/diagnostic.js';
import { isScalar, type Json } from '../model/json.js';
import type { TypeName } from '../model/schema.js';
import { suggestion } from '../model/suggest.js';
import { show } from '../model/text.js';
import { listOf, m, oneOf, sentences, type Text } from '../words/message.js';
import { delimitedExample, isDelimited, separatorsOf } from './delimited.js';
import { spellingsOf } from './options.js';
import type { Shape } from './shape.js';

const NOUNS: Record<TypeName, Text> = {
  string: m('schema.text'),
  integer: m('schema.integer'),
  number: m('schema.number'),
  boolean: m('schema.boolean'),
  null: m('schema.empty'),
  array: m('schema.list'),
  object: m('schema.object'),
};

function wantedTypes(shape: Shape): TypeName[] {
  return [...(shape.types ?? [])].filter((type) => type !== 'null' && !(type === 'integer' && shape.wants('number')));
}

export function wantedNoun(shape: Shape): Text {
  return oneOf(wantedTypes(shape).map((type) => NOUNS[type])) || NOUNS.null;
}

const BOUNDS = [
  ['minimum', 'schema.atLeast'],
  ['exclusiveMinimum', 'schema.above'],
  ['maximum', 'schema.atMost'],
  ['exclusiveMaximum', 'schema.below'],
] as const;

function numberAdvice(shape: Shape): Text {
  const wanted = wantedNoun(shape);
  const [low, high] = [shape.get('minimum'), shape.get('maximum')];
  if (low !== undefined && high !== undefined) return m('schema.typeInRange', { wanted, low, high });
  const limits = BOUNDS.flatMap(([keyword, id]) => {
    const limit = shape.get(keyword);
    return limit === undefined ? [] : m(id, { limit });
  });
  if (limits.length === 0) return m('schema.typeWanted', { wanted });
  const bounds = limits.reduce((first, second) => m('schema.bothBounds', { first, second }));
  return m('schema.typeWithinBounds', { wanted, bounds });
}

const spellings = (shape: Shape): string[] => [...new Set(spellingsOf(shape).map(([text]) => text))];

/** What to type into a cell of this shape. */
export function advice(shape: Shape): Text {
  if (shape.options) return m('schema.typeOneOf', { options: listOf(spellings(shape)) });
  const [type, second] = wantedTypes(shape);
  if (type === undefined) return m('schema.typeAValue');
  if (second !== undefined) return m('schema.typeWanted', { wanted: wantedNoun(shape) });
  if (type === 'integer' || type === 'number') return numberAdvice(shape);
  if (type === 'array') return m('schema.typeAList', { example: [1, 2, 3].join(separatorsOf(shape)[0]) });
  if (type === 'object' && isDelimited(shape)) return m('schema.typeLike', { example: delimitedExample(shape) });
  if (type === 'object') return m('schema.typeAnObject');
  if (shape.get('x-sheet-date') || shape.get('format')?.startsWith('date')) return m('schema.typeADate');
  return type === 'boolean' ? m('schema.typeABoolean') : m('schema.typeText');
}

export function wrongType(value: Json, shape: Shape): Problem {
  const names = shape.options ? [] : spellings(shape);
  if (typeof value === 'string' && names.length > 0 && /^\s*\p{L}/u.test(value)) {
    const hint = sentences(suggestion(value, names), m('schema.unknownNameHint', { names: listOf(names) }));
    return { code: 'wrong-type', message: m('schema.unknownName', { value: show(value) }), hint };
  }
  const message =
    wantedTypes(shape).length === 0
      ? m('schema.notAllowedHere', { value: show(value) })
      : m('schema.wrongType', { value: show(value), wanted: wantedNoun(shape) });
  return { code: 'wrong-type', message, hint: advice(shape) };
}

export function notAllowed(value: Json, shape: Shape): Problem {
  return {
    code: 'not-allowed',
    message: m('schema.notAllowed', { value: show(value) }),
    hint: sentences(isScalar(value) && suggestion(String(value), spellings(shape)), advice(shape)),
  };
}
