// What Luban demands of definitions, apart from the names in them being defined.
import { InputError, messageOf, placeName } from '../../model/diagnostic.js';
import { suggestion } from '../../model/suggest.js';
import { show } from '../../model/text.js';
import { listOf, m, sentences, type Text } from '../../words/message.js';
import { type Attributes, type Bean, shortName, splitList, type Type } from '../model.js';
import { parseBounds } from '../../layout/luban-sheet/type-text.js';
import type { Definition, Written } from './definitions.js';

export type Refuse = (owner: Definition, written: Written, key: string, message: Text, hint: Text) => void;

const SWITCHES = ['readSchemaFromFile', 'flags', 'unique', 'valueType'];

export const unknownGroup = (group: string, groups: readonly string[]): [message: Text, hint: Text] => [
  m('luban.unknownGroup', { name: show(group) }),
  sentences(suggestion(group, groups), m('luban.groupsHint', { names: listOf(groups) })),
];

/** Checks the groups and the switches of a table, a bean or an enum. */
export function checkSettings(definition: Definition, groups: readonly string[], refuse: Refuse): void {
  const { says } = definition;
  for (const group of splitList(says.group).filter((name) => name !== '*' && !groups.includes(name)))
    refuse(definition, definition, 'group', ...unknownGroup(group, groups));
  for (const key of SWITCHES.filter((name) => !/^(true|false|1|0|y|n|yes|no)?$/i.test(says[name] ?? '')))
    refuse(
      definition,
      definition,
      key,
      m('luban.invalidSwitch', { name: key, value: show(says[key]) }),
      m('lubanData.booleanHint'),
    );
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
    const duplicate = keys.map((key) => claim(key, definition)).find((owner) => owner !== definition);
    const neighbour = isGlobal ? definition : claim(`module ${module.toLowerCase()}`, definition);
    const rename = (message: Text): void => refuse(definition, definition, 'name', message, m('luban.renameOne'));
    if (duplicate?.name === name) rename(m('luban.duplicateDefinition', { name, place: placeName(duplicate.place) }));
    else if (duplicate)
      rename(m('luban.similarNames', { name, other: duplicate.name, place: placeName(duplicate.place) }));
    else if (neighbour.module !== module)
      rename(m('luban.similarNames', { name: module, other: neighbour.module, place: placeName(neighbour.place) }));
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
        m('luban.duplicateAlias', { alias: show(alias), owner: subtype.name }),
        m('luban.renameOne'),
      );
    if (alias) taken.add(alias);
  }
}

/** Throws for an attribute that Luban refuses. A pattern that only .NET may know is removed, with a warning. */
export function checkAttributes(attributes: Attributes, warn: (message: Text, hint: Text) => void): void {
  if ('group' in attributes)
    throw new InputError(
      'invalid-definition',
      m('luban.forbiddenAttribute', { name: 'group' }),
      m('luban.groupAttributeHint'),
    );
  if ('seq' in attributes)
    throw new InputError('invalid-definition', m('luban.forbiddenAttribute', { name: 'seq' }), m('luban.sepHint'));
  for (const key of ['range', 'size'].filter((name) => name in attributes && !parseBounds(attributes[name]!)))
    throw new InputError(
      'invalid-definition',
      m('luban.invalidRange', { name: key, value: attributes[key]! }),
      m('luban.invalidRangeHint'),
    );
  try {
    if (attributes.regex !== undefined) new RegExp(attributes.regex).test('');
  } catch (thrown) {
    warn(
      m('luban.invalidRegex', { pattern: attributes.regex!, reason: messageOf(thrown) }),
      m('luban.invalidRegexHint'),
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
): [message: Text, hint: Text] | undefined {
  const inner = element?.kind === 'bean' ? beans.get(element.name!) : undefined;
  if (key?.element || (kind === 'set' && element!.element))
    return [m('luban.containerAsKey'), m('luban.containerAsKeyHint')];
  if (kind === 'list' && inner && !inner.subtypes && inner.fields.length === 0)
    return [m('luban.listOfEmptyBean', { bean: inner.name }), m('luban.listOfEmptyBeanHint')];
  const [misplaced] = VALIDATED.find(([validator, kinds]) => validator in attributes && !kinds.test(kind)) ?? [];
  if (misplaced)
    return [m('luban.misplacedValidator', { name: misplaced, type: name ?? kind }), m('luban.misplacedValidatorHint')];
  const fields = inner?.fields.map((field) => field.name) ?? [];
  if (element && !key && attributes.index !== undefined && !fields.includes(attributes.index))
    return [
      m('luban.unknownIndex', { owner: element.name ?? element.kind, name: show(attributes.index) }),
      sentences(
        suggestion(attributes.index, fields),
        m('luban.fieldsHint', { names: fields.length > 0 ? listOf(fields) : '-' }),
      ),
    ];
  const family = (type: Pick<Type, 'kind'>): string => (type.kind === 'text' ? 'string' : type.kind);
  for (const column of refs?.names ?? []) {
    const wanted = keyOf(column);
    if (wanted && family(wanted) !== family({ kind }))
      return [
        m('luban.refTypeMismatch', { type: name ?? kind, column, wanted: wanted.name ?? wanted.kind }),
        m('luban.refTypeMismatchHint'),
      ];
  }
  return undefined;
}
