// Writes the class of each table, and the entry type's property for it.
import { fieldNamesOf, type LoaderIndex, type LoaderTable } from '../model.js';
import { snakeCase } from '../names.js';
import { arrayOf, claimAll, comment, indented, literal, literals, memberScope } from './syntax.js';
import { listOf, type Types } from './types.js';

function lookupLines(types: Types, table: LoaderTable, index: LoaderIndex, name: string): string[] {
  const scope = memberScope(['all', 'count', 'find', 'has']);
  const values = index.fields.map((path) => scope.claim(snakeCase(path.join(' '))));
  const parameters = values.map((value, i) => `${value}: ${types.argumentOf(index.types[i]!)}`).join(', ');
  const query = `${table.indexes.indexOf(index)}, ${arrayOf(values)}`;
  if (index.isUnique) return [`func ${name}(${parameters}) -> ${types.foundIn(table)}:`, `\treturn _first(${query})`];
  const list = listOf(types.nameOf(table.record));
  return [
    `func ${name}(${parameters}) -> ${list}:`,
    ...indented([`var _found: ${list}`, `_found.assign(_every(${query}))`, 'return _found']),
  ];
}

export function tableLines(types: Types, table: LoaderTable): string[] {
  const body = ["## The records, in the file's order.", `var all: ${listOf(types.nameOf(table.record))}`];
  if (table.key) {
    const key = `key: ${types.argumentOf(table.key.type)}`;
    body.push('', '## The record with this key, or null.', `func find(${key}) -> ${types.foundIn(table)}:`);
    body.push('\treturn _first(-1, [key])', '', `func has(${key}) -> bool:`);
    body.push('\treturn not _store.positions(-1, [key]).is_empty()');
  }
  const indexes = new Map(
    table.indexes.map((index) => [`by_${index.fields.map((path) => path.join('.')).join(' and ')}`, index]),
  );
  const names = claimAll(memberScope(), [...indexes.keys()]);
  for (const [name, index] of indexes) body.push('', ...lookupLines(types, table, index, names.get(name)!));
  return [...comment(table.description), `class ${types.tables.get(table.name)} extends _Table:`, ...indented(body)];
}

export function propertyLines(types: Types, table: LoaderTable, name: string): string[] {
  const position = types.model.tables.indexOf(table);
  const [type, getter] = table.isSettings
    ? [types.nameOf(table.record), '_settings']
    : [types.tables.get(table.name), '_table'];
  return [...comment(table.description), `var ${name}: ${type}:`, '\tget:', `\t\treturn ${getter}(${position})`];
}

/** What `_Source` needs to know to read a table. */
export function layoutLines(types: Types, table: LoaderTable): string[] {
  const { key } = table;
  const facts = {
    name: literal(table.name),
    file: literal(table.file),
    wrap: literals(table.wrap),
    container: literal(table.container),
    is_settings: table.isSettings,
    table_class: table.isSettings ? '_Table' : types.tables.get(table.name),
    record: types.describe(table.record),
    key: key ? types.describe(key.type) : '[]',
    key_field: literals(key?.field ?? []),
    indexes: arrayOf(table.indexes.map(({ fields }) => arrayOf(fields.map(literals)))),
    fields: literals(fieldNamesOf(types.model, table)),
  };
  return ['{', ...indented(Object.entries(facts).map(([name, value]) => `"${name}": ${value},`)), '},'];
}
