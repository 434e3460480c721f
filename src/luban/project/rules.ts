// What Luban demands of definitions, apart from the names in them being defined.
import { InputError, messageOf, placeName } from '../../model/diagnostic.js';
import { didYouMean } from '../../model/suggest.js';
import { listed, show } from '../../model/text.js';
import { t } from '../../words/phrase.js';
import { type Attributes, type Bean, shortName, splitList, type Type } from '../model.js';
import { parseBounds } from '../../layout/luban-sheet/type-text.js';
import type { Definition, Written } from './definitions.js';

export type Refuse = (owner: Definition, written: Written, key: string, message: string, hint: string) => void;

const SWITCHES = ['readSchemaFromFile', 'flags', 'unique', 'valueType'];

export const unknownGroup = (group: string, groups: readonly string[]): [message: string, hint: string] => [
  t('luban.conf has no group {0}', show(group)),
  t('{0}Its groups are {1}.', didYouMean(group, groups), listed(groups)),
];

/** Checks the groups and the switches of a table, a bean or an enum. */
export function checkSettings(definition: Definition, groups: readonly string[], refuse: Refuse): void {
  const { says } = definition;
  for (const group of splitList(says.group).filter((name) => name !== '*' && !groups.includes(name)))
    refuse(definition, definition, 'group', ...unknownGroup(group, groups));
  for (const key of SWITCHES.filter((name) => !/^(true|false|1|0|y|n|yes|no)?$/i.test(says[name] ?? '')))
    refuse(definition, definition, key, t('{0} cannot be {1}', key, show(says[key])), t('Type true, false, 1 or 0.'));
}

/** Tables, beans and enums share one namespace that ignores case, and tables must also differ without their modules. */
export function checkNames(definitions: readonly Definition[], refuse: Refuse): void {
  const owners = new Map<string, Definition>();
  const claim = (key: string, definition: Definition): Definition => {
    if (!owners.has(key)) owners.set(key, definition);
    return owners.get(key)!;
  };
  for (const definition of definitions) {
    const { kind, name, module, says } = definition;
    const isGlobal = kind === 'constalias' || kind === 'refgroup';
    const keys = isGlobal
      ? [`${kind} ${says.name}`]
      : [`type ${name.toLowerCase()}`, ...(kind === 'table' ? [`table ${shortName(name)}`] : [])];
    const twin = keys.map((key) => claim(key, definition)).find((owner) => owner !== definition);
    const neighbour = isGlobal ? definition : claim(`module ${module.toLowerCase()}`, definition);
    const rename = (message: string): void =>
      refuse(definition, definition, 'name', message, t('Rename one of the two.'));
    if (twin?.name === name) rename(t('{0} is also defined in {1}', name, placeName(twin.place)));
    else if (twin) rename(t('Luban cannot tell {0} from {1} in {2}', name, twin.name, placeName(twin.place)));
    else if (neighbour.module !== module)
      rename(t('Luban cannot tell {0} from {1} in {2}', module, neighbour.module, placeName(neighbour.place)));
  }
}

/** A cell names a subtype by its short name or its alias, so an alias may be neither of another subtype's. */
export function checkAliases(subtypes: readonly Definition[], refuse: Refuse): void {
  const taken = new Set(subtypes.map(({ name }) => shortName(name)));
  for (const subtype of subtypes) {
    const { alias } = subtype.says;
    if (alias && taken.has(alias))
      refuse(
        subtype,
        subtype,
        'alias',
        t('The alias {0} of {1} is already in use', show(alias), subtype.name),
        t('Rename one.'),
      );
    if (alias) taken.add(alias);
  }
}

/** Throws for an attribute that Luban refuses. A pattern that only .NET may know is taken out, with a doubt. */
export function checkAttributes(attributes: Attributes, doubt: (message: string, hint: string) => void): void {
  if ('group' in attributes)
    throw new InputError(
      'invalid-definition',
      t('A type cannot have the attribute #{0}', 'group'),
      t('Write &group= in a ##type cell, or use the group of the field.'),
    );
  if ('seq' in attributes)
    throw new InputError('invalid-definition', t('A type cannot have the attribute #{0}', 'seq'), t('Write #sep.'));
  for (const key of ['range', 'size'].filter((name) => name in attributes && !parseBounds(attributes[name]!)))
    throw new InputError(
      'invalid-definition',
      t('#{0}={1} is not a range', key, attributes[key]),
      t('Write it like [1,10], (0,1] or 3.'),
    );
  try {
    if (attributes.regex !== undefined) new RegExp(attributes.regex).test('');
  } catch (thrown) {
    doubt(
      t('#{0}={1} is not checked: {2}', 'regex', attributes.regex, messageOf(thrown)),
      t('Correct it. A pattern has to be one that JavaScript knows too.'),
    );
    delete attributes.regex;
  }
}

/** The kinds of type that each validator can check. */
const VALIDATED = Object.entries({
  range: /^(byte|short|int|long|float|double)$/,
  size: /^(list|set|map)$/,
  regex: /^(string|text)$/,
  path: /^(string|text)$/,
});

/** A type and the types of its keys and elements. */
export const partsOf = (type: Type | undefined): Type[] =>
  type ? [type, ...partsOf(type.key), ...partsOf(type.element)] : [];

/** What is wrong with one part of a type, now that all beans are known. `keyOf` gives the type of a ref's column. */
export function faultOfType(
  { kind, name, key, element, attributes = {}, refs }: Type,
  beans: ReadonlyMap<string, Bean>,
  keyOf: (column: string) => Type | undefined,
): [message: string, hint: string] | undefined {
  const inner = element?.kind === 'bean' ? beans.get(element.name!) : undefined;
  if (key?.element || (kind === 'set' && element!.element))
    return [t("A set's element or a map's key cannot be a container"), t('Use a list.')];
  if (kind === 'list' && inner && !inner.subtypes && inner.fields.length === 0)
    return [t('A list cannot hold {0}, which has no fields', inner.name), t('Give the bean a field.')];
  const [misplaced] = VALIDATED.find(([validator, kinds]) => validator in attributes && !kinds.test(kind)) ?? [];
  if (misplaced)
    return [
      t('#{0} cannot check a value of the type {1}', misplaced, name ?? kind),
      t('Brackets say which type an attribute belongs to, as in (list#size=2),int#range=[1,9].'),
    ];
  const fields = inner?.fields.map((field) => field.name) ?? [];
  if (element && !key && attributes.index !== undefined && !fields.includes(attributes.index))
    return [
      t('{0} has no field {1} to be its index', element.name ?? element.kind, show(attributes.index)),
      t('{0}The fields are {1}.', didYouMean(attributes.index, fields), listed(fields) || '-'),
    ];
  const family = (type: Pick<Type, 'kind'>): string => (type.kind === 'text' ? 'string' : type.kind);
  for (const column of refs?.names ?? []) {
    const wanted = keyOf(column);
    if (wanted && family(wanted) !== family({ kind }))
      return [
        t('The type {0} cannot refer to {1}, whose type is {2}', name ?? kind, column, wanted.name ?? wanted.kind),
        t('Give both the same type.'),
      ];
  }
  return undefined;
}
