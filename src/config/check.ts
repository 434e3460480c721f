import type { ErrorObject, ValidateFunction } from 'ajv';
import { ConfigError, type Diagnostic, error } from '../model/diagnostic.js';
import { formatPath } from '../model/key-path.js';
import { load, packageFile } from '../model/package.js';
import { pointerSteps, type SchemaObject } from '../model/schema.js';
import { didYouMean } from '../model/suggest.js';
import { listed, shorten, show } from '../model/text.js';
import { t } from '../words/phrase.js';
import type { AnyConfig } from './types.js';

/** Checks a config against schemas/config.schema.json, which the build has compiled so that ajv need not load. */
export function checkConfig(config: unknown, file: string | undefined): asserts config is AnyConfig {
  const check = load<ValidateFunction>(packageFile('dist', 'check-config.cjs'));
  if (check(config)) return;
  const errors = check.errors!.filter(({ keyword }) => keyword !== 'if');
  throw new ConfigError(errors.map((found) => ({ ...explain(found), ...(file !== undefined && { file }) })));
}

function explain({ instancePath, keyword, params, message, parentSchema, data }: ErrorObject): Diagnostic {
  const where =
    formatPath(pointerSteps(instancePath).map((step) => (/^\d+$/.test(step) ? Number(step) : step))) || t('The config');
  const { properties = {}, enum: options = [] } = parentSchema as SchemaObject;
  if (keyword === 'additionalProperties') {
    const name = String(params.additionalProperty);
    const names = Object.keys(properties).filter((known) => known !== '$schema');
    return error(
      'invalid-config',
      t('{0} has the unknown option {1}', where, show(name)),
      didYouMean(name, names).trim() || t('The options are {0}.', listed(names, 20)),
    );
  }
  if (keyword === 'required')
    return error('invalid-config', t('{0} needs the option {1}', where, show(String(params.missingProperty))));
  const shown = shorten(JSON.stringify(data) ?? typeof data);
  if (keyword === 'enum') {
    const names = options as string[];
    return error(
      'invalid-config',
      t('{0} cannot be {1}', where, shown),
      t('{0}It is one of {1}.', didYouMean(String(data), names), listed(names)),
    );
  }
  return error('invalid-config', `${where} ${message?.replaceAll(/,(?=\w)/g, ' or ')}, but is ${shown}`);
}
