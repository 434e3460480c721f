// The declarations of enums and beans.
import { block, literal, spaced, summary } from '../../codegen/loader/csharp/text.js';
import type { DataType, RecordField } from '../../model/type-model.js';
import { typeId } from '../output/bin.js';
import { styled } from './naming.js';
import { type Code, loop } from './reading.js';
import { EXCEPTION, GENERIC, isStruct, newArray } from './types.js';

export function enumDeclaration({ input }: Code, id: string): string[] {
  const { name, description, isFlags, members } = input.enums[id]!;
  const items = members.flatMap((item) => [
    ...summary(item.description ?? item.labels?.[0]),
    `${styled(input.naming.enumItem, item.name)} = ${item.value},`,
  ]);
  return [
    ...summary(description),
    ...(isFlags ? ['[global::System.Flags]'] : []),
    ...block(`public enum ${name}`, items),
  ];
}

/** What a field adds to its bean's members, constructor and `ResolveRef`. */
interface Part {
  members?: string[];
  reading?: string[];
  resolving?: string[];
}

/** The items of a list, the values of a map, or else the type itself. */
const itemOf = (type: DataType): DataType =>
  type.kind === 'list' ? type.item : type.kind === 'map' ? type.value : type;

function refPart(code: Code, { name, type }: RecordField): Part {
  const item = itemOf(type);
  const link = item.links?.find(({ column }) => column === undefined);
  const table = link && code.tables.get(link.table);
  if (!table) return {};
  const record = code.named(table.record);
  const declared = code.holding(type, record);
  const [keys, ref] = [`this.${code.member(name)}`, `this.${code.member(name)}_Ref`];
  const find = (key: string): string => {
    const found = `tables.${code.property(table.name)}.GetOrDefault(${key}${code.isWrapped(item) ? '.Value' : ''})`;
    return item.isNullable ? `${key} == null ? default(${record}) : ${found}` : found;
  };
  const resolve = (): string[] => {
    if (type === item) return [`${ref} = ${find(keys)};`];
    if (type.kind === 'list' && type.collection === 'array')
      return [
        `${ref} = ${newArray(record, `${keys}.Length`)};`,
        ...loop('__', `${keys}.Length`, [`${ref}[__i] = ${find(`${keys}[__i]`)};`]),
      ];
    const entry = type.kind === 'map' ? `__e.Key, ${find('__e.Value')}` : find('__e');
    return [`${ref} = new ${declared}();`, `foreach (var __e in ${keys}) ${ref}.Add(${entry});`];
  };
  return {
    members: [`public ${declared} ${code.member(name)}_Ref;`],
    resolving: resolve(),
  };
}

function indexPart(code: Code, { name, type }: RecordField): Part {
  if (type.kind !== 'list' || type.collection === 'set' || type.item.kind !== 'record') return {};
  const key = code.input.records[type.item.id]!.fields.find((field) => field.name === type.indexField);
  if (!key) return {};
  const member = code.member(name);
  const declared = `${GENERIC}.Dictionary<${code.of(key.type)}, ${code.of(type.item)}>`;
  return {
    members: [`public readonly ${declared} ${member}_Index;`],
    reading: [
      `this.${member}_Index = new ${declared}();`,
      `foreach (var __e in this.${member}) this.${member}_Index.Add(__e.${code.member(key.name)}, __e);`,
    ],
  };
}

/** Like Luban, it leaves out structs, containers in containers, and beans that have a mapper for any target. */
function descentPart(code: Code, { name, type }: RecordField): Part {
  const item = itemOf(type);
  if (item.kind !== 'record' || code.mapperOf(item.id) || isStruct(code.input.records[item.id]!)) return {};
  const member = `this.${code.member(name)}`;
  if (type === item) return { resolving: [`${member}?.ResolveRef(tables);`] };
  return {
    resolving: [`foreach (var __e in ${member}${type.kind === 'map' ? '.Values' : ''}) __e?.ResolveRef(tables);`],
  };
}

const valuePart = (code: Code, field: RecordField): Part => ({
  members: [...summary(field.description), `public readonly ${code.of(field.type)} ${code.member(field.name)};`],
  reading: code.readField(field),
});

function deserializer(code: Code, id: string): string[] {
  const { name, union } = code.input.records[id]!;
  const head = `public static ${code.generated(id)} Deserialize${name}(${code.source.beanInput} _buf)`;
  if (!union) return [`${head} => new ${code.generated(id)}(_buf);`];
  const cases = union.variants.map(({ tags, record }) => {
    const label = code.input.format === 'cs-bin' ? `${code.generated(record)}.__ID__` : literal(String(tags[0]));
    return `case ${label}: return new ${code.generated(record)}(_buf);`;
  });
  const unknown = `default: throw new ${EXCEPTION}(${literal(`${id} has no subtype `)} + __type + ".");`;
  return block(head, [
    `var __type = ${code.source.subtype('_buf')};`,
    ...block('switch (__type)', [...cases, unknown]),
  ]);
}

function toStringMethod(code: Code, fields: readonly RecordField[]): string[] {
  const terms = fields.map(({ name, type }) => {
    const member = `this.${code.member(name)}`;
    const value = itemOf(type) === type ? member : `global::Luban.StringUtil.CollectionToString(${member})`;
    return `    + ${literal(`${styled(code.input.naming.field, name)}:`)} + ${value} + ","`;
  });
  return block('public override string ToString()', ['return "{ "', ...terms, '    + "}";']);
}

export function beanDeclaration(code: Code, id: string): string[] {
  const record = code.input.records[id]!;
  const { name, description, fields, parent, union } = record;
  const parts = fields
    .filter(({ isInherited }) => !isInherited)
    .flatMap((field) => [valuePart, refPart, indexPart, descentPart].map((part) => part(code, field)));
  const all = (key: keyof Part): string[] => parts.flatMap((part) => part[key] ?? []);
  const head = isStruct(record)
    ? `public partial struct ${name}`
    : `public ${union ? 'abstract' : 'sealed'} partial class ${name} : ${parent ? code.generated(parent) : 'global::Luban.BeanBase'}`;
  const members = spaced([
    all('members'),
    union || isStruct(record)
      ? []
      : [`public const int __ID__ = ${typeId(id)};`, 'public override int GetTypeId() => __ID__;'],
    block(
      `public ${name}(${code.source.beanInput} _buf)${parent ? ' : base(_buf)' : isStruct(record) ? ' : this()' : ''}`,
      all('reading'),
    ),
    deserializer(code, id),
    block(`public ${parent ? 'override ' : union ? 'virtual ' : ''}void ResolveRef(${code.manager} tables)`, [
      ...(parent ? ['base.ResolveRef(tables);'] : []),
      ...all('resolving'),
    ]),
    toStringMethod(code, fields),
  ]);
  return [...summary(description), ...block(head, members)];
}
