import type { Problem } from '../model/diagnostic.js';
import { isScalar, type Json } from '../model/json.js';
import type { TypeName } from '../model/schema.js';
import { didYouMean } from '../model/suggest.js';
import { listed, show } from '../model/text.js';
import { t } from '../words/phrase.js';
import { delimitedExample, isDelimited } from './delimited.js';
import { spellingsOf } from './options.js';
import { separatorsOf } from './delimited.js';
import type { Shape } from './shape.js';

const NOUNS: Record<TypeName, string> = {
  string: 'text',
  integer: t('a whole number'),
  number: 'a number',
  boolean: t('true or false'),
  null: 'empty',
  array: 'a list',
  object: t('an object'),
};

function wantedTypes(shape: Shape): TypeName[] {
  return [...(shape.types ?? [])].filter((type) => type !== 'null' && !(type === 'integer' && shape.wants('number')));
}

export function wantedNoun(shape: Shape): string {
  return (
    wantedTypes(shape)
      .map((type) => NOUNS[type])
      .join(' or ') || t('allowed here')
  );
}

function bounds(shape: Shape): string {
  const [low, high] = [shape.get('minimum'), shape.get('maximum')];
  if (low !== undefined && high !== undefined) return ` from ${low} to ${high}`;
  const limits = [
    ['of at least', low],
    ['above', shape.get('exclusiveMinimum')],
    ['of at most', high],
    ['below', shape.get('exclusiveMaximum')],
  ] as const;
  return limits.flatMap(([words, limit]) => (limit === undefined ? [] : ` ${words} ${limit}`)).join(' and');
}

const spellings = (shape: Shape): string[] => [...new Set(spellingsOf(shape).map(([text]) => text))];

/** What to type into a cell of this shape. */
export function advice(shape: Shape): string {
  if (shape.options) return t('Type one of: {0}.', listed(spellings(shape)));
  const [type, second] = wantedTypes(shape);
  if (type === undefined) return t('Type a value.');
  if (second !== undefined) return t('Type {0}.', wantedNoun(shape));
  if (type === 'integer' || type === 'number') return `Type ${NOUNS[type]}${bounds(shape)}.`;
  if (type === 'array') return t('Type a list, like {0}.', [1, 2, 3].join(separatorsOf(shape)[0]));
  if (type === 'object' && isDelimited(shape)) return t('Type it like {0}.', delimitedExample(shape));
  if (type === 'object') return t('Type it like {id: 1, name: "a"} or id:1;name:a.');
  if (shape.get('x-sheet-date') || shape.get('format')?.startsWith('date')) return t('Type a date, like 2026-03-01.');
  return type === 'boolean' ? t('Type true or false, yes or no, 1 or 0.') : t('Type some text.');
}

export function wrongType(value: Json, shape: Shape): Problem {
  const names = shape.options ? [] : spellings(shape);
  if (typeof value === 'string' && names.length > 0 && /^\s*\p{L}/u.test(value)) {
    const hint = t(
      '{0}The names are {1}. A new one has to be added, with its value, where these are listed.',
      didYouMean(value, names),
      listed(names),
    );
    return { code: 'wrong-type', message: t('{0} is not a known name', show(value)), hint };
  }
  return { code: 'wrong-type', message: t('{0} is not {1}', show(value), wantedNoun(shape)), hint: advice(shape) };
}

export function notAllowed(value: Json, shape: Shape): Problem {
  const suggestion = isScalar(value) ? didYouMean(String(value), spellings(shape)) : '';
  return {
    code: 'not-allowed',
    message: t('{0} is not one of the allowed values', show(value)),
    hint: suggestion + advice(shape),
  };
}
