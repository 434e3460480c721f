import { InputError, reasonOf } from '../../model/diagnostic.js';
import { isObject, type Json, recordsOf } from '../../model/json.js';
import { load } from '../../model/package.js';
import { show } from '../../model/text.js';
import { decodeText } from '../../read/encodings.js';
import type { Attributes } from '../model.js';
import { m } from '../../words/message.js';

export interface Conf {
  dataDir: string;
  schemaFiles: { fileName: string; type: string }[];
  groups: string[];
  defaultGroups: string[];
  targets: { name: string; groups: string[]; manager?: string; topModule?: string }[];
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

type Shape = 'string' | 'boolean' | [Shape] | { [key: string]: Shape };

/** A key that ends in `?` may be absent. Luban ignores the keys that are not here. */
const SHAPE: Shape = {
  groups: [{ names: ['string'], 'default?': 'boolean' }],
  schemaFiles: [{ fileName: 'string', 'type?': 'string' }],
  targets: [{ name: 'string', groups: ['string'] }],
  'xargs?': ['string'],
};

function checkShape(value: Json | undefined, shape: Shape, path: string): void {
  const wanted = typeof shape === 'string' ? shape : Array.isArray(shape) ? 'array' : 'object';
  if ((Array.isArray(value) ? 'array' : typeof value) !== wanted || value === null)
    throw new InputError(
      'invalid-config',
      value === undefined ? m('luban.missingSetting', { path }) : m('luban.wrongSettingType', { path, type: wanted }),
      m('luban.settingHint'),
    );
  if (Array.isArray(shape))
    for (const [i, item] of (value as Json[]).entries()) checkShape(item, shape[0], `${path}[${i}]`);
  else if (typeof shape === 'object')
    for (const [written, inner] of Object.entries(shape)) {
      const key = written.replace('?', '');
      const member = get(value, key) ?? undefined;
      if (member !== undefined || key === written) checkShape(member, inner, path === '' ? key : `${path}.${key}`);
    }
}

export function parseConf(bytes: Buffer): Conf {
  let conf: Json;
  try {
    conf = load<typeof import('json5')>('json5').parse<Json>(decodeText(bytes, 'auto', []));
  } catch (thrown) {
    throw new InputError(
      'invalid-config',
      m('luban.invalidJson', {
        reason: thrown instanceof SyntaxError ? thrown.message.replace(/^JSON5: /, '') : reasonOf(thrown),
      }),
      m('lubanData.fixSyntax'),
    );
  }
  if (typeof get(conf, 'dataDir') !== 'string')
    throw new InputError('invalid-config', m('luban.noDataDir'), m('luban.noDataDirHint'));
  checkShape(conf, SHAPE, '');
  for (const type of recordsOf(get(conf, 'schemaFiles')).map((entry) => textAt(entry, 'type')))
    if (!/^(table|bean|enum)?$/.test(type))
      throw new InputError('invalid-config', m('luban.unknownFileType', { type: show(type) }), m('luban.fileTypeHint'));
  return {
    dataDir: textAt(conf, 'dataDir'),
    schemaFiles: recordsOf(get(conf, 'schemaFiles')).map((entry) => ({
      fileName: textAt(entry, 'fileName'),
      type: textAt(entry, 'type'),
    })),
    groups: recordsOf(get(conf, 'groups')).flatMap((group) => textsAt(group, 'names')),
    defaultGroups: recordsOf(get(conf, 'groups')).flatMap((group) =>
      get(group, 'default') === true ? textsAt(group, 'names') : [],
    ),
    targets: recordsOf(get(conf, 'targets')).map((target) => ({
      name: textAt(target, 'name'),
      groups: textsAt(target, 'groups'),
      manager: textAt(target, 'manager'),
      topModule: textAt(target, 'topModule'),
    })),
    options: optionsOf(textsAt(conf, 'xargs')),
  };
}
