import type { ErrorObject } from 'ajv';
import type { Code } from '../model/diagnostic.js';
import { getOwn, isObject, type Json } from '../model/json.js';
import type { Path, Step } from '../model/key-path.js';
import { pointerSteps, typeOf } from '../model/schema.js';
import { didYouMean } from '../model/suggest.js';
import { count, show } from '../model/text.js';
import { t } from '../words/phrase.js';
import { branchFor, discriminatorOf } from './branches.js';
import type { Shape } from './shape.js';
import type { Finding } from './typing.js';
import { advice, notAllowed, wrongType } from './wording.js';

interface Params {
  limit: number;
  comparison: string;
  pattern: string;
  format: string;
  missingProperty: string;
  additionalProperty?: string;
  unevaluatedProperty?: string;
  i: number;
  j: number;
}

const COMPARISONS: Record<string, string> = {
  '>=': 'is less than',
  '>': 'is not above',
  '<=': 'is more than',
  '<': 'is not below',
};

function follow(pointer: string, data: Json, root: Shape): { path: Path; shape: Shape; value: Json } {
  const path: Step[] = [];
  let [value, shape] = [data, root];
  for (const text of pointerSteps(pointer)) {
    const step = Array.isArray(value) ? Number(text) : text;
    shape = shape.pick(value).child(step);
    value = getOwn(value, step) ?? null;
    path.push(step);
  }
  return { path, shape, value };
}

function missing(path: Path, shape: Shape): Finding {
  const inner = path.length < 16 ? shape.get('required')?.[0] : undefined;
  return {
    code: 'missing-value',
    message: t('A required value is missing'),
    hint: advice(shape),
    path,
    ...(inner !== undefined && { within: missing([...path, inner], shape.child(inner)) }),
  };
}

/** One of ajv's errors in a designer's words. Nothing, if it only repeats others. */
export function explain(error: ErrorObject, data: Json, root: Shape): Finding | undefined {
  const { path, shape: open, value } = follow(error.instancePath, data, root);
  const shape = open.pick(value);
  const params = error.params as Params;
  const say = (code: Code, message: string, hint?: string, ...steps: Step[]): Finding => ({
    code,
    message,
    hint,
    path: [...path, ...steps],
  });
  if (error.propertyName !== undefined) {
    return say('invalid-value', `The key ${show(error.propertyName)} ${error.message}`, undefined, error.propertyName);
  }
  const shown = path.length === 0 ? t('The table') : show(value);
  switch (error.keyword) {
    case 'if':
    case 'propertyNames':
      return undefined;
    case 'required':
    case 'dependentRequired':
    case 'dependencies':
      return missing([...path, params.missingProperty], shape.child(params.missingProperty));
    case 'additionalProperties':
    case 'unevaluatedProperties': {
      const name = params.additionalProperty ?? params.unevaluatedProperty!;
      const hint = t(
        '{0}Remove it, or add it to the schema. A column whose header starts with # is a note.',
        didYouMean(name, shape.propertyNames()),
      );
      return say('unknown-property', t('The schema has no {0} here', show(name)), hint, name);
    }
    case 'type':
      if (path.length === 0) {
        const message = t(
          "The data is {0}, but the schema's type is {1}",
          Array.isArray(value) ? 'a list' : t('an object'),
          String(error.schema),
        );
        return say(
          'wrong-type',
          message,
          t('A schema describes the whole output. A table is an object if it has a `key`, and else an array.'),
        );
      }
      return value === null ? missing(path, open) : { ...wrongType(value, open), path };
    case 'enum':
    case 'const':
      return value === null ? missing(path, open) : { ...notAllowed(value, open), path };
    case 'minimum':
    case 'maximum':
    case 'exclusiveMinimum':
    case 'exclusiveMaximum':
      return say('out-of-range', `${shown} ${COMPARISONS[params.comparison]} ${params.limit}`, advice(shape));
    case 'multipleOf':
      return say('invalid-value', t('{0} is not a multiple of {1}', shown, Number(error.schema)), t('Round it.'));
    case 'minLength':
    case 'maxLength':
    case 'minItems':
    case 'maxItems':
    case 'minProperties':
    case 'maxProperties': {
      const isShort = error.keyword.startsWith('min');
      const amount = count(params.limit, typeof value === 'string' ? 'character' : 'item');
      return say(
        'out-of-range',
        `${shown} is too ${isShort ? 'short' : 'long'}`,
        `Use ${isShort ? 'at least' : 'at most'} ${amount}.`,
      );
    }
    case 'pattern':
      return say(
        'invalid-value',
        t('{0} is not in the expected form', shown),
        t('It must match {0}. {1}', params.pattern, shape.get('description') ?? '').trim(),
      );
    case 'format':
      return say('invalid-value', t('{0} is not a valid {1}', shown, params.format), t('Check its spelling.'));
    case 'uniqueItems': {
      const later = Math.max(params.i, params.j);
      return say('duplicate-value', t('{0} is in the list twice', show(getOwn(value, later))), t('Remove one.'), later);
    }
    case 'oneOf':
    case 'anyOf':
      return explainUnion(value, open, path);
    default:
      return say(
        'invalid-value',
        `${shown} ${error.keyword === 'false schema' || error.keyword === 'not' ? 'is not allowed here' : error.message}`,
      );
  }
}

function explainUnion(value: Json, shape: Shape, path: Path): Finding {
  const tag = isObject(value) ? discriminatorOf(shape) : undefined;
  if (tag !== undefined && branchFor(shape, value) < 0) {
    const typed = getOwn(value, tag);
    return typed === undefined
      ? missing([...path, tag], shape.child(tag))
      : { ...notAllowed(typed, shape.child(tag)), path: [...path, tag] };
  }
  if (shape.options) return { ...notAllowed(value, shape), path };
  if (!shape.allows(typeOf(value))) return { ...wrongType(value, shape), path };
  return {
    code: 'invalid-value',
    message: t('{0} does not fit exactly one of the forms that the schema allows', show(value)),
    hint: shape.get('description'),
    path,
  };
}
