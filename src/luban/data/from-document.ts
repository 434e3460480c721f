import { type Code, InputError } from '../../model/diagnostic.js';
import { type Json, type JsonObject, setOwn } from '../../model/json.js';
import { formatPath, type Path } from '../../model/key-path.js';
import { type Type, typeTag, type Types } from '../model.js';
import { m, type Text, withContext } from '../../words/message.js';
import type { Node } from './documents.js';
import { checkNew, type Scalars } from './scalars.js';

/** A document's value in the type that it is declared with. Null is returned as undefined. */
export function fromDocument(root: Node | undefined, declared: Type, types: Types, scalars: Scalars): Json | undefined {
  let at: Path = [];
  const expect = <T>(found: T | undefined, message: Text, code: Code = 'wrong-type'): T => {
    if (found === undefined) throw new InputError(code, message, m('lubanData.seeDefinition'));
    return found;
  };

  const readBean = (node: Node, type: Type, path: Path): JsonObject => {
    const base = types.beans[type.name!]!;
    const members = node.isPositional
      ? undefined
      : expect(
          node.members,
          base.name ? m('lubanData.expectedFields', { bean: base.name }) : m('lubanData.expectedRecord'),
        );
    const items = [...(node.items ?? [])];
    const tag =
      base.subtypes &&
      (members ? (members.get('$type') ?? members.get('_type_') ?? members.get('__type__')) : items.shift());
    const bean = base.subtypes
      ? scalars.subtype(base, String(expect(tag?.value, m('lubanData.expectedSubtype', { bean: base.name }))))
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
    return expect(items, m('lubanData.expectedMap')).map((item) =>
      item?.members
        ? [item.members.get('key'), item.members.get('value')]
        : expect(item?.items, m('lubanData.expectedPairs')),
    );
  };

  const read = (found: Node | undefined, type: Type, path: Path): Json | undefined => {
    at = path;
    if (type.isNullable && (!found || (found.value === 'null' && !found.items?.length))) return undefined;
    const [node, seen] = [expect(found, m('lubanData.expectedValue'), 'missing-value'), new Set<string>()];
    const unique = (value: Json): Json => (type.kind === 'list' || checkNew(seen, value), value);
    if (type.kind === 'bean') return readBean(node, type, path);
    if (type.key)
      return entriesOf(node).map(([key, value], i) => [
        unique(read(key, type.key!, [...path, i])!),
        read(value, type.element!, [...path, i])!,
      ]);
    if (type.element)
      return expect(node.items, m('lubanData.expectedList')).map((item, i) =>
        unique(read(item, type.element!, [...path, i])!),
      );
    return scalars.parse(
      { value: expect(node.value, m('lubanData.expectedScalar', { type: type.name ?? type.kind })) },
      type,
    );
  };

  try {
    return read(root, declared, []);
  } catch (thrown) {
    if (!(thrown instanceof InputError) || at.length === 0) throw thrown;
    throw new InputError(thrown.code, withContext(thrown.problem.message, formatPath(at)), thrown.hint);
  }
}
