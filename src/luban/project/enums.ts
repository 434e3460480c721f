import { show } from '../../model/text.js';
import { t } from '../../words/phrase.js';
import { type Enum, splitList } from '../model.js';
import { type Definition, isOn, type Written } from './definitions.js';

/** The values of an enum's items, by name and by alias. `refuse` is told of each item that is wrong. */
export function enumOf(
  definition: Definition,
  refuse: (member: Written, key: string, message: string, hint: string) => void,
): Enum {
  const values = new Map<string, number>();
  let last = -1;
  for (const member of definition.members) {
    const { name = '', alias, value } = member.says;
    const parts = splitList(value, /\|/).map((part) =>
      /^(-?\d+|0x[\da-f]+)$/i.test(part) ? Number(part) : values.get(part),
    );
    if (parts.includes(undefined))
      refuse(
        member,
        'value',
        t('{0} is not a value for {1}.{2}', show(value), definition.name, name),
        t('Type a whole number, or earlier items with | between them.'),
      );
    if (values.has(name))
      refuse(member, 'name', t('{0} has two items named {1}', definition.name, show(name)), t('Rename one.'));
    last = parts.length === 0 ? last + 1 : parts.reduce<number>((all, part = 0) => all | part, 0);
    if (isOn(definition.says.unique) && [...values.values()].includes(last))
      refuse(
        member,
        'value',
        t('{0} has two items of the value {1}', definition.name, last),
        t('Change one, or take `unique` away.'),
      );
    for (const word of alias && !values.has(alias) ? [name, alias] : [name]) values.set(word, last);
  }
  return { isFlags: isOn(definition.says.flags), values: [...values] };
}
