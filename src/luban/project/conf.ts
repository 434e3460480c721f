import { InputError, messageOf } from '../../model/diagnostic.js';
import { isObject, type Json, recordsOf } from '../../model/json.js';
import { load } from '../../model/package.js';
import { decodeText } from '../../read/encodings.js';
import type { Attributes } from '../model.js';
import { t } from '../../words/phrase.js';

export interface Conf {
  dataDir: string;
  schemaFiles: { fileName: string; type: string }[];
  defaultGroups: string[];
  targets: { name: string; groups: string[] }[];
  options: Attributes;
}

/** Its keys ignore case. */
const get = (parent: Json | undefined, key: string): Json | undefined =>
  isObject(parent) ? Object.entries(parent).find(([name]) => name.toLowerCase() === key.toLowerCase())?.[1] : undefined;
const textAt = (parent: Json, key: string): string =>
  typeof get(parent, key) === 'string' ? (get(parent, key) as string) : '';
const textsAt = (parent: Json, key: string): string[] =>
  recordsOf(get(parent, key)).filter((item) => typeof item === 'string');

/** `key=value` */
export const optionsOf = (pairs: readonly string[]): Attributes =>
  Object.fromEntries(pairs.map((pair) => [pair.split('=', 1)[0]!.trim(), pair.slice(pair.indexOf('=') + 1).trim()]));

export function parseConf(bytes: Buffer): Conf {
  let conf: Json;
  try {
    conf = load<typeof import('json5')>('json5').parse<Json>(decodeText(bytes, 'auto', []));
  } catch (thrown) {
    throw new InputError(
      'invalid-config',
      t('The file is not valid JSON: {0}', messageOf(thrown).replace(/^JSON5: /, '')),
      t('Mend its syntax.'),
    );
  }
  if (typeof get(conf, 'dataDir') !== 'string')
    throw new InputError(
      'invalid-config',
      t('The file has no dataDir'),
      t('It has to be the luban.conf of Luban 2 or later.'),
    );
  return {
    dataDir: textAt(conf, 'dataDir'),
    schemaFiles: recordsOf(get(conf, 'schemaFiles')).map((entry) => ({
      fileName: textAt(entry, 'fileName'),
      type: textAt(entry, 'type'),
    })),
    defaultGroups: recordsOf(get(conf, 'groups')).flatMap((group) =>
      get(group, 'default') === true ? textsAt(group, 'names') : [],
    ),
    targets: recordsOf(get(conf, 'targets')).map((target) => ({
      name: textAt(target, 'name'),
      groups: textsAt(target, 'groups'),
    })),
    options: optionsOf(textsAt(conf, 'xargs')),
  };
}
