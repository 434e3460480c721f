import type { ErrorObject } from 'ajv';
import type { Code } from '../model/diagnostic.js';
import { getOwn, isObject, type Json } from '../model/json.js';
import type { Path, Step } from '../model/key-path.js';
import { pointerSteps, typeOf } from '../model/schema.js';
import { suggestion } from '../model/suggest.js';
import { show } from '../model/text.js';
import { listOf, m, oneOf, sentences, type Text } from '../words/message.js';
import { branchFor, discriminatorOf } from './branches.js';
import type { Shape } from './shape.js';
import type { Finding } from './typing.js';
import { advice, notAllowed, wrongType } from './wording.js';

interface Params {
  limit: number;
  minContains: number;
  maxContains?: number;
  allowedValues: Json[];
  type: string | string[];
  comparison: keyof typeof COMPARISONS;
  pattern: string;
  format: string;
  missingProperty: string;
  additionalProperty?: string;
  unevaluatedProperty?: string;
  i: number;
  j: number;
}

const COMPARISONS = {
  '>=': 'schema.lessThan',
  '>': 'schema.notAbove',
  '<=': 'schema.moreThan',
  '<': 'schema.notBelow',
} as const;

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
    message: m('schema.missingValue'),
    hint: advice(shape),
    path,
    ...(inner !== undefined && { within: missing([...path, inner], shape.child(inner)) }),
  };
}

/** One of ajv's errors in a designer's words. Nothing, if it only repeats others. */
export function explain(error: ErrorObject, data: Json, root: Shape): Finding | undefined {
  const { path, shape, value } = follow(error.instancePath, data, root);
  const key = error.propertyName;
  if (key === undefined) return explainValue(error, value, shape, path);
  const found = explainValue(error, key, shape.pick(value).keys(), [...path, key]);
  return found && { ...found, code: 'invalid-value', message: m('schema.invalidKey', { problem: found.message }) };
}

function explainValue(error: ErrorObject, value: Json, open: Shape, path: Path): Finding | undefined {
  const shape = open.pick(value);
  const params = error.params as Params;
  const say = (code: Code, message: Text, hint?: Text, ...steps: Step[]): Finding => ({
    code,
    message,
    hint,
    path: [...path, ...steps],
  });
  const shown = path.length === 0 ? m('schema.wholeTable') : show(value);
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
      const hint = sentences(suggestion(name, shape.propertyNames()), m('schema.unknownPropertyHint'));
      return say('unknown-property', m('schema.unknownProperty', { name: show(name) }), hint, name);
    }
    case 'type':
      if (path.length === 0) {
        const message = m('schema.wrongRootType', {
          found: Array.isArray(value) ? m('schema.list') : m('schema.object'),
          type: String(error.schema),
        });
        return say('wrong-type', message, m('schema.wrongRootTypeHint'));
      }
      return value === null ? missing(path, open) : { ...wrongType(value, open), path };
    case 'enum':
    case 'const':
      return value === null ? missing(path, open) : { ...notAllowed(value, open), path };
    case 'minimum':
    case 'maximum':
    case 'exclusiveMinimum':
    case 'exclusiveMaximum':
      return say(
        'out-of-range',
        m(COMPARISONS[params.comparison], { value: shown, limit: params.limit }),
        advice(shape),
      );
    case 'formatMinimum':
    case 'formatMaximum':
    case 'formatExclusiveMinimum':
    case 'formatExclusiveMaximum':
      return say('invalid-value', m(COMPARISONS[params.comparison], { value: shown, limit: params.limit }));
    case 'items':
    case 'additionalItems':
    case 'unevaluatedItems':
      return say(
        'invalid-value',
        m('schema.tooLong', { value: shown }),
        m('schema.useAtMost', { amount: m('schema.items', { count: params.limit }) }),
      );
    case 'contains': {
      const { minContains: least, maxContains: most } = params;
      return say(
        'invalid-value',
        most === undefined
          ? m('schema.containsTooFew', { value: shown, least })
          : m('schema.containsOutOfRange', { value: shown, least, most }),
      );
    }
    case 'multipleOf':
      return say(
        'invalid-value',
        m('schema.notAMultiple', { value: shown, step: Number(error.schema) }),
        m('schema.notAMultipleHint'),
      );
    case 'minLength':
    case 'maxLength':
    case 'minItems':
    case 'maxItems':
    case 'minProperties':
    case 'maxProperties': {
      const isShort = error.keyword.startsWith('min');
      const amount = m(typeof value === 'string' ? 'schema.characters' : 'schema.items', { count: params.limit });
      return say(
        'out-of-range',
        m(isShort ? 'schema.tooShort' : 'schema.tooLong', { value: shown }),
        m(isShort ? 'schema.useAtLeast' : 'schema.useAtMost', { amount }),
      );
    }
    case 'pattern':
      return say(
        'invalid-value',
        m('schema.patternMismatch', { value: shown }),
        sentences(m('schema.patternMismatchHint', { pattern: params.pattern }), shape.get('description')),
      );
    case 'format':
      return say(
        'invalid-value',
        m('schema.wrongFormat', { value: shown, format: params.format }),
        m('schema.wrongFormatHint'),
      );
    case 'uniqueItems': {
      const later = Math.max(params.i, params.j);
      return say(
        'duplicate-value',
        m('schema.duplicateItem', { value: show(getOwn(value, later)) }),
        m('schema.removeOne'),
        later,
      );
    }
    case 'oneOf':
    case 'anyOf':
      return explainUnion(value, open, path);
    case 'not':
    case 'false schema':
      return say('invalid-value', m('schema.notAllowedHere', { value: shown }));
    default:
      return say('invalid-value', m('schema.breaksKeyword', { value: shown, keyword: error.keyword }));
  }
}

/** Why a schema is itself not valid, from one of the errors of its draft's meta-schema. */
export function explainSchemaError({ keyword, instancePath: pointer, params }: ErrorObject): Text {
  const { allowedValues, type, comparison, limit } = params as Params;
  switch (keyword) {
    case 'enum':
      return m('schema.settingNotAllowed', { pointer, options: listOf(allowedValues.map(String)) });
    case 'type':
      return m('schema.settingOfWrongType', { pointer, type: oneOf([type].flat()) });
    case 'minimum':
    case 'exclusiveMinimum':
      return m('schema.settingOutOfRange', { pointer, comparison, limit });
    case 'minItems':
      return m('schema.settingEmpty', { pointer });
    case 'uniqueItems':
      return m('schema.settingHasDuplicates', { pointer });
    default:
      return m('schema.settingInvalid', { pointer });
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
    message: m('schema.noSingleBranch', { value: show(value) }),
    hint: shape.get('description'),
    path,
  };
}
