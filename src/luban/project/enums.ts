import { show } from '../../model/text.js';
import { m, type Text } from '../../words/message.js';
import { type Enum, splitList } from '../model.js';
import { type Definition, isOn, type Written } from './definitions.js';

/** Eight hexadecimal digits are a bit pattern, and may stand for a negative number. */
function numberOf(text: string): number | undefined {
  if (/^0x0*[\da-f]{1,8}$/i.test(text)) return Number(text) | 0;
  return /^[+-]?\d+$/.test(text) ? Number(text) : undefined;
}

/** The values of an enum's items, by name and by alias. `refuse` is told of each item that is wrong. */
export function enumOf(
  definition: Definition,
  refuse: (member: Written, key: string, message: Text, hint: Text) => void,
): Enum {
  const values = new Map<string, number>();
  const numbers = new Set<number>();
  const isFlags = isOn(definition.says.flags);
  let last = -1;
  for (const member of definition.members) {
    const { name = '', alias, value = '' } = member.says;
    const literal = value === '' ? last + 1 : numberOf(value);
    const parts =
      literal === undefined
        ? splitList(value, /\|/).map((part) => (isFlags ? values.get(part) : undefined))
        : [literal];
    const number = parts.reduce<number>((all, part = 0) => all | part, 0);
    if (parts.length === 0 || parts.includes(undefined) || (literal !== undefined && literal !== number))
      refuse(
        member,
        'value',
        m('luban.invalidEnumValue', { value: show(value || literal), name: definition.name, item: name }),
        m('luban.invalidEnumValueHint'),
      );
    else if (isOn(definition.says.unique) && numbers.has(number))
      refuse(
        member,
        'value',
        m('luban.duplicateEnumValue', { name: definition.name, value: number }),
        m('luban.duplicateEnumValueHint'),
      );
    // An item without a value counts on from the last number, not from a combination of flags.
    last = literal ?? last;
    numbers.add(number);
    if (values.has(name))
      refuse(
        member,
        'name',
        m('luban.duplicateEnumItem', { name: definition.name, item: show(name) }),
        m('luban.renameOne'),
      );
    values.set(name, number);
    if (alias && values.has(alias))
      refuse(
        member,
        'alias',
        m('luban.duplicateAlias', { alias: show(alias), owner: `${definition.name}.${name}` }),
        m('luban.renameOne'),
      );
    else if (alias) values.set(alias, number);
  }
  return { isFlags, values: [...values] };
}
