// The class of a table. The names of its private fields are Luban's, because games' partial classes use them.
import { block, literal, spaced, summary } from '../../codegen/loader/csharp/text.js';
import type { RecordField } from '../../model/type-model.js';
import { shortName } from '../model.js';
import type { CodeTable } from './model.js';
import { type Code, loop } from './reading.js';
import { EXCEPTION, GENERIC } from './types.js';

/** A dictionary of a table's records. `key` is an expression for the key of the bean `__bean`. */
interface Index {
  field: string;
  type: string;
  key: string;
  members: string[];
}

const tuple = (parts: string[]): string => (parts.length === 1 ? parts[0]! : `(${parts.join(', ')})`);

const exposed = ({ input }: Code, collection: string): string =>
  `${GENERIC}.${input.collections === 'readonly' ? 'IReadOnly' : ''}${collection}`;

function indexesOf(code: Code, table: CodeTable): Index[] {
  const { fields, union } = code.input.records[table.record]!;
  const record = code.named(table.record);
  // An index is left out if the target does not get all its fields.
  const indexes = [...new Map(table.indexes.map((names) => [names.join(), names])).values()]
    .map((names) => names.map((name) => fields.find((field) => field.name === name)))
    .filter((keys): keys is RecordField[] => !keys.includes(undefined));
  const compound = indexes.find((keys) => keys.length > 1);
  return indexes.map((keys) => {
    const keyType = tuple(keys.map(({ type }) => code.of(type)));
    const dictionary = `Dictionary<${keyType}, ${record}>`;
    const index = (field: string, members: string[]): Index => ({
      field,
      type: `${GENERIC}.${dictionary}`,
      key: tuple(keys.map(({ name }) => `__bean.${code.member(name)}`)),
      members,
    });
    const lookup = (method: string, field: string): string[] => {
      const names = keys.length === 1 ? ['key'] : keys.map(({ name }) => name);
      const parameters = keys.map(({ type }, i) => `${code.of(type)} ${names[i]}`).join(', ');
      return block(`public ${record} ${method}(${parameters})`, [
        `${record} __found;`,
        `return this.${field}.TryGetValue(${tuple(names)}, out __found) ? __found : default(${record});`,
      ]);
    };
    if (table.mode === 'keyed') {
      const casts = ['Get', 'GetOrDefault'].map(
        (method) => `public T ${method}As<T>(${keyType} key) where T : ${record} => (T)${method}(key);`,
      );
      return index('_dataMap', [
        `public ${exposed(code, dictionary)} DataMap => _dataMap;`,
        `public ${record} Get(${keyType} key) => _dataMap[key];`,
        `public ${record} this[${keyType} key] => _dataMap[key];`,
        ...lookup('GetOrDefault', '_dataMap'),
        ...(union ? casts : []),
      ]);
    }
    if (keys === compound) return index('_dataMapUnion', lookup('Get', '_dataMapUnion'));
    const field = `_dataMap_${keys.map(({ name }) => name).join('_')}`;
    return index(field, lookup(`GetBy${keys.map(({ name }) => code.member(name)).join('And')}`, field));
  });
}

/** The members of a table, and the bodies of its constructor and its `ResolveRef`. */
interface Body {
  members: string[][];
  reading: string[];
  resolving: string;
}

function listBody(code: Code, table: CodeTable): Body {
  const list = `List<${code.named(table.record)}>`;
  const indexes = indexesOf(code, table);
  const { start, count, item } = code.source.open('_buf', '__');
  return {
    members: [
      [`private ${GENERIC}.${list} _dataList;`, ...indexes.map(({ field, type }) => `private ${type} ${field};`)],
      [`public ${exposed(code, list)} DataList => _dataList;`],
      ...indexes.map(({ members }) => members),
    ],
    reading: [
      ...start,
      `_dataList = new ${GENERIC}.${list}(${count});`,
      ...indexes.map(({ field, type }) => `${field} = new ${type}(${count});`),
      ...loop('__', count, [
        `var __bean = ${code.readBean(table.record, item)};`,
        `var __record = ${code.mapped(table.record, '__bean')};`,
        '_dataList.Add(__record);',
        ...indexes.map(({ field, key }) => `${field}.Add(${key}, __record);`),
      ]),
    ],
    resolving: 'foreach (var __record in _dataList) __record.ResolveRef(tables);',
  };
}

function singletonBody(code: Code, table: CodeTable): Body {
  const { fields } = code.input.records[table.record]!;
  const record = code.named(table.record);
  const { start, count, item } = code.source.open('_buf', '__');
  // The game's own type need not have the bean's fields.
  const bean = code.mapperOf(table.record)?.type ? '__bean' : '_data';
  const properties = fields
    .filter(({ name }) => code.member(name) !== shortName(table.name))
    .flatMap(({ name, type, description }) => [
      ...summary(description),
      `public ${code.of(type)} ${code.member(name)} => ${bean}.${code.member(name)};`,
    ]);
  return {
    members: [
      [`private ${record} _data;`, ...(bean === '_data' ? [] : [`private ${code.generated(table.record)} ${bean};`])],
      // Luban added `Data` late, so a game may have a field of that name.
      fields.some(({ name }) => code.member(name) === 'Data') ? [] : [`public ${record} Data => _data;`],
      properties,
    ],
    reading: [
      ...start,
      `if (${count} != 1) throw new ${EXCEPTION}(${literal(`${table.name} must have one record, but has `)} + ${count} + ".");`,
      ...loop('__', count, [`${bean} = ${code.readBean(table.record, item)};`]),
      ...(bean === '_data' ? [] : [`_data = ${code.mapped(table.record, bean)};`]),
    ],
    resolving: '_data.ResolveRef(tables);',
  };
}

export function tableDeclaration(code: Code, table: CodeTable): string[] {
  const name = shortName(table.name);
  const { members, reading, resolving } = (table.mode === 'settings' ? singletonBody : listBody)(code, table);
  const body = spaced([
    ...members,
    block(`public ${name}(${code.source.tableInput} _buf)`, reading),
    block(`public void ResolveRef(${code.manager} tables)`, code.mapperOf(table.record)?.type ? [] : [resolving]),
  ]);
  return [...summary(table.description), ...block(`public partial class ${name}`, body)];
}
