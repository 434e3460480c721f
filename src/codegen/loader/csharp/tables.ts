// Writes the class of each table, and the description by which it is read.
import type { DataType } from '../../../model/type-model.js';
import { fieldNamesOf, type LoaderIndex, type LoaderTable } from '../model.js';
import { camelCase, Scope } from '../names.js';
import { claimAll, RUNTIME } from './identifiers.js';
import { forEachAt, indexKeyType, needsLongKey } from './lookups.js';
import { block, indented, literal, spaced, stringArray, summary } from './text.js';
import { FORMAT_ERROR, LIST, present, type Values } from './values.js';

const joined = (texts: string[]): string =>
  texts.length === 1 ? texts[0]! : `${RUNTIME}.Values.Join(${texts.join(', ')})`;

/** An index is also kept by text, for links and arguments of another type. Neither is built before it is used. */
function indexMembers(
  values: Values,
  table: LoaderTable,
  index: LoaderIndex,
  method: string,
): { setUp: string[]; members: string[] } {
  const record = values.typeName(table.record);
  const member = `index${table.indexes.indexOf(index)}`;
  const keyType = indexKeyType(values, table, index);
  const addTexts = (texts: string[]): string => {
    const path = index.fields[texts.length];
    if (!path) return `add(${joined(texts)});`;
    const use = (type: DataType, value: string): string => addTexts([...texts, values.toText(type, value)]);
    return forEachAt(values, table.record, 'record', path, use, `item${texts.length}`);
  };
  const stores = [{ name: `${member}ByText`, key: 'string', code: addTexts([]) }];
  if (keyType) {
    const code = forEachAt(values, table.record, 'record', index.fields[0]!, (_, value) => `add(${value});`);
    stores.push({ name: member, key: values.typeName(keyType), code });
  }

  const scope = new Scope();
  const parameters = index.fields.map((path, i) => ({
    name: `@${scope.claim(camelCase(path.join(' ')))}`,
    type: present(index.types[i]!),
  }));
  const [result, find] = index.isUnique ? [record, 'First'] : [`${LIST}<${record}>`, 'All'];
  const lookUp = (declared: string, store: string, key: string): string[] => [
    ...summary(
      index.isUnique ? 'The record with this value, or null.' : "The records with this value, in the file's order.",
    ),
    `public ${result} ${method}(${declared}) => this.${store}.${find}(${key});`,
  ];
  const declared = parameters.map(({ name, type }) => `${values.typeName(type)} ${name}`).join(', ');
  const first = parameters[0]!;
  const texts = parameters.map(({ name, type }) => values.toText(type, name));
  const takesText = parameters.length === 1 && first.type.kind === 'enum' && values.isText(first.type);
  const typeOf = (key: string): string => `${RUNTIME}.TableIndex<${key}, ${record}>`;
  return {
    setUp: stores.map(({ name, key, code }) => `${name} = new ${typeOf(key)}(records, (record, add) => { ${code} });`),
    members: spaced([
      stores.map(({ name, key }) => `internal readonly ${typeOf(key)} ${name};`),
      keyType ? lookUp(declared, member, first.name) : lookUp(declared, `${member}ByText`, joined(texts)),
      takesText ? lookUp(`string ${first.name}`, `${member}ByText`, first.name) : [],
    ]),
  };
}

/** Lookups that take a `long`, so that the id in a link needs no cast. One that the key's type cannot hold finds nothing. */
function longKeyMembers(values: Values, table: LoaderTable): string[] {
  if (!needsLongKey(table)) return [];
  const [key, record] = [values.typeName(present(table.key!.type)), values.typeName(table.record)];
  const fits = key === 'ulong' ? 'key >= 0' : `key >= ${key}.MinValue && key <= ${key}.MaxValue`;
  return spaced([
    [
      ...summary('Throws a KeyNotFoundException if there is no such record.'),
      ...block(`public ${record} Get(long key)`, [
        `if (${fits}) return base.Get((${key})key);`,
        `throw NoRecord(${RUNTIME}.Values.Text(key));`,
      ]),
    ],
    block(`public bool TryGet(long key, out ${record} record)`, [
      `record = default(${record});`,
      `return ${fits} && base.TryGet((${key})key, out record);`,
    ]),
    [
      `internal ${record} RecordOrDefault(long key) => ${fits} ? ${RUNTIME}.Values.Find(byKey, (${key})key) : default(${record});`,
    ],
  ]);
}

export function tableClass(values: Values, table: LoaderTable): string[] {
  if (table.isSettings) return [];
  const name = values.names.tableClasses.get(table)!;
  const record = values.typeName(table.record);
  const key = table.key && present(table.key.type);
  const base = key ? `KeyedTable<${values.typeName(key)}, ${record}>` : `Table<${record}>`;
  const passed = key ? ` : base(${literal(table.name)}, key => ${values.toText(key, 'key')})` : '';
  const nameOf = ({ fields }: LoaderIndex): string => `by ${fields.map((path) => path.join(' ')).join(' and ')}`;
  const methods = claimAll(new Scope([name]), table.indexes, nameOf);
  const indexes = table.indexes.map((index) => indexMembers(values, table, index, methods.get(index)!));
  const constructor = block(
    `internal ${name}()${passed}`,
    indexes.flatMap(({ setUp }) => setUp),
  );
  return [
    ...summary(table.description),
    ...block(
      `public sealed partial class ${name} : ${RUNTIME}.${base}`,
      spaced([constructor, longKeyMembers(values, table), ...indexes.map(({ members }) => members)]),
    ),
  ];
}

function keyFunction(values: Values, { key, container, record }: LoaderTable): string {
  const wanted = present(key!.type);
  if (container === 'object') return `(name, record) => ${values.fromText(wanted, 'name')}`;
  const code = forEachAt(values, record, 'record', key!.field!, (type, value) => {
    const isSame = values.typeName(type) === values.typeName(wanted);
    return `return ${isSame ? value : values.fromText(wanted, values.toText(type, value))};`;
  });
  return `(name, record) => { ${code} throw new ${FORMAT_ERROR}("It has no key."); }`;
}

function reading(values: Values, table: LoaderTable): string {
  const read = values.reader(table.record);
  if (table.isSettings) return `${table.container === 'array' ? 'OnlyItem' : 'Value'}(${read})`;
  const made = `new ${values.names.tableClasses.get(table)}()`;
  return table.key
    ? `Keyed(${made}, ${table.container === 'object'}, ${read}, ${keyFunction(values, table)})`
    : `List(${made}, ${read})`;
}

export const tableSpec = (values: Values, table: LoaderTable): string[] => [
  `new ${RUNTIME}.TableSpec`,
  '{',
  ...indented([
    `Name = ${literal(table.name)},`,
    `File = ${literal(table.file)},`,
    `Wrap = ${stringArray(table.wrap)},`,
    `KeyPath = ${stringArray(table.key?.field ?? [])},`,
    `Fields = ${stringArray(fieldNamesOf(values.model, table))},`,
    `Read = table => table.${reading(values, table)},`,
  ]),
  '},',
];
