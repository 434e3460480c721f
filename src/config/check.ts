import type { ErrorObject, ValidateFunction } from 'ajv';
import { ConfigError, type Diagnostic, error } from '../model/diagnostic.js';
import { formatPath } from '../model/key-path.js';
import { load, packageFile } from '../model/package.js';
import { pointerSteps, type SchemaObject } from '../model/schema.js';
import { suggestion } from '../model/suggest.js';
import { shorten, show } from '../model/text.js';
import { listOf, m, oneOf, sentences, type Text } from '../words/message.js';
import type { AnyConfig } from './types.js';

/** Checks a config against schemas/config.schema.json, which the build has compiled so that ajv need not load. */
export function checkConfig(config: unknown, file: string | undefined): asserts config is AnyConfig {
  const check = load<ValidateFunction>(packageFile('dist', 'check-config.cjs'));
  if (check(config)) return;
  const errors = check.errors!.filter(({ keyword }) => keyword !== 'if' && keyword !== 'propertyNames');
  throw new ConfigError(errors.map((found) => ({ ...explain(found), ...(file !== undefined && { file }) })));
}

function explain(found: ErrorObject): Diagnostic {
  const { instancePath, keyword, params, parentSchema, data } = found;
  const where =
    formatPath(pointerSteps(instancePath).map((step) => (/^\d+$/.test(step) ? Number(step) : step))) ||
    m('config.wholeConfig');
  const { properties = {}, enum: options = [] } = parentSchema as SchemaObject;
  if (keyword === 'additionalProperties') {
    const name = String(params.additionalProperty);
    const names = Object.keys(properties).filter((known) => known !== '$schema');
    return error(
      'invalid-config',
      m('config.unknownOption', { where, name: show(name) }),
      suggestion(name, names) || m('config.optionsAre', { names: listOf(names, 20) }),
    );
  }
  if (keyword === 'required')
    return error('invalid-config', m('config.missingOption', { where, name: show(String(params.missingProperty)) }));
  const shown = shorten(JSON.stringify(data) ?? typeof data);
  if (keyword === 'enum') {
    const names = options as string[];
    return error(
      'invalid-config',
      m('config.notAllowed', { where, value: shown }),
      sentences(suggestion(String(data), names), m('config.valuesAre', { names: listOf(names) })),
    );
  }
  return error('invalid-config', brokenRule(found, where, shown));
}

const TYPE_NAMES: Record<string, Text> = {
  string: m('config.string'),
  number: m('config.number'),
  integer: m('config.integer'),
  boolean: m('config.boolean'),
  array: m('config.array'),
  object: m('config.object'),
};

/** Describes the rule in our own words, because ajv's messages are only in English. */
function brokenRule({ keyword, params, propertyName }: ErrorObject, where: Text, value: string): Text {
  if (propertyName !== undefined) return m('config.invalidName', { where, name: show(propertyName) });
  const limit = Number(params.limit);
  switch (keyword) {
    case 'type': {
      const types = String(params.type)
        .split(',')
        .map((type) => TYPE_NAMES[type] ?? type);
      return m('config.wrongType', { where, types: oneOf(types), value });
    }
    case 'minimum':
      return m('config.tooSmall', { where, limit, value });
    case 'maximum':
      return m('config.tooLarge', { where, limit, value });
    case 'minLength':
      return m('config.tooShort', { where, limit, value });
    case 'maxLength':
      return m('config.tooLong', { where, limit, value });
    case 'minItems':
    case 'minProperties':
      return m('config.tooFewItems', { where, limit, value });
    case 'pattern':
      return m('config.patternMismatch', { where, pattern: String(params.pattern), value });
    default:
      return m('config.notAllowed', { where, value });
  }
}
