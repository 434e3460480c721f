import { InputError } from '../../model/diagnostic.js';
import { type Json, type JsonObject, setOwn } from '../../model/json.js';
import { formatPath, type Path } from '../../model/key-path.js';
import { type Type, typeTag, type Types } from '../model.js';
import { t } from '../../words/phrase.js';
import type { Node } from './documents.js';
import { checkNew, type Scalars } from './scalars.js';

/** A document's value in the type that it is declared with. Nothing stands for null. */
export function fromDocument(root: Node | undefined, declared: Type, types: Types, scalars: Scalars): Json | undefined {
  let at: Path = [];
  const expect = <T>(found: T | undefined, what: string): T => {
    if (found === undefined)
      throw new InputError(
        what === 'a value' ? 'missing-value' : 'wrong-type',
        t('Here should be {0}', what),
        t('See how the field is defined.'),
      );
    return found;
  };

  const readBean = (node: Node, type: Type, path: Path): JsonObject => {
    const base = types.beans[type.name!]!;
    const members = node.isPositional ? undefined : expect(node.members, t('the fields of {0}', base.name));
    const items = [...(node.items ?? [])];
    const tag =
      base.subtypes &&
      (members ? (members.get('$type') ?? members.get('_type_') ?? members.get('__type__')) : items.shift());
    const bean = base.subtypes
      ? scalars.subtype(base, String(expect(tag?.value, t('a kind of {0}', base.name))))
      : base;
    const record: JsonObject = base.subtypes ? { $type: typeTag(base.name, bean.name) } : {};
    for (const { name, columns = [name], type: own } of bean.fields) {
      const value = read(
        members ? members.get(columns.find((column) => members.has(column)) ?? name) : items.shift(),
        own,
        [...path, name],
      );
      if (value !== undefined) setOwn(record, name, value);
    }
    return record;
  };

  const entriesOf = ({ members, items, value }: Node): (Node | undefined)[][] => {
    // XML has text between its elements, and is the only format in which a node has every form.
    if (members && value === undefined) return [...members].map(([key, member]) => [{ value: key }, member]);
    return expect(items, 'a map').map((item) =>
      item?.members
        ? [item.members.get('key'), item.members.get('value')]
        : expect(item?.items, t('pairs of a key and a value')),
    );
  };

  const read = (found: Node | undefined, type: Type, path: Path): Json | undefined => {
    at = path;
    if (type.isNullable && (!found || (found.value === 'null' && !found.items?.length))) return undefined;
    const [node, seen] = [expect(found, 'a value'), new Set<string>()];
    const unique = (value: Json): Json => (type.kind === 'list' || checkNew(seen, value), value);
    if (type.kind === 'bean') return readBean(node, type, path);
    if (type.key)
      return entriesOf(node).map(([key, value], i) => [
        unique(read(key, type.key!, [...path, i])!),
        read(value, type.element!, [...path, i])!,
      ]);
    if (type.element)
      return expect(node.items, 'a list').map((item, i) => unique(read(item, type.element!, [...path, i])!));
    return scalars.parse({ value: expect(node.value, `one ${type.name ?? type.kind}`) }, type);
  };

  try {
    return read(root, declared, []);
  } catch (thrown) {
    if (!(thrown instanceof InputError) || at.length === 0) throw thrown;
    throw new InputError(thrown.code, `${thrown.message} (${formatPath(at)})`, thrown.hint);
  }
}
